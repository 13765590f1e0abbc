"""What kind of file is this? Its content decides, never its name."""

import io
import re
from collections.abc import Iterable

from zinsfuss.errors import TableError
from zinsfuss.readers.files.cells import Sheet, text_sheet
from zinsfuss.readers.files.source import Source, peeked

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def sheets_of(source: Source, sheet: str | None = None) -> Iterable[Sheet]:
    if source.head.startswith((b"PK\x03\x04", _OLD_EXCEL)):
        from zinsfuss.readers.files.workbook import workbook_sheets

        content = source.whole()
        if member := _only_member(content, source.name):
            return sheets_of(member, sheet)
        return workbook_sheets(content, source.name, sheet)
    if sheet is not None:
        raise TableError(f"{source.name} is not a workbook, so it has no sheet {sheet!r}")
    if re.match(r"<[?!A-Za-z]", source.opening()):
        from zinsfuss.readers.files.xtbml import xtbml_sheet

        return [xtbml_sheet(source.whole_text(), source.name)]
    return [text_sheet(source.text(), source.name)]


def _only_member(content: bytes, name: str) -> Source | None:
    """The file in a zip archive that holds just one."""
    import zipfile

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        members = archive.namelist()
        if len(members) != 1 or members[0].endswith(".zip"):
            return None
        return peeked(name, archive.open(members[0]))
    except (zipfile.BadZipFile, ValueError, RuntimeError, OSError):
        return None
