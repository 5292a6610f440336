"""Formats that hold a table and say what type each column has."""
