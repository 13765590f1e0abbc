"""From a basis and terms to the contracts that are valued."""

import numpy as np

from zinsfuss.base.arrays import Array, Floats, floats, require
from zinsfuss.base.errors import UsageError
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import INSURANCE_KINDS, Annuity, check_years
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.schedule import on_periods
from zinsfuss.interest.rates import percent
from zinsfuss.request.basis import Basis
from zinsfuss.request.fields import AnyField
from zinsfuss.request.terms import (
    BEFORE_START,
    OF_OTHER_LIFE,
    OF_SEVERAL_LIVES,
    Ages,
    AnnuityTerms,
    InsuranceTerms,
    LifeTerms,
)
from zinsfuss.steps.lives import lives_of, warn_about_birthdays, with_ages


def portfolio_of(
    cases: Ages, basis: Basis, terms: LifeTerms, needs_table: bool = True
) -> Portfolio:
    """With no table it holds the contracts alone, as for an annuity-certain."""
    cases = with_ages(cases, terms)
    if terms.given().get("certain"):
        basis.refuse(f"does not go with {option('certain')}", Basis.table)
    if needs_table and "certain" not in terms.given():
        basis.need(Basis.table)
    if basis.table is None:
        basis.with_values({"encoding": None}).refuse(
            f"needs {option('table')}"
        )  # It may be that of --input.
        of_lives = *OF_SEVERAL_LIVES, *OF_OTHER_LIFE, AnnuityTerms.reversion, LifeTerms.fractional
        terms.refuse(f"needs {option('table')}", *of_lives, AnnuityTerms.table_before_start)
        return Portfolio([], terms.contract_type, contract_terms(terms, cases.age))
    ages, fields = cases.need(Ages.age), contract_terms(terms, cases.age)
    lives = lives_of(ages, basis, terms, fields.get("defer", 0))
    if terms.birth_date is not None:
        warn_about_birthdays(lives[0].tables.first)
    fields |= _status(terms, len(lives))
    return Portfolio(lives, terms.contract_type, fields, terms.fractional)


def cover_of_kind(cases: Ages, basis: Basis, terms: AnnuityTerms, kind: str | None) -> Portfolio:
    """For a command whose terms are an annuity's. With no kind, it is an insurance on death."""
    if kind is not None and kind not in INSURANCE_KINDS:
        return portfolio_of(cases, basis, terms, needs_table=False)
    of_annuities = AnnuityTerms.guarantee, AnnuityTerms.complete, AnnuityTerms.reversion
    terms.refuse("is not for an insurance", *of_annuities, AnnuityTerms.certain, *BEFORE_START)
    cover = InsuranceTerms.picked_from(terms.given() | {"kind": kind})
    return portfolio_of(cases, basis, cover, needs_table=False)


def annuity_of(fields: dict[str, Array], fractional: str = "udd") -> Annuity:
    """The first case's contract."""
    contract = Portfolio([], Annuity, fields, fractional).first_contract()
    assert isinstance(contract, Annuity)
    return contract


def _status(terms: LifeTerms, lives: int) -> dict[str, Array]:
    share = terms.reversion if isinstance(terms, AnnuityTerms) else None
    if share is None:
        # These two statuses settle what a death before the start leads to.
        chosen = terms.given().get("death_before_start", "")
        for status, other in ("joint", "survivor"), ("last-survivor", "nothing"):
            if np.any((terms.status == status) & (chosen == other)):
                terms.refuse(
                    f"{other} needs {option('reversion')}", AnnuityTerms.death_before_start
                )
        return {"status": terms.status} if lives > 1 else {}
    terms.refuse(f"does not go with {option('reversion')}", LifeTerms.status)
    if lives != 2:
        message = (
            f"{option('reversion')} needs one other life: {option('also')}, or a column also_age"
        )
        raise UsageError(message, "reversion")
    check_reversion(share)
    return {"reversion": np.asarray(np.nan_to_num(share))}


def check_reversion(share: Floats) -> None:
    require(
        ~((share < 0) | (share > 1)),
        share,
        lambda bad: f"a reversion must be from 0% to 100%, not {percent(bad)}",
        "reversion",
    )


def contract_terms(terms: LifeTerms, ages: Floats | None = None) -> dict[str, Array]:
    """A term that is named like a field of the contract reaches it unaided.

    An age at which it starts or ends becomes a deferral or a term.
    """
    names = terms.contract_type.__dataclass_fields__.keys() - {"status", "reversion"}
    fields = {name: value for name, value in terms.given().items() if name in names}
    for name in fields.keys() & {"term", "guarantee"}:
        fields[name] = on_periods(fields[name], fields.get("frequency", 1))
    if terms.start_age is None and "defer" not in fields:
        of_the_wait = AnnuityTerms.growth_before_start, AnnuityTerms.table_before_start
        terms.refuse(f"needs {option('start_age')} or {option('defer')}", *of_the_wait)
    if terms.start_age is not None:
        fields["defer"] = _years_until(terms, LifeTerms.start_age, ages, LifeTerms.defer)
    if terms.end_age is not None:
        years = _years_until(terms, LifeTerms.end_age, ages, LifeTerms.term)
        years = floats(np.maximum(years - fields.get("defer", 0), 0))
        fields["term"] = _whole_periods(years, fields) if terms.contract_type is Annuity else years
    return fields


def _whole_periods(years: Floats, fields: dict[str, Array]) -> Floats:
    """An annuity makes the payments that fall before its end and, in arrear, the one on it."""
    timing, per_year = fields.get("timing", "immediate"), np.maximum(fields.get("frequency", 1), 1)
    periods = years * per_year
    whole = np.where(timing == "due", np.ceil(periods - 1e-9), np.floor(periods + 1e-9))
    return np.where(timing == "continuous", years, np.abs(whole) / per_year)


def _years_until(terms: LifeTerms, age: AnyField, ages: Floats | None, rival: AnyField) -> Floats:
    if ages is None:
        raise UsageError(f"{option(age.name)} needs {option('age')}", age.name)
    if (getattr(terms, rival.name) != rival.default).any():
        raise UsageError(f"{option(age.name)} does not go with {option(rival.name)}", age.name)
    check_years(getattr(terms, age.name), age.name)
    return floats(np.maximum(getattr(terms, age.name) - ages, 0))
