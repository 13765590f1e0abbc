"""Where functions are 0, for many cases at once: within a bracket, on a grid, or from a slope."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Flags, Floats, Ints, Numbers, floats

Function = Callable[[Floats], Floats]
_TOLERANCE = 1e-15
_AT_THE_LIMIT = 1e-9  # A search that has come so near to its lower limit will find nothing.


def root(
    function: Function, low: ArrayLike, high: ArrayLike, tolerance: float = _TOLERANCE
) -> Floats:
    """Chandrupatla's method (1997), element by element. NaN where the signs do not differ."""
    with np.errstate(all="ignore"):
        a, b, fa, fb = np.broadcast_arrays(
            floats(low), floats(high), function(floats(low)), function(floats(high))
        )
        bracketed = np.sign(fa) * np.sign(fb) <= 0
        best = np.where(np.abs(fa) < np.abs(fb), a, b)
        active = bracketed & (fa != 0) & (fb != 0)
        share = np.full(a.shape, 0.5)
        for _ in range(200):
            if not active.any():
                break
            x = np.where(active, a + share * (b - a), best)
            fx = function(x)
            same_side = np.sign(fx) == np.sign(fa)
            c, fc = np.where(same_side, a, b), np.where(same_side, fa, fb)
            b, fb = np.where(same_side, b, a), np.where(same_side, fb, fa)
            a, fa = x, fx
            best = np.where(active, np.where(np.abs(fa) < np.abs(fb), a, b), best)
            least = (tolerance + 4e-16 * np.abs(best)) / np.abs(b - a)
            bracketed &= ~(active & np.isnan(fx))
            active &= bracketed & (least < 0.5) & (fx != 0)
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            quadratic = fa / (fb - fa) * fc / (fb - fc)
            quadratic += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            smooth = (phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi)
            share = np.clip(np.where(smooth, quadratic, 0.5), least, 1 - least)
    return np.where(bracketed, best, np.nan)


class Brackets:
    """The steps of a grid within which a function passes 0, ranked by their distance from `near`.

    The points run along the first axis, and the cases along the others. NaN is passed over.
    """

    def __init__(self, grid: Floats, values: Floats, near: Numbers) -> None:
        self._grid, signs = np.broadcast_to(grid, values.shape), np.sign(values)
        is_crossed = (signs[:-1] * signs[1:] <= 0) & (signs[:-1] != 0)
        distances = np.abs((self._grid[:-1] + self._grid[1:]) / 2 - near)
        self._distances = np.where(is_crossed, distances, np.inf)
        self.count: Ints = is_crossed.sum(axis=0)

    def step(self, rank: int = 0) -> Ints:
        """For each case, the place of the point that opens it."""
        if rank == 0:
            return np.asarray(self._distances.argmin(axis=0))
        return np.asarray(np.argsort(self._distances, axis=0, kind="stable")[rank])

    def root(
        self, function: Function, rank: int = 0, room: float = 0, tolerance: float = _TOLERANCE
    ) -> Floats:
        """NaN where a case has too few. `room` widens the step at both ends."""
        has_one = self.count > rank
        if not has_one.any():
            return np.full(has_one.shape, np.nan)
        step = self.step(rank)[None]
        low, high = (np.take_along_axis(self._grid, end, axis=0)[0] for end in (step, step + 1))
        return np.where(has_one, root(function, low - room, high + room, tolerance), np.nan)


class Solved(NamedTuple):
    at: Floats
    is_found: Flags

    @property
    def or_nan(self) -> Floats:
        return np.where(self.is_found, self.at, np.nan)


@np.errstate(all="ignore")
def newton(
    gap_and_fall: Callable[[Floats], tuple[Floats, Floats]],
    start: Floats,
    *,
    limits: tuple[float, float] | None = None,
    longest_step: float | None = None,
    small_step: float = 1e-8,
    small_gap: float = 0,
    most_steps: int = 20,
) -> Solved:
    """Newton's method, element by element, from a function and minus its slope.

    After a `small_step` the next would be about its square, so a case is then found. So is one
    within a `small_gap`. A step goes at most half of the way to the lower of the `limits`.
    """
    at, is_found = start, np.asarray(False)
    for _ in range(most_steps):
        gap, fall = gap_and_fall(at)
        step = gap / fall
        is_large = np.abs(step) > small_step * (np.minimum(at - limits[0], 1) if limits else 1)
        if small_gap:
            is_large &= np.abs(gap) > small_gap
        is_lost = np.isnan(step)
        if is_lost.any():
            step = np.where(is_lost, 0, step)
        is_found = ~(is_large | is_lost)
        if longest_step:
            step = np.clip(step, -longest_step, longest_step)
        at = np.clip(at + step, (at + limits[0]) / 2, limits[1]) if limits else at + step
        if limits:
            is_large &= at - limits[0] > _AT_THE_LIMIT
        if not is_large.any():
            break
    return Solved(at, is_found)
