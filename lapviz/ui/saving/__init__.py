"""Keeping the user's work: what is unsaved, autosaves and recent files. GUI thread only."""
