"""The causes by which a life leaves. Death may come at any time, and the others at year ends."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, Numbers, Rows, floats, take_rows

DEATH = "death"  # Only this cause is known to the engines by name. A life table gives its rates.


class Decrement(NamedTuple):
    """At each anniversary a share of the living leaves. Each rate holds until the next begins."""

    cause: str
    rates: Sequence[tuple[int, Numbers]]

    def shares_left(self, count: int, rows: Rows) -> Floats:
        """An array of (anniversaries, cases). The first is today, when nobody leaves."""
        rates = [(since, take_rows(floats(rate), rows)) for since, rate in self.rates]
        table = np.ones((count, max(rate.size for _, rate in rates)))
        for (since, rate), (until, _) in pairwise([*rates, (count, floats(0))]):
            table[max(since, 1) : max(until, 1)] = 1 - rate
        return table


class Decrements(NamedTuple):
    """They act in their order, each on those who are left, up to the `last` anniversary.

    Anniversaries count from today, and come as an array of (years, cases). The chances are those of
    a life that does not die. No period of payment may run across an anniversary.
    """

    each: Sequence[Decrement]
    last: Numbers

    def staying(self, anniversaries: Ints, rows: Rows = ...) -> Floats:
        """The chance of being in force just after these."""
        passed = self._passed(anniversaries, rows)
        first, *others = (x.shares_left(passed.max(initial=0) + 1, rows) for x in self.each)
        table = math.prod(others, start=first)
        if table.shape[1] == 1:
            np.cumprod(table, axis=0, out=table)
        else:  # On a wide table, numpy's own running product is several times slower.
            for earlier, row in pairwise(table):
                row *= earlier
        return _looked_up(table, passed)

    def leaving(self, cause: str, anniversaries: Ints, rows: Rows = ...) -> Floats:
        """The chance of leaving by this cause, at just these."""
        passed = self._passed(anniversaries, rows)
        in_force = self.staying(anniversaries - 1, rows) * (passed == anniversaries)
        for decrement in self.each:
            left = _looked_up(decrement.shares_left(passed.max(initial=0) + 1, rows), passed)
            if decrement.cause == cause:
                return floats(in_force * (1 - left))
            in_force = in_force * left
        return floats(0 * in_force)

    @property
    def differ_by_case(self) -> bool:
        return any(np.ndim(rate) for decrement in self.each for _, rate in decrement.rates)

    def _passed(self, anniversaries: Ints, rows: Rows) -> Ints:
        last = take_rows(floats(self.last), rows)
        return np.clip(floats(anniversaries), 0, last).astype(np.intp)


def _looked_up(table: Floats, anniversaries: Ints) -> Floats:
    if anniversaries.shape[1] == 1:
        return table[anniversaries[:, 0]]
    return floats(table[anniversaries, np.arange(table.shape[1])])
