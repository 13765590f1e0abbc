"""What is known at the old rates, and the bounds that follow."""
