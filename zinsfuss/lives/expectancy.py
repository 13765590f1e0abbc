"""The complete expectation of life, and tables that are scaled to give another."""

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, Ints, batches, collapsed, floats, groups
from zinsfuss.base.per_row import PerRow
from zinsfuss.base.roots import root
from zinsfuss.lives.statuses import Lives
from zinsfuss.lives.table import LifeTable, derived, listed_qx

_FARTHEST = 8  # The force of mortality is scaled by at most e to this power, either way.
_LIVES_AT_ONCE = 2000


def expectancies(lives: Lives) -> Floats:
    which, ages = np.broadcast_arrays(np.atleast_1d(lives.tables.which), lives.ages)
    found = np.empty(len(ages))
    for rows in groups(which):
        found[rows] = _years_left(lives.tables.values[which[rows[0]]], ages[rows], floats(1))
    return found


def with_expectancies(lives: Lives, years: Floats) -> tuple[Lives, Flags]:
    """Each year's chance of survival is raised to one power, and deaths stay uniform in the year.

    The flags mark the lives for which some power gives these years. The others keep their table.
    """
    which, ages, years = np.broadcast_arrays(np.atleast_1d(lives.tables.which), lives.ages, years)
    distinct, places = np.unique(np.stack([which, ages, years]), axis=1, return_inverse=True)
    tables, powers = [], np.empty(distinct.shape[1])
    for rows in groups(distinct[0]):
        table, (_, at, wanted) = lives.tables.values[int(distinct[0, rows[0]])], distinct[:, rows]
        for some in batches(len(rows), _LIVES_AT_ONCE):
            powers[rows[some]] = _powers(table, at[some], wanted[some])
        tables += [_scaled(table, int(age), k) for age, k in zip(at, powers[rows], strict=True)]
    scaled: Ints = places.ravel()
    return Lives(PerRow(tables, collapsed(scaled)), lives.ages), np.isfinite(powers)[scaled]


def _powers(table: LifeTable, ages: Floats, years: Floats) -> Floats:
    ends = np.full(len(ages), _FARTHEST)
    return np.exp(root(lambda log: _years_left(table, ages, np.exp(log)) - years, -ends, ends))


def _scaled(table: LifeTable, age: int, power: float) -> LifeTable:
    qx = listed_qx(table)[age - table.first_age :]
    if np.isnan(power) or not len(qx):  # After the last figure there is nothing to scale.
        return table
    scaled = derived(table, 1 - (1 - qx) ** power, age, "")
    scaled.name = table.name
    return scaled


def _years_left(table: LifeTable, ages: Floats, powers: Floats) -> Floats:
    """The area under the number living, which runs straight from birthday to birthday."""
    places, past = ages.astype(np.intp) - table.first_age, ages % 1
    # This is the area from the last birthday, by the recursion e_x = (1 + p)/2 + p·e_(x+1).
    area, own = np.zeros(len(ages)), (1 - table.qx[places]) ** powers
    for place in range(len(table.qx) - 1, places.min() - 1, -1):
        p = (1 - table.qx[place]) ** powers
        area = np.where(place >= places, (1 + p) / 2 + p * area, area)
    alive = 1 - past * (1 - own)
    return floats((area - past * (1 + alive) / 2) / alive)
