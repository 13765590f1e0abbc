"""One contract at whole ages. Each age is one stream, so a row need not be laid out at all."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from zinsfuss.contracts.batch import batches_of
from zinsfuss.contracts.portfolio import Portfolio, one_contract
from zinsfuss.contracts.terms import Contract
from zinsfuss.interest.lattice import Lattice, rates_behind
from zinsfuss.interest.rates import discount
from zinsfuss.mortality.table import LifeTable
from zinsfuss.numerics.arrays import Floats, Ints, floats

_MOST_CELLS = 2**19


class ByAge(NamedTuple):
    """`amounts` is (ages from 0, times). An answer is for all the rows, or else None."""

    times: Floats
    amounts: Floats

    def values(self, ages: Ints, rates: Floats) -> Floats | None:
        if not rates.ndim:
            every = self.amounts @ discount(rates, self.times)
            return floats(every.take(ages, mode="wrap")) if np.isfinite(every).all() else None
        lattice = Lattice.over(self.times, self.amounts[None], rates)
        return lattice.values(ages, rates) if lattice else None

    def rates(self, ages: Ints, values: Floats) -> Floats | None:
        return rates_behind(*self, ages, np.broadcast_to(values, len(ages)))


def by_age(cases: Portfolio) -> ByAge | None:
    """If they differ in nothing but whole ages."""
    if len(cases.lives) != 1:
        return None
    (tables, ages), terms = cases.lives[0], cases.terms.values()
    if any(own.ndim for own in (tables.which, *terms)):
        return None
    if ages.dtype.kind == "f" and (ages.item(0) % 1 or (ages != np.floor(ages)).any()):
        return None
    contract = cases.first_contract()
    suits = contract.frequency <= 12
    return _streams(tables.first, contract, cases.fractional) if suits else None


@lru_cache(maxsize=48)
def _streams(table: LifeTable, contract: Contract, fractional: str) -> ByAge | None:
    every = one_contract(contract, table, table.ages, fractional)
    batches = [batch for _, batch in batches_of(every, len(table.ages))]
    paid = [own for batch in batches for own in batch.payments()]
    if not paid or any(own.times.shape[2] > 1 for own in paid):
        return None
    times = np.unique(np.concatenate([own.times.ravel() for own in paid]))
    if len(times) * table.last_age > _MOST_CELLS:
        return None
    amounts = np.zeros((table.last_age + 1, len(times)))
    for rows, when, expected in paid:
        cells = (table.first_age + rows) * len(times) + np.searchsorted(times, when)
        np.add.at(amounts.reshape(-1), cells.ravel(), expected.ravel())
    return ByAge(times, amounts) if np.isfinite(amounts).all() else None
