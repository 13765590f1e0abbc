"""Reserves by year, net or gross: exactly, or from other rates."""

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, Rows, common_shape
from zinsfuss.base.errors import MethodError, UsageError
from zinsfuss.base.limits import check_row_count
from zinsfuss.base.progress import tracked
from zinsfuss.base.wording import option
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import Policies, stays_in_kind
from zinsfuss.contracts.reserves import Book, count_of_years, exact_reserves, reserves
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.estimation.declaration import OUT_OF_RANGE
from zinsfuss.estimation.estimates import Result
from zinsfuss.estimation.evidence.bounds import Bounds
from zinsfuss.interest.discount import Discount, OnCurve
from zinsfuss.interest.slopes import Sloped
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.estimates import RateChange
from zinsfuss.request.policies import PolicyTerms, RiskMeasures
from zinsfuss.request.terms import AtAnyRates, Terms
from zinsfuss.results import headings
from zinsfuss.results.answers import Answer, in_case_order, keyed
from zinsfuss.results.columns import RATE, VALUE, VARIANCE, YEAR, Columns
from zinsfuss.results.policy_headings import of_policy, of_risk
from zinsfuss.steps import interest
from zinsfuss.steps.compounding import takes_compounding
from zinsfuss.steps.measures import risk_columns, with_expense_part
from zinsfuss.steps.multipliers import in_money
from zinsfuss.steps.policies import policies_of, warn_about_instalment
from zinsfuss.steps.rate_changes import approximations, gathered, mover_of
from zinsfuss.steps.table_ends import note_table_end

USUAL_YEARS = 100  # A policy counts as so many rows against the limit of rows.
_OF_FORWARDS = "Later years are valued at the forward rates that today's curve implies"


@takes_compounding
def reserve(
    cases: AtAnyRates,
    basis: Basis,
    terms: Terms,
    policy: PolicyTerms,
    rate_change: RateChange,
    measures: RiskMeasures,
    curve: CurveSource,
) -> Answer:
    """Each case has a row for each year."""
    policies = policies_of(cases, basis, terms, policy, measures)
    cover, discount = policies.cover, interest.discount_of(cases, curve, rate_change)
    (count,) = common_shape([np.zeros(1), *cases.arrays(), *policies.arrays()])
    keys = keyed(cover.lives[0].ages, interest.keys_of(cases, discount))
    if rate_change.names():
        measures.refuse("goes with exact values, not with a method")
    else:
        rate_change.refuse_settings()
    if (
        cover.fractional == "woolhouse"
        and policies.is_in_money
        and np.any(cover.terms["defer"] % 1)
    ):
        raise UsageError("reserves by Woolhouse's formula need a deferral in whole years", "defer")

    def solved(policies: Policies, measures: RiskMeasures) -> Answer:
        if rate_change.names() or measures.given().keys() - {"variance"}:
            return _one_by_one(policies, count, discount, basis, rate_change, measures)
        book = Book(policies, discount, count)
        columns = {YEAR: book.years, VALUE: book.reserves()}
        if measures.variance:
            columns[VARIANCE] = book.variances()
        return Answer([columns], {}, lengths=book.counts)

    answer = with_expense_part(solved, policies, measures)
    note_table_end(cover, interest.rates_near(discount), "the benefit's value")
    warn_about_instalment(policies, discount)
    if isinstance(discount, OnCurve):
        interest.sums_of(policies, discount)  # It notes how much lies past the curve's end.

    def heading() -> list[str]:
        kind = "gross" if policies.has_expenses or policy.premium is not None else "net"
        lines = headings.heading(cover, f"{kind} reserve for the ") + of_policy(policies, policy)
        lines += of_risk(policies, measures, False)
        lines += headings.of_rate_change(rate_change, policies, terms)
        if measures.wants_durations and policies.finds_premium:
            lines.append(
                f"The premium is solved anew as the rate moves; {option('premium')} holds it"
            )
        if isinstance(discount, OnCurve):
            lines.append(_OF_FORWARDS)
        return lines

    basis_lines = list(dict.fromkeys([*interest.basis_of(discount, cover), *answer.basis]))
    answer = answer._replace(keys=keys, heading=heading, basis=basis_lines, portfolio=cover)
    return in_money(answer, policy.as_multipliers(), policies.is_in_money)


def _one_by_one(
    policies: Policies,
    count: int,
    discount: Discount,
    basis: Basis,
    rate_change: RateChange,
    measures: RiskMeasures,
) -> Answer:
    """Each distinct policy is valued for all its rates at once."""
    check_row_count(count, USUAL_YEARS)
    pieces: list[tuple[Ints, Columns]] = []
    sources: list[str] = []
    rates, apart = np.broadcast_to(discount.per_case, count), measures.arrays()
    for rows in tracked(policies.outgo.distinct_rows(0 * rates, *policies.arrays(), *apart)):
        policy, at = policies.rows(rows[0]), discount.for_cases(rates[rows])
        exact = exact_reserves(policy, at)
        years = {YEAR: np.tile(range(len(exact)), len(rows))}
        if rate_change.names():
            answer = _moved(policy, rates[rows], exact, basis, rate_change.rows(rows))
            columns = {YEAR: years[YEAR].repeat(len(answer.methods)), **answer.columns()}
            sources += answer.basis
        else:
            by_year = {VALUE: exact, **_measured(policy, at, measures.rows(rows[0]))}
            columns = years | {column: cells.T.ravel() for column, cells in by_year.items()}
        pieces.append((np.repeat(rows, len(columns[YEAR]) // len(rows)), columns))
    origins, columns = in_case_order(pieces)
    return Answer([columns], {}, basis=sources, lengths=np.bincount(origins))


def _measured(policy: Policies, discount: Discount, measures: RiskMeasures) -> Columns:
    """Arrays of (years, rates)."""

    def sloped(side: Portfolio, year: int) -> Sloped:
        later = discount.after(year)
        return Sloped.of(Valuation(side).sums(later, 2), later)

    by_year: list[Columns] = [{} for _ in range(count_of_years(policy.cover).item())]
    if measures.wants_durations:
        by_year = [interest.sensitivity_columns(v.sensitivity()) for v in reserves(policy, sloped)]
    if measures.wants_risk:
        premium = policy.exact(policy.sums(discount)) if policy.finds_premium else policy.premium
        for year, columns in enumerate(by_year):
            risks = risk_columns(policy.losses(premium, year), discount.after(year), measures)
            # Before the premium is level, the loss would need a first premium of its own.
            columns |= {c: x * (np.nan if year < policy.solved_in else 1) for c, x in risks.items()}
    return {column: np.array([columns[column] for columns in by_year]) for column in by_year[0]}


def _moved(
    policy: Policies, rates: Floats, exact: Floats, basis: Basis, rate_change: RateChange
) -> Answer:
    """One policy's rows go by rate, and then by year. Only gross reserves have bounds."""
    names, via = rate_change.names(), "annuity" if stays_in_kind(policy.outgo) else "direct"
    mover = mover_of(rate_change.changed(via=rate_change.via or via), basis, policy.outgo, rates)
    chosen, found = approximations(rate_change, names), list[tuple[Rows, Result]]()

    def flat(by_year: list[Floats]) -> Floats:
        return np.stack([x + 0 * rates for x in by_year], axis=-1).ravel()

    for premium in mover.of_policies(policy, chosen) if chosen else []:
        try:
            by_year = [ranged.result for ranged in reserves(policy, mover.valuer(premium.method))]
        except MethodError:
            if premium.method in names:
                raise
            continue
        values, bounds = flat([result.value for result in by_year]), None
        if policy.is_in_money:
            ends = [result.bounds or (np.nan, np.nan) for result in by_year]
            bounds = Bounds(*(flat(list(end)) for end in zip(*ends, strict=True)))
        reason = np.where(np.isnan(values), OUT_OF_RANGE, "")
        found.append((..., Result(premium.method, values, bounds, reason, basis=premium.basis)))
    return gathered(found, {RATE: rates.repeat(len(exact))}, names, exact.T.ravel())
