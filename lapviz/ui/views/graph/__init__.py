"""Step 2: the similarity graph."""
