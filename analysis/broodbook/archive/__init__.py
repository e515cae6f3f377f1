"""Freezes, verifies and compares review cycles."""
