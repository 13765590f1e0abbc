"""The rows of a file of cases, which is text or a workbook. Its content decides which."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, repeat
from typing import IO, NamedTuple

from zinsfuss.base.errors import ZinsfussError, note
from zinsfuss.base.limits import MAX_LINE_CHARACTERS
from zinsfuss.base.wording import counted, option
from zinsfuss.files.cells import allow_long_cells
from zinsfuss.files.rows.records import (
    CHUNK_CHARACTERS,
    TITLE_LINES,
    BadRow,
    Chunk,
    Knows,
    Records,
    count_known,
)
from zinsfuss.files.sheets import is_workbook
from zinsfuss.files.source import Source

_SPACES = " "


class _Header(NamedTuple):
    known: int
    cells: list[str]
    place: int
    separator: str
    height: int = 1  # A quoted cell may hold line breaks.


class TextRecords(Records):
    def __init__(self, text: IO[str], name: str, knows: Knows) -> None:
        self.name, self._text = name, text
        allow_long_cells()
        lines = [self._read_line() for _ in range(TITLE_LINES)]
        if "\0" in lines[0]:
            raise ZinsfussError(f"{name} is neither a text file nor a workbook")
        filled = [number for number, line in enumerate(lines) if line.strip(" \t\r\n,;")]
        if not filled:
            raise ZinsfussError(f"{name} is empty")
        candidates = [
            _Header(count_known(cells, knows), cells, place, separator, height)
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
        above = [_split([lines[n]], best.separator)[0] for n in filled if n < best.place]
        if above:
            self._leave_out_title(above, best.place + 1, knows)

    def without_header(self) -> None:
        self._waiting, self.line = self._header_text + self._waiting, self.line - 1

    def chunks(self, characters: int = CHUNK_CHARACTERS) -> Iterator[Chunk]:
        """The first two settle how the file is read. Later ones are longer, if those are short."""
        later = characters if characters > CHUNK_CHARACTERS else 3 * characters
        for size in chain([characters] * 2, repeat(later)):
            text, self._waiting = self._waiting + self._text.read(size) + self._read_line(), ""
            if not text:
                return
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
                reason = f"{counted(len(cells), 'cell')} under a header of {width}"
                bad.append(BadRow(line, None, reason))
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


def records_of(source: Source, knows: Knows, sheet: str | None, hidden_rows: str | None) -> Records:
    """The header is the line with the most names that the caller knows."""
    if is_workbook(source):
        from zinsfuss.files.rows.sheet_records import SheetRecords

        return SheetRecords(source, knows, sheet, hidden_rows)
    if sheet is not None:
        advice = f"a curve's is picked by {option('curve_sheet')}"
        raise ZinsfussError(
            f"{source.name} is not a workbook, so it has no sheet {sheet!r}; {advice}"
        )
    if hidden_rows == "skip":
        note(f"{option('hidden_rows')} has no effect, as only a workbook can hide rows")
    return TextRecords(source.text(""), source.name, knows)
