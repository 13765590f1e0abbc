"""Steps that many jobs share: from a request to lives, contracts and interest, and to headings."""
