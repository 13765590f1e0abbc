"""Statuses: one life, several, or none. Each says how likely it is to last t years."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from zinsfuss.errors import ZinsfussError
from zinsfuss.mortality.laws import Law
from zinsfuss.mortality.table import LifeTable, check_ages
from zinsfuss.numerics.arrays import Floats, floats

FRACTIONAL = ("udd", "constant-force", "balducci", "woolhouse", "law")
STATUSES = ("joint", "last-survivor", "reversionary")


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
    horizon = math.inf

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
        if fractional not in FRACTIONAL:
            raise ZinsfussError(
                f"fractional must be one of {', '.join(FRACTIONAL)}, not {fractional!r}",
                "fractional",
            )
        self.table, self.age, self.fractional = table, age, fractional
        self.horizon = table.last_age + 1 - age
        self._by_law = None
        if fractional == "law":
            if table.law is None:
                raise ZinsfussError(f"{table.name} is not given by a law", "fractional")
            self._by_law = LawLife(table.law, age, self.horizon)
        self._qx = table.qx[int(age) - table.first_age :]
        self._at_birthdays = np.append(0, np.cumsum(-np.log1p(-self._qx[:-1])))

    def hazard(self, t: Floats) -> Floats:
        if self._by_law:
            return self._by_law.hazard(t)
        lived = self._since_birthday(np.zeros(()))[0] if self.age % 1 else 0
        return self._since_birthday(t)[0] - lived

    def density(self, t: Floats) -> Floats:
        if self._by_law:
            return self._by_law.density(t)
        return self.survival(t) * np.where(t < self.horizon, self._since_birthday(t)[1], 0)

    def kinks(self) -> Floats:
        if self._by_law:
            return self._by_law.kinks()
        birthdays = floats(np.arange(len(self._qx) + 1) - self.age % 1)
        if self.fractional in ("udd", "woolhouse"):
            return birthdays
        # Where q is high these assumptions crowd the deaths into the start of the year.
        steep = birthdays[:-2][self._qx[:-1] > 0.5]
        return np.append(birthdays, steep[:, None] + 0.25 ** np.arange(1, 9))

    def _since_birthday(self, t: Floats) -> tuple[Floats, Floats]:
        """The cumulative hazard from the last birthday, and the force, at time t."""
        elapsed = t + self.age % 1
        year = np.minimum(elapsed, len(self._qx) - 1).astype(np.intp)
        s, q = np.minimum(elapsed - year, 1), self._qx[year]
        with np.errstate(divide="ignore", invalid="ignore"):
            hazard, force = uniform = -np.log1p(-s * q), q / (1 - s * q)
            if self.fractional == "constant-force":
                hazard, force = np.where(q == 1, uniform, (-s * np.log1p(-q), -np.log1p(-q)))
            elif self.fractional == "balducci":
                hyperbolic = np.log1p(s * q / (1 - q)), q / (1 - (1 - s) * q)
                hazard, force = np.where(q == 1, uniform, hyperbolic)
        return floats(self._at_birthdays[year] + hazard), floats(force)


class Several(Status):
    """Independent lives. A reversionary status is the second alive and the first dead."""

    def __init__(self, lives: Sequence[Status], kind: str = "joint") -> None:
        if kind not in STATUSES:
            raise ZinsfussError(f"status must be one of {', '.join(STATUSES)}", "status")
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


def is_reversionary(status: Status) -> bool:
    return isinstance(status, Several) and status.kind == "reversionary"


def status_of(
    table: LifeTable | None,
    age: float,
    fractional: str = "udd",
    also: Sequence[tuple[LifeTable, float]] = (),
    kind: str = "joint",
) -> Status:
    if table is None:
        return Certain()
    lives = [Life(*life, fractional) for life in [(table, age), *also]]
    return Several(lives, kind) if also else lives[0]


def aged(status: Status, years: float) -> Status:
    """The same lives, all still alive `years` later."""
    if isinstance(status, Several):
        return Several([aged(life, years) for life in status.lives], status.kind)
    if isinstance(status, Life):
        return Life(status.table, status.age + years, status.fractional)
    return status
