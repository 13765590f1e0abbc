"""From the parts of many contracts of one shape to legs."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np

from zinsfuss.base.arrays import Floats, Numbers, collapsed, floats
from zinsfuss.base.backports import assert_never
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.contracts import parts
from zinsfuss.contracts.arrays.legs import Dates, Instalments, Leg, Product
from zinsfuss.contracts.events import (
    Alive,
    Bereaved,
    Certain,
    Leaves,
    Started,
    Widowed,
    outlasts_death,
    takes_two,
)
from zinsfuss.contracts.parts import Part
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.schedule import SLIVER, Amounts, Schedule
from zinsfuss.lives.decrements import DEATH
from zinsfuss.lives.table_stack import Chance, Period, StackedLives, TableStack

# A contract with any other kind of part goes to the plain engine, and so does one with a subclass.
KINDS_TAKEN = (
    parts.LifeAnnuity,
    parts.Guarantee,
    parts.SurvivorShare,
    parts.ShareAfterStart,
    parts.PopUp,
    parts.Bridge,
    parts.InstalmentRefund,
    parts.DeathBenefit,
    parts.Maturity,
    parts.FixedTermSum,
    parts.Premium,
    parts.Expense,
    parts.ReturnedPremiums,
    parts.ExitBenefit,
)
_MOST_LIVES = 4
_Joints = list[tuple[int, tuple[int, ...]]]  # Signs, each with the lives that must all be alive.


class Layout:
    def __init__(self, cases: Portfolio, count: int, kinks: Sequence[float] = ()) -> None:
        self.contract = contract = cases.contract_by_row()
        self.parts, self.count = contract.parts, count
        self._lives, self._fractional = cases.first_lives(), cases.fractional
        self._stack = TableStack(self._lives, cases.fractional) if self._lives else None
        self._kinks = sorted({kink % 1 for kink in kinks})
        self._has_survivor = any(takes_two(part.event) for part in self.parts)
        insured = range(len(self._lives[:1] if self._has_survivor else self._lives))
        self._insured: _Joints = [(1, tuple(insured))]
        if contract.status == "last-survivor":  # This is the rule of inclusion and exclusion.
            self._insured = [((-1) ** n, s) for n in insured for s in combinations(insured, n + 1)]

    def is_possible(self) -> bool:
        """If it is not, the plain engine values these contracts, or says what is wrong."""
        return self.takes(self.parts)

    def takes(self, some_parts: Sequence[Part]) -> bool:
        schedules = [part.schedule for part in some_parts]
        if any(type(part) not in KINDS_TAKEN for part in some_parts):
            return False
        if any(part.schedule.decrements and outlasts_death(part.event) for part in some_parts):
            return False
        if any(np.min(schedule.defer) < 0 for schedule in schedules):
            return False
        if self._stack is None:
            return all(np.max(schedule.stop) < math.inf for schedule in schedules)
        if self._fractional == "law":
            table, *others = self._stack.tables
            if others or not table.law or not all(s.periods_a_year for s in schedules):
                return False
        return len(self._lives) <= (2 if self._has_survivor else _MOST_LIVES)

    def legs(self, some_parts: Sequence[Part]) -> list[Leg]:
        """Parts on one schedule share their legs, as a pension and its survivor's share do."""
        products: dict[tuple[Schedule, str | None, bool], list[Product]] = {}
        for part in some_parts:
            for product in self._products(part):
                cause = part.event.cause if isinstance(part.event, Leaves) else None
                key = part.schedule, cause, bool(product.chances)
                products.setdefault(key, []).append(product)
        return [leg for key, found in products.items() for leg in self._legs(*key, found)]

    def lives_after(self, years: Numbers) -> list[StackedLives]:
        return [self._stack.after(life, floats(years)) for life in self._lives if self._stack]

    def survival(self, years: Numbers, known_alive: Collection[int] = ()) -> Floats:
        """The insured's chance of lasting so long, if these lives are known to."""
        lives = enumerate(self.lives_after(years))
        alive = [
            1 if n in known_alive else life.alive_on_date() / life.alive_today for n, life in lives
        ]
        return floats(sum(sign * math.prod(alive[n] for n in s) for sign, s in self._insured))

    def _products(self, part: Part) -> list[Product]:
        size, outset = floats(part.size), part.schedule.outset
        match part.event:
            case Alive():
                return self._while_alive(size)
            case Leaves(cause):
                if cause == DEATH:
                    return self._on_death(size)
                return self._while_alive(size) if part.schedule.decrements else []
            case Certain():
                return [Product(size)]
            case Started():
                return [Product(size * self.survival(outset))]
            case Widowed(since_start):
                return self._one_alone(1, size, self.survival(outset) if since_start else floats(1))
            case Bereaved():
                return self._one_alone(0, size, floats(1))
            case _:
                assert_never(part.event)

    def _while_alive(self, size: Floats) -> list[Product]:
        return [Product(sign * size, _all_alive(lives)) for sign, lives in self._insured]

    def _on_death(self, size: Floats) -> list[Product]:
        return [
            Product(sign * size, _first_to_die(first, lives))
            for sign, lives in self._insured
            for first in lives
        ]

    def _one_alone(self, life: int, size: Floats, started: Floats) -> list[Product]:
        """The one who is paid is alive, less the chance that both are."""
        if len(self._lives) < 2:
            return []
        return [Product(size * started, _all_alive([life])), Product(-size, _all_alive([0, 1]))]

    def _legs(
        self, schedule: Schedule, cause: str | None, on_lives: bool, products: list[Product]
    ) -> Iterator[Leg]:
        """If the schedule starts or stops within a year, each share of the year is a leg."""
        ends = [floats(np.minimum(end, 2 * MAX_YEARS)) for end in (schedule.start, schedule.stop)]
        per_year = schedule.periods_a_year
        if per_year:
            ends = [np.rint(end * per_year) / per_year for end in ends]
        cuts = [cut for cut in (collapsed(floats(end % 1)) for end in ends) if cut.any()]
        edges = [0, *(np.sort(np.broadcast_arrays(*cuts), 0) if cuts else ()), 1]
        defer, (first, step, growth) = collapsed(floats(schedule.defer)), schedule.amounts
        lives = self.lives_after(defer) if on_lives else []
        decrements, exit_cause = schedule.decrements, None if cause == DEATH else cause
        # If the leg is over before leaving stops, cases of any term may share their sums.
        if decrements and np.all(defer + ends[1] <= decrements.last + (0 if exit_cause else 1)):
            decrements = decrements._replace(last=math.inf)
        for low, high in pairwise(map(floats, edges)):
            years = (np.asarray(np.ceil(end - low - SLIVER / 2), np.intp) for end in ends)
            first_year, stop_year = map(collapsed, years)
            yield Leg(
                self.count,
                floats(defer + self.contract.begins_in),
                (first_year, stop_year),
                (low, high),
                _one_year(schedule, cause) if per_year else None,
                Amounts(first, step, collapsed(floats(growth))),
                lives,
                products,
                self._kinks,
                decrements,
                exit_cause,
            )


def _one_year(schedule: Schedule, cause: str | None) -> Instalments:
    edges = floats(np.arange(schedule.periods_a_year + 1) / schedule.periods_a_year)
    opens, closes = edges[:-1, None], edges[1:, None]
    if cause == DEATH:
        dates = Dates(closes, np.ones_like(opens), Period(opens, closes, is_instant=False))
    elif cause:
        dates = Dates(closes, np.ones_like(opens), Period(closes, closes, is_instant=True))
    else:
        columns = np.broadcast_arrays(*schedule.instalments(edges[:-1], edges[1:]), opens)
        when, shares, alive_at, opens = (column.reshape(-1, 1) for column in columns)
        dates = Dates(when, shares, Period(alive_at, alive_at, is_instant=True))
    return Instalments(schedule.periods_a_year, opens + SLIVER, dates)


def _all_alive(lives: Sequence[int]) -> tuple[Chance, ...]:
    return tuple(Chance(life, "end") for life in lives)


def _first_to_die(first: int, lives: Sequence[int]) -> tuple[Chance, ...]:
    """A joint status fails in a period by the first of its lives, in their order, to die in it."""
    return tuple(
        Chance(life, "end" if life < first else "start" if life > first else "dying")
        for life in lives
    )
