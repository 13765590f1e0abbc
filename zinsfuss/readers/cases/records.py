"""A file of cases, one a row, read in chunks so that its length does not matter."""

import csv
import io
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from typing import IO, NamedTuple

from zinsfuss.errors import ZinsfussError, note
from zinsfuss.limits import MAX_LINE_CHARACTERS
from zinsfuss.readers.files.cells import allow_long_cells
from zinsfuss.readers.files.numbers import Percentage, folded
from zinsfuss.readers.files.sheets import is_workbook, sheets_of
from zinsfuss.readers.files.source import Source

CHUNK_CHARACTERS = 2**18
_TITLE_LINES, _USUAL_LINE, _LONGEST_NAME = 20, 32, 200
_SPACES = " "


class BadRow(NamedTuple):
    line: int
    column: str | None
    reason: str

    def message(self, file: str) -> str:
        column = f", column {self.column}" if self.column else ""
        return f"{file}, line {self.line}{column}: {self.reason}"


class Chunk(NamedTuple):
    lines: Sequence[int]
    columns: list[list[str]]
    text: str | None  # These are the rows as they came, if they hold no quotes or odd line ends.
    bad: list[BadRow]


class _Header(NamedTuple):
    known: int
    cells: list[str]
    place: int
    separator: str
    height: int = 1  # A quoted cell may hold line breaks.


Knows = Callable[[str], object]


def column_key(header: str) -> str:
    return re.sub(r"[ -]", "_", folded(header).lower())


def records_of(source: Source, knows: Knows, sheet: str | None = None) -> "Records":
    """`knows` says which headers the caller can use; the header is the line that has them."""
    if is_workbook(source):
        return _SheetRecords(source, knows, sheet)
    if sheet is not None:
        raise ZinsfussError(f"{source.name} is not a workbook, so it has no sheet {sheet!r}")
    return _TextRecords(source.text(""), source.name, knows)


class Records(ABC):
    name: str
    header: list[str]
    separator = ","
    has_title = False  # Lines above the header are left out.

    @abstractmethod
    def without_header(self) -> None:
        """The first line turned out to be data."""

    @abstractmethod
    def chunks(self, characters: int = CHUNK_CHARACTERS) -> Iterator[Chunk]: ...

    def share_read(self) -> float | None:
        """It is known only where the whole file has been read ahead."""
        return None

    def _leave_out_title(self, header_line: int) -> None:
        self.has_title = True
        note(f"{self.name}: the lines above the header on line {header_line} are left out")


class _SheetRecords(Records):
    """Of the sheet with the best header, unless one is named."""

    def __init__(self, source: Source, knows: Knows, wanted: str | None) -> None:
        sheets = {sheet.name: list(sheet.rows) for sheet in sheets_of(source, wanted)}
        headers = [
            (_known(row.cells, knows), place, title)
            for title, rows in sheets.items()
            for place, row in enumerate(rows[:_TITLE_LINES])
        ]
        if not headers:
            raise ZinsfussError(f"{source.name} is empty")
        known, place, title = max(headers, key=lambda header: header[0])
        if others := [
            *dict.fromkeys(t for n, _, t in headers if t != title and 2 * n >= known > 0)
        ]:
            note(
                f"{source.name}: only the sheet {title} is read, and not {', '.join(others)}; "
                "--input-sheet picks another"
            )
        self.name, self._rows, self._first = source.name, sheets[title][place:], 1
        width = max(len(row.cells) for row in self._rows)
        for row in self._rows:
            row.cells.extend([""] * (width - len(row.cells)))
        self._places = [n for n in range(width) if any(row.cells[n] for row in self._rows)]
        self.header = [self._rows[0].cells[n] for n in self._places]
        if place:
            self._leave_out_title(self._rows[0].line)

    def without_header(self) -> None:
        self._first = 0

    def share_read(self) -> float:
        return self._last_line / self._rows[-1].line

    def chunks(self, characters: int = CHUNK_CHARACTERS) -> Iterator[Chunk]:
        rows, size = self._rows[self._first :], characters // _USUAL_LINE
        for some in (rows[start : start + size] for start in range(0, len(rows), size)):
            self._last_line = some[-1].line
            columns = [[_as_shown(row.cells[n]) for row in some] for n in self._places]
            yield Chunk([row.line for row in some], columns, None, [])


class _TextRecords(Records):
    def __init__(self, text: IO[str], name: str, knows: Knows) -> None:
        self.name, self._text = name, text
        allow_long_cells()
        lines = [self._read_line() for _ in range(_TITLE_LINES)]
        if "\0" in lines[0]:
            raise ZinsfussError(f"{name} is neither a text file nor a workbook")
        filled = [number for number, line in enumerate(lines) if line.strip(" \t\r\n,;")]
        if not filled:
            raise ZinsfussError(f"{name} is empty")
        candidates = [
            _Header(_known(cells, knows), cells, place, separator, height)
            for place in filled
            for separator in "\t;|," + _SPACES * (not re.search("[\t;|,]", lines[place]))
            for cells, height in [_split(lines[place:], separator)]
        ]
        # Words of a title may look like column names; a header is made of little else.
        likely = (c for c in candidates if c.separator != _SPACES or 2 * c.known >= len(c.cells))
        best = max(likely, key=lambda header: (header.known, -header.place, len(header.cells)))
        self.header, self.separator = best.cells, best.separator
        self.line = best.place + best.height
        self._header_text, self._waiting = lines[best.place], "".join(lines[self.line :])
        if best.place > filled[0]:
            self._leave_out_title(best.place + 1)

    def without_header(self) -> None:
        self._waiting, self.line = self._header_text + self._waiting, self.line - 1

    def chunks(self, characters: int = CHUNK_CHARACTERS) -> Iterator[Chunk]:
        while text := self._waiting + self._text.read(characters) + self._read_line():
            self._waiting = ""
            yield self._plain_chunk(text) or self._general_chunk(text)

    def _read_line(self) -> str:
        line = self._text.readline(MAX_LINE_CHARACTERS + 2)
        if len(line) > MAX_LINE_CHARACTERS and len(line.rstrip("\r\n")) > MAX_LINE_CHARACTERS:
            raise ZinsfussError(
                f"{self.name} has a line of over {MAX_LINE_CHARACTERS:,} characters"
            )
        return line

    def _plain_chunk(self, text: str) -> Chunk | None:
        """Where every row is regular, one split finds all the cells."""
        separator, width = self.separator, len(self.header)
        text = (text.replace("\r\n", "\n") if "\r" in text else text).removesuffix("\n")
        if separator == _SPACES or '"' in text or "\r" in text:
            return None
        cells = text.replace("\n", f"{separator}\n{separator}").split(separator)
        count = text.count("\n") + 1
        if (
            len(cells) != count * (width + 1) - 1
            or cells[width :: width + 1].count("\n") != count - 1
        ):
            return None
        columns = [cells[index :: width + 1] for index in range(width)]
        if not all(columns[0]):  # There may be empty rows.
            return None
        self.line += count
        return Chunk(range(self.line - count + 1, self.line + 1), columns, text, [])

    def _general_chunk(self, text: str) -> Chunk:
        lines_at_hand, width = io.StringIO(text, newline="").readlines(), len(self.header)
        # A quoted cell may run on past the end of the chunk.
        source = chain(lines_at_hand, iter(self._read_line, ""))
        if self.separator == _SPACES:
            source = (line.strip() for line in source)  # type: ignore[assignment]
        reader = csv.reader(
            source,
            delimiter=self.separator,
            skipinitialspace=self.separator == _SPACES,
            strict=True,
        )
        lines, rows, bad = [], [], []
        while reader.line_num < len(lines_at_hand):
            line = self.line + reader.line_num + 1
            try:
                cells = next(reader)
            except csv.Error as error:
                raise ZinsfussError(f"{self.name}, line {line}: bad quoting ({error})") from None
            if not "".join(cells).strip():
                continue
            if len(cells) < width or any(cells[width:]):
                bad.append(
                    BadRow(
                        line,
                        None,
                        f"{len(cells)} cell{'s' * (len(cells) > 1)} under a header of {width}",
                    )
                )
            else:
                lines.append(line)
                rows.append(cells)
        self.line += reader.line_num
        return Chunk(lines, [[row[index] for row in rows] for index in range(width)], None, bad)


def _split(lines: list[str], separator: str) -> tuple[list[str], int]:
    """The first row's cells, and how many lines it takes."""
    spaced = separator == _SPACES
    first_line = lines[0].strip() if spaced else lines[0].rstrip("\r\n")
    for source, strict in ([first_line] if spaced else lines, True), ([first_line], False):
        reader = csv.reader(source, delimiter=separator, skipinitialspace=spaced, strict=strict)
        with suppress(csv.Error):
            return next(reader), reader.line_num
    return [first_line], 1


def _known(cells: list[str], knows: Knows) -> int:
    return sum(bool(knows(cell)) for cell in cells if len(cell) < _LONGEST_NAME)


def _as_shown(cell: str) -> str:
    return f"{Decimal(cell).scaleb(2):f}%" if isinstance(cell, Percentage) else cell
