"""Opening, saving and autosaving. GUI thread only."""
