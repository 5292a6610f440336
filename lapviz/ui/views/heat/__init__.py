"""Step 3: heat."""
