"""Lah 1953: letting Poukka's numbers vary with the rate."""

from dataclasses import replace

import numpy as np

from zinsfuss.base import series
from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.quadrature import gauss
from zinsfuss.estimation.christen.expansions import reciprocal
from zinsfuss.estimation.declaration import Need, method
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.estimation.needs import Expansion, annuities, counted, expansion, old_rate
from zinsfuss.interest.knumbers import h_series, recursion_kernel

_HALVES = 1 - 0.5 ** np.arange(2, 30)


def growth(kernel: Floats, step: Floats) -> Floats:
    """exp(−∫dz/P) from 0 to `step`; NaN if a root of P is in the way.

    Quadrature needs no cases, so repeated and nearly repeated roots are nothing special. The
    pieces shrink towards the far end, where a root may be near; a root within reach shows as a
    change of sign, or as two rules that disagree.
    """
    integrals = []
    for pieces in 6, 11:
        edges = np.concatenate([np.linspace(0, 0.75, pieces + 1), _HALVES[1:], [1]])
        total, clear = np.zeros(()), series.evaluate(kernel, step) * kernel[0] > 0
        for nodes, weights in zip(*gauss(edges[:-1], edges[1:]), strict=True):
            heights = series.evaluate(kernel[..., None], step[..., None] * nodes)
            total = total + step * ((1 / heights) @ weights)
            clear &= (heights * kernel[0][..., None] > 0).all(axis=-1)
        integrals.append(np.where(clear, total, np.nan))
    return floats(
        np.exp(-np.where(np.abs(integrals[0] - integrals[1]) < 1e-7, integrals[1], np.nan))
    )


def improved(value: Floats, step: Floats) -> Floats:
    """From a value's series: eq. 28, with h_1 as far as that series determines it."""
    kernel = recursion_kernel(h_series(value, 1), -value[0] / value[1])
    return floats(value[0] * growth(kernel, floats(step)))


def _sums(evidence: Evidence, order: int, _: Floats) -> tuple[Expansion, bool]:
    return expansion(evidence, order + 1), bool(evidence.contract and evidence.contract.increasing)


@method(
    "guettinger",
    "Güttinger 1935; Lah 1953, eq. 34, 38, 42, 46, 48",
    Need("higher sums to order N + 1", _sums, inputs=lambda known, n: counted(known, n + 2)),
    orders=(1, 2, 3),
    aliases=("guettinger",),
    after_first=True,
    out_of_range="a root of the kernel lies between the two rates",
)
def guettinger(given: tuple[Expansion, bool], rate: Floats, order: int) -> Floats:
    """ln(a'/a) = −∫dz/(A_1 − z + ∫h_1), with h_1 a polynomial of degree N − 1 in the rate. N = 1
    is Güttinger's formula, Palmqvist's with β = 1/(2k_1 − 1). For an increasing annuity I, it is
    applied to v·I, as Lah does."""
    known, increasing = given
    if not increasing:
        return improved(known.series, rate - known.rate)
    v = series.in_rate(np.ones_like(known.sums) / (1 + known.rate), known.rate)
    return (1 + rate) * improved(series.product(known.series, v), rate - known.rate)


def _level_sums(evidence: Evidence, order: int, _: Floats) -> Expansion:
    old = old_rate(evidence)
    level = replace(old.contract, increasing=False).payments(old.status)
    return Expansion(floats(old.rate), level.higher_sums(old.rate, order + 1))


@method(
    "lah-55",
    "Lah 1953, eq. 55",
    Need("the level annuity's sums to order N + 1", _level_sums, one_life=True),
    suits=annuities(
        "increasing annual annuities-immediate, not deferred",
        lambda c: (
            c.increasing and (c.timing, c.frequency, c.defer, c.growth) == ("immediate", 1, 0, 0)
        ),
    ),
    orders=(3,),
)
def lah_55(level: Expansion, rate: Floats, order: int) -> Floats:
    """(Ia) = k_0·a²/(v·p_x), with k_0 from its series to the N-th power and a from eq. 53."""
    k0_over_p = series.derivative(series.reciprocal(level.series))
    annuity = reciprocal(level, rate, order + 1)
    return floats(series.evaluate(k0_over_p, rate - level.rate) * annuity**2 * (1 + rate))
