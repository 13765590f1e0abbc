"""Results as an xlsx workbook: typed cells under a frozen header, and a sheet with the basis."""

import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from typing import IO, Any, NamedTuple

from zinsfuss.base.arrays import Array
from zinsfuss.base.errors import ZinsfussError, missing_extra
from zinsfuss.output.writers import is_numeric, rounded
from zinsfuss.results.columns import Column, Kind
from zinsfuss.text.numbers import Unambiguous

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 2**20, 2**14, 2**15 - 1  # These are Excel's limits.
_PERCENT, _DATE, _TEXT = "0.00##%", "yyyy-mm-dd", "@"
_FIRST_DATE = date(1900, 3, 1)  # Excel cannot show an earlier one rightly.
_NARROWEST, _WIDEST, _ROWS_MEASURED = 12, 40, 200
_BASIS_WIDTH, _LINE_HEIGHT = 100, 15
_CURRENCY = re.compile(r"[A-Z]{0,2}[$£€¥₹₩₽₪₺]|\b[A-Z]{3}\b")
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,9})(\.(\d{1,5}))?", re.ASCII)


class Cell(NamedTuple):
    value: float | date | str | None
    format: str = "General"


class WorkbookWriter:
    """It takes the calls that a `Writer` takes, with cells of its own in place of text."""

    def __init__(self, book: Any, names: Sequence[str], digits: int | None, title: str) -> None:
        if len(names) > _MOST_COLUMNS:
            raise ZinsfussError(f"a sheet holds at most {_MOST_COLUMNS:,} columns; write CSV")
        self._book, self._digits, self._formats = book, digits, dict[str, Any]()
        self._sheet, self._rows, self._names = book.add_worksheet(title), 1, names
        self._sheet.freeze_panes(1, 0)
        bold = book.add_format({"bold": True, "bottom": 1})
        for place, name in enumerate(names):
            _write_text(self._sheet, 0, place, name, bold)

    def beside(self, names: Sequence[str], title: str) -> "WorkbookWriter":
        """For a further sheet."""
        return WorkbookWriter(self._book, names, self._digits, title)

    def cells(self, column: Column, values: Array, is_result: bool = True) -> list[Cell]:
        if not is_numeric(values):
            return self.texts(values.tolist())
        digits = self._digits if is_result else None
        numbers = rounded(column, values.astype(float), digits).tolist()
        shown = _PERCENT if column.kind is Kind.RATE else "General"
        if column.kind is Kind.MONEY and any(abs(number) >= 1000 for number in numbers):
            shown = _with_decimals("#,##0", 2 if digits is None else digits)
        return [Cell(number if math.isfinite(number) else None, shown) for number in numbers]

    def texts(self, column: Iterable[str | None]) -> list[Cell]:
        return [Cell(text or None, _TEXT) for text in column]

    def as_read(self, cells: list[str], values: Array, is_share: bool) -> list[Cell]:
        """An input's column that was read as numbers or dates. Any other cell of it stays text."""
        found = []
        for cell, value in zip(cells, values.tolist(), strict=True):
            if isinstance(value, date) and value >= _FIRST_DATE:
                found.append(Cell(value, _DATE))
            elif isinstance(value, float) and math.isfinite(value) and cell.strip():
                currency = _CURRENCY.search(cell)
                shown = f'"{currency[0]} "#,##0.00' if currency else "General"
                found.append(Cell(value, _PERCENT if is_share or "%" in cell else shown))
            else:
                found += self.texts([cell])
        return found

    def as_passed(self, cells: list[str], from_sheet: bool, may_be_numbers: bool) -> list[Cell]:
        """A sheet's cells keep their types. Text becomes numbers only if it would look the same."""
        if from_sheet:
            return list(map(_as_typed, cells))
        if not (may_be_numbers and all(_PLAIN_NUMBER.fullmatch(cell) for cell in cells if cell)):
            return self.texts(cells)
        shown = (_with_decimals("0", len(cell.partition(".")[2])) for cell in cells)
        return [Cell(float(c) if c else None, f) for c, f in zip(cells, shown, strict=True)]

    def write(self, cells: Sequence[Sequence[Cell]]) -> None:
        if self._rows + len(cells[0]) > _MOST_ROWS:
            raise ZinsfussError(f"a sheet holds at most {_MOST_ROWS:,} rows; write CSV")
        if self._rows == 1:
            self._fit_columns(cells)
        for row in zip(*cells, strict=True):
            for place, (value, shown) in enumerate(row):
                if isinstance(value, str):
                    _write_text(self._sheet, self._rows, place, value, self._format(shown))
                elif value is not None:
                    self._sheet.write(self._rows, place, value, self._format(shown))
            self._rows += 1

    def state(self, basis: Iterable[tuple[str, str]]) -> None:
        has_own = self._book.get_worksheet_by_name("Basis")
        sheet = self._book.add_worksheet("Notes" if has_own else "Basis")
        sheet.set_column(0, 0, _NARROWEST, self._book.add_format({"bold": True, "valign": "top"}))
        wrapped = self._book.add_format({"text_wrap": True, "valign": "top"})
        sheet.set_column(1, 1, _BASIS_WIDTH)
        for row, (label, text) in enumerate(basis):
            # Not every spreadsheet makes a row as high as its wrapped text.
            sheet.set_row(row, _LINE_HEIGHT * min(len(text) // _BASIS_WIDTH + 1, 25))
            _write_text(sheet, row, 0, label, None)
            _write_text(sheet, row, 1, text[:_LONGEST_TEXT], wrapped)

    def _fit_columns(self, cells: Sequence[Sequence[Cell]]) -> None:
        """A number that does not fit its column is shown as ####."""
        for place, (name, column) in enumerate(zip(self._names, cells, strict=False)):
            values = (value for value, _ in column[:_ROWS_MEASURED])
            texts = (f"{v:,.4f}" if isinstance(v, float) else str(v) for v in values)
            width = max(_NARROWEST, *(len(text) + 2 for text in (name, *texts)))
            self._sheet.set_column(place, place, min(width, _WIDEST))

    def _format(self, shown: str) -> Any:
        if shown not in self._formats:
            self._formats[shown] = self._book.add_format({"num_format": shown})
        return self._formats[shown]


@contextmanager
def new_workbook(file: IO[bytes]) -> Iterator[Any]:
    """Rows go to a scratch folder as they come, so memory does not grow with them."""
    from tempfile import TemporaryDirectory
    from traceback import clear_frames

    try:
        from xlsxwriter import Workbook
        from xlsxwriter.exceptions import XlsxFileError
    except ImportError:
        raise missing_extra("excel", "writing a workbook") from None
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        # The archive is packed in memory. Left half written on a full disk, it would complain.
        packed = io.BytesIO()
        book = Workbook(packed, {"constant_memory": True, "tmpdir": scratch})
        try:
            yield book
            book.close()
        except XlsxFileError as error:
            if isinstance(error.__context__, OSError):
                clear_frames(error.__context__.__traceback__)  # They hold the open archive.
                raise error.__context__ from None
            raise ZinsfussError(f"cannot write the workbook: {error}") from None
        finally:
            for sheet in book.worksheets():
                with suppress(OSError):
                    sheet.row_data_fh.close()
        file.write(packed.getbuffer())


def _with_decimals(whole: str, count: int) -> str:
    return f"{whole}.{'0' * count}" if count else whole


def _as_typed(cell: str) -> Cell:
    if re.fullmatch(r"-?\d+(\.\d+)?%", cell, re.ASCII):
        return Cell(float(f"{cell[:-1]}e-2"), _PERCENT)
    if re.fullmatch(r"\d{4}-\d\d-\d\d", cell) and cell >= str(_FIRST_DATE):
        with suppress(ValueError):
            return Cell(date.fromisoformat(cell), _DATE)
    return Cell(float(cell)) if isinstance(cell, Unambiguous) else Cell(cell or None, _TEXT)


def _write_text(sheet: Any, row: int, column: int, text: str, shown: Any) -> None:
    """It is never taken for a formula, a link or markup."""
    if len(text) > _LONGEST_TEXT:
        raise ZinsfussError(f"a cell holds at most {_LONGEST_TEXT:,} characters; write CSV")
    text = text.encode(errors="replace").decode()
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would not escape this.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text, shown)
