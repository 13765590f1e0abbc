"""From sheets to yield curves."""
