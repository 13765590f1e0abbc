"""Methods that lean on the annuity-certain: Weber's, Steffensen's, and Christen's limits."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import note
from zinsfuss.estimation.christen.expansions import CHRISTEN
from zinsfuss.estimation.declaration import Need, method
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.estimation.needs import (
    ANNUAL,
    DURATION,
    TABLE,
    TEMPORARY,
    Expansion,
    OldRate,
    annuities,
    for_each,
    one_rate,
    payments,
    starts_now,
)
from zinsfuss.interest.rates import certain, force, mean_decay
from zinsfuss.lives.statuses import Certain


@method("weber", f"Weber 1921; {CHRISTEN} 13", TABLE, suits=TEMPORARY)
def weber(old: OldRate, rate: Floats) -> Floats:
    """κ·a + (ν/2)·(1 − κ)·(1 − l(x + (n + ν)/2)/l(x + ν/2)), where κ is the ratio of the two
    annuities-certain and ν = ln κ/(δ − δ')."""
    sure = old.contract.payments(Certain())
    kappa = sure.value(rate) / sure.value(old.rate)
    nu = np.maximum(np.nan_to_num(np.log(kappa) / (old.delta - force(rate)), posinf=0), 0)
    lasting = old.status.survival((old.contract.term + nu) / 2) / old.status.survival(nu / 2)
    return floats(kappa * old.value() + nu / 2 * (1 - kappa) * (1 - lasting))


def _undiscounted_sums(evidence: Evidence, *_: object) -> Floats:
    one_rate(evidence)
    return payments(evidence).higher_sums(0, 1)


@method(
    "steffensen-16",
    f"Steffensen 1918; {CHRISTEN} 16, 17",
    Need("value and duration at 0%", _undiscounted_sums),
    suits=ANNUAL,
    after_first=True,
)
def steffensen_16(sums: Floats, rate: Floats) -> Floats:
    """The annuity-certain of term e − i'·ε, with ε = Σ t·tp_x − e(e + 1)/2. It makes no use of the
    old rate."""
    expectation, first = sums
    return certain(rate, expectation - rate * (first - expectation * (expectation + 1) / 2))


@method(
    "steffensen-19",
    f"Steffensen 1918; {CHRISTEN} 19, 20",
    DURATION,
    suits=annuities("level annuities, not deferred", starts_now),
    aliases=("steffensen",),
    after_first=True,
)
def steffensen_19(known: Expansion, rate: Floats) -> Floats:
    """The annuity-certain at the rate h = i' − i, of term a − h·(v·B_1 + 1/8 − (a + ½)²/2)."""
    h = rate - known.rate
    alpha = known.sums[1] / (1 + known.rate) + 1 / 8 - (known.value + 1 / 2) ** 2 / 2
    return certain(h, known.value - h * alpha)


_SMALL_SHARE = 0.1  # This is a share of the term.
_LIMITS: dict[str, Any] = {
    "needs": TABLE,
    "aliases": ("christen-43",),
    "suits": annuities(
        "level continuous annuities, not deferred",
        lambda c: starts_now(c) and c.per_year == math.inf,
    ),
    "out_of_range": "the limits hold for a rise from a rate of 0% or more",
}


def _shortened(old: OldRate, rate: float, from_the_end: bool) -> float:
    if not 0 <= old.rate <= rate:
        return math.nan
    n = min(old.contract.term, old.status.horizon)
    k = float(n * mean_decay(n * (force(rate) - old.delta)))
    if old.contract.term == math.inf or n - k > _SMALL_SHARE * n:
        note(
            "Christen states eq. 43 for a temporary annuity whose term is shortened by little; "
            f"here {n:.3g} years are shortened by {n - k:.3g}, so the limits hold but are wide"
        )
    return old.value(replace(old.contract, term=k, defer=max(n - k, 0) * from_the_end))


@method("christen-43-lower", f"{CHRISTEN} 43", **_LIMITS)
def christen_43_lower(old: OldRate, rate: Floats) -> Floats:
    """A lower limit: the last k of the n years at the old rate, k = (1 − e^(−n·Δδ))/Δδ."""
    return for_each(lambda new: _shortened(old, new, from_the_end=True), rate)


@method("christen-43-upper", f"{CHRISTEN} 43", **_LIMITS)
def christen_43_upper(old: OldRate, rate: Floats) -> Floats:
    """An upper limit: the first k of the n years at the old rate, k = (1 − e^(−n·Δδ))/Δδ."""
    return for_each(lambda new: _shortened(old, new, from_the_end=False), rate)
