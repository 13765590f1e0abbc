"""A file of curves as sheets of rows, which are held whole."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import pairwise

from zinsfuss.errors import TableError
from zinsfuss.limits import MAX_CURVE_CELLS
from zinsfuss.readers.curves.series import HEAD_ROWS, is_data, is_figure
from zinsfuss.readers.curves.words import names_rate, names_years
from zinsfuss.readers.files.cells import SEPARATORS, Row, Sheet, text_sheet
from zinsfuss.readers.files.sheets import is_workbook, sheets_of
from zinsfuss.readers.files.source import Source, opened

_EAST_ASIAN = "cp932", "gb18030", "cp950", "cp949"


def read_sheets(location: str, wanted: str | None) -> tuple[str, list[Sheet]]:
    """The file's name, and its sheets without their empty rows."""
    with opened(location) as source:
        sheets = [sheet._replace(rows=_rows(sheet, source)) for sheet in _sheets(source, wanted)]
    return source.name, sheets


def _sheets(source: Source, sheet: str | None) -> Iterator[Sheet]:
    """Before the one that is wanted comes the first, as it may say how all are quoted."""
    if is_workbook(source):
        content = source.whole()
        every, wanted = (
            iter(sheets_of(source._replace(stream=io.BytesIO(content)), name))
            for name in (None, sheet)
        )
        yield from [*wanted, next(every)][::-1] if sheet else every
        return
    if sheet is not None:
        raise TableError(f"{source.name} is not a workbook, so it has no sheet", "curve")
    for encoding in "utf-8", *_EAST_ASIAN:  # Terms such as 10年 show which of these it has.
        if re.search(r"\d[年년]", source.head.decode(encoding, "ignore")):
            source = source._replace(settled_encoding=encoding)
            break
    yield text_sheet(source.text(), source.name, is_data, _separator_in_header(source.opening()))


def _separator_in_header(opening: str) -> str:
    """A short curve may have fewer digits than its title, so a header is the surer sign."""
    found = [(0, "")]
    lines = [line for line in opening.replace("\0", "").splitlines() if line.strip()]
    for pair in pairwise(lines[:HEAD_ROWS]):
        for separator in [sign for sign in SEPARATORS if sign in pair[0]] or " ":
            header, row = (
                next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
                for line in pair
            )
            names = sum(any(map(names_it, header)) for names_it in (names_years, names_rate))
            # Spaces also stand between the words of a title, or of one header.
            is_clear = separator != " " or (
                len(header) == len(row) and sum(map(is_figure, row)) > 1
            )
            found.append((names * (len(header) > 1) * is_clear, separator))
    return max(found, key=lambda scored: scored[0])[1]


def _rows(sheet: Sheet, source: Source) -> list[Row]:
    rows, cells = [], 0
    for row in sheet.rows:
        if (cells := cells + len(row.cells)) > MAX_CURVE_CELLS:
            message = f"{source.name} has over {MAX_CURVE_CELLS:,} cells; cut it to fewer dates"
            raise TableError(message, "curve")
        if any(map(str.strip, row.cells)):
            rows.append(row)
    return rows
