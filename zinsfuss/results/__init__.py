"""What an answer holds: declared columns, their cells, and a heading."""
