"""How much it matters that a table stops with lives left."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, reduce

import numpy as np

from zinsfuss.base.arrays import Floats, take_rows
from zinsfuss.base.errors import TableError, ZinsfussError, note
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.base.per_row import PerRow
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Annuity
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import Policies
from zinsfuss.lives.adjustments import with_gompertz_tail
from zinsfuss.lives.statuses import Lives
from zinsfuss.lives.table import LifeTable, listed_qx

_WORTH_A_NOTE = 1e-4  # Less than this changes no fourth digit, and is less than any table can tell.
_LEVEL_YEARS = 100


def note_table_end(
    cases: Portfolio,
    rates: Floats,
    what: str = "the value",
    premiums: Portfolio | None = None,
    least: float = _WORTH_A_NOTE,
) -> None:
    """Values the case that is nearest to the end again, on extended tables."""
    if not any(_is_short(table) for life in cases.lives for table in life.tables.values):
        return
    shape, cases, rates = cases.flattened(np.asarray(rates))
    if not math.prod(shape):
        return
    row = np.argmax(np.broadcast_to(_nearness_to_end(cases, rates), math.prod(shape)))
    one, rate = cases.rows(row), take_rows(rates, row)
    paying = premiums and premiums.mapped(lambda a: np.asarray(np.broadcast_to(a, shape).flat[row]))

    def value(lives: Sequence[Lives]) -> float:
        per = replace(paying, lives=lives).first_payments().value(rate) if paying else 1
        return float(replace(one, lives=lives).first_payments().value(rate) / per)

    lives = one.first_lives()
    try:
        ours = value(lives)
        longer = value([Lives(PerRow([_extended(t.first)[0]]), ages) for t, ages in lives])
    except ZinsfussError:  # The longer table may not allow this law, or this rate.
        return
    size = abs(longer - ours) / max(ours, longer, 1e-300)
    if size >= least:
        table = max((life.tables.first for life in lives), key=lambda table: table.share_left)
        digits = min(max(2 - math.floor(math.log10(size)), 3), 9)
        share = np.format_float_positional(100 * size, 2, fractional=False, trim="-")
        advice = ""
        if _extended(table)[1] and table is one.table:
            advice = f"; {option('tail', 'gompertz')} extends it"
        note(
            f"{table.name} stops with lives left, who are taken to die at {table.last_age}. At age "
            f"{lives[0].ages:g} an extended table makes {'the premium' if paying else what} about "
            f"{longer:.{digits}g}, not {ours:.{digits}g} ({share}% apart){advice}",
            size,
        )


def note_policies_end(policies: Policies, rates: Floats) -> None:
    """For a policy in money, the note is about its benefit."""
    if policies.is_in_money:
        note_table_end(policies.cover, rates, "the value of a benefit of 1")
    else:
        note_table_end(policies.cover, rates, premiums=policies.income)


def _nearness_to_end(cases: Portfolio, rates: Floats) -> Floats:
    """A short table counts most, then a term that reaches its end, a late start and a low rate."""
    ages, ends = cases.lives[0].ages, cases.lives[0].ends()
    short = (np.array(list(map(_is_short, t.values)))[t.which] for t, _ in cases.lives)
    starts = ages + cases.terms["defer"]
    nearness = np.minimum(starts + cases.terms["term"] - ends, 0) * 1e3 + starts - ends - rates
    return np.asarray(nearness + 1e9 * reduce(np.maximum, short))


def note_annuity_end(table: LifeTable, ages: Floats, rates: Floats) -> None:
    """This is for the columns that every annuity is made of."""
    oldest = Portfolio.of(Annuity("due"), table, ages.max())
    note_table_end(oldest, np.asarray(rates.min()), "the annuity-due")


def is_cut_short(cases: Portfolio) -> bool:
    return any(table.share_left > 0.01 for life in cases.lives for table in life.tables.values)


def _is_short(table: LifeTable) -> bool:
    return table.open_ended and len(table.qx) > 1


@lru_cache(maxsize=512)
def _extended(table: LifeTable) -> tuple[LifeTable, bool]:
    """The longer table, and whether a Gompertz tail fits. If none does, the last q goes on."""
    if not _is_short(table):
        return table, False
    level = np.full(max(MAX_AGE - table.last_age, _LEVEL_YEARS), max(table.qx[-2], 0.02))
    longer, fits = LifeTable(np.append(listed_qx(table), level), table.first_age), False
    with suppress(TableError):
        if table.last_age < MAX_AGE:
            longer, fits = with_gompertz_tail(table), True
    longer.law = table.law
    return longer, fits
