"""From xlsx, xlsb, xls and ods to rows of cells."""

import gc
import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Protocol
from zipfile import ZipFile

from zinsfuss.base.errors import TableError, ZinsfussError, missing_extra, warn
from zinsfuss.base.limits import MAX_FILE_BYTES, MAX_SHEET_CELLS
from zinsfuss.files.cells import Row, Sheet
from zinsfuss.files.source import too_large
from zinsfuss.files.workbooks.cell_texts import rows_of
from zinsfuss.files.workbooks.ods import ods_sheets
from zinsfuss.files.workbooks.survey import Grid, Survey, as_shown


class _ExcelBook(Protocol):
    titles: list[str]

    def survey(self, title: str) -> Survey: ...

    def grid(self, title: str, survey: Survey) -> Grid: ...


def workbook_sheets(content: bytes, name: str, wanted: str | None) -> Iterator[Sheet]:
    titles = []
    try:
        archive = ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
        if archive and sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise too_large(name, MAX_FILE_BYTES)
        is_ods = archive and "content.xml" in archive.namelist()
        for title, rows, survey in (
            ods_sheets(archive) if archive and is_ods else _excel(content, archive, name, wanted)
        ):
            titles.append(title)
            if _is_wanted(title, wanted):
                yield Sheet(title, as_shown(rows, survey), "a workbook", survey)
    except (ZinsfussError, KeyboardInterrupt, GeneratorExit, MemoryError):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        # A workbook with a password is wrapped in the container of the old format.
        advice = "" if archive else "is it protected by a password?"
        raise TableError(f"{name} is not a readable workbook: {error}", advice=advice) from None
    if not any(_is_wanted(title, wanted) for title in titles):
        raise TableError(f"{name} has no sheet {wanted!r}; it has {', '.join(titles)}")


def _is_wanted(title: str, wanted: str | None) -> bool:
    return wanted is None or title.lower() == wanted.lower()


def _excel(
    content: bytes, archive: ZipFile | None, name: str, wanted: str | None
) -> Iterator[tuple[str, Iterable[Row], Survey]]:
    try:
        book = _opened(content, archive)
    except ImportError:
        raise missing_extra("excel", f"reading the workbook {name}") from None
    for title in book.titles:
        if not _is_wanted(title, wanted):
            yield title, iter(()), Survey()
            continue
        survey = book.survey(title)
        if survey.height * survey.width > MAX_SHEET_CELLS:
            raise TableError(
                f"{name} spans over {MAX_SHEET_CELLS:,} cells; is a stray one far from the table?"
            )
        if survey.has_stale_results:
            warn(
                f"{name}, sheet {title}: the stored results of its formulas are read, but the "
                "workbook says that they may be stale; open it in a spreadsheet program and save it"
            )
        with _collector_resting():
            rows = rows_of(book.grid(title, survey), survey)
        yield title, rows, survey


@contextmanager
def _collector_resting() -> Iterator[None]:
    """It would search a long sheet's rows again and again, and they hold no garbage."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _opened(content: bytes, archive: ZipFile | None) -> _ExcelBook:
    if archive is None:
        from zinsfuss.files.workbooks.xls import XlsBook

        return XlsBook(content)
    from zinsfuss.files.workbooks.package import with_usual_names
    from zinsfuss.files.workbooks.xlsb import XlsbBook
    from zinsfuss.files.workbooks.xlsx import XlsxBook

    if not {"xl/workbook.xml", "xl/workbook.bin"}.intersection(archive.namelist()):
        content = with_usual_names(archive) or content
        archive = ZipFile(io.BytesIO(content))
    return (XlsbBook if "xl/workbook.bin" in archive.namelist() else XlsxBook)(content, archive)
