"""Step 3, continued: labels that spread as heat does."""
