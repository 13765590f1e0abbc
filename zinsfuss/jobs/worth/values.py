"""Annuities, insurances and premiums on a table: exactly, or from other rates.

The methods are imported only when they are asked for, so that an exact value starts quickly.
"""

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.errors import UsageError
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.discount import Discount, OnCurve
from zinsfuss.interest.payment_totals import PaymentTotals
from zinsfuss.jobs.common import interest
from zinsfuss.jobs.common.compounding import takes_compounding
from zinsfuss.jobs.common.conventions import note_conventions
from zinsfuss.jobs.common.holdings import amounts_and_counts
from zinsfuss.jobs.common.lives import with_ages
from zinsfuss.jobs.common.portfolios import portfolio_of, premiums_of
from zinsfuss.jobs.common.table_ends import is_cut_short, note_table_end
from zinsfuss.numerics.arrays import Floats, scalar_or_array
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.groups import (
    Ages,
    AtAnyRates,
    CurveSource,
    Holding,
    Measures,
    OfValues,
    PremiumTerms,
    RateChange,
    Terms,
)
from zinsfuss.results import headings
from zinsfuss.results.answers import Answer, keyed
from zinsfuss.results.columns import RATE, VALUE, VARIANCE


@takes_compounding
def exact_values(
    cases: AtAnyRates, basis: Basis, terms: Terms, curve: CurveSource, holding: Holding
) -> Floats:
    """The benefit's value or, for `PremiumTerms`, its net annual premium. Arrays broadcast."""
    cover, discount = portfolio_of(cases, basis, terms), interest.discount_of(cases, curve)
    paying = premiums_of(cover, terms)
    values = _sums(cover, paying, discount, 0)[0]
    if is_cut_short(cover):  # A call in a loop must stay quick, so a small effect is not sought.
        note_table_end(cover, interest.rates_near(discount), premiums=paying)
    note_conventions(cover, discount)
    return scalar_or_array(
        values * np.multiply(*amounts_and_counts(holding)) if holding.given() else values
    )


@takes_compounding
def variances(cases: AtAnyRates, basis: Basis, terms: Terms, curve: CurveSource) -> Floats:
    return Valuation(portfolio_of(cases, basis, terms)).variance(interest.discount_of(cases, curve))


def exact_spreads(cases: OfValues, basis: Basis, terms: Terms, curve: CurveSource) -> Floats:
    cover, values = portfolio_of(cases, basis, terms), cases.need(OfValues.value)[0]
    return scalar_or_array(interest.rates_and_spreads(cover, values, interest.curve_of(curve))[1])


def exact_rates(cases: OfValues, basis: Basis, terms: Terms) -> Floats:
    return Valuation(portfolio_of(cases, basis, terms)).rate(cases.need(OfValues.value)[0])


def payments(cases: Ages, basis: Basis, terms: Terms) -> CashFlow:
    contract = portfolio_of(cases, basis, terms)
    for group in cases, basis, terms:
        for name, given in group.given().items():
            if any(array.size != 1 for array in type(group)().holding({name: given}).arrays()):
                message = f"{name} must be one value: these are one contract's payments"
                raise UsageError(message, name)
    return contract.first_payments()


def total_payments(cases: Ages, basis: Basis, terms: Terms, holding: Holding) -> CashFlow:
    sizes, totals = np.multiply(*amounts_and_counts(holding)), PaymentTotals()
    totals.add(Valuation(portfolio_of(cases, basis, terms)).payments(np.asarray(sizes)))
    return totals.flow()


@takes_compounding
def value(
    cases: AtAnyRates,
    basis: Basis,
    terms: Terms,
    rate_change: RateChange,
    measures: Measures,
    curve: CurveSource,
) -> Answer:
    cover = portfolio_of(cases, basis, terms)
    ages = cover.lives[0].ages if cover.lives else with_ages(cases, terms).age
    discount = interest.discount_of(cases, curve, rate_change, measures)
    paying = premiums_of(cover, terms)
    sums = _sums(cover, paying, discount, interest.order_for(measures))
    sums = sums.reshape(len(sums), -1)
    keys, lines = keyed(ages, interest.keys_of(cases, discount)), headings.of_premiums(terms)
    rates = (
        keys[RATE] if RATE in keys else interest.equivalent_rates(cover, paying, sums[0], discount)
    )
    note_table_end(cover, np.nan_to_num(rates), premiums=paying)
    note_conventions(cover, discount)
    if rate_change.names():
        from zinsfuss.jobs.other_rates.rate_changes import moved

        measures.refuse("goes with exact values, not with a method")
        answer = moved(cover, paying, keys, sums[0], basis, rate_change)
        lines += headings.of_rate_change(rate_change, cover, terms)
    else:
        if paying:
            measures.refuse("is for annuities and insurances")
        columns = {VALUE: sums[0], **interest.measure_columns(sums, discount, measures)}
        if measures.variance:
            columns[VARIANCE] = np.atleast_1d(Valuation(cover).variance(discount))
        if isinstance(discount, OnCurve):
            from zinsfuss.results.curve_headings import of_columns

            columns = {RATE: rates, **columns}
            lines += of_columns(discount.curve, measures, "premium" if paying else "value")
        else:
            rate_change.refuse_settings()
        answer = Answer([columns], keys, basis=interest.basis_of(discount, cover))
    before = "net annual premium for the " * isinstance(terms, PremiumTerms)
    return answer._replace(
        heading=lambda: headings.heading(cover, before) + lines,
        known_rates=rate_change.old_rates,
        portfolio=cover,
    )


def _sums(cover: Portfolio, paying: Portfolio | None, discount: Discount, order: int) -> Floats:
    sums = Valuation(cover).sums(discount, order)
    interest.note_end_of_curve(discount, sums, "benefit's value" if paying else "value")
    return sums if paying is None else (sums[0] / Valuation(paying).sums(discount)[0])[None]
