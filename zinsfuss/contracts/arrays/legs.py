"""A leg is what many contracts pay on the same dates within a year, over a run of years.

In its arrays the cases run along the last axis, and one value may stand for all of them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from zinsfuss.base import quadrature
from zinsfuss.base.arrays import Floats, Ints, Rows, collapsed, floats, powers, take_rows
from zinsfuss.base.progress import tracked
from zinsfuss.contracts.schedule import Amounts, anniversaries_by
from zinsfuss.lives.decrements import Decrements
from zinsfuss.lives.table_stack import Chance, Period, StackedLives

CELLS = 2**15  # A few working arrays of this size stay in the processor's cache.
_DUST = 1e-15  # This much may be left of chances that should cancel.


class Dates(NamedTuple):
    """When in a year each payment falls, its share of the year, and the period that earns it."""

    when: Floats
    shares: Floats
    period: Period


class Instalments(NamedTuple):
    """Dates on a grid of 1/`per_year`. Each belongs to the share of the year that it `opens` in."""

    per_year: int
    opens: Floats
    dates: Dates


class Product(NamedTuple):
    """A weight times independent chances. Any status is a sum of such products."""

    weight: Floats
    chances: tuple[Chance, ...] = ()


class ExpectedPayments(NamedTuple):
    """Arrays of (years, dates, cases) for some rows. The times may be the same for all of them."""

    rows: Ints
    times: Floats
    amounts: Floats


@dataclass
class Leg:
    count: int
    defer: Floats
    run: tuple[Ints, Ints]  # The first year after the deferral, and the year after the last.
    share_of_year: tuple[Floats, Floats]  # Each year is paid from the one time to the other.
    instalments: Instalments | None  # There are none if payment is continuous.
    amounts: Amounts
    lives: list[StackedLives]
    products: list[Product]
    kinks: Sequence[float]  # The discount has kinks at these times within a year from now.
    decrements: Decrements | None
    exit_cause: str | None = None  # If there is one, the leg pays those who leave by it.
    power: int = 1  # The amounts are raised to this, for moments.

    @cached_property
    def years(self) -> Ints:
        """For how many years anything can be paid."""
        return reduce(np.maximum, map(self.years_of, self.products))

    @property
    def stop_year(self) -> Ints:
        """The year after the last that can pay, counted from the deferral. It is 0 if none can."""
        return np.asarray((self.run[0] + self.years) * (self.years > 0))

    def years_of(self, product: Product) -> Ints:
        lasting = (self.lives[chance.life].years_left for chance in product.chances)
        return np.asarray(np.maximum(reduce(np.minimum, lasting, self.run[1]) - self.run[0], 0))

    def cut_after(self, time: float) -> tuple["Leg", "Leg"]:
        """The years that open by this time from today, and those that open later."""
        first, stop = self.run
        cut = np.asarray(np.clip(np.floor(time - self.defer) + 1, first, stop), np.intp)
        return replace(self, run=(first, cut)), replace(self, run=(cut, stop))

    @property
    def is_uniform(self) -> bool:
        return all(life.stack.is_uniform for life in self.lives)

    def per_life_today(self, product: Product) -> Floats:
        """The weight, divided by the numbers living today that the chances are counted from."""
        alive = (self.lives[chance.life].alive_today for chance in product.chances)
        return floats(reduce(np.divide, alive, product.weight))

    def payments(self, run: tuple[Ints, Ints] | None = None) -> Iterator[ExpectedPayments]:
        """Every payment, or those of a `run` that is given by its first year and its length."""
        first, years = run or (self.run[0], self.years)
        years, defers = np.broadcast_to(years, self.count), np.broadcast_to(self.defer, self.count)
        order = np.lexsort([defers, years, defers > 0])
        weights = [self.per_life_today(product) for product in self.products]
        for rows, longest in by_length(order, years, 4 * CELLS // self.date_count):
            start, (when, shares, period) = collapsed(take_rows(first, rows)), self.dates(rows)
            chances = {c: self.chances(c, rows, start, longest, period) for c in self.birthdays}
            gross, *others = (
                reduce(np.multiply, (chances[c] for c in product.chances), take_rows(weight, rows))
                for product, weight in zip(self.products, weights, strict=True)
            )
            total = sum(others, gross)
            if others:
                total = np.where(total <= _DUST * np.abs(gross), 0, total)
            yearly = self.yearly_amounts(rows, start, longest, years[rows], floats(1))
            anniversaries = start + np.arange(longest)[:, None, None]
            times = collapsed(take_rows(self.defer, rows)) + anniversaries + when
            amounts = total * shares * yearly[:, None]
            by_case = np.broadcast_to(amounts, (*amounts.shape[:2], len(rows)))
            yield ExpectedPayments(rows, times, by_case)

    def chances(self, chance: Chance, rows: Ints, first: Ints, years: int, dates: Period) -> Floats:
        """An array of (years, dates, cases), per life at the table's first age."""
        lives = self.lives[chance.life].rows(rows)
        return chance.by_date(lives, lives.place_after(first), years, dates)

    def yearly_amounts(
        self, rows: Rows, first: Ints, longest: int, years: Ints, v: Floats
    ) -> Floats:
        """An array of (years, cases), discounted to the `first`. After its `years` a case has 0.

        They allow for the decrements other than death.
        """
        opening, step, growth = self.amounts
        rise = (1 + take_rows(floats(growth), rows)) ** self.power
        amounts, elapsed = powers(v * rise, longest), np.arange(longest)[:, None]
        if first.any() and np.any(growth):
            amounts = amounts * rise**first
        if step:
            steps = np.maximum(take_rows(floats(opening), rows) + step * (first + elapsed), 0)
            amounts = amounts * (steps if self.power == 1 else steps**self.power)
        if self.decrements:
            passed = anniversaries_by(take_rows(self.defer, rows)) + first + elapsed
            if self.exit_cause:
                amounts = amounts * self.decrements.leaving(self.exit_cause, passed + 1, rows)
            else:
                amounts = amounts * self.decrements.staying(passed, rows)
        return amounts if (years >= longest).all() else amounts * (elapsed < years)

    @cached_property
    def birthdays(self) -> dict[Chance, range]:
        """For each chance, the birthdays around a year's dates, counted from the last one."""
        period = self.instalments.dates.period if self.instalments else None
        reach = (period.start.min(), period.end.max()) if period else (0, 1)
        chances = sorted({chance for product in self.products for chance in product.chances})
        return {c: c.birthdays(self.lives[c.life].past, *reach) for c in chances}

    @cached_property
    def date_count(self) -> int:
        return len(self.dates(slice(1)).when)

    def dates(self, rows: Rows) -> Dates:
        """The instalments or, for continuous payment, Gauss nodes between the year's kinks."""
        low, high = (take_rows(end, rows) for end in self.share_of_year)
        if self.instalments:
            _, opens, dates = self.instalments
            return dates._replace(shares=dates.shares * ((opens >= low) & (opens < high)))
        kinks = [
            (after_birthday - take_rows(life.past, rows)) % 1
            for life in self.lives
            for after_birthday in (0, *life.stack.steep_cuts())
        ]
        kinks += [(kink - take_rows(self.defer, rows)) % 1 for kink in self.kinks]
        cuts = np.atleast_1d(*np.broadcast_arrays(low, high, *kinks))
        edges = np.sort(np.clip(cuts, low, high), 0)
        when, shares = (
            by_piece.reshape(len(edges) - 1, -1, quadrature.NODES)
            .transpose(0, 2, 1)
            .reshape(-1, edges.shape[1])
            for by_piece in quadrature.gauss(edges[:-1].ravel(), edges[1:].ravel())
        )
        return Dates(when, shares, Period(when, when, is_instant=True))


def by_length(order: Ints, lengths: Ints, cells: int) -> Iterator[tuple[Ints, int]]:
    """Rows in batches of about so many cells, each with its greatest length, which is never 0."""
    order = order[lengths[order] > 0]
    filled = np.cumsum(lengths[order]) // max(cells, 1)
    for rows in tracked(np.split(order, np.flatnonzero(np.diff(filled)) + 1) if len(order) else ()):
        yield rows, int(lengths[rows].max())


def shortest_first(lengths: Ints, cells: int) -> Iterator[tuple[Ints, int]]:
    return by_length(np.argsort(lengths.astype(np.int16), kind="stable"), lengths, cells)
