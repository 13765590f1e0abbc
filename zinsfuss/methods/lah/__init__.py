"""Lah's interpolation between two rates, and his series in the rate."""
