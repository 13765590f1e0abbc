"""The best estimate that the figures allow: fit a plausible stream of payments, and revalue it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from zinsfuss.contracts.terms import Annuity, Insurance
from zinsfuss.errors import MethodError, note
from zinsfuss.evidence.bounds import Span
from zinsfuss.evidence.gathering import Evidence
from zinsfuss.evidence.known_values import Observed
from zinsfuss.evidence.schedule import Grid, Schedule
from zinsfuss.interest.rates import force
from zinsfuss.methods.declaration import Annotated, Need, Suit, method
from zinsfuss.methods.modern.fitting import Family, fit
from zinsfuss.methods.needs import observed
from zinsfuss.numerics.arrays import Flags, Floats, Ints, batches, floats

# Makeham's slope ln c and constant A, as (usual value, standard deviation), by the years until
# half are dead. Tuned on half of the Society of Actuaries' tables; see docs/accuracy.md.
_LIFETIMES = np.log([5, 20, 40, 60])
_LOG_SLOPE = np.log([0.09, 0.099, 0.107, 0.107]), [0.22, 0.24, 0.18, 0.11]
_CONSTANT = [-0.0135, 0.0006, 0.0005, 0.0007], [0.04, 0.002, 0.0014, 0.0005]
_TRIAL_LIFETIMES = np.geomspace(0.3, 200, 40)
_WORST_MISFIT = 2e-3  # relative; past this a polynomial would be doing the family's work
_CHOICES = np.array(
    [
        "makeham-fit",
        "liability-fit",
        "log-polynomial",
        "liability-fit, as the Makeham fit failed",
        "log-polynomial, as the fit failed",
    ],
    dtype=object,
)


def _makeham_lives(known: Observed, weights: Floats, t: Floats) -> Family:
    """Survival curves exp(−A·t − z·(c^t − 1))."""
    trials = np.exp(-0.7 * np.expm1(0.1 * t) / np.expm1(0.1 * _TRIAL_LIFETIMES[:, None]))
    values = weights[:, 0] @ trials.T
    shares = (known.figures[:, :1] - values[:, :-1]) / np.maximum(np.diff(values), 1e-300)
    logs = np.log(_TRIAL_LIFETIMES)
    log_lifetime = (logs[0] + np.clip(shares, 0, 1) @ np.diff(logs))[:, None]
    slope, slope_spread, constant, constant_spread = (
        np.interp(log_lifetime, _LIFETIMES, by_lifetime)
        for by_lifetime in (*_LOG_SLOPE, *_CONSTANT)
    )

    def shape(rows: Ints, p: Floats) -> Floats:
        b = np.exp(slope[rows] + slope_spread[rows] * p[:, 1:2])
        lifetime = np.exp(log_lifetime[rows])
        at_lifetime = np.expm1(b * lifetime)
        z = 0.7 * np.exp(2 * p[:, :1]) / at_lifetime
        grown = z * np.exp(np.minimum(b * t, 200))
        ageing = grown - z
        hazard = ageing + (constant[rows] + constant_spread[rows] * p[:, 2:]) * t
        stream = np.empty((len(rows), 4, len(t)))
        alive = np.exp(-np.minimum(hazard, 60), out=stream[:, 0])
        alive *= hazard < 60
        ageing *= alive
        timed = alive * t
        stream[:, 1] = -2 * ageing
        stream[:, 2] = (
            slope_spread[rows] * b * (ageing * (lifetime + lifetime / at_lifetime) - grown * timed)
        )
        stream[:, 3] = -constant_spread[rows] * timed
        return stream

    return Family(3, shape)


def _pension_humps(known: Observed, weights: Floats, t: Floats) -> Family:
    """Payments ∝ (D + t)^a · exp(−b·(t/D)^2.5), with D the duration: a rise, then a run-off."""
    if known.one_rate:
        duration = known.figures[:, 1:2]
    else:
        ends = known[:, [0, -1]]
        duration = -np.diff(np.log(ends.figures)) / np.diff(ends.deltas)
    duration = np.maximum(duration, 0.1)
    rise, run_off = np.log1p(t / duration), (t / duration) ** 2.5

    def shape(rows: Ints, p: Floats) -> Floats:
        b = 0.25 * np.exp(2 * p[:, 1:2])
        stream = np.exp(np.maximum((2 + 2 * p[:, 2:]) * rise[rows] - b * run_off[rows], -300))
        present = stream * (weights if len(weights) == 1 else weights[rows])[:, 0]
        total = present.sum(axis=1, keepdims=True)
        stream *= known.figures[rows, :1] * np.exp(5 * p[:, :1]) / total
        slopes = [-2 * b * run_off[rows], 2 * rise[rows]]
        slopes = [s - (s * present).sum(axis=1, keepdims=True) / total for s in slopes]
        return np.stack([stream, 5 * stream, *(stream * s for s in slopes)], axis=1)

    return Family(3, shape)


class FittedCurve:
    """The value at any rate; NaN for the cases that were not `wanted`, or whose fit failed."""

    def __init__(
        self,
        known: Observed,
        grid: Grid,
        family: Callable[[Observed, Floats, Floats], Family],
        wanted: Flags,
    ) -> None:
        shape = known.figures.shape[:-1]
        cases, chosen = known.cases(shape), np.flatnonzero(np.broadcast_to(wanted, shape))
        streams = np.zeros((len(cases.figures), len(grid.knots)))
        figures = np.full(cases.figures.shape, np.nan)
        for batch in batches(len(chosen), 256):
            rows = chosen[batch]
            weights = grid.weights(cases[rows])
            found = fit(family(cases[rows], weights, grid.knots), cases[rows], weights)
            streams[rows], figures[rows] = found
        self.known, self.grid, self.streams = known, grid, streams.reshape(*shape, -1)
        self.fitted = replace(known, figures=figures.reshape(known.figures.shape))
        # What the fit misses by well over the rounding is put back by a polynomial. Any less is
        # noise, which a polynomial would magnify.
        limits = known.figures - 2 * known.rounding, known.figures + 2 * known.rounding
        self.trusted = replace(known, figures=np.clip(self.fitted.figures, *limits))
        misfit = np.abs(self.trusted.figures / self.fitted.figures - 1).max(axis=-1)
        self.good: Flags = misfit < _WORST_MISFIT * (5 if known.one_rate else 1)

    def __call__(self, rate: Floats) -> Floats:
        if not self.good.any():
            return floats(np.nan + self.good + rate)
        correction = self.trusted.log_polynomial(rate) - self.fitted.log_polynomial(rate)
        # That noise is put back only near each rate: typed values hold.
        typed = np.log(self.known.figures / self.trusted.figures)
        nearness = 1 / ((rate[..., None] - self.known.rates) ** 2 + 1e-40)
        local = (
            typed[..., 0] if self.known.one_rate else (typed * nearness).sum(-1) / nearness.sum(-1)
        )
        value = self.grid.value(self.streams, force(rate)) * np.exp(correction + local)
        return np.where(self.good, value, np.nan)


@dataclass(frozen=True, eq=False)
class Profile:
    """The figures, and what kind of payments they come from. Each fit is made once."""

    known: Observed
    span: Span
    annuity: Annuity | None
    is_annuity: Flags
    is_insurance: bool

    @cached_property
    def as_annuity(self) -> FittedCurve:
        schedule = Schedule(self.annuity or Annuity(), float(self.span.horizon))
        return FittedCurve(self.known, schedule, _makeham_lives, self.is_annuity)

    @cached_property
    def as_liability(self) -> FittedCurve:
        return self.liability_fit(np.array(True))

    @cached_property
    def as_fallback(self) -> FittedCurve:
        return self.liability_fit(~self.as_annuity.good & (not self.is_insurance))

    def liability_fit(self, wanted: Flags) -> FittedCurve:
        grid = Grid(np.linspace(self.span.first.min(), float(self.span.horizon), 121))
        return FittedCurve(self.known, grid, _pension_humps, wanted & (self.known.count > 1))


@lru_cache(maxsize=1)
def _profile(evidence: Evidence) -> Profile:
    known, contract = observed(evidence), evidence.contract
    if known.count == 1 and not evidence.is_annuity.all():
        raise MethodError("a liability needs a second value, or its --duration")
    if evidence.mixed_signs:
        raise MethodError("it needs payments that are all positive")
    annuity = contract if isinstance(contract, Annuity) else None
    return Profile(
        known, evidence.span, annuity, evidence.is_annuity, isinstance(contract, Insurance)
    )


FIGURES = Need("any known figures", lambda evidence, *_: _profile(evidence), uses_more="figures")
_NO_FIT = "no curve of this family fits the figures"


@method("auto", "zinsfuss", FIGURES, within_bounds=True)
def auto(profile: Profile, rate: Floats) -> Annotated:
    """makeham-fit for a life annuity, liability-fit for a liability, and for an insurance the
    polynomial through ln(value) in δ. A fit that fails falls back on the next. The answer is kept
    within the bounds, and the note names the choice."""
    annuity, fallback = profile.as_annuity, profile.as_fallback
    plain = np.exp(profile.known.nearest(rate, 3).log_polynomial(rate))
    value = np.where(annuity.good, annuity(rate), np.where(fallback.good, fallback(rate), plain))
    choice = np.select(
        [annuity.good, fallback.good, np.array(profile.is_insurance)],
        [0, 1 + 2 * profile.is_annuity, 2],
        4,
    )
    if (choice > 2).any():
        note("a fit failed, so auto fell back on a simpler curve; the bounds still hold")
    return Annotated(value, _CHOICES[choice])


@method(
    "makeham-fit",
    "zinsfuss",
    FIGURES,
    suits=Suit("life annuities of 1 a year", lambda evidence: bool(evidence.is_annuity.all())),
    out_of_range=_NO_FIT,
)
def makeham_fit(profile: Profile, rate: Floats) -> Floats:
    """The most usual Makeham law that gives the known figures, within their rounding, revalued."""
    return profile.as_annuity(rate)


@method("liability-fit", "zinsfuss", FIGURES, out_of_range=_NO_FIT)
def liability_fit(profile: Profile, rate: Floats) -> Floats:
    """Payments that rise and run off like a pension scheme's, fitted to the known figures and
    revalued."""
    return profile.as_liability(rate)
