"""Lapses. At the end of a policy year, a share of those who are alive give the policy up."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, Numbers, Rows, floats, take_rows


class Lapses(NamedTuple):
    """Each rate holds from an anniversary on, up to the `last` one. They count from today."""

    rates: Sequence[tuple[int, Numbers]]
    last: Numbers

    def staying(self, anniversaries: Ints, rows: Rows = ...) -> Floats:
        """The chance of no lapse up to and at these, which are an array of (years, cases)."""
        passed = np.clip(floats(anniversaries), 0, take_rows(floats(self.last), rows)).astype(
            np.intp
        )
        rates = [(since, take_rows(floats(rate), rows)) for since, rate in self.rates]
        table = np.ones((passed.max(initial=0) + 1, max(rate.size for _, rate in rates)))
        for since, rate in rates:
            table[max(since, 1) :] = 1 - rate
        if table.shape[1] == 1:
            np.cumprod(table, axis=0, out=table)
        else:  # On a wide table, numpy's own running product is several times slower.
            for earlier, row in pairwise(table):
                row *= earlier
        if passed.shape[1] == 1:
            return table[passed[:, 0]]
        return floats(table[passed, np.arange(table.shape[1])])

    @property
    def differ_by_case(self) -> bool:
        return any(np.ndim(rate) for _, rate in self.rates)
