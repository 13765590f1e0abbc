"""Cells to cases and payments."""
