"""When a part of a contract may pay, and how its amount changes from year to year."""

import math
from dataclasses import field, replace
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, Numbers, floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.quadrature import gauss
from zinsfuss.base.records import record
from zinsfuss.interest.curve import JUMP_SLACK
from zinsfuss.lives.decrements import Decrements

SLIVER = 1e-9  # A typed 1/12 may be off by this much of a year.
PERIOD_SLACK = 1e-6  # A term may miss a whole number of periods by this much.
_TYPED_SLACK = 5e-4  # Three decimals of a year are right to this much.


class Amounts(NamedTuple):
    """The amount in year k, counted from 0, is (first + step·k)·(1 + growth)^k."""

    first: Numbers = 1
    step: int = 0
    growth: Numbers = 0

    def in_year(self, year: Numbers) -> Floats:
        with np.errstate(over="ignore"):
            return floats((self.first + self.step * year) * np.power(1.0 + self.growth, year))

    def started_earlier(self, years: Numbers) -> tuple["Amounts", Floats]:
        """The same amounts with their years counted from so much earlier, but for a factor."""
        factor = floats(1 / np.power(1.0 + self.growth, years))
        return self._replace(first=self.first - self.step * years), factor

    @np.errstate(all="ignore")
    def total(self, years: Numbers) -> Floats:
        """What 1 a year comes to with its growth, if a year's amount accrues evenly."""
        whole = np.floor(years)
        gain = np.expm1(whole * np.log1p(self.growth))
        earlier = np.where(self.growth == 0, whole, gain / floats(self.growth))
        return floats(earlier + (years - whole) * (1 + gain))

    @np.errstate(all="ignore")
    def years_to(self, total: Numbers) -> Floats:
        """The inverse of `total`. It is NaN where falling amounts never come to so much."""
        years = np.log1p(total * self.growth) / np.log1p(self.growth)
        whole = np.floor(np.where(self.growth == 0, total, years))
        return floats(whole + (total - self.total(whole)) / self.in_year(whole))


@record
class Schedule:
    """Periods that run from `start` to `stop`, both counted in years from the end of `defer`."""

    defer: Numbers
    stop: Numbers
    start: Numbers = 0
    amounts: Amounts = field(default_factory=Amounts)
    timing: str = "due"
    frequency: int = 1
    woolhouse: bool = False
    complete: bool = False
    keeps_segment: bool = False
    vests: Numbers | None = None  # A later run of a contract has the deferral of the first here.
    decrements: Decrements | None = None  # Those who have left get nothing for a later period.

    @property
    def outset(self) -> Numbers:
        """When the contract's payments start."""
        return self.defer if self.vests is None else self.vests

    @property
    def periods_a_year(self) -> int:
        """This is 0 for continuous payment, whose periods may have any length."""
        return 1 if self.woolhouse else self.frequency * (self.timing != "continuous")

    @property
    def is_one_payment(self) -> bool:
        """It falls at the end of the deferral."""
        is_one_year = np.all((self.start == 0) & (self.stop == 1))
        return bool(is_one_year) and (self.timing, self.frequency) == ("due", 1)

    def within(self, start: Numbers, stop: Numbers) -> "Schedule":
        """Those of its periods that lie between these years. There may be none."""
        stop = np.maximum(np.minimum(self.stop, stop), self.start)
        return replace(self, start=np.minimum(np.maximum(self.start, start), stop), stop=stop)

    def after(self, years: int, decrements: Decrements | None) -> "Schedule":
        """What is left of it so many years from now. An instalment that was due is over."""
        later = replace(self, defer=self.defer - years, decrements=decrements)
        if not (years and self.timing == "due"):
            return later
        made = np.ceil(-later.defer * self.periods_a_year - PERIOD_SLACK)
        return later.within(made / self.periods_a_year, math.inf)

    def periods(self, horizon: float, kinks: Floats) -> tuple[Floats, Floats]:
        """When each period opens and closes, in years from now, for one contract.

        Periods that are over are left out, and so are those after the `horizon`. Continuous
        payment is cut at every anniversary and every kink, so that a Gauss rule is exact.
        """
        start, stop = max(self.start, -self.defer), min(self.stop, horizon - self.defer)
        if stop <= start:
            return np.empty(0), np.empty(0)
        if stop == math.inf:
            raise ZinsfussError("payments that are certain need a term", "term")
        per_year = self.periods_a_year
        if per_year:
            first = math.floor(start * per_year + PERIOD_SLACK)
            last = math.ceil(stop * per_year - PERIOD_SLACK)
            edges = self.defer + np.arange(first, last + 1) / per_year
        else:
            cuts = np.append(self.defer + np.append(np.arange(float(stop)), [start, stop]), kinks)
            edges = np.unique(cuts[(cuts >= self.defer + start) & (cuts <= self.defer + stop)])
        return np.maximum(edges[:-1], 0), edges[1:]

    def accrued_by(self, times: Floats) -> Floats:
        """The amounts of all the periods that have closed by then."""
        years = np.clip(times - self.defer, self.start, self.stop)
        return self.amounts.total(years) - self.amounts.total(self.start)

    def instalments(self, opens: Floats, closes: Floats) -> tuple[Floats, Floats, Floats]:
        """Each instalment's date, its share of a year's amount, and the date that earns it.

        A row holds the instalments of one period.
        """
        if self.woolhouse:  # His two-term formula shares a year's payments between its two ends.
            lag = 0 if self.timing == "continuous" else 0.5 / self.frequency
            early = 0.5 + (lag if self.timing == "due" else -lag)
            ends = np.stack([opens, closes], 1)
            # US regulations discount both ends at the year's own segment rate. To that end, the
            # late share is dated a moment early.
            lead = 2 * JUMP_SLACK * (self.keeps_segment and lag != 0.5)
            return ends - [0, lead], floats([[early, 1 - early]]), ends
        if self.timing == "continuous":
            nodes, weights = gauss(opens, closes)
            return nodes, weights, nodes
        dates = (opens if self.timing == "due" else closes)[:, None]
        if self.complete:  # Half of an instalment is earned by being alive when its period opens.
            halves = np.full((1, 2), 0.5 / self.frequency)
            return np.repeat(dates, 2, axis=1), halves, np.stack([opens, closes], 1)
        return dates, np.full((1, 1), 1 / self.frequency), dates


def anniversaries_by(times: Floats) -> Ints:
    """How many have come, counting one that falls on the date itself."""
    return np.asarray(np.floor(times + SLIVER), np.intp)


def on_periods(years: Floats, frequency: Numbers) -> Floats:
    """Months cannot be typed as decimals, so 3.583 years are taken for 43 of them."""
    typed, counts = floats(years), floats(frequency)
    if (counts == 1).all() or (typed == np.floor(typed)).all():
        return typed
    with np.errstate(all="ignore"):
        nearest = np.rint(typed * counts) / counts
        slack = np.minimum(_TYPED_SLACK, 0.01 / counts) * (counts > 1)
        return np.where(np.abs(nearest - typed) <= slack, nearest, typed)
