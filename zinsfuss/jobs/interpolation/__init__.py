"""The value at another rate, and the rate behind a value."""
