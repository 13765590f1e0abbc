"""A leg's sums on a curve that is no mix of flat rates, where deaths are uniform.

A life's chances are a product of two small matrices: years by birthdays, and birthdays by
dates. Those products are quick to lay out, and cases that are paid on the same days of the year
share one table of discount factors.
"""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, batches, collapsed, floats, take_rows
from zinsfuss.contracts.arrays import split_sums as split
from zinsfuss.contracts.arrays.legs import CELLS, Leg, shortest_first
from zinsfuss.interest.discount import OnCurve

_STARTS_A_YEAR = 2.0**44  # Starts that agree so closely differ by the rounding of ages alone.
_MOST_SHARED = 2**20  # A table of discount factors may have so many dates.
_Weights = Callable[[Ints, int, Floats], Floats]
# These are arrays of (cases, years, birthdays) and of (cases, birthdays, dates).
_Factors = tuple[Floats, Floats]


def sums_on_curve(leg: Leg, discount: OnCurve, order: int) -> Floats:
    """An array of (products, sums, cases)."""
    sums = np.zeros((len(leg.products), discount.count_of_sums(order), leg.count))
    years, weights_of = np.broadcast_to(leg.years, leg.count), _weights(leg, discount, order)
    for rows, longest in shortest_first(years, 2 * CELLS):
        when, products = _factors(leg, rows, longest, years[rows])
        for some in batches(len(rows), CELLS // (longest * leg.date_count) + 1):
            weights = weights_of(rows[some], longest, when[:, some] if when.shape[1] > 1 else when)
            for found, factors in zip(sums, products, strict=True):
                expected = reduce(np.multiply, (y[some] @ d[some] for y, d in factors))
                found[:, rows[some]] = (weights @ expected.reshape(len(expected), -1, 1))[..., 0, 0]
    for found, product in zip(sums, leg.products, strict=True):
        found *= leg.per_life_today(product)
    return sums


def _factors(
    leg: Leg, rows: Ints, longest: int, years: Ints
) -> tuple[Floats, list[list[_Factors]]]:
    """The dates within a year, and each product's factors. Its first one bears the amounts."""
    first, (when, shares, period) = take_rows(leg.run[0], rows), leg.dates(rows)
    amounts = leg.yearly_amounts(rows, first, longest, years, floats(1))
    by_date = split.date_weights(leg, rows, period)
    by_year = dict(
        zip(by_date, split.year_factors(leg, list(by_date), rows, first, longest), strict=True)
    )

    def matrices(columns: Sequence[Floats], weights: Sequence[Floats]) -> _Factors:
        return _by_case(columns, len(rows)).swapaxes(1, 2), _by_case(weights, len(rows))

    products = []
    for _, chances in leg.products:
        columns = split.multiplied(amounts, [by_year[chance] for chance in chances[:1]])
        weights = split.multiplied(shares, [by_date[chance] for chance in chances[:1]])
        others = (matrices(by_year[chance], by_date[chance]) for chance in chances[1:])
        products.append([matrices(columns, weights), *others])
    return when, products


def _by_case(arrays: Sequence[Floats], count: int) -> Floats:
    """From arrays of (years or dates, cases) to one of (cases, arrays, years or dates)."""
    stacked = np.empty((count, len(arrays), len(arrays[0])))
    for place, array in enumerate(arrays):
        stacked[:, place] = array.T
    return stacked


def _weights(leg: Leg, discount: OnCurve, order: int) -> _Weights:
    """For some rows, their most years and their dates: an array of (sums, cases, 1, payments)."""
    starts = np.broadcast_to(leg.defer + leg.run[0], leg.count)

    def laid_out(at: OnCurve, opening: Floats, years: int, when: Floats) -> Floats:
        times = opening[:, None, None] + np.arange(years)[:, None] + when.T[:, None]
        found = np.stack(at.weights(times, order))
        return found.reshape(*found.shape[:2], 1, -1)

    def own(rows: Ints, longest: int, when: Floats) -> Floats:
        at = discount.for_cases(take_rows(discount.spreads, rows).reshape(-1, 1, 1))
        return laid_out(at, collapsed(starts[rows]).ravel(), longest, when)

    if discount.spreads.ndim or not leg.instalments:
        return own
    whole = starts.astype(np.intp)
    days, day_of = np.unique(np.rint((starts - whole) * _STARTS_A_YEAR), return_inverse=True)
    span = int(np.max(whole + leg.years))
    if not 0 < len(days) * span * leg.date_count < _MOST_SHARED or 2 * len(days) > leg.count:
        return own
    table = laid_out(discount, days / _STARTS_A_YEAR, span, leg.instalments.dates.when)
    table, firsts = table.reshape(len(table), -1, leg.date_count), day_of * span + whole

    def shared(rows: Ints, longest: int, _: Floats) -> Floats:
        found = table.take(firsts[rows, None] + np.arange(longest), axis=1, mode="clip")
        return found.reshape(len(table), len(rows), 1, -1)

    return shared
