"""A whole file's expected payments, and the one flat rate at which they have a given value."""

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.roots import newton
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.cashflow import CashFlow, PaymentTotals
from zinsfuss.interest.rates import force
from zinsfuss.steps import interest

_FEWEST_HELD, _MOST_HELD = 2000, 2**20  # These are counts of rows.
_SETTLED = 1e-7  # The next step would be about ten times the square of this.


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

        def gap_and_duration(delta: Floats) -> tuple[Floats, Floats]:
            rate = np.expm1(delta)
            sums = flow.higher_sums(rate, 1)
            for side, weights in self._held:
                sums = sums + (Valuation(side).higher_sums(rate, 1).reshape(2, -1) * weights).sum(1)
            return np.log(sums[0] / value), sums[1] / sums[0]

        solved = newton(gap_and_duration, force(near), limits=(-0.35, 2), small_step=_SETTLED)
        return float(np.expm1(solved.or_nan))
