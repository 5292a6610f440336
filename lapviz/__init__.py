"""See the graph Laplacian."""
