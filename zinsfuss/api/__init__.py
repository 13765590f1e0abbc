"""The public functions. Rates are fractions, and a keyword is the option of the same name.

Each hands its arguments to the facts that the command line and `--input` also fill. Their
signatures are laid out by hand, as the formatter would give each keyword a line of its own.
"""
