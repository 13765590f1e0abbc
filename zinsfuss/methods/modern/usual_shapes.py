"""When a pension scheme usually pays, and how far real schemes stray from that.

The moments are those of the time of payment, weighted by present value. A doubt is a standard
deviation, and does not shrink with more digits. docs/accuracy.md says how they were measured.
"""

from typing import NamedTuple

import numpy as np

from zinsfuss.evidence.bounds import Span
from zinsfuss.numerics.arrays import Floats, floats

_DURATIONS = 4, 7, 10, 15, 20, 25, 35
_WIDTHS = 0.82, 0.875, 0.85, 0.7, 0.58, 0.465, 0.3  # These are shares of the duration.
# A long scheme may be open and wide, or closed and narrow. These are shares of the width.
_WIDTH_DOUBTS = 0.1, 0.06, 0.075, 0.125, 0.14, 0.22, 0.3
_SKEWS = 0.05, 0.1, -0.03, -0.05, -0.03, -0.06, -0.1  # These are added to the hump's own.
_SKEW_DOUBTS = 0.15, 0.125, 0.12, 0.125, 0.16, 0.3, 0.35
_USUAL_FORCE, _SKEW_BY_FORCE, _SKEW_BY_SURPRISE = 0.045, 1.6, -0.27
_FINER_DOUBT, _FADING = 0.035, 0.77


class CostMethod(NamedTuple):
    """What an actuarial method adds to the moments of the payments, in years squared and cubed."""

    variance: float = 0
    variance_doubt: float = 0
    third_moment_doubt: float = 0
    skew_by_surprise: float = 0


# At a higher rate, more of a career's cost counts as past. That straightens the values.
ACCRUED, ENTRY_AGE = CostMethod(), CostMethod(-21, 19, 170, -0.58)


def variance(duration: Floats, span: Span | None = None) -> Floats:
    """Within a short span it is at most that of level payments."""
    usual = (np.interp(duration, _DURATIONS, _WIDTHS) * duration) ** 2
    if span is None:
        return floats(usual)
    return floats(np.minimum(usual, (duration - span.first) * (span.horizon - duration) / 3))


def variance_doubt(duration: Floats) -> Floats:
    """As a share of the usual variance."""
    return floats(2 * np.interp(duration, _DURATIONS, _WIDTH_DOUBTS))


def skew(duration: Floats, delta: Floats, surprise: Floats, method: CostMethod) -> Floats:
    """A scheme whose variance is above the usual, by the share `surprise`, has less of a tail."""
    by_rate = _SKEW_BY_FORCE * np.clip(delta - _USUAL_FORCE, -0.1, 0.1)
    by_width = (_SKEW_BY_SURPRISE + method.skew_by_surprise) * surprise.clip(-2, 1)
    return floats(np.interp(duration, _DURATIONS, _SKEWS) + by_rate + by_width)


def skew_doubt(duration: Floats) -> Floats:
    return floats(np.interp(duration, _DURATIONS, _SKEW_DOUBTS))


def finer_doubts(count: int) -> Floats:
    """The sizes of the changes to a hump that come after its skew."""
    return floats(_FINER_DOUBT * _FADING ** np.arange(count))
