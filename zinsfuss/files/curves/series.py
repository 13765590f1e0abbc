"""What every layout comes to: named series, each with its quotes on one date or on many."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from zinsfuss.base.errors import TableError
from zinsfuss.files.cells import Row, address
from zinsfuss.text.dates import is_date
from zinsfuss.text.numbers import BASIS_POINTS, is_number
from zinsfuss.text.terms import labelled_term

HEAD_ROWS = 60  # A header is sought among so many rows.


class Cell(NamedTuple):
    text: str
    line: int = 0
    column: int = 0
    header: str = ""


class Quote(NamedTuple):
    term: Cell
    figure: Cell


class Day(NamedTuple):
    """A history has millions of cells, so they become quotes only on the day that is wanted."""

    date: Cell | None
    quotes: Callable[[], list[Quote]]


@dataclass
class Series:
    """`headers` are its own words. Each group of `captions` speaks of more than the one before."""

    names: Sequence[str]
    headers: Sequence[str]
    captions: list[Sequence[str]]
    term_header: str = ""
    days: list[Day] = field(default_factory=list)
    column: int | None = None
    labels: Sequence[set[str]] = ()  # These are the cells of its rows in each column of words.
    is_history: bool = False  # It is a table of dates by terms, as publishers print them.
    is_coded: bool = False  # Its terms are codes in a column that is not headed as terms.
    has_periods: bool = False  # Each figure is for a period, and its term is where that ends.
    may_have_gaps: bool = False
    left_out: Sequence[str] = ()  # These rows or columns have figures, but no term.

    @property
    def texts(self) -> list[str]:
        return [*self.headers, *chain(*self.labels, *self.captions)]

    @property
    def name(self) -> str:
        return " ".join(" ".join(self.names).split())


class Origin(NamedTuple):
    """Where the cells are from. Typed ones have no lines."""

    name: str
    separator: str = ","
    is_sheet: bool = False

    def fault(self, cell: Cell, reason: str) -> TableError:
        line = f", line {cell.line}, column {cell.header or cell.column + 1}" if cell.line else ""
        if self.is_sheet:
            line += f" (cell {address(cell.line, cell.column)})"
        return TableError(f"{self.name}{line}: {reason}", "curve")


def is_figure(cell: str) -> bool:
    return is_number(cell) or is_number(re.sub(BASIS_POINTS, "", cell))


def is_data(cell: str) -> bool:
    """Text is split into cells in the way that makes most of these."""
    return is_figure(cell) or is_date(cell) or (len(cell) < 12 and bool(labelled_term(cell)))


def texts_of(rows: Sequence[Row]) -> list[str]:
    return [cell.strip() for row in rows for cell in row.cells if cell.strip()]
