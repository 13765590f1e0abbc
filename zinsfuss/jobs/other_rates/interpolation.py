"""The value at a rate, and the rate behind a value: from typed figures, factors or a table."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.terms import INSURANCE_KINDS, Annuity
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.errors import MethodError, UsageError
from zinsfuss.evidence.bounds import Bounds
from zinsfuss.evidence.gathering import Evidence, from_flow, from_portfolio
from zinsfuss.jobs.answers import Answer, Columns, gathered
from zinsfuss.jobs.common import headings
from zinsfuss.jobs.common.lives import with_ages
from zinsfuss.jobs.common.portfolios import portfolio_on_any_lives
from zinsfuss.jobs.common.table_ends import note_table_end
from zinsfuss.jobs.other_rates.rate_changes import approximations, in_stacks, settings_of
from zinsfuss.jobs.other_rates.typed_figures import assets_of, known_rates, typed_evidence
from zinsfuss.jobs.request import (
    Ages,
    AnnuityTerms,
    AtRates,
    InsuranceTerms,
    KnownFigures,
    OfValues,
    RateChange,
)
from zinsfuss.methods.estimates import Result, estimates, inversions
from zinsfuss.numerics.arrays import Floats, floats, groups, take_rows
from zinsfuss.readers.tables.basis import Basis

Solver = Callable[[Evidence, list[str], Any], list[Result]]
Parts = Iterator[tuple[Any, Evidence | str]]  # rows, with their evidence or why there is none
Solved = tuple[list[Result], list[headings.BoundsBasis]]
_WITH_A_VALUE = "change assets duration modified_duration convexity macaulay_convexity"


def interpolate(
    cases: AtRates, basis: Basis, terms: AnnuityTerms, known: KnownFigures, rate_change: RateChange
) -> Answer:
    cases, rates = with_ages(cases, terms), cases.need(AtRates.rate)

    def solve(evidence: Evidence, names: list[str], rows: Any) -> list[Result]:
        results, assets = estimates(evidence, names, rates[rows]), take_rows(assets_of(known), rows)
        return [_less(result, assets) for result in results] if known.assets else results

    if not (known.known or known.factors or rate_change.old_rates):
        raise UsageError(
            "give values with --known, --factors, or a --table with --age and --from", "known"
        )
    return _answer(
        cases, basis, terms, known, rate_change, {"age": cases.age, "rate": rates}, solve
    )


def invert_rate(
    cases: OfValues, basis: Basis, terms: AnnuityTerms, known: KnownFigures, rate_change: RateChange
) -> Answer:
    cases, (values, typed) = with_ages(cases, terms), cases.need(OfValues.value)
    rounding = typed if known.rounding is None else known.rounding

    def solve(evidence: Evidence, names: list[str], rows: Any) -> list[Result]:
        totals = values[rows] + take_rows(assets_of(known), rows)
        return inversions(evidence, names, totals, take_rows(rounding, rows))

    keys = {"age": cases.age if cases.age is not None and cases.age.ndim else None, "value": values}
    return _answer(cases, basis, terms, known, rate_change, keys, solve)


def printed_ages(basis: Basis, known: KnownFigures, rate_change: RateChange) -> Floats:
    from zinsfuss.jobs.other_rates.factor_tables import factor_table

    return factor_table(basis, known, rate_change).ages


def _answer(
    cases: Ages,
    basis: Basis,
    terms: AnnuityTerms,
    known: KnownFigures,
    rate_change: RateChange,
    keys: Columns,
    solve: Solver,
) -> Answer:
    portfolio = _contracts(cases, basis, terms, known, rate_change)
    names = rate_change.names(bool(known.known or known.factors))
    has_payments, inverse = bool(portfolio.table or terms.certain), "value" in keys
    before, exact = "rate of the " * inverse, None
    if has_payments:
        valuation = Valuation(portfolio)
        exact = valuation.rate(keys["value"]) if inverse else valuation.value(keys["rate"])
        note_table_end(portfolio, exact if inverse else keys["rate"])
    elif not names:
        raise UsageError("give a --table with --age, or values with --known", "known")
    if not names:
        rate_change.refuse("needs --from or --known", RateChange.likely, RateChange.bounds)
        keys = {**keys, "method": "exact"}
        return Answer([{"rate": exact}], keys, lambda: headings.heading(portfolio, before))
    chosen = approximations(rate_change, names)

    def solved(rows: Any, evidence: Evidence | str) -> Solved:
        if not isinstance(evidence, str):
            return solve(evidence, chosen, rows), [headings.BoundsBasis.by(evidence)]
        none = Bounds(*floats([np.nan, np.nan]))
        return [Result(name, none.lower, none, evidence) for name in chosen if name != "all"], []

    def of_contracts(rows: Any, some: Portfolio) -> Solved:
        own = cases.rows(rows), basis, known.rows(rows), rate_change.rows(rows), has_payments
        return solved(rows, _evidence(some, *own))

    parts: list[tuple[Any, Solved]] = []
    if chosen and known.factors:
        of_ages = _of_factors(
            cases, basis, terms, known, rate_change, keys["value" if inverse else "rate"]
        )
        parts = [(rows, solved(rows, evidence)) for rows, evidence in of_ages]
    elif chosen and known.known:
        ages = [cases.age] if rate_change.k_from and cases.age is not None else []
        parts = [(rows, of_contracts(rows, one)) for rows, one in portfolio.distinct(*ages)]
    elif chosen:
        parts = in_stacks(portfolio, rate_change, chosen, of_contracts)
    found = [(rows, result) for rows, (results, _) in parts for result in results]
    seen = [own for _, (_, assumed) in parts for own in assumed]

    def heading() -> list[str]:
        if has_payments:
            lines = headings.heading(portfolio, before)
            lines += headings.moved_from(rate_change.old_rates, "rate" if inverse else "value")
        else:
            lines = [headings.without_table(portfolio, terms, known, before, seen)]
        return lines + headings.bounds_words(seen, rate_change.bounds)

    answer = gathered(found, keys, names, exact, bool(rate_change.likely))
    return answer._replace(
        heading=heading, known_rates=[*rate_change.old_rates, *known_rates(known)]
    )


def _contracts(
    cases: Ages, basis: Basis, terms: AnnuityTerms, known: KnownFigures, rate_change: RateChange
) -> Portfolio:
    if known.known:
        rate_change.refuse("does not go with --known", RateChange.old_rates)
        terms.refuse("does not go with --known", AnnuityTerms.certain)
        known.refuse("does not go with --known", KnownFigures.factors)
    else:
        known.refuse(
            "needs one --known value", *map(KnownFigures.fields.__getitem__, _WITH_A_VALUE.split())
        )
    if known.factors:
        terms.refuse("does not go with --factors", AnnuityTerms.certain)
        basis = Basis()
    else:
        known.refuse("needs --factors", KnownFigures.period)
        if basis.table is None and not terms.certain:
            rate_change.refuse("needs --table", RateChange.old_rates)
    if basis.table is not None and (known.assets or known.kind == "entry-age"):
        raise UsageError("--assets and --kind entry-age do not go with --table", "table")
    if known.kind not in INSURANCE_KINDS:
        return portfolio_on_any_lives(cases, basis, terms)
    known.refuse(
        "is not for an insurance; use --kind liability", KnownFigures.known, KnownFigures.factors
    )
    of_annuities = AnnuityTerms.guarantee, AnnuityTerms.complete, AnnuityTerms.reversion
    terms.refuse("is not for an insurance", *of_annuities)
    return portfolio_on_any_lives(cases, basis, InsuranceTerms(**terms.given(), kind=known.kind))


def _evidence(
    some: Portfolio,
    cases: Ages,
    basis: Basis,
    known: KnownFigures,
    rate_change: RateChange,
    on_table: bool,
) -> Evidence:
    """From the typed figures, or else from the table's own."""
    contract, status = some.first_contract(), some.first_status()
    settings = settings_of(
        rate_change, basis, contract, None if cases.age is None else cases.age.item(0)
    )
    if known.known:
        assert isinstance(contract, Annuity)
        evidence = typed_evidence(known, contract, settings)
        return (
            replace(evidence, flow=some.first_payments(), status=status) if on_table else evidence
        )
    payment_span = Valuation(some).payment_span()
    if not (on_table and payment_span[1].all()):
        raise MethodError("nothing is paid after time 0, so the rate does not matter", "age")
    if some.is_one:
        evidence = from_flow(
            some.first_payments(), rate_change.old_rates, settings, contract, status
        )
    else:
        evidence = from_portfolio(some, payment_span, rate_change.old_rates, settings)
    return replace(evidence, is_annuity=evidence.is_annuity & (known.kind != "liability"))


def _of_factors(
    cases: Ages,
    basis: Basis,
    terms: AnnuityTerms,
    known: KnownFigures,
    rate_change: RateChange,
    asked: Floats,
) -> Parts:
    from zinsfuss.jobs.other_rates.factor_tables import factor_table, sound_rows

    rate_change.refuse("does not go with --factors", RateChange.k_from)
    ages, terms = cases.need(Ages.age) + 0 * asked, terms.holding({"birth_date": None})
    varying = [own for fields in (basis, terms, rate_change) for own in fields.arrays() if own.ndim]
    for rows in groups(*varying) if varying else [np.arange(len(ages))]:
        own, settings = (
            terms.rows(rows[0]),
            settings_of(rate_change.rows(rows[0]), basis, None, None),
        )
        table = factor_table(picked := basis.rows(rows[0]), known, rate_change)
        key = repr([fields.given() for fields in (picked, own, known)]), repr(settings)
        sound = basis.cache.kept(
            key, partial(sound_rows, table, rate_change.old_rates, own, settings, known)
        )
        yield from ((rows[places], evidence) for places, evidence in sound.evidence(ages[rows]))


def _less(result: Result, assets: Floats) -> Result:
    bounds, likely = (
        Bounds(own.lower - assets, own.upper - assets) if own else None
        for own in (result.bounds, result.likely)
    )
    return result._replace(value=result.value - assets, bounds=bounds, likely=likely)
