"""The plain engine: one contract's expected payments, whatever its parts."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.backports import assert_never
from zinsfuss.base.quadrature import gauss
from zinsfuss.contracts.events import (
    Alive,
    Bereaved,
    Certain,
    Event,
    Leaves,
    Started,
    Widowed,
    takes_two,
)
from zinsfuss.contracts.parts import Part, PossiblePayments
from zinsfuss.contracts.schedule import Schedule, anniversaries_by
from zinsfuss.interest.cashflow import CashFlow, by_date
from zinsfuss.lives.decrements import DEATH
from zinsfuss.lives.statuses import Several, Status

_NONE = np.empty(0)


def expected_payments(
    parts: Sequence[Part], status: Status, kinks: Sequence[float] = ()
) -> CashFlow:
    """The payments of all the parts as one cash flow. Continuous ones are cut at the `kinks`."""
    dates, expected = [_NONE], [_NONE]
    with np.errstate(invalid="ignore"):  # `CashFlow` refuses an amount that has overflowed.
        for times, amounts in expected_by_part(parts, status, kinks):
            dates.append(times[amounts != 0])
            expected.append(amounts[amounts != 0])
    share_dates = roles(parts, status)[1] is not None
    return (by_date if share_dates else CashFlow)(np.concatenate(dates), np.concatenate(expected))


def expected_by_part(
    parts: Sequence[Part], status: Status, kinks: Sequence[float] = ()
) -> Iterator[tuple[Floats, Floats]]:
    """Each part's dates, and each possible payment times its chance."""
    insured, survivor = roles(parts, status)
    for part in parts:
        if survivor is None and takes_two(part.event):
            continue
        horizon = (survivor if survivor and isinstance(part.event, Widowed) else insured).horizon
        if part.schedule.periods_a_year and horizon < math.inf:
            possible = _at_fixed_dates(part, math.ceil(horizon))
        else:
            possible = part.possible_payments(horizon, np.append(status.kinks(), kinks))
        chances = _Lives(insured, survivor, part.schedule, possible).chances(part.event)
        yield possible.times, possible.amounts * chances


def roles(parts: Sequence[Part], status: Status) -> tuple[Status, Status | None]:
    """The insured, and the life that may be widowed. Without such a life, all are insured."""
    if isinstance(status, Several) and any(takes_two(part.event) for part in parts):
        return status.lives[0], status.lives[1]
    return status, None


def deaths_at_nodes(status: Status, opens: Floats, closes: Floats) -> Floats:
    """Each period's chance of death, shared among its Gauss nodes by the density."""
    nodes, weights = gauss(opens, closes)
    # The floor spreads the deaths evenly where the density has underflowed.
    shares = weights * np.maximum(status.density(nodes), 1e-280)
    shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1e-307)
    return status.deaths(opens, closes)[:, None] * shares


@lru_cache(maxsize=256)
def _at_fixed_dates(part: Part, horizon: int) -> PossiblePayments:
    """These do not depend on the exact age, so calls in a loop can share them."""
    return part.possible_payments(horizon, _NONE)


class _Lives(NamedTuple):
    """The chances that each of a part's possible payments is made."""

    insured: Status
    other: Status | None
    schedule: Schedule
    possible: PossiblePayments

    def chances(self, event: Event) -> Floats:
        match event:
            case Alive():
                return self._in_force()
            case Leaves(cause):
                return self._leaving(cause)
            case Certain():
                return self._alive_or_dead(floats(1))
            case Started():
                return self._alive_or_dead(self._started())
            case Widowed(since_start):
                return self._other_alive() * self._dead(
                    self._started() if since_start else floats(1)
                )
            case Bereaved():
                return self._in_force() * (1 - self._other_alive())
            case _:
                assert_never(event)

    def _started(self) -> Floats:
        return self.insured.survival(floats(self.schedule.outset))

    def _other_alive(self) -> Floats:
        assert self.other
        return self.other.survival(self.possible.alive_at)

    def _in_force(self) -> Floats:
        return self._if_staying(self.insured.survival(self.possible.alive_at))

    def _leaving(self, cause: str) -> Floats:
        opens, closes, decrements = (
            self.possible.opens,
            self.possible.closes,
            self.schedule.decrements,
        )
        if cause == DEATH and self.schedule.periods_a_year:
            return self._if_staying(self.insured.deaths(opens, closes)[:, None])
        if cause == DEATH:
            return self._if_staying(deaths_at_nodes(self.insured, opens, closes))
        if decrements is None:
            return floats(0)
        leaving = decrements.leaving(cause, anniversaries_by(closes)[:, None])
        return self.insured.survival(closes)[:, None] * leaving

    def _alive_or_dead(self, started: Floats) -> Floats:
        return self._if_staying(started) + self._died_before_leaving(started)

    def _dead(self, started: Floats) -> Floats:
        dead = np.maximum(started - self.insured.survival(self.possible.alive_at), 0)
        return self._if_staying(dead) + self._died_before_leaving(started)

    def _if_staying(self, chances: Floats) -> Floats:
        if self.schedule.decrements is None:
            return chances
        return chances * self.schedule.decrements.staying(
            anniversaries_by(self.possible.opens)[:, None]
        )

    def _died_before_leaving(self, started: Floats) -> Floats:
        """Only the living leave, so a payment that outlasts a death escapes later decrements."""
        if self.schedule.decrements is None:
            return floats(0)
        years = anniversaries_by(self.possible.opens)[:, None]
        staying = self.schedule.decrements.staying(np.arange(years.max(initial=0) + 1)[:, None])[
            :, 0
        ]
        dead = np.maximum(started - self.insured.survival(floats(range(1, len(staying)))), 0)
        return floats(np.append(0, np.cumsum(dead * -np.diff(staying)))[years])
