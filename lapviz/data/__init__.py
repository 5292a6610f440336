"""Datasets, file readers and the built-in examples."""
