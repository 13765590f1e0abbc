"""Tables of factors as people keep them, laid out with the ages in front and a column a rate."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from zinsfuss.base.errors import TableError
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.files.cells import Row
from zinsfuss.files.tables.blocks import Block
from zinsfuss.text import table_headers, vocabulary
from zinsfuss.text.ages import parse_age
from zinsfuss.text.numbers import has_unit, is_number, parse_number
from zinsfuss.text.words import folded

_NUMBER = r"[+-]?(?:\d+(?:[.,]\d+)?|[.,]\d+)"
_HEADER_LINES = 6
_HIGHEST_BARE_RATE = 20  # A larger bare number is an age.
_LETTER_BESIDE_A_RATE = r"(?i)^\(?([mfw])\)?[ _:-]*(?=[\d.,]+ ?%$)|(?<=%)[ _:-]*\(?([mfw])\)?$"


class Rate(NamedTuple):
    number: float
    is_bare: bool  # If so, it may be a fraction or in percent.


class _AgesAcross(NamedTuple):
    header: Row
    ages: dict[int, str]  # These go by column, and so do the labels over them.
    labels: dict[int, str]
    rate: int


def with_ages_down(rows: Iterable[Row]) -> Iterator[Row]:
    """A table with its ages across the top and its rates down the side becomes a long one."""
    waiting_rows: list[Row] = []
    across = None
    for row in rows:
        above = [line for line in waiting_rows if not _is_blank(line)]
        found = _ages_across(above, row) if above else None
        if found:
            across, waiting_rows = (
                found,
                waiting_rows[: waiting_rows.index(above[-1 - _stands_over(above, found)])],
            )
        if across and _has_rate(row, across.rate):
            if (
                waiting_rows or found
            ):  # A subheading such as Females starts a table under the same ages.
                yield from [*waiting_rows, _long_header(across)]
            yield from _long_rows(row, across)
            waiting_rows = []
        elif across and not waiting_rows and _has_factors(row, across):
            raise TableError(f"line {row.line}: {row.cell(across.rate)!r} is not a rate")
        elif waiting_rows or not across or not _is_blank(row):
            if across and any(map(table_headers.names_age, row.cells)):
                across = None
            waiting_rows.append(row)
            first = _start_of_header(waiting_rows)
            yield from waiting_rows[:first]
            del waiting_rows[:first]
    yield from waiting_rows


def _start_of_header(rows: list[Row]) -> int:
    """The last two lines with text may yet turn out to be a header."""
    waiting = [line for line in rows[-_HEADER_LINES:] if not _is_blank(line)][-2:]
    return rows.index(waiting[0]) if waiting else len(rows)


def by_rate(block: Block) -> Iterator[Block]:
    """With a column for each rate, and the rates in the header."""
    block = _with_ages_in_front(_with_sexes_spelt_out(block))
    header = block.header[-1] if block.header else Row(0, [])
    named = (
        index
        for index, name in enumerate(header.cells)
        if re.fullmatch(
            rf"(?:{vocabulary.RATE_OF_A_FACTOR})[ _]?(?:\W*(?:in )?(?:%|pct|percent)\W*)?",
            folded(name).lower(),
        )
    )
    index = next(named, None)
    if index is not None and (wide := list(_widened(block, header, index))):
        yield from wide
    elif len(block.rows) > 1 and not block.rows[0].cell(0) and block.rows[1].cell(0):
        # Bare rates with a blank corner pass for a row of figures.
        yield replace(block, header=[*block.header, block.rows[0]], rows=block.rows[1:])
    else:
        yield block


def _ages_across(above: list[Row], row: Row) -> _AgesAcross | None:
    """If the last row `above` lists ages, and this one has a rate and factors."""
    header = above[-1]
    found = _ages_in(header)
    if len(found) < 2 or not _HIGHEST_BARE_RATE < max(found.values()) <= MAX_AGE:
        return None
    others = [n for n in range(len(row.cells)) if n not in found and row.cell(n)]
    rates = _columns_of_rates(row, others, min(found))
    if len(rates) != 1 or any(is_number(header.cell(n)) for n in others):
        return None
    if _is_an_age(header.cell(rates[0]), row.cell(rates[0])):
        return None
    for n in others:
        if n > rates[0] and is_number(row.cell(n)):
            raise TableError(f"line {header.line}: {header.cell(n)!r} is not an age")
    across = _AgesAcross(header, {n: str(years) for n, years in found.items()}, {}, rates[0])
    if _stands_over(above, across):
        return across._replace(labels=_labels(above[0], found))
    return across


def _ages_in(header: Row) -> dict[int, int]:
    """By column."""
    cells = map(header.cell, range(len(header.cells)))
    ages = (parse_age(re.sub(vocabulary.BEFORE_AN_AGE, "", cell)) for cell in cells)
    return {column: age.years for column, age in enumerate(ages) if age}


def _columns_of_rates(row: Row, columns: list[int], first_age: int) -> list[int]:
    """A rate to the left of the ages is preferred to any other."""
    rates = [n for n in columns if _has_rate(row, n)]
    return rates[:1] if rates and rates[0] < first_age else rates


def _is_an_age(header: str, cell: str) -> bool:
    """A corner such as Rate/Age names both directions, and so says nothing."""
    return table_headers.names_age(header) and cell.isdigit() and not re.search(r"[/\\]", header)


def _is_blank(row: Row) -> bool:
    return not any(map(str.strip, row.cells))


def _has_rate(row: Row, column: int) -> bool:
    rate = rate_of(row.cell(column))
    return rate is not None and abs(rate.number) <= _HIGHEST_BARE_RATE


def _has_factors(row: Row, across: _AgesAcross) -> bool:
    return any(is_number(row.cell(n)) and not parse_age(row.cell(n)) for n in across.ages)


def _stands_over(above: list[Row], across: _AgesAcross) -> bool:
    """The row above the ages has words over them, and so is no title."""
    return len(above) > 1 and any(above[0].cell(column) for column in across.ages)


def _labels(over: Row, ages: dict[int, int]) -> dict[int, str]:
    """One such as a sex holds until the next. If they are centred, each has a run of ages."""
    texts = {n: over.cell(n) for n in ages if over.cell(n)}
    texts = {
        n: t for n, t in texts.items() if table_headers.sex(t) or not table_headers.names_age(t)
    }
    starts = list(texts)
    if len(texts) > 1 and starts[0] != min(ages):
        starts = [min(ages), *(n for m, n in pairwise(ages) if ages[n] <= ages[m])]
        if len(starts) != len(texts):
            raise TableError(f"line {over.line}: put each heading over the first of its ages")
    names = list(texts.values())
    return {n: names[max(bisect_right(starts, n) - 1, 0)] for n in ages} if names else {}


def _keys(across: _AgesAcross) -> list[int]:
    named = (n for n in range(len(across.header.cells)) if across.header.cell(n))
    return [
        n for n in named if n not in across.ages and n != across.rate and not _names_rate(across, n)
    ]


def _names_rate(across: _AgesAcross, column: int) -> bool:
    return bool(
        re.fullmatch(vocabulary.RATE_OF_A_FACTOR, folded(across.header.cell(column)).lower())
    )


def _long_header(across: _AgesAcross) -> Row:
    header, labels = across.header, across.labels.values()
    kind = "sex" if all(table_headers.sex(label, terse=True) for label in labels) else "table"
    rate = "rate"
    if table_headers.unit(header.cell(across.rate)) == "percent":
        rate += " (%)"
    keys = list(map(header.cell, _keys(across)))
    if labels:
        keys.append(kind)
    return Row(header.line, [*keys, "age", rate, "factor"])


def _long_rows(row: Row, across: _AgesAcross) -> Iterator[Row]:
    for column, age in across.ages.items():
        label = [across.labels[column]] if across.labels else []
        keys = [*map(row.cell, _keys(across)), *label]
        yield Row(row.line, [*keys, age, row.cell(across.rate), row.cell(column)])


def _with_sexes_spelt_out(block: Block) -> Block:
    """As in M 3%."""

    def spelt_out(found: re.Match[str]) -> str:
        return f" {table_headers.sex(found[1] or found[2], terse=True)} "

    def changed(cell: str) -> str:
        text, count = re.subn(_LETTER_BESIDE_A_RATE, spelt_out, cell.strip())
        return text.strip() if count else cell

    return replace(block, header=[Row(r.line, [*map(changed, r.cells)]) for r in block.header])


def _with_ages_in_front(block: Block) -> Block:
    """Figures before a column of ages would be taken for labels."""
    width = max((len(row.cells) for row in block.header), default=0)
    ages = [n for n in range(width) if any(map(table_headers.names_age, block.names(n)))]
    if len(ages) != 1 or not any(rate_of(name) for n in range(ages[0]) for name in block.names(n)):
        return block

    def moved(row: Row) -> Row:
        cells = [*row.cells, *[""] * (width - len(row.cells))]
        return Row(row.line, [cells.pop(ages[0]), *cells])

    return replace(block, header=[*map(moved, block.header)], rows=[*map(moved, block.rows)])


def _widened(block: Block, header: Row, rate: int) -> Iterator[Block]:
    """A block for each column of figures of a long table."""
    others = [i for i in range(len(header.cells)) if i != rate and header.cell(i)]
    figures = [i for i in others if _holds_factors(block, header.cell(i), i)]
    keys = [i for i in others if i not in figures]
    for column in figures:
        places: dict[str, int] = {}
        wide: dict[tuple[str, ...], Row] = {}
        for key, row in block.keyed_rows(keys):
            place = places.setdefault(_rate_label(row, header, rate), len(keys) + len(places))
            cells = wide.setdefault(key, Row(row.line, list(key))).cells
            cells += [""] * (place + 1 - len(cells))
            if cells[place].strip() not in ("", row.cell(column)):
                raise TableError(f"line {row.line}: a second factor for the same age and rate")
            cells[place] = row.cell(column)
        over = Row(header.line - 1, [""] * len(keys) + [header.cell(column)])
        names = Row(header.line, [*map(header.cell, keys), *places])
        yield Block(block.titles, block.metadata, [over, names], list(wide.values()))


def _holds_factors(block: Block, name: str, column: int) -> bool:
    if table_headers.names_age(name) or table_headers.key_kind(name):
        return False
    return any(is_number(row.cell(column)) and not row.cell(column).isdigit() for row in block.rows)


def _rate_label(row: Row, header: Row, column: int) -> str:
    """The row's rate as the header of a column, with any % that the long table's header gave."""
    cell = row.cell(column)
    if rate_of(cell) is None:
        raise TableError(f"line {row.line}: {cell!r} is not a rate")
    in_percent = table_headers.unit(header.cell(column)) == "percent"
    return f"{cell.strip()}%" if in_percent and not has_unit(cell) else cell


def rate_of(text: str) -> Rate | None:
    words = folded(text).lower().replace("−", "-").replace("–", "-").lstrip("'")
    signed = re.findall(rf"(?<![\d.,])({_NUMBER}) ?(?:%|per ?cent|prozent|pct)", words)
    bare = re.fullmatch(
        rf"(?:(?:{vocabulary.RATE_OF_A_FACTOR})[ _=:]*)?({_NUMBER}(?:e-\d+)?)", words
    )
    digits = signed[0] if len(signed) == 1 else bare[1] if bare else None
    unit = "%" if signed else ""
    number = digits and parse_number(digits.replace(",", ".") + unit, ".")
    return Rate(number, not signed) if isinstance(number, float) and abs(number) < 100 else None
