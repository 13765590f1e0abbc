"""What a sheet's bare values leave out: its errors, its formats, its appearance and its extent."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any

from zinsfuss.files.cells import Appearance, ByColumn, Merge, Row, address
from zinsfuss.text.numbers import ErrorCell

Place = tuple[int, int]  # The row and the column count from 0.
Grid = list[list[Any]]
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
