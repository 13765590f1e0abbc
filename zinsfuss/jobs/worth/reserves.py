"""Net reserves by year, exactly or from other rates."""

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import all_reserves, exactly, reserves, stays_in_kind
from zinsfuss.errors import MethodError
from zinsfuss.interest.discount import FlatRates
from zinsfuss.jobs.common import interest
from zinsfuss.jobs.common.portfolios import portfolio_of, premiums_of
from zinsfuss.jobs.common.table_ends import note_table_end
from zinsfuss.jobs.other_rates.method_columns import gathered
from zinsfuss.jobs.other_rates.rate_changes import approximations, mover_of
from zinsfuss.methods.declaration import OUT_OF_RANGE
from zinsfuss.methods.estimates import Result
from zinsfuss.numerics.arrays import Floats, Ints, Rows
from zinsfuss.numerics.progress import tracked
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.groups import AtRates, RateChange, Terms
from zinsfuss.results import headings
from zinsfuss.results.answers import Answer, Results, check_row_count, in_case_order
from zinsfuss.results.columns import AGE, METHOD, RATE, VALUE, YEAR, Columns

USUAL_YEARS = 100  # A policy counts as so many rows against the limit of rows.


def reserve(cases: AtRates, basis: Basis, terms: Terms, rate_change: RateChange) -> Results:
    cover, discount = portfolio_of(cases, basis, terms), interest.flat_rates(cases)
    paying, rates, sources = premiums_of(cover, terms), discount.rates, dict[str, None]()
    assert paying
    ages = np.broadcast_to(cover.lives[0].ages, len(rates))
    if rate_change.names():
        check_row_count(len(rates), USUAL_YEARS)
        pieces: list[tuple[Ints, Columns]] = []
        for rows in tracked(cover.distinct_rows(0 * rates, *paying.terms.values())):
            policy = cover.rows(rows[0]), paying.rows(rows[0])
            answer = _moved(*policy, rates[rows], basis, rate_change.rows(rows))
            columns = answer._replace(keys={AGE: ages[rows[:1]], **answer.keys}).with_keys()
            pieces.append((np.repeat(rows, len(columns[AGE]) // len(rows)), columns))
            sources |= dict.fromkeys(answer.basis)
        columns = in_case_order(pieces)[1]
    else:
        counts, years, values = all_reserves(cover, paying, discount, len(rates))
        rate_change.refuse_settings()
        columns = {AGE: ages.repeat(counts), RATE: rates.repeat(counts), YEAR: years, VALUE: values}
    note_table_end(cover, rates, "the benefit's value")
    heading = headings.heading(cover, "net reserve for the ") + headings.of_premiums(terms)
    heading += headings.moved_from(rate_change.old_rates)
    return Results(heading, columns, [AGE, RATE, YEAR, METHOD], list(sources))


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
