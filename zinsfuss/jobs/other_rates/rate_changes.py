"""Moving contracts on a table from old rates to new ones, by the methods asked for."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from zinsfuss.contracts.portfolio import BY_ROW, Portfolio
from zinsfuss.contracts.terms import Contract
from zinsfuss.errors import MethodError, UsageError, note
from zinsfuss.evidence.gathering import Settings
from zinsfuss.jobs.answers import Answer, Columns, gathered
from zinsfuss.jobs.common.portfolios import premiums_of
from zinsfuss.jobs.request import PremiumTerms, RateChange, Terms
from zinsfuss.methods import registry
from zinsfuss.methods.contract_moves import ContractMover
from zinsfuss.methods.estimates import Result
from zinsfuss.mortality.laws import Makeham
from zinsfuss.mortality.lives import Life
from zinsfuss.numerics.arrays import Floats, collapsed, few_groups
from zinsfuss.readers.tables.basis import Basis

T = TypeVar("T")
_WORTH_A_STACK = 30  # distinct contracts
_ROWS_A_CONTRACT = 100  # from which one fit for them all is quicker than one each


def moved(
    portfolio: Portfolio,
    keys: Columns,
    exact: Floats,
    basis: Basis,
    terms: Terms,
    rate_change: RateChange,
) -> Answer:
    chosen = approximations(rate_change, rate_change.names())
    paying = premiums_of(portfolio, terms) if isinstance(terms, PremiumTerms) else None

    def solve(rows: Any, some: Portfolio) -> list[Result]:
        own = rate_change.rows(rows)
        if paying and some.first_contract().level and not rate_change.via:
            own = own.changed(via="annuity")
        mover = mover_of(own, basis, some, keys["rate"][rows])
        if paying:
            return mover.premiums(some, paying.rows(rows).mapped(collapsed), chosen)
        return mover.results(some, chosen)

    parts = in_stacks(portfolio, rate_change, chosen, solve, paying) if chosen else []
    found = [(rows, result) for rows, results in parts for result in results]
    return gathered(found, keys, rate_change.names(), exact, bool(rate_change.likely))


def in_stacks(
    portfolio: Portfolio,
    rate_change: RateChange,
    names: Sequence[str],
    solve: Callable[[Any, Portfolio], T],
    paying: Portfolio | None = None,
) -> list[tuple[Any, T]]:
    """Solved for many lives at once if the methods allow it, or else contract by contract."""
    apart = list(paying.terms.values()) if paying else []
    contracts = portfolio.distinct_rows(*apart)
    is_worth = len(contracts) > _WORTH_A_STACK and (
        sum(map(len, contracts)) < _ROWS_A_CONTRACT * len(contracts)
    )
    if is_worth and portfolio.lives and "all" not in names and not rate_change.k_from:
        # A fit needs the dates of payment; the other methods only what kind of contract it is.
        by_dates = rate_change.bounds == "survival" or any(
            registry.find(name).needs.uses_more == "figures" for name in names
        )
        keys = [key for own in filter(None, [portfolio, paying]) for key in _kinds(own, by_dates)]
        stacks = few_groups(keys, sum(map(len, contracts)))
        with suppress(MethodError, UsageError):  # it may need the table itself
            return [(rows, solve(rows, portfolio.rows(rows).mapped(collapsed))) for rows in stacks]
    ones = (portfolio if rows is ... else portfolio.rows(rows[0]) for rows in contracts)
    return [(rows, solve(rows, one)) for rows, one in zip(contracts, ones, strict=True)]


def _kinds(cases: Portfolio, by_dates: bool) -> list[NDArray[Any]]:
    numbers = [own for name, own in cases.terms.items() if name in BY_ROW]
    if by_dates:
        return [*cases.shapes(), *numbers]
    return [*cases.shapes(), *(own == 0 for own in numbers), np.isinf(cases.terms["term"])]


def mover_of(
    rate_change: RateChange, basis: Basis, cases: Portfolio, rates: Floats
) -> ContractMover:
    settings = settings_of(rate_change, basis, cases.first_contract(), first_age(cases))
    return ContractMover(rate_change.old_rates, rates, settings, rate_change.via == "annuity")


def settings_of(
    rate_change: RateChange, basis: Basis, contract: Contract | None, age: float | None
) -> Settings:
    settings = Settings(
        **{n: value for n, value in rate_change.given().items() if n in Settings._fields}
    )
    if rate_change.k_from:
        if age is None or contract is None:
            raise UsageError("--k-from needs --age", "k_from")
        settings = settings._replace(
            k_from=contract.payments(Life(basis.other(rate_change.k_from), age))
        )
    if rate_change.standard:
        law = basis.other(rate_change.standard).law
        if not (isinstance(law, Makeham) and law.b > 0):
            raise MethodError("--standard must be a table given by Makeham's law", "standard")
        settings = settings._replace(standard=law)
    return settings


def approximations(rate_change: RateChange, names: Sequence[str]) -> list[str]:
    """The methods other than `exact`. Settings that none of them uses get a note."""
    chosen = [name for name in names if name != "exact"]
    if "all" not in chosen:
        methods = map(registry.find, chosen)
        used = {name for method in methods for name in (*method.options, *method.needs.settings)}
        used |= {"horizon", "first_payment", "bounds", *["likely"] * rate_change.runs_auto}
        used |= (
            {"degree", "pivot", "parabola_age"}
            if str(rate_change.k1).lower() == "parabola"
            else set()
        )
        for name in Settings._fields:
            if name in rate_change.given() and name not in used:
                option = RateChange.fields[name].option
                note(f"{option} has no effect on {', '.join(names)}; see --method")
    return chosen


def first_age(cases: Portfolio) -> float | None:
    return cases.lives[0].ages.item(0) if cases.lives else None
