"""Settings, results and the staged pipeline between them."""
