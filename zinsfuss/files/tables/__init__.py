"""From sheets to life tables, scales and factors."""
