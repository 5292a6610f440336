"""What every layer uses: errors, limits, array types, notices, progress and threads."""
