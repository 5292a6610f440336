"""Distances, and the search for each point's nearest neighbours."""
