"""Annuities and insurances: the terms that people state, and the parts that follow from them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from zinsfuss.base.arrays import Flags, Numbers, require
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.limits import MAX_FREQUENCY, MAX_YEARS
from zinsfuss.base.policy_years import Entry
from zinsfuss.base.records import record
from zinsfuss.contracts import parts
from zinsfuss.contracts.parts import Part
from zinsfuss.contracts.plain import expected_payments
from zinsfuss.contracts.schedule import PERIOD_SLACK, Amounts, Schedule
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.rates import checked_rates
from zinsfuss.lives.statuses import Status

TIMINGS = ("immediate", "due", "continuous")
EARLY_DEATHS = ("survivor", "nothing")
INSURANCE_KINDS = ("whole-life", "term", "endowment", "pure-endowment", "fixed-term")
TermName = str | Entry  # A term is a field of a contract, or a figure of a policy.


@record
class Contract:
    """The term runs from the end of the deferral, and amounts change once a year.

    A portfolio puts arrays into the fields of type float, so the checks and `parts` take those too.
    """

    timing: str = "immediate"
    term: float = math.inf
    defer: float = 0
    frequency: int = 1
    increasing: bool = False
    decreasing: bool = False
    growth: float = 0
    woolhouse: bool = False
    status: str = "joint"
    keeps_segment: bool = False  # Woolhouse's two ends of a year then share its segment rate.
    begins_in: float = 0  # It is made so many years from today, on lives who are alive then.

    def __post_init__(self) -> None:
        check_frequency(self.frequency, "frequency")
        if self.timing == "continuous" and self.frequency != 1:
            raise ZinsfussError("continuous payments have no frequency", "frequency")
        check_years(self.defer, "defer")
        self._check_periods(np.where(self.term == math.inf, 0, self.term), "term")
        checked_rates(self.growth, "growth")
        if self.decreasing and (self.increasing or np.any(self.term == math.inf)):
            raise ZinsfussError("decreasing amounts need a term, and cannot increase", "decreasing")

    @classmethod
    def of_terms(cls, terms: Mapping[TermName, Any]) -> "Contract":
        return cls(**cast(Mapping[str, Any], terms))

    @classmethod
    def is_number(cls, name: TermName) -> bool:
        """Contracts that are valued together may differ in it."""
        field = cls.__dataclass_fields__.get(str(name))
        return field is not None and field.type in (float, float | None)

    @cached_property
    def parts(self) -> Sequence[Part]:
        """Everything that the contract pays."""
        raise NotImplementedError

    def payments(self, status: Status, kinks: Sequence[float] = ()) -> CashFlow:
        if not self.begins_in:
            return expected_payments(self.parts, status, kinks)
        flow = expected_payments(self.parts, status, [kink - self.begins_in for kink in kinks])
        return CashFlow(flow.times + self.begins_in, flow.amounts)

    @property
    def level(self) -> bool:
        return not (self.increasing or self.decreasing or self.growth)

    @property
    def per_year(self) -> float:
        return math.inf if self.timing == "continuous" else self.frequency

    @property
    def periods_a_year(self) -> int:
        """A term must be a whole number of these periods. With 0 it may have any length."""
        return self.whole_term().periods_a_year

    def fits_periods(self, years: Numbers) -> Flags:
        count = years * self.periods_a_year
        return np.asarray(np.abs(count - np.rint(count)) <= PERIOD_SLACK)

    def on_one_life(self) -> "Contract":
        return replace(self, status="joint")

    def has_only(self, *kinds: type[Part]) -> bool:
        return all(type(part) in kinds for part in self.parts)

    def whole_term(self) -> Schedule:
        first = np.ceil(self.term) if self.decreasing else 1
        amounts = Amounts(first, int(self.increasing) - int(self.decreasing), self.growth)
        return Schedule(
            self.defer,
            self.term,
            amounts=amounts,
            timing=self.timing,
            frequency=int(self.frequency),
            woolhouse=self.woolhouse,
            keeps_segment=self.keeps_segment,
        )

    def _check_periods(self, years: Numbers, field: str) -> None:
        check_years(years, field)
        require(
            self.fits_periods(years),
            years,
            lambda bad: f"a {field} of {bad:g} years is not a whole number of payment periods",
            field,
        )


@record
class Annuity(Contract):
    """1 a year. A `complete` one pays half an instalment more at the end of the period of death.

    `reversion` is the other life's share, which `death_before_start` may take away.
    """

    guarantee: float = 0
    complete: bool = False
    reversion: float | None = None
    growth_before_start: float = 0
    death_before_start: str = "survivor"

    def __post_init__(self) -> None:
        super().__post_init__()
        if np.any(self.guarantee):
            self._check_periods(self.guarantee, "guarantee")
            if np.any(self.guarantee > self.term):
                raise ZinsfussError("the guarantee is longer than the term", "guarantee")
        if self.complete and (self.timing != "immediate" or self.woolhouse):
            raise ZinsfussError(
                "a complete annuity is paid in arrear, and not by Woolhouse's formula", "complete"
            )
        if self.status == "reversionary" and np.any(self.guarantee):
            raise ZinsfussError("a reversionary annuity cannot be guaranteed", "guarantee")
        if self.status == "reversionary" and self.complete:
            raise ZinsfussError("a reversionary annuity cannot be complete", "complete")
        checked_rates(self.growth_before_start, "growth_before_start")

    @cached_property
    def parts(self) -> Sequence[Part]:
        whole_term = self.whole_term()
        if self.status == "reversionary":
            return [self._share(whole_term, self.revaluation)]
        return self._instalments(whole_term, self.revaluation, self.guarantee, parts.Guarantee)

    @property
    def revaluation(self) -> Numbers:
        """What 1 a year has grown to when payments start."""
        if not np.any(self.growth_before_start):
            return 1
        return Amounts(growth=self.growth_before_start).in_year(self.defer)

    def _instalments(
        self, run: Schedule, size: Numbers, sure: Numbers, kind: type[Part]
    ) -> list[Part]:
        """Those of the first `sure` years are of this kind, and the others need a life."""
        own, found = replace(run, complete=True) if self.complete else run, []
        if np.any(sure):
            # Payments that are sure have an exact value, and need no formula for mortality.
            found.append(kind(replace(own, stop=sure, woolhouse=False), size))
            own = replace(own, start=sure)
        found.append(parts.LifeAnnuity(own, size))
        if self.reversion is not None:
            found.append(self._share(run, size * self.reversion))
        return found

    def _share(self, run: Schedule, size: Numbers) -> Part:
        may_be_lost = self.death_before_start == "nothing" and np.any(self.defer)
        return (parts.ShareAfterStart if may_be_lost else parts.SurvivorShare)(run, size)

    @property
    def level(self) -> bool:
        return super().level and not (self.growth_before_start and self.defer)

    @property
    def is_plain(self) -> bool:
        """It pays in step with one survival curve, as the classical formulas assume."""
        in_step = self.has_only(parts.LifeAnnuity, parts.SurvivorShare) and not self.complete
        return in_step and self.status != "reversionary"

    @property
    def rests_on_survival(self) -> bool:
        """Its payments follow one curve that starts at 1 and never rises."""
        may_lose_share = self.has_only(parts.LifeAnnuity, parts.ShareAfterStart)
        if may_lose_share and not self.complete and self.status != "reversionary":
            return True
        return self.is_plain or self.has_only(parts.LifeAnnuity, parts.Guarantee)

    def on_one_life(self) -> "Annuity":
        is_so = self.status == "joint" and self.reversion is None
        return self if is_so else replace(self, status="joint", reversion=None)


@record
class Insurance(Contract):
    """1 at the end of the period of death, or at death when the timing is continuous.

    It was taken out `elapsed` years ago, and its deferral counts from then.
    """

    kind: str | None = None
    elapsed: float = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.kind == "whole-life" and np.any(self.term != math.inf):
            raise ZinsfussError("a whole-life insurance has no term", "term")
        if self.kind not in (None, "whole-life") and np.any(self.term == math.inf):
            raise ZinsfussError(f"an insurance of kind {self.kind} needs a term", "term")
        if self.woolhouse and self.per_year != 1:
            raise ZinsfussError("Woolhouse's formula is for annuities; use udd", "fractional")

    @cached_property
    def parts(self) -> Sequence[Part]:
        if self.status == "reversionary":
            raise ZinsfussError("only an annuity can be reversionary", "status")
        cover = replace(self.whole_term(), defer=self.defer - self.elapsed)
        found: list[Part] = [parts.DeathBenefit(cover)] if self.on_death else []
        if self.on_survival or self.kind == "fixed-term":
            once = Schedule(defer=self.defer + self.term - self.elapsed, stop=1)
            final = cover.amounts.in_year(np.maximum(np.ceil(self.term) - 1, 0))
            found.append((parts.Maturity if self.on_survival else parts.FixedTermSum)(once, final))
        return found

    @property
    def on_death(self) -> bool:
        return self.kind not in ("pure-endowment", "fixed-term")

    @property
    def on_survival(self) -> bool:
        return self.kind in ("endowment", "pure-endowment")

    @property
    def level(self) -> bool:
        """It pays one fixed sum and nothing else, so that A = 1 − d·ä holds."""
        is_one_sum = self.has_only(parts.DeathBenefit, parts.Maturity, parts.FixedTermSum)
        return super().level and is_one_sum and not self.elapsed

    @property
    def periods_a_year(self) -> int:
        return super().periods_a_year * self.on_death


def check_frequency(frequency: Numbers, field: str) -> None:
    require(
        (frequency >= 1) & (frequency <= MAX_FREQUENCY) & (frequency == np.floor(frequency)),
        frequency,
        lambda bad: f"a frequency must be a whole number from 1 to {MAX_FREQUENCY}, not {bad:g}",
        field,
    )


def check_years(years: Numbers, field: str) -> None:
    require(
        (years >= 0) & (years <= MAX_YEARS),
        years,
        lambda bad: f"{field} must be from 0 to {MAX_YEARS} years, not {bad:g}",
        field,
    )
