"""From blocks to candidates: each is one column of figures against ages, with its labels."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from zinsfuss.base.arrays import Floats, Ints
from zinsfuss.files.cells import Row, Sheet
from zinsfuss.files.tables.blocks import Block
from zinsfuss.files.tables.headers import Column, Layout, measure_among
from zinsfuss.files.tables.keys import indicator_keys, tables_by_keys
from zinsfuss.text import table_headers
from zinsfuss.text.ages import parse_age
from zinsfuss.text.numbers import parse_number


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
    pages: tuple[str, ...] = ()  # Any of these numbers picks it.
    later_origins: tuple[int, ...] = ()  # These are those of the pages that were joined to it.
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
    tables = tables_by_keys(block, layout)
    indicators = indicator_keys(tables)
    symbols = {table_headers.symbol(table.labels[key]) for table in tables for key in indicators}
    for rows, keyed, titles in tables:
        description = block.metadata.get("table description", "")
        title = (
            re.sub(r"[\s.]*(Minimum|Maximum)\b.*", "", description)
            or ["", *block.titles, *titles][-1]
        )
        context = [block.metadata.get("table name", ""), *block.titles, description, *titles]
        labels = {"sheet": sheet.name} if sheet.name else {}
        labels |= table_headers.labels([*context, sheet.name])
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


def _indicated(column: Column, said: list[str], symbols: set[str | None]) -> Column:
    if column.measure:
        return column._replace(names=[*column.names, *said])
    best = max(
        said[::-1],
        key=lambda text: (bool(table_headers.symbol(text)), bool(table_headers.measure(text))),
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


def joined(candidates: list[Candidate], across_pages: bool) -> list[Candidate]:
    """One table again, where a file has folded it into columns or broken it into pages.

    Some pages can only be matched by their labels or by a "(continued)", which is `across_pages`.
    """
    tables: list[Candidate] = []
    latest: dict[object, tuple[int, int]] = {}
    for candidate in candidates:
        key = (candidate.where, candidate.column.title, candidate.column.measure)
        # The rows of several tables may be mixed, and a later page need not repeat the labels.
        labelled = key, frozenset(candidate.labels.items())
        ages = candidate.ages()
        place, oldest = latest.get(key, (None, 0))
        if across_pages:
            place, oldest = latest.get(labelled, (place, oldest))
        elif candidate.block.is_continued:
            place = None
        if (
            place is not None
            and ages
            and min(ages) > oldest
            and _continues(tables[place], candidate)
        ):
            first = tables[place]
            tables[place] = replace(
                first,
                pieces=first.pieces + candidate.pieces,
                pages=first.pages + candidate.pages,
                later_origins=(*first.later_origins, candidate.origin, *candidate.later_origins),
            )
        else:
            place = len(tables)
            tables.append(candidate)
        latest[key] = latest[labelled] = place, max(ages, default=0)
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
