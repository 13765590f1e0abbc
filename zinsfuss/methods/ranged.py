"""Arithmetic on estimates. The bounds of a result hold wherever those of its terms do."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from zinsfuss.evidence.bounds import Bounds
from zinsfuss.methods.estimates import Result
from zinsfuss.numerics.arrays import Floats, floats

_Operation = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True, eq=False)
class Ranged:
    """A method's result. Where it has no value, its note says why."""

    result: Result

    def __sub__(self, other: Ranged) -> Ranged:
        return self._with(other.result, np.subtract)

    def __mul__(self, other: Ranged | Floats) -> Ranged:
        if isinstance(other, Ranged):
            return self._with(other.result, np.multiply)
        sure = Bounds(floats(other), floats(other))
        return self._with(Result("", sure.lower, sure, "", likely=sure), np.multiply)

    def __truediv__(self, other: Ranged) -> Ranged:
        """By a value that must be positive. If its bounds allow 0, the result has no upper one."""
        return self._with(other.result, lambda above, below: above / np.where(below > 0, below, 0))

    @np.errstate(all="ignore")
    def _with(self, other: Result, operation: _Operation) -> Ranged:
        def ends(ours: Bounds | None, theirs: Bounds | None) -> Bounds | None:
            if not (ours and theirs):
                return None
            corners = np.broadcast_arrays(*(operation(x, y) for x in ours for y in theirs))
            return Bounds(_finite(np.min(corners, axis=0)), _finite(np.max(corners, axis=0)))

        own = self.result
        return Ranged(
            own._replace(
                value=_finite(operation(own.value, other.value)),
                bounds=ends(own.bounds, other.bounds),
                likely=ends(own.likely, other.likely),
                note=np.where(np.isnan(other.value), other.note, own.note),
                predicted_error=None,
            )
        )


def _finite(figures: Floats) -> Floats:
    return np.where(np.isfinite(figures), figures, np.nan)
