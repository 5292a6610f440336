"""Plots, and the layers they are painted from."""
