"""The chances of many lives, each of its own age and table. Cases run along the last axis."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, Rows, collapsed, floats, take_rows
from zinsfuss.lives.statuses import UNIFORM, Life, Lives, force_within_year, hazard_within_year

_FEWEST_ALIVE = 1e-60  # A product of smaller shares of the radix could underflow.


class TableStack:
    """Tables laid end to end, each followed by a lifetime of years in which nobody is alive."""

    def __init__(self, lives: Sequence[Lives], fractional: str) -> None:
        self.tables = list(dict.fromkeys(table for life in lives for table in life.tables.values))
        self.fractional = fractional
        self.lengths = np.array([len(table.qx) for table in self.tables])
        self.width = 2 * int(self.lengths.max()) + 4
        qx = np.ones((len(self.tables), self.width))
        for row, table in zip(qx, self.tables, strict=True):
            row[: len(table.qx)] = table.qx
        lx = np.ones_like(qx)
        np.cumprod(1 - qx[:, :-1], axis=1, out=lx[:, 1:])
        self.qx, self.lx = qx.ravel(), lx.ravel()

    @property
    def is_uniform(self) -> bool:
        """Deaths are spread evenly over each year, so l is a straight mix of its neighbours."""
        return self.fractional in UNIFORM

    @cached_property
    def dx(self) -> Floats:
        return self.lx * self.qx

    @cached_property
    def _hazards(self) -> Floats:
        with np.errstate(divide="ignore"):
            yearly = -np.log1p(-self.qx).reshape(-1, self.width)
        return np.hstack([np.zeros((len(yearly), 1)), np.cumsum(yearly[:, :-1], axis=1)]).ravel()

    def after(self, lives: Lives, delay: Floats) -> StackedLives:
        """Where the lives will stand so many years from today."""
        places = {table: place for place, table in enumerate(self.tables)}
        rows = np.array([places[table] for table in lives.tables.values])
        first_ages = np.array([table.first_age for table in lives.tables.values])
        # These are the places of age 0 and of the age by which all have died.
        origins = (rows * self.width - first_ages)[lives.tables.which]
        ends = (first_ages + self.lengths[rows])[lives.tables.which]
        birthday = lives.ages.astype(np.intp, copy=False)
        past = collapsed(floats(lives.ages - birthday))
        now = StackedLives(self, origins + birthday, past, ends - birthday, floats(1))
        alive = now.alive_on_date()
        alive = np.where(alive > _FEWEST_ALIVE, alive, np.nan)
        if not delay.any():
            return now._replace(alive_today=alive)
        whole = (past + delay).astype(np.intp)
        steps = np.minimum(whole, now.years_left)
        return StackedLives(
            self,
            now.place + steps,
            collapsed(floats(past + delay - whole)),
            now.years_left - steps,
            alive,
        )

    def hazard(self, places: Ints, ahead: Floats) -> Floats:
        """The hazard from the table's first age to so many years after a place's birthday."""
        if self.fractional == "law":
            table, years = self.tables[0], places + ahead
            assert table.law
            return np.where(years < len(table.qx), table.law.hazard(table.first_age, years), np.inf)
        whole = ahead.astype(np.intp)
        places = places + whole
        within = hazard_within_year(self.qx[places], ahead - whole, self.fractional)
        return floats(self._hazards[places] + within)

    def force(self, places: Ints, ahead: Floats) -> Floats:
        whole = ahead.astype(np.intp)
        return force_within_year(self.qx[places + whole], ahead - whole, self.fractional)

    def steep_cuts(self) -> Floats:
        """Times after a birthday that keep a Gauss rule exact where deaths crowd towards it."""
        q = self.qx[self.qx < 1].max(initial=0)
        steepness = q / (1 - q) / 2 if self.fractional == "balducci" else -np.log1p(-q) / 4
        depth = 0 if self.is_uniform else min(np.ceil(np.log2(max(steepness, 1)) / 2), 8)
        return floats(0.25 ** np.arange(1, depth + 1))


def chances_of_living(lives: Lives, years: Floats, fractional: str = "udd") -> Floats:
    """For so many years more."""
    if fractional == "law" and len(lives.tables.values) > 1:  # A stack follows only one law.
        cases = zip(*np.broadcast_arrays(lives.tables.which, lives.ages, years), strict=True)
        return floats([Life(lives.tables.values[n], x, "law").survival(t) for n, x, t in cases])
    later = TableStack([lives], fractional).after(lives, years)
    return floats(later.alive_on_date() / later.alive_today + 0 * years)


class StackedLives(NamedTuple):
    """Where lives stand in a stack of tables at some date."""

    stack: TableStack
    place: Ints  # This is the last birthday's index in the stack.
    past: Floats  # This share of a year has passed since that birthday.
    years_left: Ints  # So many years after that birthday, all are dead.
    alive_today: Floats  # This is l at the date of valuation.

    def rows(self, rows: Rows) -> StackedLives:
        return StackedLives(self.stack, *(take_rows(np.asarray(a), rows) for a in self[1:]))

    def place_after(self, years: Ints, rows: Rows = ...) -> Ints:
        place = take_rows(self.place, rows)
        return place + np.minimum(years, take_rows(self.years_left, rows)) if years.any() else place

    def alive_on_date(self, years_on: Ints | None = None) -> Floats:
        """l at this date, or so many whole years on."""
        places, stack = self.place if years_on is None else self.place + years_on, self.stack
        if not stack.is_uniform:
            return floats(np.exp(-stack.hazard(places, self.past)))
        living = stack.lx.take(places, mode="clip")
        if self.past.any():
            living = living * (1 - self.past * stack.qx.take(places, mode="clip"))
        return floats(living)


class Chance(NamedTuple):
    """That a life is alive at the `start` or the `end` of a period, or is `dying` within it.

    Where deaths are uniform, this is a sum over up to three birthdays: a column of the table,
    which runs with the years, times a weight, which depends only on the time within a year.
    """

    life: int
    event: str

    def birthdays(self, past: Floats, earliest: float, latest: float) -> range:
        first, last = int(past.min() + earliest), int(np.ceil(past.max() + latest))
        return range(first, max(last + (self.event != "dying"), first + 1))

    def columns(
        self, stack: TableStack, places: Ints, years: int, birthdays: range
    ) -> list[Floats]:
        """For each birthday, an array of (years, cases)."""
        column = stack.dx if self.event == "dying" else stack.lx
        steps = np.arange(birthdays[0], birthdays[-1] + years)[:, None]
        window = column.take(places + steps, mode="clip")
        return [window[shift : shift + years] for shift in range(len(birthdays))]

    def weights(self, past: Floats, period: Period, birthdays: range) -> list[Floats]:
        """For each birthday, an array of (dates, cases)."""
        if self.event != "dying":
            beyond = past + ((period.start if self.event == "start" else period.end) - 1)
            apart = np.abs(beyond)  # This is the distance from the next birthday.
            after = (apart + beyond) * 0.5
            return [apart - after, 1 - apart, after][birthdays.start : birthdays.stop]
        start, end = past + period.start, past + period.end
        if period.is_instant:
            return [floats((start >= n) & (start < n + 1)) for n in birthdays]
        return [np.maximum(np.minimum(end, n + 1) - np.maximum(start, n), 0) for n in birthdays]

    def by_date(self, life: StackedLives, places: Ints, years: int, period: Period) -> Floats:
        """An array of (years, dates, cases), under any assumption about deaths within a year."""
        stack = life.stack
        if stack.is_uniform:
            birthdays = self.birthdays(life.past, period.start.min(), period.end.max())
            columns = np.stack(self.columns(stack, places, years, birthdays))
            weights = np.stack(self.weights(life.past, period, birthdays))
            return floats(np.einsum("byc,bdc->ydc", columns, weights))
        places = places + np.arange(years)[:, None, None]
        age = life.past + (period.end if self.event == "end" else period.start)
        before = np.minimum(stack.hazard(places, age), 1e300)
        alive = floats(np.exp(-before))
        if self.event != "dying":
            return alive
        if period.is_instant:
            return floats(alive * np.minimum(stack.force(places, age), 1e300))
        after = np.maximum(stack.hazard(places, life.past + period.end), before)
        return floats(alive * -np.expm1(before - after))


class Period(NamedTuple):
    """Times within a year, as (dates, cases). In an instant, the chance of dying is a density."""

    start: Floats
    end: Floats
    is_instant: bool
