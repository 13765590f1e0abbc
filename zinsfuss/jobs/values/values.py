"""Annuities, insurances and premiums on a table: exactly, or from other rates.

The methods are imported only when they are asked for, so that an exact value starts quickly.
"""

import numpy as np

from zinsfuss.base.arrays import Floats, scalar_or_array
from zinsfuss.base.errors import UsageError, note
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import Policies
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.cashflow import CashFlow, PaymentTotals
from zinsfuss.interest.discount import Discount, OnCurve
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.estimates import RateChange
from zinsfuss.request.policies import PolicyTerms, RiskMeasures
from zinsfuss.request.terms import Ages, AtAnyRates, AtValues, Terms
from zinsfuss.results import headings
from zinsfuss.results.answers import Answer, keyed
from zinsfuss.results.columns import RATE, VALUE, Columns
from zinsfuss.steps import interest
from zinsfuss.steps.compounding import takes_compounding
from zinsfuss.steps.conventions import note_conventions
from zinsfuss.steps.lives import with_ages
from zinsfuss.steps.measures import exact_columns, with_expense_part
from zinsfuss.steps.multipliers import amounts_and_counts, in_money, sizes_with_rates
from zinsfuss.steps.policies import policies_of, warn_about_instalment
from zinsfuss.steps.portfolios import portfolio_of
from zinsfuss.steps.table_ends import is_cut_short, note_policies_end

_MANY = 2000  # With more rows than this, policies may be alike but for their money.
_OF_LATER_YEARS = "value is the level premium from the second year on"
_OF_LOSS = "value is the expected loss at issue: the benefits and expenses, less the premiums"


@takes_compounding
def exact_values(
    cases: AtAnyRates, basis: Basis, terms: Terms, policy: PolicyTerms, curve: CurveSource
) -> Floats:
    """The value or, for `PremiumTerms`, the annual premium. Arrays broadcast."""
    request, found = (cases, basis, terms, policy), None
    if policy.is_for_pricing and any(a.size > _MANY for g in request for a in g.arrays()):
        from zinsfuss.jobs.values.alike_policies import alike_values

        found = alike_values(*request, curve)
    if found:
        values, policies, discount = found
    else:
        policies, discount = policies_of(*request), interest.discount_of(cases, curve)
        values = policies.exact(interest.sums_of(policies, discount))
        warn_about_instalment(policies, discount)
    if is_cut_short(policies.cover):  # A call in a loop must stay quick, so only this is sought.
        note_policies_end(policies, interest.rates_near(discount))
    note_conventions(policies.cover, discount)
    if policy.count is not None or (policy.amount and not policies.is_in_money):
        amounts, counts = amounts_and_counts(policy.as_multipliers())
        values = values * (counts if policies.is_in_money else amounts * counts)
    return scalar_or_array(values)


@takes_compounding
def variances(cases: AtAnyRates, basis: Basis, terms: Terms, curve: CurveSource) -> Floats:
    return Valuation(portfolio_of(cases, basis, terms)).variance(interest.discount_of(cases, curve))


def exact_spreads(
    cases: AtValues, basis: Basis, terms: Terms, policy: PolicyTerms, curve: CurveSource
) -> Floats:
    outgo, values = _with_values(cases, basis, terms, policy)
    return scalar_or_array(interest.rates_and_spreads(outgo, values, curve.load())[1])


def exact_rates(cases: AtValues, basis: Basis, terms: Terms, policy: PolicyTerms) -> Floats:
    outgo, values = _with_values(cases, basis, terms, policy)
    return Valuation(outgo).rate(values)


def _with_values(
    cases: AtValues, basis: Basis, terms: Terms, policy: PolicyTerms
) -> tuple[Portfolio, Floats]:
    """The payments, and what they are to be worth."""
    policies, values = policies_of(cases, basis, terms, policy), cases.need(AtValues.value)[0]
    if policy.amount and not policies.is_in_money:
        values = values / sizes_with_rates(policy.as_multipliers())
    return policies.outgo, values


def payments(cases: Ages, basis: Basis, terms: Terms) -> CashFlow:
    contract = portfolio_of(cases, basis, terms)
    for group in cases, basis, terms:
        for name, given in group.given().items():
            if any(array.size != 1 for array in type(group)().with_values({name: given}).arrays()):
                message = f"{name} must be one value: these are one contract's payments"
                raise UsageError(message, name)
    return contract.first_payments()


def total_payments(cases: Ages, basis: Basis, terms: Terms, policy: PolicyTerms) -> CashFlow:
    policies, totals = policies_of(cases, basis, terms, policy), PaymentTotals()
    unit = Answer([], {}, payments=policies.payments())
    for side, weight in in_money(unit, policy.as_multipliers(), policies.is_in_money).payments:
        totals.add(Valuation(side).payments(np.asarray(weight)))
    return totals.flow()


@takes_compounding
def value(
    cases: AtAnyRates,
    basis: Basis,
    terms: Terms,
    policy: PolicyTerms,
    rate_change: RateChange,
    measures: RiskMeasures,
    curve: CurveSource,
) -> Answer:
    policies = policies_of(cases, basis, terms, policy, measures)
    cover, discount = policies.cover, interest.discount_of(cases, curve, rate_change, measures)
    ages = cover.lives[0].ages if cover.lives else with_ages(cases, terms).age
    keys = keyed(ages, interest.keys_of(cases, discount))
    if rate_change.names():
        measures.refuse("goes with exact values, not with a method")
    elif not isinstance(discount, OnCurve):
        rate_change.refuse_settings()

    def solved(policies: Policies, measures: RiskMeasures) -> Answer:
        columns = exact_columns(policies, discount, measures)
        if not rate_change.names():
            return Answer([columns], keys, basis=interest.basis_of(discount, cover))
        from zinsfuss.steps.rate_changes import moved

        return moved(policies, keys, columns[VALUE], basis, rate_change)

    answer = with_expense_part(solved, policies, measures)
    rates = keys.get(RATE)
    if rates is None and curve.only_total:
        rates = interest.rates_near(discount)
    elif rates is None:
        rates = _equivalent_rates(policies, answer.methods[0], discount, measures)
        answer = answer._replace(methods=[{RATE: rates, **answer.methods[0]}])
    note_policies_end(policies, np.nan_to_num(rates))
    note_conventions(cover, discount)
    warn_about_instalment(policies, discount)
    said = list(answer.basis)
    if policies.premium is not None:
        said.append(_OF_LOSS)
    if policies.solved_in:
        said.append(_OF_LATER_YEARS)
    answer = answer._replace(
        heading=lambda: _heading(policies, terms, policy, rate_change, measures, discount),
        basis=said,
        known_rates=rate_change.old_rates,
        portfolio=cover,
        payments=policies.payments(),
    )
    return in_money(answer, policy.as_multipliers(), policies.is_in_money)


def _equivalent_rates(
    policies: Policies, columns: Columns, discount: Discount, measures: RiskMeasures
) -> Floats:
    if policies.finds_premium and measures.percentile is not None:
        note("rate is left empty, as no flat rate is sought for a percentile premium")
        return np.nan * columns[VALUE]
    return interest.equivalent_rates(policies, columns[VALUE], discount)


def _heading(
    policies: Policies,
    terms: Terms,
    policy: PolicyTerms,
    rate_change: RateChange,
    measures: RiskMeasures,
    discount: Discount,
) -> list[str]:
    before = "expected loss on the " if policies.premium is not None else ""
    is_premium = policies.finds_premium
    if is_premium:
        before = f"{'gross' if policies.has_expenses else 'net'} annual premium for the "
    lines = headings.heading(policies.cover, before)
    if policy.given() or policies.is_in_money:
        from zinsfuss.results.policy_headings import of_policy, of_risk

        lines += of_policy(policies, policy) + of_risk(policies, measures, is_premium)
    if isinstance(discount, OnCurve):
        from zinsfuss.results.curve_headings import of_columns

        lines += of_columns(discount.curve, measures, "premium" if is_premium else "value")
    return lines + headings.of_rate_change(rate_change, policies, terms)
