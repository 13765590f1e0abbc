"""The sheets of an xls workbook, by xlrd."""

import io
from collections.abc import Iterator
from contextlib import suppress
from datetime import date

import xlrd
import xlrd.compdoc

from zinsfuss.files.cells import DAY_ZERO, DAY_ZERO_1904
from zinsfuss.files.workbooks.number_formats import telling_formats
from zinsfuss.files.workbooks.survey import ERRORS, Grid, Survey, moment_of
from zinsfuss.text.numbers import NEVER_CALCULATED

# That library names its author so, and stores an empty text as the result of every formula.
_SIGNED_BY_XLWT = b"\x5c\x00\x70\x00None    "
_EMPTY = xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK


class XlsBook:
    def __init__(self, content: bytes) -> None:
        _check_chains(content)
        self._book = book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        self._lacks_results = _SIGNED_BY_XLWT in content
        self.titles: list[str] = book.sheet_names()
        formats = {number: found.format_str or "" for number, found in book.format_map.items()}
        self._formats = telling_formats([style.format_key for style in book.xf_list], formats)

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
            if self._lacks_results and cell.value == "":
                found.errors[row, column] = NEVER_CALCULATED
            elif cell.ctype == xlrd.XL_CELL_ERROR:
                found.errors[row, column] = ERRORS.get(cell.value, "#ERROR!")
            elif cell.xf_index in self._formats:
                found.formats[row, column] = self._formats[cell.xf_index]
        return found

    def grid(self, title: str, survey: Survey) -> Grid:
        sheet = self._book.sheet_by_name(title)
        rows = ([_value(cell, survey.day_zero) for cell in row] for row in sheet.get_rows())
        return [row + [""] * (sheet.ncols - len(row)) for row in rows]


def _check_chains(content: bytes) -> None:
    """xlrd would follow a circle of small sectors for ever."""
    document = xlrd.compdoc.CompDoc(content, logfile=io.StringIO())
    for entry in document.dirlist:
        sector = entry.first_SID if entry.tot_size < document.min_size_std_stream else -1
        for _ in document.SSAT:
            sector = document.SSAT[sector] if 0 <= sector < len(document.SSAT) else -1
            if sector < 0:
                break
        if sector >= 0 and document.SSAT:
            raise ValueError("its sectors run in a circle")


def _value(cell: xlrd.sheet.Cell, day_zero: date) -> object:
    if cell.ctype == xlrd.XL_CELL_DATE:
        with suppress(OverflowError):
            moment = moment_of(cell.value, day_zero)
            return str(moment).partition(" ")[2] if 0 < cell.value < 1 else moment
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value


def _filled(sheet: xlrd.sheet.Sheet) -> Iterator[tuple[int, int, xlrd.sheet.Cell]]:
    for row, cells in enumerate(sheet.get_rows()):
        yield from (
            (row, column, cell) for column, cell in enumerate(cells) if cell.ctype not in _EMPTY
        )
