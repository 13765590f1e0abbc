"""The survey of an xlsx workbook."""

import io
import re
from collections.abc import Iterator
from datetime import date
from typing import IO
from zipfile import ZipFile

from zinsfuss.files.cells import DAY_ZERO, DAY_ZERO_1904
from zinsfuss.files.workbooks.number_formats import telling_formats
from zinsfuss.files.workbooks.package import Event, Package, events
from zinsfuss.files.workbooks.survey import Grid, Place, Survey, moment_of
from zinsfuss.files.workbooks.usual_rows import without_usual_rows
from zinsfuss.text.numbers import NEVER_CALCULATED

_TRUE, _FALSE = ("1", "true"), ("0", "false")


class XlsxBook(Package):
    def __init__(self, content: bytes, archive: ZipFile) -> None:
        super().__init__(content, archive, "workbook.xml")
        listing = list(events(self.part("xl/workbook.xml")))
        self._sheets = {sheet["name"]: sheet for tag, sheet in listing if tag == "sheet"}
        self._flags = {name for _, tag in listing for name, text in tag.items() if text in _TRUE}
        (calculation,) = [settings for tag, settings in listing if tag == "calcPr"][:1] or [{}]
        self._is_uncalculated = (
            "fullCalcOnLoad" in self._flags
            or calculation.get("calcCompleted") in _FALSE
            or (calculation.get("calcMode") == "manual" and calculation.get("calcOnSave") in _FALSE)
        )
        self._formats = _formats_by_style(events(self.part("xl/styles.xml")))

    def survey(self, title: str) -> Survey:
        sheet = self._sheets[title]
        day_zero = DAY_ZERO_1904 if "date1904" in self._flags else DAY_ZERO
        found = Survey(sheet.get("state", "visible") != "visible", day_zero=day_zero)
        zeros, has_results = list[Place](), "fullCalcOnLoad" not in self._flags
        path = self.paths[sheet["id"]]
        part = self._past_usual_rows(path, found) if day_zero == DAY_ZERO else self.part(path)
        for place, cell, value, is_formula in _cells(events(part), found):
            found.reach(*place)
            if cell.get("t") == "e" or not (value or cell.get("t") == "str"):
                found.errors[place] = value or NEVER_CALCULATED
            elif cell.get("s") in self._formats or place[1] in found.usual_formats:
                found.formats[place] = self._formats.get(cell.get("s", ""), "")
            if is_formula and value and self._is_uncalculated:
                found.has_stale_results = True
            if day_zero == DAY_ZERO_1904 and cell.get("t", "n") == "n":
                found.days[place] = value
            if is_formula and not has_results:
                zeros.append(place)
                has_results = value not in ("0", "")
        # Some programs store 0 for every formula, and leave it to Excel to calculate them.
        found.errors |= dict.fromkeys(() if has_results else zeros, NEVER_CALCULATED)
        found.has_stale_results &= has_results
        return found

    def _past_usual_rows(self, path: str, found: Survey) -> IO[bytes]:
        usual = without_usual_rows(self.part(path), trusts_formulas=not self._is_uncalculated)
        if usual is None:
            return self.part(path)
        for letters, style in usual.styles.items():
            found.reach(usual.last_line - 1, _column(letters))
            if style in self._formats:
                found.usual_formats[_column(letters)] = self._formats[style]
        return io.BytesIO(usual.rest)

    def grid(self, title: str, survey: Survey) -> Grid:
        """Before 0.9.1, which needs Python 3.11, calamine counts some 1904 dates from 1900."""
        grid = super().grid(title, survey)
        for (row, column), days in survey.days.items():
            if days and isinstance(grid[row][column], date):
                grid[row][column] = moment_of(float(days), survey.day_zero)
        return grid


def _formats_by_style(styles: Iterator[Event]) -> dict[str, str]:
    formats, numbers, section = {}, [], ""
    for tag, attributes in styles:
        if tag in ("numFmts", "cellXfs", "/numFmts", "/cellXfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            formats[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif (section, tag) == ("cellXfs", "xf"):
            numbers.append(int(attributes.get("numFmtId", 0)))
    return {str(style): code for style, code in telling_formats(numbers, formats).items()}


def _cells(
    sheet: Iterator[Event], found: Survey
) -> Iterator[tuple[Place, dict[str, str], str, bool]]:
    """Each filled cell, its value, and whether it is a formula. The layout goes into `found`."""
    row, column, cell = -1, -1, dict[str, str]()
    inside, value, is_formula = "", "", False
    for tag, attributes in sheet:
        if tag == "row":
            row, column = int(attributes.get("r", row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE:
                found.hide(row)
        elif tag == "c":
            cell, value, is_formula = attributes, "", False
            row, column = _place(attributes.get("r", "")) or (row, column + 1)
        elif tag == "f":
            is_formula = True
        elif not tag and inside in ("v", "t"):
            value += attributes["text"][:40]
        elif tag == "/c" and (value or is_formula):
            yield (row, column), cell, value, is_formula
        elif tag == "mergeCell":
            first, _, last = map(_place, attributes["ref"].partition(":"))
            if first and last:
                found.merge(first, last)
        inside = tag or inside


def _place(address: str) -> Place | None:
    found = re.fullmatch(r"([A-Z]+)(\d+)", address.upper())
    if not found:
        return None
    return int(found[2]) - 1, _column(found[1])


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**n for n, letter in enumerate(reversed(letters))) - 1
