"""Select rates with a row for each age and duration, laid out with a column for each duration."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from zinsfuss.base.errors import TableError
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.files.cells import Row
from zinsfuss.files.tables.blocks import Block
from zinsfuss.text import table_headers
from zinsfuss.text.ages import parse_age
from zinsfuss.text.numbers import is_number

_ULTIMATE = re.compile(r"(?i)u|ult\w*\.?|\d+ ?\+|")


class _Timing(NamedTuple):
    """The columns that hold the age at issue, the duration and the attained age."""

    issue: int | None
    duration: int | None
    age: int | None

    @property
    def columns(self) -> list[int]:
        return [index for index in self if index is not None]


class _Place(NamedTuple):
    """A row of the long table, the age that it is filed under, and its years since selection."""

    row: Row
    age: int
    years: int


def widened(block: Block) -> Iterator[Block]:
    """A block for each column of rates, its last duration the ultimate; or the block itself."""
    header = block.header[-1].cells if block.header else []
    roles = {role: i for i, name in enumerate(header) if (role := table_headers.select_role(name))}
    age = roles.get("attained", roles.get("age"))
    timing = _Timing(roles.get("issue"), roles.get("duration"), age)
    places = _places(block.rows, timing) if _is_long(block, timing) else []
    if not places:
        yield block
        return
    others = [i for i in range(len(header)) if i not in roles.values() and header[i].strip()]
    rates = [i for i in others if _holds_decimals(block, i)]
    keys = [i for i in others if i not in rates and len(_texts(block, i)) <= len(block.rows) / 4]
    age_title = "issue age" if timing.issue is not None else header[timing.columns[-1]]
    for column in rates:
        yield _wide_block(block, places, keys, column, age_title)


def _texts(block: Block, column: int) -> set[str]:
    return {row.cell(column) for row in block.rows}


def _holds_decimals(block: Block, column: int) -> bool:
    return any(is_number(text) and ("." in text or "," in text) for text in _texts(block, column))


def _is_long(block: Block, timing: _Timing) -> bool:
    """Two columns give the time since selection, and the first of them repeats its values."""
    if len(timing.columns) < 2 or not block.complete:
        return False
    varies = any(len(_texts(block, i)) > 1 for i in timing.columns if i != timing.age)
    return varies and len(_texts(block, timing.columns[0])) < len(block.rows)


def _wide_block(
    block: Block, places: list[_Place], keys: list[int], column: int, age_title: str
) -> Block:
    header, period = block.header[-1], max(place.years for place in places)
    wide: dict[tuple[str, ...], Row] = {}
    for row, age, years in places:
        key = (*map(row.cell, keys), str(age))
        cells = wide.setdefault(key, Row(row.line, [*key, *[""] * (period + 1)])).cells
        if cells[len(key) + years] not in ("", row.cell(column)):
            raise TableError(f"line {row.line}: a second rate for the same age and duration")
        cells[len(key) + years] = row.cell(column)
    title, durations = header.cells[column], [*map(str, range(period)), "ultimate"]
    names = Row(header.line, [*(header.cells[i] for i in keys), age_title, *durations])
    over = Row(header.line - 1, [""] * (len(keys) + 1) + [title])
    return Block([*block.titles, title], block.metadata, [over, names], list(wide.values()))


def _places(rows: list[Row], timing: _Timing) -> list[_Place]:
    """There are none unless every row has a place, and there is a select period."""
    durations = (_whole_years(row, timing.duration) for row in rows)
    least = min((years for years in durations if years is not None), default=0)
    select, ultimate = [], []
    for row in rows:
        place = _select_place(row, timing, least)
        if place:
            select.append(place)
        elif _is_ultimate(row, timing):
            ultimate.append(row)
        else:
            return []
    period = max((place.years for place in select), default=0) + bool(ultimate)
    late = (_ultimate_place(row, timing, period) for row in ultimate)
    return [*select, *filter(None, late)] if period else []


def _select_place(row: Row, timing: _Timing, least_duration: int) -> _Place | None:
    issue, duration, attained = (_whole_years(row, column) for column in timing)
    if issue is not None and attained is not None and attained >= issue:
        return _Place(row, issue, attained - issue)
    age = attained if timing.issue is None else issue
    return None if duration is None or age is None else _Place(row, age, duration - least_duration)


def _is_ultimate(row: Row, timing: _Timing) -> bool:
    has_age = any(_whole_years(row, column) is not None for column in (timing.issue, timing.age))
    label = row.cell(timing.issue or 0 if timing.duration is None else timing.duration)
    return has_age and bool(_ULTIMATE.fullmatch(label))


def _ultimate_place(row: Row, timing: _Timing, period: int) -> _Place | None:
    issue, _, attained = (_whole_years(row, column) for column in timing)
    age = issue if attained is None else attained - period * (timing.issue is not None)
    return None if age is None or age < 0 else _Place(row, age, period)


def _whole_years(row: Row, column: int | None) -> int | None:
    found = None if column is None else parse_age(row.cell(column))
    return found.years if found and not found.open_ended and found.years <= MAX_AGE else None
