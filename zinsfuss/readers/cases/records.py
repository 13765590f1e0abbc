"""A file of cases, one a row, read in chunks so that its length does not matter."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import IO, NamedTuple

from zinsfuss.errors import ZinsfussError, note
from zinsfuss.limits import MAX_LINE_CHARACTERS
from zinsfuss.readers.files.numbers import folded

CHUNK_CHARACTERS = 2**18
_TITLE_LINES = 20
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
    text: str | None  # the rows as they came, if they hold no quotes or odd line ends
    bad: list[BadRow]


class _Header(NamedTuple):
    known: int
    cells: list[str]
    place: int
    separator: str


def column_key(header: str) -> str:
    return re.sub(r"[ -]", "_", folded(header).lower())


class Records:
    """`knows` says which column keys the caller can use; the header is the line that has them."""

    def __init__(self, text: IO[str], name: str, knows: Callable[[str], object]) -> None:
        self.name, self._text = name, text
        lines = [self._read_line() for _ in range(_TITLE_LINES)]
        if "\0" in lines[0] or lines[0].startswith("PK\x03\x04"):
            raise ZinsfussError(f"{name} is not a text file; save it as CSV")
        filled = [number for number, line in enumerate(lines) if line.strip(" \t\r\n,;")]
        if not filled:
            raise ZinsfussError(f"{name} is empty")
        candidates = [
            _Header(sum(bool(knows(column_key(cell))) for cell in cells), cells, place, separator)
            for place in filled
            for separator in "\t;|," + _SPACES * (not re.search("[\t;|,]", lines[place]))
            for cells in [_split(lines[place], separator)]
        ]
        # Words of a title may look like column names; a header is made of little else.
        likely = (c for c in candidates if c.separator != _SPACES or 2 * c.known >= len(c.cells))
        best = max(likely, key=lambda own: (own.known, -own.place, len(own.cells)))
        self.header, self.separator, self.line = best.cells, best.separator, best.place + 1
        self._header_text, self._waiting = lines[best.place], "".join(lines[self.line :])
        if best.place > filled[0]:
            note(f"{name}: the lines above the header on line {self.line} are left out")

    def without_header(self) -> None:
        """The first line turned out to be data."""
        self._waiting, self.line = self._header_text + self._waiting, self.line - 1

    def chunks(self, characters: int = CHUNK_CHARACTERS) -> Iterator[Chunk]:
        while text := self._waiting + self._text.read(characters) + self._read_line():
            self._waiting = ""
            yield self._plain_chunk(text) or self._general_chunk(text)

    def _read_line(self) -> str:
        line = self._text.readline(MAX_LINE_CHARACTERS)
        if len(line) == MAX_LINE_CHARACTERS:
            raise ZinsfussError(f"{self.name} has a line of over {len(line):,} characters")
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
        if not all(columns[0]):  # there may be empty rows
            return None
        self.line += count
        return Chunk(range(self.line - count + 1, self.line + 1), columns, text, [])

    def _general_chunk(self, text: str) -> Chunk:
        own, width = io.StringIO(text, newline="").readlines(), len(self.header)
        # A quoted cell may run on past the end of the chunk.
        source = chain(own, iter(self._read_line, ""))
        if self.separator == _SPACES:
            source = (line.strip() for line in source)  # type: ignore[assignment]
        reader = csv.reader(
            source,
            delimiter=self.separator,
            skipinitialspace=self.separator == _SPACES,
            strict=True,
        )
        lines, rows, bad = [], [], []
        while reader.line_num < len(own):
            line = self.line + reader.line_num + 1
            try:
                cells = next(reader)
            except csv.Error as error:
                raise ZinsfussError(f"{self.name}, line {line}: bad quoting ({error})") from None
            if not "".join(cells).strip():
                continue
            if len(cells) < width or any(cells[width:]):
                bad.append(BadRow(line, None, f"{len(cells)} cells under a header of {width}"))
            else:
                lines.append(line)
                rows.append(cells)
        self.line += reader.line_num
        return Chunk(lines, [[row[index] for row in rows] for index in range(width)], None, bad)


def _split(line: str, separator: str) -> list[str]:
    text = line.strip() if separator == _SPACES else line.rstrip("\r\n")
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=separator == _SPACES))
    except csv.Error:
        return [text]
