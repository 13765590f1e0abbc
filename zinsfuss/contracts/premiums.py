"""Net annual premiums and prospective reserves."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.contracts.contract import Annuity, check_frequency
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.schedule import on_periods
from zinsfuss.contracts.valuation import by_shape, one_by_one
from zinsfuss.interest.discount import Discount, FlatRates
from zinsfuss.numerics.arrays import Floats, Ints, collapsed, floats, require, take_rows
from zinsfuss.numerics.per_row import alike_rows

Valuer = Callable[[Portfolio, int], Floats]
"""Values one contract so many years from now: exactly, or by a method from other rates."""


def premiums_for(cover: Portfolio, term: Floats | None, frequency: Floats) -> Portfolio:
    """Premiums are paid in advance and, by default, for as long as the cover runs."""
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
    """Annuities with these terms, on the cover's lives and status."""
    status = {name: words for name, words in cover.terms.items() if name == "status"}
    return replace(cover, contract_type=Annuity, terms=status).changed(**terms)


def all_reserves(
    cover: Portfolio, premiums: Portfolio, discount: Discount, count: int
) -> tuple[Ints, Ints, Floats]:
    """For so many policies in flat columns: each one's count of years, the years, the reserves."""
    cover.check_ages()
    alike = alike_rows([*cover.arrays(), *premiums.terms.values(), discount.per_case])
    rows, which = alike or (np.arange(count), np.arange(count))
    cover, rates = cover.rows(rows), collapsed(take_rows(discount.per_case, rows))
    counts = np.broadcast_to(_count_of_years(cover), len(rows))
    table = _table_of_reserves(cover, premiums.rows(rows), discount.for_cases(rates), counts)
    counts = counts[which]
    years = np.arange(counts.sum())
    years -= np.repeat(np.cumsum(counts) - counts, counts)
    cells = np.repeat(which * table.shape[1], counts)
    cells += years
    return counts, years, table.take(cells)


def _table_of_reserves(
    cover: Portfolio, premiums: Portfolio, discount: Discount, counts: Ints
) -> Floats:
    """An array of (policies, years). A row's figures mean nothing after its count of years."""
    table, rates = np.full((len(counts), counts.max()), np.nan), discount.per_case
    if isinstance(discount, FlatRates):
        with np.errstate(all="ignore"):
            _fill_on_arrays(table, cover, premiums, rates, counts)
    is_left = ~np.isfinite(table) & (np.arange(table.shape[1]) < counts[:, None])
    left = np.flatnonzero(is_left.any(axis=1))
    for rows, one in one_by_one(cover, left, *premiums.terms.values()):
        value = exactly(discount.for_cases(np.atleast_1d(take_rows(rates, rows))))
        table[rows, : counts[rows[0]]] = reserves(one, premiums.rows(rows[0]), value).T
    return table


def _fill_on_arrays(
    table: Floats, cover: Portfolio, premiums: Portfolio, rates: Floats, counts: Ints
) -> None:
    for rows, some, size in by_shape(cover, len(table), *premiums.shapes()):
        from zinsfuss.contracts.arrays.layout import Layout
        from zinsfuss.contracts.arrays.reserves import reserves_by_year

        sides = Layout(some, size), Layout(premiums.rows(rows).mapped(collapsed), size)
        if all(side.is_possible() for side in sides):
            places = np.arange(len(table))[rows]
            for done, found in reserves_by_year(*sides, take_rows(rates, rows), counts[rows]):
                table[places[done], : len(found)] = found[: table.shape[1]].T


def exactly(discount: Discount) -> Valuer:
    return lambda one, year: one.first_value(discount, year)


def reserves(cover: Portfolio, premiums: Portfolio, value: Valuer) -> Floats:
    """One policy's reserves by year: just before that year's premium, with every life alive."""
    benefit, paying = cover.first_contract(), premiums.first_contract()
    premium, is_like_new = value(cover, 0) / value(premiums, 0), stays_in_kind(cover)
    by_year = [premium * 0]  # So the premium is defined; a difference would leave rounding dust.
    for year in range(1, _count_of_years(cover).item()):
        left, defer = cover.changed(elapsed=year), max(benefit.defer - year, 0)
        if is_like_new:
            left = cover.changed(defer=defer, term=benefit.term + benefit.defer - defer - year)
        unpaid = premiums.changed(term=max(paying.term - year, 0))
        benefits, annuities = (value(_aged(side, year), year) for side in (left, unpaid))
        by_year.append(benefits - premium * annuities)
    return np.array(by_year)


def stays_in_kind(cover: Portfolio) -> bool:
    """What is left after whole years is a shorter such policy, so the same formulas apply."""
    benefit = cover.first_contract()
    return benefit.level and bool(benefit.fits_periods(benefit.defer))


def _count_of_years(cover: Portfolio) -> Ints:
    """Reserves run from year 0 until the cover ends, or until a life must have died."""
    end = cover.terms["defer"] + cover.terms["term"]
    for life in cover.lives:
        end = np.fmin(end, life.ends() - life.ages - 1e-9)
    return np.asarray(np.floor(np.maximum(end, 0)) + 1, np.intp)


def _aged(cases: Portfolio, years: int) -> Portfolio:
    lives = [life._replace(ages=np.asarray(life.ages + years)) for life in cases.lives]
    return replace(cases, lives=lives)
