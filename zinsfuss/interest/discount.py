"""Interest as one thing: a discount function. Flat rates and a curve are two ways to give it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.errors import ZinsfussError
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.rates import checked_rates, discount, force
from zinsfuss.numerics.arrays import Floats, floats
from zinsfuss.numerics.series import rising


class Sensitivity(NamedTuple):
    """How a value moves when all the rates move alike, and when one term's rate moves alone."""

    duration: Floats
    modified_duration: Floats
    convexity: Floats
    key_rates: Mapping[float, Floats]


class Discount(ABC):
    """What a payment of 1 is worth today. In its arrays, the cases run along the last axis.

    Sums of `order` 0 are values. Those of order 2 are enough for the `sensitivity`.
    """

    @property
    def kinks(self) -> tuple[float, ...]:
        """The times at which it is not smooth. Continuous payments are cut there."""
        return ()

    @property
    def per_case(self) -> Floats:
        """The number in which the cases' discounts differ, if they do."""
        return floats(0)

    def for_cases(self, per_case: Floats) -> Discount:
        """The discount of those cases that have these numbers."""
        return self

    @abstractmethod
    def __call__(self, times: Floats) -> Floats: ...

    @abstractmethod
    def count_of_sums(self, order: int) -> int: ...

    @abstractmethod
    def sums(self, times: Floats, amounts: Floats, order: int) -> Floats:
        """From arrays of (dates, cases) to one of (sums, cases). The first sum is the value."""

    @abstractmethod
    def sums_of(self, flow: CashFlow, order: int) -> Floats:
        """As `sums`, for one cash flow. A value that overflows is refused."""

    @abstractmethod
    def sensitivity(self, sums: Floats) -> Sensitivity: ...


class FlatRates(Discount):
    """One yearly effective rate for each case. Its sums are the higher sums B_0, B_1, …"""

    def __init__(self, rates: ArrayLike) -> None:
        self.rates = floats(rates)

    @property
    def per_case(self) -> Floats:
        return self.rates

    def for_cases(self, per_case: Floats) -> FlatRates:
        return FlatRates(per_case)

    def __call__(self, times: Floats) -> Floats:
        return discount(self.rates, times)

    def count_of_sums(self, order: int) -> int:
        return order + 1

    def sums(self, times: Floats, amounts: Floats, order: int) -> Floats:
        weights = rising(times, order) * np.exp(-force(self.rates) * times)
        return floats(np.einsum("odc,dc->oc", weights, amounts))

    def sums_of(self, flow: CashFlow, order: int) -> Floats:
        return flow.higher_sums(self.rates, order)

    def sensitivity(self, sums: Floats) -> Sensitivity:
        duration, second = sums[1:3] / sums[0]
        accumulation = 1 + self.rates
        return Sensitivity(duration, duration / accumulation, 2 * second / accumulation**2, {})


@dataclass(frozen=True, eq=False)
class SpotCurve(Discount):
    """Yearly effective spot rates at rising terms: linear between them, and flat beyond them.

    After the value, its sums are the times weighted by value, minus the value's slope in a
    parallel shift, and its second derivative. With `key_rates`, each term's share of the slope
    follows.
    """

    terms: Floats
    rates: Floats
    key_rates: bool = False

    @property
    def kinks(self) -> tuple[float, ...]:
        return tuple(self.terms.tolist())

    def spot_rates(self, times: ArrayLike) -> Floats:
        return floats(np.interp(floats(times), self.terms, self.rates))

    def __call__(self, times: Floats) -> Floats:
        return discount(self.spot_rates(times), times)

    def count_of_sums(self, order: int) -> int:
        return 4 + len(self.terms) * self.key_rates if order else 1

    def sums(self, times: Floats, amounts: Floats, order: int) -> Floats:
        rates = self.spot_rates(times)
        present = amounts * discount(rates, times)
        if not order:
            return floats(present.sum(axis=0, keepdims=True))
        slopes = present * times / (1 + rates)
        terms = present, present * times, slopes, slopes * (times + 1) / (1 + rates)
        sums = np.stack([term.sum(axis=0) for term in terms])
        return np.vstack([sums, self._by_term(times, slopes)]) if self.key_rates else sums

    def sums_of(self, flow: CashFlow, order: int) -> Floats:
        with np.errstate(all="ignore"):
            sums = self.sums(flow.times[:, None], flow.amounts[:, None], order)
        if not np.isfinite(sums).all():
            raise ZinsfussError("on this curve the value is too large to compute", "curve")
        return sums

    def sensitivity(self, sums: Floats) -> Sensitivity:
        duration, modified, convexity, *by_term = sums[1:] / sums[0]
        return Sensitivity(
            duration, modified, convexity, dict(zip(self.kinks, by_term, strict=False))
        )

    def _by_term(self, times: Floats, slopes: Floats) -> Floats:
        """Each payment's slope is shared between the two terms around it, as its rate is."""
        place, cases = np.interp(times, self.terms, range(len(self.terms))), slopes.shape[1]
        cells, later = place.astype(np.intp) * cases + np.arange(cases), slopes * (place % 1)
        size = (len(self.terms) + 1) * cases
        shares = np.bincount(cells.ravel(), (slopes - later).ravel(), size)
        shares += np.bincount(cells.ravel() + cases, later.ravel(), size)
        return floats(shares.reshape(-1, cases)[:-1])


def spot_curve(terms: Floats, rates: Floats, place: Callable[[int], str]) -> SpotCurve:
    """The terms may come in any order. `place` names a row for an error."""
    order = np.argsort(terms, kind="stable")
    for row in order[~(np.diff(terms[order], prepend=-1e-300) > 0)][:1]:
        fault = "is repeated" if terms[row] >= 0 else "must be 0 or later"
        raise ZinsfussError(f"{place(row)}: term {terms[row]:g} {fault}", "curve")
    return SpotCurve(terms[order], checked_rates(rates, "curve")[order])
