"""Valuation on a curve of spot rates."""

from typing import NamedTuple

import numpy as np

from zinsfuss.arrays import Floats
from zinsfuss.cashflow import CashFlow
from zinsfuss.rates import discount


class SpotCurve(NamedTuple):
    """Effective annual spot rates at rising terms: linear between them, flat beyond them."""

    terms: Floats
    rates: Floats

    def value(self, flow: CashFlow) -> float:
        factors = discount(np.interp(flow.times, self.terms, self.rates), flow.times)
        return float(CashFlow(flow.times, flow.amounts * factors).value(0))
