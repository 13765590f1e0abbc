"""Sheets of pension plans, as analysts keep them."""
