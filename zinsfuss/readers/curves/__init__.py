"""Yield curves, from a file in any usual layout or as they are typed."""
