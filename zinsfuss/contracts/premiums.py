"""Net annual premiums and prospective reserves."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from zinsfuss.arrays import Floats
from zinsfuss.contracts.terms import Annuity, Contract, Insurance
from zinsfuss.errors import ZinsfussError
from zinsfuss.mortality.lives import Several, Status, aged

Valuer = Callable[[Contract, Status], Floats]
"""Values a contract at the wanted rates: exactly, or by a method from other rates."""


def premium_annuity(benefit: Contract, premium_term: float | None) -> Annuity:
    """Premiums are annual, in advance, and by default paid for as long as the cover runs."""
    cover = benefit.defer + benefit.term
    years = cover if premium_term is None else premium_term
    if not 0 < years <= cover:
        raise ZinsfussError(
            "premiums must be paid for at least a year, and not after the cover ends",
            "term" if premium_term is None else "premium_term",
        )
    return Annuity("due", years if years == math.inf else math.ceil(years))


def net_premium(
    benefit: Contract, status: Status, value: Valuer, premium_term: float | None = None
) -> Floats:
    return value(benefit, status) / value(premium_annuity(benefit, premium_term), status)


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
    premium = net_premium(benefit, status, value, premium_term)
    by_year = []
    for year in reserve_years(benefit, status):
        defer = max(benefit.defer - year, 0)
        left = replace(benefit, defer=defer, term=benefit.term + benefit.defer - defer - year)
        unpaid = replace(premiums, term=max(premiums.term - year, 0))
        older = aged(status, year)
        by_year.append(value(left, older) - premium * value(unpaid, older))
    by_year[0] = premium * 0  # by the premium's definition; the difference leaves rounding dust
    return np.array(by_year)
