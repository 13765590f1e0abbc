"""Annuities, insurances and premiums on a table: exactly, on a curve, or from other rates.

The methods are imported only when asked for, so that an exact value starts quickly.
"""

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.cashflow import Stream
from zinsfuss.jobs.answers import Answer, Columns
from zinsfuss.jobs.common import headings
from zinsfuss.jobs.common.lives import with_ages
from zinsfuss.jobs.common.portfolios import portfolio_of, premiums_of
from zinsfuss.jobs.common.table_ends import is_cut_short, note_table_end
from zinsfuss.jobs.request import (
    AnnuityTerms,
    AtRates,
    CurveSource,
    Measures,
    OfValues,
    PremiumTerms,
    RateChange,
    Terms,
)
from zinsfuss.numerics.arrays import Floats, scalar_or_array
from zinsfuss.readers.tables.basis import Basis


def exact_values(cases: AtRates, basis: Basis, terms: Terms) -> Floats:
    """Of the benefit or, for a policy, its net annual premium. Arrays broadcast."""
    portfolio, rates = portfolio_of(with_ages(cases, terms), basis, terms), cases.need(AtRates.rate)
    # A call in a loop must stay quick, so only a table that is plainly cut short is looked into.
    return _exact(portfolio, terms, rates, is_cut_short(portfolio))


def variances(cases: AtRates, basis: Basis, terms: Terms) -> Floats:
    portfolio = portfolio_of(with_ages(cases, terms), basis, terms)
    return Valuation(portfolio).variance(cases.need(AtRates.rate))


def exact_rates(cases: OfValues, basis: Basis, terms: Terms) -> Floats:
    portfolio = portfolio_of(with_ages(cases, terms), basis, terms)
    return Valuation(portfolio).rate(cases.need(OfValues.value)[0])


def value(
    cases: AtRates,
    basis: Basis,
    terms: Terms,
    rate_change: RateChange,
    measures: Measures,
    curve: CurveSource,
) -> Answer:
    cases = with_ages(cases, terms)
    portfolio = portfolio_of(cases, basis, terms)
    if curve.curve not in (None, ""):
        from zinsfuss.jobs.common.interest import contracts_on_curve

        return contracts_on_curve(portfolio, cases, basis, rate_change, measures, curve)
    measures.refuse("needs --curve", Measures.key_rates)
    rates = cases.need(AtRates.rate)
    exact, keys = _exact(portfolio, terms, rates, True), {"age": cases.age, "rate": rates}
    if rate_change.names():
        from zinsfuss.jobs.other_rates.rate_changes import moved

        measures.refuse("goes with exact values, not with a method")
        answer = moved(portfolio, keys, exact, basis, terms, rate_change)
    else:
        rate_change.refuse_settings()
        if isinstance(terms, PremiumTerms):
            measures.refuse("is for annuities and insurances")
        columns = {"value": exact, **measure_columns(Valuation(portfolio), rates, measures)}
        if measures.variance:
            columns["variance"] = Valuation(portfolio).variance(rates)
        answer = Answer([columns], keys)
    before = "net annual premium for the " * isinstance(terms, PremiumTerms)
    lines = headings.moved_from(rate_change.old_rates)
    is_annuity = isinstance(terms, AnnuityTerms) and (terms.status != "reversionary").all()
    if lines and portfolio.table and is_annuity:
        lines.append(headings.BOUNDS_ON_A_TABLE[rate_change.bounds])
    return answer._replace(
        heading=lambda: headings.heading(portfolio, before) + headings.of_premiums(terms) + lines,
        known_rates=rate_change.old_rates,
        portfolio=portfolio,
    )


def measure_columns(flow: Stream, rates: Floats, measures: Measures) -> Columns:
    if not (measures.sensitivity or measures.sums):
        return {}
    from zinsfuss.interest.knumbers import k_of_sums

    columns, orders = {}, range(1, (measures.sums or 0) + 1)
    sums = flow.higher_sums(rates, max(len(orders) + 1, 2))
    if measures.sensitivity:
        with np.errstate(all="ignore"):
            duration, second = sums[1:3] / sums[0]
        columns = {"duration": duration, "modified_duration": duration / (1 + rates)}
        columns["convexity"] = 2 * second / (1 + rates) ** 2
    columns |= {f"B{n}": sums[n] for n in orders}
    return columns | {f"k{n}": k_of_sums(sums, n) for n in orders}


def _exact(portfolio: Portfolio, terms: Terms, rates: Floats, checks_end: bool) -> Floats:
    paying = premiums_of(portfolio, terms) if isinstance(terms, PremiumTerms) else None
    values = Valuation(portfolio).value(rates)
    if checks_end:
        note_table_end(portfolio, rates, "the premium" if paying else "the value", paying)
    return scalar_or_array(values / Valuation(paying).value(rates)) if paying else values
