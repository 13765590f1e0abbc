"""The sheets of an xls workbook, by xlrd."""

import io
from collections.abc import Iterator
from contextlib import suppress
from datetime import date

import xlrd

from zinsfuss.readers.files.appearance import DAY_ZERO, DAY_ZERO_1904
from zinsfuss.readers.files.workbooks.survey import ERRORS, Grid, Survey, moment_of, share_styles


class XlsBook:
    def __init__(self, content: bytes) -> None:
        self._book = book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        self.titles: list[str] = book.sheet_names()
        formats = {number: found.format_str or "" for number, found in book.format_map.items()}
        self._shares = share_styles([style.format_key for style in book.xf_list], formats)

    def survey(self, title: str) -> Survey:
        sheet = self._book.sheet_by_name(title)
        day_zero = DAY_ZERO_1904 if self._book.datemode else DAY_ZERO
        found = Survey(bool(sheet.visibility), day_zero=day_zero)
        for row in (row for row, info in sheet.rowinfo_map.items() if info.hidden):
            found.hide(row)
        for top, bottom, left, right in sheet.merged_cells:
            found.merge((top, left), (bottom - 1, right - 1))
        for row, column, cell in _filled(sheet):
            found.reach(row, column)
            if cell.ctype == xlrd.XL_CELL_ERROR:
                found.errors[row, column] = ERRORS.get(cell.value, "#ERROR!")
            elif cell.xf_index in self._shares:
                found.shares[row, column] = self._shares[cell.xf_index]
        return found

    def grid(self, title: str, survey: Survey) -> Grid:
        rows = self._book.sheet_by_name(title).get_rows()
        return [[_value(cell, survey.day_zero) for cell in row] for row in rows]


def _value(cell: xlrd.sheet.Cell, day_zero: date) -> object:
    if cell.ctype == xlrd.XL_CELL_DATE:
        with suppress(OverflowError):
            moment = moment_of(cell.value, day_zero)
            return str(moment).partition(" ")[2] if 0 < cell.value < 1 else moment
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value


def _filled(sheet: xlrd.sheet.Sheet) -> Iterator[tuple[int, int, xlrd.sheet.Cell]]:
    for row, cells in enumerate(sheet.get_rows()):
        yield from ((row, column, cell) for column, cell in enumerate(cells) if cell.value != "")
