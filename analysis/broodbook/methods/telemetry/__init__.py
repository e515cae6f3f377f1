"""Spawning distribution and run timing from radio-tagged fish."""
