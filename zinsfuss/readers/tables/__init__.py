"""Cells to a life table; the catalogue of tables."""
