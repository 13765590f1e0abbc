"""Amounts as reports print them: `$97,566,906,778`, `(797,622)`, `1.234,5 Mio.`, `12'500`."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from zinsfuss.readers.files.numbers import Percentage, Unambiguous, folded, parse_number

_CODES = (
    "usd|eur|euros?|gbp|chf|s?fr|cad|aud|nzd|jpy|cny|rmb|hkd|sgd|inr|krw|sek|nok|dkk|kr|pln|czk|"
    "huf|zar|brl|mxn|dollars?|pounds?|francs?|franken"
)
_CURRENCY = rf"(?:(?:us|au|ca|nz|hk|[acrs])?[$£€¥₹₩₽₪₺]|(?:{_CODES})\.?)"
_SCALES = {  # each with its power of ten, and the decimal mark of its language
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
_DASHES = str.maketrans("−–—‐‑’", "-----'")


class TypedFigure(NamedTuple):
    """A figure, and half a unit of its last typed digit."""

    value: float
    rounding: float


class Amount(NamedTuple):
    text: str
    readings: dict[str, TypedFigure]  # by decimal mark; none if it is no amount
    usual: str = "."  # the mark, if nothing settles it
    is_plain: bool = False  # a bare number
    is_share: bool = False  # a percentage, given as a fraction
    groups_digits: bool = False

    @property
    def is_open(self) -> bool:
        return len({typed.value for typed in self.readings.values()}) > 1

    def under(self, mark: str | None) -> TypedFigure:
        return self.readings.get(mark or self.usual) or next(iter(self.readings.values()))


@lru_cache(maxsize=2**14, typed=True)
def amount_of(cell: str) -> Amount:
    text = folded(cell).lower().translate(_DASHES).lstrip("'")
    found = re.fullmatch(_AMOUNT, text, re.ASCII)
    if not found:
        return Amount(cell, {})
    signs = found["before"] + found["inner"] + (found["early"] or "") + (found["after"] or "")
    signs, digits = signs.replace(" ", ""), found["digits"]
    currency, scale = found["sign"] or found["unit"], found["scale"] or found["prefix"]
    twice = (found["sign"] and found["unit"]) or (found["prefix"] and found["scale"])
    unclear = (scale == "t" and not text.endswith(("teur", "t€", "tchf"))) and not found["prefix"]
    if signs not in ("", "+", "-", "()") or twice or unclear or (currency and found["share"]):
        return Amount(cell, {})
    power, usual = -2 if found["share"] else 0, "," if "," in digits else "."
    if scale:
        power, usual = next(own for form, own in _SCALES.items() if re.fullmatch(form, scale))
    minus = "-" * (signs in ("-", "()"))
    readings = {mark: own for mark in ".," if (own := _typed(minus, digits, mark, power))}
    if len(readings) == 2 and re.search("[.,]", digits):  # such as 882,114
        if isinstance(cell, Unambiguous) or (found["sign"] or "")[-1:] in ("$", "£"):
            readings.pop("." if found["sign"] == "r$" else ",")
        elif found["share"] or (currency and not scale):  # no thousands; no thousandths
            readings.pop(usual if currency else ",."[usual == ","])
    plain = not (currency or scale or found["share"] or found["whole"] or signs == "()")
    grouped = len(re.findall("[.,]", digits)) > 1 or bool(
        currency and re.search(r"[.,]\d{3}", digits)
    )
    return Amount(
        cell, readings, usual, plain, bool(found["share"]) or isinstance(cell, Percentage), grouped
    )


def _typed(minus: str, digits: str, mark: str, power: int) -> TypedFigure | None:
    mantissa, _, exponent = digits.partition("e")
    power += int(exponent or 0)
    value = parse_number(f"{minus}{mantissa}e{power}", mark)
    if value is None or not math.isfinite(value):
        return None
    decimals = sum(map(str.isdigit, mantissa.partition(mark)[2]))
    return TypedFigure(value, float(f"5e{power - decimals - 1}"))
