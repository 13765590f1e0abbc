"""One function for each thing that can be asked, grouped by the user's question."""
