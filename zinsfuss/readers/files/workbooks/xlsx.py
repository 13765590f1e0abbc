"""The survey of an xlsx workbook."""

import posixpath
import re
from collections.abc import Callable, Iterator
from zipfile import ZipFile

from zinsfuss.readers.files.workbooks.survey import NEVER_CALCULATED, Survey, is_percent
from zinsfuss.readers.files.workbooks.xml_events import Event, events


def surveyor(archive: ZipFile) -> Callable[[str], Survey]:
    """Surveys a sheet by its name."""
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def part(name: str) -> Iterator[Event]:
        return events(archive.open(members[name.lower()])) if name.lower() in members else iter(())

    targets = {
        attributes["Id"]: posixpath.normpath(posixpath.join("/xl", attributes["Target"]))[1:]
        for tag, attributes in part("xl/_rels/workbook.xml.rels")
        if tag == "Relationship"
    }
    paths = {
        attributes["name"]: targets[attributes["id"]]
        for tag, attributes in part("xl/workbook.xml")
        if tag == "sheet"
    }
    percents = _percent_styles(part("xl/styles.xml"))
    return lambda name: _survey(part(paths[name].replace("xl/xl/", "xl/")), percents)


def _percent_styles(styles: Iterator[Event]) -> set[str]:
    formats, numbers, section = {}, [], ""
    for tag, attributes in styles:
        if tag in ("numFmts", "cellXfs", "/numFmts", "/cellXfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            formats[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif (section, tag) == ("cellXfs", "xf"):
            numbers.append(int(attributes.get("numFmtId", 0)))
    return {str(style) for style, number in enumerate(numbers) if is_percent(number, formats)}


def _survey(sheet: Iterator[Event], percents: set[str]) -> Survey:
    found, row, column = Survey(), -1, -1
    cell: dict[str, str] = {}
    inside, value, is_formula = "", "", False
    for tag, attributes in sheet:
        if tag == "row":
            row, column = int(attributes.get("r", row + 2)) - 1, -1
        elif tag == "c":
            cell, value, is_formula, column = attributes, "", False, column + 1
            if place := re.fullmatch(r"([A-Z]+)(\d+)", attributes.get("r", "").upper()):
                row = int(place[2]) - 1
                column = sum((ord(c) - 64) * 26**n for n, c in enumerate(place[1][::-1])) - 1
        elif tag == "f":
            is_formula = True
        elif not tag and inside in ("v", "t"):
            value += attributes["text"][:40]
        elif tag == "/c" and (value or is_formula):
            found.reach(row, column)
            if cell.get("t") == "e" or not (value or cell.get("t") == "str"):
                found.errors[row, column] = value or NEVER_CALCULATED
            elif cell.get("s") in percents:
                found.percents.add((row, column))
        inside = tag or inside
    return found
