"""What someone without a life table knows: a few figures, and how they were rounded."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Floats, floats, require
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.limits import MAX_KNOWN
from zinsfuss.interest.rates import checked_rates, force, percent


@dataclass(frozen=True)
class KnownValues:
    """The last axis counts the figures; any before it count cases.

    They are values at rising rates or, if `one_rate`, a value and the means of t and t(t+1)
    over the discounted payments: Macaulay's duration, and convexity times (1 + i)².
    """

    rates: Floats
    figures: Floats
    rounding: Floats
    one_rate: bool

    @classmethod
    def of_values(cls, rates: ArrayLike, values: ArrayLike, rounding: ArrayLike = 0) -> KnownValues:
        columns = np.broadcast_arrays(checked_rates(rates, "known"), floats(values), rounding)
        order = np.argsort(columns[0], axis=-1)
        rising, figures, halves = (floats(np.take_along_axis(c, order, -1)) for c in columns)
        if not 1 <= rising.shape[-1] <= MAX_KNOWN:
            raise ZinsfussError(f"give from 1 to {MAX_KNOWN} known values", "known")
        require(
            np.diff(force(rising)) > 1e-12,
            rising[..., 1:],
            lambda bad: f"the rate {percent(bad)} is known twice",
            "known",
        )
        return cls(rising, figures, halves, one_rate=rising.shape[-1] == 1)

    @classmethod
    def of_columns(cls, *parts: Sequence[ArrayLike]) -> KnownValues:
        """As `of_values`, from lists of rates, values and roundings that broadcast."""
        columns = np.broadcast_arrays(*(floats(column) for part in parts for column in part))
        return cls.of_values(*np.split(np.stack(columns, axis=-1), 3, axis=-1))

    @classmethod
    def of_sums(cls, rate: ArrayLike, sums: Floats) -> KnownValues:
        """From B_0 and up to two higher sums, along the first axis."""
        with np.errstate(all="ignore"):
            means = [n * sums[n] / sums[0] for n in range(1, len(sums))]
        figures = np.stack([sums[0], *means], axis=-1)
        zeros = np.zeros_like(figures)
        return cls(floats(rate)[..., None] + zeros, figures, zeros, one_rate=True)

    @classmethod
    def of_sensitivities(
        cls, rate: ArrayLike, figures: Sequence[ArrayLike], rounding: Sequence[ArrayLike]
    ) -> KnownValues:
        """From a value, its Macaulay duration and perhaps its modified convexity."""
        rates = checked_rates(rate, "known")
        scales = [np.ones_like(rates), np.ones_like(rates), (1 + rates) ** 2]
        columns = np.broadcast_arrays(*figures, *rounding, rates)
        scaled = [
            np.stack([column * scale for column, scale in zip(half, scales, strict=False)], -1)
            for half in (columns[: len(figures)], columns[len(figures) : -1])
        ]
        return cls(rates[..., None] + np.zeros_like(scaled[0]), scaled[0], scaled[1], True)

    @property
    def count(self) -> int:
        return int(self.figures.shape[-1])

    @property
    def values(self) -> KnownValues:
        """Without a duration or a convexity."""
        return self[..., :1] if self.one_rate else self

    @property
    def deltas(self) -> Floats:
        return force(self.rates)

    def sums(self) -> Floats:
        """B_0, B_1, … along the first axis."""
        value = self.figures[..., 0]
        return np.array([value, *(value * self.figures[..., n] / n for n in range(1, self.count))])

    def cases(self, shape: tuple[int, ...]) -> KnownValues:
        """Broadcast to `shape`, then flattened to one case a row."""
        arrays = (self.rates, self.figures, self.rounding)
        flat = (np.broadcast_to(a, (*shape, self.count)).reshape(-1, self.count) for a in arrays)
        rates, figures, rounding = flat
        return KnownValues(rates, figures, rounding, self.one_rate)

    def __getitem__(self, index: Any) -> KnownValues:
        return KnownValues(
            self.rates[index], self.figures[index], self.rounding[index], self.one_rate
        )

    def nearest(self, rate: Floats, count: int) -> KnownValues:
        """For each wanted rate, the `count` neighbouring figures that best surround it."""
        if self.one_rate or count >= self.count:
            return self[..., :count]
        # Move on while the middle of the window is to the left of the rate.
        inner = self.rates[..., count // 2 : self.count - (count + 1) // 2]
        if count % 2:
            inner = (inner + self.rates[..., count // 2 + 1 : self.count - count // 2]) / 2
        start = (floats(rate)[..., None] > inner).sum(axis=-1)
        window = start[..., None] + np.arange(count)
        wide = self.cases(start.shape)
        rates, figures, rounding = (
            np.take_along_axis(array.reshape(*start.shape, -1), window, -1)
            for array in (wide.rates, wide.figures, wide.rounding)
        )
        return KnownValues(rates, figures, rounding, False)

    def spread(self, count: int) -> KnownValues:
        """At most `count` of the values, from the lowest rate to the highest.

        They lie closer together at the low rates, where the late payments show.
        """
        if self.count <= count:
            return self
        places = np.arange(count) + (self.count - count) * np.linspace(0, 1, count) ** 1.5
        return self[..., np.rint(places).astype(np.intp)]

    def thinned(self) -> KnownValues:
        """For a linear programme, to which more than a dozen values add only time."""
        return self if self.count <= 12 else self.spread(8)

    def weights(self, times: Floats) -> Floats:
        """What a payment of 1 at each time adds to each moment: (cases, figures, times)."""
        t = times[..., None, :]
        discounted = np.exp(-self.deltas[..., None] * t)
        if not self.one_rate:
            return floats(discounted)
        return floats(discounted * np.concatenate([t**0, t, t * (t + 1)][: self.count], axis=-2))

    def with_moments(self, moments: Floats) -> KnownValues:
        """The figures of another stream, from its sums against `weights`."""
        if self.one_rate:
            moments = np.concatenate([moments[..., :1], moments[..., 1:] / moments[..., :1]], -1)
        return replace(self, figures=moments)

    def log_polynomial(self, rate: Floats) -> Floats:
        """ln(value) at `rate`, by the polynomial in δ that fits every figure."""
        if not self.one_rate:
            return lagrange(self.deltas, np.log(self.figures), force(rate))
        value, mean, second = (self.figures[..., min(n, self.count - 1)] for n in range(3))
        step = force(rate) - self.deltas[..., 0]
        terms = [np.log(value) + 0 * step, -mean * step, (second - mean - mean**2) * step**2 / 2]
        return floats(sum(terms[: self.count]))


def lagrange(nodes: Floats, heights: Floats, x: Floats) -> Floats:
    """The polynomial through the points along the last axis."""
    total = np.zeros(())
    for j in range(nodes.shape[-1]):
        others = np.delete(nodes, j, axis=-1)
        basis = (x[..., None] - others) / (nodes[..., j : j + 1] - others)
        total = total + heights[..., j] * basis.prod(axis=-1)
    return floats(total)


class SharedRounding(NamedTuple):
    """Rounding that all the figures share: that of a base with changes, and that of assets.

    It scales the whole curve, so it says nothing against the figures' differences.
    """

    base: Floats
    rounding: Floats
    assets_rounding: Floats

    def at(self, value: Floats) -> Floats:
        """How far it may move a value; the assets' error cancels at the base."""
        scale, value = self.rounding / self.base, np.minimum(value, 1e300)
        return floats(scale * value + self.assets_rounding / self.base * np.abs(value - self.base))

    def widened(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        return lower - self.at(lower), upper + self.at(upper)

    def as_rounding(self, known: KnownValues) -> KnownValues:
        """For bounds that do not scale."""
        shares = ((self.rounding + self.assets_rounding) / self.base)[..., None]
        scaled = np.arange(known.count) == 0 if known.one_rate else 1
        return replace(known, rounding=known.rounding + shares * scaled * known.figures)


class Outline(NamedTuple):
    """Its mean and its variance, weighted by present value at the force of interest `delta`."""

    delta: Floats
    duration: Floats
    variance: Floats
    noise: Floats  # Rounding gives the variance this deviation. It is infinite for two figures.


@np.errstate(all="ignore")
def outline(known: KnownValues) -> Outline:
    """From two figures or more. They are the first two derivatives of ln(value) in δ."""
    few = known.spread(3)
    deltas, figures, rounding = (
        np.moveaxis(array, -1, 0) for array in (few.deltas, few.figures, few.rounding)
    )
    delta, reach = deltas.mean(axis=0), deltas[-1] - deltas[0]
    duration = figures[1] if known.one_rate else np.log(figures[0] / figures[-1]) / reach
    if few.count < 3:
        return Outline(delta, duration, 0 * duration, np.inf + duration)
    if known.one_rate:
        noise = np.hypot(rounding[2], (2 * duration + 1) * rounding[1]) / 3**0.5
        return Outline(delta, duration, figures[2] - duration * (duration + 1), noise)
    weights = 2 / ((deltas - np.roll(deltas, 1, 0)) * (deltas - np.roll(deltas, 2, 0)))
    variance = (weights * np.log(figures / figures[1])).sum(axis=0)
    noise = np.sqrt(((weights * rounding / figures) ** 2).sum(axis=0) / 3)
    return Outline(delta, duration - variance * (delta - deltas[0] - reach / 2), variance, noise)
