"""Formats that hold a graph or the distances between its nodes."""
