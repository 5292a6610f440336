"""From distances to the matrices W, D and L."""
