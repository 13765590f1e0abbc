"""Net annual premiums and prospective reserves."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.contracts.portfolio import OF_STATUS, Portfolio
from zinsfuss.contracts.terms import Annuity, check_frequency, on_periods
from zinsfuss.numerics.arrays import Floats, floats, require

Valuer = Callable[[Portfolio], Floats]
"""Values contracts at the wanted rates: exactly, or by a method from other rates."""


def premiums_for(cover: Portfolio, term: ArrayLike | None, frequency: ArrayLike = 1) -> Portfolio:
    """In advance, and by default for as long as the cover runs."""
    check_frequency(frequency, "premium_frequency")
    whole = cover.terms["defer"] + cover.terms["term"]
    years = whole if term is None else np.where(np.isnan(term), whole, on_periods(term, frequency))
    require(
        (years > 0) & (years <= whole),
        years,
        lambda bad: f"premiums cannot be paid for {bad:g} years: at least once, within the cover",
        "term" if term is None else "premium_term",
    )
    periods = floats(1 if cover.fractional == "woolhouse" else frequency)
    years = np.maximum(np.ceil(years * periods - 1e-9), 1) / periods
    return annuities_on(cover, timing="due", term=years, frequency=frequency)


def annuities_on(cover: Portfolio, **terms: ArrayLike) -> Portfolio:
    """On the same lives and status."""
    status = {name: own for name, own in cover.terms.items() if name in OF_STATUS}
    return replace(cover, contract=Annuity, terms=status | terms)


def reserves(cover: Portfolio, premiums: Portfolio, value: Valuer) -> Floats:
    """Of one contract, by year: just before that year's premium, with every life alive."""
    benefit, paying = cover.first_contract(), premiums.first_contract()
    premium, by_year = value(cover) / value(premiums), []
    horizon = min(own.tables.first.last_age + 1 - own.ages.item(0) for own in cover.present())
    for year in range(math.floor(min(horizon - 1e-9, benefit.defer + benefit.term)) + 1):
        left, defer = cover.changed(elapsed=year), max(benefit.defer - year, 0)
        if stays_in_kind(cover):
            left = cover.changed(defer=defer, term=benefit.term + benefit.defer - defer - year)
        unpaid = premiums.changed(term=max(paying.term - year, 0))
        by_year.append(value(_aged(left, year)) - premium * value(_aged(unpaid, year)))
    by_year[0] = premium * 0  # by the premium's definition; the difference leaves rounding dust
    return np.array(by_year)


def stays_in_kind(cover: Portfolio) -> bool:
    """What is left of it after whole years is a shorter one, to which the same formulas apply."""
    benefit = cover.first_contract()
    return benefit.level and benefit.fits_periods(benefit.defer)


def _aged(cases: Portfolio, years: int) -> Portfolio:
    lives = [own._replace(ages=np.asarray(own.ages + years)) for own in cases.lives]
    return replace(cases, lives=lives)
