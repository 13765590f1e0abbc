"""A policy's figures by policy year, as they are typed, stand in a file, or come from Python."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeGuard

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, floats
from zinsfuss.base.errors import ZinsfussError, warn
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.base.per_row import PerRow
from zinsfuss.base.policy_years import ALWAYS, PER_1000, PER_POLICY, SHARE, Entry, When
from zinsfuss.text.money import parse_money
from zinsfuss.text.notation import parse_decimal, parse_rate, parse_share, run_of_years

Typed = list[tuple[Entry, float]]
Terms = list[tuple[str, float]]  # Each figure has its kind.

_NEXT_ITEM = r"(?i) *; *|(?: *, *| +)(?=(?:\d+ ?[-–+]? ?\d*|[a-z]+) *=)"
_A_THOUSAND = r"(?i)(.+?) *(?:‰|(?:/|per) *1[,.' ]?000)"


class ByYear(NamedTuple):
    """How one field is written. Its figures are of several `kinds`, or else have its `name`.

    `terms_in` reads what follows the years, and is given the kind that a bare number has.
    """

    name: str
    terms_in: Callable[[str, str], Terms]
    occasions: Sequence[When] = ()
    kinds: Sequence[str] = ()

    @property
    def _plain_kind(self) -> str:
        return self.kinds[0] if self.kinds else self.name

    def parse(self, text: str) -> Typed | float:
        """Items such as `1-10=100k`, parted by commas. A lone amount or rate is just a number."""
        if not self.kinds and "=" not in text:
            return self.terms_in(self.name, text)[0][1]
        listed = re.search(r"(?:^|;) *(\d{1,3}, *\d+-?\d*)=", text)
        if listed:
            raise ZinsfussError(
                f"{listed[1]} is no run of years; write 1-2, or part two items with ;"
            )
        items = (item.rpartition("=") for item in re.split(_NEXT_ITEM, text.strip()))
        return [
            (Entry(kind, self._when(when) if equals else ALWAYS), figure)
            for when, equals, typed in items
            for kind, figure in self.terms_in(self._plain_kind, typed.strip())
        ]

    def entries(self, value: object) -> list[tuple[Entry, object]]:
        """From text, a mapping by policy years, a list of either, or numbers for all the years."""
        # An empty list of amounts is an array of no cases, and is refused as such.
        if (
            type(value) in ((tuple,) if self.name == "amount" else (tuple, list, dict))
            and not value
        ):
            return []
        return self._entries(value)

    def _entries(self, value: object) -> list[tuple[Entry, object]]:
        if isinstance(value, str):
            return self._entries(self.parse(value))
        if isinstance(value, Mapping):
            return self._of_mapping(value)
        if _is_entry(value):
            return [value]
        if not (isinstance(value, list | tuple) and self._are_items(value)):
            return [(Entry(self._plain_kind), value)]
        pairs = [pair for item in value for pair in self._entries(item)]
        if self.name == "expense" and isinstance(value[0], str) and len(dict(pairs)) < len(pairs):
            warn("a list of expenses is added up; for the cases' own, put arrays in a mapping")
        return pairs

    def _of_mapping(self, figures: Mapping[object, object]) -> list[tuple[Entry, object]]:
        """Its keys are kinds, or years."""
        if figures and figures.keys() <= set(self.kinds):
            return [(Entry(str(kind)), figure) for kind, figure in figures.items()]
        found = [(when, *pair) for when, value in figures.items() for pair in self._entries(value)]
        if not found or any(entry.when != ALWAYS for _, entry, _ in found):
            raise ValueError
        return [(Entry(entry.kind, self._when(str(when))), figure) for when, entry, figure in found]

    def _are_items(self, values: Sequence[object]) -> bool:
        """Or else they are the cases' own figures."""
        if values and isinstance(values[0], str):
            return bool(self.kinds) or any("=" in str(value) for value in values)
        return bool(values) and (isinstance(values[0], Mapping) or _is_entry(values[0]))

    def _when(self, text: str) -> When:
        occasions, words = {when.name: when for when in self.occasions}, text.strip().lower()
        if words in occasions:
            return occasions[words]
        run = run_of_years(words)
        if run is None:
            named = "".join(f", or {word}" for word in occasions)
            raise ZinsfussError(
                f"{text!r} is not a policy year, or a run such as 1-10 or 11-{named}"
            )
        if run.first < 1:
            raise ZinsfussError(f"{text} has a year 0, but the first policy year is 1")
        if not run.first <= (run.first if run.last == math.inf else run.last) <= MAX_YEARS:
            raise ZinsfussError(f"{text} must run forwards, and end by year {MAX_YEARS}")
        return run


def sum_in(kind: str, text: str) -> Terms:
    return [(kind, parse_money(text))]


def rate_in(kind: str, text: str) -> Terms:
    return [(kind, float(parse_rate(text)))]


def cost_in(_: str, text: str) -> Terms:
    """`25%+30+1.5/1000`."""
    terms: Terms = []
    for term in map(str.strip, re.split(r"(?<![eE])\+", text)):
        of_sum = re.fullmatch(_A_THOUSAND, term)
        try:
            if term.endswith("%"):
                terms.append((SHARE, float(parse_share(term))))
            elif of_sum:
                terms.append((PER_1000, float(parse_decimal(of_sum[1].lstrip("$£€")))))
            else:
                terms.append((PER_POLICY, parse_money(term)))
        except ZinsfussError as error:
            error.advice = "a cost is written like 25%+30+1.5/1000"
            raise
    return terms


def outlines(schedules: PerRow[Any]) -> Ints:
    """Rows of a file whose schedules differ only in their figures get the same number."""
    outline = (tuple(entry for entry, _ in schedule or ()) for schedule in schedules.values)
    return np.asarray(PerRow.of(outline).which[schedules.which])


def figures_by_row(schedules: PerRow[Any]) -> list[tuple[Entry, Floats]]:
    """For rows of one outline."""
    used, which = np.unique(schedules.which, return_inverse=True)
    table = floats([[figure for _, figure in schedules.values[place]] for place in used])[which]
    return [(entry, table[:, n].copy()) for n, (entry, _) in enumerate(schedules.first)]


def _is_entry(value: object) -> TypeGuard[tuple[Entry, object]]:
    return type(value) is tuple and len(value) == 2 and isinstance(value[0], Entry)
