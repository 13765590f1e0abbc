"""From a basis and terms to the contracts that are valued."""

from typing import Any

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.jobs.request import Ages, Terms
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
