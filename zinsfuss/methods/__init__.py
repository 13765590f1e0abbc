"""Methods that move a value to another rate: one module per idea, one registry."""
