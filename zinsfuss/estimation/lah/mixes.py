"""Lah's four means, and the two rules that mix them into 21 formulas (1952, eqs. 17, 21, 33)."""

from itertools import combinations

import numpy as np

from zinsfuss.base.arrays import Floats, floats

MEANS = ("A", "H", "G", "A'")
PAIRS = {one + other: (one, other) for one, other in combinations(MEANS, 2)}
Weights = dict[str, Floats]


def mean_values(low: Floats, high: Floats, alpha: Floats) -> dict[str, Floats]:
    line = (1 - alpha) * low + alpha * high
    return {
        "A": line,
        "H": 1 / ((1 - alpha) / low + alpha / high),
        "G": low * (high / low) ** alpha,
        "A'": ((1 - alpha) * low**2 + alpha * high**2) / line,
    }


def weights_of(name: str, k1: Floats, k2: Floats | None = None) -> Weights:
    """A formula as weights on the four means."""
    if name in MEANS:
        return {name: np.ones(())}
    if name in PAIRS:
        errors = {"A": k1, "H": k1 - 1, "G": k1 - 1 / 2, "A'": k1 + 1}  # These multiply φS².
        parts = [weights_of(mean, k1) for mean in PAIRS[name]]
    else:
        assert k2 is not None
        errors = {"A": 0 * k1, "H": 1 - 2 * k1, "G": 1 / 3 - k1, "A'": 2 * k1}
        errors = {mean: error + k1**2 * k2 for mean, error in errors.items()}  # These multiply ψS³.
        parts = [weights_of(pair, k1) for pair in name.split("+")]
    first, second = (sum(w * errors[mean] for mean, w in part.items()) for part in parts)
    share = floats(first / np.where(np.abs(first - second) > 1e-9, first - second, np.nan))
    return {
        mean: (1 - share) * parts[0].get(mean, 0) + share * parts[1].get(mean, 0)
        for mean in parts[0] | parts[1]
    }


def greatest_gap(value: Floats, spread: Floats) -> Floats:
    """Between any two mixes of two means, from i_0 to i_1, if S⁴ is neglected (1952, eq. 26)."""
    return floats(np.abs(3**0.5 / 18 * value * spread**3))


def k1_from_three(name: str, rates: Floats, values: Floats) -> Floats:
    """The k_1 with which a second-level formula gives the middle value (1952, eqs. 27–30)."""
    low, middle, high = np.moveaxis(values, -1, 0)
    alpha = (rates[..., 1] - rates[..., 0]) / (rates[..., 2] - rates[..., 0])
    means = mean_values(low, high, alpha)
    at_0, at_1 = (
        sum(w * means[mean] for mean, w in weights_of(name, floats(k1)).items()) for k1 in (0, 1)
    )
    return floats((middle - at_0) / (at_1 - at_0))


def k2_from_three(k1: Floats) -> Floats:
    """The joint estimate of 1952, eqs. 35–38, given the k_1 of eq. 27.

    Both equations hold when AH itself gives the middle value and its error in S³ is nil, and
    being linear they have no other solution. So three values say nothing more about k_2 than this.
    """
    return 2 - 1 / k1
