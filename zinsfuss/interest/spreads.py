"""The spread over a curve that gives a value."""

from collections.abc import Callable

import numpy as np

from zinsfuss.base.arrays import Floats, floats, require
from zinsfuss.base.progress import tracked
from zinsfuss.interest.cashflow import CashFlow, has_negatives, nearest_root
from zinsfuss.interest.curve import Curve
from zinsfuss.interest.discount import SLOPE, OnCurve

_SETTLED = 1e-8  # After a step of Newton's method this small, the next is about its square.


def spreads_behind(
    sums_at: Callable[[OnCurve, int], Floats], curve: Curve, values: Floats, rates: Floats
) -> Floats:
    """For positive payments, whose flat `rates` are known to give these values.

    Newton's method runs on ln(value), which is convex in the spread.
    """
    lowest = curve.lowest_spread
    # With this spread no spot rate is below the flat rate, so the value cannot overflow.
    spreads = floats(rates + 1 + lowest)
    for _ in range(200):
        sums = sums_at(OnCurve(curve, spreads), 1)
        with np.errstate(all="ignore"):
            step = np.nan_to_num(np.log(sums[0] / values) * sums[0] / sums[SLOPE], nan=-np.inf)
        is_found = np.abs(step) <= _SETTLED * (spreads - lowest)
        spreads = np.maximum(spreads + step, (spreads + lowest) / 2)
        if (is_found | (spreads - lowest < 1e-9)).all():
            break
    require(is_found, values, lambda bad: f"no spread over this curve gives {bad:.10g}", "value")
    return spreads


def spreads_of(flow: CashFlow, curve: Curve, values: Floats, near: float) -> Floats:
    """If payments of mixed sign allow several, that nearest to `near`."""
    if not has_negatives(flow):
        rates = flow.rate(values)
        return spreads_behind(lambda at, order: at.sums_of(flow, order), curve, values, rates)

    def worth(payments: CashFlow, spreads: Floats) -> Floats:
        return OnCurve(curve, spreads).value_of(payments)

    found = (
        nearest_root(flow, value, near, worth, curve.lowest_spread, "spread")
        for value in tracked(values.tolist())
    )
    return floats(list(found))
