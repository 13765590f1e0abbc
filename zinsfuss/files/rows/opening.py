"""The rows of a file of cases, which is text or a workbook. Its content decides which."""

import csv
import io
import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import chain, repeat
from typing import IO, NamedTuple

from zinsfuss.base.errors import ZinsfussError, note, warn
from zinsfuss.base.limits import MAX_LINE_CHARACTERS
from zinsfuss.base.wording import counted, option
from zinsfuss.files.cells import Appearance, Row, Sheet, address, allow_long_cells
from zinsfuss.files.rows.records import (
    CHUNK_CHARACTERS,
    TITLE_LINES,
    BadRow,
    Chunk,
    Knows,
    Records,
    count_known,
)
from zinsfuss.files.sheets import is_workbook, sheets_of, tell_sheet
from zinsfuss.files.source import Source
from zinsfuss.text.numbers import Percentage

_SPACES = " "
_USUAL_LINE, _LINES_NAMED = 32, 5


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


class SheetRecords(Records):
    """Of the sheet with the best header, unless one is `wanted`."""

    is_sheet = True

    def __init__(
        self, source: Source, knows: Knows, wanted: str | None, hidden_rows: str | None
    ) -> None:
        self.name = source.name
        sheet, place = self._best_header(list(sheets_of(source, wanted)), knows, wanted)
        self._appearance, rows = sheet.appearance or Appearance(), list(sheet.rows)
        self.day_zero, widths = self._appearance.day_zero, {len(row.cells) for row in rows}
        width = max(widths)
        if len(widths) > 1:
            rows = [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows]
        above, header, body = rows[:place], rows[place], rows[place + 1 :]
        self._places = [
            n for n in range(width) if header.cells[n] or any(row.cells[n] for row in body)
        ]
        self._rows, self._first, self._taken = [header, *self._shown(body, hidden_rows)], 1, 0
        self.header = [header.cells[n] for n in self._places]
        if above:
            titles = [[row.cells[n] for n in self._places] for row in above]
            for lines, columns in self._appearance.merges:  # A merged heading says where it ends.
                after = bisect_left(self._places, columns.stop)
                if above[-1].line in lines and titles[-1][after : after + 1] == [""]:
                    titles[-1][after] = "-"
            self._leave_out_title(titles, header.line, knows)

    def without_header(self) -> None:
        self._first = 0

    def chunks(self, characters: int = CHUNK_CHARACTERS) -> Iterator[Chunk]:
        size = characters // _USUAL_LINE
        for start in range(self._first, len(self._rows), size):
            some, self._taken = self._rows[start : start + size], start + size
            every = list(zip(*(row.cells for row in some), strict=True))
            columns = [_with_percent_signs(every[n]) for n in self._places]
            yield Chunk([row.line for row in some], columns, None, [])

    def cell(self, line: int, place: int) -> str:
        return f"{super().cell(line, place)} (cell {address(line, self._places[place])})"

    def share_read(self) -> float:
        return min(self._taken / len(self._rows), 1)

    def check_merges(self, used: Mapping[str, int]) -> None:
        lines = [row.line for row in self._rows[self._first :]]
        for merge in self._appearance.merges:
            names = [name for name, place in used.items() if self._places[place] in merge.columns]
            rows = bisect_left(lines, merge.lines.stop) - bisect_left(lines, merge.lines.start)
            merged = f"{self.name}: the cells {merge} are merged"
            if rows > 1 and "amount" in names:
                raise ZinsfussError(
                    f"{merged}, so the amount may be each row's or their sum; give each row its own"
                )
            if rows and len(names) > 1:
                warn(f"{merged}; only the first of their columns takes the value")
            elif rows > 1 and names:
                note(f"{merged}; each of their rows takes the {names[0]}")

    def _best_header(
        self, sheets: list[Sheet], knows: Knows, wanted: str | None
    ) -> tuple[Sheet, int]:
        headers = [
            (count_known(row.cells, knows), place, sheet)
            for sheet in sheets
            for place, row in zip(range(TITLE_LINES), sheet.rows, strict=False)
        ]
        if not headers:
            raise ZinsfussError(f"{self.name} is empty")
        known, place, best = max(headers, key=lambda header: header[0])
        rivals = [(n, sheet) for n, _, sheet in headers if sheet is not best and 2 * n >= known > 0]
        others = ", ".join(dict.fromkeys(sheet.name for _, sheet in rivals))
        has_twin = any(n == known and not sheet.is_hidden for n, sheet in rivals)
        tell_sheet(self.name, best, others, "input_sheet", wanted is not None, has_twin)
        return best, place

    def _shown(self, rows: list[Row], hidden_rows: str | None) -> list[Row]:
        if not self._appearance.hidden_lines:
            return rows
        lines, hidden = [row.line for row in rows], list[int]()
        for run in self._appearance.hidden_lines:
            hidden += lines[bisect_left(lines, run.start) : bisect_left(lines, run.stop)]
        if hidden and hidden_rows is None:
            named = ", ".join(map(str, hidden[:_LINES_NAMED]))
            if len(hidden) > _LINES_NAMED:
                named += ", …"
            many = f"{len(hidden):,} rows are hidden (lines {named})"
            which = many if len(hidden) > 1 else f"line {named} is hidden"
            warn(
                f"{self.name}: {which}, but counted all the same; "
                f"{option('hidden_rows', 'skip')} takes only the rows shown, and keep takes all",
                field="hidden_rows",
            )
        skipped = set(hidden if hidden_rows == "skip" else ())
        return [row for row in rows if row.line not in skipped]


def _with_percent_signs(cells: Sequence[str]) -> list[str]:
    if any(issubclass(kind, Percentage) for kind in set(map(type, cells))):
        return list(map(as_shown, cells))
    return list(cells)


def as_shown(cell: str) -> str:
    return f"{Decimal(cell).scaleb(2):f}%" if isinstance(cell, Percentage) else cell


def records_of(source: Source, knows: Knows, sheet: str | None, hidden_rows: str | None) -> Records:
    """The header is the line with the most names that the caller knows."""
    if is_workbook(source):
        return SheetRecords(source, knows, sheet, hidden_rows)
    if sheet is not None:
        advice = f"a curve's is picked by {option('curve_sheet')}"
        raise ZinsfussError(
            f"{source.name} is not a workbook, so it has no sheet {sheet!r}; {advice}"
        )
    if hidden_rows == "skip":
        note(f"{option('hidden_rows')} has no effect, as only a workbook can hide rows")
    return TextRecords(source.text(""), source.name, knows)
