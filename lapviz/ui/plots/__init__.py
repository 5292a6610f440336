"""Plots that several steps use."""
