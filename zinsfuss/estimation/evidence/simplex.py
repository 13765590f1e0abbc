"""Sharp bounds by a linear programme: the greatest value of any mix of streams that fits figures.

The simplex method brings in one stream at a time. Its prices y give, at every step, a combination
of the figures; once that is lifted above the value of every stream it is a proof, so the bound
holds however early the search stops.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, batches, floats
from zinsfuss.estimation.evidence.known_values import KnownValues

_PENALTY = 1e7
_GAP = 1e-11
_GRID = np.linspace(0, 1, 241) ** 1.5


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


def extreme_values(
    known: KnownValues, span: Floats, wanted: Floats, signs: Sequence[int]
) -> Floats:
    """For each sign, the greatest value at the force `wanted` (1) or the least (-1).

    The cases are flat, and a row of `span` is (first, last).
    """
    cases, sign = np.tile(np.arange(len(wanted)), len(signs)), np.repeat(floats(signs), len(wanted))
    found = np.empty(len(cases))
    for batch in batches(len(cases), 512):
        rows = cases[batch]
        dates = _Dates(known[rows], span[rows], wanted[rows], sign[batch])
        found[batch] = greatest(dates, known.rounding[rows] / known.figures[rows])
    return (sign * found).reshape(len(signs), len(wanted)) * known.figures[:, 0]


class _Dates:
    def __init__(self, known: KnownValues, span: Floats, wanted: Floats, sign: Floats) -> None:
        # In units of the first value, discounted at its rate, so that every total is 1.
        deltas, values = known.deltas, known.figures
        self.decays = np.column_stack([deltas, wanted]) - deltas[:, :1]
        self.scales = np.column_stack([values[:, :1] / values, sign])
        self.grid = span[:, :1] + (span[:, 1:] - span[:, :1]) * _GRID
        self.on_grid = self.scales[..., None] * np.exp(-self.decays[..., None] * self.grid[:, None])
        self.largest = np.abs(self.on_grid[:, -1]).max(axis=1)

    def best(self, rows: Ints, mix: Floats) -> Entering:
        scales, decays = self.scales[rows], self.decays[rows]
        date, gain = _best_date(mix, scales, decays, self.grid[rows], self.on_grid[rows])
        return Entering(scales * np.exp(-decays * date[:, None]), gain, gain)


def _best_date(
    mix: Floats, scales: Floats, decays: Floats, grid: Floats, on_grid: Floats
) -> tuple[Floats, Floats]:
    """Where the combination falls furthest short, and by how much: each peak is polished."""
    heights = (mix[:, None] @ on_grid)[:, 0]
    padded = np.pad(heights, ((0, 0), (1, 1)), constant_values=-np.inf)
    peaks = np.where((heights >= padded[:, :-2]) & (heights >= padded[:, 2:]), heights, -np.inf)
    places = np.argsort(-peaks, axis=1)[:, : mix.shape[1] // 2 + 2]
    low, dates, high = (
        np.take_along_axis(grid, np.clip(places + step, 0, grid.shape[1] - 1), 1)
        for step in (-1, 0, 1)
    )
    amounts, rates = (mix * scales)[:, None], decays[:, None]
    tried, found = [], []
    for _ in range(5):
        terms = amounts * np.exp(-rates * dates[..., None])
        tried.append(dates)
        found.append(terms.sum(axis=2))
        slope, curve = -(terms * rates).sum(axis=2), (terms * rates**2).sum(axis=2)
        dates = np.clip(dates + slope / np.maximum(np.abs(curve), 1e-300), low, high)
    every, height = np.concatenate(tried, axis=1), np.concatenate(found, axis=1)
    return every[np.arange(len(every)), height.argmax(axis=1)], height.max(axis=1)
