"""The best estimate that the figures allow: fit a plausible stream of payments, and revalue it."""

from functools import cached_property, lru_cache

import numpy as np

from zinsfuss.base.arrays import Flags, Floats
from zinsfuss.base.errors import MethodError, note
from zinsfuss.base.records import record
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Annuity, Insurance
from zinsfuss.contracts.policy import Policy
from zinsfuss.estimation.declaration import Annotated, Need, Scope, method
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.estimation.evidence.grids import AnnuityGrid
from zinsfuss.estimation.evidence.known_values import KnownValues
from zinsfuss.estimation.fits.fitted_curve import FittedCurve
from zinsfuss.estimation.fits.scheme_fit import SchemeFit
from zinsfuss.estimation.needs import counted, observed

_CHOICES = np.array(
    [
        "makeham-fit",
        "liability-fit",
        "log-polynomial",
        "liability-fit, as the Makeham fit failed",
        "log-polynomial, as the fit failed",
        "period-table",
    ],
    dtype=object,
)


@record
class Profile:
    """The figures, and what kind of payments they come from. Each fit is made once."""

    known: KnownValues
    evidence: Evidence

    @property
    def is_insurance(self) -> bool:
        return isinstance(self.evidence.contract, Insurance | Policy)

    @cached_property
    def as_annuity(self) -> FittedCurve:
        contract, ends = self.evidence.contract, self.evidence.ends
        annuity = contract if isinstance(contract, Annuity) else Annuity()
        schedule = AnnuityGrid(annuity, self.evidence.span.horizon.max())
        return FittedCurve(self.known, ends, schedule, self.evidence.is_annuity)

    @cached_property
    def as_scheme(self) -> SchemeFit:
        return SchemeFit(self.known, self.evidence.span, self.evidence.is_entry_age)

    @cached_property
    def needs_scheme(self) -> bool:
        return not (self.is_insurance or self.known.count == 1 or self.is_fitted_annuity.all())

    @cached_property
    def is_fitted_annuity(self) -> Flags:
        return self.as_annuity.good if self.evidence.is_annuity.any() else np.array(False)

    def shaped(self, flat: Floats, rate: Floats) -> Floats:
        return flat.reshape(np.broadcast_shapes(self.as_scheme.shape, rate.shape))


@lru_cache(maxsize=1)
def _profile(evidence: Evidence) -> Profile:
    known = observed(evidence)
    if known.count == 1 and not (evidence.is_annuity.all() or evidence.period):
        raise MethodError(f"a liability needs a second value, or its {option('duration')}")
    if evidence.mixed_signs:
        raise MethodError("it needs payments that are all positive")
    return Profile(known, evidence)


def _deviation(profile: Profile, rate: Floats) -> Floats:
    period = profile.evidence.period
    if period:
        return period.deviation(rate)
    deviation = np.nan * rate
    if profile.needs_scheme:
        deviation = profile.shaped(profile.as_scheme.deviation(profile.as_scheme.at(rate)), rate)
    if profile.is_fitted_annuity.any():
        return np.where(profile.is_fitted_annuity, profile.as_annuity.deviation(rate), deviation)
    return deviation


FIGURES = Need(
    "any known figures",
    lambda evidence, *_: _profile(evidence),
    uses_more="figures",
    inputs=lambda evidence, _: counted(evidence, observed(evidence).count),
)
_NO_FIT = "no curve of this family fits the figures"


@method("auto", "zinsfuss", FIGURES, within_bounds=True, deviation=_deviation)
def auto(profile: Profile, rate: Floats) -> Annotated:
    """makeham-fit for a life annuity, liability-fit for a liability, and for an insurance or a
    policy in money the polynomial through ln(value) in δ. A fit that fails falls back on the next.
    The answer is kept within the bounds, and the note names the choice."""
    evidence = profile.evidence
    if evidence.period:
        return Annotated(evidence.period.value(rate), _CHOICES[5])
    is_annuity = profile.is_fitted_annuity
    value = liability_fit(profile, rate) if profile.needs_scheme else np.nan * rate
    is_scheme = np.isfinite(value)
    if not (is_annuity | is_scheme).all():
        plain = np.exp(profile.known.nearest(rate, 3).log_polynomial(rate))
        value = np.where(is_scheme, value, plain)
    if is_annuity.any():
        value = np.where(is_annuity, profile.as_annuity(rate), value)
    choice = np.select(
        [is_annuity, is_scheme, np.array(profile.is_insurance)],
        [0, 1 + 2 * evidence.is_annuity, 2],
        4,
    )
    if (choice > 2).any():
        note("a fit failed, so auto fell back on a simpler curve")
    return Annotated(value, _CHOICES[choice])


@method(
    "makeham-fit",
    "zinsfuss",
    FIGURES,
    suits=Scope("life annuities of 1 a year", lambda evidence: bool(evidence.is_annuity.all())),
    out_of_range=_NO_FIT,
)
def makeham_fit(profile: Profile, rate: Floats) -> Floats:
    """The most usual Makeham law that gives the known figures, within their rounding, revalued."""
    return profile.as_annuity(rate)


@method("liability-fit", "zinsfuss", FIGURES, out_of_range=_NO_FIT)
def liability_fit(profile: Profile, rate: Floats) -> Floats:
    """Payments that rise and run off like a pension scheme's, fitted to the known figures and
    revalued."""
    if profile.known.count == 1:
        return np.nan * rate
    return profile.shaped(profile.as_scheme.at(rate).value, rate)
