"""The grammar of numbers, money, terms and dates, and the vocabulary of headers."""
