"""Bytes to cells to columns to a life table; the bundled catalogue."""
