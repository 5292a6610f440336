"""From a table to points, edges or a matrix."""
