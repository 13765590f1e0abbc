"""Annuities and insurances. A contract only says when, how likely and how much."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.errors import ZinsfussError
from zinsfuss.interest.cashflow import CashFlow, stack
from zinsfuss.interest.rates import checked_rates
from zinsfuss.limits import MAX_FREQUENCY, MAX_YEARS
from zinsfuss.mortality.lives import Status, Survived, WithReversion, is_reversionary
from zinsfuss.numerics.arrays import Floats, floats, require
from zinsfuss.numerics.quadrature import gauss

TIMINGS = ("immediate", "due", "continuous")
INSURANCE_KINDS = ("whole-life", "term", "endowment", "pure-endowment", "fixed-term")
SLIVER = 1e-9  # of a year: what a typed 1/12 may be off by
PERIOD_SLACK = 1e-6
_TYPED_SLACK = 5e-4  # of a year


@dataclass(frozen=True)
class Contract:
    """The term runs from the end of the deferral. Amounts change once a year."""

    timing: str = "immediate"
    term: float = math.inf
    defer: float = 0
    frequency: int = 1
    increasing: bool = False
    decreasing: bool = False
    growth: float = 0
    woolhouse: bool = False
    kinks: tuple[float, ...] = ()  # of the discount, where continuous payments are cut too

    def __post_init__(self) -> None:
        if self.timing not in TIMINGS:
            raise ZinsfussError(
                f"timing must be one of {', '.join(TIMINGS)}, not {self.timing!r}", "timing"
            )
        if self.frequency != 1:
            check_frequency(self.frequency, "frequency")
        if self.timing == "continuous" and self.frequency != 1:
            raise ZinsfussError("continuous payments have no frequency", "frequency")
        if not 0 <= self.defer <= MAX_YEARS:
            check_years(self.defer, "defer")
        if self.term != math.inf:
            self._check_period(self.term, "term")
        if self.growth:
            checked_rates(self.growth, "growth")
        if self.decreasing and (self.increasing or self.term == math.inf):
            raise ZinsfussError("decreasing amounts need a term, and cannot increase", "decreasing")

    @property
    def level(self) -> bool:
        return not (self.increasing or self.decreasing or self.growth)

    @property
    def per_year(self) -> float:
        return math.inf if self.timing == "continuous" else self.frequency

    @property
    def periods_a_year(self) -> int:
        """Of which a term has a whole number; 0 if it may have any length."""
        return 1 if self.woolhouse else int(self.frequency) * (self.timing != "continuous")

    def payments(self, status: Status) -> CashFlow:
        raise NotImplementedError

    def fits_periods(self, years: float) -> bool:
        count = years * self.periods_a_year
        return years == math.inf or abs(count - round(count)) <= PERIOD_SLACK

    def _check_period(self, years: float, field: str) -> None:
        check_years(years, field)
        if not self.fits_periods(years):
            raise ZinsfussError(
                f"a {field} of {years:g} years is not a whole number of payment periods", field
            )

    def _amount(self, since_start: Floats) -> Floats:
        year = np.floor(since_start + SLIVER)
        steps = math.ceil(self.term) - year if self.decreasing else 1 + year * self.increasing
        with np.errstate(over="ignore"):
            return floats(steps * (1.0 + self.growth) ** year)

    def _years(self, status: Status, at_least: float = 0) -> float:
        """For how long after the deferral anything can be paid."""
        years = min(self.term, max(status.horizon - self.defer, at_least))
        if years == math.inf:
            raise ZinsfussError("payments that are certain need a term", "term")
        return years

    def _periods(self, years: float, per_year: int) -> tuple[Floats, Floats]:
        edges = np.arange(math.ceil(years * per_year - 1e-6) + 1) / per_year
        return edges[:-1], edges[1:]

    def _pieces(self, status: Status, years: float, *extra: float) -> tuple[Floats, Floats]:
        """The time after the deferral, cut wherever survival or the amount has a kink."""
        kinks = np.append(status.kinks(), self.kinks) - self.defer
        cuts = np.concatenate([np.arange(years), kinks, [0, years, *extra]])
        edges = np.unique(cuts[(cuts >= 0) & (cuts <= years)])
        return edges[:-1], edges[1:]


@dataclass(frozen=True)
class Annuity(Contract):
    """1 a year. Guaranteed payments need only survival to the end of the deferral.

    A `complete` one pays half an instalment more at the end of the period of death.
    """

    guarantee: float = 0
    complete: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.guarantee:
            self._check_period(self.guarantee, "guarantee")
        if self.guarantee > self.term:
            raise ZinsfussError("the guarantee is longer than the term", "guarantee")
        if self.complete and (self.timing != "immediate" or self.woolhouse):
            raise ZinsfussError(
                "a complete annuity is paid in arrear, and not by Woolhouse's formula", "complete"
            )

    def payments(self, status: Status) -> CashFlow:
        if self.guarantee and is_reversionary(status):
            raise ZinsfussError("a reversionary annuity cannot be guaranteed", "guarantee")
        if self.complete and is_reversionary(status):
            raise ZinsfussError("a reversionary annuity cannot be complete", "complete")
        if isinstance(status, WithReversion) and not self.is_plain:
            own = self.payments(status.lives[0])
            after = replace(self, guarantee=0, complete=False).payments(status.reversionary)
            both = stack([own, after])
            return _flow(both.times, both.amounts[0] + status.share * both.amounts[1])
        times, amounts, alive_at = self.schedule(status)
        return _flow(times, amounts * status.survival(alive_at))

    @property
    def is_plain(self) -> bool:
        """It pays while the status lasts, and at no other time."""
        return not (self.guarantee or self.complete)

    def rests_on_survival(self, status: Status) -> bool:
        """Its payments follow one curve that starts at 1 and never rises."""
        overlaps = isinstance(status, WithReversion) and not self.is_plain
        return not (is_reversionary(status) or overlaps)

    def schedule(self, status: Status) -> tuple[Floats, Floats, Floats]:
        """When each payment falls, its amount, and until when the status must last for it."""
        years = self._years(status, self.guarantee)
        if self.woolhouse:
            # Two-term Woolhouse: a year's payments are shared between its two ends.
            start, stop = self._periods(years, 1)
            early = 0.5 + (0.5 if self.timing == "due" else -0.5) / self.per_year
            when, share = np.stack([start, stop], 1), np.array([early, 1 - early])
        elif self.timing == "continuous":
            start, stop = self._pieces(status, years, self.guarantee)
            when, share = gauss(start, stop)
        else:
            start, stop = self._periods(years, int(self.frequency))
            when, share = (start if self.timing == "due" else stop)[:, None], np.ones(1)
            share = share / self.frequency
        alive_at = when
        if self.complete:  # half is earned by being alive when the period starts
            alive_at = np.stack([start, stop], 1)
            when, share = np.repeat(when, 2, axis=1), np.repeat(share / 2, 2)
        alive_at = np.where(start[:, None] < self.guarantee - SLIVER, 0, alive_at)
        amounts = self._amount(start)[:, None] * share
        return self.defer + when.ravel(), amounts.ravel(), self.defer + alive_at.ravel()


@dataclass(frozen=True)
class Insurance(Contract):
    """1 at the end of the period of death, or at death when the timing is continuous.

    It was taken out `elapsed` years ago, and its deferral counts from then.
    """

    kind: str | None = None
    elapsed: float = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.kind is not None and self.kind not in INSURANCE_KINDS:
            raise ZinsfussError(
                f"kind must be one of {', '.join(INSURANCE_KINDS)}, not {self.kind!r}", "kind"
            )
        if self.kind == "whole-life" and self.term != math.inf:
            raise ZinsfussError("a whole-life insurance has no term", "term")
        if self.kind not in (None, "whole-life") and self.term == math.inf:
            raise ZinsfussError(f"an insurance of kind {self.kind} needs a term", "term")
        if self.timing == "due":
            raise ZinsfussError(
                "an insurance cannot be paid before the death; use immediate or continuous",
                "timing",
            )
        if self.woolhouse and self.per_year != 1:
            raise ZinsfussError("Woolhouse's formula is for annuities; use udd", "fractional")

    @property
    def on_death(self) -> bool:
        return self.kind not in ("pure-endowment", "fixed-term")

    @property
    def on_survival(self) -> bool:
        return self.kind in ("endowment", "pure-endowment")

    @property
    def level(self) -> bool:
        return super().level and not self.elapsed

    @property
    def periods_a_year(self) -> int:
        return super().periods_a_year * self.on_death

    def payments(self, status: Status) -> CashFlow:
        times, amounts, chances = self.claims(status)
        with np.errstate(invalid="ignore"):
            return _flow(times, amounts * chances)

    def claims(self, status: Status) -> tuple[Floats, Floats, Floats]:
        """When each may fall, its amount and its chance. At most one is paid."""
        if is_reversionary(status):
            raise ZinsfussError("only an annuity can be reversionary", "status")
        status = Survived(status, self.elapsed) if self.elapsed else status
        claims = self._on_death(status) if self.on_death else np.empty((3, 0))
        if self.on_survival or self.kind == "fixed-term":
            end = floats([self.defer + self.term])
            final = self._amount(floats([max(math.ceil(self.term) - 1, 0)]))
            claims = np.hstack([claims, [end, final, status.survival(end) ** self.on_survival]])
        return np.maximum(claims[0] - self.elapsed, 0), claims[1], claims[2]

    def _on_death(self, status: Status) -> Floats:
        years = self._years(status)
        if self.timing == "continuous":
            start, stop = self._pieces(status, years)
            when, share = gauss(start, stop)
            # The floor spreads deaths evenly where the density has underflowed.
            share = share * np.maximum(status.density(self.defer + when), 1e-280)
            share /= np.maximum(share.sum(axis=1, keepdims=True), 1e-307)
        else:
            start, stop = self._periods(years, int(self.frequency))
            when, share = stop[:, None], np.ones(1)
        chances = status.deaths(self.defer + start, self.defer + stop)[:, None] * share
        amounts = np.repeat(self._amount(start), when.shape[1])
        return np.array([self.defer + when.ravel(), amounts, chances.ravel()])


def on_periods(years: ArrayLike, frequency: ArrayLike) -> Floats:
    """Months cannot be typed as decimals, so 3.583 years are taken for 43 of them."""
    typed, counts = floats(years), floats(frequency)
    if (counts == 1).all() or (typed == np.floor(typed)).all():
        return typed
    with np.errstate(all="ignore"):
        nearest = np.rint(typed * counts) / counts
        slack = np.minimum(_TYPED_SLACK, 0.01 / counts) * (counts > 1)
        return np.where(np.abs(nearest - typed) <= slack, nearest, typed)


def check_frequency(frequency: ArrayLike, field: str) -> None:
    counts = floats(frequency)
    require(
        (counts >= 1) & (counts <= MAX_FREQUENCY) & (counts == np.floor(counts)),
        counts,
        lambda bad: f"a frequency must be a whole number from 1 to {MAX_FREQUENCY}, not {bad:g}",
        field,
    )


def check_years(years: ArrayLike, field: str) -> None:
    require(
        (floats(years) >= 0) & (floats(years) <= MAX_YEARS),
        years,
        lambda bad: f"{field} must be from 0 to {MAX_YEARS} years, not {bad:g}",
        field,
    )


def _flow(times: Floats, amounts: Floats) -> CashFlow:
    return CashFlow(times[amounts != 0], amounts[amounts != 0])
