"""A table that has been read, held against what else its figures could have meant."""

import math
import re
from collections.abc import Iterator

from zinsfuss.base.wording import option
from zinsfuss.files.choices import TableChoice
from zinsfuss.files.tables.durations import unread_select_years
from zinsfuss.files.tables.entries import is_abridged
from zinsfuss.files.tables.readings import Reading
from zinsfuss.lives import plausibility
from zinsfuss.lives.table import LifeTable
from zinsfuss.text import table_headers
from zinsfuss.text.words import folded

_FAR_TOO_LIGHT = 0.14  # The lightest published tables have this share of the usual mortality.


def cautions(found: Reading, pick: TableChoice) -> Iterator[str]:
    """Each says what was taken, what else is possible, and how to ask for that."""
    candidate = found.candidate
    if found.objection:
        yield f"{found.objection}; check the column and unit"
    if "table identity" in candidate.block.metadata:
        return  # Its publisher's format says what it holds.
    if not found.objection:
        yield from _of_jumps(found)
        yield from _of_level(found, pick)
    if found.measure == "l" and not pick.measure:
        yield from _of_radix(found)
        starts_from_radix = re.fullmatch(r"1[0., ']*", found.entries[0].cell)
        if table_headers.names_exposure(candidate.column.title) and not starts_from_radix:
            yield (
                "is read as the number living, but a real population makes no life table; divide "
                "its deaths by it, and head that column mx"
            )
        if found.inferred and plausibility.deaths_only_fall(found.table):
            yield (
                "is read as the number living, but its deaths fall from the first age on, as those "
                f"of T_x or D_x would. {option('measure', 'l')} confirms it"
            )
    if (
        found.measure == "q"
        and not pick.measure
        and table_headers.names_force(candidate.column.title)
    ):
        yield (
            "is read as q; if it is a force of mortality, q is 1 − exp(−force): "
            f"give {option('measure', 'force')}, or {option('measure', 'm')} for central rates"
        )
    if _may_be_central(found) and not pick.measure:
        yield (
            "is read as q, the chance of dying within the year; if it is the central rate, as "
            f"statistical offices mean it, give {option('measure', 'm')}"
        )
    if not (candidate.select or pick.select_rows) and (years := unread_select_years(candidate)):
        yield (
            f"is read at each row's own age ({option('select_rows', 'attained')}). If the rows go "
            f"by age at selection, it is for {years} years later: give "
            f"{option('select_rows', 'selection')}"
        )


def _may_be_central(found: Reading) -> bool:
    """Only a column of q closes with a 1."""
    is_named_so = table_headers.may_name_central_rate(found.candidate.column.title)
    return found.measure == "q" and is_named_so and not found.closes_with(1, 1000)


def _of_jumps(found: Reading) -> Iterator[str]:
    table = found.table
    for age in plausibility.jumps(table)[:1]:
        entry = max((e for e in found.entries if e.age.years <= age), default=found.entries[0])
        q = table.qx[age - table.first_age]
        yield (
            f"gives a q of {q:.3g} at age {age}, far from those beside it; check {entry.cell} in "
            f"line {entry.line} for a slip, or for a footnote's mark"
        )


def _of_level(found: Reading, pick: TableChoice) -> Iterator[str]:
    level, gives = plausibility.level(found.table), f"gives {found.expectancy()}"
    if found.measure == "q" and is_abridged([entry.age.years for entry in found.entries]):
        is_stated = pick.measure or table_headers.span(found.candidate.column.title)
        if level < 1 / plausibility.UNUSUAL and not is_stated:
            yield (
                f"is read as the chance of dying in each group of years, which {gives}; if the "
                f"rates are for one year, give {option('measure', 'one-year-q')}"
            )
    elif level > plausibility.UNUSUAL and not pick.measure:
        yield (
            f"{gives}, with {level:.1f} times the usual mortality in old age; check that its rates "
            f"are for one year each, and their unit. {option('measure', found.measure)} confirms it"
        )
    elif level < _FAR_TOO_LIGHT and found.table.last_age > 80 and not pick.measure:
        yield (
            f"{gives}, which is very high; check the unit. {option('measure', found.measure)} "
            "confirms it"
        )


def _of_radix(found: Reading) -> Iterator[str]:
    """The number living starts from a round figure. The years lived start just short of it."""
    table, names = found.table, found.candidate.column.names
    if len(f"{table.radix:.10f}".replace(".", "").strip("0")) < 3 and table.radix > 1:
        return
    shortfall = 1 - table.radix / 10 ** math.ceil(math.log10(table.radix))
    is_capital = any(table_headers.symbol(name) == "L" and "x" in folded(name) for name in names)
    if shortfall and (is_capital or _is_a_year_or_less(shortfall, table)):
        yield (
            f"is read as the number living at each age, but starts at {table.radix:.10g}. If it is "
            "the years lived (L_x), or those left at the year's end, every life is taken as too "
            f"old: use l_x or q_x. {option('measure', 'l')} confirms it"
        )


def _is_a_year_or_less(share_dead: float, table: LifeTable) -> bool:
    if table.first_age == 0:  # Infants die early in the year, and far more often than in the next.
        return share_dead < 0.2
    return bool(0.3 * table.qx[0] < share_dead < 1.2 * table.qx[0])
