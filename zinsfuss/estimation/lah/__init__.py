"""The methods in Lah 1951, 1952 and 1953."""
