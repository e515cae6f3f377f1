"""Maximum-likelihood run reconstruction from harvests, indices and a few estimates of the whole run."""
