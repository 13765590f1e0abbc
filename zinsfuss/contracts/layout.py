"""From contracts of one shape, each with its own lives, dates and growth, to their legs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import combinations, pairwise

import numpy as np

from zinsfuss.contracts.legs import Amounts, Dates, Instalments, Leg, Product
from zinsfuss.contracts.portfolio import BY_ROW, Portfolio
from zinsfuss.contracts.terms import PERIOD_SLACK, SLIVER, Annuity, Contract, Insurance
from zinsfuss.limits import MAX_YEARS
from zinsfuss.mortality.lives import Certain
from zinsfuss.mortality.table_stack import Chance, Period, TableStack
from zinsfuss.numerics.arrays import Flags, Floats, collapsed, floats

Joints = Sequence[tuple[Floats, tuple[int, ...]]]  # weights, with the lives that must all be alive
_MOST_LIVES = 4


def shape_of(cases: Portfolio) -> Contract | None:
    """What contracts of one shape have in common; None if they cannot be laid out."""
    fields = {name: own for name, own in cases.terms.items() if name not in BY_ROW}
    is_whole_life = "kind" in fields and fields["kind"].item(0) == "whole-life"
    term = math.inf if is_whole_life else 1
    shape, lives = replace(cases, terms=fields | {"term": term}).first_contract(), cases.present()
    is_reversionary = len(lives) > 1 and ("reversion" in fields or _status(cases) == "reversionary")
    if getattr(shape, "elapsed", 0):
        return None
    if is_reversionary and not (isinstance(shape, Annuity) and len(lives) == 2):
        return None
    if is_reversionary and "reversion" not in fields and getattr(shape, "complete", False):
        return None
    if cases.fractional == "law":
        tables = {table for own in lives for table in own.tables.values}
        is_dated = shape.timing != "continuous"
        return shape if len(tables) == 1 and tables.pop().law and is_dated else None
    return shape if len(lives) <= _MOST_LIVES else None


def is_sound(shape: Contract, cases: Portfolio) -> Flags:
    """The rows that `Contract` would take. It is left to word the others' faults."""
    term, defer, guarantee, growth = (cases.terms.get(*own) for own in BY_ROW.items())
    has_lives = bool(cases.lives)
    for_life = term == math.inf
    checks = [(defer >= 0) & (defer <= MAX_YEARS), growth > -1, guarantee <= term]
    for years in np.where(for_life, 0, term) if has_lives else term, guarantee:
        checks.append((years >= 0) & (years <= MAX_YEARS))
        if shape.periods_a_year:
            periods = years * shape.periods_a_year
            checks.append(np.abs(periods - np.rint(periods)) <= PERIOD_SLACK)
    if isinstance(shape, Insurance) and shape.kind:
        checks.append(for_life == (shape.kind == "whole-life"))
    if shape.decreasing:
        checks.append(~for_life)
    if _status(cases) == "reversionary":
        checks.append(guarantee == 0)
    return np.asarray(reduce(np.logical_and, (own for own in checks if not np.all(own)), True))


class Layout:
    def __init__(self, shape: Contract, cases: Portfolio, count: int) -> None:
        terms, lives = cases.terms, cases.present()
        self._shape, self._terms, self._lives, self._count = shape, terms, lives, count
        self._status, self._ledger = (
            _status(cases),
            TableStack(lives, cases.fractional) if lives else None,
        )
        self._term, self._defer, self._guarantee, growth = (
            collapsed(floats(terms.get(name, usual))) for name, usual in BY_ROW.items()
        )
        opening = floats(np.ceil(self._term) if shape.decreasing else 1)
        self._amounts = Amounts(opening, int(shape.increasing) - int(shape.decreasing), growth)

    def legs(self) -> list[Leg]:
        shape, joints = self._shape, self._joints()
        if isinstance(shape, Insurance):
            return list(self._of_insurance(shape, joints))
        assert isinstance(shape, Annuity)
        if "reversion" not in self._terms or len(self._lives) < 2:
            return list(self._of_annuity(shape, joints, self._guarantee))
        share, own = floats(self._terms["reversion"]), [(floats(1), (0,))]
        after: Joints = [(share, (1,)), (-share, (0, 1))]
        if shape.complete or self._guarantee.any():
            plain = replace(shape, complete=False)
            return [*self._of_annuity(shape, own, self._guarantee), *self._of_annuity(plain, after)]
        return list(self._of_annuity(shape, [*own, *after]))

    def _joints(self) -> Joints:
        """The status by inclusion and exclusion."""
        lives, status = range(len(self._lives)), self._status
        if len(lives) < 2 or status == "joint":
            return [(floats(1), tuple(lives))]
        if status == "reversionary":
            return [(floats(1), (1,)), (floats(-1), (0, 1))]
        return [(floats((-1) ** n), some) for n in lives for some in combinations(lives, n + 1)]

    def _of_annuity(
        self, shape: Annuity, joints: Joints, guarantee: Floats | None = None
    ) -> Iterator[Leg]:
        instalments = None
        if shape.periods_a_year:
            one_year = replace(shape, term=1, increasing=False, decreasing=False)
            when, shares, alive_at = (own[:, None] for own in one_year.schedule(Certain()))
            opens = np.repeat(_opens(shape), len(when) // shape.periods_a_year, axis=0)
            dates = Dates(when, shares, Period(alive_at, alive_at, is_instant=True))
            instalments = Instalments(shape.periods_a_year, opens + SLIVER, dates)
        now = floats(0)
        yield from self._runs(
            now if guarantee is None else guarantee, self._term, instalments, _alive(joints)
        )
        if guarantee is not None and guarantee.any():
            starts = Product(self._survival(joints, self._defer))
            yield from self._runs(now, guarantee, instalments, [starts])

    def _of_insurance(self, shape: Insurance, joints: Joints) -> Iterator[Leg]:
        if shape.on_death and self._lives:
            instalments = None
            if shape.timing != "continuous":
                opens = _opens(shape)
                closes = np.append(opens[1:], 1)[:, None]
                dates = Dates(closes, np.ones_like(opens), Period(opens, closes, is_instant=False))
                instalments = Instalments(len(opens), opens + SLIVER, dates)
            yield from self._runs(floats(0), self._term, instalments, _dying(joints))
        if shape.on_survival or shape.kind == "fixed-term":
            end, year = self._defer + self._term, np.maximum(np.ceil(self._term) - 1, 0)
            opening, step, growth = self._amounts
            amount = (opening + step * year) * (1 + growth) ** year
            paid = Product(amount * (self._survival(joints, end) if shape.on_survival else 1))
            zero, one = np.zeros((1, 1)), np.array(1)
            once = Instalments(1, zero, Dates(zero, zero + 1, Period(zero, zero, is_instant=True)))
            level = Amounts(floats(1), 0, floats(0))
            yield Leg(self._count, end, 0 * one, one, floats(0), floats(1), once, level, [], [paid])

    def _survival(self, joints: Joints, delay: Floats) -> Floats:
        lives = [self._ledger.after(own, delay) for own in self._lives] if self._ledger else []
        alive = [life.alive_at(life.place, life.past) / life.alive_today for life in lives]
        return floats(sum(weight * math.prod(alive[n] for n in some) for weight, some in joints))

    def _runs(
        self, start: Floats, stop: Floats, instalments: Instalments | None, products: list[Product]
    ) -> Iterator[Leg]:
        """Where `start` or `stop` falls within a year, its parts run for different years."""
        stop = np.minimum(stop, 2 * MAX_YEARS)
        if instalments:
            per_year = instalments.per_year
            start, stop = (np.rint(own * per_year) / per_year for own in (start, stop))
        inner = [collapsed(floats(own - np.floor(own))) for own in (start, stop)]
        inner = [own for own in inner if own.any()]
        edges = [floats(0), *(np.sort(np.broadcast_arrays(*inner), 0) if inner else ()), floats(1)]
        on_lives = self._lives if products[0].chances else ()
        lives = [self._ledger.after(own, self._defer) for own in on_lives] if self._ledger else []
        kinks = sorted({own % 1 for own in self._shape.kinks})
        for low, high in pairwise(map(floats, edges)):
            first, last = (
                collapsed(np.asarray(np.ceil(own - low - SLIVER / 2), np.intp))
                for own in (start, stop)
            )
            yield Leg(
                self._count,
                self._defer,
                first,
                last,
                low,
                high,
                instalments,
                self._amounts,
                lives,
                products,
                kinks,
            )


def _status(cases: Portfolio) -> str:
    return str(cases.terms["status"].item(0)) if "status" in cases.terms else "joint"


def _opens(shape: Contract) -> Floats:
    return floats(np.arange(shape.periods_a_year)[:, None] / shape.periods_a_year)


def _alive(joints: Joints) -> list[Product]:
    return [Product(weight, tuple(Chance(n, "end") for n in some)) for weight, some in joints]


def _dying(joints: Joints) -> list[Product]:
    """A joint status fails in a period by the first of its lives, in their order, to die in it."""
    return [
        Product(
            weight,
            tuple(
                Chance(n, "end" if n < first else "start" if n > first else "dying") for n in some
            ),
        )
        for weight, some in joints
        for first in some
    ]
