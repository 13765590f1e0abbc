"""The public functions. Each builds the typed request that the command line and --input build."""
