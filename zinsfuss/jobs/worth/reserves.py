"""Net reserves by year, exactly or from other rates."""

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import all_reserves, exactly, reserves, stays_in_kind
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.errors import MethodError
from zinsfuss.interest.discount import FlatRates, OnCurve
from zinsfuss.jobs.common import interest
from zinsfuss.jobs.common.compounding import takes_compounding
from zinsfuss.jobs.common.portfolios import portfolio_of, premiums_of
from zinsfuss.jobs.common.table_ends import note_table_end
from zinsfuss.jobs.other_rates.method_columns import gathered
from zinsfuss.jobs.other_rates.rate_changes import approximations, mover_of
from zinsfuss.methods.declaration import OUT_OF_RANGE
from zinsfuss.methods.estimates import Result
from zinsfuss.numerics.arrays import Floats, Ints, Rows
from zinsfuss.numerics.progress import tracked
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.groups import AtAnyRates, CurveSource, RateChange, Terms
from zinsfuss.results import headings
from zinsfuss.results.answers import (
    Answer,
    Results,
    check_row_count,
    in_case_order,
    in_order,
    keyed,
)
from zinsfuss.results.columns import AGE, METHOD, RATE, SPREAD, VALUE, YEAR, Columns

USUAL_YEARS = 100  # A policy counts as so many rows against the limit of rows.


@takes_compounding
def reserve(
    cases: AtAnyRates, basis: Basis, terms: Terms, rate_change: RateChange, curve: CurveSource
) -> Results:
    cover, discount = (
        portfolio_of(cases, basis, terms),
        interest.discount_of(cases, curve, rate_change),
    )
    paying, keys = premiums_of(cover, terms), interest.keys_of(cases, discount)
    assert paying
    ages, rates = np.broadcast_arrays(
        np.atleast_1d(cover.lives[0].ages), interest.rates_near(discount)
    )
    sources = dict.fromkeys(interest.basis_of(discount, cover))
    if rate_change.names():
        check_row_count(len(rates), USUAL_YEARS)
        pieces: list[tuple[Ints, Columns]] = []
        for rows in tracked(cover.distinct_rows(0 * rates, *paying.terms.values())):
            policy = cover.rows(rows[0]), paying.rows(rows[0])
            answer = _moved(*policy, rates[rows], basis, rate_change.rows(rows))
            columns = answer._replace(keys={AGE: ages[rows[:1]], **answer.keys}).with_keys()
            pieces.append((np.repeat(rows, len(columns[AGE]) // len(rows)), columns))
            sources |= dict.fromkeys(answer.basis)
        origins, columns = in_case_order(pieces)
        columns |= {SPREAD: keys[SPREAD][origins]} if SPREAD in keys else {}
    else:
        counts, years, values = all_reserves(cover, paying, discount, len(rates))
        rate_change.refuse_settings()
        by_year = {key: cells.repeat(counts) for key, cells in keyed(ages, keys).items()}
        columns = in_order(by_year | {YEAR: years, VALUE: values})
    note_table_end(cover, rates, "the benefit's value")
    heading = headings.heading(cover, "net reserve for the ") + headings.of_premiums(terms)
    heading += headings.moved_from(rate_change.old_rates)
    if isinstance(discount, OnCurve):
        interest.note_end_of_curve(discount, Valuation(cover).sums(discount), "benefit's value")
        heading.append("Later years are valued at the forward rates that today's curve implies")
    return Results(heading, columns, [AGE, RATE, YEAR, METHOD, SPREAD], list(sources))


def _moved(
    cover: Portfolio, paying: Portfolio, rates: Floats, basis: Basis, rate_change: RateChange
) -> Answer:
    """One policy's rows go by rate, and then by year."""
    exact, names = reserves(cover, paying, exactly(FlatRates(rates))), rate_change.names()
    keys = {RATE: np.repeat(rates, len(exact)), YEAR: np.tile(range(len(exact)), len(rates))}
    via = rate_change.via or ("annuity" if stays_in_kind(cover) else "direct")
    mover = mover_of(rate_change.changed(via=via), basis, cover, rates)
    chosen, found = approximations(rate_change, names), list[tuple[Rows, Result]]()
    for premium in mover.premiums(cover, paying, chosen) if chosen else []:
        try:
            values = reserves(cover, paying, mover.valuer(premium.method)).T.ravel()
        except MethodError:
            if premium.method in names:
                raise
            continue
        reason = np.where(np.isnan(values), OUT_OF_RANGE, "")
        found.append((..., Result(premium.method, values, None, reason, basis=premium.basis)))
    return gathered(found, keys, names, exact.T.ravel())
