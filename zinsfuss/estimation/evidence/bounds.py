"""The interval that must hold the true value of positive payments.

A value is Σ c_t v^t with c_t ≥ 0. Among all streams within a span of dates that give the known
figures, the extremes at any other rate belong to the two with the fewest dates (Markov–Krein):
for two figures, one inner date or both ends; for three, one inner date and either end.
"""

from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Floats, Rows, floats
from zinsfuss.base.roots import root
from zinsfuss.estimation.evidence.known_values import KnownValues
from zinsfuss.estimation.evidence.simplex import extreme_values
from zinsfuss.interest.rates import force

DEFAULT_HORIZON = 120.0
_INPUT_NOISE = 1e-12  # Even an "exact" value may be off by this share, from its summing.
_ARITHMETIC_NOISE = 1e-13


class Span(NamedTuple):
    """Years from now to the first and the last date on which anything may be paid."""

    first: Floats
    horizon: Floats

    def flat(self, shape: tuple[int, ...]) -> "Span":
        return Span(*(np.broadcast_to(end, shape).ravel() for end in self))

    def rows(self, rows: Rows | tuple[slice, None]) -> "Span":
        return Span(self.first[rows], self.horizon[rows])


class Bounds(NamedTuple):
    lower: Floats
    upper: Floats


def value_bounds(known: KnownValues, span: Span, rate: ArrayLike) -> Bounds:
    shape = np.broadcast_shapes(known.figures.shape[:-1], np.shape(rate), *map(np.shape, span))
    wanted = np.broadcast_to(force(rate), shape).ravel()
    known, span = replace(known, rounding=slack_of(known)), span.flat(shape)
    with np.errstate(all="ignore"):
        if known.one_rate:
            lower, upper = _from_moments(known.cases(shape), span, wanted)
        else:
            near = known.nearest(np.expm1(wanted).reshape(shape), 3)
            lower, upper = _from_values(near.cases(shape), span, wanted)
        if known.count > 3:
            many, ends = known.thinned().cases(shape), np.column_stack(span)
            # In a long row the neighbours often leave little more than the rounding.
            is_wide = ~(upper - lower < 10 * many.rounding.max(axis=1))
            rows = np.flatnonzero(is_wide | (many.count == known.count))
            least, most = extreme_values(many[rows], ends[rows], wanted[rows], (-1, 1))
            lower[rows], upper[rows] = np.fmax(lower[rows], least), np.fmin(upper[rows], most)
    upper = np.where(np.isfinite(upper), upper * (1 + _ARITHMETIC_NOISE), np.inf)
    return Bounds(
        (np.fmax(lower, 0) * (1 - _ARITHMETIC_NOISE)).reshape(shape), upper.reshape(shape)
    )


def slack_of(known: KnownValues) -> Floats:
    return floats(known.rounding + _INPUT_NOISE * np.abs(known.figures))


def _from_values(few: KnownValues, span: Span, wanted: Floats) -> Bounds:
    """Any subset of the values gives a valid bound, and with three or fewer the best is sharp."""
    lower, upper = np.zeros_like(wanted), np.full_like(wanted, np.inf)
    deltas = few.deltas.T
    for size in range(1, few.count + 1):
        for subset in map(list, combinations(range(few.count), size)):
            nodes = deltas[subset]
            # Rounding does its worst at one corner: the values' weights alternate in sign.
            between = ((nodes[:, None] - nodes) * (wanted - nodes) < 0).sum(axis=1)
            shift = (-1.0) ** between * few.rounding.T[subset]
            values = few.figures.T[subset]
            lower = np.fmax(lower, np.minimum(*_extremes(nodes, values - shift, span, wanted)))
            upper = np.fmin(upper, np.maximum(*_extremes(nodes, values + shift, span, wanted)))
    return Bounds(lower, upper)


def _extremes(deltas: Floats, values: Floats, span: Span, wanted: Floats) -> list[Floats]:
    """The values of the two streams with the fewest dates; NaN where there are none."""
    if len(values) == 1:
        return [values[0] * np.exp((deltas[0] - wanted) * end) for end in span]
    if len(values) == 3:
        return [_end_and_inner_date(deltas, values, span, end, wanted) for end in span]
    step, move = deltas[1] - deltas[0], wanted - deltas[0]
    date = np.log(values[0] / values[1]) / step
    date = np.where((date >= span.first) & (date <= span.horizon), date, np.nan)
    late = np.expm1(-step * (date - span.first)) / np.expm1(-step * (span.horizon - span.first))
    return [values[0] * np.exp(-move * date), values[0] * _two_dates(*span, late, move)]


def _two_dates(one: Floats, other: Floats, share: Floats, move: Floats) -> Floats:
    return floats((1 - share) * np.exp(-move * one) + share * np.exp(-move * other))


def _end_and_inner_date(
    deltas: Floats, values: Floats, span: Span, end: Floats, wanted: Floats
) -> Floats:
    # Accumulated to `end`, the payment there is the same at every rate, and drops out.
    below, above = deltas[1] - deltas[0], deltas[2] - deltas[1]
    rise = np.expm1(np.log(values[0] / values[1]) - below * end)
    fall = -np.expm1(np.log(values[2] / values[1]) + above * end)

    def mismatch(gap: Floats) -> Floats:
        ratio = np.where(gap == 0, below / above, np.expm1(below * gap) / -np.expm1(-above * gap))
        return floats(np.log(ratio * fall / rise))

    gap = root(mismatch, span.first - end, span.horizon - end, tolerance=1e-12)
    share = rise / np.expm1(below * gap)
    share = np.where((share >= 0) & (share <= 1), share, np.nan)
    return floats(values[1] * _two_dates(end, end + gap, share, wanted - deltas[1]))


def _from_moments(known: KnownValues, span: Span, wanted: Floats) -> Bounds:
    move = wanted - known.deltas[:, 0]
    figures, slack = known.figures.T, known.rounding.T
    ends = [np.exp(-move * end) for end in span]
    lower, upper = np.minimum(*ends), np.maximum(*ends)
    if known.count > 1:
        means = np.clip([figures[1] - slack[1], figures[1] + slack[1]], *span)
        late = (means - span.first) / (span.horizon - span.first)
        lower = np.exp(-move * means).min(axis=0)
        upper = np.fmin(upper, _two_dates(*span, late, move).max(axis=0))
    if known.count > 2:
        signs = np.array([[0, 0], [-1, -1], [-1, 1], [1, -1], [1, 1]])[..., None]
        mean, second = (figures[1:] + signs * slack[1:]).transpose(1, 0, 2)
        variance = second - mean - mean**2
        room = (mean - span.first) * (span.horizon - mean)
        variance = np.where((variance >= 0) & (variance <= room), variance, np.nan)
        streams = [
            _two_dates(
                mean + variance / (mean - end), end, 1 / (1 + (mean - end) ** 2 / variance), move
            )
            for end in span
        ]
        # The lower bound is convex in the moments and the upper concave, so the tangent planes
        # at the centre of the rounding box cover all of it.
        least, most = np.minimum(*streams), np.maximum(*streams)
        lower = np.fmax(lower, 2 * least[0] - least.max(axis=0))
        upper = np.fmin(upper, 2 * most[0] - most.min(axis=0))
    return Bounds(lower * (figures[0] - slack[0]), upper * (figures[0] + slack[0]))
