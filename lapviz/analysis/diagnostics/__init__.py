"""Work that only a view needs, and that `analyze` does not do."""
