"""The bounds that all the evidence sets, on a value and on a rate."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Flags, Floats, Ints, batches, floats
from zinsfuss.base.roots import root
from zinsfuss.estimation.evidence import simplex
from zinsfuss.estimation.evidence.bounds import Bounds, slack_of, value_bounds
from zinsfuss.estimation.evidence.expected_payments import ExpectedPayments
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.estimation.evidence.known_values import KnownValues

_FORCES = -0.5, 5.0  # The search for a rate runs from −39% to 14,741%.
# It takes times of (dates, cases) and the places of those cases, and gives ln(discount).
LogDiscount = Callable[[Floats, slice], Floats]
_STEPS_A_YEAR = 4
_HAIR = 1e-9  # The discount is read this near to each side of a jump.


def bounds_at(evidence: Evidence, rates: Floats) -> Bounds | None:
    """None where there is nothing to bound; NaN where the guarantee does not apply."""
    return None if evidence.known is None or evidence.mixed_signs else _bounds(evidence, rates)


def _bounds(evidence: Evidence, rates: Floats) -> Bounds:
    known = evidence.known
    assert known
    if not evidence.has_bounds.any():
        unknown = np.nan * (known.figures[..., 0] + rates)
        return Bounds(unknown, unknown)
    if evidence.around:
        ends = floats([_bounds(neighbour, rates) for neighbour in evidence.around])
        return Bounds(ends[:, 0].min(axis=0), ends[:, 1].max(axis=0))
    lower, upper = value_bounds(known, evidence.span, rates)
    shared_rounding = evidence.shared_rounding
    if shared_rounding:
        lower, upper = shared_rounding.widened(lower, upper)
        known = shared_rounding.as_rounding(known)
    if evidence.lifetimes:
        least, most = evidence.lifetimes.bounds(known, rates)
        lower, upper = np.fmax(lower, least), np.fmin(upper, most)
    return _guaranteed(evidence, lower, upper)


def bounds_on_curve(
    evidence: Evidence,
    discount: LogDiscount,
    kinks: Sequence[float],
    count: int,
    expected: ExpectedPayments | None = None,
) -> Bounds:
    """For so many flat cases, which share their span. NaN where no stream has these payments."""
    assert evidence.known
    if not evidence.has_bounds.any():
        return Bounds(*np.full((2, count), np.nan))
    span = float(evidence.span.first), float(evidence.span.horizon)
    lower, upper = bounds_on(evidence.known.cases((count,)), span, discount, kinks, expected)
    if expected:
        lower, upper = np.where(lower <= upper, [lower, upper], np.nan)
    shared_rounding = evidence.shared_rounding
    if shared_rounding:
        lower, upper = shared_rounding.widened(lower, upper)
    return _guaranteed(evidence, lower, upper)


def _guaranteed(evidence: Evidence, lower: Floats, upper: Floats) -> Bounds:
    # Only figures that are wrong by a hair, too little to be refused, make the two cross.
    ends = np.minimum(lower, upper), np.maximum(lower, upper)
    return Bounds(*(np.where(evidence.has_bounds, end, np.nan) for end in ends))


def rate_bounds(evidence: Evidence, value: Floats, rounding: ArrayLike = 0) -> Bounds | None:
    """The rates at which the bounds let the value be; NaN where there is no end."""
    if evidence.known is None or evidence.mixed_signs:
        return None
    shape = np.broadcast_shapes(evidence.known.figures.shape[:-1], value.shape)
    is_lower = np.array([True, False]).reshape(2, *[1] * len(shape))
    target = np.where(is_lower, value + floats(rounding), value - floats(rounding))

    def excess(delta: Floats) -> Floats:
        lower, upper = _bounds(evidence, np.expm1(np.nan_to_num(delta)))
        return floats(np.log(np.clip(np.where(is_lower, lower, upper), 1e-300, 1e300) / target))

    low, high = (np.full((2, *shape), end) for end in _FORCES)
    deltas = root(excess, low, high, tolerance=1e-13) + np.where(is_lower, -3e-13, 3e-13)
    return Bounds(*np.expm1(deltas))


@np.errstate(all="ignore")
def bounds_on(
    known: KnownValues,
    span: tuple[float, float],
    discount: LogDiscount,
    kinks: Sequence[float],
    expected: ExpectedPayments | None = None,
) -> Bounds:
    """The cases are flat. Between its `kinks` the discount is smooth."""
    known, (first, last) = known.thinned(), span
    if expected:
        expected = expected.cases(known.figures.shape[:-1])
        kinks = [*kinks, *expected.starts, *expected.ends]
    ends = [*np.arange(first, last, 1 / _STEPS_A_YEAR), last, *kinks, *(floats(kinks) - _HAIR)]
    edges = np.unique(np.clip(ends, first, last))
    times = np.interp(np.arange(2 * len(edges) - 1) / 2, range(len(edges)), edges)
    slack, found = slack_of(known) / known.figures, np.empty((2, len(known.figures)))
    # A duration does not change with the size, so the value's own rounding only scales the bounds.
    of_size = slack[:, 0] * known.one_rate
    slack[:, 0] -= of_size - 1e-12 * known.one_rate
    for rows in batches(len(slack), 128):
        weights, figures = known[rows].weights(times), known.figures[rows]
        shares = figures / figures[:, :1] if not known.one_rate else figures.copy()
        shares[:, 0] = 1
        room = slack[rows]
        if expected:
            paid = expected[rows]
            weights = np.hstack([weights, paid.weights(times)])
            shares = np.hstack([shares, paid.figures / figures[:, :1]])
            room = np.hstack([room, paid.rounding / paid.figures + _HAIR])
        columns = weights / weights[:, :1] / shares[..., None]
        present_value = np.exp(discount(times[:, None] + 0 * figures[:, 0], rows)).T / weights[:, 0]
        for place, sign in enumerate((-1, 1)):
            dates = _Dates(
                np.hstack([columns, sign * present_value[:, None]]), np.diff(edges) > 2 * _HAIR
            )
            found[place, rows] = sign * simplex.greatest(dates, room)
    lower, upper = found * known.figures[:, 0] * [1 - of_size, 1 + of_size]
    return Bounds(np.fmax(lower, 0), upper)


class _Dates:
    """Single payments. The dates are the ends and the middles of short steps."""

    def __init__(self, columns: Floats, is_smooth: Flags) -> None:
        self.is_smooth = is_smooth  # The other steps only span a jump.
        self.columns, self.largest = columns, np.abs(columns[:, -1]).max(axis=1)

    def best(self, rows: Ints, mix: Floats) -> simplex.Entering:
        gains = (mix[:, None] @ self.columns[rows])[:, 0]
        left, middle, right = gains[:, :-2:2], gains[:, 1::2], gains[:, 2::2]
        # A parabola rises above its points by a quarter of its bulge at most. This takes half.
        bulge = np.maximum(middle - (left + right) / 2, 0) * self.is_smooth
        most = (np.maximum(np.maximum(left, right), middle) + bulge / 2).max(axis=1)
        return simplex.Entering(
            self.columns[rows, :, gains.argmax(axis=1)], gains.max(axis=1), most
        )
