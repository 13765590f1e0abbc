"""What xlsx and xlsb share: a zip archive of parts, whose values calamine reads."""

import io
import posixpath
from typing import IO
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum

from zinsfuss.readers.files.workbooks.survey import Grid, Survey
from zinsfuss.readers.files.workbooks.xml_events import events


class Package:
    def __init__(self, content: bytes, archive: ZipFile, main_part: str) -> None:
        self._archive, self._values = archive, CalamineWorkbook.from_filelike(io.BytesIO(content))
        self._members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        sheets = self._values.sheets_metadata
        self.titles = [sheet.name for sheet in sheets if sheet.typ == SheetTypeEnum.WorkSheet]
        self.paths = {
            link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:]
            for tag, link in events(self.part(f"xl/_rels/{main_part}.rels"))
            if tag == "Relationship"
        }

    def part(self, path: str, lacking: bytes = b"<none/>") -> IO[bytes]:
        member = self._members.get(path.lower().replace("xl/xl/", "xl/"))
        return self._archive.open(member) if member else io.BytesIO(lacking)

    def grid(self, title: str, survey: Survey) -> Grid:
        return self._values.get_sheet_by_name(title).to_python(skip_empty_area=False)
