"""The rate at which a function is 0, where it may rise as well as fall."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.roots import Brackets, root

# The search steps so far to either side.
_STEPS = np.append(0.005 * np.arange(1, 13), [0.07, 0.08, 0.1, 0.13, 0.17, 0.22, 0.3, 0.5, 1])
_MOST_DOWN = 0.25
_TOLERANCE = 1e-14
# One rate for all the cases rounds otherwise than one for each, so a bracket needs some room.
_ROOM = 1e-9
_NUDGE = 1e-5  # A slope is taken over twice this width.
Excess = Callable[[Floats], Floats]


class Crossings(NamedTuple):
    """For each case, the nearest rate and the next. Each is NaN where there is none."""

    nearest: Floats
    other: Floats
    searched: tuple[float, float]


def crossings(excess: Excess, near: float, lowest: float = -1) -> Crossings:
    """`excess` takes one rate for all the cases, or one for each."""
    reach = min(_MOST_DOWN, (near - lowest) / 2)
    down = _STEPS[reach > _STEPS]
    grid = near + np.concatenate([-down[::-1], [0], _STEPS])
    on_grid = floats([np.atleast_1d(excess(floats(rate))) for rate in grid])
    brackets = Brackets(grid[:, None], on_grid, near)
    pair = floats([brackets.root(excess, rank, _ROOM, _TOLERANCE) for rank in (0, 1)])
    if not brackets.count.all():
        closest = np.abs(np.nan_to_num(on_grid, nan=np.inf)).argmin(axis=0).clip(1, len(grid) - 2)
        close_pair = _beside_a_turn(excess, grid[closest - 1], grid[closest + 1])
        pair = np.where(brackets.count > 0, pair, close_pair)
    nearest, other = np.take_along_axis(pair, np.abs(pair - near).argsort(axis=0), axis=0)
    return Crossings(nearest, other, (grid[0], grid[-1]))


def _beside_a_turn(excess: Excess, low: Floats, high: Floats) -> Floats:
    """The two rates where it passes 0 and turns back within a step."""
    turn = root(lambda rate: excess(rate + _NUDGE) - excess(rate - _NUDGE), low, high, _ROOM)
    turn = np.where(np.isnan(turn), low, turn)
    return floats([root(excess, end, turn, _TOLERANCE) for end in (low, high)])
