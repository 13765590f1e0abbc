"""How much it matters that a table stops with lives left."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, reduce

import numpy as np

from zinsfuss.contracts.portfolio import Portfolio, one_contract
from zinsfuss.contracts.terms import Annuity
from zinsfuss.errors import TableError, ZinsfussError, note
from zinsfuss.limits import MAX_AGE
from zinsfuss.mortality.adjustments import with_gompertz_tail
from zinsfuss.mortality.table import LifeTable, listed_qx
from zinsfuss.numerics.arrays import Floats, take_rows
from zinsfuss.numerics.per_row import PerRow

_WORTH_A_NOTE = 1e-6
_LEVEL_YEARS = 100


def note_table_end(
    portfolio: Portfolio, rates: Floats, what: str = "the value", per: Portfolio | None = None
) -> None:
    """Values the case nearest to the end again, on extended tables. `per` divides its value."""
    if not any(_is_short(table) for own in portfolio.lives for table in own.tables.values):
        return
    shape, cases, rates = portfolio.flattened(np.asarray(rates))
    if not math.prod(shape):
        return
    (tables, ages), terms = cases.lives[0], cases.terms
    ends = np.array([table.last_age + 1 for table in tables.values])[tables.which]
    short = (np.array(list(map(_is_short, t.values)))[t.which] for t, _ in cases.lives)
    starts = ages + terms["defer"]
    nearness = np.minimum(starts + terms["term"] - ends, 0) * 1e3 + starts - ends - rates
    row = np.argmax(np.broadcast_to(nearness + 1e9 * reduce(np.maximum, short), math.prod(shape)))
    one, rate = cases.rows(row), take_rows(rates, row)
    one = replace(one, lives=one.present())

    def value(extend: bool) -> float:
        lives = one.lives
        if extend:
            lives = [own._replace(tables=PerRow([_extended(own.tables.first)[0]])) for own in lives]
        figure = replace(one, lives=lives).first_payments().value(rate)
        if per:
            paying = per.mapped(lambda own: np.asarray(np.broadcast_to(own, shape).flat[row]))
            figure = figure / replace(paying, lives=lives).first_payments().value(rate)
        return float(figure)

    try:
        ours, longer = value(False), value(True)
    except ZinsfussError:  # a law, or a rate, that the longer table does not allow
        return
    size = abs(longer - ours) / max(ours, longer, 1e-300)
    if size >= _WORTH_A_NOTE:
        table = max((own.tables.first for own in one.lives), key=lambda own: own.share_left)
        digits = min(max(2 - math.floor(math.log10(size)), 3), 9)
        age = one.lives[0].ages
        share = np.format_float_positional(100 * size, 2, fractional=False, trim="-")
        note(
            f"{table.name} stops with lives left, who are taken to die at {table.last_age}. At age "
            f"{age:g} an extended table makes {what} about {longer:.{digits}g}, not "
            f"{ours:.{digits}g} ({share}% apart)"
            + "; --tail gompertz extends it"
            * (_extended(table)[1] and table is one.table),
            size,
        )


def note_annuity_end(table: LifeTable, ages: Floats, rates: Floats) -> None:
    """For columns that every annuity is made of."""
    oldest = one_contract(Annuity("due"), table, ages.max())
    note_table_end(oldest, np.asarray(rates.min()), "the annuity-due")


def is_cut_short(portfolio: Portfolio) -> bool:
    return any(table.share_left > 0.01 for own in portfolio.lives for table in own.tables.values)


def _is_short(table: LifeTable) -> bool:
    return table.open_ended and len(table.qx) > 1


@lru_cache(maxsize=512)
def _extended(table: LifeTable) -> tuple[LifeTable, bool]:
    """By a Gompertz tail (True) or else at the last q; a law simply goes on."""
    if not _is_short(table):
        return table, False
    level = np.full(max(MAX_AGE - table.last_age, _LEVEL_YEARS), max(table.qx[-2], 0.02))
    longer, fits = LifeTable(np.append(listed_qx(table), level), table.first_age), False
    with suppress(TableError):
        if table.last_age < MAX_AGE:
            longer, fits = with_gompertz_tail(table), True
    longer.law = table.law
    return longer, fits
