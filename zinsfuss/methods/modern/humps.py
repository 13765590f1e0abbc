"""How a pension scheme's discounted payments lie in time: a family of humps, and changes to each.

Time is in units of the duration, so one number picks a hump: its width, the standard deviation of
the time of payment. Change n multiplies the hump by its n-th orthonormal polynomial. So change 0
moves its size, 1 its duration, 2 its width and 3 its skew, and none moves those before it.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from zinsfuss.numerics.arrays import Floats, Ints, floats

CHANGES = 8
WIDTHS = np.geomspace(0.06, 1.2, 80)
_HEAD_START, _RUN_OFF = 0.2, 2.2  # A hump is (0.2 + y)^a · exp(−y^2.2), for some a.
_DATES = 600
_NEGLIGIBLE = 20  # A hump ends where its logarithm has fallen by this much.


class Humps(NamedTuple):
    """Payments at some dates, for each width."""

    times: Floats  # This array is of (widths, dates).
    amounts: Floats  # This array is of (widths, changes, dates), and change 0 is the hump itself.


def nearest(widths: Floats) -> Ints:
    places = np.interp(np.log(widths), np.log(WIDTHS), range(len(WIDTHS)))
    return np.rint(np.nan_to_num(places)).astype(np.intp)


@cache
def in_detail() -> Humps:
    """These dates are close enough for a discount that bends or jumps."""
    times, shares = _shares(_exponents())
    polynomials = [np.zeros_like(times), np.ones_like(times)]
    for _ in range(CHANGES - 1):  # This is Stieltjes' procedure.
        higher = times * polynomials[-1]
        for lower in polynomials[-2:]:
            higher -= lower * np.einsum("wd,wd,wd->w", shares, higher, lower)[:, None]
        polynomials.append(higher / np.sqrt((shares * higher**2).sum(axis=1, keepdims=True)))
    return Humps(times, np.stack(polynomials[1:], axis=1) * shares[:, None])


@cache
def in_brief() -> Humps:
    """Gauss's rule for each hump: a few dates that have its value at any usual flat rate."""
    times, amounts = in_detail()
    jacobi = (amounts * (times / amounts[:, 0])[:, None]) @ amounts.transpose(0, 2, 1)
    dates, vectors = np.linalg.eigh(jacobi)
    return Humps(floats(dates), floats(vectors * vectors[:, :1]))


@cache
def moments() -> Floats:
    """(3, changes, widths): what each change adds to the first three moments about the duration."""
    times, amounts = in_brief()
    return floats([np.einsum("wnd,wd->nw", amounts, (times - 1) ** n) for n in (1, 2, 3)])


def _exponents() -> Floats:
    trials = np.sinh(np.linspace(-1.7, 6, 60))
    times, shares = _shares(trials)
    widths = np.sqrt((shares * (times - 1) ** 2).sum(axis=1))
    return floats(np.sinh(np.interp(-np.log(WIDTHS), -np.log(widths), np.arcsinh(trials))))


def _shares(exponents: Floats) -> tuple[Floats, Floats]:
    """Even dates over each hump, with a mean of 1, and the share of the value at each."""
    peaks = (np.maximum(exponents, 0) / _RUN_OFF) ** (1 / _RUN_OFF)
    y = (peaks + _NEGLIGIBLE ** (1 / _RUN_OFF))[:, None] * (np.arange(_DATES) + 0.5) / _DATES
    logs = exponents[:, None] * np.log(_HEAD_START + y) - y**_RUN_OFF
    shares = np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -300))
    shares /= shares.sum(axis=1, keepdims=True)
    return y / (shares * y).sum(axis=1, keepdims=True), shares
