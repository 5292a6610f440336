"""Guided lessons: playing them, and making them."""
