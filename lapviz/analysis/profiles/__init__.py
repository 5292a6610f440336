"""What sets a group of nodes apart from the rest: its columns and its members."""
