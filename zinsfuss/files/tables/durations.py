"""Select rates: columns by duration, beside or above the ultimate ones."""

import re
from dataclasses import replace

from zinsfuss.base.errors import TableError
from zinsfuss.base.wording import choice_of
from zinsfuss.files.choices import TableChoice
from zinsfuss.files.tables.candidates import Candidate
from zinsfuss.files.tables.entries import read_rates
from zinsfuss.files.tables.soa import SOA_KEYED_BY_ATTAINED_AGE
from zinsfuss.lives.adjustments import SelectRates
from zinsfuss.text import vocabulary
from zinsfuss.text.numbers import is_number
from zinsfuss.text.words import folded

_DURATION, _ULTIMATE = re.compile(vocabulary.SELECT_DURATION), re.compile(vocabulary.ULTIMATE)


def _heading(candidate: Candidate) -> str:
    return re.sub(
        r"[_{}]| (?=[+\[-])|(?<=[+-]) ", "", folded((candidate.column.names or [""])[-1]).lower()
    )


def _duration(candidate: Candidate) -> int | None:
    match = _DURATION.fullmatch(_heading(candidate))
    return int(match[1] or match[2] or 0) if match else None


def _select_columns(table: list[Candidate], is_last: bool) -> list[Candidate]:
    columns = [candidate for candidate in table if _duration(candidate) is not None]
    durations = [_duration(candidate) for candidate in columns]
    if durations not in (list(range(len(columns))), list(range(1, len(columns) + 1))):
        return []
    if len(columns) == 1:
        description = table[0].block.metadata.get("table description", "").lower()
        said = re.search(vocabulary.SELECT_DESCRIPTION, description) and not is_last
        marked = "[" in _heading(columns[0]) or _heading(table[-1]) == "ultimate"
        return columns if said or (len(table) > 1 and marked) else []
    return columns


def with_select_rates(tables: list[list[Candidate]], wanted: bool) -> list[Candidate]:
    """All candidates, with select columns attached to their ultimate one and no longer offered.

    If select rates are `wanted` and there are no ultimate ones, the last duration holds those.
    """
    offered: list[Candidate] = []
    waiting: list[list[Candidate]] = []
    for table in tables:
        select = _select_columns(table, table is tables[-1])
        beside = [c for c in table if c not in select and _ULTIMATE.fullmatch(_heading(c))]
        if select and beside:
            offered.append(replace(beside[-1], select=[select], shares_select_rows=True))
        elif select:
            waiting.append(select)
        else:
            offered += [replace(c, select=waiting) if waiting else c for c in table]
            waiting = []
    if waiting and not offered and "table identity" in waiting[0][0].block.metadata:
        raise TableError(f"{waiting[0][0].where} holds select rates but no ultimate ones")
    if wanted and not offered:
        return [
            replace(by_duration[-1], select=[by_duration[:-1]], shares_select_rows=True)
            for by_duration in waiting
        ]
    # With no ultimate rates in sight, columns headed 1, 2, … are just columns.
    return offered or [candidate for table in tables for candidate in table]


def keyed_by_attained_age(ultimate: Candidate, pick: TableChoice) -> bool:
    if pick.select_rows:
        return pick.select_rows == "attained"
    first = ultimate.select[0][0]
    metadata, age_name = (
        first.block.metadata,
        " ".join(first.block.names(first.pieces[0].age_column)),
    )
    headings = " ".join(map(_heading, [*ultimate.select[0], ultimate]))
    if "[x-" in headings + metadata.get("table description", "") or "attained" in age_name.lower():
        return True
    if "table identity" in metadata:
        return metadata["table identity"].strip() in SOA_KEYED_BY_ATTAINED_AGE
    if re.search(r"x\]?\+\d", headings) or re.search(vocabulary.AGE_AT_SELECTION, age_name.lower()):
        return False
    if len(ultimate.select[0]) == 1 and _heading(ultimate) in ("qx", "q(x)"):
        return True
    raise TableError(
        f"{ultimate.where} is a select table, but does not say what age its rows stand for",
        advice="give",
        choices=[
            choice_of(("select_rows", "selection"), remark="if a life reads along its row"),
            choice_of(("select_rows", "attained"), remark="if it reads down the diagonal"),
        ],
    )


def ultimate_offset(ultimate: Candidate, pick: TableChoice) -> int:
    """Beside rows keyed by age at selection, the ultimate rate is for a later age."""
    if ultimate.shares_select_rows and not keyed_by_attained_age(ultimate, pick):
        return len(ultimate.select[0])
    is_told = pick.select_rows == "selection" and not ultimate.select
    return unread_select_years(ultimate) if is_told else 0


def unread_select_years(ultimate: Candidate) -> int:
    """The columns of rates before an ultimate one, whose headers were not taken for durations."""
    if not re.search(r"\bult", _heading(ultimate)) or ultimate.column.labels:
        return 0
    rows, age_column, column = ultimate.pieces[0]
    cells = (rows[0].cell(place) for place in range(age_column + 1, column))
    return sum(is_number(cell) and not cell.isdigit() for cell in cells)


def select_rates(ultimate: Candidate, pick: TableChoice) -> SelectRates:
    attained = keyed_by_attained_age(ultimate, pick)
    rates = {}
    for columns in ultimate.select:
        for year, candidate in enumerate(columns):
            if candidate.ages():
                for entry, rate in zip(*read_rates(candidate, pick), strict=True):
                    rates[entry.age.years - year * attained, year] = float(rate)
    return SelectRates(rates, len(ultimate.select[0]))
