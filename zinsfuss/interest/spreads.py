"""The spread over a curve that gives a value."""

from collections.abc import Callable

import numpy as np

from zinsfuss.base.arrays import Floats, floats, require
from zinsfuss.base.progress import tracked
from zinsfuss.base.roots import newton
from zinsfuss.interest.cashflow import CashFlow, has_negatives, nearest_root
from zinsfuss.interest.curve import Curve
from zinsfuss.interest.discount import SLOPE, OnCurve


def spreads_behind(
    sums_at: Callable[[OnCurve, int], Floats], curve: Curve, values: Floats, rates: Floats
) -> Floats:
    """For positive payments, whose flat `rates` are known to give these values.

    Newton's method runs on ln(value), which is convex in the spread.
    """

    def gap_and_fall(spreads: Floats) -> tuple[Floats, Floats]:
        sums = sums_at(OnCurve(curve, spreads), 1)
        # Where the value has underflowed, the spread is too high by an unknown amount.
        return np.log(sums[0] / values), np.where(sums[0] > 0, sums[SLOPE] / sums[0], 1)

    lowest = curve.lowest_spread
    # With this spread no spot rate is below the flat rate, so the value cannot overflow.
    start = floats(rates + 1 + lowest)
    spreads, is_found = newton(gap_and_fall, start, limits=(lowest, np.inf), most_steps=200)
    require(is_found, values, lambda bad: f"no spread over this curve gives {bad:.10g}", "value")
    return spreads


def spreads_of(flow: CashFlow, curve: Curve, values: Floats, near: float) -> Floats:
    """If payments of mixed sign allow several, that nearest to `near`."""
    if not has_negatives(flow):
        rates = flow.rate(values)
        return spreads_behind(lambda at, order: at.sums_of(flow, order), curve, values, rates)

    def present_value(payments: CashFlow, spreads: Floats) -> Floats:
        return OnCurve(curve, spreads).value_of(payments)

    found = (
        nearest_root(flow, value, near, present_value, curve.lowest_spread, "spread")
        for value in tracked(values.tolist())
    )
    return floats(list(found))
