"""A policy's amounts, expenses and lapses, as typed, in a file, or in Python."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, floats
from zinsfuss.base.errors import ZinsfussError, warn
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.base.per_row import PerRow
from zinsfuss.base.policy_years import (
    ALWAYS,
    CLAIM,
    COSTS,
    FIRST,
    MATURITY,
    PER_1000,
    PER_POLICY,
    RENEWAL,
    SHARE,
    Entry,
    When,
)
from zinsfuss.text.notation import parse_decimal, parse_rate, parse_share
from zinsfuss.text.typed_amounts import parse_money

Typed = list[tuple[Entry, float]]
_YEARS = r"(\d{1,9})(?: ?([-–+]) ?(\d{1,9})?)?"
_NEXT_ITEM = re.compile(r" *; *|(?: *, *| +)(?=(?:\d+ ?[-–+]? ?\d*|[a-z]+) *=)", re.IGNORECASE)
_OCCASIONS = {"amount": [MATURITY], "expense": [FIRST, RENEWAL, CLAIM], "lapse": []}
_A_THOUSAND = re.compile(r"(.+?) *(?:‰|(?:/|per) *1[,.' ]?000)", re.IGNORECASE)


def parse(name: str, text: str) -> Typed | float:
    """Items such as `1-10=100k`, parted by commas. A lone amount or rate is just a number."""
    if name != "expense" and "=" not in text:
        return _FIGURES[name](text)[0][1]
    if found := re.search(r"(?:^|;) *(\d{1,3}, *\d+-?\d*)=", text):
        raise ZinsfussError(f"{found[1]} is no run of years; write 1-2, or part two items with ;")
    items = (item.rpartition("=") for item in _NEXT_ITEM.split(text.strip()))
    return [
        (Entry(kind, _when(name, when) if equals else ALWAYS), figure)
        for when, equals, typed in items
        for kind, figure in _FIGURES[name](typed.strip())
    ]


def entries(name: str, value: Any) -> list[tuple[Entry, object]]:
    """From text, a mapping by policy years, a list of either, or numbers for all the years."""
    if isinstance(value, str):
        return entries(name, parse(name, value))
    if isinstance(value, Mapping):
        if name == "expense" and value and value.keys() <= set(COSTS):
            return [(Entry(kind), figure) for kind, figure in value.items()]
        found = [(when, pair) for when, x in value.items() for pair in entries(name, x)]
        if not found or any(entry.when != ALWAYS for _, (entry, _) in found):
            raise ValueError
        return [(Entry(entry.kind, _when(name, str(when))), x) for when, (entry, x) in found]
    if type(value) is tuple and value and isinstance(value[0], Entry):
        return [(value[0], value[1])]
    if isinstance(value, list | tuple) and value and _are_items(name, value):
        pairs = [pair for item in value for pair in entries(name, item)]
        if name == "expense" and isinstance(value[0], str) and len(dict(pairs)) < len(pairs):
            warn("a list of expenses is added up; for the cases' own, put arrays in a mapping")
        return pairs
    return [(Entry(PER_POLICY if name == "expense" else name), value)]


def outlines(schedules: PerRow[Any]) -> Ints:
    """Rows of a file whose schedules differ only in their figures get the same number."""
    outline = (tuple(entry for entry, _ in schedule or ()) for schedule in schedules.values)
    return np.asarray(PerRow.of(outline).which[schedules.which])


def figures_by_row(schedules: PerRow[Any]) -> list[tuple[Entry, Floats]]:
    """For rows of one outline."""
    used, which = np.unique(schedules.which, return_inverse=True)
    table = floats([[figure for _, figure in schedules.values[place]] for place in used])[which]
    return [(entry, table[:, n].copy()) for n, (entry, _) in enumerate(schedules.first)]


def _are_items(name: str, values: Any) -> bool:
    """Or else they are the cases' own figures."""
    if not isinstance(first := values[0], str):
        return isinstance(first, Mapping) or (type(first) is tuple and isinstance(first[0], Entry))
    return name == "expense" or any("=" in str(value) for value in values)


def _when(name: str, text: str) -> When:
    occasions = {when.name: when for when in _OCCASIONS[name]}
    if (words := text.strip().lower()) in occasions:
        return occasions[words]
    found = re.fullmatch(_YEARS, words, re.ASCII)
    if not found or (found[2] == "+" and found[3]):
        named = "".join(f", or {word}" for word in occasions)
        raise ZinsfussError(f"{text!r} is not a policy year, or a run such as 1-10 or 11-{named}")
    first = int(found[1])
    last = int(found[3]) if found[3] else math.inf if found[2] else first
    if first < 1:
        raise ZinsfussError(f"{text} has a year 0, but the first policy year is 1")
    if last < first or max(first, last if found[3] else 0) > MAX_YEARS:
        raise ZinsfussError(f"{text} must run forwards, and end by year {MAX_YEARS}")
    return When(first, last)


def _costs(text: str) -> list[tuple[str, float]]:
    """`25%+30+1.5/1000`."""
    found: list[tuple[str, float]] = []
    for term in map(str.strip, re.split(r"(?<![eE])\+", text)):
        try:
            if term.endswith("%"):
                found.append((SHARE, float(parse_share(term))))
            elif of_sum := _A_THOUSAND.fullmatch(term):
                found.append((PER_1000, float(parse_decimal(of_sum[1].lstrip("$£€")))))
            else:
                found.append((PER_POLICY, parse_money(term)))
        except ZinsfussError as error:
            raise ZinsfussError(f"{error}; a cost is written like 25%+30+1.5/1000") from None
    return found


_FIGURES: dict[str, Callable[[str], list[tuple[str, float]]]] = {
    "amount": lambda text: [("amount", parse_money(text))],
    "expense": _costs,
    "lapse": lambda text: [("lapse", float(parse_rate(text)))],
}
