"""From rates as they are quoted to yearly effective spot rates."""

import math

import numpy as np

from zinsfuss.errors import ZinsfussError
from zinsfuss.interest.rates import discount, effective, force
from zinsfuss.numerics.arrays import Floats, floats

KINDS = "spot", "forward", "par", "discount"
INSTANTANEOUS = "instantaneous"  # These are forward rates for a moment, and not for a period.
_SAME_DATE = 1e-6  # A typed third of a year is no further off than this.


def spot_rates(
    terms: Floats, figures: Floats, kind: str, compounding: float
) -> tuple[Floats, Floats]:
    """Terms and their spot rates. Where more is known than at the listed terms, they are more."""
    if kind == "spot":
        return terms, effective(figures, compounding)
    if not terms[-1]:
        raise ZinsfussError("this kind of curve needs a term after 0", "curve")
    if kind == "discount":
        terms, figures = terms[terms > 0], figures[terms > 0]
        return terms, floats(np.expm1(-np.log(figures) / terms))
    if kind == "par":
        return _from_par_yields(terms, figures, compounding)
    forces = force(effective(figures, compounding))
    if kind == "forward" and not terms[0]:  # No period ends at 0, so each starts at its term.
        terms = np.append(terms[1:], 2 * terms[-1] - terms[-2])
    ends = _with_every(1, terms)
    lengths = np.diff(ends, prepend=0)
    if kind == INSTANTANEOUS:
        within = np.interp(ends - lengths / 2, terms, forces)
    else:
        within = forces[np.searchsorted(terms, ends)]
    return ends, floats(np.expm1(np.cumsum(within * lengths) / ends))


def _with_every(step: float, terms: Floats) -> Floats:
    """The terms after 0, and the multiples of `step` between them."""
    grid = step * np.arange(1, math.floor(terms[-1] / step) + 1)
    places = np.searchsorted(terms, grid - _SAME_DATE).clip(max=len(terms) - 1)
    return np.union1d(terms[terms > 0], grid[np.abs(terms[places] - grid) > _SAME_DATE])


def _from_par_yields(terms: Floats, yields: Floats, frequency: float) -> tuple[Floats, Floats]:
    """One bond after another is priced at 1. A short first period earns its share of a coupon."""
    if frequency == math.inf:
        raise ZinsfussError(
            "par yields need coupons 1, 2, 4 or 12 times a year; give that as --curve-compounding",
            "curve",
        )
    ends = _with_every(1 / frequency, terms)
    spots = np.zeros(len(ends))
    for place, (end, coupon) in enumerate(zip(ends, np.interp(ends, terms, yields), strict=True)):
        count = max(math.ceil((end - _SAME_DATE) * frequency), 1)
        dates = end - np.arange(count)[::-1] / frequency
        coupons, earlier = coupon * np.diff(dates, prepend=0), dates[:-1]
        known = np.interp(earlier, ends[:place], spots[:place]) if count > 1 else 0
        left = (1 - coupons[:-1] @ discount(known, earlier)) / (1 + coupons[-1])
        if not left > 0:
            raise ZinsfussError(
                f"no spot rate fits the par yield at {end:g} years: "
                "the bond's earlier coupons are worth its whole price",
                "curve",
            )
        spots[place] = np.expm1(-np.log(left) / end)
    return ends, spots
