"""From a basis and terms to the contracts that are valued."""

from typing import Any

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import premiums_for
from zinsfuss.contracts.terms import Annuity, check_years, on_periods
from zinsfuss.errors import UsageError
from zinsfuss.interest.rates import percent
from zinsfuss.jobs.common.lives import lives_of
from zinsfuss.jobs.request import OF_LIVES, Ages, AnnuityTerms, LifeTerms, PremiumTerms
from zinsfuss.numerics.arrays import Floats, floats, require
from zinsfuss.readers.fields import Field
from zinsfuss.readers.tables.basis import Basis


def portfolio_of(cases: Ages, basis: Basis, terms: LifeTerms) -> Portfolio:
    if "certain" not in terms.given():
        basis.need(Basis.table)
    return portfolio_on_any_lives(cases, basis, terms)


def portfolio_on_any_lives(cases: Ages, basis: Basis, terms: LifeTerms) -> Portfolio:
    """With no table, the contracts alone."""
    if basis.table is None:
        basis.refuse("needs --table")
        of_lives = (
            own for own in OF_LIVES if own not in (LifeTerms.valuation_date, LifeTerms.birth_date)
        )
        terms.refuse("needs --table", *of_lives, AnnuityTerms.reversion, LifeTerms.fractional)
        return Portfolio([], terms.contract, contract_terms(terms, cases.age))
    ages, fields = cases.need(Ages.age), contract_terms(terms, cases.age)
    lives = lives_of(ages, basis, terms)
    return Portfolio(lives, terms.contract, fields | _status(terms, len(lives)), terms.fractional)


def premiums_of(cover: Portfolio, policy: PremiumTerms) -> Portfolio:
    return premiums_for(cover, policy.premium_term, policy.premium_frequency)


def annuity_of(fields: dict[str, Any], fractional: str = "udd") -> Annuity:
    """That of the first case."""
    contract = Portfolio([], Annuity, fields, fractional).first_contract()
    assert isinstance(contract, Annuity)
    return contract


def _status(terms: LifeTerms, lives: int) -> dict[str, Any]:
    share = terms.given().get("reversion")
    if share is None:
        return {"status": terms.status} if lives > 1 else {}
    terms.refuse("does not go with --reversion", LifeTerms.status)
    if lives != 2:
        raise UsageError(
            "--reversion needs one other life: --also, or a column also_age", "reversion"
        )
    require(
        ~((share < 0) | (share > 1)),
        share,
        lambda bad: f"a reversion must be from 0% to 100%, not {percent(bad)}",
        "reversion",
    )
    return {"reversion": np.nan_to_num(share)}


def contract_terms(terms: LifeTerms, ages: Floats | None = None) -> dict[str, Any]:
    """The contract's fields. An age at which it starts or ends becomes a deferral or a term."""
    own = {n: own for n, own in terms.given().items() if n in terms.contract.__dataclass_fields__}
    for name in own.keys() & {"term", "guarantee"}:
        own[name] = on_periods(own[name], own.get("frequency", 1))
    if terms.start_age is not None:
        own["defer"] = _years_until(terms, LifeTerms.start_age, ages, LifeTerms.defer)
    if terms.end_age is not None:
        years = np.maximum(
            _years_until(terms, LifeTerms.end_age, ages, LifeTerms.term) - own.get("defer", 0), 0
        )
        # An annuity makes the payments that fall before that age, and one in arrear on it.
        timing, frequency = own.get("timing", "immediate"), np.maximum(own.get("frequency", 1), 1)
        periods = years * frequency
        whole = np.where(timing == "due", np.ceil(periods - 1e-9), np.floor(periods + 1e-9))
        is_counted = (timing != "continuous") & (terms.contract is Annuity)
        own["term"] = np.where(is_counted, np.abs(whole) / frequency, years)
    return own


def _years_until(
    terms: LifeTerms, age: Field[Any], ages: Floats | None, rival: Field[Any]
) -> Floats:
    if ages is None:
        raise UsageError(f"{age.option} needs --age", age.name)
    if (getattr(terms, rival.name) != rival.default).any():
        raise UsageError(f"{age.option} does not go with {rival.option}", age.name)
    check_years(getattr(terms, age.name), age.name)
    return floats(np.maximum(getattr(terms, age.name) - ages, 0))
