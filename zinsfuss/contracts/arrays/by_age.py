"""One contract at whole ages. Each age is one stream, so a row need not be laid out at all."""

from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, floats
from zinsfuss.base.per_row import PerRow
from zinsfuss.contracts.arrays.batch import Batch, layouts_of
from zinsfuss.contracts.contract import Contract, TermName
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.interest.lattice import Lattice, rates_behind
from zinsfuss.interest.rates import discount
from zinsfuss.lives.statuses import Lives
from zinsfuss.lives.table import LifeTable

_MOST_CELLS = 2**19


class PaymentsByAge(NamedTuple):
    """`amounts` is an array of (ages from 0, times). An answer is for all the rows, or is None."""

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


def payments_by_age(cases: Portfolio) -> PaymentsByAge | None:
    """There are none unless the cases differ in nothing but whole ages."""
    if len(cases.lives) != 1:
        return None
    tables, ages = cases.lives[0]
    if any(column.ndim for column in (tables.which, *cases.terms.values())):
        return None
    if ages.dtype.kind == "f" and (ages.item(0) % 1 or (ages != np.floor(ages)).any()):
        return None
    if any(part.schedule.frequency > 12 for part in cases.first_contract().parts):
        return None
    terms = ((name, term.item()) for name, term in cases.terms.items())
    return _streams(tables.first, cast(Hashable, cases.contract_type), cases.fractional, *terms)


@lru_cache(maxsize=48)
def _streams(
    table: LifeTable, kind: type[Contract], fractional: str, *terms: tuple[TermName, object]
) -> PaymentsByAge | None:
    lives, arrays = Lives(PerRow([table]), floats(table.ages)), {n: np.asarray(t) for n, t in terms}
    layouts = layouts_of(Portfolio([lives], kind, arrays, fractional), len(table.ages))
    paid = [payments for _, layout in layouts for payments in Batch(layout).payments()]
    if not paid or any(payments.times.shape[2] > 1 for payments in paid):
        return None
    times = np.unique(np.concatenate([payments.times.ravel() for payments in paid]))
    if len(times) * table.last_age > _MOST_CELLS:
        return None
    amounts = np.zeros((table.last_age + 1, len(times)))
    for rows, when, expected in paid:
        cells = (table.first_age + rows) * len(times) + np.searchsorted(times, when)
        np.add.at(amounts.reshape(-1), cells.ravel(), expected.ravel())
    return PaymentsByAge(times, amounts) if np.isfinite(amounts).all() else None
