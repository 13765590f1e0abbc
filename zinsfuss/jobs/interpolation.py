"""The value at a rate, and the rate behind a value: from typed figures, or from a table's."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.terms import INSURANCE_KINDS, Annuity, Contract
from zinsfuss.errors import MethodError, UsageError
from zinsfuss.evidence.gathering import Evidence, Settings, from_figures, from_flow
from zinsfuss.evidence.known_values import Observed
from zinsfuss.jobs import headings
from zinsfuss.jobs.moves import approximations, first_age, settings_of
from zinsfuss.jobs.portfolios import portfolio_on_any_lives
from zinsfuss.jobs.request import Ages, AnnuityTerms, AtRates, Cover, Known, Move, OfValues
from zinsfuss.jobs.results import Answer, Columns, gathered
from zinsfuss.jobs.table_ends import note_table_end
from zinsfuss.methods.estimates import Result, estimates, inversions
from zinsfuss.mortality.lives import Status
from zinsfuss.numerics.arrays import part
from zinsfuss.readers.tables.basis import Basis


def interpolate(
    cases: AtRates, basis: Basis, terms: AnnuityTerms, known: Known, move: Move
) -> Answer:
    rates = cases.need(AtRates.rate)

    def solve(evidence: Evidence, names: list[str], rows: Any) -> list[Result]:
        return estimates(evidence, names, rates[rows])

    if not (known.known or move.old_rates):
        raise UsageError("give values with --known, or a --table with --age and --from", "known")
    return _answer(cases, basis, terms, known, move, {"age": cases.age, "rate": rates}, solve)


def invert_rate(
    cases: OfValues, basis: Basis, terms: AnnuityTerms, known: Known, move: Move
) -> Answer:
    values, typed = cases.need(OfValues.value)
    rounding = typed if known.rounding is None else known.rounding

    def solve(evidence: Evidence, names: list[str], rows: Any) -> list[Result]:
        return inversions(evidence, names, values[rows], part(rounding, rows))

    keys = {"age": cases.age if cases.age is not None and cases.age.ndim else None, "value": values}
    return _answer(cases, basis, terms, known, move, keys, solve)


def _answer(
    cases: Ages,
    basis: Basis,
    terms: AnnuityTerms,
    known: Known,
    move: Move,
    keys: Columns,
    solve: Callable[[Evidence, list[str], Any], list[Result]],
) -> Answer:
    portfolio, names = _contracts(cases, basis, terms, known, move), move.names(bool(known.known))
    has_payments, inverse = bool(portfolio.table or terms.certain), "value" in keys
    before, exact = "rate of the " * inverse, None
    if has_payments:
        exact = portfolio.rates(keys["value"]) if inverse else portfolio.values(keys["rate"])
        note_table_end(portfolio, exact if inverse else keys["rate"])
    elif not names:
        raise UsageError("give a --table with --age, or values with --known", "known")
    if not names:
        keys = {**keys, "method": "exact"}
        return Answer([{"rate": exact}], keys, lambda: headings.heading(portfolio, before))
    if move.k_from and cases.age is not None:
        portfolio = replace(portfolio, terms={**portfolio.terms, "age": cases.age})
    chosen, found, spans, as_liability = approximations(move, names), [], [], bool(known.known)
    for rows, contract, status in portfolio.distinct() if chosen else ():
        age = first_age(status) if cases.age is None else part(cases.age, rows).item(0)
        settings = settings_of(move.rows(rows), basis, contract, age)
        evidence = _evidence(known.rows(rows), move, settings, contract, status, has_payments)
        found += [(rows, result) for result in solve(evidence, chosen, rows)]
        spans += [evidence.span.first.min(), evidence.span.horizon.max()]
        as_liability &= not evidence.is_annuity.any()

    def heading() -> list[str]:
        if has_payments:
            lines = headings.heading(portfolio, before)
        else:
            annuity = portfolio.contract_of(portfolio.terms)
            what = "liability" if as_liability else headings.annuity_words(annuity)
            lines = [headings.capitalised(f"{before}{what}, from typed figures")]
        lines += [] if inverse else headings.moved_from(move.old_rates)
        if spans:
            years = f"from year {min(spans):.4g} to {max(spans):.4g}"
            lines.append(f"The bounds hold for any positive payments {years}")
        return lines

    known_rates: list[Any] = [*move.old_rates, *(rate for rate, _ in known.known)]
    return gathered(found, keys, names, exact)._replace(heading=heading, known_rates=known_rates)


def _contracts(
    cases: Ages, basis: Basis, terms: AnnuityTerms, known: Known, move: Move
) -> Portfolio:
    if known.known:
        move.refuse("does not go with --known", Move.old_rates)
        terms.refuse("does not go with --known", AnnuityTerms.certain)
    elif basis.table is None and not terms.certain:
        move.refuse("needs --table", Move.old_rates)
    if known.kind not in INSURANCE_KINDS:
        return portfolio_on_any_lives(cases, basis, terms)
    known.refuse("is not for an insurance; use --kind liability", Known.known)
    terms.refuse("is not for an insurance", AnnuityTerms.guarantee)
    return portfolio_on_any_lives(cases, basis, Cover(**terms.given(), kind=known.kind))


def _observed(known: Known) -> Observed | None:
    durations = [d for d in (known.duration, known.modified_duration) if d]
    convexities = [c for c in (known.convexity, known.macaulay_convexity) if c]
    if (durations or convexities) and not len(convexities) <= len(durations) == len(
        known.known
    ) == 1:
        raise UsageError(
            "give one --known value with one duration, and perhaps a convexity", "known"
        )
    if not known.known:
        return None
    rates = [rate for rate, _ in known.known]
    figures = [
        (v, half if known.rounding is None else known.rounding) for _, (v, half) in known.known
    ]
    if not durations:
        return Observed.of_columns(rates, *zip(*figures, strict=True))
    growth, (mean, mean_half) = 1 + rates[0], durations[0]
    if known.modified_duration:
        mean, mean_half = mean * growth, mean_half * growth
    if known.macaulay_convexity:
        square, half = known.macaulay_convexity
        convexities = [((square + mean) / growth**2, (half + mean_half) / growth**2)]
    figures += [(mean, mean_half), *convexities]
    return Observed.of_sensitivities(rates[0], *zip(*figures, strict=True))


def _evidence(
    known: Known, move: Move, settings: Settings, contract: Contract, status: Status, on_table: bool
) -> Evidence:
    """For one contract: from the typed figures, or else from the table's own."""
    if typed := _observed(known):
        assert isinstance(contract, Annuity)
        evidence = from_figures(typed, contract, settings, known.kind)
        return (
            replace(evidence, flow=contract.payments(status), status=status)
            if on_table
            else evidence
        )
    flow = contract.payments(status)
    if not flow.times.any():
        raise MethodError("nothing is paid after time 0, so the rate does not matter", "age")
    evidence = from_flow(flow, move.old_rates, settings, contract, status)
    return replace(evidence, is_annuity=np.array(False)) if known.kind == "liability" else evidence
