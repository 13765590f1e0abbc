"""One function for each thing that a user can ask: a request in, results out."""
