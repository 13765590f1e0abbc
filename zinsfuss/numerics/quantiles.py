"""Quantiles of a figure that varies smoothly within some pieces of time, and is fixed in others."""

from collections.abc import Callable

import numpy as np

from zinsfuss.numerics.arrays import Floats
from zinsfuss.numerics.quadrature import NODES, at_ends, subdivided

_SLACK = 1e-13  # Chances that should add up to a round figure may miss it by this much.
_MOST_ROUNDS = 12


def quantile(
    chance: float,
    chances: Floats,
    outcomes: Floats,
    smooth: int = 0,
    figure: Callable[[Floats], Floats] = lambda outcomes: outcomes[0],
) -> float:
    """The least figure that is not exceeded with at least this chance.

    `outcomes` has a row for each quantity that the `figure` is made from. The first `smooth`
    columns are the Gauss nodes of pieces. Those that the quantile may lie in are cut ever finer.
    """
    fixed, fixed_chances = figure(outcomes[:, smooth:]), chances[smooth:]
    at_nodes = outcomes[:, :smooth].reshape(len(outcomes), -1, NODES)
    masses = chances[:smooth].reshape(-1, NODES)
    for _ in range(_MOST_ROUNDS):
        figures, mass = figure(np.concatenate([at_nodes, at_ends(at_nodes)], -1)), masses.sum(1)
        lows, highs = figures.min(1, initial=np.inf), figures.max(1, initial=-np.inf)
        every_chance = np.append(fixed_chances, mass)
        low, high = (_least(chance, every_chance, np.append(fixed, end)) for end in (lows, highs))
        is_open = (highs >= low) & (lows <= high) & (mass > _SLACK / 1000)
        with np.errstate(invalid="ignore"):
            is_open &= (highs > lows) & ~(highs - lows <= _SLACK * np.abs(lows))
        if low == high or not is_open.any():
            break
        fixed = np.append(fixed, highs[~is_open])
        fixed_chances = np.append(fixed_chances, mass[~is_open])
        at_nodes, masses = subdivided(at_nodes[:, is_open], masses[is_open])
    return high


def _least(chance: float, chances: Floats, figures: Floats) -> float:
    order = np.flatnonzero(chances > 0)
    order = order[np.argsort(figures[order])]
    place = np.searchsorted(np.cumsum(chances[order]), chance - _SLACK)
    return float(figures[order[min(int(place), len(order) - 1)]])
