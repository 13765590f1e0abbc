"""The printed figures of the five papers, and how each is recomputed."""
