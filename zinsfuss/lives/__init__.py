"""Life tables, laws, improvement, decrements, and several lives."""
