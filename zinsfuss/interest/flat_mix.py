"""A curve as a mix of a few flat rates, in shares that change only at the curve's kinks.

Between two kinks a discount function is so smooth that six to ten flat rates match it to 13
digits. Whatever is quick at a flat rate is then nearly as quick on a curve.
"""

import math
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, floats
from zinsfuss.interest.curve import JUMP_SLACK
from zinsfuss.interest.discount import OnCurve
from zinsfuss.interest.rates import force

# Each try has so many forces of interest, which lie within so much of the curve's own.
_TRIES = (6, 0.15), (7, 0.2), (10, 0.7)
_POINTS, _TOLERANCE = 20, 1e-13
_SHORT_END = 5  # Up to so many years, curves are quoted by months.


class FlatMix(NamedTuple):
    """The year is cut into equal pieces, and `u` years into a piece a sum's weight is Σ a·e^(−δu).

    `amounts` has each a, as an array of (sums, forces, pieces). The pieces count from a year ago,
    because a time on a kink belongs to the piece that ends there, unless the curve jumps.
    """

    deltas: Floats
    pieces_a_year: int
    amounts: Floats
    slack: float  # Added to a time that lies on a kink, it puts that time in the right piece.
    short_end: int  # Unless this is 0, the mix holds only after so many years.

    def piece_at(self, times: Floats) -> Ints:
        return ((times + self.slack) * self.pieces_a_year).astype(np.intp)


def flat_mix(discount: OnCurve, order: int, years: int) -> FlatMix | None:
    """For a curve with one spread. It is None if no such mix is as good as the curve itself."""
    kinks = floats(discount.kinks)
    pieces_a_year = 2 if (kinks[kinks > _SHORT_END] % 1).any() else 1
    short_end = math.ceil(kinks[kinks * pieces_a_year % 1 > 0].max(initial=0))
    if order:  # A payment that is due today must have a duration of exactly 0.
        short_end = max(short_end, 1)
    if short_end > _SHORT_END:
        return None
    within = (1 + _chebyshev(_POINTS)) / 2 / pieces_a_year
    times = np.arange(-pieces_a_year, years * pieces_a_year)[:, None] / pieces_a_year + within
    weights = np.stack(discount.weights(np.maximum(times, 0), order))
    if short_end or discount.jumps:
        weights = weights * (times > short_end)
    spots = force(discount.curve.spot(discount.curve.terms) + discount.spreads)
    tries = [spots[-1] + reach * _chebyshev(count) for count, reach in _TRIES]
    if discount.jumps:
        tries.insert(0, spots)
    for deltas in tries if np.isfinite(weights).all() else ():
        amounts = _fitted(np.exp(-deltas[:, None] * within), weights)
        if amounts is not None:
            slack = JUMP_SLACK if discount.jumps else -JUMP_SLACK
            return FlatMix(deltas, pieces_a_year, amounts.swapaxes(1, 2), slack, short_end)
    return None


def _fitted(flat: Floats, weights: Floats) -> Floats | None:
    """By least squares, with each piece's points along the last axis."""
    fitted = np.linalg.lstsq(flat.T, weights.reshape(-1, _POINTS).T, rcond=1e-15)[0]
    amounts = floats(fitted.T).reshape(*weights.shape[:2], -1)
    errors, sizes = (np.abs(x).max(axis=-1) for x in (amounts @ flat - weights, weights))
    return amounts if (errors <= _TOLERANCE * np.maximum(sizes, sizes[0])).all() else None


def _chebyshev(count: int) -> Floats:
    """Points between −1 and 1 at which a fit errs least."""
    return floats(np.cos(np.pi * (np.arange(count) + 0.5) / count))
