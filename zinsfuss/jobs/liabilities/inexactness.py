"""How far the truth may lie from a report's figures, which are seldom exact revaluations.

A sensitivity may come from a duration, from another date's data or from part of the plans, and
lump sums move with the rate. No count of digits shows that. Two changes that bend as a plan's
values do have checked each other, and so get no allowance.
"""

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.estimation.estimates import within_bounds
from zinsfuss.estimation.evidence.bounds import Bounds
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.estimation.evidence.known_values import KnownValues, outline
from zinsfuss.estimation.fits import humps as usual
from zinsfuss.request.liabilities import Reported
from zinsfuss.steps.allowances import (
    DURATION_UNUSED,
    NO_BOUNDS,
    ONE_SLOPE,
    UNUSUAL,
    mixed,
    with_usual_bend,
)

# The true change may differ from the fitted one by this share. benchmarks/reports.py tests both.
SHARE_OF_CHANGE = 0.085
SHARE_FROM_PAYMENTS = 0.165  # With no sensitivity at all, it may be this much larger.


class Inexactness:
    """Figures whose rounding is stated are taken to be exact within it."""

    def __init__(self, typed: Reported, evidence: Evidence) -> None:
        assert evidence.known
        self._known, no = evidence.known, np.array(False)
        self.applies = typed.rounding is None and typed.rounding_share is None
        self._is_unusual = np.asarray(evidence.caveats.get(UNUSUAL, no))
        self._bends_oddly = self._is_unusual | evidence.caveats.get(NO_BOUNDS, no)
        has_duration = bool(typed.duration or typed.modified_duration) and len(typed.change) < 2
        self._uses_duration = has_duration & ~evidence.caveats.get(DURATION_UNUSED, no)
        # A typed change may have been left out, so it is the figures in use that are counted.
        is_unchecked = self._bends_oddly | evidence.caveats.get(ONE_SLOPE, no)
        is_unchecked = is_unchecked | (has_duration or self._known.count < 3)
        share = SHARE_FROM_PAYMENTS if self._known.count == 1 else SHARE_OF_CHANGE
        self._share = np.where(is_unchecked & self.applies, share, 0)

    @property
    def is_allowed_for(self) -> bool:
        return bool(self._share.any())

    def straightened(self) -> KnownValues:
        """For a fit that would otherwise twist the payments to follow an odd bend."""
        if self._known.one_rate or not self.applies:
            return self._known
        return mixed(self._is_unusual, with_usual_bend(self._known)[0], self._known)

    def ends(self, deltas: Floats, duration: Floats, start: Floats | None) -> Floats:
        """Two shares of the value. They grow from the nearest known rate, or else from `start`."""
        steps = deltas[:, None] - (self._known.values.deltas if start is None else start[..., None])
        distance = np.abs(steps).min(axis=-1)
        reach = self._share * np.abs(duration) * distance
        if self._known.count == 1:  # Future service in the payments hides a longer tail.
            larger = -np.sign(steps[:, 0]) * reach
            return np.sort([-larger / 3, larger], axis=0)
        gap = floats(0)
        if self.applies and self._is_unusual.any():  # The usual bend may be the true one.
            seen = outline(self._known)
            surprise = np.where(self._is_unusual, usual.variance(seen.duration) - seen.variance, 0)
            gap = surprise * distance * np.abs(steps).max(axis=-1) / 2
        return floats([np.minimum(gap, 0) - reach, np.maximum(gap, 0) + reach])

    def confined(self, ends: Floats, bounds: Bounds) -> Bounds:
        """Bounds take the figures at their word: too much for an odd bend, or for a duration."""
        is_free = self._bends_oddly | self._uses_duration
        return Bounds(*np.where(is_free, ends, within_bounds(ends, bounds)))
