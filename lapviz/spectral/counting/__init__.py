"""How many clusters a graph has."""
