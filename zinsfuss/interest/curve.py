"""Valuation on a curve of spot rates."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from zinsfuss.errors import ZinsfussError
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.rates import checked_rates, discount
from zinsfuss.numerics.arrays import Floats, floats


class SpotCurve(NamedTuple):
    """Effective annual spot rates at rising terms: linear between them, flat beyond them."""

    terms: Floats
    rates: Floats

    def discount(self, times: Floats) -> Floats:
        return discount(np.interp(times, self.terms, self.rates), times)

    def sums(self, times: Floats, amounts: Floats, width: int) -> Floats:
        """The first `width` of these, from (dates, cases), if all the rates move by the same:

        the value, its times weighted by value, minus its slope, its second derivative, and the
        part of that slope which is owed to each term's rate.
        """
        rates = np.interp(times, self.terms, self.rates)
        present = amounts * discount(rates, times)
        if width == 1:
            return floats(present.sum(axis=0, keepdims=True))
        slopes = present * times / (1 + rates)
        parts = present, present * times, slopes, slopes * (times + 1) / (1 + rates)
        sums = [own.sum(axis=0, keepdims=True) for own in parts]
        if width > len(parts):
            place, count = np.interp(times, self.terms, range(len(self.terms))), amounts.shape[1]
            cells, later = place.astype(np.intp) * count + np.arange(count), slopes * (place % 1)
            size = (len(self.terms) + 1) * count
            by_term = np.bincount(cells.ravel(), (slopes - later).ravel(), size)
            by_term += np.bincount(cells.ravel() + count, later.ravel(), size)
            sums.append(by_term.reshape(-1, count))
        return np.concatenate(sums)[:width]

    def sums_of(self, flow: CashFlow, width: int = 1) -> Floats:
        with np.errstate(all="ignore"):
            sums = self.sums(flow.times[:, None], flow.amounts[:, None], width)[:, 0]
        if not np.isfinite(sums).all():
            raise ZinsfussError("on this curve the value is too large to compute", "curve")
        return sums


def spot_curve(terms: Floats, rates: Floats, place: Callable[[int], str]) -> SpotCurve:
    """From terms in any order; `place` names a row."""
    order = np.argsort(terms, kind="stable")
    for row in order[~(np.diff(terms[order], prepend=-1e-300) > 0)][:1]:
        fault = "is repeated" if terms[row] >= 0 else "must be 0 or later"
        raise ZinsfussError(f"{place(row)}: term {terms[row]:g} {fault}", "curve")
    return SpotCurve(terms[order], checked_rates(rates, "curve")[order])
