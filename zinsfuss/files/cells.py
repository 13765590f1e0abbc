"""From text to rows of cells, whatever separates them."""

import csv
import datetime
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, compress, islice, pairwise, zip_longest
from typing import IO, NamedTuple, Protocol

from zinsfuss.base.errors import TableError
from zinsfuss.base.limits import MAX_LINE_CHARACTERS
from zinsfuss.text.ages import parse_age
from zinsfuss.text.numbers import is_number
from zinsfuss.text.table_headers import names_age

DAY_ZERO, DAY_ZERO_1904 = datetime.date(1899, 12, 30), datetime.date(1904, 1, 1)
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_GAPS = re.compile(r"[^ \t]+(?: [^ \t]+)*")
_SPACES = re.compile(r'"[^"]*"|[^ \t]+(?: (?:Jahre?|ans?|years?)\b)?')
_SAMPLE_LINES = 300


def address(line: int, column: int) -> str:
    """As a spreadsheet names a cell. Lines count from 1, and columns from 0."""
    higher, last = divmod(column, 26)
    letters = address(line, higher - 1).removesuffix(str(line)) if higher else ""
    return f"{letters}{chr(ord('A') + last)}{line}"


class Merge(NamedTuple):
    lines: range
    columns: range

    def __str__(self) -> str:
        return ":".join(address(self.lines[end], self.columns[end]) for end in (0, -1))


@dataclass
class Appearance:
    is_hidden: bool = False
    hidden_lines: list[range] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    day_zero: datetime.date = DAY_ZERO  # A date is stored as a count of days from this one.


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """Without spaces around it. A workbook's cell keeps its type."""
        cell = self.cells[column] if column < len(self.cells) else ""
        stripped = cell.strip()
        return cell if cell == stripped else stripped


class Cells(Protocol):
    """A column, which may work out its text only as that is asked for."""

    def __getitem__(self, rows: slice, /) -> list[str]: ...

    def __iter__(self) -> Iterator[str]: ...


class ByColumn:
    """A workbook's rows, held as columns, because a long file of cases is read in that way."""

    def __init__(self, lines: Sequence[int], columns: Sequence[Cells]) -> None:
        self.lines, self.columns = lines, columns

    def __iter__(self) -> Iterator[Row]:
        return map(Row, self.lines, map(list, zip(*self.columns, strict=True)))

    @staticmethod
    def of(rows: Iterable[Row]) -> "ByColumn":
        if isinstance(rows, ByColumn):
            return rows
        lines, cells = zip(*rows, strict=True)
        return ByColumn(lines, [list(column) for column in zip_longest(*cells, fillvalue="")])

    def where(self, is_kept: Sequence[bool]) -> "ByColumn":
        columns = [list(compress(cells, is_kept)) for cells in self.columns]
        return ByColumn(list(compress(self.lines, is_kept)), columns)


class Sheet(NamedTuple):
    name: str
    rows: Iterable[Row]
    found_by: str  # This says in words how the cells were found.
    appearance: Appearance | None = None  # Only a workbook has one.

    @property
    def is_hidden(self) -> bool:
        return bool(self.appearance and self.appearance.is_hidden)


def _is_figure(cell: str) -> bool:
    return is_number(cell) or parse_age(cell) is not None


def text_sheet(
    text: IO[str], name: str, is_data: Callable[[str], bool] = _is_figure, known: str = ""
) -> Sheet:
    """Unless the separator is `known`, it is that which makes most of the digits data."""
    lines = _lines(text, name)
    if known:
        return Sheet("", delimited(lines, known, name), SEPARATORS.get(known, "spaces"))
    sample = list(islice(lines, _SAMPLE_LINES))
    ways: list[str | re.Pattern[str]] = [*SEPARATORS, _GAPS, _SPACES]
    scores = [_readable_digits(sample, way, is_data) for way in ways]
    way = next(way for way, score in zip(ways, scores, strict=True) if score >= 0.97 * max(scores))
    for separator in [way] if isinstance(way, str) and max(scores) else [*SEPARATORS, " "]:
        if _has_row_names(sample, separator):
            way, sample[0] = separator, f'""{separator}{sample[0]}'
    if isinstance(way, str):
        return Sheet("", delimited(chain(sample, lines), way, name), SEPARATORS.get(way, "spaces"))
    return Sheet("", _spaced(chain(sample, lines), way, sample, name), "spaces")


def _has_row_names(sample: list[str], separator: str) -> bool:
    """R's write.table leaves the first column out of the header."""
    lines = [line[:20_000].rstrip("\n") for line in sample[:5] if line.strip()]
    header, *rows = [next(csv.reader([line], delimiter=separator)) for line in lines] or [[]]
    have_one_more = all(len(row) == len(header) + 1 and row[0] and row[-1] for row in rows)
    if len(rows) < 2 or not have_one_more or sample[0].isspace():
        return False
    return all(line.startswith('"') for line in lines) or _ages_stand_one_right(header, rows)


def _ages_stand_one_right(header: list[str], rows: list[list[str]]) -> bool:
    columns = [place for place, name in enumerate(header, 1) if names_age(name)]
    ages = [parse_age(row[column]) for column in columns for row in rows]
    steps = {b.years - a.years if a and b else 0 for a, b in pairwise(ages)}
    return steps == {1} and all(header)


def allow_long_cells() -> None:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_CHARACTERS))


def delimited(lines: Iterable[str], separator: str, name: str, before: int = 0) -> Iterator[Row]:
    allow_long_cells()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    start = before + 1
    try:
        for cells in reader:
            if before + reader.line_num > start + 1 and _swallowed_rows(cells, separator):
                raise csv.Error("a quotation mark is never closed")
            yield Row(start, cells)
            start = before + reader.line_num + 1
    except csv.Error as error:
        raise TableError(f"{name}, line {start}: {error}") from None


def _swallowed_rows(cells: list[str], separator: str) -> bool:
    return any(len(re.findall(rf"\n\d+{re.escape(separator)}\d", cell)) > 0 for cell in cells)


def _lines(text: IO[str], name: str) -> Iterator[str]:
    for number, line in enumerate(iter(lambda: text.readline(MAX_LINE_CHARACTERS), ""), 1):
        if len(line) == MAX_LINE_CHARACTERS or "\0" in line:
            raise TableError(f"{name}, line {number}: this is not a text file of figures")
        yield line


def _readable_digits(
    sample: list[str], way: str | re.Pattern[str], is_data: Callable[[str], bool]
) -> int:
    """How many digits end up in cells that read as figures, when lines are split this way."""
    total = 0
    for line in sample:
        if isinstance(way, str):
            cells = next(csv.reader([line[:20_000]], delimiter=way, skipinitialspace=True), [])
        else:
            cells = way.findall(line[:20_000].rstrip("\n"))
        figures = [cell for cell in cells[:40] if is_data(cell.strip())]
        if len(figures) > 1 and (isinstance(way, str) or 2 * len(figures) >= len(cells[:40])):
            total += sum(map(str.isdigit, "".join(figures)))
    return total


def _spaced(
    lines: Iterable[str], token: re.Pattern[str], sample: list[str], name: str
) -> Iterator[Row]:
    """Spaces leave no empty cells, so a short row is placed by where its figures stand."""
    full: list[tuple[int, int]] = []
    width = max((len(cells) for cells in map(token.findall, sample) if _all_data(cells)), default=0)
    for number, raw in enumerate(lines, 1):
        line = raw.rstrip("\n")
        found = list(token.finditer(line))
        cells = [match[0].strip('"') for match in found]
        if not _all_data(cells):
            words = [match[0].strip('"') for match in _SPACES.finditer(line)]
            wide = _GAPS.findall(line)
            cells = next((split for split in (wide, words) if len(split) == width), wide)
            if 1 < len(cells) < width:
                cells = _spread(line, sample, token, width) or cells
        elif len(cells) >= len(full):
            full = [match.span() for match in found]
        else:
            cells = _placed(found, full) or cells
            if len(cells) < len(full) and len(cells) > 1 and _is_figure(cells[-1]):
                raise TableError(
                    f"{name}, line {number}: {len(cells)} cells where the rows above have "
                    f"{len(full)}, and their places do not show which is missing; are there "
                    "spaces between thousands?"
                )
        yield Row(number, cells)


def _all_data(cells: list[str]) -> bool:
    figures = sum(_is_figure(cell.strip()) for cell in cells)
    return figures > 1 and 2 * figures >= len(cells)


def _placed(found: list[re.Match[str]], spans: list[tuple[int, int]]) -> list[str] | None:
    cells = [""] * len(spans)
    for match in found:
        under = [i for i, (a, b) in enumerate(spans) if a < match.end() and match.start() < b]
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = match[0]
    return cells


def _spread(line: str, sample: list[str], token: re.Pattern[str], width: int) -> list[str] | None:
    """A header with fewer cells than the data: each goes over the nearest column."""
    for data in sample:
        found = list(token.finditer(data.rstrip("\n")))
        if len(found) == width and _all_data([match[0] for match in found]):
            cells = [""] * width
            for label in _GAPS.finditer(line):
                middle = sum(label.span())
                nearest = min(range(width), key=lambda i: abs(sum(found[i].span()) - middle))
                cells[nearest] = f"{cells[nearest]} {label[0]}".strip()
            return cells
    return None
