"""The Discussion of one goal, written from its findings."""
