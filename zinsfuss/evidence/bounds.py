"""The interval that must hold the true value.

A value is Σ c_t v^t with c_t ≥ 0. Among all streams within a span of dates that give the known
figures, the extremes at any other rate belong to the two with the fewest dates (Markov–Krein):
for two figures, one inner date or both ends; for three, one inner date and either end.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.errors import ZinsfussError
from zinsfuss.evidence import simplex
from zinsfuss.evidence.known_values import Observed
from zinsfuss.interest.rates import force, percent
from zinsfuss.numerics.arrays import Flags, Floats, batches, floats, require
from zinsfuss.numerics.roots import root

DEFAULT_HORIZON = 120.0
_INPUT_NOISE = 1e-12  # relative: even an "exact" value was summed in floating point
_OWN_NOISE = 1e-13
_FORCES = -0.5, 5.0  # the search for a rate runs from −39% to 14,741%


class Span(NamedTuple):
    """Years from now to the first and the last date on which anything may be paid."""

    first: Floats
    horizon: Floats


class Bounds(NamedTuple):
    lower: Floats
    upper: Floats


def value_bounds(known: Observed, span: Span, rate: ArrayLike) -> Bounds:
    shape = np.broadcast_shapes(known.figures.shape[:-1], np.shape(rate), *map(np.shape, span))
    wanted, first, horizon = (np.broadcast_to(a, shape).ravel() for a in (force(rate), *span))
    flat, span = known.cases(shape), Span(first, horizon)
    flat = Observed(flat.rates, flat.figures, _slack(flat), flat.one_rate)
    with np.errstate(all="ignore"):
        lower, upper = (_from_moments if flat.one_rate else _from_values)(flat, span, wanted)
    upper = np.where(np.isfinite(upper), upper * (1 + _OWN_NOISE), np.inf)
    return Bounds((np.fmax(lower, 0) * (1 - _OWN_NOISE)).reshape(shape), upper.reshape(shape))


def rate_bounds(known: Observed, span: Span, value: Floats, rounding: ArrayLike = 0) -> Bounds:
    """The rates at which the bounds let the value be; NaN where there is no end."""
    shape = np.broadcast_shapes(known.figures.shape[:-1], value.shape)
    is_lower = np.array([True, False]).reshape(2, *[1] * len(shape))
    target = np.where(is_lower, value + floats(rounding), value - floats(rounding))

    def excess(delta: Floats) -> Floats:
        bounds = value_bounds(known, span, np.expm1(delta))
        return floats(np.log(np.clip(np.where(is_lower, *bounds), 1e-300, 1e300) / target))

    low, high = (np.full((2, *shape), end) for end in _FORCES)
    deltas = root(excess, low, high, tolerance=1e-13) + np.where(is_lower, -3e-13, 3e-13)
    return Bounds(*np.expm1(deltas))


def check_possible(known: Observed, span: Span) -> None:
    """Refuse figures that no stream of positive payments could give."""
    require(
        (known.figures[..., 0:1] if known.one_rate else known.figures) > 0,
        known.figures[..., 0:1] if known.one_rate else known.figures,
        lambda bad: f"a known value must be above 0, not {bad:g}",
        "known",
    )
    if not (np.isfinite(known.figures).all() and (known.rounding >= 0).all()):
        raise ZinsfussError("known figures must be finite, and their rounding 0 or more", "known")
    # Each figure against those before it; the two ends of the rates go first.
    order = [0, known.count - 1, *range(1, known.count - 1)]
    for place in range(1, known.count):
        index = place if known.one_rate else order[place]
        if known.one_rate:
            allowed = _moment_range(known, span, index)
        else:
            allowed = value_bounds(known[..., sorted(order[:place])], span, known.rates[..., index])
        figure, slack = known.figures[..., index], _slack(known)[..., index]
        wrong = (figure + slack < allowed.lower) | (figure - slack > allowed.upper)
        if wrong.any():
            raise ZinsfussError(_why(known, span, index, order[:place], allowed, wrong), "known")


def _why(
    known: Observed, span: Span, index: int, given: list[int], allowed: Bounds, wrong: Flags
) -> str:
    def first(array: Floats) -> float:
        return float(np.broadcast_to(array, wrong.shape)[wrong][0])

    figure, low, high = (first(a) for a in (known.figures[..., index], *allowed))
    rate = first(known.rates[..., index])
    if known.one_rate:
        scale = (1 + rate) ** (2 * index - 2)
        what = ("the Macaulay duration", "with that duration, the modified convexity")[index - 1]
        figure, low, high = figure / scale, low / scale, high / scale
    else:
        rates = " and ".join(percent(first(known.rates[..., j])) for j in sorted(given))
        what = f"given the value{'s' * (len(given) > 1)} at {rates}, that at {percent(rate)}"
    rising = not known.one_rate and len(given) == 1 and figure > first(known.figures[..., 0])
    return (
        f"no positive payments from year {first(span.first):g} to {first(span.horizon):g} give "
        f"these figures: {what} must lie between {low:.7g} and {high:.7g}, not {figure:.10g}"
        + ("; a value falls as the rate rises" if rising else "")
        + ". Check for a typo, or set --timing, --first-payment or --horizon"
    )


def _slack(known: Observed) -> Floats:
    return floats(known.rounding + _INPUT_NOISE * np.abs(known.figures))


def _moment_range(known: Observed, span: Span, index: int) -> Bounds:
    a, b = span
    if index == 1:
        return Bounds(a, b)
    low, high = (np.clip(known.figures[..., 1] + s * _slack(known)[..., 1], a, b) for s in (-1, 1))
    return Bounds(low * (low + 1), (a + b + 1) * high - a * b)


def _from_values(known: Observed, span: Span, wanted: Floats) -> Bounds:
    """Any subset of the values gives a valid bound, and with three or fewer the best is sharp."""
    few = known.nearest(np.expm1(wanted), 3)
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
    if known.count > 3:
        for rows in batches(len(wanted), 512):
            twice = np.tile(np.arange(len(wanted))[rows], 2)
            sign = np.repeat([-1.0, 1.0], len(twice) // 2)
            figures = known.deltas[twice], known.figures[twice], known.rounding[twice]
            best = simplex.greatest(*figures, wanted[twice], sign, np.column_stack(span)[twice])
            least, most = (sign * best).reshape(2, -1)
            lower[rows], upper[rows] = np.fmax(lower[rows], least), np.fmin(upper[rows], most)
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

    gap = root(mismatch, span.first - end, span.horizon - end)
    share = rise / np.expm1(below * gap)
    share = np.where((share >= 0) & (share <= 1), share, np.nan)
    return floats(values[1] * _two_dates(end, end + gap, share, wanted - deltas[1]))


def _from_moments(known: Observed, span: Span, wanted: Floats) -> Bounds:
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
