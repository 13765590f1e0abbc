"""The one grammar of a number, whether it is typed or stands in a cell.

A number has digits, and may have a sign, a currency, a scale or a percent sign. Its decimal mark
is a point or a comma. So a text such as 1,250 has two readings, and the grammar gives both.
"""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cache, lru_cache
from typing import NamedTuple

from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.wording import option
from zinsfuss.text.words import folded

DECIMAL_MARKS = {"point": ".", "comma": ","}
OTHER_MARK = {".": ",", ",": "."}
BASIS_POINTS = r"(?i)(?<=\d)[ -]?(?:bps?|basis[ -]?(?:points?|punkte?))$"
NEVER_CALCULATED = "=formula with no stored result"
_LAKHS = r"(?<=,)(?<!\d{3},)(?:\d\d,)+\d{3}"  # In India, 1234567 is written 12,34,567.
_SUFFIXES = {"%": "e-2", "‰": "e-3"}
_ROUGHLY = r"(?i)^(\D*?)(\b(approx(imately|\.|\b)|about|roughly|circa|ca\.)|[~≈]) *"
_MISSING = r"(?i)[-–—.…:/x]*|n\.?/?a\.?n?|null|none"
_ERROR = rf"#[¡¿]?[A-Z][A-Z/0_.]+[!?]?|#n/a|Err:\d+|{NEVER_CALCULATED}"


class Unambiguous(str):
    """A workbook's numeric cell: its point is a decimal point."""

    __slots__ = ()
    decimals_shown = 0  # Its format may show zeros that the bare number lacks.

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        """Each format has a class of its own, which pickle could not find. A copy is plain text."""
        return str, (str(self),)


class Percentage(Unambiguous):
    """A workbook's cell that is shown in percent, and holds the fraction."""

    __slots__ = ()


class ErrorCell(str):
    """A workbook's cell that holds an error such as #REF!, or a formula with no result."""

    address: str

    def __new__(cls, text: str, address: str) -> "ErrorCell":
        cell = super().__new__(cls, text)
        cell.address = address
        return cell


class TwoReadings(ZinsfussError):
    def __init__(self, text: str, readings: dict[str, float] | None = None) -> None:
        super().__init__(f"the mark in {text!r} may be decimal or thousands")
        if readings:
            point, comma = (option("input_decimal", name) for name in DECIMAL_MARKS)
            self.advice = (
                f"give {point} if it is {readings['.']:.12g}, or {comma} if it is "
                f"{readings[',']:.12g}"
            )


@cache
def _digits(decimal: str) -> re.Pattern[str]:
    thousands = OTHER_MARK[decimal]
    groups = rf"(?:\d{{3}}(?:(?P=mark)\d{{3}})*|{_LAKHS})"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?P<mark>[{thousands}' ]){groups})"
    fraction = rf"[{decimal}](?:\d*|(?:\d{{3}} )+\d{{1,3}})"
    exponent = r"(?:[eE][+-]?\d{1,4})?"
    return re.compile(rf"[+-]?(?:{whole}(?:{fraction})?|[{decimal}]\d+){exponent}", re.ASCII)


def _has_only_digits(text: str, decimal: str) -> bool:
    """It may have one decimal mark. Most numbers are so, and need no pattern."""
    return text.isascii() and text.replace(decimal, "", 1).isdigit()


def _in_plain_digits(text: str, decimal: str) -> str | None:
    """As Python writes the number, if `decimal` is the text's decimal mark."""
    if _has_only_digits(text, decimal):
        return text.replace(",", ".")
    match = _digits(decimal).fullmatch(text)
    if not match:
        return None
    return text.replace(match["mark"] or " ", "").replace(" ", "").replace(",", ".")


def _tidied(cell: str) -> str:
    """A spreadsheet's mark of text is no part of the number."""
    return folded(cell).replace("−", "-").replace("’", "'").lstrip("'")


def without_hedge(text: str) -> str:
    """`approximately 12` as `12`. Its digits already say how exact a figure is."""
    return re.sub(_ROUGHLY, r"\1", text)


def decimal_of(text: str) -> Decimal | None:
    """Exactly, for a figure such as an age or a rate, in which any mark is the decimal one."""
    text = _tidied(text)
    digits = _in_plain_digits(text, "," if "," in text else ".")
    if digits != text.replace(",", "."):  # Such a figure has no thousands.
        return None
    return Decimal(digits) if digits and math.isfinite(float(digits)) else None


def parse_number(cell: str, decimal: str) -> float | None:
    """The cell's value if `decimal` is its decimal mark. A % or ‰ sign scales it."""
    if isinstance(cell, Unambiguous):
        return float(cell)
    if _has_only_digits(cell, decimal):
        return float(cell.replace(",", "."))
    text = _tidied(cell)
    scale = _SUFFIXES.get(text[-1:], "")
    digits = _in_plain_digits(text[:-1].rstrip() if scale else text, decimal)
    if digits is None or (scale and "e" in digits.lower()):
        return None
    return float(digits + scale)


def with_shown_zeros(cell: str) -> str:
    """A workbook's 11 as the 11.0 that it shows, which says how far it was rounded."""
    if not (isinstance(cell, Unambiguous) and cell.decimals_shown) or "e" in cell:
        return cell
    whole, _, decimals = cell.partition(".")
    return type(cell)(f"{whole}.{decimals.ljust(cell.decimals_shown, '0')}")


def has_unit(cell: str) -> bool:
    return cell[-1:] in _SUFFIXES or isinstance(cell, Percentage)


@lru_cache(maxsize=4096)
def is_number(cell: str) -> bool:
    return parse_number(cell, ".") is not None or parse_number(cell, ",") is not None


def is_error(cell: str) -> bool:
    """Also as a spreadsheet in any language writes it into a text file."""
    return bool(re.fullmatch(_ERROR, cell))


def is_missing(cell: str) -> bool:
    return bool(re.fullmatch(_MISSING, cell))


_CODES = (
    "usd|eur|euros?|gbp|chf|s?fr|cad|aud|nzd|jpy|cny|rmb|hkd|sgd|inr|krw|sek|nok|dkk|kr|pln|czk|"
    "huf|zar|brl|mxn|dollars?|pounds?|francs?|franken"
)
_CURRENCY = rf"(?:(?:us|au|ca|nz|hk|[acrs])?[$£€¥₹₩₽₪₺]|(?:{_CODES})\.?)"
_SCALES = {  # Each word has its power of ten, and the decimal mark of its language.
    r"k|thousands?": (3, "."),
    r"t|tsd|tausend|mille|milliers": (3, ","),
    r"m|mn|mm|mil|mln|millions?": (6, "."),
    r"mio|millionen": (6, ","),
    r"bn|bln|billions?": (9, "."),
    r"mrd|mia|mds?|milliard(?:e|en|s)?": (9, ","),
    r"tn|trillions?": (12, "."),
}
_SCALE = rf"(?:{'|'.join(_SCALES)})"
_AMOUNT = (
    rf"(?P<before>(?:[-+(] ?)*)(?:(?P<prefix>[tkm](?=eur|€|chf|usd))?(?P<sign>{_CURRENCY}) ?)?"
    rf"(?P<inner>(?:[-+(] ?)*)(?P<digits>[\d.,](?:[\d.,' ]*\d|[\d.,]*)(?:e[+-]?\d{{1,3}})?)"
    rf"(?P<whole>[.,]--?)?(?P<early> ?\))? ?(?:(?P<share>%)|(?P<scale>{_SCALE})\.?)? ?"
    rf"(?P<unit>{_CURRENCY})?(?P<after> ?\)|-)?"
)
DASHES = str.maketrans("−–—‐‑’", "-----'")


class TypedFigure(NamedTuple):
    """A figure, and half a unit of its last typed digit."""

    value: float
    rounding: float


class Amount(NamedTuple):
    text: str
    readings: dict[str, TypedFigure]  # There is one for each decimal mark that makes it an amount.
    usual: str = "."  # This mark is taken if nothing settles it.
    is_plain: bool = False  # It is a bare number.
    is_share: bool = False  # It is a percentage, and its readings are fractions.
    groups_digits: bool = False

    @property
    def is_open(self) -> bool:
        return len({typed.value for typed in self.readings.values()}) > 1

    def question(self) -> TwoReadings:
        return TwoReadings(self.text, {mark: one.value for mark, one in self.readings.items()})

    def under(self, mark: str | None) -> TypedFigure:
        return self.readings.get(mark or self.usual) or next(iter(self.readings.values()))

    def signed(self, sign: int) -> "Amount":
        """Its size, with this sign."""
        pairs = self.readings.items()
        return self._replace(readings={m: TypedFigure(sign * abs(v), r) for m, (v, r) in pairs})


class Pieces(NamedTuple):
    """What an amount's text is made of. A piece that it lacks is empty."""

    signs: str
    digits: str
    currency: str
    leading_currency: str
    scale: str
    is_share: bool
    ends_in_dash: bool  # Whole francs may be written with a dash for the cents.


@lru_cache(maxsize=2**14, typed=True)
def amount_of(cell: str) -> Amount:
    pieces = pieces_of(cell)
    if pieces is None:
        return Amount(cell, {})
    signs, digits, currency, _, scale, is_share, ends_in_dash = pieces
    power, usual = power_and_mark(pieces)
    minus = "-" if signs in ("-", "()") else ""
    attempts = {mark: _typed(minus, digits, mark, power) for mark in ".,"}
    readings = {mark: figure for mark, figure in attempts.items() if figure}
    if len(readings) == 2 and re.search("[.,]", digits):  # 882,114 reads two ways.
        readings.pop(_ruled_out(cell, pieces, usual), None)
    is_plain = not (currency or scale or is_share or ends_in_dash or signs == "()")
    is_share = is_share or isinstance(cell, Percentage)
    return Amount(cell, readings, usual, is_plain, is_share, _groups_digits(pieces))


def pieces_of(text: str) -> Pieces | None:
    text = without_hedge(folded(text)).lower().translate(DASHES).lstrip("'")
    match = re.fullmatch(_AMOUNT, text, re.ASCII)
    if not match:
        return None
    found = match.groupdict("")
    signs = (found["before"] + found["inner"] + found["early"] + found["after"]).replace(" ", "")
    currency, scale = found["sign"] or found["unit"], found["scale"] or found["prefix"]
    clashes = ("sign", "unit"), ("prefix", "scale"), ("sign", "share"), ("unit", "share")
    if signs not in ("", "+", "-", "()") or any(found[a] and found[b] for a, b in clashes):
        return None
    if found["scale"] == "t" and not text.endswith(("teur", "t€", "tchf")):
        return None  # It may be a thousand or a trillion.
    is_share, ends_in_dash = bool(found["share"]), bool(found["whole"])
    return Pieces(signs, found["digits"], currency, found["sign"], scale, is_share, ends_in_dash)


def power_and_mark(pieces: Pieces) -> tuple[int, str]:
    """The power of ten, and the mark that is usually the decimal one in such an amount."""
    for words, power_and_mark in _SCALES.items() if pieces.scale else ():
        if re.fullmatch(words, pieces.scale):
            return power_and_mark
    return -2 * pieces.is_share, "," if "," in pieces.digits else "."


def _ruled_out(cell: str, pieces: Pieces, usual: str) -> str:
    """The mark, if any, that cannot be the decimal one."""
    if pieces.ends_in_dash:  # The dash stands for the decimals.
        return "," if "," in pieces.digits else "."
    if has_doubtful_point(cell):
        return ""
    if isinstance(cell, Unambiguous) or pieces.leading_currency.endswith(("$", "£")):
        return "." if pieces.leading_currency == "r$" else ","
    if pieces.is_share:  # No percentage has thousands.
        return "." if usual == "," else ","
    return usual if pieces.currency and not pieces.scale else ""  # No currency has thousandths.


def has_doubtful_point(cell: str) -> bool:
    """$15.000 has a decimal point at home, and a mark between thousands elsewhere."""
    sign = r"[-+( ]*(us|au|ca|nz|hk|[acs])?[$£][-+( ]*"
    return bool(re.fullmatch(sign + r"[1-9]\d{0,2}\.\d{3}\W*", cell, re.IGNORECASE))


def _groups_digits(pieces: Pieces) -> bool:
    has_two_marks = len(re.findall("[.,]", pieces.digits)) > 1
    return has_two_marks or bool(pieces.currency and re.search(r"[.,]\d{3}", pieces.digits))


def _typed(minus: str, digits: str, mark: str, power: int) -> TypedFigure | None:
    mantissa, _, exponent = digits.partition("e")
    power += int(exponent or 0)
    value = parse_number(f"{minus}{mantissa}e{power}", mark)
    if value is None or not math.isfinite(value):
        return None
    decimals = sum(map(str.isdigit, mantissa.partition(mark)[2]))
    return TypedFigure(value, float(f"5e{power - decimals - 1}"))


def rate_in_cell(cell: str) -> tuple[float, bool]:
    """NaN if it is none; and whether it is bare. A rate has no mark between thousands."""
    digits = re.sub(BASIS_POINTS, "", cell) if re.search(BASIS_POINTS, cell) else cell
    number = parse_number(digits, "," if "," in digits else ".")
    if number is None or not math.isfinite(number):
        return math.nan, True
    return (number, not has_unit(cell)) if digits is cell else (number / 10_000, False)


def readings_of(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a number."""
    found = {mark: parse_number(cell, mark) for mark in ".,"}
    plain = {mark: number for mark, number in found.items() if number is not None}
    return plain or {mark: typed.value for mark, typed in amount_of(cell).readings.items()}


def disagree(readings: dict[str, float]) -> bool:
    return len(set(readings.values())) > 1


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those cells that can be read in only one way."""
    return {next(iter(found)) for found in map(readings_of, cells) if len(found) == 1}
