"""Sparse products and factorisations."""
