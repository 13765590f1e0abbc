"""The payments of many contracts on arrays: the same dates within a year, over a run of years.

Where deaths are uniform, a payment's chance, amount and discount each split into a factor for its
year and one for its date within the year. So the years and the dates are summed apart: sixty and
twelve terms in place of seven hundred. Cases run along the last axis.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np

from zinsfuss.interest.lattice import Lattice
from zinsfuss.mortality.table_stack import Chance, Period, StackedLives
from zinsfuss.numerics import quadrature, series
from zinsfuss.numerics.arrays import Floats, Ints, batches, collapsed, floats, powers, take_rows
from zinsfuss.numerics.per_row import combinations

_CELLS = 2**15  # of a working array, so that a few stay in the processor's cache
_CASES_A_RUN = 20  # from which a lattice of rates may pay
_DUST = 1e-15  # what is left of chances that should cancel


class Dates(NamedTuple):
    """(dates, cases): when in a year a payment falls, its share, and the period that earns it."""

    when: Floats
    shares: Floats
    period: Period


class Instalments(NamedTuple):
    """On a grid of 1/`per_year`. Each belongs to the part of the year in which it `opens`."""

    per_year: int
    opens: Floats
    dates: Dates


class Amounts(NamedTuple):
    """(opening + step·k)·(1 + growth)^k in year k."""

    opening: Floats
    step: int
    growth: Floats


class Product(NamedTuple):
    """Independent chances, with a weight. Any status is a sum of such products."""

    weight: Floats
    chances: tuple[Chance, ...] = ()


class Payments(NamedTuple):
    """(years, dates, cases), for some rows. The times may be the same for all of them."""

    rows: Ints
    times: Floats
    amounts: Floats


@dataclass
class Leg:
    """Years count from `delay`. In each, only the part from `low` to `high` is paid."""

    count: int
    delay: Floats
    first_year: Ints
    stop_year: Ints
    low: Floats
    high: Floats
    instalments: Instalments | None  # None if payment is continuous
    amounts: Amounts
    lives: list[StackedLives]
    products: list[Product]
    kinks: Sequence[float] = ()  # parts of a year from now at which the discount has one

    def higher_sums(self, deltas: Floats, order: int) -> Floats:
        """(products, orders, cases)."""
        if not self._splits:
            return self._summed_in_full(deltas, order)[None]
        by_years = [self._over_years(product, deltas, order) for product in self.products]
        sums = np.empty((len(self.products), order + 1, self.count))
        for rows in batches(self.count, _CELLS // max(self._date_count, 4) + 1):
            by_dates = self._over_dates(rows, take_rows(deltas, rows), order)
            for own, (years, which), dates in zip(sums, by_years, by_dates, strict=True):
                years = years[..., rows] if which is None else years.take(which[rows], axis=-1)
                for n in range(order + 1):
                    own[n, rows] = np.einsum("obc,obc->c", years[: n + 1], dates[n::-1])
        for own, product in zip(sums, self.products, strict=True):
            own *= self._weight(product) * _discount(deltas, self.delay)
        return sums

    def _summed_in_full(self, deltas: Floats, order: int) -> Floats:
        sums = np.zeros((order + 1, self.count))
        for rows, times, amounts in self.payments():
            weights = series.rising(times, order) * np.exp(-take_rows(deltas, rows) * times)
            sums[:, rows] = np.einsum("oydc,ydc->oc", weights, amounts)
        return sums

    def payments(self) -> Iterator[Payments]:
        return self.payments_in(self.first_year, self.years)

    def payments_in(self, first: Ints, years: Ints) -> Iterator[Payments]:
        """Of so many years from the `first`."""
        years, delays = np.broadcast_to(years, self.count), np.broadcast_to(self.delay, self.count)
        order = np.lexsort([delays, years, delays > 0])
        weights = [self._weight(product) for product in self.products]
        for rows, longest in _by_length(order, years, 4 * _CELLS // self._date_count):
            start, (when, shares, period) = collapsed(take_rows(first, rows)), self._dates(rows)
            chances = {}
            for chance in self._birthdays:
                life = self.lives[chance.life].rows(rows)
                places = life.place + np.minimum(start, life.years_left)
                chances[chance] = chance.in_full(life, places, longest, period)
            gross, *others = (
                reduce(
                    np.multiply, map(chances.__getitem__, product.chances), take_rows(weight, rows)
                )
                for product, weight in zip(self.products, weights, strict=True)
            )
            total = sum(others, gross)
            if others:
                total = np.where(total <= _DUST * np.abs(gross), 0, total)
            by_year = self._by_year(rows, start, longest, years[rows], floats(1))
            elapsed = start + np.arange(longest)[:, None, None]
            times = collapsed(take_rows(self.delay, rows)) + elapsed + when
            amounts = total * shares * by_year[:, None]
            yield Payments(rows, times, np.broadcast_to(amounts, (*amounts.shape[:2], len(rows))))

    @cached_property
    def years(self) -> Ints:
        return reduce(np.maximum, map(self._years_of, self.products))

    def _years_of(self, product: Product) -> Ints:
        lasting = (self.lives[chance.life].years_left for chance in product.chances)
        return np.asarray(
            np.maximum(reduce(np.minimum, lasting, self.stop_year) - self.first_year, 0)
        )

    def _weight(self, product: Product) -> Floats:
        alive = (self.lives[chance.life].alive_today for chance in product.chances)
        return floats(reduce(np.divide, alive, product.weight))

    @property
    def _splits(self) -> bool:
        return all(life.stack.is_uniform for life in self.lives)

    @cached_property
    def _birthdays(self) -> dict[Chance, range]:
        period = self.instalments.dates.period if self.instalments else None
        reach = (period.start.min(), period.end.max()) if period else (0, 1)
        chances = {chance for product in self.products for chance in product.chances}
        return {own: own.birthdays(self.lives[own.life].past, *reach) for own in sorted(chances)}

    @cached_property
    def _date_count(self) -> int:
        return len(self._dates(slice(1)).when)

    def _dates(self, rows: Any) -> Dates:
        low, high = take_rows(self.low, rows), take_rows(self.high, rows)
        if self.instalments:
            _, opens, dates = self.instalments
            return dates._replace(shares=dates.shares * ((opens >= low) & (opens < high)))
        kinks = [
            (after - take_rows(life.past, rows)) % 1
            for life in self.lives
            for after in (0, *life.stack.steep_cuts())
        ]
        kinks += [(own - take_rows(self.delay, rows)) % 1 for own in self.kinks]
        edges = np.sort(
            np.clip(np.atleast_1d(*np.broadcast_arrays(low, high, *kinks)), low, high), 0
        )
        when, shares = (
            own.reshape(len(edges) - 1, -1, quadrature.NODES)
            .transpose(0, 2, 1)
            .reshape(-1, edges.shape[1])
            for own in quadrature.gauss(edges[:-1].ravel(), edges[1:].ravel())
        )
        return Dates(when, shares, Period(when, when, is_instant=True))

    def _by_year(self, rows: Any, first: Ints, longest: int, years: Ints, v: Floats) -> Floats:
        """(years, cases): each year's amount, discounted at v."""
        opening, step, growth = self.amounts
        ratio, elapsed = v * (1 + take_rows(growth, rows)), np.arange(longest)[:, None]
        amounts = powers(ratio, longest)
        if first.any():
            amounts = amounts * ratio**first
        if step:
            amounts = amounts * np.maximum(take_rows(opening, rows) + step * (first + elapsed), 0)
        return amounts if (years >= longest).all() else amounts * (elapsed < years)

    def _over_years(
        self, product: Product, deltas: Floats, order: int
    ) -> tuple[Floats, Ints | None]:
        """(orders, birthdays, runs of years), and the run of each case unless it has its own."""
        years, lives = self._years_of(product), [self.lives[c.life] for c in product.chances]
        places = [life.place + np.minimum(self.first_year, life.years_left) for life in lives]
        birthdays = [self._birthdays[chance] for chance in product.chances]
        shape = order + 1, math.prod(map(len, birthdays)), -1
        ends_early = (self.first_year + years >= self.stop_year).any()
        years, cases, which = np.broadcast_to(years, self.count), np.arange(self.count), None

        def factors(rows: Ints, longest: int, v: Floats) -> tuple[Floats, list[list[Floats]]]:
            first, own = (
                take_rows(self.first_year, rows),
                years[rows] if ends_early else np.array(longest),
            )
            present = self._by_year(rows, first, longest, own, v)[None]
            if order:
                present = present * series.rising(first + floats(range(longest))[:, None], order)
            return present, [
                chance.columns(life.stack, take_rows(place, rows), longest, span)
                for chance, life, place, span in zip(
                    product.chances, lives, places, birthdays, strict=True
                )
            ]

        if not self.amounts.growth.ndim:
            keys = *places, self.first_year, self.amounts.opening.astype(np.intp)
            runs, run_of = combinations([years, *(key for key in keys if key.ndim)])
            if not deltas.ndim:
                cases, which = runs, run_of
            elif len(runs) * _CASES_A_RUN < self.count and (longest := int(years[runs].max())):
                terms = np.stack(_multiplied(*factors(runs, longest, floats(1))), 1)
                streams = np.broadcast_to(terms, (*terms.shape[:3], len(runs)))
                layers, rates = streams.reshape(-1, longest, len(runs)), np.expm1(deltas)
                if lattice := Lattice.over(floats(range(longest)), layers.swapaxes(1, 2), rates):
                    sums = lattice.values(run_of, rates).reshape(shape)
                    return sums * _discount(deltas, self.first_year), None
        lengths, v = years[cases], np.exp(-deltas)
        sums = np.zeros((*shape[:2], len(cases)))
        ranked = np.argsort(lengths.astype(np.int16), kind="stable")
        for some, longest in _by_length(ranked, lengths, 2 * _CELLS):
            sums[..., some] = _summed(*factors(cases[some], longest, take_rows(v, cases[some])))
        return sums, which

    def _over_dates(self, rows: slice, deltas: Floats, order: int) -> list[Floats]:
        """(orders, birthdays, cases) for each product."""
        when, shares, period = self._dates(rows)
        if self.instalments and deltas.ndim:
            per_year = self.instalments.per_year
            steps = np.rint(when[:, 0] * per_year).astype(np.intp)
            present = powers(np.exp(-deltas / per_year), steps.max() + 1).take(steps, axis=0)
            present *= shares
        else:
            present = shares * np.exp(-deltas * when)
        present = (
            present * series.rising(take_rows(self.delay, rows) + when, order)
            if order
            else present[None]
        )
        weights = {
            chance: chance.weights(take_rows(self.lives[chance.life].past, rows), period, birthdays)
            for chance, birthdays in self._birthdays.items()
        }
        return [_summed(present, [weights[c] for c in own.chances]) for own in self.products]


def _discount(deltas: Floats, years: Floats | Ints) -> Floats:
    return floats(np.exp(-deltas * years) if years.any() else 1)


def _multiplied(present: Floats, factors: list[list[Floats]]) -> list[Floats]:
    """For every choice of one part from each factor."""
    terms = [present]
    for factor in factors:
        terms = [term * own for term in terms for own in factor]
    return terms


def _summed(present: Floats, factors: list[list[Floats]]) -> Floats:
    """As `_multiplied`, and summed over the middle axis."""
    if not factors:
        return floats(present.sum(axis=1, keepdims=True))
    terms = _multiplied(present, factors[:-1])
    return np.stack([np.einsum("otc,tc->oc", t, own) for t in terms for own in factors[-1]], 1)


def _by_length(order: Ints, lengths: Ints, cells: int) -> Iterator[tuple[Ints, int]]:
    """Batches of about so many cells, each with its greatest length. Those of none are left out."""
    order = order[lengths[order] > 0]
    filled = np.cumsum(lengths[order]) // max(cells, 1)
    for rows in np.split(order, np.flatnonzero(np.diff(filled)) + 1) if len(order) else ():
        yield rows, int(lengths[rows].max())
