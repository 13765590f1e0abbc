"""One contract at whole ages: each age is one stream, which a lattice values at any rate."""

from functools import lru_cache

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.terms import Contract
from zinsfuss.interest.cashflow import stack
from zinsfuss.interest.lattice import LONGEST_STREAM, Lattice
from zinsfuss.mortality.lives import Life
from zinsfuss.mortality.table import LifeTable


def lattice_of(cases: Portfolio) -> Lattice | None:
    """If they differ in nothing but whole ages. Its streams are numbered by age."""
    if len(cases.lives) != 1:
        return None
    (tables, ages), terms = cases.lives[0], cases.terms.values()
    if any(own.ndim for own in (tables.which, *terms)):
        return None
    if ages.dtype.kind == "f" and (ages.item(0) % 1 or (ages != np.floor(ages)).any()):
        return None
    contract = cases.first_contract()
    sure = contract.term if contract.term < np.inf else getattr(contract, "guarantee", 0)
    is_short = max(tables.first.last_age, contract.defer + sure) < LONGEST_STREAM
    suits = is_short and contract.frequency <= 12 and abs(contract.growth) < 0.2
    return _lattice(tables.first, contract, cases.fractional) if suits else None


@lru_cache(maxsize=48)
def _lattice(table: LifeTable, contract: Contract, fractional: str) -> Lattice:
    flows = [contract.payments(Life(table, age, fractional)) for age in table.ages]
    return Lattice(stack([*flows[:1] * table.first_age, *flows]))
