"""What jobs share: from a request to its lives, contracts, interest and evidence."""
