"""The plain engine: one contract's expected payments, whatever its parts."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.quadrature import gauss
from zinsfuss.contracts.parts import Event, Part, PossiblePayments
from zinsfuss.contracts.schedule import anniversaries_by
from zinsfuss.interest.cashflow import CashFlow, by_date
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
        if part.event.takes_two and survivor is None:
            continue
        horizon = (survivor if survivor and part.event.pays_survivor else insured).horizon
        if part.schedule.periods_a_year and horizon < math.inf:
            possible = _at_fixed_dates(part, math.ceil(horizon))
        else:
            possible = part.possible_payments(horizon, np.append(status.kinks(), kinks))
        chances = _chances(part, possible, insured, survivor)
        if part.schedule.lapses:
            chances = _net_of_lapses(chances, part, possible, insured, survivor)
        yield possible.times, possible.amounts * chances


def roles(parts: Sequence[Part], status: Status) -> tuple[Status, Status | None]:
    """The insured, and the life that may be widowed. Without such a life, all are insured."""
    if isinstance(status, Several) and any(part.event.takes_two for part in parts):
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


def _net_of_lapses(
    chances: Floats,
    part: Part,
    possible: PossiblePayments,
    insured: Status,
    survivor: Status | None,
) -> Floats:
    """Only the living lapse, so a payment that outlasts a death escapes the lapses after it."""
    assert part.schedule.lapses
    years = anniversaries_by(possible.opens)[:, None]
    staying = part.schedule.lapses.staying(np.arange(years.max(initial=0) + 1)[:, None])[:, 0]
    if not part.event.outlasts_death:
        return floats(chances * staying[years])
    needs_start = part.event in (Event.STARTED, Event.WIDOWED_SINCE_START)
    started = insured.survival(floats(part.schedule.outset)) if needs_start else 1
    dead = np.maximum(started - insured.survival(floats(range(1, len(staying)))), 0)
    escaped = np.append(0, np.cumsum(dead * -np.diff(staying)))[years]
    if survivor and part.event.pays_survivor:
        escaped = escaped * survivor.survival(possible.alive_at)
    return floats(chances * staying[years] + escaped)


def _chances(
    part: Part, possible: PossiblePayments, insured: Status, survivor: Status | None
) -> Floats:
    if part.event is Event.DEATH and part.schedule.periods_a_year:
        return insured.deaths(possible.opens, possible.closes)[:, None]
    if part.event is Event.DEATH:
        return deaths_at_nodes(insured, possible.opens, possible.closes)
    alive = insured.survival(possible.alive_at)
    if not (survivor and part.event.takes_two):
        return alive
    other = survivor.survival(possible.alive_at)
    if part.event is Event.BEREAVED:
        return alive * (1 - other)
    started = 1 if part.event is Event.WIDOWED else insured.survival(floats(part.schedule.outset))
    return other * np.maximum(started - alive, 0)
