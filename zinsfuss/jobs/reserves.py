"""Net reserves by year, exactly or from other rates."""

import numpy as np

from zinsfuss.contracts.premiums import reserves
from zinsfuss.contracts.terms import Insurance
from zinsfuss.errors import MethodError
from zinsfuss.jobs import headings
from zinsfuss.jobs.moves import approximations, mover_of
from zinsfuss.jobs.portfolios import portfolio_of
from zinsfuss.jobs.request import AtRates, Move, Policy
from zinsfuss.jobs.results import Answer, Results, check_row_count, gathered, in_case_order
from zinsfuss.jobs.table_ends import note_table_end
from zinsfuss.methods.declaration import OUT_OF_RANGE
from zinsfuss.methods.estimates import Result
from zinsfuss.mortality.lives import Status
from zinsfuss.numerics.arrays import Floats
from zinsfuss.readers.tables.basis import Basis


def reserve(cases: AtRates, basis: Basis, policy: Policy, move: Move) -> Results:
    portfolio, rates = portfolio_of(cases, basis, policy), cases.need(AtRates.rate)
    check_row_count(len(rates), 100)
    paying = np.full(len(rates), np.nan if policy.premium_term is None else policy.premium_term)
    parts, sources = [], dict[str, None]()
    for rows, cover, status in portfolio.distinct(np.nan_to_num(paying)):
        assert isinstance(cover, Insurance)
        years = None if policy.premium_term is None else float(paying[rows[0]])
        answer = _by_year(cover, status, rates[rows], years, basis, move.rows(rows))
        keys = {"age": np.ravel(cases.rows(rows).need(AtRates.age))[0], **answer.keys}
        columns = answer._replace(keys=keys).with_keys()
        parts.append((np.repeat(rows, len(columns["age"]) // len(rows)), columns))
        sources |= dict.fromkeys(answer.basis)
    note_table_end(portfolio, rates, "the benefit's value")
    heading = headings.heading(portfolio, "net reserve for the ")
    names = ["age", "rate", "year", "method"]
    return Results(heading, in_case_order(parts)[1], names, basis=list(sources))


def _by_year(
    cover: Insurance, status: Status, rates: Floats, paying: float | None, basis: Basis, move: Move
) -> Answer:
    """Rows by rate, and then by year."""
    exact = reserves(cover, status, lambda c, s: c.payments(s).value(rates), paying)
    keys = {"rate": np.repeat(rates, len(exact)), "year": np.tile(range(len(exact)), len(rates))}
    if not (names := move.names()):
        move.refuse_settings()
        return Answer([{"value": exact.T.ravel()}], keys)
    mover = mover_of(move.changed(via=move.via or "annuity"), basis, cover, status, rates)
    chosen, found = approximations(move, names), []
    for premium in mover.premiums(cover, status, chosen, paying) if chosen else []:
        try:
            values = reserves(cover, status, mover.valuer(premium.method), paying).T.ravel()
        except MethodError:
            if premium.method in names:
                raise
            continue
        reason = np.where(np.isnan(values), OUT_OF_RANGE, "")
        found.append((..., Result(premium.method, values, None, reason, basis=premium.basis)))
    return gathered(found, keys, names, exact.T.ravel())
