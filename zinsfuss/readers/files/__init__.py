"""Bytes to rows of cells, for every kind of file."""
