"""How much it matters that a table stops with lives left."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.terms import Annuity
from zinsfuss.errors import TableError, ZinsfussError, note
from zinsfuss.limits import MAX_AGE
from zinsfuss.mortality.adjustments import with_gompertz_tail
from zinsfuss.mortality.table import LifeTable, listed_qx
from zinsfuss.numerics.arrays import Floats

_WORTH_A_NOTE = 1e-6


def note_table_end(
    portfolio: Portfolio, rates: Floats, what: str = "the value", per: Portfolio | None = None
) -> None:
    """Values the case nearest to the end again, on extended tables. `per` divides its value."""
    if portfolio.table is None:
        return
    tables = [portfolio.table, *(table for table, _ in portfolio.also)]
    short = [table for table in tables if table.open_ended and len(table.qx) > 1]
    terms = portfolio.terms
    starts, years, rates = np.broadcast_arrays(
        np.add(terms["age"], terms["defer"]), terms["term"], rates
    )
    if not (short and starts.size):
        return
    nearness = np.minimum(starts + years, short[0].last_age + 1) * 1e3 + starts - rates
    row = np.unravel_index(np.argmax(nearness), starts.shape)

    def value(extend: bool) -> float:
        figures = []
        for own in filter(None, [portfolio, per]):
            one = replace(
                own, terms={n: np.broadcast_to(t, starts.shape)[row] for n, t in own.terms.items()}
            )
            if extend:
                also = [(_extended(table)[0], age) for table, age in own.also]
                one = replace(one, table=_extended(tables[0])[0], also=also)
            figures.append(float(one.values(rates[row])))
        return figures[0] / figures[1] if per else figures[0]

    try:
        ours, longer = value(False), value(True)
    except ZinsfussError:  # a law, or a rate, that the longer table does not allow
        return
    size = abs(longer - ours) / max(ours, longer, 1e-300)
    if size >= _WORTH_A_NOTE:
        table = max(short, key=lambda own: own.share_left)
        digits = min(max(2 - math.floor(math.log10(size)), 3), 9)
        age = np.broadcast_to(terms["age"], starts.shape)[row]
        share = np.format_float_positional(100 * size, 2, fractional=False, trim="-")
        note(
            f"{table.name} stops with lives left, who are taken to die at {table.last_age}. At age "
            f"{age:g} an extended table makes {what} about {longer:.{digits}g}, not "
            f"{ours:.{digits}g} ({share}% apart)"
            + "; --tail gompertz extends it"
            * (_extended(table)[1] and table is tables[0]),
            size,
        )


def note_annuity_end(table: LifeTable, ages: Floats, rates: Floats) -> None:
    """For columns that every annuity is made of."""
    oldest = Portfolio(table, Annuity, {"age": ages.max(), "timing": "due"})
    note_table_end(oldest, np.asarray(rates.min()), "the annuity-due")


@lru_cache(maxsize=512)
def _extended(table: LifeTable) -> tuple[LifeTable, bool]:
    """By a Gompertz tail (True) or else at the last q; a law simply goes on."""
    if not table.open_ended or len(table.qx) < 2:
        return table, False
    try:
        longer, fits = with_gompertz_tail(table), True
    except TableError:
        level = np.full(max(MAX_AGE - table.last_age, 1), max(table.qx[-2], 0.02))
        longer, fits = LifeTable(np.append(listed_qx(table), level), table.first_age), False
    longer.law = table.law
    return longer, fits
