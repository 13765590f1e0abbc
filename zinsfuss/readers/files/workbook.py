"""From xlsx, xls and ods to rows of cells."""

import io
import re
import zipfile
from collections.abc import Iterator

from zinsfuss.errors import TableError, missing_extra
from zinsfuss.limits import MAX_CELLS, MAX_FILE_BYTES
from zinsfuss.readers.files.cells import Row, Sheet
from zinsfuss.readers.files.numbers import Unambiguous
from zinsfuss.readers.files.source import too_large

_REFERENCE = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d{1,7})"[^>/]*>')


def workbook_sheets(content: bytes, name: str, wanted: str | None) -> Iterator[Sheet]:
    try:
        from python_calamine import CalamineWorkbook
    except ImportError:
        raise missing_extra("excel", f"reading the workbook {name}") from None
    try:
        if content.startswith(b"PK"):
            _check_size(content, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        titles = [t for t in book.sheet_names if wanted is None or t.lower() == wanted.lower()]
        grids = [book.get_sheet_by_name(t).to_python(skip_empty_area=False) for t in titles]
    except (TableError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in the Rust reader is not an Exception
        raise TableError(f"{name} is not a readable workbook: {error}") from None
    if not titles:
        raise TableError(f"{name} has no sheet {wanted!r}; it has {', '.join(book.sheet_names)}")
    for title, grid in zip(titles, grids, strict=True):
        rows = (Row(line, [_text(cell) for cell in cells]) for line, cells in enumerate(grid, 1))
        yield Sheet(title, rows, "a workbook")


def _check_size(content: bytes, name: str) -> None:
    """The reader lays each sheet out whole, so one far-off cell could exhaust the memory."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
        raise too_large(name, MAX_FILE_BYTES)
    for member in archive.namelist():
        if member.startswith("xl/worksheets/"):
            width = height = 0
            for match in _REFERENCE.finditer(archive.read(member)):
                column = sum((c - 64) * 26**place for place, c in enumerate(match[1][::-1]))
                width, height = max(width, column), max(height, int(match[2]))
                if width * height > 5 * MAX_CELLS:
                    raise TableError(f"{name} has a sheet of over {5 * MAX_CELLS:,} cells")


def _text(cell: object) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Unambiguous(repr(cell).removesuffix(".0"))
    return str(cell)
