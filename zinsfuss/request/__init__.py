"""What can be asked: typed groups of fields, and a question made of them."""
