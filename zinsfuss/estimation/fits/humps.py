"""How a pension scheme's discounted payments lie in time: a family of humps, and changes to each.

Time is in units of the duration, so one number picks a hump: its width, the standard deviation of
the time of payment. Change n multiplies the hump by its n-th orthonormal polynomial. So change 0
moves its size, 1 its duration, 2 its width and 3 its skew, and none moves those before it.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, floats
from zinsfuss.estimation.evidence.bounds import Span

CHANGES = 8
WIDTHS = np.geomspace(0.06, 1.2, 80)
_HEAD_START, _RUN_OFF = 0.2, 2.2  # A hump is (0.2 + y)^a · exp(−y^2.2), for some a.
_DATES = 600
_NEGLIGIBLE = 20  # A hump ends where its logarithm has fallen by this much.
_DURATIONS = 4, 7, 10, 15, 20, 25, 35
_WIDTHS = 0.82, 0.875, 0.85, 0.7, 0.58, 0.465, 0.3  # These are shares of the duration.
# A long scheme may be open and wide, or closed and narrow. These are shares of the width.
_WIDTH_UNCERTAINTIES = 0.1, 0.06, 0.075, 0.125, 0.14, 0.22, 0.3
_SKEWS = 0.05, 0.1, -0.03, -0.05, -0.03, -0.06, -0.1  # These are added to the hump's own.
_SKEW_UNCERTAINTIES = 0.15, 0.125, 0.12, 0.125, 0.16, 0.3, 0.35
_USUAL_FORCE, _SKEW_BY_FORCE, _SKEW_BY_SURPRISE = 0.045, 1.6, -0.27
_FINER_UNCERTAINTY, _FADING = 0.035, 0.77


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


class CostMethod(NamedTuple):
    """What an actuarial method adds to the moments of the payments, in years squared and cubed."""

    variance: float = 0
    variance_uncertainty: float = 0
    third_moment_uncertainty: float = 0
    skew_by_surprise: float = 0


# At a higher rate, more of a career's cost counts as past. That straightens the values.
ACCRUED, ENTRY_AGE = CostMethod(), CostMethod(-21, 19, 170, -0.58)


def variance(duration: Floats, span: Span | None = None) -> Floats:
    """Within a short span it is at most that of level payments."""
    usual = (np.interp(duration, _DURATIONS, _WIDTHS) * duration) ** 2
    if span is None:
        return floats(usual)
    return floats(np.minimum(usual, (duration - span.first) * (span.horizon - duration) / 3))


def variance_uncertainty(duration: Floats) -> Floats:
    """As a share of the usual variance."""
    return floats(2 * np.interp(duration, _DURATIONS, _WIDTH_UNCERTAINTIES))


def skew(duration: Floats, delta: Floats, surprise: Floats, method: CostMethod) -> Floats:
    """A scheme whose variance is above the usual, by the share `surprise`, has less of a tail."""
    by_rate = _SKEW_BY_FORCE * np.clip(delta - _USUAL_FORCE, -0.1, 0.1)
    by_width = (_SKEW_BY_SURPRISE + method.skew_by_surprise) * surprise.clip(-2, 1)
    return floats(np.interp(duration, _DURATIONS, _SKEWS) + by_rate + by_width)


def skew_uncertainty(duration: Floats) -> Floats:
    return floats(np.interp(duration, _DURATIONS, _SKEW_UNCERTAINTIES))


def finer_uncertainties(count: int) -> Floats:
    """The sizes of the changes to a hump that come after its skew."""
    return floats(_FINER_UNCERTAINTY * _FADING ** np.arange(count))
