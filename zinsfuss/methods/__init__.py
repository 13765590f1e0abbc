"""The formulas, their one registry, and the running of them."""
