"""Commutation columns, and the stream behind a table of Poukka's numbers."""

import numpy as np

from zinsfuss.base.arrays import Floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.rates import checked_rates, discount, percent
from zinsfuss.lives.statuses import Life
from zinsfuss.lives.table import LifeTable

APPENDIX_RATES = [rate / 100 for rate in range(7)]


def appendix_ages(table: LifeTable) -> list[int]:
    """The ages of the appendix to Lah 1951, as far as the table has them."""
    ages = [age for age in [*range(1, 97, 5), 100] if table.first_age <= age <= table.last_age]
    return ages or [table.first_age]


def commutation_columns(
    table: LifeTable, rate: float, order: int = 2, radix: float | None = None
) -> dict[str, Floats]:
    """l, D, N, S, S2 … and C, M, R, R2 …, by age, summed up to S^(order) and R^(order)."""
    checked_rates(rate)
    with np.errstate(all="ignore"):
        columns = {"age": table.ages, "l": table.lx * ((radix or table.radix) / table.radix)}
        living = columns["l"] * discount(rate, table.ages)
        for names, column in ("DNS", living), ("CMR", living * table.qx / (1 + rate)):
            for name in [*names, *(f"{names[2]}{n}" for n in range(2, order + 1))]:
                columns[name] = column
                column = np.cumsum(column[::-1])[::-1]
    if not all(np.isfinite(column).all() for column in columns.values()):
        raise ZinsfussError(f"at {percent(rate)} the columns are too large to compute", "rate")
    return columns


def poukka_stream(table: LifeTable, age: float) -> CashFlow:
    """The stream whose k_n is the table's k_n(age): an annuity bought a year earlier, rescaled."""
    life = Life(table, age)
    years = np.arange(life.horizon, dtype=float)
    return CashFlow(years + 1, life.survival(years))
