"""What kind of file is this? Its content decides, never its name."""

import re
from collections.abc import Iterable

from zinsfuss.base.errors import TableError, note, warn
from zinsfuss.base.limits import MAX_DOCUMENT_BYTES
from zinsfuss.base.wording import option
from zinsfuss.files.cells import Sheet, text_sheet
from zinsfuss.files.source import OLD_EXCEL, ZIP, Source


def is_workbook(source: Source) -> bool:
    return source.head.startswith((ZIP, OLD_EXCEL))


def tell_sheet(
    file: str, taken: Sheet, others: str, field: str, is_asked: bool, has_twin: bool
) -> None:
    """Says which sheet is read, if it is hidden or `others` could serve. A twin is as likely."""
    advice = f", and not {others}; {option(field)} picks another" if others else ""
    if taken.is_hidden and not is_asked:
        warn(f"{file}: the sheet {taken.name} is hidden, but it is the one read{advice}")
    elif others:
        (warn if has_twin else note)(f"{file}: only the sheet {taken.name} is read{advice}")


def sheets_of(source: Source, sheet: str | None = None) -> Iterable[Sheet]:
    if is_workbook(source):
        from zinsfuss.files.workbooks.reading import workbook_sheets

        return workbook_sheets(source.whole(), source.name, sheet)
    if sheet is not None:
        raise TableError(f"{source.name} is not a workbook, so it has no sheet {sheet!r}")
    if re.match(r"<[?!A-Za-z]", source.opening()):
        from zinsfuss.files.xtbml import xtbml_sheet

        return [xtbml_sheet(source.whole_text(MAX_DOCUMENT_BYTES), source.name)]
    return [text_sheet(source.text(), source.name)]
