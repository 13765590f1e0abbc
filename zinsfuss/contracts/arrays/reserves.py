"""What is still to be paid in each year of many contracts, by recursion from the last one back."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import chain

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, Ints, floats, take_rows
from zinsfuss.base.backports import assert_never
from zinsfuss.contracts.arrays import split_sums as split
from zinsfuss.contracts.arrays.layout import Layout
from zinsfuss.contracts.arrays.legs import CELLS, Leg, shortest_first
from zinsfuss.contracts.events import Alive, Bereaved, Certain, Leaves, Started, Widowed
from zinsfuss.contracts.parts import Part
from zinsfuss.interest.rates import force


def values_by_year(
    sides: Sequence[Layout], rates: Floats, counts: Ints
) -> Iterator[tuple[Ints, list[Floats]]]:
    """Some rows, with an array of (years, rows) for each side. Other rows are left.

    The sides are on the same lives, the rates are flat, and there are at least `counts` years.
    """
    legs = [side.legs([_from_today(part) for part in side.parts]) for side in sides]
    if not all(leg.is_uniform for leg in chain(*legs)):
        return
    deltas, years, lives = force(rates), counts, sides[0].lives_after(0)
    for leg in chain(*legs):
        years = np.maximum(years, leg.run[0] * (leg.years > 0) + leg.years)
    for part in chain(*(side.parts for side in sides)):
        years = years * _keeps_to_policy_years(part)
    for rows, longest in shortest_first(years, 2 * CELLS):
        at = take_rows(deltas, rows)
        alive = [life.rows(rows).alive_on_date(np.arange(longest)[:, None]) for life in lives]
        values = [_values_ahead(of_side, rows, longest, at, alive) for of_side in legs]
        decrements = sides[0].parts[0].schedule.decrements
        if decrements:
            values = [x / decrements.staying(np.arange(longest)[:, None], rows) for x in values]
        yield rows, values


def _from_today(part: Part) -> Part:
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
    legs: list[Leg], rows: Ints, years: int, deltas: Floats, alive: list[Floats]
) -> Floats:
    """For each year, the value then of what is still to be paid, if every life is then alive."""
    by_lives: dict[tuple[int, ...], Floats] = {}
    for leg in legs:
        present, _, period = split.discounted_dates(leg, rows, deltas)
        present = present * split.discounted(deltas, take_rows(leg.defer, rows))
        weights = split.date_weights(leg, rows, period)
        for weight, chances in leg.products:
            by_year = split.every_year(leg, chances, rows, years, floats(1))
            (by_date,) = split.summed(present[None], [weights[c] for c in chances])
            terms = map(np.multiply, by_year, by_date * take_rows(weight, rows))
            lives = tuple(chance.life for chance in chances)
            by_lives[lives] = sum(terms, by_lives.get(lives, floats(0)))
    total, v = np.zeros((years, len(rows))), np.exp(-deltas)
    for lives, paid in by_lives.items():
        ahead = np.array(np.broadcast_to(paid, total.shape))
        for year in reversed(range(years - 1)):
            ahead[year] += v * ahead[year + 1]
        total += reduce(np.divide, (alive[life] for life in lives), ahead)
    return total
