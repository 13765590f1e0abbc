"""What xlsx and xlsb share: a zip archive of parts, whose values calamine reads."""

import io
import posixpath
from collections.abc import Iterator
from inspect import signature
from typing import IO
from xml.parsers import expat
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum

from zinsfuss.files.workbooks.survey import Grid, Survey

Event = tuple[str, dict[str, str]]
"""`name` with its attributes as it opens, `/name` as it closes, and "" for text, under "text"."""


_MAIN_PART = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"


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
        read = self._values.get_sheet_by_name
        # The survey has the merged cells. From 0.12, calamine must be told whether to load them.
        if "load_merged_cells" in signature(read).parameters:
            sheet = read(title, load_merged_cells=False)
        else:
            sheet = read(title)
        return sheet.to_python(skip_empty_area=False)


def with_usual_names(archive: ZipFile) -> bytes | None:
    """The format lets the parts lie anywhere, but calamine looks for them only under xl/."""
    if "_rels/.rels" not in archive.namelist():
        return None
    links = (link for tag, link in events(archive.open("_rels/.rels")) if tag == "Relationship")
    main = next(link["Target"] for link in links if link["Type"].endswith("/officeDocument"))
    folder, name = posixpath.split(posixpath.normpath(f"/{main}"))
    folder, usual = folder.rstrip("/") + "/", f"workbook{posixpath.splitext(name)[1]}"
    names = {name: usual, f"_rels/{name}.rels": f"_rels/{usual}.rels"}
    moved = io.BytesIO()
    with ZipFile(moved, "w") as copy:
        for member in archive.namelist():
            inner, part = f"/{member}".removeprefix(folder), archive.read(member)
            if inner.endswith(".rels"):
                part = part.replace(f'Target="{folder}'.encode(), b'Target="/xl/')
            if not inner.startswith("/"):
                copy.writestr(f"xl/{names.get(inner, inner)}", part)
        link = f'<Relationship Id="r" Type="{_MAIN_PART}" Target="xl/{usual}"/>'
        copy.writestr("_rels/.rels", f"<Relationships>{link}</Relationships>")
    return moved.getvalue()


def events(part: IO[bytes]) -> Iterator[Event]:
    """Names and attributes lose their prefixes; of two alike, the first counts."""
    found: list[Event] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        plain = {name.rpartition(":")[2]: text for name, text in reversed(attributes.items())}
        found.append((tag.rpartition(":")[2], plain))

    def refuse(*_: object) -> None:
        raise ValueError("XML entities are not allowed")

    parser = expat.ParserCreate()
    parser.buffer_text, parser.EntityDeclHandler, parser.StartElementHandler = True, refuse, start
    parser.EndElementHandler = lambda tag: found.append((f"/{tag.rpartition(':')[2]}", {}))
    parser.CharacterDataHandler = lambda text: found.append(("", {"text": text}))
    while True:
        data = part.read(2**18)
        parser.Parse(data, not data)
        yield from found
        found.clear()
        if not data:
            return
