"""A leg's sums at flat rates, with its years and its dates summed apart.

Where deaths are uniform, a payment's chance, amount and discount each split into a factor for its
year and one for its date within the year. That leaves sixty and twelve terms in place of seven
hundred. A chance splits so for each of the birthdays around the date.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, Rows, batches, floats, powers, take_rows
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.base.per_row import combinations
from zinsfuss.base.series import rising
from zinsfuss.contracts.arrays.legs import CELLS, Leg, Product, shortest_first
from zinsfuss.contracts.schedule import anniversaries_by
from zinsfuss.interest.lattice import Lattice
from zinsfuss.lives.table_stack import Chance, Period

Factors = list[list[Floats]]  # For each chance, an array for each birthday.
_ONE = floats(1)
_CASES_A_RUN = 20  # With so many cases to a run of years, a lattice of rates may pay.


class RunSums(NamedTuple):
    """Sums over years, with the cases along the last axis, or the runs of years that they share."""

    sums: Floats
    run_of: Ints | None = None  # Where runs are shared, this gives each case's.

    def of(self, rows: slice | Ints) -> Floats:
        if self.run_of is None:
            return self.sums[..., rows]
        return self.sums.take(self.run_of[rows], axis=-1)


def higher_sums(leg: Leg, deltas: Floats, order: int) -> Floats:
    """An array of (products, orders, cases), at these forces of interest."""
    by_years = [_over_years(leg, product, deltas, order) for product in leg.products]
    sums = np.empty((len(leg.products), order + 1, leg.count))
    for rows in date_batches(leg):
        by_dates = _over_dates(leg, rows, take_rows(deltas, rows), order)
        for found, runs, dates in zip(sums, by_years, by_dates, strict=True):
            years = runs.of(rows)
            for n in range(order + 1):  # Rising factorials obey the binomial theorem.
                found[n, rows] = np.einsum("obc,obc->c", years[: n + 1], dates[n::-1])
    for found, product in zip(sums, leg.products, strict=True):
        found *= leg.per_life_today(product) * discounted(deltas, leg.defer + leg.run[0])
    return sums


def year_factors(
    leg: Leg, chances: Sequence[Chance], rows: Rows, first: Ints, years: int
) -> Factors:
    """Columns of the life tables, as arrays of (years, cases)."""
    lives = [leg.lives[chance.life] for chance in chances]
    return [
        chance.columns(life.stack, life.place_after(first, rows), years, leg.birthdays[chance])
        for chance, life in zip(chances, lives, strict=True)
    ]


def every_year(
    leg: Leg, chances: Sequence[Chance], rows: Ints, years: int, v: Floats
) -> list[Floats]:
    """Discounted amounts times columns, for so many years from the end of the deferral."""
    (first, stop), start = (take_rows(year, rows) for year in leg.run), np.array(0)
    present = leg.yearly_amounts(rows, start, years, stop, v)
    if first.any():
        present = present * (np.arange(years)[:, None] >= first)
    return multiplied(present, year_factors(leg, chances, rows, start, years))


def date_weights(leg: Leg, rows: Rows, period: Period) -> dict[Chance, list[Floats]]:
    """The weights of each chance's columns, as arrays of (dates, cases)."""
    return {
        chance: chance.weights(take_rows(leg.lives[chance.life].past, rows), period, birthdays)
        for chance, birthdays in leg.birthdays.items()
    }


def discounted_dates(leg: Leg, rows: Rows, deltas: Floats) -> tuple[Floats, Floats, Period]:
    """Each date's share of the year as it is worth when the year opens; the date; its period."""
    when, shares, period = leg.dates(rows)
    if not (leg.instalments and deltas.ndim):
        return shares * np.exp(-deltas * when), when, period
    per_year = leg.instalments.per_year
    steps = np.rint(when[:, 0] * per_year).astype(np.intp)
    present = powers(np.exp(-deltas / per_year), steps.max() + 1).take(steps, axis=0)
    present *= shares
    return present, when, period


def date_batches(leg: Leg) -> list[slice]:
    return list(batches(leg.count, CELLS // max(leg.date_count, 4) + 1))


def discounted(deltas: Floats, years: Floats | Ints) -> Floats:
    return floats(np.exp(-deltas * years) if years.any() else 1)


def multiplied(present: Floats, factors: Factors) -> list[Floats]:
    """The product for every choice of one birthday for each chance."""
    terms = [present]
    for factor in factors:
        terms = [term * of_birthday for term in terms for of_birthday in factor]
    return terms


def by_runs(
    deltas: Floats,
    years: Ints,
    keys: Sequence[Ints] | None,
    sums_of: Callable[[Ints, int, Floats], Floats],
    streams_of: Callable[[Ints, int], Floats] | None = None,
) -> RunSums:
    """The sums over each case's years.

    Cases that agree in their `years` and `keys` have one run of years. At one rate they share its
    sums, and at many rates its lattice. For some rows and their most years, `sums_of` gives sums
    at a discount factor, and `streams_of` the undiscounted terms, with years before the cases.
    """
    runs = run_of = None
    if keys is not None:
        runs, run_of = combinations([years, *(key for key in keys if key.ndim)])
        are_few, longest = len(runs) * _CASES_A_RUN < len(years), int(years[runs].max())
        if streams_of and deltas.ndim and are_few and longest:
            terms, rates = streams_of(runs, longest), np.expm1(deltas)
            *layers, length, _ = terms.shape
            streams = np.broadcast_to(terms, (*layers, length, len(runs)))
            streams = streams.reshape(-1, length, len(runs)).swapaxes(1, 2)
            lattice = Lattice.over(floats(range(length)), streams, rates)
            if lattice:
                return RunSums(lattice.values(run_of, rates).reshape(*layers, -1))
    if runs is None or deltas.ndim:
        runs, run_of = np.arange(len(years)), None
    sums, v = np.zeros((*sums_of(runs[:1], 1, floats(0)).shape[:-1], len(runs))), np.exp(-deltas)
    for some, longest in shortest_first(years[runs], 2 * CELLS):
        sums[..., some] = sums_of(runs[some], longest, take_rows(v, runs[some]))
    return RunSums(sums, run_of)


def run_keys(leg: Leg, chances: Sequence[Chance], first: Ints) -> list[Ints] | None:
    """With their counts of years, these tell runs apart.

    Where the rates of growth or of leaving differ, no run is shared.
    """
    if np.ndim(leg.amounts.growth) or (leg.decrements and leg.decrements.differ_by_case):
        return None
    places = [leg.lives[chance.life].place_after(first) for chance in chances]
    opening = np.asarray(leg.amounts.first, np.intp)
    keys = [*places, leg.run[0], opening - opening.min()]
    if leg.decrements:
        keys += [
            anniversaries_by(leg.defer),
            np.minimum(leg.decrements.last, MAX_YEARS).astype(np.intp),
        ]
    return keys


def _over_years(leg: Leg, product: Product, deltas: Floats, order: int) -> RunSums:
    """Sums by order and birthday, as they stand when the run starts."""
    (first_year, stop_year), years = leg.run, leg.years_of(product)
    ends_early = (first_year + years >= stop_year).any()
    years = np.broadcast_to(years, leg.count)

    def factors(rows: Ints, longest: int, v: Floats) -> tuple[Floats, Factors]:
        first = take_rows(first_year, rows)
        lengths = years[rows] if ends_early else np.array(longest)
        present = leg.yearly_amounts(rows, first, longest, lengths, v)[None]
        if order:
            present = present * rising(first + floats(range(longest))[:, None], order)
        return present, year_factors(leg, product.chances, rows, first, longest)

    def streams(rows: Ints, longest: int, v: Floats = _ONE) -> Floats:
        return np.stack(multiplied(*factors(rows, longest, v)), 1)

    keys = run_keys(leg, product.chances, first_year)
    if keys is not None and ends_early and not deltas.ndim:
        found = _running(years, keys, deltas, streams)
        if found:
            return found
    return by_runs(deltas, years, keys, lambda *some: summed(*factors(*some)), streams)


def _running(
    years: Ints,
    keys: Sequence[Ints],
    delta: Floats,
    streams_of: Callable[[Ints, int, Floats], Floats],
) -> RunSums | None:
    """At one rate, runs that differ only in their length are read from one running sum."""
    starts, start_of = combinations([0 * years, *(key for key in keys if key.ndim)])
    longest = int(years.max())
    if len(starts) * longest > 4 * CELLS or not longest:
        return None
    places = start_of * (longest + 1) + years
    rows = np.full((len(starts), longest + 1), -1)
    rows.reshape(-1)[places] = np.arange(len(years))
    of_longest = rows[np.arange(len(starts)), longest - (rows[:, ::-1] >= 0).argmax(axis=1)]
    terms = streams_of(of_longest, longest, np.exp(-delta)).swapaxes(-1, -2)
    sums = np.zeros((*terms.shape[:-2], len(starts), longest + 1))
    sums[..., 1:] = np.cumsum(terms, axis=-1)
    return RunSums(sums.reshape(*sums.shape[:-2], -1), places)


def _over_dates(leg: Leg, rows: slice, deltas: Floats, order: int) -> list[Floats]:
    """For each product, an array of (orders, birthdays, cases)."""
    present, when, period = discounted_dates(leg, rows, deltas)
    present = present * rising(take_rows(leg.defer, rows) + when, order) if order else present[None]
    weights = date_weights(leg, rows, period)
    return [summed(present, [weights[c] for c in product.chances]) for product in leg.products]


def summed(present: Floats, factors: Factors) -> Floats:
    """As `multiplied`, and summed over the middle one of three axes."""
    if not factors:
        return floats(present.sum(axis=1, keepdims=True))
    terms = multiplied(present, factors[:-1])
    return np.stack([np.einsum("otc,tc->oc", t, last) for t in terms for last in factors[-1]], 1)
