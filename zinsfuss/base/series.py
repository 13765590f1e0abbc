"""Truncated power series. Axis 0 holds the coefficients, lowest power first."""

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Floats, floats


def _powers(series: Floats) -> Floats:
    return np.arange(len(series), dtype=float).reshape(-1, *[1] * (series.ndim - 1))


def product(left: Floats, right: Floats) -> Floats:
    length = min(len(left), len(right))
    return np.array([sum(left[j] * right[n - j] for j in range(n + 1)) for n in range(length)])


def reciprocal(series: Floats) -> Floats:
    terms = [1 / series[0]]
    for n in range(1, len(series)):
        terms.append(-sum(series[j] * terms[n - j] for j in range(1, n + 1)) / series[0])
    return np.array(terms)


def quotient(top: Floats, bottom: Floats) -> Floats:
    return product(top, reciprocal(bottom))


def power(series: Floats, exponent: ArrayLike) -> Floats:
    """By Euler's recurrence, for any real exponent."""
    p = floats(exponent)
    terms = [series[0] ** p]
    for n in range(1, len(series)):
        total = sum((p * j - n + j) * series[j] * terms[n - j] for j in range(1, n + 1))
        terms.append(total / (n * series[0]))
    return np.array(terms)


def derivative(series: Floats, times: int = 1) -> Floats:
    for _ in range(times):
        series = (series * _powers(series))[1:]
    return series


def integral(series: Floats) -> Floats:
    """The integral from 0."""
    return np.concatenate([np.zeros_like(series[:1]), series / (_powers(series) + 1)])


def evaluate(series: Floats, step: ArrayLike) -> Floats:
    step = floats(step)
    total = np.zeros_like(step)
    for coefficient in series[::-1]:
        total = total * step + coefficient
    return floats(total)


def in_rate(sums: Floats, rate: ArrayLike) -> Floats:
    """A value's series in i' − i, from its higher sums: (−v)^n B_n (Christen 1930, eq. 33)."""
    return np.array([(-1 / (1 + floats(rate))) ** n * term for n, term in enumerate(sums)])


def rising(times: Floats, order: int) -> Floats:
    """t(t+1)…(t+n−1)/n! up to that order: the series of (1 − u)^−t, so sums of times multiply."""
    terms = np.ones((order + 1, *times.shape))
    for n in range(1, order + 1):
        terms[n] = terms[n - 1] * (times + n - 1) / n
    return terms
