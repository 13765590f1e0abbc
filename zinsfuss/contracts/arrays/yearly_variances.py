"""The variance of what is still to be paid in each year, by Hattendorff's recursion.

Within a year one life dies in some period, lapses at its end, or stays. The variance is that of
these few outcomes, with the next year's mean for whoever stays, plus the next year's discounted.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, floats, take_rows
from zinsfuss.base.backports import assert_never
from zinsfuss.contracts.arrays import split_sums as split
from zinsfuss.contracts.arrays.layout import Layout
from zinsfuss.contracts.arrays.legs import CELLS, Leg, shortest_first
from zinsfuss.contracts.arrays.reserves import from_today, within_years, yearly_discounts
from zinsfuss.contracts.events import Alive, Bereaved, Certain, Leaves, Started, Widowed
from zinsfuss.contracts.parts import Part
from zinsfuss.interest.discount import Discount

_MOST_PERIODS = 52


class _Outcomes(NamedTuple):
    """What a year pays, as it is worth when that year opens. Axes are (periods, years, cases)."""

    at_once: Floats
    on_death: Floats
    on_surviving: Floats
    on_leaving: Floats  # This comes on top of what surviving brings.


def variances_by_year(
    layout: Layout, discount: Discount, counts: Ints
) -> Iterator[tuple[Ints, Floats]]:
    """Some rows, with an array of (years, rows) of at least `counts` years. Others are left."""
    parts = _uncertain_parts(layout)
    if not parts or len(layout.lives_after(0)) != 1:
        return
    periods = math.lcm(*(part.schedule.periods_a_year for part in parts))
    decrements = parts[0].schedule.decrements
    if not 0 < periods <= _MOST_PERIODS or (decrements and len(decrements.each) > 1):
        return
    legs, years = layout.legs(parts), counts
    for leg in legs:
        years = np.maximum(years, leg.stop_year)
    for part in parts:
        years = years * (part.schedule.defer == 0)
    lives = [layout.lives_after(period / periods)[0] for period in range(periods)]
    for rows, longest in shortest_first(years, 2 * CELLS // periods):
        at = discount.for_cases(take_rows(discount.per_case, rows))
        ahead = np.arange(longest + 1)[:, None]
        alive = np.stack(np.broadcast_arrays(*(x.rows(rows).alive_on_date(ahead) for x in lives)))
        alive = np.concatenate([alive[:, :-1], alive[:1, 1:]])
        alive = alive / np.where(alive[0] == 0, 1, alive[0])
        staying = floats(1)
        if decrements:
            in_force = decrements.staying(ahead, rows)
            staying = in_force[1:] / in_force[:-1]
        outcomes = _outcomes(legs, rows, longest, periods, at)
        yield rows, _from_last_year(outcomes, alive, staying, yearly_discounts(at, longest))


def _uncertain_parts(layout: Layout) -> list[Part]:
    """There are none if any payment depends on an earlier year, or on another life."""
    found = []
    for part in layout.parts:
        match part.event:
            case Alive() | Leaves():
                found.append(from_today(part))
            case Certain():
                pass
            case Started() | Widowed() | Bereaved():
                return []
            case _:
                assert_never(part.event)
    return found


def _outcomes(
    legs: Sequence[Leg], rows: Ints, years: int, periods: int, discount: Discount
) -> _Outcomes:
    earned, claims = np.zeros((2, periods + 1, years, len(rows)))
    on_leaving = np.zeros((years, len(rows)))
    for leg in legs:
        (amounts,) = split.every_year(replace(leg, decrements=None), (), rows, years, floats(1))
        amounts = amounts * sum(take_rows(product.weight, rows) for product in leg.products)
        present, period = within_years(leg, rows, years, discount)
        starts, ends = (np.rint(x[:, 0] * periods).astype(int) for x in (period.start, period.end))
        for date, (start, end) in enumerate(zip(starts, ends, strict=True)):
            paid = amounts * present[:, date]
            if leg.exit_cause:
                on_leaving += paid
            elif period.is_instant:
                earned[end] += paid
            else:
                claims[start:end] += paid
    at_once, earned[0] = earned[0].copy(), 0
    for period_of_year in range(1, periods + 1):
        earned[period_of_year] += earned[period_of_year - 1]
    return _Outcomes(at_once, earned[:-1] + claims[:-1], earned[-1], on_leaving)


def _from_last_year(outcomes: _Outcomes, alive: Floats, staying: Floats, v: Floats) -> Floats:
    """`alive` has the chances of lasting from a year's start to each edge of its periods."""
    dying, stays = alive[:-1] - alive[1:], alive[-1] * staying
    leaves, variances = alive[-1] - stays, np.empty(outcomes.at_once.shape)
    mean = variance = floats(0)
    for year in reversed(range(len(variances))):
        # Outcomes are measured from that of staying, so that equal ones leave no dust.
        later = v[year] * mean
        if_staying = outcomes.on_surviving[year] + later
        if_dying, if_leaving = outcomes.on_death[:, year] - if_staying, outcomes.on_leaving[year]
        if_leaving = if_leaving - later
        shift = (dying[:, year] * if_dying).sum(axis=0) + leaves[year] * if_leaving
        variances[year] = variance = (
            (dying[:, year] * (if_dying - shift) ** 2).sum(axis=0)
            + leaves[year] * (if_leaving - shift) ** 2
            + stays[year] * (shift**2 + v[year] ** 2 * variance)
        )
        mean = outcomes.at_once[year] + if_staying + shift
    return variances
