"""The command line: options to a request. Only this package knows click."""
