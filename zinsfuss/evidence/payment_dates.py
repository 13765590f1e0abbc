"""For the simplex method: single payments, on any date of a span."""

from collections.abc import Sequence

import numpy as np

from zinsfuss.evidence import simplex
from zinsfuss.evidence.known_values import KnownValues
from zinsfuss.numerics.arrays import Floats, Ints, batches, floats

_GRID = np.linspace(0, 1, 241) ** 1.5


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
        found[batch] = simplex.greatest(dates, known.rounding[rows] / known.figures[rows])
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

    def best(self, rows: Ints, mix: Floats) -> simplex.Entering:
        scales, decays = self.scales[rows], self.decays[rows]
        date, gain = _best_date(mix, scales, decays, self.grid[rows], self.on_grid[rows])
        return simplex.Entering(scales * np.exp(-decays * date[:, None]), gain, gain)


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
