"""From blocks to candidates: each is one column of figures against ages, with its labels."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from zinsfuss.numerics.arrays import Floats, Ints
from zinsfuss.readers.files import vocabulary
from zinsfuss.readers.files.cells import Row, Sheet
from zinsfuss.readers.files.numbers import parse_age, parse_number
from zinsfuss.readers.tables.blocks import Block
from zinsfuss.readers.tables.headers import Column, Layout

_SEX_CODES = {"1": "male", "2": "female"}  # ISO 5218, as in the Human Life-Table Database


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
    where: str  # the file, and the sheet if it has one
    block: Block
    column: Column
    pieces: list[Piece]
    labels: dict[str, str]
    title: str
    origin: int  # the same for candidates that are columns of one table
    select: list[list[Candidate]] = field(default_factory=list)  # by block, then by duration
    shares_select_rows: bool = False
    loosely: tuple[Ints, Floats] | None = field(default=None, init=False)  # see numbers_of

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
    for rows, keyed, titles in _tables(block, layout):
        description = block.metadata.get("table description", "")
        title = (
            re.sub(r"[\s.]*(Minimum|Maximum)\b.*", "", description)
            or ["", *block.titles, *titles][-1]
        )
        context = [block.metadata.get("table name", ""), *block.titles, description, *titles]
        labels = {"sheet": sheet.name} if sheet.name else {}
        labels |= vocabulary.labels([*context, sheet.name])
        measures = [m for text in keyed.values() if (m := vocabulary.measure(text))]
        if measures:  # a long file, in which a key says what its one column of figures holds
            keyed = {key: text for key, text in keyed.items() if not vocabulary.measure(text)}
        yield [
            Candidate(
                where,
                block,
                _measured(column, block, measures),
                [Piece(rows, _age_column(layout, column.index), column.index)],
                {**labels, **column.labels, **keyed},
                title,
                id(block if measures else rows),
            )
            for column in layout.figures
        ]


def _measured(column: Column, block: Block, keyed: list[str]) -> Column:
    """The measure of a column whose header gives none, where a key or the format does."""
    if column.measure or not (keyed or {"table identity", "content type"} <= block.metadata.keys()):
        return column
    cells = (row.cell(column.index) for row in block.rows)
    first, *later = [n for cell in cells if (n := parse_number(cell, ".")) is not None] or [0]
    is_living = first >= 1 and bool(later) and later[-1] < first
    return column._replace(measure=[*keyed, "l" if is_living else "q"][0], is_clear=True)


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
    # A described table is one of its own, except for the five-year part of an abridged one.
    ages = second.ages()
    described = "table description" in second.block.metadata and min(ages) + 1 in ages
    return second.labels.items() <= first.labels.items() and (
        not described or first.title == second.title
    )


def _age_column(layout: Layout, column: int) -> int:
    return max((index for index in layout.ages if index < column), default=layout.ages[0])


def _tables(block: Block, layout: Layout) -> Iterator[tuple[list[Row], dict[str, str], list[str]]]:
    """The rows of each table that is stacked or interleaved here, its keys, and its titles."""
    age_column = layout.ages[0]
    names = {index: " ".join(block.names(index)) for index in layout.keys}
    dated = [row for row in block.rows if parse_age(row.cell(age_column))]
    values = {index: {row.cell(index) for row in dated} for index in layout.keys}
    kinds = {index: _key_kind(names[index], values[index]) for index in layout.keys}

    def repeats(keys: list[int]) -> bool:
        seen = {tuple(row.cell(index) for index in [*keys, age_column]) for row in dated}
        return len(seen) < len(dated)

    keys = [i for i in layout.keys if kinds[i] == "sex" or (names[i] and len(values[i]) == 1)]
    for wanted in "year", None:
        if repeats(keys):
            few = (i for i in layout.keys if 1 < len(values[i]) <= len(dated) / 2)
            keys += [
                i for i in few if kinds[i] == wanted and (names[i] or i < age_column or wanted)
            ]

    tables: list[tuple[list[Row], tuple[str, ...], list[str]]] = []
    open_tables: dict[tuple[str, ...], tuple[list[Row], dict[int, None]]] = {}
    key: tuple[str, ...] = ("",) * len(keys)
    for row in block.rows:
        # A key that is written once stands for the rows below it.
        key = tuple(row.cell(index) or above for index, above in zip(keys, key, strict=True))
        age = parse_age(row.cell(age_column))
        rows, seen = open_tables.get(key, ([], {}))
        restarts = (
            age is not None
            and age.years in seen
            and any(row.cell(column.index)[-1:].isdigit() for column in layout.figures)
            and (row.line in block.breaks or (len(seen) > 4 and age.years == next(iter(seen))))
        )
        if not rows or restarts:
            rows, seen = open_tables[key] = [], {}
            tables.append((rows, key, block.breaks.get(row.line, [])))
        rows.append(row)
        seen.update({age.years: None} if age else {})
    for rows, key, titles in tables:
        labels = {}
        for index, text in zip(keys, key, strict=True):
            coded = _SEX_CODES.get(text) if "0" not in values[index] else None
            if kinds[index] == "sex":
                labels["sex"] = vocabulary.sex(text, terse=True) or coded or text
            elif kinds[index] == "year":
                labels["year"] = vocabulary.year(text) or text
            else:
                labels[names[index] or f"column {index + 1}"] = text
                if values[index] <= {"0", "1"} and (named := vocabulary.sex(names[index])):
                    labels["sex"] = named if text == "1" else vocabulary.OTHER_SEX[named]
        yield rows, labels, titles


def _key_kind(name: str, values: set[str]) -> str | None:
    texts = values - {""}
    if kind := vocabulary.key_kind(name):
        return kind
    if texts and all(vocabulary.sex(text, terse=len(texts) > 1) for text in texts):
        return "sex"
    return "year" if not name and texts and all(map(vocabulary.year, texts)) else None
