"""Starts books and adds stocks to them. It writes the files that a user would otherwise type."""
