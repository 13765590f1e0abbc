"""Statuses: one life, several, or none. Each says how likely it is to last t years."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import ArrayMap, Floats, Ints, floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.per_row import PerRow
from zinsfuss.lives.laws import Law
from zinsfuss.lives.table import LifeTable, check_ages

FRACTIONAL = ("udd", "constant-force", "balducci", "woolhouse", "law")
UNIFORM = ("udd", "woolhouse")  # Under these, deaths are spread evenly over a year of age.
STATUSES = ("joint", "last-survivor", "reversionary")
OTHER_SEX = {"male": "female", "female": "male"}


class Status(ABC):
    horizon: float
    """Years after which the status has surely failed."""

    @abstractmethod
    def survival(self, t: Floats) -> Floats: ...

    @abstractmethod
    def density(self, t: Floats) -> Floats:
        """Minus the slope of survival."""

    @abstractmethod
    def kinks(self) -> Floats:
        """Times between which survival is smooth enough for a Gauss rule."""

    def deaths(self, start: Floats, stop: Floats) -> Floats:
        return np.maximum(self.survival(start) - self.survival(stop), 0)


class Certain(Status):
    """Nobody dies. Payments are laid out only as far as the `horizon`."""

    def __init__(self, horizon: float = math.inf) -> None:
        self.horizon = horizon

    def survival(self, t: Floats) -> Floats:
        return np.ones_like(t)

    def density(self, t: Floats) -> Floats:
        return np.zeros_like(t)

    def kinks(self) -> Floats:
        return np.empty(0)


class _Decrement(Status):
    """Works in cumulative hazards, which keep the digits of a small chance of death."""

    @abstractmethod
    def hazard(self, t: Floats) -> Floats: ...

    def survival(self, t: Floats) -> Floats:
        return floats(np.exp(-self.hazard(t)))

    def deaths(self, start: Floats, stop: Floats) -> Floats:
        before = np.minimum(self.hazard(start), 1e300)
        return floats(np.exp(-before) * -np.expm1(before - np.maximum(self.hazard(stop), before)))


class LawLife(_Decrement):
    """A life that follows a law at every instant until `horizon`."""

    def __init__(self, law: Law, age: float, horizon: float) -> None:
        self.law, self.age, self.horizon = law, age, min(horizon, law.end - age)

    def hazard(self, t: Floats) -> Floats:
        return np.where(t < self.horizon, self.law.hazard(self.age, t), np.inf)

    def density(self, t: Floats) -> Floats:
        return self.survival(t) * self.law.force(self.age + np.minimum(t, self.horizon))

    def kinks(self) -> Floats:
        # (ω − x)^m is not smooth at ω, and a force can be steep at once: halve towards both ends.
        halves = 0.5 ** np.arange(40)
        return np.concatenate([halves[:6], self.horizon - halves, [self.horizon]])


class Life(_Decrement):
    """A life on a table. The year in which q is 1 has no finite force, so it is always uniform."""

    def __init__(self, table: LifeTable, age: float, fractional: str = "udd") -> None:
        check_ages(table, age)
        self.table, self.age, self.fractional = table, age, fractional
        self.horizon = table.last_age + 1 - age
        self._by_law = None
        if fractional == "law":
            if table.law is None:
                raise ZinsfussError(f"{table.name} is not given by a law", "fractional")
            self._by_law = LawLife(table.law, age, self.horizon)
        self._qx = table.qx[int(age) - table.first_age :]

    def survival(self, t: Floats) -> Floats:
        if self.fractional not in UNIFORM:
            return super().survival(t)
        # With uniform deaths, the number living runs straight from birthday to birthday.
        line, past = _living_from(self.table, int(self.age)), self.age % 1
        return floats(np.interp(t + past, *line) / (1 - past * self._qx.item(0)))

    @cached_property
    def _at_birthdays(self) -> Floats:
        return np.append(0, np.cumsum(-np.log1p(-self._qx[:-1])))

    def hazard(self, t: Floats) -> Floats:
        if self._by_law:
            return self._by_law.hazard(t)
        lived = self._since_birthday(np.zeros(())) if self.age % 1 else 0
        return self._since_birthday(t) - lived

    def density(self, t: Floats) -> Floats:
        if self._by_law:
            return self._by_law.density(t)
        year, s = self._year_of(t)
        force = force_within_year(self._qx[year], s, self.fractional)
        return self.survival(t) * np.where(t < self.horizon, force, 0)

    def kinks(self) -> Floats:
        if self._by_law:
            return self._by_law.kinks()
        birthdays = floats(np.arange(len(self._qx) + 1) - self.age % 1)
        if self.fractional in UNIFORM:
            return birthdays
        # Where q is high these assumptions crowd the deaths into the start of the year.
        steep = birthdays[:-2][self._qx[:-1] > 0.5]
        return np.append(birthdays, steep[:, None] + 0.25 ** np.arange(1, 9))

    def _year_of(self, t: Floats) -> tuple[Ints, Floats]:
        """Whole years since the last birthday, and the part of the next."""
        elapsed = t + self.age % 1
        year = np.minimum(elapsed, len(self._qx) - 1).astype(np.intp)
        return year, np.minimum(elapsed - year, 1)

    def _since_birthday(self, t: Floats) -> Floats:
        year, s = self._year_of(t)
        within = hazard_within_year(self._qx[year], s, self.fractional)
        return floats(self._at_birthdays[year] + within)


@lru_cache(maxsize=512)
def _living_from(table: LifeTable, age: int) -> tuple[Floats, Floats]:
    """Years from that birthday, and the share of lives that reach each later one."""
    living = np.cumprod(np.append(1, 1 - table.qx[age - table.first_age :]))
    return floats(range(len(living))), living


def hazard_within_year(q: Floats, s: Floats, fractional: str) -> Floats:
    """The cumulative hazard over the first share s of a year of age."""
    with np.errstate(divide="ignore", invalid="ignore"):
        hazard = -np.log1p(-s * q)
        if fractional == "constant-force":
            return np.where(q == 1, hazard, -s * np.log1p(-q))
        if fractional == "balducci":
            return np.where(q == 1, hazard, np.log1p(s * q / (1 - q)))
        return floats(hazard)


def force_within_year(q: Floats, s: Floats, fractional: str) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        force = q / (1 - s * q)
        if fractional == "constant-force":
            return np.where(q == 1, force, -np.log1p(-q))
        if fractional == "balducci":
            return np.where(q == 1, force, q / (1 - (1 - s) * q))
        return floats(force)


class Several(Status):
    """Independent lives. A reversionary status is the second alive and the first dead."""

    def __init__(self, lives: Sequence[Status], kind: str = "joint") -> None:
        if kind == "reversionary" and len(lives) != 2:
            raise ZinsfussError("a reversionary annuity needs exactly two lives", "status")
        self.lives, self.kind = lives, kind
        self.horizon = (min if kind == "joint" else max)(life.horizon for life in lives)

    def survival(self, t: Floats) -> Floats:
        total, *others = (life.survival(t) for life in self.lives)
        for other in others:
            if self.kind == "joint":
                total = total * other
            elif self.kind == "last-survivor":
                total = total + other * (1 - total)
            else:
                total = other * (1 - total)
        return total

    def density(self, t: Floats) -> Floats:
        # One life dies now, and the others are all alive (joint) or all dead (last survivor).
        alive = np.array([life.survival(t) for life in self.lives])
        ready = alive if self.kind == "joint" else 1 - alive
        return floats(
            sum(
                life.density(t) * np.delete(ready, index, axis=0).prod(axis=0)
                for index, life in enumerate(self.lives)
            )
        )

    def kinks(self) -> Floats:
        return np.concatenate([life.kinks() for life in self.lives])


class WithReversion(Several):
    """The first life in full, and after its death a share for the second."""

    def __init__(self, lives: Sequence[Status], share: float) -> None:
        self.reversionary = Several(lives, "reversionary")
        self.lives, self.kind, self.share = lives, "reversion", share
        self.horizon = self.reversionary.horizon

    def survival(self, t: Floats) -> Floats:
        return self.lives[0].survival(t) + self.share * self.reversionary.survival(t)


class Lives(NamedTuple):
    """One life for each case. An age of NaN stands for a further life that a case lacks."""

    tables: PerRow[LifeTable]
    ages: Floats

    def mapped(self, change: ArrayMap) -> "Lives":
        return Lives(self.tables.mapped(change), change(self.ages))

    def ends(self) -> Floats:
        """The age by which each is surely dead."""
        return floats(
            floats([table.last_age + 1 for table in self.tables.values])[self.tables.which]
        )

    def check(self, may_lack: bool = False) -> None:
        if not (self.tables.which.ndim or may_lack):
            return check_ages(self.tables.first, self.ages)
        first, last = floats([(t.first_age, t.last_age) for t in self.tables.values]).T
        which, ages = np.broadcast_arrays(self.tables.which, self.ages)
        covered = (ages >= first[which]) & (ages < last[which] + 1) | (np.isnan(ages) & may_lack)
        for row in np.flatnonzero(~covered)[:1]:
            check_ages(self.tables.values[which.flat[row]], ages.flat[row])
        return None
