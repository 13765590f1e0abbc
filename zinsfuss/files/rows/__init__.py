"""Files with a header and a record in each row."""
