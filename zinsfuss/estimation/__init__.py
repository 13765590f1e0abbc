"""What is known at the old rates, the papers' methods, the fitted streams, and bounds."""
