"""Streams of payments that are fitted to what is known."""
