"""Single years from an abridged table."""

import numpy as np

from zinsfuss.base.arrays import Floats, floats


def single_years(ages: Floats, living: Floats) -> Floats:
    """l_x at every age, through the given ones, by a monotone cubic in the cumulative hazard.

    The slopes are Fritsch and Butland's (1984), so no q can come out negative.
    """
    hazard = -np.log(living / living[0])
    widths = np.diff(ages)
    forces = np.diff(hazard) / widths
    before, after = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    with np.errstate(divide="ignore"):
        inner = (before + after) / (before / forces[:-1] + after / forces[1:])
    last = np.clip(2 * forces[-1] - inner[-1], 0, 3 * forces[-1]) if len(inner) else forces[-1]
    slopes = np.concatenate([forces[:1], inner, [last]])
    every = np.arange(ages[0], ages[-1] + 1)
    piece = np.minimum(np.searchsorted(ages, every, side="right") - 1, len(widths) - 1)
    s = (every - ages[piece]) / widths[piece]
    cubic = hazard[piece] + widths[piece] * (
        forces[piece] * s**2 * (3 - 2 * s)
        + slopes[piece] * s * (1 - s) ** 2
        - slopes[piece + 1] * s**2 * (1 - s)
    )
    return floats(living[0] * np.exp(-np.maximum.accumulate(cubic)))


def between_ages(ages: Floats, qx: Floats) -> Floats:
    """q_x at every age, from the one-year q at some. ln μ is linear between them.

    A closing 1 is no rate, so the slope before it carries on up to its age.
    """
    is_rate, every = (qx > 0) & (qx < 1), np.arange(ages[0], ages[-1] + 1)
    if is_rate.sum() < 2:
        return floats(np.interp(every, ages, qx))
    known, logs = ages[is_rate], np.log(-np.log1p(-qx[is_rate]))
    beyond = np.maximum(every - known[-1], 0) * (logs[-1] - logs[-2]) / (known[-1] - known[-2])
    found = -np.expm1(-np.exp(np.minimum(np.interp(every, known, logs) + beyond, 3)))
    return floats(np.append(found[:-1], qx[-1]))
