"""Factors at ages that a table does not print."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from zinsfuss.numerics.arrays import Floats, floats
from zinsfuss.numerics.stencils import stencil


class Between(NamedTuple):
    """For each age, a figure for each column; NaN where a row that it needs has none."""

    figures: Floats
    doubt: Floats  # This is one standard deviation.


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
