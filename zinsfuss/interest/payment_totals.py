"""Any number of payments, gathered into one cash flow of bounded length."""

from collections.abc import Iterable

import numpy as np

from zinsfuss.interest.cashflow import CashFlow, by_date
from zinsfuss.interest.curve import JUMP_SLACK, SegmentRates
from zinsfuss.numerics.arrays import Floats

_SLOTS_A_YEAR = 1000
_JUMPS = [_SLOTS_A_YEAR * year for year in SegmentRates.jumps]


class PaymentTotals:
    """Payments of one sign within a thousandth of a year become one, at their mean time.

    A date that stands alone is kept. Otherwise a value moves by at most δ²/8 millionths of itself.
    """

    def __init__(self) -> None:
        self._amounts, self._moments = np.zeros(0), np.zeros(0)

    def add(self, payments: Iterable[tuple[Floats, Floats]]) -> None:
        for times, amounts in payments:
            scaled, amounts = times.ravel() * _SLOTS_A_YEAR, amounts.ravel()
            nearest = np.rint(scaled)
            for jump in _JUMPS:  # Payments on either side of it have different segment rates.
                nearest[(nearest == jump) & (scaled < jump - _SLOTS_A_YEAR * JUMP_SLACK)] -= 1
            slots = 2 * nearest.astype(np.intp) + (amounts < 0)
            if (more := slots.max(initial=-1) + 1 - len(self._amounts)) > 0:
                self._amounts, self._moments = (
                    np.pad(totals, (0, more)) for totals in (self._amounts, self._moments)
                )
            np.add.at(self._amounts, slots, amounts)
            np.add.at(self._moments, slots, amounts * (scaled - nearest))

    def flow(self) -> CashFlow:
        slots = np.flatnonzero(self._amounts)
        times = (slots // 2 + self._moments[slots] / self._amounts[slots]) / _SLOTS_A_YEAR
        return by_date(times.round(12), self._amounts[slots])
