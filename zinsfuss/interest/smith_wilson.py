"""The Smith-Wilson curve of Solvency II: it fits each bond, and tends to an ultimate forward rate.

With w = ln(1 + ultimate rate), a discount factor is P(t) = e^(-wt) (1 + Σ q_k H(t, u_k)), where
the u_k are the bonds' dates of payment and H(t, u) = α min(t, u) - e^(-α max(t, u)) sinh(α min).
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.wording import option
from zinsfuss.interest.rates import force

LEAST_ALPHA, MOST_ALPHA = 0.05, 3.0
_ALPHA_STEP, _HALVINGS = 0.01, 30
_BASIS_POINT, _PRICE_SLACK = 1e-4, 1e-7
_MOMENT = 1e-9  # The spot rate for no time at all is taken to be that for so long.


class Bonds(NamedTuple):
    """`payments` is an array of (bonds, dates), and the dates are in rising order."""

    dates: Floats
    payments: Floats
    prices: Floats


class SmithWilson:
    def __init__(self, bonds: Bonds, ultimate_rate: float, alpha: float) -> None:
        self.ultimate_rate, self.alpha, self._dates = ultimate_rate, alpha, bonds.dates
        self._ultimate_force = float(force(ultimate_rate))
        dates = bonds.dates
        earlier, later = np.minimum.outer(dates, dates), np.maximum.outer(dates, dates)
        heart = alpha * earlier - np.exp(-alpha * later) * np.sinh(alpha * earlier)
        present = bonds.payments * np.exp(-self._ultimate_force * dates)
        weights = present.T @ _solved(present @ heart @ present.T, bonds.prices - present.sum(1))
        # H splits into a factor for t and one for u, so running sums over the dates serve any t.
        self._levels = _running(weights * alpha * dates)
        self._sines = _running(weights * np.sinh(alpha * dates))
        self._slopes = _running(weights[::-1] * alpha)[::-1]
        self._decays = _running((weights * np.exp(-alpha * dates))[::-1])[::-1]

    def spot(self, terms: Floats) -> Floats:
        terms = np.maximum(terms, _MOMENT)
        return floats(np.expm1(self._ultimate_force - np.log1p(self._excess(terms)) / terms))

    def gap_at(self, term: float) -> float:
        """How far the forward intensity is from its limit, at a term after the last date."""
        fading = self._sines[-1] * np.exp(-self.alpha * term)
        return float(abs(self.alpha * fading / (1 + self._levels[-1] - fading)))

    @property
    def stays_positive(self) -> bool:
        """After the last date the excess moves one way, so its limit settles those terms."""
        within = np.linspace(0, self._dates[-1], 20 * len(self._dates))
        return bool(self._levels[-1] > -1 and (self._excess(within) > -1).all())

    def _excess(self, terms: Floats) -> Floats:
        """Σ q_k H(t, u_k), by which a discount factor exceeds that at the ultimate rate."""
        passed = np.searchsorted(self._dates, terms)
        of_earlier = self._levels[passed] - self._sines[passed] * np.exp(-self.alpha * terms)
        within = np.minimum(terms, self._dates[-1])
        of_later = self._slopes[passed] * within
        of_later -= self._decays[passed] * np.sinh(self.alpha * within)
        return floats(of_earlier + of_later)


@np.errstate(all="ignore")
def at_speed(bonds: Bonds, ultimate_rate: float, alpha: float) -> SmithWilson:
    curve = SmithWilson(bonds, ultimate_rate, alpha)
    if not curve.stays_positive:
        raise ZinsfussError(
            f"with an alpha of {alpha:g}, Smith-Wilson gives discount factors that are not "
            f"positive; leave out {option('alpha')}, or give a larger one",
            "alpha",
        )
    return curve


@np.errstate(all="ignore")
def converging(bonds: Bonds, ultimate_rate: float, term: float) -> SmithWilson:
    """EIOPA's rule: the least α from 0.05 that brings the forward intensity within 1 bp by then.

    The gap has a pole where discount factors turn negative, so the search goes up in steps.
    """

    def is_enough(alpha: float) -> bool:
        curve = SmithWilson(bonds, ultimate_rate, alpha)
        return curve.gap_at(term) <= _BASIS_POINT and curve.stays_positive

    steps = np.arange(LEAST_ALPHA, MOST_ALPHA, _ALPHA_STEP).tolist()
    enough = next(filter(is_enough, steps), None)
    if enough is None:
        raise ZinsfussError(
            f"no Smith-Wilson curve through these quotes reaches its ultimate rate by {term:g} "
            f"years; give a later {option('convergence')}",
            "convergence",
        )
    too_small = max(enough - _ALPHA_STEP, LEAST_ALPHA)
    for _ in range(_HALVINGS if too_small < enough else 0):
        middle = (too_small + enough) / 2
        if is_enough(middle):
            enough = middle
        else:
            too_small = middle
    return SmithWilson(bonds, ultimate_rate, enough)


def _solved(matrix: Floats, gaps: Floats) -> Floats:
    with suppress(np.linalg.LinAlgError):
        found = floats(np.linalg.solve(matrix, gaps))
        if np.abs(matrix @ found - gaps).max() < _PRICE_SLACK:
            return found
    raise ZinsfussError(
        "Smith-Wilson cannot fit these quotes: two of the terms may be too close together, or "
        "the ultimate rate too far from the quoted ones",
        "curve",
    )


def _running(terms: Floats) -> Floats:
    return np.append(0, np.cumsum(terms))
