"""A whole file's expected payments, and the one flat rate at which they have a given value."""

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.cashflow import CashFlow, PaymentTotals
from zinsfuss.interest.discount import FlatRates
from zinsfuss.interest.secant import rates_behind
from zinsfuss.steps import interest

_FEWEST_HELD, _MOST_HELD = 2000, 2**20  # These are counts of rows.
_SETTLED = 1e-7  # This leaves an error of about 1e-13 in the rate.


class TotalPayments:
    """To lay out a contract's payments takes far longer than to value it at a few flat rates.

    So contracts are held as they are, as far as memory allows, until their payments are asked for.
    """

    def __init__(self, are_asked_for: bool) -> None:
        self._laid_out, self._held = PaymentTotals(), list[tuple[Portfolio, Floats]]()
        self._room = 0 if are_asked_for else _MOST_HELD
        self._is_positive = True

    def add(self, side: Portfolio, weights: Floats) -> None:
        self._is_positive &= bool(weights.min() >= 0)
        if _FEWEST_HELD <= len(weights) <= self._room:
            self._held.append((side, weights))
            self._room -= len(weights)
        else:
            self._laid_out.add(Valuation(side).payments(weights))

    def flow(self) -> CashFlow:
        while self._held:
            side, weights = self._held.pop()
            self._laid_out.add(Valuation(side).payments(weights))
        return self._laid_out.flow()

    def rates(self, values: Floats, near: Floats) -> Floats:
        """Payments of both signs may have several, which only their flow can tell apart."""
        if self._held and self._is_positive:
            found = floats([self._rate(*case) for case in zip(values, near, strict=True)])
            if np.isfinite(found).all():
                return found
        flow = self.flow()
        return floats([interest.equivalent_rate(flow, value) for value in values])

    def _rate(self, value: float, near: float) -> float:
        flow = self._laid_out.flow()

        def sums(discount: FlatRates, order: int) -> Floats:
            total = discount.sums_of(flow, order)
            for side, weights in self._held:
                by_row = Valuation(side).sums(discount, order).reshape(order + 1, -1)
                total = total + (by_row * weights).sum(axis=1)
            return total

        return float(rates_behind(sums, floats(value), near, _SETTLED))
