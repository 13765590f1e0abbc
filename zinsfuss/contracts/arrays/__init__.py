"""The array engine: it values many contracts at once, and hands on what it cannot value."""
