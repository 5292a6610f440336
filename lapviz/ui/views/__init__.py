"""A folder of views for each step. Each states intents and draws results; none imports another."""
