"""Net reserves by year, exactly or from other rates."""

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import reserves, stays_in_kind
from zinsfuss.errors import MethodError
from zinsfuss.jobs.answers import Answer, Results, check_row_count, gathered, in_case_order
from zinsfuss.jobs.common import headings
from zinsfuss.jobs.common.lives import with_ages
from zinsfuss.jobs.common.portfolios import portfolio_of, premiums_of
from zinsfuss.jobs.common.table_ends import note_table_end
from zinsfuss.jobs.other_rates.rate_changes import approximations, mover_of
from zinsfuss.jobs.request import AtRates, PremiumTerms, RateChange
from zinsfuss.methods.declaration import OUT_OF_RANGE
from zinsfuss.methods.estimates import Result
from zinsfuss.numerics.arrays import Floats
from zinsfuss.readers.tables.basis import Basis


def reserve(cases: AtRates, basis: Basis, policy: PremiumTerms, rate_change: RateChange) -> Results:
    cases = with_ages(cases, policy)
    portfolio, rates = portfolio_of(cases, basis, policy), cases.need(AtRates.rate)
    check_row_count(len(rates), 100)
    paying, parts, sources = premiums_of(portfolio, policy), [], dict[str, None]()
    for rows, cover in portfolio.distinct(0 * rates, *paying.terms.values()):
        answer = _by_year(cover, paying.rows(rows[0]), rates[rows], basis, rate_change.rows(rows))
        keys = {"age": np.ravel(cases.rows(rows).need(AtRates.age))[0], **answer.keys}
        columns = answer._replace(keys=keys).with_keys()
        parts.append((np.repeat(rows, len(columns["age"]) // len(rows)), columns))
        sources |= dict.fromkeys(answer.basis)
    note_table_end(portfolio, rates, "the benefit's value")
    heading = headings.heading(portfolio, "net reserve for the ") + headings.of_premiums(policy)
    heading += headings.moved_from(rate_change.old_rates)
    names = ["age", "rate", "year", "method"]
    return Results(heading, in_case_order(parts)[1], names, basis=list(sources))


def _by_year(
    cover: Portfolio, paying: Portfolio, rates: Floats, basis: Basis, rate_change: RateChange
) -> Answer:
    """Rows by rate, and then by year."""
    exact = reserves(cover, paying, lambda own: own.first_payments().value(rates))
    keys = {"rate": np.repeat(rates, len(exact)), "year": np.tile(range(len(exact)), len(rates))}
    if not (names := rate_change.names()):
        rate_change.refuse_settings()
        return Answer([{"value": exact.T.ravel()}], keys)
    mover = mover_of(
        rate_change.changed(
            via=rate_change.via or ("annuity" if stays_in_kind(cover) else "direct")
        ),
        basis,
        cover,
        rates,
    )
    chosen, found = approximations(rate_change, names), []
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
