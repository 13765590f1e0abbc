"""From a basis and terms to the contracts that are valued."""

from typing import Any

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.errors import note
from zinsfuss.jobs.request import Ages, Terms
from zinsfuss.mortality.table import LifeTable, ending_effect
from zinsfuss.numerics.arrays import Floats
from zinsfuss.readers.tables.basis import Basis


def portfolio_of(cases: Ages, basis: Basis, terms: Terms) -> Portfolio:
    if "certain" not in terms.given():
        basis.need(Basis.table)
    return portfolio_on_any_lives(cases, basis, terms)


def portfolio_on_any_lives(cases: Ages, basis: Basis, terms: Terms) -> Portfolio:
    """With no table, the contracts alone."""
    own = contract_terms(terms)
    if basis.table is None:
        basis.refuse("needs --table")
        terms.refuse("needs --table", Terms.also, Terms.status, Terms.fractional)
        return Portfolio(None, terms.contract, {"age": 0, **own})
    own["age"] = cases.need(Ages.age)
    if terms.also is None:
        terms.refuse("needs --also", Terms.status)
    also = [(basis.other(table), age) for table, age in terms.also or ()]
    return Portfolio(basis.load(), terms.contract, own, terms.fractional, also, terms.status)


def contract_terms(terms: Terms) -> dict[str, Any]:
    return {n: own for n, own in terms.given().items() if n in terms.contract.__dataclass_fields__}


def note_table_end(portfolio: Portfolio, rates: Floats) -> None:
    if portfolio.table is None:
        return
    years = np.add(portfolio.terms["term"], portfolio.terms["defer"])
    growth = np.max(portfolio.terms.get("growth", 0))
    rate = (1 + rates.min()) / (1 + growth) - 1
    for table, ages in [(portfolio.table, portfolio.terms["age"]), *portfolio.also]:
        note_ending(table, ages, years, rate)


def note_ending(table: LifeTable, ages: Any, years: Any, rate: float) -> None:
    if ending_effect(table, ages, years, rate) >= 0.5e-6:
        note(
            f"{table.name} stops with lives left: all who reach {table.last_age} are taken to die "
            "within that year, which can move the last digits; --tail gompertz extends it"
        )
