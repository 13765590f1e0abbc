"""Factors at ages that a table does not print."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from zinsfuss.base.arrays import Floats, Ints, floats


class Between(NamedTuple):
    """For each age, a figure for each column; NaN where a row that it needs has none."""

    figures: Floats
    uncertainty: Floats  # This is one standard deviation.


def between_ages(ages: Floats, figures: Floats, wanted: Floats) -> Between:
    """By the polynomial through the nearest four ages, or six where they are far apart."""
    around, size = stencil(ages, wanted, 2), 4 if len(ages) > np.ptp(ages) / 2 else 6
    line, found = around.of(figures), stencil(ages, wanted, size).of(figures)
    if ages[0] == 0 and len(ages) > 4:  # The first year of life is unlike the next.
        later, early = (stencil(ages[1:], wanted, n).of(figures[1:]) for n in (size, 3))
        found = np.select([wanted[:, None] < 1, wanted[:, None] < ages[1]], [line, early], later)
    found = np.where(found > 0, found, line)
    # Within a year, a factor also depends on how deaths are spread, and on when it is paid.
    before, now, after = (stencil(ages, wanted + step, 4).of(figures) for step in (-1, 0, 1))
    bend = np.abs(before - 2 * now + after) / 2 + (after - before) ** 2 / (8 * line)
    inside = np.abs(around.weights.prod(axis=1))[:, None] * (len(ages) > 1)
    rough = 2 * inside * around.of(_roughness(ages, figures))
    return Between(
        found, np.hypot(*np.nan_to_num([rough, bend * (wanted % 1 * (-wanted % 1))[:, None]]))
    )


def _roughness(ages: Floats, figures: Floats) -> Floats:
    """Near each age, how far the figures stray from a cubic through their neighbours."""
    if len(ages) < 5:
        return 0 * figures + np.abs(np.diff(figures, len(ages) - 1, axis=0))
    strays = np.pad(np.diff(figures, 4, axis=0) / 6, ((4, 4), (0, 0)), mode="edge")
    return floats(np.sqrt(sliding_window_view(strays**2, 5, axis=0).mean(axis=-1)))


class Stencil(NamedTuple):
    rows: Ints  # The last axis counts the rows that each point is made of.
    weights: Floats

    def of(self, table: Floats) -> Floats:
        """A row of the table, which has two axes, for each point."""
        weights = self.weights[..., None]
        return floats(np.where(weights == 0, 0, weights * table[self.rows]).sum(axis=-2))


def stencil(nodes: Floats, points: Floats, size: int) -> Stencil:
    """Lagrange's polynomial through the `size` nearest of the rising nodes."""
    size = min(size, len(nodes))
    first = np.searchsorted(nodes, points, side="right") - size // 2
    rows = np.clip(first, 0, len(nodes) - size)[..., None] + np.arange(size)
    near, is_diagonal = nodes[rows], np.eye(size, dtype=bool)
    gaps = near[..., :, None] - near[..., None, :] + is_diagonal
    factors = (points[..., None, None] - near[..., None, :]) / gaps
    return Stencil(rows, np.where(is_diagonal, 1, factors).prod(axis=-1))
