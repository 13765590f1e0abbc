"""From the rows of a file to requests, and from their answers to totals."""
