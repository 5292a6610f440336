"""Figures, animations and the other ways of taking a result out of the window."""
