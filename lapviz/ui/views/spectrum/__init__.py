"""Step 4: the spectrum."""
