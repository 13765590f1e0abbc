"""Numbers and ages as they stand in cells."""

import re
from functools import lru_cache

from zinsfuss.text.words import folded


class Unambiguous(str):
    """A workbook's numeric cell: its point is a decimal point."""


class Percentage(Unambiguous):
    """A workbook's cell that is shown in percent, and holds the fraction."""


class ErrorCell(str):
    """A workbook's cell that holds an error such as #REF!, or a formula with no result."""

    address: str

    def __new__(cls, text: str, address: str) -> "ErrorCell":
        cell = super().__new__(cls, text)
        cell.address = address
        return cell


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?P<mark>[{thousands}' ])\d{{3}}(?:(?P=mark)\d{{3}})*)"
    fraction = rf"[{decimal}](?:\d*|(?:\d{{3}} )+\d{{1,3}})"
    return re.compile(rf"[+-]?(?:{whole}(?:{fraction})?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_SUFFIXES = {"%": "e-2", "‰": "e-3"}
_MISSING = re.compile(r"[-–—.…:/x]*|n\.?/?a\.?n?|null|none", re.IGNORECASE)
NEVER_CALCULATED = "=formula with no stored result"
_ERROR = re.compile(rf"#[¡¿]?[A-Z][A-Z/0_.]+[!?]?|#n/a|Err:\d+|{NEVER_CALCULATED}")


def parse_number(cell: str, decimal: str) -> float | None:
    """The cell's value if `decimal` is its decimal mark. A % or ‰ sign scales it."""
    if isinstance(cell, Unambiguous):
        return float(cell)
    if cell.isascii() and cell.replace(decimal, "", 1).isdigit():
        return float(cell.replace(",", "."))
    text = folded(cell).replace("−", "-").replace("’", "'").lstrip("'")
    scale = _SUFFIXES.get(text[-1:], "")
    text = text[:-1].rstrip() if scale else text
    match = _GRAMMARS[decimal].fullmatch(text)
    if not match or (scale and "e" in text.lower()):
        return None
    return float(text.replace(match["mark"] or " ", "").replace(" ", "").replace(",", ".") + scale)


def has_unit(cell: str) -> bool:
    return cell[-1:] in _SUFFIXES or isinstance(cell, Percentage)


@lru_cache(maxsize=4096)
def is_number(cell: str) -> bool:
    return parse_number(cell, ".") is not None or parse_number(cell, ",") is not None


def is_error(cell: str) -> bool:
    """Also as a spreadsheet in any language writes it into a text file."""
    return bool(_ERROR.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


DECIMAL_MARKS = {"point": ".", "comma": ","}
