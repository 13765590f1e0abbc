"""All that is known at the old rates. A method sees only the part that it declares."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Flags, Floats, collapsed, floats
from zinsfuss.base.errors import UsageError, ZinsfussError
from zinsfuss.base.records import record
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Annuity, Contract, Insurance, check_years
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.estimation.evidence.bounds import DEFAULT_HORIZON, Span
from zinsfuss.estimation.evidence.grids import AnnuityGrid, end_of_year
from zinsfuss.estimation.evidence.known_values import KnownValues, SharedRounding
from zinsfuss.estimation.evidence.period_table import PeriodLives
from zinsfuss.estimation.evidence.survival_bounds import Lifetimes
from zinsfuss.interest.cashflow import CashFlow, Stream, has_negatives, upfront, without
from zinsfuss.lives.laws import Makeham
from zinsfuss.lives.statuses import Status

_ENTRY_AGE = (
    "no bounds: an entry-age liability is not a stream of positive payments; its likely range is "
    "calibrated on modelled plans"
)


class Settings(NamedTuple):
    """What a user may tell the methods."""

    k1: Floats | str | None = None  # Text names a source.
    k2: Floats | None = None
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


@record
class Evidence:
    known: KnownValues | None  # It is None where a rule works at the wanted rate itself.
    contract: Contract | None  # It is None for a liability, or for payments that a user lists.
    span: Span
    settings: Settings
    flow: Stream | None = None
    status: Status | None = None
    # This marks the values that are of 1 a year, paid on a life.
    is_annuity: Flags = field(default_factory=lambda: np.array(False))
    is_entry_age: bool = False  # Such values are benefits less future costs, not positive payments.
    shared_rounding: SharedRounding | None = None
    # These say how the figures were taken, or why there are no bounds, and for which cases.
    caveats: Mapping[str, Flags] = field(default_factory=dict)
    has_bounds: Flags = field(default_factory=lambda: np.array(True))
    # From a table of factors: the printed ages on either side, and how far off the figures that
    # were taken between them may be (a relative standard deviation).
    around: Sequence[Evidence] = ()
    uncertainty: Floats | float = 0
    period: PeriodLives | None = None
    at_once: Floats | None = None  # The flow pays this much at time 0.

    @cached_property
    def lifetimes(self) -> Lifetimes | None:
        """Where the bounds are to rest on survival."""
        if self.settings.bounds != "survival":
            return None
        if not isinstance(self.contract, Annuity) or not self._may_rest_on_survival(self.contract):
            message = (
                f"{option('bounds', 'survival')} is for life annuities that are not reversionary"
            )
            if isinstance(self.contract, Insurance):
                message += f"; try {option('via', 'annuity')}"
            raise UsageError(message, "bounds")
        return Lifetimes(self.contract, self.ends)

    def _may_rest_on_survival(self, contract: Annuity) -> bool:
        if self.status:
            return contract.rests_on_survival
        return self.flow is None or bool(self.is_annuity.all())

    @cached_property
    def ends(self) -> Floats:
        """Each case's last date of payment, on a survival curve that is not the table's."""
        horizon = self.span.horizon
        if self.flow is None or not horizon.ndim or not isinstance(self.contract, Annuity):
            return horizon
        return end_of_year(self.contract, horizon)

    @cached_property
    def mixed_signs(self) -> bool:
        return self.flow is not None and has_negatives(self.flow)

    @cached_property
    def upfront(self) -> Floats:
        if self.at_once is not None:
            return self.at_once
        if isinstance(self.flow, CashFlow):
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
        flow = None if self.flow is None else without(self.flow, self.upfront)
        return replace(self, known=replace(self.known, figures=rest), flow=flow, at_once=None)


def from_figures(
    known: KnownValues,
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
        evidence = Evidence(known, None, anytime, settings)
        if kind != "entry-age":
            return evidence
        caveats = {_ENTRY_AGE: np.array(True)}
        return replace(evidence, is_entry_age=True, caveats=caveats, has_bounds=np.array(False))
    with np.errstate(all="ignore"):
        is_annuity = AnnuityGrid(contract, anytime.horizon.max()).could_give(known, anytime.horizon)
    is_annuity &= contract.on_one_life().rests_on_survival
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
    first, last = (flow.times.min(), flow.times.max()) if len(flow.times) else (0, 0)
    span = _span_of_payments(first, last, settings, contract)
    on_lives = status is not None and status.horizon < math.inf
    is_annuity = isinstance(contract, Annuity) and on_lives and contract.rests_on_survival
    known = _observed(flow, rates)
    return Evidence(known, contract, span, settings, flow, status, np.array(is_annuity))


def from_portfolio(
    cases: Portfolio, payment_span: Floats, rates: Sequence[float], settings: Settings
) -> Evidence:
    """As `from_flow`, for many lives at once. The first case's contract stands for them all."""
    contract, flow, (first, last, at_once) = cases.first_contract(), Valuation(cases), payment_span
    span = _span_of_payments(collapsed(first), last, settings, contract, cases.terms)
    is_annuity = np.array(isinstance(contract, Annuity) and contract.rests_on_survival)
    known = _observed(flow, rates)
    return Evidence(
        known, contract, span, settings, flow, None, is_annuity, at_once=collapsed(at_once)
    )


def _observed(flow: Stream, rates: Sequence[float]) -> KnownValues | None:
    if len(rates) == 1:
        return KnownValues.of_sums(rates[0], flow.higher_sums(rates[0], 2))
    values = [flow.value(rate) for rate in rates]
    return KnownValues.of_values(rates, np.stack(values, axis=-1)) if values else None


def _span_of_payments(
    first: ArrayLike,
    last: ArrayLike,
    settings: Settings,
    contract: Contract | None,
    terms: Mapping[Any, Floats] | None = None,
) -> Span:
    if contract and contract.timing == "continuous":
        terms = terms or vars(contract)
        first = np.minimum(first, terms["defer"])
        last = np.minimum(np.ceil(last), terms["defer"] + terms["term"])
    span = _span(first, last, settings)
    if (span.first > floats(first)).any() or (span.horizon < floats(last)).any():
        raise ZinsfussError(
            f"the payments run from year {np.min(first):g} to {np.max(last):g}, outside the span "
            "asked for",
            "horizon",
        )
    return span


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
