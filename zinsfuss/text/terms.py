"""Spans of time as people write them: 6M, 10 Yr, 10年, SR_10Y, and the units that headers name."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from zinsfuss.base.wording import counted
from zinsfuss.text import vocabulary
from zinsfuss.text.words import folded

PER_YEAR = {"years": 1, "quarters": 4, "months": 12, "weeks": 365 / 7, "days": 365}
_LETTERS = {"y": "years", "j": "years", "a": "years", "m": "months", "w": "weeks", "d": "days"}
_UNIT = folded("|".join([*vocabulary.TIME_UNITS.values(), *_LETTERS]))
# A code or some words may stand around the term. A 0 after it marks the first series of that term.
_LABEL = re.compile(
    rf"(?P<before>[a-z](?:.*[a-z_)])?[ :–—-]*)??(?P<number>\d+(?:[.,]\d+)?)[ -]?(?P<unit>{_UNIT})"
    r"(?:(?<=y) ?(?P<months>\d\d?)m|0)?(?P<after>[ _]\D*|\.|\*)?",
    re.IGNORECASE,
)
_UNIT_FIRST = re.compile(
    r"(?P<unit>y|yr|year|jahr|m|month|monat)[ _]?(?P<number>\d+)", re.IGNORECASE
)
_CODE = re.compile(r"([a-z](?:\w*[a-z_])?) ?(\d{1,3})", re.IGNORECASE)
_OVERNIGHT = "on", "o/n", "overnight"


class Term(NamedTuple):
    """`code` names the series that it belongs to. A bare number after a code has no `unit`."""

    number: str
    unit: str | None
    code: str = ""
    months: int = 0

    @property
    def exact_years(self) -> Decimal:
        per_year = Decimal(PER_YEAR[self.unit or "years"])
        return Decimal(self.number.replace(",", ".")) / per_year + Decimal(self.months) / 12

    @property
    def years(self) -> float:
        return float(self.exact_years)


@lru_cache(maxsize=4096)
def labelled_term(cell: str) -> Term | None:
    """A number with its unit."""
    text = re.sub(r" \([\w.]+\)$", "", folded(cell[:200]))  # A series' key may follow its title.
    if text.lower() in _OVERNIGHT:
        return Term("1", "days")
    found = _LABEL.fullmatch(text) or _UNIT_FIRST.fullmatch(text)
    if not found:
        return None
    parts = found.groupdict("")
    code = " ".join(parts.get(side, "").strip(" _-:.*") for side in ("before", "after")).strip()
    unit = _LETTERS.get(parts["unit"].lower()) or unit_of_time(parts["unit"])
    return Term(parts["number"], unit, code, int(parts.get("months") or 0))


def coded_term(cell: str) -> Term | None:
    """As `labelled_term`, or a code that ends in a number, such as SVENY10."""
    found = _CODE.fullmatch(folded(cell[:200]))
    return labelled_term(cell) or (Term(found[2], None, found[1].strip("_")) if found else None)


def unit_of_time(header: str) -> str | None:
    """The one that a header such as `term (months)` names. Of two, it is that in brackets."""
    text = re.sub(r"days ?/ ?36[05]", "years", folded(header).lower().replace("_", " "))
    for part in (*re.findall(r"[(\[](.*?)[)\]]", text), text):
        words = re.findall(r"[^\W\d]+", part)
        named = [
            u
            for u, said in vocabulary.TIME_UNITS.items()
            if re.search(rf"\b({folded(said)})\b", part)
        ]
        if named or (part is not text and len(words) == 1 and words[0] in _LETTERS):
            return min(named, key=lambda unit: -PER_YEAR[unit]) if named else _LETTERS[words[0]]
    return None


def in_words(years: float) -> str:
    """Such as `1 year`, `3 months` or `30 days`."""
    for unit in ("months", "days") if 0 < years < 1 else ():
        count = years * PER_YEAR[unit]
        if abs(count - round(count)) < 1e-4 * count:
            return counted(round(count), unit.removesuffix("s"))
    return f"{years:.4g} year{'' if years == 1 else 's'}"
