"""Errors and notes as typed values, arrays, and one root finder."""

__version__ = "1.2.0"
