"""Bounds on any discount function. It is the same linear programme, with another objective."""

from collections.abc import Callable, Sequence

import numpy as np

from zinsfuss.evidence import simplex
from zinsfuss.evidence.bounds import Bounds, slack_of
from zinsfuss.evidence.known_values import KnownValues
from zinsfuss.numerics.arrays import Flags, Floats, Ints, batches, floats

# It takes times of (dates, cases) and the places of those cases, and gives ln(discount).
LogDiscount = Callable[[Floats, slice], Floats]
_STEPS_A_YEAR = 4
_HAIR = 1e-9  # The discount is read this near to each side of a jump.


@np.errstate(all="ignore")
def bounds_on(
    known: KnownValues, span: tuple[float, float], discount: LogDiscount, kinks: Sequence[float]
) -> Bounds:
    """The cases are flat. Between its `kinks` the discount is smooth."""
    known, (first, last) = known.thinned(), span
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
        columns = weights / weights[:, :1] / shares[..., None]
        worth = np.exp(discount(times[:, None] + 0 * figures[:, 0], rows)).T / weights[:, 0]
        for place, sign in enumerate((-1, 1)):
            dates = _Dates(np.hstack([columns, sign * worth[:, None]]), np.diff(edges) > 2 * _HAIR)
            found[place, rows] = sign * simplex.greatest(dates, slack[rows])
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
