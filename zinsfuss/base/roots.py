"""Many bracketed root searches at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Floats, floats


def root(
    function: Callable[[Floats], Floats], low: ArrayLike, high: ArrayLike, tolerance: float = 1e-15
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
