"""Values with their derivatives in the rate, for results that are made from several values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.records import record
from zinsfuss.interest.discount import Discount, Sensitivity


@record
class Sloped:
    """The `falls` are minus the slopes: in the force of interest, the rate, and each key rate.

    They run along the last axis. `bend` is the second derivative in the rate.
    """

    value: Floats
    falls: Floats
    bend: Floats
    key_terms: Sequence[float] = ()

    @classmethod
    @np.errstate(all="ignore")  # Where nothing is paid, nothing changes.
    def of(cls, sums: Floats, discount: Discount) -> Sloped:
        """From the discount's sums of order 2."""
        duration, modified, convexity, by_term = discount.sensitivity(sums)
        shares = [duration, modified, *by_term.values(), convexity]
        *falls, bend = (np.where(sums[0] == 0, 0, sums[0] * share) for share in shares)
        return cls(sums[0], np.stack(falls, axis=-1), bend, list(by_term))

    def __sub__(self, other: Sloped) -> Sloped:
        differences = self.value - other.value, self.falls - other.falls, self.bend - other.bend
        return Sloped(*differences, self.key_terms)

    def __mul__(self, other: Sloped | Floats) -> Sloped:
        if not isinstance(other, Sloped):
            other = Sloped(floats(other), 0 * self.falls, floats(0))
        falls = self.falls * other.value[..., None] + other.falls * self.value[..., None]
        bend = self.bend * other.value + other.bend * self.value
        bend = bend + 2 * self.falls[..., 1] * other.falls[..., 1]
        return replace(self, value=self.value * other.value, falls=falls, bend=bend)

    def __truediv__(self, other: Sloped) -> Sloped:
        inverse = 1 / other.value
        bend = (2 * other.falls[..., 1] ** 2 * inverse - other.bend) * inverse**2
        product = self * Sloped(inverse, -other.falls * inverse[..., None] ** 2, bend)
        return replace(product, value=self.value / other.value)

    @np.errstate(all="ignore")
    def sensitivity(self) -> Sensitivity:
        """A value of 0 has none."""
        value = np.where(self.value == 0, np.nan, self.value)
        duration, modified, *by_term = np.moveaxis(self.falls, -1, 0) / value
        key_rates = dict(zip(self.key_terms, by_term, strict=True))
        return Sensitivity(duration, modified, self.bend / value, key_rates)
