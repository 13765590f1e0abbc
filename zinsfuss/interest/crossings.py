"""The rate at which a function is 0, where it may rise as well as fall."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from zinsfuss.numerics.arrays import Floats, floats
from zinsfuss.numerics.roots import root

# The search steps so far to either side. Two rates within one step may both be missed.
_STEPS = np.append(0.005 * np.arange(1, 13), [0.07, 0.08, 0.1, 0.13, 0.17, 0.22, 0.3, 0.5, 1])
_MOST_DOWN = 0.25


class Crossings(NamedTuple):
    """For each case, the nearest rate and roughly the next. Each is NaN where there is none."""

    nearest: Floats
    other: Floats
    searched: tuple[float, float]


def crossings(excess: Callable[[Floats], Floats], near: float, lowest: float = -1) -> Crossings:
    """`excess` takes one rate for all the cases, or one for each."""
    reach = min(_MOST_DOWN, (near - lowest) / 2)
    down = _STEPS[reach > _STEPS]
    grid = near + np.concatenate([-down[::-1], [0], _STEPS])
    signs = np.sign([np.atleast_1d(excess(floats(rate))) for rate in grid])
    is_crossed = (signs[:-1] * signs[1:] <= 0) & (signs[:-1] != 0)
    middles = (grid[:-1] + grid[1:]) / 2
    order = np.argsort(np.abs(middles - near), kind="stable")
    met = np.cumsum(is_crossed[order], axis=0)
    first, second = (order[(met >= count).argmax(axis=0)] for count in (1, 2))
    nearest = root(excess, grid[first], grid[first + 1], 1e-14)
    return Crossings(
        np.where(met[-1] > 0, nearest, np.nan),
        np.where(met[-1] > 1, middles[second], np.nan),
        (grid[0], grid[-1]),
    )
