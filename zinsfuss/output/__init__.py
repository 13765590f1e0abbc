"""Results to CSV, JSON, Markdown, a terminal or a plot. Only this package knows rich."""
