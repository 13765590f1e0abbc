"""Rates, curves, cash flows and their k-numbers."""
