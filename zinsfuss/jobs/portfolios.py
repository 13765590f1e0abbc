"""From a basis and terms to the contracts that are valued."""

from typing import Any

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.terms import Annuity, check_years
from zinsfuss.errors import UsageError
from zinsfuss.jobs.request import Ages, Terms
from zinsfuss.numerics.arrays import Floats, floats
from zinsfuss.readers.facts import Fact
from zinsfuss.readers.tables.basis import Basis


def portfolio_of(cases: Ages, basis: Basis, terms: Terms) -> Portfolio:
    if "certain" not in terms.given():
        basis.need(Basis.table)
    return portfolio_on_any_lives(cases, basis, terms)


def portfolio_on_any_lives(cases: Ages, basis: Basis, terms: Terms) -> Portfolio:
    """With no table, the contracts alone."""
    if basis.table is None:
        basis.refuse("needs --table")
        terms.refuse("needs --table", Terms.also, Terms.status, Terms.fractional)
        return Portfolio(None, terms.contract, {"age": 0, **contract_terms(terms, cases.age)})
    own = {"age": cases.need(Ages.age), **contract_terms(terms, cases.age)}
    if terms.also is None:
        terms.refuse("needs --also", Terms.status)
    also = [(basis.other(table), age) for table, age in terms.also or ()]
    return Portfolio(basis.load(), terms.contract, own, terms.fractional, also, terms.status)


def annuity_of(fields: dict[str, Any], fractional: str = "udd") -> Annuity:
    """That of the first case."""
    contract = Portfolio(None, Annuity, fields, fractional).contract_of(fields)
    assert isinstance(contract, Annuity)
    return contract


def contract_terms(terms: Terms, ages: Floats | None = None) -> dict[str, Any]:
    """The contract's fields. An age at which it starts or ends becomes a deferral or a term."""
    own = {n: own for n, own in terms.given().items() if n in terms.contract.__dataclass_fields__}
    if terms.start_age is not None:
        own["defer"] = _years_until(terms, Terms.start_age, ages, Terms.defer)
    if terms.end_age is not None:
        years = np.maximum(
            _years_until(terms, Terms.end_age, ages, Terms.term) - own.get("defer", 0), 0
        )
        # An annuity makes the payments that fall before that age, and one in arrear on it.
        timing, frequency = own.get("timing", "immediate"), np.maximum(own.get("frequency", 1), 1)
        periods = years * frequency
        whole = np.where(timing == "due", np.ceil(periods - 1e-9), np.floor(periods + 1e-9))
        is_counted = (timing != "continuous") & (terms.contract is Annuity)
        own["term"] = np.where(is_counted, np.abs(whole) / frequency, years)
    return own


def _years_until(terms: Terms, age: Fact[Any], ages: Floats | None, rival: Fact[Any]) -> Floats:
    if ages is None:
        raise UsageError(f"{age.option} needs --age", age.name)
    if (getattr(terms, rival.name) != rival.default).any():
        raise UsageError(f"{age.option} does not go with {rival.option}", age.name)
    check_years(getattr(terms, age.name), age.name)
    return floats(np.maximum(getattr(terms, age.name) - ages, 0))
