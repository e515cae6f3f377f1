"""The age-structured state-space Ricker model."""
