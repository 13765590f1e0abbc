"""What a sheet's bare values leave out: its errors, its formats, its appearance and its extent."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from operator import itemgetter
from typing import Any

from zinsfuss.files.cells import Appearance, ByColumn, Merge, Row, address
from zinsfuss.files.workbooks.number_formats import number_cells
from zinsfuss.text.numbers import ErrorCell

Place = tuple[int, int]  # The row and the column count from 0.
Grid = list[list[Any]]
_NUMBERS = {float, int}
_SAMPLE = 20_000
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
ERRORS |= {42: "#N/A"}


@dataclass
class Survey(Appearance):
    errors: dict[Place, str] = field(default_factory=dict)
    formats: dict[Place, str] = field(default_factory=dict)  # Only those that say something.
    usual_formats: dict[int, str] = field(default_factory=dict)  # By column, for all other cells.
    has_stale_results: bool = False  # The workbook asks for its formulas to be calculated afresh.
    days: dict[Place, str] = field(default_factory=dict)  # Any date here is this count of days.
    height: int = 0
    width: int = 0

    def reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)

    def hide(self, row: int, count: int = 1) -> None:
        self.hidden_lines.append(range(row + 1, row + 1 + count))

    def merge(self, first: Place, last: Place) -> None:
        self.merges.append(Merge(range(first[0] + 1, last[0] + 2), range(first[1], last[1] + 1)))


def moment_of(days: float, day_zero: date) -> date:
    """A whole number of days gives a date with no time."""
    moment = datetime.combine(day_zero, time()) + timedelta(seconds=round(days * 86400))
    return moment if days % 1 else moment.date()


def rows_of(grid: Grid, survey: Survey) -> ByColumn:
    """The grid's rows all have one length."""
    columns = [
        _texts(list(map(itemgetter(column), grid)), survey.usual_formats.get(column, ""))
        for column in range(len(grid[0]) if grid else 0)
    ]
    for (row, column), code in survey.formats.items():
        if row < len(grid) and column < len(grid[row]):
            (columns[column][row],) = _each_text([grid[row][column]], code)
    rows = ByColumn(range(1, len(grid) + 1), columns)
    if any(map(all, columns)):
        return rows
    return rows.where(list(map(any, zip(*columns, strict=True))))


def _texts(cells: Sequence[Any], code: str) -> list[str]:
    """Cells that recur are written once, unless TRUE is among them, which a set takes for 1."""
    sample = cells[:_SAMPLE]
    if len(set(sample)) > 0.8 * len(sample) or bool in map(type, cells):
        return _each_text(cells, code)
    distinct = list({0, *cells})  # Otherwise one -0 might stand for every 0.
    text_of = dict(zip(distinct, _each_text(distinct, code), strict=True))
    return list(map(text_of.__getitem__, cells))


def _each_text(cells: Sequence[Any], code: str) -> list[str]:
    numbers = number_cells([cell for cell in cells if type(cell) in _NUMBERS], code)
    return [next(numbers) if type(cell) in _NUMBERS else str(cell) for cell in cells]


def as_shown(rows: Iterable[Row], survey: Survey) -> Iterable[Row]:
    """With the errors in their cells, and a merged cell's value in each of its rows."""
    if not (survey.errors or any(len(merge.lines) > 1 for merge in survey.merges)):
        return rows if isinstance(rows, ByColumn) else list(rows)
    by_line = dict(rows)

    def put(line: int, column: int, cell: str) -> None:
        cells = by_line.get(line, [])  # Repeated rows may share one list.
        by_line[line] = [*cells[:column], *[""] * (column - len(cells)), cell, *cells[column + 1 :]]

    for (row, column), error in survey.errors.items():
        put(row + 1, column, ErrorCell(error, address(row + 1, column)))
    last_line = max(by_line, default=0)
    for lines, columns in survey.merges:
        for cell in by_line.get(lines[0], [])[columns[0] :][:1]:
            for line in range(lines[0] + 1, min(lines[-1], last_line) + 1):
                if line in by_line and not Row(line, by_line[line]).cell(columns[0]):
                    put(line, columns[0], cell)
    return [Row(line, by_line[line]) for line in sorted(by_line)]
