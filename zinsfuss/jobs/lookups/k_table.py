"""Poukka's numbers by age and rate, and Lah's series for them."""

import numpy as np

from zinsfuss.errors import UsageError
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.knumbers import h_from_k, k_number, k_series, k_series_by_recursion
from zinsfuss.interest.rates import percent
from zinsfuss.jobs.answers import Columns, Results, check_row_count, joined
from zinsfuss.jobs.common.table_ends import note_annuity_end
from zinsfuss.jobs.request import AtRates
from zinsfuss.limits import MAX_ORDER
from zinsfuss.mortality.commutation import APPENDIX_RATES, appendix_ages, poukka_stream
from zinsfuss.numerics import series
from zinsfuss.numerics.arrays import Floats, floats
from zinsfuss.readers import parsers
from zinsfuss.readers.fields import FieldGroup, field
from zinsfuss.readers.tables.basis import Basis


class KNumbers(FieldGroup):
    title = "The numbers, and their Taylor series in the rate (Lah 1953)"

    order = field(parsers.wholes(MAX_ORDER), "The n of k_n, from 0; 1 by default.", 1)
    show = field(parsers.choice("k", "h"), "The figure for the grid, exact and error.", "k")
    old_rate = field(parsers.RATE, "The rate to expand about.", option="--from")
    terms = field(
        parsers.wholes(MAX_ORDER), "Cut off after these powers; 1:4 by default.", range(1, 5)
    )
    coefficients = field(parsers.FLAG, "Print the series itself.")
    recursion = field(parsers.FLAG, "Get the series of h_n from that of h_1, by eq. 20.")


def k_table(cases: AtRates, basis: Basis, asked: KNumbers) -> Results:
    if asked.old_rate is None:
        asked.refuse("needs --from", KNumbers.terms, KNumbers.coefficients, KNumbers.recursion)
    table = basis.load()
    if asked.show == "h" and 0 in asked.order:
        raise UsageError("h_n = k_n·(n + 1)/n has no order 0", "order")
    ages = floats(appendix_ages(table) if cases.age is None else cases.age).ravel()
    rates = floats(APPENDIX_RATES if cases.rate is None else cases.rate).ravel()
    check_row_count(len(ages), len(rates), len(asked.order), len(asked.given().get("terms", [1])))
    parts = []
    for order in asked.order:
        for age in ages:
            own = _rows(poukka_stream(table, age), order, rates, asked)
            count, exact = len(own["k"]), own.pop("exact", None)
            own["h"] = h_from_k(own["k"], order)
            if exact is not None:
                own["exact"] = h_from_k(exact, order) if asked.show == "h" else exact
                own["error"] = own[asked.show] - own["exact"]
            parts.append(
                {"age": np.full(count, age), "rate": 0, "order": np.full(count, order)} | own
            )
    note_annuity_end(table, ages, rates)
    heading = [f"Poukka's numbers {asked.show}_n(x, i) on {table.name}"]
    if asked.old_rate is not None:
        heading.append(f"By the Taylor series about {percent(asked.old_rate)}")
    keys = ["age", "rate", "order", "degree", "power"]
    grid = ("rate", asked.show) if asked.old_rate is None else None
    return Results(heading, joined(parts), keys, grid=grid, sections=["order"])


def _rows(flow: CashFlow, order: int, rates: Floats, asked: KNumbers) -> Columns:
    """For one age and order: exact k, or its series."""
    base, degrees = asked.old_rate, asked.terms
    if base is None:
        return {"rate": rates, "k": k_number(flow, rates, order)}
    expand = k_series_by_recursion if asked.recursion else k_series
    terms = expand(flow, base, order, max(degrees))
    if asked.coefficients:
        return {"rate": np.full(len(terms), base), "power": np.arange(len(terms)), "k": terms}
    found = np.stack([series.evaluate(terms[: n + 1], rates - base) for n in degrees], axis=1)
    return {
        "rate": np.repeat(rates, len(degrees)),
        "degree": np.tile(degrees, len(rates)),
        "k": found.ravel(),
        "exact": np.repeat(k_number(flow, rates, order), len(degrees)),
    }
