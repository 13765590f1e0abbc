"""Lah's interpolation between two rates: four means, and mixes that cancel their errors."""

from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from zinsfuss.base import series
from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import MethodError
from zinsfuss.base.wording import option
from zinsfuss.estimation.declaration import Annotated, Inputs, Method, Need, register
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.estimation.lah.ksources import KNumbers, k1_source, k_numbers
from zinsfuss.estimation.lah.mixes import MEANS, PAIRS, Weights, mean_values, weights_of
from zinsfuss.estimation.needs import counted, observed
from zinsfuss.interest.knumbers import POUKKA_K1

_ABOUT_MEANS = {
    "A": (3, "The arithmetic mean: a straight line through the two values."),
    "H": (4, "The harmonic mean: a straight line through their reciprocals."),
    "G": (5, "The geometric mean: a straight line through their logarithms."),
    "A'": (6, "The antiharmonic mean: a straight line through their squares, over A."),
}

_NEEDS = "two values", "two values and k_1", "two values, k_1 and k_2"


class Pair(NamedTuple):
    rates: Floats
    values: Floats
    k: KNumbers

    def place(self, rate: Floats) -> Floats:
        """α."""
        return floats((rate - self.rates[0]) / (self.rates[1] - self.rates[0]))


def _pair(level: int) -> Callable[[Evidence, int, Floats], Pair]:
    def take(evidence: Evidence, _: int, rate: Floats) -> Pair:
        if observed(evidence).one_rate:
            raise MethodError("it needs values at two rates")
        near, k = observed(evidence).nearest(rate, 2), k_numbers(evidence, rate)
        if len(k.numbers) < level:
            raise MethodError(
                f"it needs k_2 ({option('k2')}, {option('k_from')} or {option('k1', 'joint')})",
                "k2",
            )
        return Pair(np.moveaxis(near.rates, -1, 0), np.moveaxis(near.figures, -1, 0), k)

    return take


def _inputs(level: int, evidence: Evidence, _: int) -> Inputs:
    """A constant is no fact about the case, and an estimate of k_1 is a third value."""
    source = k1_source(evidence)
    if level == 0 or (level == 1 and np.all(source == POUKKA_K1)):
        return counted(evidence, 2)
    is_estimate = str(source).lower().startswith(("estimate", "joint"))
    if is_estimate and (level == 1 or evidence.settings.k2 is None):
        return counted(evidence, 3)
    return Inputs(2.5 + level, _NEEDS[level])


def interpolate(name: str, pair: Pair, rate: Floats) -> Annotated:
    alpha, weights = pair.place(rate), weights_of(name, *pair.k.numbers[:2])
    means = mean_values(pair.values[0], pair.values[1], alpha)
    # Past the point where a mean changes sign, every mix of it is meaningless.
    value = sum(w * np.where(means[m] > 0, means[m], np.nan) for m, w in weights.items())
    duration = pair.k.duration
    if duration is None:
        spread = (pair.values[0] - pair.values[1]) / np.sqrt(pair.values[0] * pair.values[1])
        spread = spread / (1 + (2 * pair.k.numbers[0] - 1) * (alpha - 0.5) * spread)
    else:
        spread = (pair.rates[1] - pair.rates[0]) * duration / (1 + rate)
    cancelled = 1 + (name not in MEANS) + ("+" in name)
    predicted = None
    if len(pair.k.numbers) >= cancelled and pair.k.predicts:
        predicted = value * series.evaluate(error_series(weights, alpha, pair.k.numbers), spread)
    return Annotated(floats(value), predicted_error=predicted, basis=pair.k.source)


def error_series(weights: Weights, alpha: Floats, k: list[Floats]) -> Floats:
    """The relative error in powers of S, as far as the k-numbers reach (1952, eqs. 13–17, 22)."""
    alpha, *k = np.broadcast_arrays(alpha, *k, *weights.values())[: len(k) + 1]
    # Each ratio is B_{n+1}/B_n, over B_1/B_0.
    ratios = np.cumprod([np.ones_like(alpha), *k], axis=0)
    sums = np.cumprod([np.ones_like(alpha), *ratios], axis=0)
    low, high = (np.array([b * step**n for n, b in enumerate(sums)]) for step in (alpha, alpha - 1))

    def line(exponent: float) -> Floats:
        return (1 - alpha) * series.power(low, exponent) + alpha * series.power(high, exponent)

    means = {
        "A": line(1),
        "H": series.reciprocal(line(-1)),
        "G": series.product(series.power(low, 1 - alpha), series.power(high, alpha)),
        "A'": series.quotient(line(2), line(1)),
    }
    error = floats(sum(weight * means[mean] for mean, weight in weights.items()))
    error[0] = 0
    return error


def rate_by_quadratic(pair: Pair, value: Floats) -> Floats:
    """1951, eqs. 28 and 29. With H = a_0·a_1/(a_0 + a_1 − A), AH = value is quadratic in A."""
    (low, high), k1 = pair.values, pair.k.numbers[0]
    b, c = value + (1 - k1) * (low + high), value * (low + high) - k1 * low * high
    line = 2 * c / (b + np.sqrt(b * b - 4 * (1 - k1) * c))
    alpha = np.where(line > 0, (line - low) / (high - low), np.nan)
    return floats(pair.rates[0] + alpha * (pair.rates[1] - pair.rates[0]))


def _register(name: str, equation: int, explanation: str, level: int) -> None:
    spellings = {name, "+".join(reversed(name.split("+")))}
    earlier = "1951, eq. 4; " if name == "AH" else ""
    register(
        Method(
            name,
            f"Lah {earlier}1952, eq. {equation}",
            partial(interpolate, name),
            explanation,
            Need(
                _NEEDS[level],
                _pair(level),
                settings=("k1", "k2", "k_from"),
                uses_more="table" if level > 0 else "",
                inputs=partial(_inputs, level),
            ),
            aliases=tuple(
                sorted({*spellings, *(s.replace("A'", "Q") for s in spellings)} - {name})
            ),
            after_first=True,
            out_of_range="the weights are singular at this k_1, or the rate is too far out"
            if level == 2
            else "the rate is too far outside the two known ones",
            inverse=rate_by_quadratic if name == "AH" else None,
        )
    )


for _mean, _about in _ABOUT_MEANS.items():
    _register(_mean, *_about, level=0)
for _name, (_one, _other) in PAIRS.items():
    _register(_name, 21, f"The mix of {_one} and {_other} that cancels the error in S².", level=1)
for _one, _other in combinations(PAIRS, 2):
    _about_mix = f"The mix of {_one} and {_other} that cancels the error in S³ as well."
    _register(f"{_one}+{_other}", 33, _about_mix, level=2)
