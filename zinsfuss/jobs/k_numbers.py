"""Poukka's numbers by age and rate, and Lah's series for them."""

from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base import series
from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import UsageError
from zinsfuss.base.limits import MAX_ORDER, check_row_count
from zinsfuss.base.progress import tracked
from zinsfuss.base.wording import option
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.knumbers import h_from_k, k_number, k_series, k_series_by_recursion
from zinsfuss.interest.rates import percent
from zinsfuss.lives.commutation import APPENDIX_RATES, appendix_ages, poukka_stream
from zinsfuss.request import parsers
from zinsfuss.request.basis import Basis
from zinsfuss.request.fields import Field, FieldGroup, MaybeFlag, MaybeNumber, Text
from zinsfuss.request.terms import AtRates
from zinsfuss.results.answers import Results, joined
from zinsfuss.results.columns import AGE, RATE, Column, Columns, Kind, factor
from zinsfuss.steps.compounding import takes_compounding
from zinsfuss.steps.table_ends import note_annuity_end

ORDER, DEGREE, POWER = (Column(name, Kind.AGE) for name in ("order", "degree", "power"))
K, H, _EXACT, _ERROR = factor("k"), factor("h"), factor("exact"), Column("error", signed=True)


class KTableOptions(FieldGroup):
    title = "The numbers, and their Taylor series in the rate (Lah 1953)"

    order: Field[ArrayLike, list[int]] = Field(
        parsers.wholes(MAX_ORDER), "Order n of k_n, from 0 up. The default is 1.", 1
    )
    show: Text = Field(
        parsers.choice("k", "h"),
        "Number that the grid, the exact figure and the error are for: k (the default) or h.",
        "k",
    )
    old_rate: MaybeNumber = Field(
        parsers.RATE, "Take the numbers from their Taylor series about this rate."
    )
    terms: Field[ArrayLike, list[int]] = Field(
        parsers.wholes(MAX_ORDER),
        "Highest powers of the series. The default is each of 1 to 4.",
        range(1, 5),
    )
    coefficients: MaybeFlag = Field(parsers.FLAG, "Give the coefficients of the series.")
    recursion: MaybeFlag = Field(
        parsers.FLAG, "Derive the series of h_n from that of h_1, by Lah's equation 20."
    )


@takes_compounding
def k_table(cases: AtRates, basis: Basis, asked: KTableOptions) -> Results:
    if asked.old_rate is None:
        asked.refuse(
            f"needs {option('old_rates')}",
            KTableOptions.terms,
            KTableOptions.coefficients,
            KTableOptions.recursion,
        )
    table = basis.load()
    if asked.show == H.name and 0 in asked.order:
        raise UsageError("h_n = k_n·(n + 1)/n has no order 0", "order")
    ages = floats(appendix_ages(table) if cases.age is None else cases.age).ravel()
    rates = floats(APPENDIX_RATES if cases.rate is None else cases.rate).ravel()
    check_row_count(len(ages), len(rates), len(asked.order), len(asked.given().get("terms", [1])))
    pieces, shown = [], factor(asked.show)
    for order, age in tracked(list(product(asked.order, ages))):
        found = _rows(poukka_stream(table, age), order, rates, asked)
        count, exact = len(found[K]), found.pop(_EXACT, None)
        found[H] = h_from_k(found[K], order)
        if exact is not None:
            found[_EXACT] = h_from_k(exact, order) if shown is H else exact
            found[_ERROR] = found[shown] - found[_EXACT]
        keys = {AGE: np.full(count, age), RATE: found[RATE], ORDER: np.full(count, order)}
        pieces.append(keys | found)
    note_annuity_end(table, ages, rates)
    heading = [f"Poukka's numbers {asked.show}_n(x, i) on {table.name}"]
    if asked.old_rate is not None:
        heading.append(f"By the Taylor series about {percent(asked.old_rate)}")
    about, is_grid = [AGE, RATE, ORDER, DEGREE, POWER], asked.old_rate is None
    return Results(heading, joined(pieces), about, main=shown, is_grid=is_grid, sections=[ORDER])


def _rows(flow: CashFlow, order: int, rates: Floats, asked: KTableOptions) -> Columns:
    """The exact k for one age and order, or its series."""
    base, degrees = asked.old_rate, asked.terms
    if base is None:
        return {RATE: rates, K: k_number(flow, rates, order)}
    expand = k_series_by_recursion if asked.recursion else k_series
    terms = expand(flow, base, order, max(degrees))
    if asked.coefficients:
        return {RATE: np.full(len(terms), base), POWER: np.arange(len(terms)), K: terms}
    found = np.stack([series.evaluate(terms[: n + 1], rates - base) for n in degrees], axis=1)
    return {
        RATE: np.repeat(rates, len(degrees)),
        DEGREE: np.tile(degrees, len(rates)),
        K: found.ravel(),
        _EXACT: np.repeat(k_number(flow, rates, order), len(degrees)),
    }
