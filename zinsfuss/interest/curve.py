"""Valuation on a curve of spot rates."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from zinsfuss.errors import ZinsfussError
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.rates import checked_rates, discount
from zinsfuss.numerics.arrays import Floats


class SpotCurve(NamedTuple):
    """Effective annual spot rates at rising terms: linear between them, flat beyond them."""

    terms: Floats
    rates: Floats

    def discount(self, times: Floats) -> Floats:
        return discount(np.interp(times, self.terms, self.rates), times)

    def value(self, flow: CashFlow) -> float:
        return float(CashFlow(flow.times, flow.amounts * self.discount(flow.times)).value(0))


def spot_curve(terms: Floats, rates: Floats, place: Callable[[int], str]) -> SpotCurve:
    """From terms in any order; `place` names a row."""
    order = np.argsort(terms, kind="stable")
    for row in order[~(np.diff(terms[order], prepend=-1e-300) > 0)][:1]:
        fault = "is repeated" if terms[row] >= 0 else "must be 0 or later"
        raise ZinsfussError(f"{place(row)}: term {terms[row]:g} {fault}", "curve")
    return SpotCurve(terms[order], checked_rates(rates, "curve")[order])
