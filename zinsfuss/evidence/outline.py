"""What the slope and the bend of the figures say of the time of payment."""

from typing import NamedTuple

import numpy as np

from zinsfuss.evidence.known_values import KnownValues
from zinsfuss.numerics.arrays import Floats


class Outline(NamedTuple):
    """Its mean and its variance, weighted by present value at the force of interest `delta`."""

    delta: Floats
    duration: Floats
    variance: Floats
    noise: Floats  # Rounding gives the variance this deviation. It is infinite for two figures.


@np.errstate(all="ignore")
def outline(known: KnownValues) -> Outline:
    """From two figures or more. They are the first two derivatives of ln(value) in δ."""
    few = known.spread(3)
    deltas, figures, rounding = (
        np.moveaxis(array, -1, 0) for array in (few.deltas, few.figures, few.rounding)
    )
    delta, reach = deltas.mean(axis=0), deltas[-1] - deltas[0]
    duration = figures[1] if known.one_rate else np.log(figures[0] / figures[-1]) / reach
    if few.count < 3:
        return Outline(delta, duration, 0 * duration, np.inf + duration)
    if known.one_rate:
        noise = np.hypot(rounding[2], (2 * duration + 1) * rounding[1]) / 3**0.5
        return Outline(delta, duration, figures[2] - duration * (duration + 1), noise)
    weights = 2 / ((deltas - np.roll(deltas, 1, 0)) * (deltas - np.roll(deltas, 2, 0)))
    variance = (weights * np.log(figures / figures[1])).sum(axis=0)
    noise = np.sqrt(((weights * rounding / figures) ** 2).sum(axis=0) / 3)
    return Outline(delta, duration - variance * (delta - deltas[0] - reach / 2), variance, noise)
