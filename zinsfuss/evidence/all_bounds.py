"""The bounds that all the evidence sets, on a value and on a rate."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.evidence.bounds import Bounds, value_bounds
from zinsfuss.evidence.curve_bounds import LogDiscount, bounds_on
from zinsfuss.evidence.gathering import Evidence
from zinsfuss.numerics.arrays import Floats, floats
from zinsfuss.numerics.roots import root

_FORCES = -0.5, 5.0  # The search for a rate runs from −39% to 14,741%.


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
    if shared_rounding := evidence.shared_rounding:
        lower, upper = shared_rounding.widened(lower, upper)
        known = shared_rounding.as_rounding(known)
    if evidence.lifetimes:
        least, most = evidence.lifetimes.bounds(known, rates)
        lower, upper = np.fmax(lower, least), np.fmin(upper, most)
    return _guaranteed(evidence, lower, upper)


def bounds_on_curve(
    evidence: Evidence, discount: LogDiscount, kinks: Sequence[float], count: int
) -> Bounds:
    """For so many flat cases, which share their span."""
    assert evidence.known
    if not evidence.has_bounds.any():
        return Bounds(*np.full((2, count), np.nan))
    span = float(evidence.span.first), float(evidence.span.horizon)
    lower, upper = bounds_on(evidence.known.cases((count,)), span, discount, kinks)
    if shared_rounding := evidence.shared_rounding:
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
