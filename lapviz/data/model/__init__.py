"""The dataset, where it came from, and its edits."""
