"""The flat rates behind given values, where each valuation is costly."""

from collections.abc import Callable

import numpy as np

from zinsfuss.base.arrays import Floats
from zinsfuss.base.roots import newton
from zinsfuss.interest.discount import FlatRates
from zinsfuss.interest.rates import force

_LEAST_STEP = 1e-10  # A shorter one shows no slope, but only rounding.


def rates_behind(
    sums: Callable[[FlatRates, int], Floats], values: Floats, near: float, last_step: float
) -> Floats:
    """The secant method on ln(value), which is convex in δ and so converges from any start.

    Derivatives are cheap only at one rate for all the cases. The second one, which is the
    variance of the time of payment, is taken there and bends every step. What is left of a rate's
    error is less than the product of its last two steps. It is NaN where none is found.
    """
    value, first, second = sums(FlatRates(near), 2)
    before, gap, duration = force(near), np.log(value / values), first / value
    bend = ((2 * second - first) / value - duration**2) / 2

    def gap_and_duration(deltas: Floats) -> tuple[Floats, Floats]:
        nonlocal before, gap, duration
        step, wider = deltas - before, gap
        before, gap = deltas, np.log(sums(FlatRates(np.expm1(deltas)), 0)[0] / values)
        secant = (wider - gap) / step
        slope = np.clip(secant - bend * step, 0.8 * secant, 1.2 * secant)
        duration = np.where(np.abs(step) > _LEAST_STEP, slope, duration)
        return gap, duration

    bent = gap / duration * (1 + np.clip(bend * gap / duration**2, -0.2, 0.2))
    start = np.clip(np.nan_to_num(before + bent), -0.9, 3)
    deltas = newton(gap_and_duration, start, limits=(-1, 3), small_step=last_step).or_nan
    return np.where(duration > 1e-3, np.expm1(deltas), np.nan)
