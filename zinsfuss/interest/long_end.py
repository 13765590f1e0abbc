"""Curves that go on past their last term by another rule than that the spot rate stays."""

import math
from copy import copy

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Floats, floats, scalar_or_array
from zinsfuss.base.errors import ZinsfussError, note
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.base.wording import option
from zinsfuss.interest import smith_wilson
from zinsfuss.interest.curve import SAME_DATE, Curve, coupon_dates
from zinsfuss.interest.rates import checked_rates, discount, force

# EIOPA lets forward rates converge by the later of a term, and of some years after the quotes.
_LEAST_CONVERGENCE, _YEARS_TO_CONVERGE = 60, 40
_SLOWEST = 0.001  # At a smaller α the fit loses its digits.
_MOST_DATES, _LONGEST = 2000, 200  # More would take minutes, and longer would overflow.


def at_last_spot(quoted: Curve) -> Curve:
    """The same rates. As the rule was asked for, no note will tell of another."""
    curve = copy(quoted)
    curve.extrapolation = "spot"
    return curve


class AtLastForward(Curve):
    extrapolation = "forward"

    def __init__(self, quoted: Curve) -> None:
        self._take_quotes(quoted)
        self.last_forward = quoted.last_forward

    def spot(self, term: ArrayLike) -> Floats:
        terms, last_forward = floats(term), force(self.last_forward)
        share_quoted = self.end / np.maximum(terms, max(self.end, SAME_DATE))
        later = last_forward + (force(self._spots[-1]) - last_forward) * share_quoted
        return scalar_or_array(np.where(terms > self.end, np.expm1(later), super().spot(terms)))

    @property
    def lowest_spread(self) -> float:
        return max(super().lowest_spread, -1 - self.last_forward)


class SmithWilsonCurve(Curve):
    """Its terms are those that are fitted. `convergence` is None if α was given."""

    extrapolation = "smith-wilson"

    def __init__(
        self,
        quoted: Curve,
        ultimate_rate: float,
        last_liquid: float | None = None,
        convergence: float | None = None,
        alpha: float | None = None,
    ) -> None:
        self._take_quotes(quoted, _last_fitted(quoted, last_liquid))
        checked_rates(ultimate_rate, "ultimate_rate")
        if alpha is None:
            self.convergence: float | None = self._checked_convergence(convergence)
            self.fit = smith_wilson.converging(self._bonds(), ultimate_rate, self.convergence)
        else:
            self.convergence = None
            self.fit = smith_wilson.at_speed(self._bonds(), ultimate_rate, _checked_alpha(alpha))
        every_month = np.arange(12 * MAX_YEARS) / 12
        self._lowest_rate = min(float(self.spot(every_month).min()), ultimate_rate)

    def spot(self, term: ArrayLike) -> Floats:
        return scalar_or_array(self.fit.spot(floats(term)))

    @property
    def lowest_spread(self) -> float:
        return -1 - self._lowest_rate

    def _checked_convergence(self, term: float | None) -> float:
        if term is None:
            return max(_LEAST_CONVERGENCE, self.end + _YEARS_TO_CONVERGE)
        if not self.end < term < math.inf:
            raise ZinsfussError(
                f"forward rates cannot converge by {term:g} years, as the curve is fitted to "
                f"{self.end:g}; give a later term, counted from today, or {option('last_liquid')}",
                "convergence",
            )
        return term

    def _bonds(self) -> smith_wilson.Bonds:
        """Par yields are coupon bonds as they stand. Any other figures price zero-coupon bonds."""
        if self.kind != "par":
            dates = self._nodes[self._nodes > 0]
            _check_count(dates)
            prices = discount(self._spots[self._nodes > 0], dates)
            return smith_wilson.Bonds(dates, np.eye(len(dates)), prices)
        terms, yields = self.terms[self.terms > 0], self.quotes[self.terms > 0]
        schedules = [coupon_dates(term, self.compounding) for term in terms]
        dates = np.unique(np.concatenate(schedules))
        _check_count(dates)
        payments = np.zeros((len(terms), len(dates)))
        for paid, schedule, coupon in zip(payments, schedules, yields, strict=True):
            places = np.searchsorted(dates, schedule)
            paid[places] = coupon * np.diff(schedule, prepend=0)
            paid[places[-1]] += 1
        return smith_wilson.Bonds(dates, payments, np.ones(len(terms)))


def _last_fitted(curve: Curve, last_liquid: float | None) -> float:
    """A forward rate that starts at the last term is known for one period more."""
    last, field = curve.end, "curve"
    if last_liquid is not None:
        ends = np.append(curve.terms, curve.end)
        last, field = ends[ends <= last_liquid + SAME_DATE].max(initial=0), "last_liquid"
    if not last:
        raise ZinsfussError("Smith-Wilson needs a quoted term after 0 to fit", field)
    if last_liquid is not None and last < last_liquid - SAME_DATE:
        message = f"the curve has no term of {last_liquid:g} years, so it is fitted to {last:g}"
        note(message, field="last_liquid")
    return last


def _checked_alpha(alpha: float) -> float:
    if not _SLOWEST <= alpha <= smith_wilson.MOST_ALPHA:
        limits = f"from {_SLOWEST:g} to {smith_wilson.MOST_ALPHA:g}"
        raise ZinsfussError(f"alpha must be {limits}, such as 0.1, and not {alpha:g}", "alpha")
    return alpha


def _check_count(dates: Floats) -> None:
    if len(dates) > _MOST_DATES or dates[-1] > _LONGEST:
        raise ZinsfussError(
            f"Smith-Wilson cannot fit {len(dates):,} dates that run to {dates[-1]:g} years; "
            f"give {option('last_liquid')}",
            "curve",
        )
