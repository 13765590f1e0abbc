"""Sharp bounds from four or more values, by a linear programme over payment dates.

The simplex method brings in one date at a time. Its prices y give, at every step, a combination
Σ y_j v_j^t; once that is lifted above v^t at all dates it is a proof, so the bound holds however
early the search stops.
"""

import numpy as np

from zinsfuss.numerics.arrays import Floats, floats

_GRID = np.linspace(0, 1, 241) ** 1.5
_PENALTY = 1e7
_GAP = 1e-11


def greatest(
    deltas: Floats, values: Floats, rounding: Floats, wanted: Floats, sign: Floats, span: Floats
) -> Floats:
    """The greatest `sign` × value at the force `wanted`. One case a row; span is (first, last)."""
    count, n = values.shape
    # In units of the first value, discounted at its rate, so that every total is 1.
    decays = np.column_stack([deltas, wanted]) - deltas[:, :1]
    scales = np.column_stack([values[:, :1] / values, sign])
    slack = rounding / values
    grid = span[:, :1] + (span[:, 1:] - span[:, :1]) * _GRID
    on_grid = scales[..., None] * np.exp(-decays[..., None] * grid[:, None])
    # The last row picks one point of the box that rounding allows, as a mix of its corners.
    basis = np.tile(np.eye(n + 1), (count, 1, 1))
    profit = -_PENALTY * np.abs(on_grid[:, -1]).max(axis=1, keepdims=True) * (np.arange(n + 1) < n)
    best, rows = np.full(count, np.inf), np.arange(count)
    for _ in range(60 * n):
        try:
            prices = np.linalg.solve(basis[rows].transpose(0, 2, 1), profit[rows, :, None])[..., 0]
        except np.linalg.LinAlgError:
            break
        y = prices[:, :n]
        mix = np.column_stack([-y, np.ones(len(rows))])
        date, excess = _worst_date(mix, scales[rows], decays[rows], grid[rows], on_grid[rows])
        margin = (np.abs(y) * slack[rows]).sum(axis=1)
        proof = y.sum(axis=1) + margin + excess + np.abs(excess) * slack[rows, 0]
        best[rows] = np.fmin(best[rows], proof + 4e-15 * np.abs(y).sum(axis=1))

        payment = scales[rows] * np.exp(-decays[rows] * date[:, None])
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
        rows = rows[(gap > _GAP + 4e-15 * np.abs(y).sum(axis=1)) & blocks.any(axis=1)]
        if not len(rows):
            break
    return floats(best * values[:, 0])


def _worst_date(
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
