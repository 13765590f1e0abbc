"""Effective annual interest rates and their relatives."""

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Floats, floats, require
from zinsfuss.base.errors import ZinsfussError

COMPOUNDINGS = {1: "yearly", 2: "half-yearly", 4: "quarterly", 12: "monthly", np.inf: "continuous"}


def percent(rate: float) -> str:
    return f"{100 * rate:.10g}%"


def checked_rates(rate: ArrayLike, field: str = "rate") -> Floats:
    rates = floats(rate)
    if rates.size and not (rates.min() > -1 and rates.max() < np.inf):
        require(
            (rates > -1) & (rates < np.inf),
            rates,
            lambda bad: f"a rate must be finite and above -100%, not {percent(bad)}",
            field,
        )
    return rates


def checked_compounding(given: object) -> float:
    """Times a year, from a number or its word."""
    for count, word in COMPOUNDINGS.items():
        if str(given).strip().lower() in (word, f"{count:g}", f"{count:.1f}"):
            return count
    raise ZinsfussError(f"compounding is 1, 2, 4, 12 or continuous, not {given!r}", "compounding")


def effective(rate: ArrayLike, compounding: float) -> Floats:
    """The yearly effective rate, from a nominal one."""
    rates = floats(rate)
    if compounding == np.inf:
        return floats(np.expm1(rates))
    return rates if compounding == 1 else floats(np.expm1(compounding * force(rates / compounding)))


def nominal(rate: ArrayLike, compounding: float) -> Floats:
    """i^(m), from the yearly effective rate."""
    if compounding == np.inf:
        return force(rate)
    return floats(rate if compounding == 1 else compounding * np.expm1(force(rate) / compounding))


def force(rate: ArrayLike) -> Floats:
    """δ = ln(1 + i)."""
    return floats(np.log1p(floats(rate)))


def discount(rate: ArrayLike, years: ArrayLike) -> Floats:
    """v^t."""
    return floats(np.exp(-force(rate) * floats(years)))


def discount_rate(rate: ArrayLike, frequency: float = 1) -> Floats:
    """d^(m); δ when the frequency is infinite."""
    if frequency == np.inf:
        return force(rate)
    return floats(-frequency * np.expm1(-force(rate) / frequency))


def mean_decay(exponent: ArrayLike) -> Floats:
    """(1 − e^−x)/x, which is 1 at x = 0."""
    x = floats(exponent)
    return np.where(x == 0, 1.0, -np.expm1(-x) / np.where(x == 0, 1.0, x))


def certain(rate: ArrayLike, years: ArrayLike) -> Floats:
    """The annuity-certain (1 − v^n)/i, for any real term and through i = 0."""
    delta = force(rate)
    return floats(floats(years) * mean_decay(delta * floats(years)) / mean_decay(-delta))
