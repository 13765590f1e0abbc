"""What is still to be paid in each year of many contracts, by recursion from the last one back."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import chain

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, Ints, collapsed, floats, take_rows
from zinsfuss.base.backports import assert_never
from zinsfuss.contracts.arrays import split_sums as split
from zinsfuss.contracts.arrays.layout import Layout
from zinsfuss.contracts.arrays.legs import CELLS, Leg, shortest_first
from zinsfuss.contracts.events import Alive, Bereaved, Certain, Leaves, Started, Widowed
from zinsfuss.contracts.parts import Part
from zinsfuss.interest.discount import Discount, FlatRates
from zinsfuss.interest.rates import force
from zinsfuss.lives.table_stack import Period


def values_by_year(
    sides: Sequence[Layout], discount: Discount, counts: Ints
) -> Iterator[tuple[Ints, list[Floats]]]:
    """Some rows, with an array of (years, rows) for each side. Other rows are left.

    The sides are on the same lives, and there are at least `counts` years.
    """
    legs = [side.legs([from_today(part) for part in side.parts]) for side in sides]
    if not all(leg.is_uniform for leg in chain(*legs)):
        return
    years, lives = counts, sides[0].lives_after(0)
    for leg in chain(*legs):
        years = np.maximum(years, leg.stop_year)
    for part in chain(*(side.parts for side in sides)):
        years = years * _keeps_to_policy_years(part)
    for rows, longest in shortest_first(years, 2 * CELLS):
        at = discount.for_cases(take_rows(discount.per_case, rows))
        alive = [life.rows(rows).alive_on_date(np.arange(longest)[:, None]) for life in lives]
        values = [_values_ahead(of_side, rows, longest, at, alive) for of_side in legs]
        decrements = sides[0].parts[0].schedule.decrements
        if decrements:
            values = [x / decrements.staying(np.arange(longest)[:, None], rows) for x in values]
        yield rows, values


def from_today(part: Part) -> Part:
    """The same part with the whole years of its deferral moved into its run of years."""
    schedule, whole = part.schedule, np.floor(part.schedule.defer)
    amounts, factor = schedule.amounts.started_earlier(whole)
    moved = replace(
        schedule,
        defer=schedule.defer - whole,
        start=schedule.start + whole,
        stop=schedule.stop + whole,
        amounts=amounts,
    )
    return replace(part, schedule=moved, size=part.size * factor)


def _keeps_to_policy_years(part: Part) -> Flags:
    """Each year of its schedule lies within one policy year, and owes nothing to earlier ones."""
    schedule = part.schedule
    in_advance, on_anniversaries = schedule.timing == "due", np.asarray(schedule.defer % 1 == 0)
    once_a_year = in_advance and schedule.frequency == 1 and not schedule.woolhouse
    match part.event:
        case Alive():
            return np.asarray(on_anniversaries | once_a_year)
        case Leaves():
            return on_anniversaries
        case Certain():
            return np.asarray((on_anniversaries | once_a_year) & in_advance)
        case Started() | Widowed() | Bereaved():
            return np.asarray(False)
        case _:
            assert_never(part.event)


def _values_ahead(
    legs: list[Leg], rows: Ints, years: int, discount: Discount, alive: list[Floats]
) -> Floats:
    """For each year, the value then of what is still to be paid, if every life is then alive."""
    by_lives: dict[tuple[int, ...], Floats] = {}
    for leg in legs:
        present, period = within_years(leg, rows, years, discount)
        weights = split.date_weights(leg, rows, period)
        for weight, chances in leg.products:
            by_year = split.every_year(leg, chances, rows, years, floats(1))
            by_date = split.summed(present, [weights[c] for c in chances]).swapaxes(0, 1)
            terms = map(np.multiply, by_year, by_date * take_rows(weight, rows))
            lives = tuple(chance.life for chance in chances)
            by_lives[lives] = sum(terms, by_lives.get(lives, floats(0)))
    total, v = np.zeros((years, len(rows))), yearly_discounts(discount, years)
    for lives, paid in by_lives.items():
        ahead = np.array(np.broadcast_to(paid, total.shape))
        for year in reversed(range(years - 1)):
            ahead[year] += v[year] * ahead[year + 1]
        total += reduce(np.divide, (alive[life] for life in lives), ahead)
    return total


def within_years(leg: Leg, rows: Ints, years: int, discount: Discount) -> tuple[Floats, Period]:
    """Each date's share of the year as it is worth when the year opens, and its period.

    The array is of (years, dates, cases). At flat rates, one year stands for all.
    """
    defer = collapsed(take_rows(leg.defer, rows))
    if isinstance(discount, FlatRates):
        deltas = force(discount.rates)
        present, _, period = split.discounted_dates(leg, rows, deltas)
        return (present * split.discounted(deltas, defer))[None], period
    when, shares, period = leg.dates(rows)
    opens = floats(range(years))[:, None, None]
    return shares * (discount(opens + (defer + when)) / discount(opens)), period


def yearly_discounts(discount: Discount, years: int) -> Floats:
    """From each anniversary back to the one before, as an array of (years, cases)."""
    if isinstance(discount, FlatRates):
        return np.broadcast_to(np.exp(-force(discount.rates)), (years, discount.rates.size))
    factors = discount(floats(range(years + 1))[:, None])
    return factors[1:] / factors[:-1]
