"""Reads files as people save them, and validates settings and tables. Never fits."""
