"""Rates that depend on the term: a curve, and the three segment rates of US pension law."""

from __future__ import annotations

import datetime
import math
from collections.abc import Mapping
from copy import copy
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Flags, Floats, floats, require, scalar_or_array
from zinsfuss.base.calendar import Dates, anniversary
from zinsfuss.base.errors import ZinsfussError, note
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.base.wording import option
from zinsfuss.interest.rates import (
    checked_compounding,
    checked_rates,
    discount,
    effective,
    force,
    percent,
)

KINDS = "spot", "forward", "par", "discount"
INSTANTANEOUS = "instantaneous"  # These are forward rates for a moment, and not for a period.
SAME_DATE = 1e-6  # A typed third of a year is no further off than this.
EXTRAPOLATIONS = "spot", "forward", "smith-wilson"
_LOWEST_FORWARD, _LARGEST_EXPONENT = -0.999, 50  # A figure for a note must never overflow.
SEGMENT_STARTS = 0, 5, 20
JUMP_SLACK = 1e-12  # A date that is a sum of months may fall short of a segment by this much.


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
    places = np.searchsorted(terms, grid - SAME_DATE).clip(max=len(terms) - 1)
    return np.union1d(terms[terms > 0], grid[np.abs(terms[places] - grid) > SAME_DATE])


def coupon_dates(term: float, frequency: float) -> Floats:
    count = max(math.ceil((term - SAME_DATE) * frequency), 1)
    return floats(term - np.arange(count)[::-1] / frequency)


def _from_par_yields(terms: Floats, yields: Floats, frequency: float) -> tuple[Floats, Floats]:
    """One bond after another is priced at 1. A short first period earns its share of a coupon."""
    if frequency == math.inf:
        raise ZinsfussError(
            "par yields need coupons 1, 2, 4 or 12 times a year; give that as "
            f"{option('curve_compounding')}",
            "curve",
        )
    ends = _with_every(1 / frequency, terms)
    spots = np.zeros(len(ends))
    for place, (end, coupon) in enumerate(zip(ends, np.interp(ends, terms, yields), strict=True)):
        dates = coupon_dates(end, frequency)
        coupons, earlier = coupon * np.diff(dates, prepend=0), dates[:-1]
        known = np.interp(earlier, ends[:place], spots[:place]) if len(earlier) else 0
        left = (1 - coupons[:-1] @ discount(known, earlier)) / (1 + coupons[-1])
        if not left > 0:
            raise ZinsfussError(
                f"no spot rate fits the par yield at {end:g} years: "
                "the bond's earlier coupons are worth its whole price",
                "curve",
            )
        spots[place] = np.expm1(-np.log(left) / end)
    return ends, spots


class BadQuote(ZinsfussError):
    """One term or its figure is at fault. A reader knows better words for its `place`."""

    def __init__(self, row: int, reason: str) -> None:
        super().__init__(f"row {row}: {reason}", "curve")
        self.place, self.reason = row, reason


class Curve:
    """Interest by term. Every function that discounts takes one in place of a rate.

    Yearly effective spot rates are linear between the terms, and flat beyond them. For another
    rule, pass `extrapolate` with it, or to `load_curve`. For a table or a chart, call `curve`.

    Parameters
    ----------
    terms
        Terms in years, or a mapping of terms to rates.
    rates
        Rates as fractions, unless `terms` has them.
    kind
        What the figures are: "spot", "forward" (for the period that ends at each term),
        "instantaneous", "par" or "discount".
    compounding
        Times a year: 1, 2, 4, 12 or "continuous". Par yields have so many coupons.

    Examples
    --------
    >>> curve = Curve({1: 0.02, 2: 0.04}, kind="par")
    >>> print(curve.discount([1, 2]) @ [4, 104], curve.spot(2).round(6))
    100.0 0.040408
    """

    name = ""  # This says where the curve was read.
    date: datetime.date | None = None
    jumps: tuple[float, ...] = ()
    extrapolation: str | None = None  # Unless a rule was chosen, the last spot rate stays.

    def __init__(
        self,
        terms: ArrayLike | Mapping[float, float],
        rates: ArrayLike | None = None,
        *,
        kind: str = "spot",
        compounding: float | str = 1,
    ) -> None:
        if kind not in (*KINDS, INSTANTANEOUS):
            raise ZinsfussError(f"kind must be {' or '.join(KINDS)}, not {kind!r}", "kind")
        self.kind, self.compounding = kind, checked_compounding(compounding)
        self.terms, self.quotes = _in_order(*_columns(terms, rates), kind)
        if kind != "discount" and (rate := self.quotes.max()) >= 1:
            note(f"the curve has a rate of {percent(rate)}; rates are fractions such as 0.04")
        with np.errstate(over="ignore"):
            self._nodes, spots = spot_rates(self.terms, self.quotes, self.kind, self.compounding)
        self._spots = checked_rates(spots, "curve")

    def _take_quotes(self, other: Curve, last_term: float = math.inf) -> None:
        self.name, self.date = other.name, other.date
        self.kind, self.compounding = other.kind, other.compounding
        is_quoted, is_known = other.terms <= last_term, other._nodes <= last_term
        self.terms, self.quotes = other.terms[is_quoted], other.quotes[is_quoted]
        self._nodes, self._spots = other._nodes[is_known], other._spots[is_known]

    @staticmethod
    def segments(
        first: float, second: float, third: float, *, compounding: float | str = 1
    ) -> Curve:
        """Spot rates for payments due in under 5 years, in 5 to under 20, and from 20 on.

        >>> Curve.segments(0.03, 0.04, 0.045).spot([4.9, 5, 20])
        array([0.03 , 0.04 , 0.045])
        """
        return SegmentRates(SEGMENT_STARTS, [first, second, third], compounding=compounding)

    def spot(self, term: ArrayLike) -> Floats:
        """The yearly effective rate from now until the term."""
        return scalar_or_array(np.interp(floats(term), self._nodes, self._spots))

    def discount(self, term: ArrayLike, spread: ArrayLike = 0) -> Floats:
        """What 1 at the term is worth now, with `spread` added to the spot rate."""
        return scalar_or_array(discount(self.spot(term) + self.checked_spreads(spread), term))

    def forward(self, term: ArrayLike, spread: ArrayLike = 0) -> Floats:
        """The yearly effective rate for the year that ends at the term, or else from now."""
        end, spreads = np.maximum(floats(term), 1e-300), self.checked_spreads(spread)
        start = np.maximum(end - 1, 0)
        late, early = (force(self.spot(time) + spreads) * time for time in (end, start))
        return scalar_or_array(np.expm1((late - early) / np.minimum(end, 1)))

    @property
    def kinks(self) -> tuple[float, ...]:
        return tuple(self._nodes.tolist())

    @property
    def end(self) -> float:
        """Nothing is known after this term."""
        return float(self._nodes[-1])

    @cached_property
    def last_forward(self) -> float:
        """The last forward rate that was quoted, or else that for the last quoted year."""
        if self.kind in ("forward", INSTANTANEOUS):
            return float(effective(self.quotes[-1], self.compounding))
        return float(self.forward(self.end))

    def long_end_effect(self, terms: Floats, since: float = 0) -> Floats:
        """The share by which each discount from `since` would move if the last forward went on.

        It is 0 once a rule has been chosen.
        """
        if self.extrapolation or self.end == math.inf:
            return floats(0)
        gap = force(self._spots[-1]) - force(max(self.last_forward, _LOWEST_FORWARD))
        years_past = np.maximum(terms - max(self.end, since), 0)
        return floats(np.expm1(np.minimum(gap * years_past, _LARGEST_EXPONENT)))

    @property
    def lowest_spread(self) -> float:
        return -1 - float(self._spots.min())

    def checked_spreads(self, spread: ArrayLike) -> Floats:
        spreads = floats(spread)
        require(
            (spreads > self.lowest_spread) & (spreads < np.inf),
            spreads,
            lambda bad: f"a spread must leave every rate above -100%, and {percent(bad)} does not",
            "spread",
        )
        return spreads

    def places(self, times: Floats) -> Floats:
        """Where each time lies among the listed terms, counted from 0."""
        return floats(np.interp(times, self.terms, range(len(self.terms))))

    def __repr__(self) -> str:
        named = f" {self.name!r}" if self.name else ""
        if self.date:
            named += f" of {self.date}"
        return f"<Curve{named}, {self.kind}, terms {self.terms[0]:g} to {self.terms[-1]:g}>"

    def _repr_html_(self) -> str:
        from zinsfuss.base.display import figures_as_html

        terms = self.terms
        return figures_as_html(
            self, term=terms, spot=self.spot(terms), discount=self.discount(terms)
        )


class SegmentRates(Curve):
    """Its terms are the years in which the segments start. The discount jumps there."""

    jumps = SEGMENT_STARTS[1:]

    def counted_in_days(self, today: Dates) -> SegmentRates:
        """Segments start on anniversaries, which leap days put later in years of 365 days."""
        twin = copy(self)
        days = anniversary(today, self.jumps) - today
        twin.jumps = tuple((days / np.timedelta64(365, "D")).tolist())
        return twin

    def spot(self, term: ArrayLike) -> Floats:
        return scalar_or_array(self._spots[self.places(floats(term)).astype(np.intp)])

    def places(self, times: Floats) -> Floats:
        return floats(np.searchsorted(self.jumps, times + JUMP_SLACK, "right"))

    @property
    def end(self) -> float:
        return math.inf

    def __repr__(self) -> str:
        rates = effective(self.quotes, self.compounding)
        return f"<Curve of the segment rates {'/'.join(map(percent, rates))}>"


def _columns(terms: object, rates: ArrayLike | None) -> tuple[Floats, Floats]:
    try:
        if rates is None:  # A mapping has items, and so has a series of pandas.
            pairs = floats(list(terms.items())).reshape(-1, 2).T  # type: ignore[attr-defined]
        else:
            pairs = floats([terms, rates])  # type: ignore[arg-type]
    except (AttributeError, TypeError, ValueError):
        pairs = floats([])
    if pairs.ndim != 2:
        raise ZinsfussError("a curve needs one number for each term in years", "curve")
    if not pairs.size:
        raise ZinsfussError("a curve needs at least one term", "curve")
    return pairs[0], pairs[1]


def _in_order(terms: Floats, figures: Floats, kind: str) -> tuple[Floats, Floats]:
    def refuse(bad: Flags, fault: str) -> None:
        for row in np.flatnonzero(bad)[:1]:
            raise BadQuote(row, f"term {terms[row]:g} {fault}")

    refuse(~(terms >= 0), "must be 0 or later")
    refuse(terms > (np.inf if kind == "spot" else MAX_YEARS), f"is over {MAX_YEARS} years")
    distinct, firsts = np.unique(terms, return_index=True)
    refuse(~np.isin(range(len(terms)), firsts), "is repeated")
    refuse(~np.isfinite(figures), "needs a finite figure")
    if kind == "discount":
        refuse(figures <= 0, "needs a discount factor above 0")
        refuse((terms == 0) & (figures != 1), "needs a discount factor of 1")
    refuse(figures <= -1, "needs a rate above -100%")
    return distinct, figures[firsts]
