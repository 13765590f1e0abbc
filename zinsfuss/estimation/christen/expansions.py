"""From a value and its higher sums at one rate: series, and closed forms that mimic them."""

from math import comb

import numpy as np

from zinsfuss.base import series
from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import MethodError
from zinsfuss.estimation.declaration import Need, method
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.estimation.needs import CONVEXITY, DURATION, SUMS, Expansion, expansion, payments
from zinsfuss.interest.knumbers import POUKKA_K1
from zinsfuss.interest.rates import force

CHRISTEN = "Christen 1930, eq."


@method(
    "taylor",
    f"van Dorsten 1900; {CHRISTEN} 33, 51, 52",
    SUMS,
    orders=(2, 1, 3, 4),
    aliases=("van-dorsten",),
)
def taylor(known: Expansion, rate: Floats, order: int) -> Floats:
    """Σ (−u)^n·B_n up to n = N, with u = v·(i' − i): the Taylor series in the rate."""
    return series.evaluate(known.series[: order + 1], rate - known.rate)


@method("meikle", f"Meikle 1853; {CHRISTEN} 32", SUMS, orders=(2, 1, 3))
def meikle(known: Expansion, rate: Floats, order: int) -> Floats:
    """The Taylor series in the discount factor v, up to the N-th power of v'/v − 1."""
    # Falling factorials from rising ones, by Lah's own numbers.
    falling = [
        sum((-1) ** (n - j) * comb(n - 1, j - 1) * known.sums[j] for j in range(1, n + 1))
        for n in range(1, order + 1)
    ]
    return series.evaluate(np.array([known.value, *falling]), (known.rate - rate) / (1 + rate))


@method("steffensen-21", f"Steffensen 1918; {CHRISTEN} 21", DURATION)
def steffensen_21(known: Expansion, rate: Floats) -> Floats:
    """a − u·B_1: today's rule of modified duration."""
    return taylor(known, rate, 1)


@method("vaz-dias", f"Vaz Dias 1903; {CHRISTEN} 12", DURATION, after_first=True)
def vaz_dias(known: Expansion, rate: Floats) -> Floats:
    """(2r − r²)·a − (r − r²)·B_1, with r = v'/v."""
    r = (1 + known.rate) / (1 + rate)
    return floats((2 * r - r**2) * known.value - (r - r**2) * known.sums[1])


def _with_undiscounted(evidence: Evidence, *_: object) -> tuple[Expansion, Floats]:
    return expansion(evidence, 0), payments(evidence).value(0)


@method(
    "meidell-23",
    f"Meidell 1918; {CHRISTEN} 23b",
    Need("the value, and that at 0%", _with_undiscounted),
    after_first=True,
    out_of_range="the old rate must not be 0%",
)
def meidell_23(values: tuple[Expansion, Floats], rate: Floats) -> Floats:
    """e·(a/e)^(δ'/δ), where e is the value at 0%."""
    known, expectation = values
    exponent = force(rate) / np.where(known.rate == 0, np.nan, force(known.rate))
    return floats(expectation * np.exp(exponent * np.log(known.value / expectation)))


@method(
    "meidell-24", f"Meidell 1918; {CHRISTEN} 24, 25", DURATION, aliases=("meidell", "meidell-25")
)
def meidell_24(known: Expansion, rate: Floats) -> Floats:
    """a·(1 + u)^(−B_1/a): today's rule of Macaulay duration, and a lower bound."""
    return floats(known.value * (1 + known.shift(rate)) ** -known.duration)


@method(
    "palmqvist", f"Palmqvist 1921; {CHRISTEN} 34, 39", DURATION, options=("beta",), after_first=True
)
def palmqvist(known: Expansion, rate: Floats, beta: Floats | float = 1.5) -> Floats:
    """a·(1 + u·B_1/(β·a))^−β. β = 1.5 was chosen for whole-life annuities; --beta sets another."""
    if np.ndim(beta) == 0 and beta == 0:
        raise MethodError("β must not be 0")
    return floats(known.value * np.exp(-beta * np.log1p(known.shift(rate) * known.duration / beta)))


def _poukka(known: Expansion, rate: Floats, ratio: Floats) -> Floats:
    u = known.shift(rate)
    return floats(known.value - u * known.sums[1] / np.where(u * ratio > -1, 1 + u * ratio, np.nan))


@method("poukka", f"Poukka 1923; {CHRISTEN} 37", DURATION, after_first=True)
def poukka(known: Expansion, rate: Floats) -> Floats:
    """a − u·B_1/(1 + 0.84·u·B_1/a). The constant was chosen for whole-life annuities."""
    return _poukka(known, rate, POUKKA_K1 * known.duration)


@method("poukka-35", f"Poukka 1923; {CHRISTEN} 35c, 57, 58", CONVEXITY, aliases=("poukka-true",))
def poukka_35(known: Expansion, rate: Floats) -> Floats:
    """a − u·B_1/(1 + u·B_2/B_1): Poukka's formula with the true second sum."""
    return _poukka(known, rate, known.sums[2] / known.sums[1])


@method("christen-61", f"{CHRISTEN} 61a", CONVEXITY)
def christen_61(known: Expansion, rate: Floats) -> Floats:
    """a − B_1²/(2·B_2)·(1 − exp(−2u·B_2/B_1))."""
    ratio = 2 * known.sums[2] / known.sums[1]
    return floats(known.value + known.sums[1] / ratio * np.expm1(-known.shift(rate) * ratio))


@method(
    "reciprocal", "Lah 1953, eq. 53", SUMS, orders=(3, 1, 2), aliases=("lah-53",), after_first=True
)
def reciprocal(known: Expansion, rate: Floats, order: int) -> Floats:
    """1/a' = 1/a + ∫k_0/p_x, with the series of k_0 cut off so that the last power is the N-th."""
    return 1 / series.evaluate(series.reciprocal(known.series[: order + 1]), rate - known.rate)
