"""Which side of one case is worth most, at each rate and at each length of life.

The sides are the choices whose amounts were given, and the lump sum.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.roots import root
from zinsfuss.interest.discount import Discount, FlatRates
from zinsfuss.jobs.pensions.appraisal import Appraisal
from zinsfuss.jobs.pensions.break_even import RATES_BETWEEN_CHOICES, value_of

Side = int | None  # This is a choice's place, or None for the lump sum.
_OLDEST_EXPECTED = 105
_LOWEST, _HIGHEST = RATES_BETWEEN_CHOICES
_RATES = np.append(np.linspace(_LOWEST, 0.15, 240), np.geomspace(0.16, _HIGHEST, 20))
_TIE = 1e-10


class Stretch(NamedTuple):
    """The side leads from `start` to `stop`. An end at which nothing turns is infinite."""

    side: Side
    start: float
    stop: float


def sides_of(case: Appraisal) -> list[Side]:
    given: list[Side] = [n for n, offer in enumerate(case.offers) if "amount" in offer.terms]
    return given if case.lump_sum is None else [*given, None]


def values_of(case: Appraisal, discount: Discount) -> Floats:
    """An array of (sides, cases)."""
    values = [value_of(case.offers[side], discount) for side in sides_of(case) if side is not None]
    if case.lump_sum is not None:
        values.append(case.lump_sum)
    return np.stack(np.broadcast_arrays(*map(np.atleast_1d, values)))


def by_rate(case: Appraisal) -> list[Stretch]:
    return _stretches(case, lambda rates: values_of(case, FlatRates(rates)), _RATES, 1e-9)


def by_length_of_life(case: Appraisal, discount: Discount) -> list[Stretch]:
    """Their ends are the years that the member can expect more than the case has it."""
    (years,), age = case.expectancy, case.member.ages.item()
    grid = floats(np.arange(np.ceil(-years), max(_OLDEST_EXPECTED - age - years, 1)))
    grid = grid[case.living(grid).is_possible]
    return _stretches(case, lambda more: values_of(case.living(more), discount), grid, 1e-3)


def _stretches(
    case: Appraisal, values_at: Callable[[Floats], Floats], grid: Floats, tolerance: float
) -> list[Stretch]:
    if not len(grid):
        return []
    values = values_at(grid)
    leaders = (values >= values.max(axis=0) * (1 - _TIE)).argmax(axis=0)
    steps, turns = np.flatnonzero(np.diff(leaders)), np.empty(0)

    def lead(points: Floats) -> Floats:
        values, each = values_at(points), np.arange(len(steps))
        return floats(values[leaders[steps], each] - values[leaders[steps + 1], each])

    if len(steps):
        turns = root(lead, grid[steps], grid[steps + 1], tolerance)
        turns = np.where(np.isnan(turns), grid[steps], turns)  # They tie on the grid itself.
    sides = (sides_of(case)[leader] for leader in leaders[[0, *(steps + 1)]])
    ends = pairwise([-np.inf, *turns.tolist(), np.inf])
    return [Stretch(side, *pair) for side, pair in zip(sides, ends, strict=True)]
