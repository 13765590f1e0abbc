"""The rows of a file of cases that is a workbook."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import islice

from zinsfuss.base.errors import ZinsfussError, note, warn
from zinsfuss.base.wording import option
from zinsfuss.files.cells import Appearance, ByColumn, Sheet, address
from zinsfuss.files.rows.records import (
    CHUNK_CHARACTERS,
    TITLE_LINES,
    USUAL_LINE,
    Chunk,
    Knows,
    Records,
    count_known,
)
from zinsfuss.files.sheets import sheets_of, tell_sheet
from zinsfuss.files.source import Source
from zinsfuss.text.numbers import Percentage

_LINES_NAMED = 5


class SheetRecords(Records):
    """Of the sheet with the best header, unless one is `wanted`."""

    is_sheet = True

    def __init__(
        self, source: Source, knows: Knows, wanted: str | None, hidden_rows: str | None
    ) -> None:
        self.name = source.name
        sheet, place = self._best_header(list(sheets_of(source, wanted)), knows, wanted)
        self._appearance, whole = sheet.appearance or Appearance(), ByColumn.of(sheet.rows)
        self.day_zero, self._first, self._taken = self._appearance.day_zero, place + 1, 0
        *above, header = islice(whole, place + 1)
        self._places = [
            n for n, cells in enumerate(whole.columns) if any(islice(cells, place, None))
        ]
        rows = ByColumn(whole.lines, [whole.columns[n] for n in self._places])
        self._rows = self._shown(rows, hidden_rows)
        self.header = [header.cells[n] for n in self._places]
        if above:
            titles = [[row.cells[n] for n in self._places] for row in above]
            for lines, columns in self._appearance.merges:  # A merged heading says where it ends.
                after = bisect_left(self._places, columns.stop)
                if above[-1].line in lines and titles[-1][after : after + 1] == [""]:
                    titles[-1][after] = "-"
            self._leave_out_title(titles, header.line, knows)

    def without_header(self) -> None:
        self._first -= 1

    def chunks(self, characters: int = CHUNK_CHARACTERS) -> Iterator[Chunk]:
        size = characters // USUAL_LINE
        for start in range(self._first, len(self._rows.lines), size):
            some, self._taken = slice(start, start + size), start + size
            columns = [_with_percent_signs(cells[some]) for cells in self._rows.columns]
            yield Chunk(self._rows.lines[some], columns, None, [])

    def cell(self, line: int, place: int) -> str:
        return f"{super().cell(line, place)} (cell {address(line, self._places[place])})"

    def share_read(self) -> float:
        return min(self._taken / len(self._rows.lines), 1)

    def check_merges(self, used: Mapping[str, int]) -> None:
        lines = self._rows.lines[self._first :]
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

    def _shown(self, rows: ByColumn, hidden_rows: str | None) -> ByColumn:
        lines, hidden = rows.lines[self._first :], list[int]()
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
        if not hidden or hidden_rows != "skip":
            return rows
        skipped = set(hidden)
        return rows.where([line not in skipped for line in rows.lines])


def _with_percent_signs(cells: list[str]) -> list[str]:
    if any(issubclass(kind, Percentage) for kind in set(map(type, cells))):
        return list(map(as_shown, cells))
    return cells


def as_shown(cell: str) -> str:
    if not isinstance(cell, Percentage):
        return cell
    if cell[:3] == "0.0" and len(cell) > 4:  # Most rates are spared the slow way.
        return f"{cell[3]}.{cell[4:]}%"
    return f"{Decimal(cell).scaleb(2):f}%"
