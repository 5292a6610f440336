"""Sizes that are refused before anything is allocated."""

MAX_NODES = 2_000_000
MAX_EDGES = 50_000_000
