"""Net annual premiums and prospective reserves."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.terms import Annuity, Contract, Insurance
from zinsfuss.errors import ZinsfussError
from zinsfuss.mortality.lives import Several, Status, aged
from zinsfuss.numerics.arrays import Floats, floats, require

Valuer = Callable[[Contract, Status], Floats]
"""Values a contract at the wanted rates: exactly, or by a method from other rates."""


def paying_years(term: ArrayLike, defer: ArrayLike, premium_term: ArrayLike | None) -> Floats:
    """Premiums are annual, in advance, and by default paid for as long as the cover runs."""
    cover = floats(defer) + floats(term)
    years = cover if premium_term is None else np.where(np.isnan(premium_term), cover, premium_term)
    require(
        (years > 0) & (years <= cover),
        years,
        lambda bad: f"premiums cannot be paid for {bad:g} years: at least once, within the cover",
        "term" if premium_term is None else "premium_term",
    )
    return floats(np.ceil(years))


def premium_annuity(benefit: Contract, premium_term: float | None) -> Annuity:
    return Annuity("due", float(paying_years(benefit.term, benefit.defer, premium_term)))


def premiums_for(cover: Portfolio, premium_term: ArrayLike | None) -> Portfolio:
    years = paying_years(cover.terms["term"], cover.terms["defer"], premium_term)
    terms = {"age": cover.terms["age"], "timing": "due", "term": years, "defer": 0}
    return replace(cover, contract=Annuity, terms=terms)


def reserve_years(benefit: Insurance, status: Status) -> range:
    """Years since issue at which every life can still be alive."""
    lives = status.lives if isinstance(status, Several) else [status]
    last = min(min(life.horizon for life in lives) - 1e-9, benefit.defer + benefit.term)
    return range(math.floor(last) + 1)


def reserves(
    benefit: Insurance, status: Status, value: Valuer, premium_term: float | None = None
) -> Floats:
    """By year (the first axis): just before that year's premium, with every life alive."""
    if not benefit.level:
        raise ZinsfussError("reserves are for level benefits", "increasing")
    premiums = premium_annuity(benefit, premium_term)
    premium = value(benefit, status) / value(premiums, status)
    by_year = []
    for year in reserve_years(benefit, status):
        defer = max(benefit.defer - year, 0)
        left = replace(benefit, defer=defer, term=benefit.term + benefit.defer - defer - year)
        unpaid = replace(premiums, term=max(premiums.term - year, 0))
        older = aged(status, year)
        by_year.append(value(left, older) - premium * value(unpaid, older))
    by_year[0] = premium * 0  # by the premium's definition; the difference leaves rounding dust
    return np.array(by_year)
