"""Four made-up plans whose payments, and so whose true values, are known."""

import numpy as np

YEARS = np.arange(1, 81)
TIMES = YEARS - 0.5
_SHAPES = {
    "A": ((YEARS + 12) * np.exp(-((YEARS / 25) ** 2)), 840.312e6, 0.052),
    "B": (np.exp(-((YEARS / 17) ** 2)), 310.4e6, 0.052),
    "C": (YEARS**2 * np.exp(-((YEARS / 27) ** 2)), 96.5e6, 0.045),
    "D": ((YEARS + 12) * np.exp(-((YEARS / 21.5) ** 2)), 455.0e6, 0.052),
}
PAYMENTS = {
    name: shape * size / (shape @ (1 + rate) ** -TIMES)
    for name, (shape, size, rate) in _SHAPES.items()
}
A = "--known 5.2%=840.3m --change +0.5%=-47.6m --change -0.5%=52.5m"


def value(plan, rate):
    return PAYMENTS[plan] @ (1 + rate) ** -TIMES


def holds(row, truth):
    return float(row["likely_lower"]) <= truth <= float(row["likely_upper"])


def is_bounded(row, truth):
    return float(row["lower"]) <= truth <= float(row["upper"])
