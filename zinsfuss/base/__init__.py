"""Errors and notes as typed values, arrays, and one root finder."""

__version__ = "1.3.0"
