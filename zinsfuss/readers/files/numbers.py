"""Numbers and ages as they stand in cells."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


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


class Age(NamedTuple):
    years: int
    open_ended: bool = False
    last: int | None = None  # This is the other end of an interval such as 5-9.
    words: str = ""  # These stand around the number, in a language that we do not know.


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?P<mark>[{thousands}' ])\d{{3}}(?:(?P=mark)\d{{3}})*)"
    fraction = rf"[{decimal}](?:\d*|(?:\d{{3}} )+\d{{1,3}})"
    return re.compile(rf"[+-]?(?:{whole}(?:{fraction})?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_SUFFIXES = {"%": "e-2", "‰": "e-3"}
_MISSING = re.compile(r"[-–—.…:/x]*|n\.?/?a\.?n?|null|none", re.IGNORECASE)
NEVER_CALCULATED = "=formula with no stored result"
_ERROR = re.compile(rf"#[¡¿]?[A-Z][A-Z/0_.]+[!?]?|#n/a|Err:\d+|{NEVER_CALCULATED}")
_FOOTNOTE = re.compile(r"(?<=\d)(?<!\b10)\s?⁽?[⁰¹²³⁴-⁹]+⁾?\s*$")
_YEARS = r"(?: ?(?:jahren?|jahr|years?(?: old)?|yrs?|ans?|j\.?))?"
_AGE = re.compile(
    rf"(?:(?:age|alter|y) ?)?\[?(\d{{1,9}})(?:[.,]0*)?\]?{_YEARS}"
    rf"(?: ?(?:-|–|to|bis(?: unter)?|a) ?(\d{{1,3}}))?{_YEARS}"
    rf"( ?\+| (?:and|or|und|u\.|et|ou|&) (?:over|older|above|more|mehr|alter|plus))?{_YEARS}\*?",
    re.ASCII,
)
AGE_WORDS = (
    "edad|eta|leeftijd|idade|wiek|alder|ikä|věk|életkor|yaş|vârsta|starost|umur|usia|tuổi|"
    "возраст|вік|ηλικία|年齢|年龄|年齡|연령|나이|العمر|גיל"
)
# Text in an unknown encoding is still words, but a lone ½ or ‰ is not.
_WORDS = r"(?:[^\x00-\x7f]{2}|[^\W\d\x00-\x7f½¼¾²³¹]| [A-Za-z]|[A-Za-z]{2})[^\d,;|\t%‰]{0,22}"
_WORDED_AGE = re.compile(
    rf"(?P<before>(?i:{AGE_WORDS}) ?|[^\W\d\x00-\x7f][^\W\d]{{0,7}} ?)?(?P<years>\d{{1,3}})"
    rf"(?: ?[-–~～] ?\d{{1,3}})?(?P<after>\+?(?: ?{_WORDS})?)"
)
_PART_OF_A_YEAR = re.compile(
    r"(?i)\b(days?|weeks?|months?|tag|woche|monat|jour|semain|mois|mes|dia)|[日週周月]"
)
_CODE_AND_LABEL = re.compile(r"(y[_a-z]*\d+(?=:)|\d{3}\+?(?= \d+ [a-z]))[: ] ?([^:]+)")
_INFANT = re.compile(rf"(?:<|y_lt|under|unter|less than|moins de) ?1{_YEARS}")


def folded(text: str) -> str:
    """Without accents, subscripts, odd spaces, or the mark of a footnote to a number."""
    if not text.isascii():
        # Any other raised digits after a number are a power, and must not join its digits.
        text = re.sub(r"(?<=\d)(?=[⁰¹²³⁴-⁹])", "^", _FOOTNOTE.sub("", text))
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(text.split())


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


@lru_cache(maxsize=4096)
def parse_age(cell: str) -> Age | None:
    """`20`, `007`, `0 Jahre`, `0-1`, `110+`, `67 ou mais`, `65세`, `Y60:60 years`."""
    text = folded(cell).lower().lstrip("'")
    if _INFANT.fullmatch(text):
        return Age(0)
    match = _AGE.fullmatch(re.sub(r"^(?:y_ge|>= ?|≥ ?)(\d+)", r"\1+", text))
    if match:
        return Age(int(match[1]), bool(match[3]), int(match[2]) if match[2] else None)
    if coded := _CODE_AND_LABEL.fullmatch(text):
        code, label = map(parse_age, coded.groups())
        return label if code and label and code.years == label.years else None
    # This is how numpy.savetxt writes an age.
    number = parse_number(text, ".") if "e" in text else None
    if number is not None:
        return Age(int(number)) if 0 <= number < 1e9 and number % 1 == 0 else None
    worded = _WORDED_AGE.fullmatch(cell.strip())
    if not worded or _PART_OF_A_YEAR.search(cell):
        return None
    words = (worded["before"] or "") + (worded["after"] or "")
    return Age(int(worded["years"]), words=words.strip())
