"""The parts of a contract. Each says when it may pay, on what event, and how much.

The plain engine, the array engine and the distribution of the present value all read these.
"""

import math
from collections.abc import Sequence
from dataclasses import field
from typing import ClassVar, NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Numbers, floats
from zinsfuss.base.backports import assert_never
from zinsfuss.base.quadrature import gauss
from zinsfuss.base.records import record
from zinsfuss.contracts.events import Alive, Bereaved, Certain, Event, Leaves, Started, Widowed
from zinsfuss.contracts.schedule import PERIOD_SLACK, SLIVER, Schedule
from zinsfuss.lives.decrements import DEATH

PARTS: list[type["Part"]] = []  # Every kind of part enters this registry as it is defined.


class PossiblePayments(NamedTuple):
    """What a part of one contract may pay. A row is a period, and dates are years from now."""

    opens: Floats
    closes: Floats
    times: Floats
    amounts: Floats
    alive_at: Floats  # A life must last this long for the payment.


@record
class Part:
    """`size` multiplies the schedule's amounts. In a portfolio, any number may be an array."""

    schedule: Schedule
    size: Numbers = 1
    event: ClassVar[Event]

    def __init_subclass__(cls) -> None:
        PARTS.append(cls)

    def amounts(self, opens: Floats, times: Floats) -> Floats:
        """The yearly amount, or the sum at death, in periods that open and pay on these dates."""
        year = np.floor(opens - self.schedule.defer + SLIVER)
        return self.size * self.schedule.amounts.in_year(year)

    def possible_payments(self, horizon: float, kinks: Floats) -> PossiblePayments:
        """For lives that are all dead by the `horizon`, and whose survival has these kinks."""
        schedule = self.schedule
        match self.event:
            case Leaves():
                opens, closes = schedule.periods(horizon, kinks)
                times = closes[:, None] if schedule.periods_a_year else gauss(opens, closes)[0]
                shares, alive_at = floats(1), opens[:, None]
            case Alive() | Widowed() | Bereaved():
                opens, closes = schedule.periods(horizon, kinks)
                times, shares, alive_at = schedule.instalments(opens, closes)
            case Certain() | Started():
                opens, closes = schedule.periods(np.inf, kinks)
                times, shares, _ = schedule.instalments(opens, closes)
                alive_at = np.full(times.shape, schedule.outset if self.event == Started() else 0)
            case _:
                assert_never(self.event)
        amounts = np.broadcast_to(self.amounts(opens[:, None], times) * shares, times.shape)
        return PossiblePayments(opens, closes, times, amounts, alive_at)


class LifeAnnuity(Part):
    """Instalments while the insured is alive."""

    event = Alive()


class Guarantee(Part):
    """The first instalments, which go to anyone who outlives the deferral, alive or not."""

    event = Started()


class SurvivorShare(Part):
    """Instalments to the other life after the insured has died."""

    event = Widowed()


class ShareAfterStart(Part):
    """A survivor's share that is lost if the insured dies before payments start."""

    event = Widowed(since_start=True)


class PopUp(Part):
    """Further instalments to the insured after the other life has died."""

    event = Bereaved()


class Bridge(Part):
    """Further instalments for some years, while the insured is alive."""

    event = Alive()


class InstalmentRefund(Part):
    """The instalments that make up the price, which are paid come what may."""

    event = Certain()


class DeathBenefit(Part):
    """A sum at the end of the period of death or, if the schedule is continuous, at death."""

    event = Leaves(DEATH)


class Maturity(Part):
    """A sum at the end of the term, if the insured is alive."""

    event = Alive()


class FixedTermSum(Part):
    """A sum at the end of the term, whether the insured is alive or not."""

    event = Certain()


class Premium(Part):
    """Instalments that the insured pays."""

    event = Alive()


class Expense(Part):
    """What a policy costs to run while the insured is alive."""

    event = Alive()


class ReturnedPremiums(Part):
    """At death, the yearly premiums paid so far."""

    event = Leaves(DEATH)


@record
class ExitBenefit(Part):
    """A sum at the end of a policy year, for whoever leaves alive then by this cause."""

    cause: str = field(kw_only=True)

    def __post_init__(self) -> None:
        schedule = self.schedule
        ends = schedule.defer, schedule.start, schedule.stop
        assert schedule.periods_a_year == 1 and all(np.all(np.floor(end) == end) for end in ends)
        object.__setattr__(self, "event", Leaves(self.cause))


@record
class ReturnedInstalments(Part):
    """The premiums paid up to the moment of death, at the end of the cover's period of death.

    Its own schedule is continuous, and starts with the premiums. A count of 0 a year means always.
    """

    instalments_a_year: int = 12
    premium_term: Numbers = math.inf
    claims_a_year: int = 0
    cover_starts: Numbers = 0
    event = Leaves(DEATH)

    def amounts(self, opens: Floats, times: Floats) -> Floats:
        paid = times - self.schedule.defer
        per_year = self.instalments_a_year
        if per_year:
            paid = np.floor((opens - self.schedule.defer) * per_year + PERIOD_SLACK + 1) / per_year
        return floats(self.size * np.minimum(paid, self.premium_term))

    def possible_payments(self, horizon: float, kinks: Floats) -> PossiblePayments:
        issue, per_year = self.schedule.defer, self.claims_a_year
        start, end = issue + self.cover_starts, issue + self.schedule.stop
        cuts = [kinks, np.ravel(issue + self.premium_term)]
        for origin, count in (issue, self.instalments_a_year), (start, per_year):
            cuts.append(
                origin % 1 - 1 + np.arange(float(min(horizon, end) + 2) * count) / max(count, 1)
            )
        possible = super().possible_payments(horizon, np.concatenate(cuts))
        if not per_year:
            return possible
        dates = start + np.ceil((possible.closes - start) * per_year - PERIOD_SLACK) / per_year
        return possible._replace(times=np.clip(dates, 0, end)[:, None] + 0 * possible.times)


@record
class CashRefund(Part):
    """At death, the price (`size`) less what some instalments in advance have paid so far."""

    paying: Sequence[Part] = ()
    event = Leaves(DEATH)

    def amounts(self, opens: Floats, times: Floats) -> Floats:
        return np.maximum(self.size - accrued_by(self.paying, times), 0)


def accrued_by(instalments: Sequence[Part], times: Floats) -> Floats:
    return floats(sum(part.size * part.schedule.accrued_by(times) for part in instalments))
