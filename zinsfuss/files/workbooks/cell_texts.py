"""From the values of a sheet's cells to their text, column by column."""

from collections.abc import Iterator
from operator import itemgetter
from typing import Any

from zinsfuss.files.cells import ByColumn
from zinsfuss.files.workbooks.number_formats import number_cells
from zinsfuss.files.workbooks.survey import Grid, Survey

_NUMBERS = {float, int}
_SAMPLE, _ROWS_AT_ONCE = 20_000, 500


def rows_of(grid: Grid, survey: Survey) -> ByColumn:
    """The grid's rows all have one length."""
    columns = [
        _Column(list(map(itemgetter(place), grid)), survey.usual_formats.get(place, ""))
        for place in range(len(grid[0]) if grid else 0)
    ]
    for (row, place), code in survey.formats.items():
        if row < len(grid) and place < len(columns):
            (columns[place].cells[row],) = _texts([grid[row][place]], code)
    rows = ByColumn(range(1, len(grid) + 1), columns)
    if any("" not in column.cells for column in columns):
        return rows
    return rows.where([cells.count("") < len(cells) for cells in grid])


class _Column:
    """Its `cells` are values or text. Most become text only when their rows are read."""

    def __init__(self, cells: list[Any], code: str) -> None:
        self.cells, self._code = cells, code
        sample = cells[:_SAMPLE]
        # Cells that recur are written once, unless TRUE is among them, which a set takes for 1.
        if len(set(sample)) < 0.8 * len(sample) and bool not in map(type, cells):
            distinct = list({0, *cells})  # Otherwise one -0 might stand for every 0.
            text_of = dict(zip(distinct, _texts(distinct, code), strict=True))
            self.cells = list(map(text_of.__getitem__, cells))

    def __getitem__(self, rows: slice) -> list[str]:
        return _texts(self.cells[rows], self._code)

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self.cells), _ROWS_AT_ONCE):
            yield from self[start : start + _ROWS_AT_ONCE]


def _texts(cells: list[Any], code: str) -> list[str]:
    kinds = set(map(type, cells))
    if all(issubclass(kind, str) for kind in kinds):
        return cells
    if kinds <= _NUMBERS:
        return list(number_cells(cells, code))
    numbers = number_cells([cell for cell in cells if type(cell) in _NUMBERS], code)
    return [next(numbers) if type(cell) in _NUMBERS else _as_text(cell) for cell in cells]


def _as_text(cell: object) -> str:
    return cell if isinstance(cell, str) else str(cell)
