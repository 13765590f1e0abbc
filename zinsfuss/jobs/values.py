"""Annuities, insurances and premiums on a table: exactly, on a curve, or from other rates.

The methods are imported only when asked for, so that an exact value starts quickly.
"""

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import premiums_for
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.jobs import headings
from zinsfuss.jobs.portfolios import portfolio_of
from zinsfuss.jobs.request import (
    AnnuityTerms,
    AtRates,
    Curve,
    Extras,
    Move,
    OfValues,
    Policy,
    Terms,
)
from zinsfuss.jobs.results import Answer, Columns
from zinsfuss.jobs.table_ends import note_table_end
from zinsfuss.numerics.arrays import Floats, scalar_or_array
from zinsfuss.readers.tables.basis import Basis


def exact_values(cases: AtRates, basis: Basis, terms: Terms) -> Floats:
    """Of the benefit or, for a policy, its net annual premium. Arrays broadcast."""
    portfolio, rates = portfolio_of(cases, basis, terms), cases.need(AtRates.rate)
    # A call in a loop must stay quick, so only a table that is plainly cut short is looked into.
    return _exact(
        portfolio, terms, rates, bool(portfolio.table and portfolio.table.share_left > 0.01)
    )


def exact_rates(cases: OfValues, basis: Basis, terms: Terms) -> Floats:
    return portfolio_of(cases, basis, terms).rates(cases.need(OfValues.value)[0])


def value(
    cases: AtRates, basis: Basis, terms: Terms, move: Move, extras: Extras, curve: Curve
) -> Answer:
    portfolio = portfolio_of(cases, basis, terms)
    if curve.curve not in (None, ""):
        from zinsfuss.jobs.curves import contracts_on_curve

        return contracts_on_curve(portfolio, cases, move, extras, curve)
    rates = cases.need(AtRates.rate)
    exact, keys = _exact(portfolio, terms, rates, True), {"age": cases.age, "rate": rates}
    if move.names():
        from zinsfuss.jobs.moves import moved

        extras.refuse("goes with exact values, not with a method")
        answer = moved(portfolio, keys, exact, basis, terms, move)
    else:
        move.refuse_settings()
        answer = Answer([{"value": exact, **_extras(portfolio, rates, extras)}], keys)
    before = "net annual premium for the " * isinstance(terms, Policy)
    lines = headings.moved_from(move.old_rates)
    if (
        lines
        and portfolio.table
        and isinstance(terms, AnnuityTerms)
        and terms.status != "reversionary"
    ):
        lines.append(headings.BOUNDS_ON_A_TABLE[move.bounds])
    return answer._replace(
        heading=lambda: headings.heading(portfolio, before) + lines, known_rates=move.old_rates
    )


def measures(flow: CashFlow, rates: Floats, extras: Extras) -> Columns:
    from zinsfuss.interest.knumbers import k_number

    columns, orders = {}, range(1, (extras.sums or 0) + 1)
    if extras.sensitivity:
        duration = flow.duration(rates)
        columns = {"duration": duration, "modified_duration": duration / (1 + rates)}
        columns["convexity"] = flow.convexity(rates)
    sums = flow.higher_sums(rates, len(orders))
    columns |= {f"B{n}": sums[n] for n in orders}
    return columns | {f"k{n}": k_number(flow, rates, n) for n in orders}


def _exact(portfolio: Portfolio, terms: Terms, rates: Floats, checks_end: bool) -> Floats:
    paying = premiums_for(portfolio, terms.premium_term) if isinstance(terms, Policy) else None
    values = portfolio.values(rates)
    if checks_end:
        note_table_end(portfolio, rates, "the premium" if paying else "the value", paying)
    return scalar_or_array(values / paying.values(rates)) if paying else values


def _extras(portfolio: Portfolio, rates: Floats, extras: Extras) -> Columns:
    columns: Columns = {}
    for rows, contract, status in portfolio.distinct() if extras.given() else ():
        for name, column in measures(contract.payments(status), rates[rows], extras).items():
            columns.setdefault(name, np.empty(len(rates)))[rows] = column
    return columns
