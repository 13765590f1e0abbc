"""Poukka's numbers k_n and h_n, and their Taylor series in the rate (Lah 1951, 1953)."""

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base import series
from zinsfuss.base.arrays import Floats, floats, scalar_or_array
from zinsfuss.interest.cashflow import CashFlow, Stream

POUKKA_K1 = 0.84  # This is his mean for whole-life annuities.


def k_number(flow: Stream, rate: ArrayLike, order: int) -> Floats:
    """k_0 has the first payment for B_{−1}."""
    sums = flow.higher_sums(rate, order + 1)
    if order:
        return k_of_sums(sums, order)
    return k_of_sums([_first_payment(flow) / (1 + floats(rate)), *sums], 1)


def k_of_sums(sums: Floats | list[Floats], order: int) -> Floats:
    """k_n = B_{n+1} B_{n−1}/B_n² (Lah 1951, eq. 1)."""
    with np.errstate(all="ignore"):
        return scalar_or_array(sums[order + 1] / sums[order] * (sums[order - 1] / sums[order]))


def _first_payment(flow: Stream) -> Floats:
    assert isinstance(flow, CashFlow)
    return flow.amounts[..., 0]


def h_from_k(k: Floats, order: int) -> Floats:
    """Lah 1953, eq. 4."""
    return k * (order + 1) / order if order else k * np.nan


def h_series(value: Floats, order: int) -> Floats:
    """The series of h_n from that of the value, less n + 1 terms (Lah 1953, eq. 7)."""
    below, middle, above = (series.derivative(value, order + step) for step in (-1, 0, 1))
    return series.product(series.quotient(above, middle), series.quotient(below, middle))


def k_series(flow: Stream, rate: ArrayLike, order: int, degree: int) -> Floats:
    """The series of k_n in i − `rate`, up to that power (Lah 1953, eqs. 12, 23 and 26)."""
    value = series.in_rate(flow.higher_sums(rate, order + 1 + degree), rate)
    with np.errstate(all="ignore"):
        if order == 0:
            return floats(_first_payment(flow) * series.derivative(series.reciprocal(value)))
        return h_series(value, order) * order / (order + 1)


def recursion_kernel(h: Floats, constant: ArrayLike) -> Floats:
    """P(z) = A_n − z + ∫h_n, which is minus the (n−1)-th derivative over the n-th (eq. 29)."""
    kernel = series.integral(h)
    kernel[0] += constant
    kernel[1] -= 1
    return kernel


def k_series_by_recursion(flow: CashFlow, rate: float, order: int, degree: int) -> Floats:
    """As `k_series`, but climbing from the series of h_1, with A_{n+1} = A_n/h_n (eq. 21)."""
    if order == 0:
        return k_series(flow, rate, order, degree)
    h = h_from_k(k_series(flow, rate, 1, degree + order - 1), 1)
    constant = (1 + rate) / flow.duration(rate)
    for _ in range(order - 1):
        h, constant = next_h_series(h, constant), constant / h[0]
    return h * order / (order + 1)


def next_h_series(h: Floats, constant: ArrayLike) -> Floats:
    """The series of h_{n+1} from that of h_n and A_n, less one term (Lah 1953, eq. 20)."""
    square = series.product(h, h)
    drift = series.product(series.derivative(h), recursion_kernel(h, constant))
    return series.quotient((2 * square - h)[:-1] - drift, square)
