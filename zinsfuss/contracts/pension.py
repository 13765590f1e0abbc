"""A pension as it is offered: an annuity in money, with the further terms that schemes add."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Numbers, floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.records import record
from zinsfuss.contracts import parts
from zinsfuss.contracts.contract import Annuity
from zinsfuss.contracts.parts import Part
from zinsfuss.contracts.schedule import PERIOD_SLACK, Amounts, Schedule

REFUNDS = ("cash", "instalments")
LONGEST_REFUND = 150  # Instalments that take more years than this to repay a price stop there.


class _Run(NamedTuple):
    """Years in which the amount follows one rule. They begin `lag` years after the start."""

    schedule: Schedule
    factor: Numbers
    lag: Numbers = 0


@record
class Pension(Annuity):
    """`amount` a year, in advance and for life. It first grows `first_rise` years after the start.

    `pop_up` replaces the amount once the other life has died. `bridge` is a further level amount,
    for `bridge_term` years. A `refund` makes up the `price` after an early death. `cash` is paid
    once, at the start. The parts are what is left after `cash_tax` on that, and `tax` on the rest.
    """

    timing: str = "due"
    frequency: int = 12
    death_before_start: str = "nothing"
    amount: float = 1
    first_rise: float = 1
    pop_up: float = 0
    bridge: float = 0
    bridge_term: float = 0
    refund: str | None = None
    price: float = 0
    cash: float = 0
    tax: float = 0
    cash_tax: float = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        is_plain = self.timing == "due" and not self.increasing
        if not is_plain or np.any(self.term != math.inf) or self.status != "joint":
            raise ZinsfussError("a pension is paid in advance, and for life")
        has_spouse = (self.reversion is not None and np.any(self.reversion)) or np.any(self.pop_up)
        if self.refund and (np.any(self.guarantee) or np.any(self.cash) or has_spouse):
            raise ZinsfussError(
                "a refund does not go with a guarantee, cash, a survivor's share or a pop-up "
                "amount; compare them as separate choices",
                "refund",
            )
        if self.refund == "instalments" and np.any(self.bridge):
            raise ZinsfussError("beside a bridge, a refund can only be in cash", "refund")
        spans = self.first_rise, self.bridge_term
        if self.woolhouse and (self.refund or not all(self.fits_periods(x).all() for x in spans)):
            raise ZinsfussError(
                "Woolhouse's formula goes by whole years, so it cannot value a refund, or a bridge "
                "or a first rise that falls within a year of payments; use udd",
                "fractional",
            )

    @cached_property
    def parts(self) -> Sequence[Part]:
        found = []
        for run, factor, lag in self._runs:
            for share, years, kind in self._sure_years():
                sure = np.clip(years - lag, 0, run.stop)
                found += self._instalments(run, self.amount * factor * share, sure, kind)
            if np.any(self.pop_up):
                extra = (self.pop_up - self.amount) * (self.pop_up > 0)
                found.append(parts.PopUp(run, extra * factor))
        if self.refund == "cash":
            from_today = replace(self.whole_term(), start=-self.defer)
            refund = self.price * (1 - self.tax)
            found.append(parts.CashRefund(from_today, refund, self._to_the_living))
        return [*found, *self._bridges, *self._cash]

    def paid_by(self, times: Floats) -> Floats:
        """The plain sum that a living member has had, with any payment on that date."""
        made = np.floor((times - self.defer) * self.frequency + PERIOD_SLACK) + 1
        paid = parts.accrued_by(self._to_the_living, self.defer + made / self.frequency)
        return floats(paid + sum(np.where(made > 0, cash.size, 0) for cash in self._cash))

    def years_to_repay(self) -> Floats:
        """From the start until the amounts add up to the price, or NaN if they never do."""
        left, years = self.price * (1 - self.tax) / floats(self.amount), floats(0)
        for run, factor, _ in self._runs:
            needed = np.minimum(run.amounts.years_to(np.maximum(left, 0) / factor), run.stop)
            left, years = left - factor * run.amounts.total(needed), years + needed
        return years

    @cached_property
    def _runs(self) -> list[_Run]:
        whole, factor = self.whole_term(), self.revaluation * (1 - self.tax)
        if np.all(self.first_rise == 1):
            return [_Run(whole, factor)]
        level = replace(whole, stop=self.first_rise, amounts=Amounts())
        rising = replace(whole, defer=self.defer + self.first_rise, vests=self.defer)
        return [_Run(level, factor), _Run(rising, factor * (1 + self.growth), self.first_rise)]

    @cached_property
    def _bridges(self) -> list[Part]:
        schedule = replace(self.whole_term(), stop=self.bridge_term, amounts=Amounts())
        return [parts.Bridge(schedule, self.bridge * (1 - self.tax))] if np.any(self.bridge) else []

    @cached_property
    def _cash(self) -> list[Part]:
        once = Schedule(self.defer, stop=1)
        return [parts.Maturity(once, self.cash * (1 - self.cash_tax))] if np.any(self.cash) else []

    @cached_property
    def _to_the_living(self) -> list[Part]:
        own = (parts.LifeAnnuity(run, self.amount * factor) for run, factor, _ in self._runs)
        return [*own, *self._bridges]

    def _sure_years(self) -> list[tuple[Numbers, Numbers, type[Part]]]:
        """Shares of the amount, each with the years for which it needs no life, and their kind.

        The last instalment of a refund is paid in part, so that share is sure for a period more.
        """
        if self.refund != "instalments":
            return [(1, self.guarantee, parts.Guarantee)]
        periods = np.fmin(self.years_to_repay(), LONGEST_REFUND) * self.frequency
        whole, rest = np.divmod(periods, 1)
        shares = (1 - rest, whole), (rest, whole + 1)
        return [(share, n / self.frequency, parts.InstalmentRefund) for share, n in shares]
