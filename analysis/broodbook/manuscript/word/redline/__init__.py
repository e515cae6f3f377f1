"""Writes the new draft with tracked changes against an earlier one."""
