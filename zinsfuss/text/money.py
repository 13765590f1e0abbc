"""Amounts as reports print them: `$97,566,906,778`, `(797,622)`, `1.234,5 Mio.`, `12'500`."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from zinsfuss.text.numbers import Percentage, Unambiguous, parse_number
from zinsfuss.text.words import folded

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
_SIGNS = {"eur": "€", "gbp": "£", "pou": "£", "dol": "$", "fr.": "chf", "fr": "chf", "sfr": "chf"}
_DASHES = str.maketrans("−–—‐‑’", "-----'")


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

    def under(self, mark: str | None) -> TypedFigure:
        return self.readings.get(mark or self.usual) or next(iter(self.readings.values()))

    def signed(self, sign: int) -> "Amount":
        """Its size, with this sign."""
        pairs = self.readings.items()
        return self._replace(readings={m: TypedFigure(sign * abs(v), r) for m, (v, r) in pairs})


@dataclass(frozen=True)
class MoneyStyle:
    """How an amount was typed, so that results can be shown alike."""

    before: str = ""
    after: str = ""
    power: int = 0  # The scale stands for this power of ten.
    mark: str = "."

    def text(self, number: float, decimals: int | None = None, plus: str = "") -> str:
        """`decimals` are those after the scale. By default there are as many as it has."""
        size = abs(number) / 10**self.power
        digits = f"{size:,.12g}" if decimals is None else f"{size:,.{max(decimals, 0)}f}"
        if self.mark == ",":
            digits = digits.translate(str.maketrans(",.", ".,"))
        return f"{'-' if number < 0 else plus}{self.before}{digits}{self.after}"

    def in_full(self, number: float) -> str:
        """With two decimals, unless they are zeros."""
        return self.text(number, 2 * bool(round(number, 2) % 1))

    def typed(self, number: float) -> str:
        """With no currency and no thousands marks, so that a shell takes it as it is."""
        scale = {3: "k", 6: "m", 9: "bn", 12: "tn"}.get(self.power, "")
        return f"{number / 10**self.power:.12g}{scale}"

    @property
    def unit(self) -> str:
        return " ".join(f"{self.before} {self.after}".split())


class _Pieces(NamedTuple):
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
    pieces = _pieces_of(_lowered(cell))
    if pieces is None:
        return Amount(cell, {})
    signs, digits, currency, _, scale, is_share, ends_in_dash = pieces
    (power, usual), minus = _power_and_mark(pieces), "-" * (signs in ("-", "()"))
    readings = {mark: figure for mark in ".," if (figure := _typed(minus, digits, mark, power))}
    if len(readings) == 2 and re.search("[.,]", digits):  # 882,114 reads two ways.
        readings.pop(_ruled_out(cell, pieces, usual), None)
    is_plain = not (currency or scale or is_share or ends_in_dash or signs == "()")
    is_share = is_share or isinstance(cell, Percentage)
    return Amount(cell, readings, usual, is_plain, is_share, _groups_digits(pieces))


def style_of(amount: Amount, mark: str | None = None) -> MoneyStyle:
    text = folded(amount.text).translate(_DASHES).lstrip("'")
    if (pieces := _pieces_of(text.lower())) is None:
        return MoneyStyle()
    before, after = re.split(re.escape(pieces.digits), text, maxsplit=1, flags=re.IGNORECASE)
    before, after = (re.sub(r"[-+()]", "", words) for words in (before, after))
    mark = next(m for m in (mark or amount.usual, *amount.readings) if m in amount.readings)
    is_shown = bool(re.search("[.,]", pieces.digits))
    power, _ = _power_and_mark(pieces)
    return MoneyStyle(
        before.lstrip(), after.lstrip(".,").rstrip(), power, mark if is_shown else "."
    )


def currency_of(amount: Amount, mark: str) -> MoneyStyle:
    """Its style without any scale."""
    style, pieces = style_of(amount, mark), _pieces_of(_lowered(amount.text))
    sign = pieces and pieces.currency
    if sign and (found := re.search(re.escape(sign) + " ?", style.before, re.IGNORECASE)):
        return MoneyStyle(found[0], mark=style.mark)
    is_spaced = style.after[: -len(sign or "")].endswith(" ") or style.power
    after = " " * bool(is_spaced) + style.after[-len(sign) :] if sign else ""
    return MoneyStyle(after=after, mark=style.mark)


def different_currencies(styles: Iterable[MoneyStyle]) -> list[str]:
    """One spelling of each that these styles name."""
    units = (style.unit for style in styles if style.unit)
    signs = {_SIGNS.get(unit.lower()[:3], unit.lower()): unit for unit in units}
    if any(sign.endswith(("$", "d")) for sign in signs.keys() - {"$"}):
        signs.pop("$", None)  # A bare $ may be any dollar.
    return list(signs.values())


def _lowered(text: str) -> str:
    return folded(text).lower().translate(_DASHES).lstrip("'")


def _pieces_of(text: str) -> _Pieces | None:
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
    return _Pieces(signs, found["digits"], currency, found["sign"], scale, is_share, ends_in_dash)


def _power_and_mark(pieces: _Pieces) -> tuple[int, str]:
    """The power of ten, and the mark that is usually the decimal one in such an amount."""
    for words, power_and_mark in _SCALES.items() if pieces.scale else ():
        if re.fullmatch(words, pieces.scale):
            return power_and_mark
    return -2 * pieces.is_share, "," if "," in pieces.digits else "."


def _ruled_out(cell: str, pieces: _Pieces, usual: str) -> str:
    """The mark, if any, that cannot be the decimal one."""
    if isinstance(cell, Unambiguous) or pieces.leading_currency.endswith(("$", "£")):
        return "." if pieces.leading_currency == "r$" else ","
    if pieces.is_share:  # No percentage has thousands.
        return "." if usual == "," else ","
    return usual if pieces.currency and not pieces.scale else ""  # No currency has thousandths.


def _groups_digits(pieces: _Pieces) -> bool:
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
