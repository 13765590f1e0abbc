"""One job for each question. None imports another."""
