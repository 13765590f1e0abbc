"""Interest as one thing: a discount function. Flat rates and a curve are two ways to give it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Floats, batches, floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.records import record
from zinsfuss.base.series import rising
from zinsfuss.interest.cashflow import CELLS_AT_ONCE, CashFlow
from zinsfuss.interest.curve import JUMP_SLACK, Curve
from zinsfuss.interest.rates import discount, force

BEYOND, GAIN, TIMED, SLOPE = 1, 2, 3, 4  # These are places among the sums on a curve.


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
    def jumps(self) -> tuple[float, ...]:
        """The whole years at which it is not even continuous."""
        return ()

    @property
    @abstractmethod
    def per_case(self) -> Floats:
        """The number in which the cases' discounts differ: their rate, or their spread."""

    @abstractmethod
    def for_cases(self, per_case: Floats) -> Discount:
        """The discount of those cases that have these numbers."""

    def after(self, years: int) -> Discount:
        """As it will stand so many years from now, at the forward rates that it implies today."""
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

    def value_of(self, flow: CashFlow) -> Floats:
        return floats(self.sums_of(flow, 0)[0])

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


@record
class OnCurve(Discount):
    """A curve, with each case's spread added to its spot rates.

    After the value come the part of it that lies beyond the curve's end, and what it would gain if
    the last forward rate went on. From order 1 there follow the times weighted by value, minus the
    value's slope in a parallel shift, and its second derivative; and then, with `key_rates`, each
    term's share of that slope. Times count from the year `origin` of the curve.
    """

    curve: Curve
    spreads: Floats = field(default_factory=lambda: floats(0))
    key_rates: bool = False
    origin: int = 0

    @property
    def kinks(self) -> tuple[float, ...]:
        return tuple(k - self.origin for k in self.curve.kinks) if self.origin else self.curve.kinks

    @property
    def jumps(self) -> tuple[float, ...]:
        return self.curve.jumps

    @property
    def per_case(self) -> Floats:
        return self.spreads

    def for_cases(self, per_case: Floats) -> OnCurve:
        return replace(self, spreads=per_case)

    def after(self, years: int) -> OnCurve:
        return replace(self, origin=self.origin + years)

    def __call__(self, times: Floats) -> Floats:
        return self._present(times + self.origin if self.origin else times)[0]

    def count_of_sums(self, order: int) -> int:
        if not order:
            return 3
        return 6 + len(self.curve.terms) if self.key_rates else 6

    def weights(self, times: Floats, order: int) -> list[Floats]:
        """What a payment of 1 adds to each sum, but for those of the key rates."""
        terms = times + self.origin if self.origin else times
        present, rates = self._present(terms)
        beyond = present * (terms > self.curve.end + JUMP_SLACK)
        weights = [present, beyond, beyond * self.curve.long_end_effect(terms, self.origin)]
        if order:  # The years up to the origin have no part in the slopes.
            accumulation = 1 + self.curve.spot(self.origin) + self.spreads
            slopes, past = terms / (1 + rates), self.origin / accumulation
            bends = (slopes - past) ** 2 + slopes / (1 + rates) - past / accumulation
            weights += [present * times, present * (slopes - past), present * bends]
        return weights

    def _present(self, terms: Floats) -> tuple[Floats, Floats]:
        """Discount factors back to the origin, and the spot rates, for terms that count from 0."""
        rates = self.curve.spot(terms) + self.spreads
        present = discount(rates, terms)
        if self.origin:
            rate = self.curve.spot(self.origin) + self.spreads
            present = present / discount(rate, floats(self.origin))
        return present, rates

    def sums(self, times: Floats, amounts: Floats, order: int) -> Floats:
        weights = self.weights(times, order)
        sums = np.stack([np.einsum("dc,dc->c", weight, amounts) for weight in weights])
        if order and self.key_rates:
            return np.vstack([sums, self._by_term(times, weights[SLOPE] * amounts)])
        return sums

    def sums_of(self, flow: CashFlow, order: int) -> Floats:
        spreads = self.spreads.ravel()
        sums = np.empty((self.count_of_sums(order), len(spreads)))
        with np.errstate(all="ignore"):
            for rows in batches(len(spreads), CELLS_AT_ONCE // (len(flow.times) + 1) + 1):
                some = self.for_cases(spreads[rows])
                sums[:, rows] = some.sums(flow.times[:, None], flow.amounts[:, None], order)
        if not np.isfinite(sums).all():
            raise ZinsfussError("on this curve the value is too large to compute", "curve")
        return sums.reshape(len(sums), *self.spreads.shape)

    def sensitivity(self, sums: Floats) -> Sensitivity:
        duration, modified, convexity, *by_term = sums[TIMED:] / sums[0]
        key_rates = dict(zip(self.curve.terms.tolist(), by_term, strict=False))
        return Sensitivity(duration, modified, convexity, key_rates)

    def _by_term(self, times: Floats, slopes: Floats) -> Floats:
        """Each payment's slope is shared between the two terms around it."""
        place, cases = self.curve.places(times), slopes.shape[1]
        cells, later = place.astype(np.intp) * cases + np.arange(cases), slopes * (place % 1)
        size = (len(self.curve.terms) + 1) * cases
        shares = np.bincount(cells.ravel(), (slopes - later).ravel(), size)
        shares += np.bincount(cells.ravel() + cases, later.ravel(), size)
        return floats(shares.reshape(-1, cases)[:-1])
