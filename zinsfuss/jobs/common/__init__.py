"""Steps that many jobs share: from a request to its lives, contracts and interest."""
