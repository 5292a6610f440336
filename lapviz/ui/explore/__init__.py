"""The pane in which the rows are read, found and selected, and the clusters explained."""
