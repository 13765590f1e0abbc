"""The rows of a workbook's sheet of cases, and what its appearance says of them."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from decimal import Decimal

from zinsfuss.errors import ZinsfussError, note, warn
from zinsfuss.readers.cases.records import (
    CHUNK_CHARACTERS,
    TITLE_LINES,
    Chunk,
    Knows,
    Records,
    count_known,
)
from zinsfuss.readers.files.appearance import Appearance, address
from zinsfuss.readers.files.cells import Row, Sheet
from zinsfuss.readers.files.numbers import Percentage
from zinsfuss.readers.files.sheets import sheets_of, tell_sheet
from zinsfuss.readers.files.source import Source

_USUAL_LINE, _LINES_NAMED = 32, 5


class SheetRecords(Records):
    """Of the sheet with the best header, unless one is `wanted`."""

    is_sheet = True

    def __init__(
        self, source: Source, knows: Knows, wanted: str | None, hidden_rows: str | None
    ) -> None:
        self.name = source.name
        sheet, place = self._best_header(list(sheets_of(source, wanted)), knows, wanted)
        self._appearance, rows = sheet.appearance or Appearance(), list(sheet.rows)
        self.day_zero, width = self._appearance.day_zero, max(len(row.cells) for row in rows)
        rows = [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows]
        above, (header, *body) = rows[:place], rows[place:]
        self._places = [n for n in range(width) if any(row.cells[n] for row in (header, *body))]
        self._rows, self._first = [header, *self._shown(body, hidden_rows)], 1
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
            columns = [[as_shown(row.cells[n]) for row in some] for n in self._places]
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
        tell_sheet(self.name, best, others, "--input-sheet", wanted is not None, has_twin)
        return best, place

    def _shown(self, rows: list[Row], hidden_rows: str | None) -> list[Row]:
        lines, hidden = [row.line for row in rows], list[int]()
        for run in self._appearance.hidden_lines:
            hidden += lines[bisect_left(lines, run.start) : bisect_left(lines, run.stop)]
        if hidden and hidden_rows is None:
            named = ", ".join(map(str, hidden[:_LINES_NAMED])) + ", …" * (
                len(hidden) > _LINES_NAMED
            )
            many = f"{len(hidden):,} rows are hidden (lines {named})"
            which = many if len(hidden) > 1 else f"line {named} is hidden"
            warn(
                f"{self.name}: {which}, but counted all the same; "
                "--hidden-rows skip takes only the rows shown, and keep takes all"
            )
        skipped = set(hidden if hidden_rows == "skip" else ())
        return [row for row in rows if row.line not in skipped]


def as_shown(cell: str) -> str:
    return f"{Decimal(cell).scaleb(2):f}%" if isinstance(cell, Percentage) else cell
