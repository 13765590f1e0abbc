"""The survey of an xlsb workbook. Microsoft's [MS-XLSB] describes its records."""

from collections.abc import Iterator
from struct import unpack_from
from typing import IO
from zipfile import ZipFile

from zinsfuss.files.cells import DAY_ZERO, DAY_ZERO_1904
from zinsfuss.files.workbooks.number_formats import telling_formats
from zinsfuss.files.workbooks.package import Package
from zinsfuss.files.workbooks.survey import ERRORS, Survey

_ROW, _MERGE, _SHEET, _PROPERTIES, _FORMAT, _STYLE, _CELL_STYLES = 0, 176, 156, 153, 44, 47, 617
_FILLED_CELLS, _ERROR_CELLS, _HIDDEN_ROW = range(2, 12), (3, 11), 0x10


class XlsbBook(Package):
    def __init__(self, content: bytes, archive: ZipFile) -> None:
        super().__init__(content, archive, "workbook.bin")
        self._day_zero, self._sheets = DAY_ZERO, dict[str, tuple[str, bool]]()
        for kind, data in _records(self.part("xl/workbook.bin")):
            if kind == _PROPERTIES and data[0] & 1:
                self._day_zero = DAY_ZERO_1904
            elif kind == _SHEET:
                link = _text(data, 8)
                self._sheets[_text(data, 12 + 2 * len(link))] = link, bool(data[0])
        formats, numbers, are_of_cells = {}, [], False
        for kind, data in _records(self.part("xl/styles.bin", lacking=b"")):
            are_of_cells |= kind == _CELL_STYLES
            if kind == _FORMAT:
                formats[unpack_from("<H", data)[0]] = _text(data, 2)
            elif kind == _STYLE and are_of_cells:
                numbers.append(unpack_from("<H", data, 2)[0])
        self._formats = telling_formats(numbers, formats)

    def survey(self, title: str) -> Survey:
        link, is_hidden = self._sheets[title]
        found, row = Survey(is_hidden, day_zero=self._day_zero), 0
        for kind, data in _records(self.part(self.paths[link])):
            if kind == _ROW:
                row = unpack_from("<I", data)[0]
                if data[11] & _HIDDEN_ROW:
                    found.hide(row)
            elif kind == _MERGE:
                top, bottom, left, right = unpack_from("<4I", data)
                found.merge((top, left), (bottom, right))
            elif kind in _FILLED_CELLS:
                column, style = unpack_from("<IH", data)
                found.reach(row, column)
                if kind in _ERROR_CELLS:
                    found.errors[row, column] = ERRORS.get(data[8], "#ERROR!")
                elif style in self._formats:
                    found.formats[row, column] = self._formats[style]
        return found


def _records(part: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    while (kind := _number(part)) is not None:
        yield kind, part.read(_number(part) or 0)


def _number(part: IO[bytes]) -> int | None:
    """Each byte has seven bits of it, and says whether another follows."""
    number = 0
    for shift in range(0, 28, 7):
        byte = part.read(1)
        if not byte:
            return None
        number |= (byte[0] & 0x7F) << shift
        if byte[0] < 0x80:
            break
    return number


def _text(data: bytes, at: int) -> str:
    return data[at + 4 : at + 4 + 2 * unpack_from("<I", data, at)[0]].decode("utf-16-le")
