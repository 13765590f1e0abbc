"""All that is known at the old rates. A method sees only the part that it declares."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.contracts.terms import Annuity, Contract, Insurance, check_years
from zinsfuss.errors import UsageError, ZinsfussError
from zinsfuss.evidence.bounds import DEFAULT_HORIZON, Span
from zinsfuss.evidence.known_values import Leeway, Observed
from zinsfuss.evidence.period_table import PeriodLives
from zinsfuss.evidence.schedule import Schedule
from zinsfuss.evidence.survival_bounds import Lifetimes
from zinsfuss.interest.cashflow import CashFlow, has_negatives, later, upfront
from zinsfuss.mortality.laws import Makeham
from zinsfuss.mortality.lives import Status, is_reversionary
from zinsfuss.numerics.arrays import Flags, Floats, floats


class Settings(NamedTuple):
    """What a user may tell the methods."""

    k1: Any = None  # a number, or the name of a source
    k2: Any = None
    k_from: CashFlow | None = None
    beta: float | None = None
    degree: float | None = None
    pivot: float | None = None
    parabola_age: int | None = None
    parabola_column: str | None = None
    standard: Makeham | None = None
    first_payment: float | None = None
    horizon: float | None = None
    bounds: str = "payments"
    likely: bool = False


@dataclass(frozen=True, eq=False)
class Evidence:
    known: Observed | None  # None where a rule works at the wanted rate itself
    contract: Contract | None  # None for a liability, or a user's own payments
    span: Span
    settings: Settings
    flow: CashFlow | None = None
    status: Status | None = None
    is_annuity: Flags = field(default_factory=lambda: np.array(False))  # of 1 a year, on a life
    is_entry_age: bool = False  # benefits less future costs, so not positive payments
    leeway: Leeway | None = None
    # From a table of factors: the printed ages on either side, and how far off the figures that
    # were taken between them may be (a relative standard deviation).
    around: Sequence[Evidence] = ()
    doubt: Floats | float = 0
    period: PeriodLives | None = None

    @cached_property
    def lifetimes(self) -> Lifetimes | None:
        """Where the bounds are to rest on survival."""
        if self.settings.bounds != "survival":
            return None
        if not isinstance(self.contract, Annuity) or (self.status and is_reversionary(self.status)):
            raise UsageError(
                "--bounds survival is for life annuities that are not reversionary"
                + "; try --via annuity" * isinstance(self.contract, Insurance),
                "bounds",
            )
        return Lifetimes(self.contract, self.span.horizon)

    @cached_property
    def mixed_signs(self) -> bool:
        return self.flow is not None and has_negatives(self.flow)

    @cached_property
    def upfront(self) -> Floats:
        if self.flow is not None:
            return upfront(self.flow)
        contract = self.contract
        if isinstance(contract, Annuity) and contract.timing == "due" and contract.defer == 0:
            return self.is_annuity / floats(contract.frequency)
        return np.zeros(())

    @cached_property
    def after_first(self) -> Evidence:
        """Without a payment made at once: ä = 1 + a, and the classical constants are for a."""
        if self.known is None or not self.upfront.any():
            return self
        figures, paid = self.known.figures, self.upfront[..., None]
        rest = figures - paid
        if self.known.one_rate:
            with np.errstate(all="ignore"):
                means = figures[..., 1:] * figures[..., :1] / rest[..., :1]
            rest = np.concatenate([rest[..., :1], means], axis=-1)
        flow = None if self.flow is None else later(self.flow)
        return replace(self, known=replace(self.known, figures=rest), flow=flow)


def from_figures(
    known: Observed,
    contract: Annuity,
    settings: Settings,
    kind: str = "annuity",
    terms: Floats | None = None,
) -> Evidence:
    """`contract` says what kind of annuity they value; `terms` cuts it short, case by case."""
    term = floats(contract.term) if terms is None else terms
    in_advance = (contract.timing == "due") * (term > 0) / contract.frequency
    for_life = max(DEFAULT_HORIZON, contract.defer + contract.guarantee)
    horizon = np.where(term < math.inf, contract.defer + term - in_advance, for_life)
    anytime = _span(contract.defer, horizon, settings)
    if kind != "annuity":
        return Evidence(known, None, anytime, settings, is_entry_age=kind == "entry-age")
    with np.errstate(all="ignore"):
        is_annuity = Schedule(contract, anytime.horizon.max()).could_give(known, anytime.horizon)
    lag = 1 / contract.frequency if contract.timing == "immediate" else 0
    span = _span(np.minimum(contract.defer + lag * is_annuity, horizon), horizon, settings)
    return Evidence(known, contract, span, settings, is_annuity=is_annuity)


def from_flow(
    flow: CashFlow,
    rates: Sequence[float],
    settings: Settings,
    contract: Contract | None = None,
    status: Status | None = None,
) -> Evidence:
    """Values at these rates or, at one rate, the value with its duration and convexity."""
    known = None
    if len(rates) == 1:
        known = Observed.of_sums(rates[0], flow.higher_sums(rates[0], 2))
    elif rates:
        known = Observed.of_values(rates, np.stack([flow.value(rate) for rate in rates], axis=-1))
    first, last = (flow.times.min(), flow.times.max()) if len(flow.times) else (0, 0)
    if contract and contract.timing == "continuous":
        first, last = (
            min(first, contract.defer),
            min(math.ceil(last), contract.defer + contract.term),
        )
    span = _span(first, last, settings)
    if span.first > first or span.horizon < last:
        raise ZinsfussError(
            f"the payments run from year {first:g} to {last:g}, outside the span asked for",
            "horizon",
        )
    on_lives = status is not None and status.horizon < math.inf and not is_reversionary(status)
    is_annuity = np.array(isinstance(contract, Annuity) and on_lives)
    return Evidence(known, contract, span, settings, flow, status, is_annuity)


def _span(first: ArrayLike, horizon: ArrayLike, settings: Settings) -> Span:
    for name in "first_payment", "horizon":
        check_years(getattr(settings, name) or 0, name)
    span = Span(
        floats(first if settings.first_payment is None else settings.first_payment),
        floats(horizon if settings.horizon is None else settings.horizon),
    )
    if (span.first > span.horizon).any():
        raise ZinsfussError("the horizon comes before the first payment", "horizon")
    return span
