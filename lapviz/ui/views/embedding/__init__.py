"""Step 5: the embedding."""
