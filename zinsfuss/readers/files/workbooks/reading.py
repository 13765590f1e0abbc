"""From xlsx, xls and ods to rows of cells."""

import io
from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile

from zinsfuss.errors import TableError, ZinsfussError, missing_extra, note
from zinsfuss.limits import MAX_FILE_BYTES, MAX_SHEET_CELLS
from zinsfuss.readers.files.cells import Row, Sheet
from zinsfuss.readers.files.numbers import Percentage, Unambiguous
from zinsfuss.readers.files.source import too_large
from zinsfuss.readers.files.workbooks import xls, xlsx
from zinsfuss.readers.files.workbooks.ods import ods_sheets
from zinsfuss.readers.files.workbooks.survey import Survey


def workbook_sheets(content: bytes, name: str, wanted: str | None) -> Iterator[Sheet]:
    titles = []
    try:
        archive = ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
        if archive and sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise too_large(name, MAX_FILE_BYTES)
        is_ods = archive and "content.xml" in archive.namelist()
        for title, rows in (
            ods_sheets(archive) if archive and is_ods else _excel(content, archive, name, wanted)
        ):
            titles.append(title)
            if _is_wanted(title, wanted):
                yield Sheet(title, rows, "a workbook")
    except (ZinsfussError, KeyboardInterrupt, GeneratorExit, MemoryError):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise TableError(f"{name} is not a readable workbook: {error}") from None
    if not any(_is_wanted(title, wanted) for title in titles):
        raise TableError(f"{name} has no sheet {wanted!r}; it has {', '.join(titles)}")


def _is_wanted(title: str, wanted: str | None) -> bool:
    return wanted is None or title.lower() == wanted.lower()


def _excel(
    content: bytes, archive: ZipFile | None, name: str, wanted: str | None
) -> Iterator[tuple[str, list[Row]]]:
    try:
        from python_calamine import CalamineWorkbook
    except ImportError:
        raise missing_extra("excel", f"reading the workbook {name}") from None
    old = [] if archive else xls.surveys(content)
    # All its sheets are laid out at once, and their formulas too.
    _check_size(old, name, MAX_SHEET_CELLS // 3)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    if archive and "xl/workbook.bin" in archive.namelist():
        note(f"errors and percent formats in {name} cannot be seen; to be sure, save it as xlsx")
        surveys = dict.fromkeys(book.sheet_names, Survey()).__getitem__
    else:
        surveys = (
            xlsx.surveyor(archive)
            if archive
            else dict(zip(book.sheet_names, old, strict=True)).__getitem__
        )
    for title in book.sheet_names:
        if not _is_wanted(title, wanted):
            yield title, []
            continue
        survey = surveys(title)
        _check_size([survey], name, MAX_SHEET_CELLS)
        yield title, _rows(book.get_sheet_by_name(title).to_python(skip_empty_area=False), survey)


def _check_size(surveys: list[Survey], name: str, limit: int) -> None:
    if sum(survey.height * survey.width for survey in surveys) > limit:
        raise TableError(f"{name} spans over {limit:,} cells; is a stray one far from the table?")


def _rows(grid: list[list[Any]], survey: Survey) -> list[Row]:
    for (row, column), error in survey.errors.items():
        grid += ([] for _ in range(row + 1 - len(grid)))
        grid[row] += [""] * (column + 1 - len(grid[row]))
        grid[row][column] = error
    return [
        Row(row + 1, [_text(cell, (row, n) in survey.percents) for n, cell in enumerate(cells)])
        for row, cells in enumerate(grid)
        if cells.count("") < len(cells)
    ]


def _text(cell: object, in_percent: bool) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return (Percentage if in_percent else Unambiguous)(repr(cell).removesuffix(".0"))
    return str(cell)
