"""Net annual premiums and prospective reserves."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.contracts.portfolio import OF_STATUS, Portfolio
from zinsfuss.contracts.terms import Annuity
from zinsfuss.errors import ZinsfussError
from zinsfuss.numerics.arrays import Floats, floats, require

Valuer = Callable[[Portfolio], Floats]
"""Values contracts at the wanted rates: exactly, or by a method from other rates."""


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


def premiums_for(cover: Portfolio, premium_term: ArrayLike | None) -> Portfolio:
    years = paying_years(cover.terms["term"], cover.terms["defer"], premium_term)
    return annuities_on(cover, timing="due", term=years)


def annuities_on(cover: Portfolio, **terms: ArrayLike) -> Portfolio:
    """On the same lives and status."""
    status = {name: own for name, own in cover.terms.items() if name in OF_STATUS}
    return replace(cover, contract=Annuity, terms=status | terms)


def reserves(cover: Portfolio, premiums: Portfolio, value: Valuer) -> Floats:
    """Of one contract, by year: just before that year's premium, with every life alive."""
    benefit, paying = cover.first_contract(), premiums.first_contract()
    if not benefit.level:
        raise ZinsfussError("reserves are for level benefits", "increasing")
    premium, by_year = value(cover) / value(premiums), []
    horizon = min(own.tables.first.last_age + 1 - own.ages.item(0) for own in cover.present())
    for year in range(math.floor(min(horizon - 1e-9, benefit.defer + benefit.term)) + 1):
        defer = max(benefit.defer - year, 0)
        left = cover.changed(defer=defer, term=benefit.term + benefit.defer - defer - year)
        unpaid = premiums.changed(term=max(paying.term - year, 0))
        by_year.append(value(_aged(left, year)) - premium * value(_aged(unpaid, year)))
    by_year[0] = premium * 0  # by the premium's definition; the difference leaves rounding dust
    return np.array(by_year)


def _aged(cases: Portfolio, years: int) -> Portfolio:
    lives = [own._replace(ages=np.asarray(own.ages + years)) for own in cases.lives]
    return replace(cases, lives=lives)
