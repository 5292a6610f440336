"""Columns of cells, and the numbers and dates written in them."""
