"""Cells to cases, payments and curves."""
