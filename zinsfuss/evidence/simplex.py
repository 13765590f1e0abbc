"""Sharp bounds by a linear programme: the greatest value of any mix of streams that fits figures.

The simplex method brings in one stream at a time. Its prices y give, at every step, a combination
of the figures; once that is lifted above the value of every stream it is a proof, so the bound
holds however early the search stops.
"""

from typing import NamedTuple, Protocol

import numpy as np

from zinsfuss.numerics.arrays import Floats, Ints

_PENALTY = 1e7
_GAP = 1e-11


class Entering(NamedTuple):
    column: Floats  # It holds a stream's figures, and then its value.
    gain: Floats  # That stream gains this much over the combination.
    most: Floats  # No stream can gain more than this.


class Streams(Protocol):
    """Each figure of a stream is in units of the known one, and its first figure is 1."""

    largest: Floats  # This is the largest of their values, without sign.

    def best(self, rows: Ints, mix: Floats) -> Entering:
        """For these cases, the stream whose column has the greatest product with `mix`."""


def greatest(streams: Streams, slack: Floats) -> Floats:
    """One case a row; `slack` is each figure's rounding. Far below 0 where no mix fits."""
    count, n = slack.shape
    # The last row picks one point of the box that rounding allows, as a mix of its corners.
    basis = np.tile(np.eye(n + 1), (count, 1, 1))
    profit = -_PENALTY * streams.largest[:, None] * (np.arange(n + 1) < n)
    best, rows = np.full(count, np.inf), np.arange(count)
    enough = _GAP + 1e-3 * np.median(slack, axis=1)
    for _ in range(60 * n):
        try:
            prices = np.linalg.solve(basis[rows].transpose(0, 2, 1), profit[rows, :, None])[..., 0]
        except np.linalg.LinAlgError:
            break
        y = prices[:, :n]
        payment, excess, most = streams.best(rows, np.column_stack([-y, np.ones(len(rows))]))
        margin = (np.abs(y) * slack[rows]).sum(axis=1)
        proof = y.sum(axis=1) + margin + most + np.abs(most) * slack[rows, 0]
        best[rows] = np.fmin(best[rows], proof + 4e-15 * np.abs(y).sum(axis=1))

        corner = margin - prices[:, n] > excess
        column = np.where(corner[:, None], -np.sign(y) * slack[rows], payment[:, :n])
        column = np.column_stack([column, corner])
        solved = np.linalg.solve(basis[rows], np.stack([np.ones_like(column), column], axis=2))
        level, direction = solved[..., 0], solved[..., 1]
        blocks = direction > 1e-10 * np.abs(direction).max(axis=1, keepdims=True)
        leaving = np.where(blocks, np.maximum(level, 0) / direction, np.inf).argmin(axis=1)
        basis[rows, :, leaving] = column
        profit[rows, leaving] = np.where(corner, 0, payment[:, n])
        gap = np.maximum(excess, margin - prices[:, n])
        rows = rows[(gap > enough[rows] + 4e-15 * np.abs(y).sum(axis=1)) & blocks.any(axis=1)]
        if not len(rows):
            break
    return best
