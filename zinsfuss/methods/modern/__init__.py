"""Today's rules: practitioners', and the fits behind `auto`."""
