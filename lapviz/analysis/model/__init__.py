"""Settings, and what the pipeline produces."""
