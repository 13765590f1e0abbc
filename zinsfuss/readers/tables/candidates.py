"""From blocks to candidates: each is one column of figures against ages, with its labels."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import or_
from typing import NamedTuple

from zinsfuss.mortality.lives import OTHER_SEX
from zinsfuss.numerics.arrays import Floats, Ints
from zinsfuss.readers.files import vocabulary
from zinsfuss.readers.files.cells import Row, Sheet
from zinsfuss.readers.files.numbers import parse_age, parse_number
from zinsfuss.readers.tables.blocks import Block
from zinsfuss.readers.tables.headers import Column, Layout, measure_among

# These are the codes of ISO 5218, which the Human Life-Table Database uses.
_SEX_CODES = {"1": "male", "2": "female"}


class Piece(NamedTuple):
    rows: list[Row]
    age_column: int
    column: int

    def ages(self) -> set[int]:
        return {
            age.years
            for row in self.rows
            if row.cell(self.column) and (age := parse_age(row.cell(self.age_column)))
        }


@dataclass(eq=False)
class Candidate:
    where: str  # This names the file, and the sheet if it has one.
    block: Block
    column: Column
    pieces: list[Piece]
    labels: dict[str, str]
    title: str
    origin: int  # It is the same for candidates that are columns of one table.
    is_hidden: bool  # Its sheet is hidden.
    # The select rates go by block, and then by duration.
    select: list[list[Candidate]] = field(default_factory=list)
    shares_select_rows: bool = False
    # `numbers_of` keeps its result here.
    loosely: tuple[Ints, Floats] | None = field(default=None, init=False)

    @property
    def has_clear_header(self) -> bool:
        """It names a function of the life table, and nothing else that we do not understand."""
        return self.column.is_clear

    def ages(self) -> set[int]:
        return set().union(*(piece.ages() for piece in self.pieces))

    @property
    def figures(self) -> str:
        """Which column this is, in words."""
        return "rates" if self.block.names(0) == ["Row\\Column"] else self.column.title


def candidates_of(
    block: Block, layout: Layout, sheet: Sheet, where: str
) -> Iterator[list[Candidate]]:
    """For each table's rows, a candidate for every column of figures."""
    tables = _tables(block, layout)
    indicators = _indicator_keys(tables)
    symbols = {vocabulary.symbol(table.labels[key]) for table in tables for key in indicators}
    for rows, keyed, titles in tables:
        description = block.metadata.get("table description", "")
        title = (
            re.sub(r"[\s.]*(Minimum|Maximum)\b.*", "", description)
            or ["", *block.titles, *titles][-1]
        )
        context = [block.metadata.get("table name", ""), *block.titles, description, *titles]
        labels = {"sheet": sheet.name} if sheet.name else {}
        labels |= vocabulary.labels([*context, sheet.name])
        said = [keyed.pop(key) for key in indicators]
        yield [
            Candidate(
                where,
                block,
                _indicated(column, said, symbols) if said else _by_format(column, block),
                [Piece(rows, _age_column(layout, column.index), column.index)],
                {**labels, **column.labels, **keyed},
                title,
                id(block if said else rows),
                sheet.is_hidden,
            )
            for column in layout.figures
        ]


def _indicator_keys(tables: list[_Table]) -> list[str]:
    """In a long export, these say what a row's figure is. Each value then heads a column."""
    keys = [key for key in tables[0].labels if key not in ("sex", "year")]
    named = [key for key in keys if _names_measures(t.labels[key] for t in tables)]
    varying = [key for key in named if len({table.labels[key] for table in tables}) > 1]
    return varying or named


def _indicated(column: Column, said: list[str], symbols: set[str | None]) -> Column:
    if column.measure:
        return column._replace(names=[*column.names, *said])
    best = max(
        said[::-1], key=lambda text: (bool(vocabulary.symbol(text)), bool(vocabulary.measure(text)))
    )
    measure = measure_among(best, symbols)
    return column._replace(names=[*column.names, *said], measure=measure, is_clear=bool(measure))


def _by_format(column: Column, block: Block) -> Column:
    """The Society of Actuaries' formats hold q or l, with no header that says so."""
    if column.measure or not {"table identity", "content type"} <= block.metadata.keys():
        return column
    cells = (row.cell(column.index) for row in block.rows)
    first, *later = [n for cell in cells if (n := parse_number(cell, ".")) is not None] or [0]
    is_living = first >= 1 and bool(later) and later[-1] < first
    return column._replace(measure="l" if is_living else "q", is_clear=True)


def joined(candidates: list[Candidate]) -> list[Candidate]:
    """One table again, where a file has folded it into columns or broken it into pages."""
    tables: list[Candidate] = []
    latest: dict[object, tuple[int, int]] = {}
    for candidate in candidates:
        key = (candidate.where, candidate.column.title, candidate.column.measure)
        ages = candidate.ages()
        place, oldest = latest.get(key, (None, 0))
        if (
            place is not None
            and ages
            and min(ages) > oldest
            and _continues(tables[place], candidate)
        ):
            tables[place] = replace(tables[place], pieces=tables[place].pieces + candidate.pieces)
        else:
            place = len(tables)
            tables.append(candidate)
        latest[key] = place, max(ages, default=0)
    return tables


def _continues(first: Candidate, second: Candidate) -> bool:
    # A table with a description stands alone, except for the five-year part of an abridged one.
    ages = second.ages()
    described = "table description" in second.block.metadata and min(ages) + 1 in ages
    return second.labels.items() <= first.labels.items() and (
        not described or first.title == second.title
    )


def _age_column(layout: Layout, column: int) -> int:
    return max((index for index in layout.ages if index < column), default=layout.ages[0])


class _Table(NamedTuple):
    rows: list[Row]
    labels: dict[str, str]
    titles: list[str]


class _Key(NamedTuple):
    """A column that may tell one table's rows from another's."""

    column: int
    name: str
    values: set[str]
    kind: str | None

    def labels(self, text: str) -> dict[str, str]:
        if self.kind == "sex":
            coded = None if "0" in self.values else _SEX_CODES.get(text)
            return {"sex": vocabulary.sex(text, terse=True) or coded or text}
        if self.kind == "year":
            return {"year": vocabulary.year(text) or text}
        labels = {self.name or f"column {self.column + 1}": text}
        if self.values <= {"0", "1"} and (named := vocabulary.sex(self.name)):
            labels["sex"] = named if text == "1" else OTHER_SEX[named]
        return labels


def _tables(block: Block, layout: Layout) -> list[_Table]:
    """Each table that is stacked or interleaved in the block."""
    keys, tables = _telling_keys(block, layout), list[_Table]()
    open_tables: dict[tuple[str, ...], tuple[list[Row], dict[int, None]]] = {}
    for texts, row in block.keyed_rows([key.column for key in keys]):
        rows, ages_seen = open_tables.get(texts, ([], {}))
        age = parse_age(row.cell(layout.ages[0]))
        if not rows or (age and _starts_again(block, layout, row, age.years, ages_seen)):
            rows, ages_seen = open_tables[texts] = [], {}
            labels = [key.labels(text) for key, text in zip(keys, texts, strict=True)]
            tables.append(_Table(rows, reduce(or_, labels, {}), block.breaks.get(row.line, [])))
        rows.append(row)
        if age:
            ages_seen[age.years] = None
    return tables


def _telling_keys(block: Block, layout: Layout) -> list[_Key]:
    """A sex or a constant always counts. Years, and then other keys, count if ages still repeat."""
    age_column = layout.ages[0]
    aged = [row for row in block.rows if parse_age(row.cell(age_column))]
    every = [_key(block, aged, column) for column in layout.keys]
    keys = [key for key in every if key.kind == "sex" or (key.name and len(key.values) == 1)]
    few_valued = [key for key in every if 1 < len(key.values) <= len(aged) / 2]
    years = [key for key in few_valued if key.kind == "year"]
    others = [key for key in few_valued if not key.kind and (key.name or key.column < age_column)]
    for more in years, others:
        if _repeats(aged, [age_column, *(key.column for key in keys)]):
            keys += more
    # A flag, or a code beside its label, adds nothing to the other keys, and would split a table.
    for key in [key for key in keys[::-1] if key in others and not _names_measures(key.values)]:
        fewer = [other for other in keys if other is not key]
        if _count_of_cells(block, age_column, fewer) == _count_of_cells(block, age_column, keys):
            keys = fewer
    return keys


def _names_measures(texts: Iterable[str]) -> bool:
    """A lone e or p is more likely a flag, for estimated or provisional."""
    return any(vocabulary.measure(text) for text in texts if len(text) > 1 or text in ("q", "l"))


def _count_of_cells(block: Block, age_column: int, keys: list[_Key]) -> int:
    keyed = block.keyed_rows([key.column for key in keys])
    return len({(texts, row.cell(age_column)) for texts, row in keyed})


def _key(block: Block, rows: list[Row], column: int) -> _Key:
    name, values = " ".join(block.names(column)), {row.cell(column) for row in rows}
    return _Key(column, name, values, _key_kind(name, values))


def _repeats(rows: list[Row], columns: list[int]) -> bool:
    return len({tuple(map(row.cell, columns)) for row in rows}) < len(rows)


def _starts_again(block: Block, layout: Layout, row: Row, age: int, seen: dict[int, None]) -> bool:
    """A known age with figures opens a new table after a line of text, or if it was the first."""
    return (
        age in seen
        and any(row.cell(column.index)[-1:].isdigit() for column in layout.figures)
        and (row.line in block.breaks or (len(seen) > 4 and age == next(iter(seen))))
    )


def _key_kind(name: str, values: set[str]) -> str | None:
    texts = values - {""}
    if kind := vocabulary.key_kind(name):
        return kind
    if texts and all(vocabulary.sex(text, terse=len(texts) > 1) for text in texts):
        return "sex"
    return "year" if not name and texts and all(map(vocabulary.year, texts)) else None
