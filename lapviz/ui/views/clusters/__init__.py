"""Step 6: the clusters."""
