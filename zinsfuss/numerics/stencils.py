"""Interpolation in a table, as weights on its rows."""

from typing import NamedTuple

import numpy as np

from zinsfuss.numerics.arrays import Floats, Ints, floats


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
