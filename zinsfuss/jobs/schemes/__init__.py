"""A pension scheme: a file of members, valued on a saved basis."""
