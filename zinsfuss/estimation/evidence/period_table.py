"""A column of factors on a period table is that table: a_x = α + p_x·(β + γ·a_{x+1}) gives p_x.

α and β are the worth of one year's payments, split by who is alive at its start and at its end, and
γ discounts and grows. A p_x a little above 1 is kept, for then the rounding errors telescope.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, batches, floats, require
from zinsfuss.base.records import record
from zinsfuss.base.roots import root
from zinsfuss.contracts.contract import Annuity
from zinsfuss.estimation.evidence.between_ages import between_ages, stencil
from zinsfuss.estimation.evidence.grids import AnnuityGrid
from zinsfuss.interest.rates import force

_TAIL_YEARS = 80
# Past the last age, the logarithm of the force of mortality rises by this much a year.
_AGEING, _AGEING_UNCERTAINTY = 0.095, 0.015


@record
class FactorTable:
    name: str
    ages: Floats
    rates: Floats
    figures: Floats  # It is an array of (ages, rates), with NaN where there is no factor.
    rounding: Floats

    def columns(self, which: Sequence[int]) -> "FactorTable":
        figures, rounding = self.figures[:, which], self.rounding[:, which]
        return replace(self, rates=self.rates[list(which)], figures=figures, rounding=rounding)

    def check_ages(self, ages: Floats) -> None:
        first, last = self.ages[[0, -1]]
        require(
            (ages >= first) & (ages <= last),
            ages,
            lambda bad: (
                f"age {bad:g} is outside {self.name}, which covers ages {first:g} to {last:g}"
            ),
            "age",
        )


class PeriodTable:
    """One life table for each column; a rate is served by the nearest."""

    def __init__(
        self, table: FactorTable, contract: Annuity, start_age: float, end_age: float
    ) -> None:
        self.rates, self.growth = table.rates, contract.growth
        self.printed = np.arange(table.ages[0], table.ages[-1] + 1)
        self.ages = np.arange(table.ages[0], min(table.ages[-1] + _TAIL_YEARS, end_age))
        self.paying = self.ages >= start_age
        self.year = AnnuityGrid(replace(contract, term=1, defer=0), 1)
        filled = [self._every_age(table, column) for column in range(len(table.rates))]
        self.factors, self.rounding, self.uncertainty = np.transpose(filled, (1, 0, 2))
        alpha, beta, gamma = self._one_year(self.rates)
        count = len(self.printed) - 1
        self.later = beta[:, :count] + gamma[:, :count] * self.factors[:, 1:]
        self.px = (self.factors[:, :-1] - alpha[:, :count]) / self.later
        self.tables = [
            np.hstack([self.px, self._tail(self._ageing() - less)])
            for less in (0, _AGEING_UNCERTAINTY)
        ]

    def has_negative_deaths(self) -> bool:
        """By more than rounding can explain. So a cohort's factors often seem."""
        slack = 2 * (self.uncertainty[:, :-1] + self.uncertainty[:, 1:]) / self.later
        return bool(((self.px - 1 > slack).mean(axis=1) > 0.05).any()) if self.px.size else False

    def values(self, px: Floats, columns: Ints, rates: Floats) -> Floats:
        """(cases, ages), each case on its own column and at its own rate."""
        alpha, beta, gamma = self._one_year(rates)
        values, px = np.zeros((len(rates), len(self.ages) + 1)), px[columns]
        for x in reversed(range(len(self.ages))):
            values[:, x] = alpha[:, x] + px[:, x] * (beta[:, x] + gamma[:, x] * values[:, x + 1])
        return values[:, : len(self.printed)]

    def _every_age(self, table: FactorTable, column: int) -> tuple[Floats, ...]:
        """The factors, and the deviations from their rounding alone and in all."""
        has = ~np.isnan(table.figures[:, column])
        ages, place = table.ages[has], np.s_[has, column, None]
        found = between_ages(ages, table.figures[place], self.printed)
        rounding = np.interp(self.printed, ages, table.rounding[has, column]) / math.sqrt(3)
        return found.figures[:, 0], rounding, np.hypot(found.uncertainty[:, 0], rounding)

    def _one_year(self, rates: Floats) -> tuple[Floats, Floats, Floats]:
        present_value = self.year.factors(force(rates), floats(1))
        alpha, beta = present_value[:, :1], present_value[:, 1:].sum(axis=1, keepdims=True)
        gamma = (1 + self.growth * self.paying) / (1 + rates[:, None])
        return alpha * self.paying, beta * self.paying, gamma

    def _ageing(self) -> float:
        """As over the last ten ages, if that is credible."""
        with np.errstate(all="ignore"):
            earlier, last = (1 - self.px[:, years].prod(axis=1) for years in np.s_[-10:-5, -5:])
            slope = np.median(np.log(np.log1p(-last) / np.log1p(-earlier))) / 5
        return float(slope) if self.px.shape[1] >= 10 and 0.03 < slope < 0.15 else _AGEING

    def _tail(self, ageing: float) -> Floats:
        """Gompertz's law from the last age, at the level that gives its factor."""
        years = np.arange(len(self.ages) - self.px.shape[1])
        columns = np.arange(len(self.rates))

        def tail(level: Floats) -> Floats:
            return floats(np.exp(-np.exp(level[:, None] + ageing * years)))

        def excess(level: Floats) -> Floats:
            values = self.values(np.hstack([self.px, tail(level)]), columns, self.rates)
            return floats(values[:, -1] - self.factors[:, -1])

        low, high = np.full(len(columns), -25.0), np.full(len(columns), 4.0)
        level = root(excess, low, high, tolerance=1e-9)
        return tail(np.where(np.isnan(level), np.where(excess(high) > 0, high, low), level))


class PeriodLives(NamedTuple):
    table: PeriodTable
    ages: Floats

    def value(self, rate: Floats) -> Floats:
        return floats(self._figures(rate, False)[0])

    def deviation(self, rate: Floats) -> Floats:
        """Relative: from the rounding, and from the ages that are not printed."""
        value, variance = self._figures(rate, True)
        return floats(np.sqrt(variance) / value)

    def _figures(self, rate: Floats, with_variance: bool) -> Floats:
        table, both = self.table, np.broadcast_arrays(self.ages, rate)
        ages, rates = (array.ravel() for array in both)
        found = np.zeros((2, len(ages)))
        for rows in batches(len(ages), 4096):
            columns = np.abs(rates[rows, None] - table.rates).argmin(axis=1)
            values = table.values(table.tables[0], columns, rates[rows])
            found[0, rows] = self._at(ages[rows], values, 4)
            if with_variance:
                beyond = table.values(table.tables[1], columns, rates[rows]) - values
                moved = values / table.factors[columns]
                # Errors at later ages nearly cancel; what is left grows with the move.
                later = 0.15 * (moved - 1) * table.uncertainty[columns].mean(axis=1, keepdims=True)
                variance = beyond**2 + (moved * table.rounding[columns]) ** 2 + later**2
                found[1, rows] = self._at(ages[rows], variance, 2)
        return found.reshape(2, *both[0].shape)

    def _at(self, ages: Floats, by_age: Floats, size: int) -> Floats:
        rows, weights = stencil(self.table.printed, ages, size)
        return floats((np.take_along_axis(by_age, rows, 1) * weights).sum(axis=1))
