"""From rows to blocks: titles, a header, and the rows of figures under them."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from zinsfuss.base.errors import TableError
from zinsfuss.base.limits import MAX_AGE, MAX_CELLS, MAX_COLUMNS, MAX_TEXT_ROWS
from zinsfuss.files.cells import Row
from zinsfuss.text import table_headers, vocabulary
from zinsfuss.text.ages import parse_age
from zinsfuss.text.numbers import is_error, is_number

RowFilter = Callable[[list[str]], bool]
FilterFor = Callable[["Block", bool], RowFilter | None]  # True asks for the narrowest filter.
_REMEMBERED_ROWS = 60  # So many rows of text above a block are kept.
_DIGIT = re.compile(r"\d")


@dataclass
class Block:
    titles: list[str]
    metadata: dict[str, str]  # It comes from lines such as "Content Type:,Annuitant Mortality".
    header: list[Row]
    rows: list[Row] = field(default_factory=list)
    # This holds the text that was met before a line of figures.
    breaks: dict[int, list[str]] = field(default_factory=dict)
    complete: bool = True
    is_continued: bool = False  # Its header says that it is a later page.
    below: list[str] = field(default_factory=list)  # The last block has the text that follows it.

    def names(self, column: int) -> list[str]:
        """The header cells that stand in this column, from the top."""
        return list(dict.fromkeys(row.cell(column) for row in self.header if row.cell(column)))

    def numbers_rows(self, column: int) -> bool:
        """It is left blank in the header and counts from 1, as R's row names do."""
        blank = bool(self.header) and not self.names(column)
        return blank and [row.cell(column) for row in self.rows[:2]] == ["1", "2"]

    def keyed_rows(self, columns: list[int]) -> Iterator[tuple[tuple[str, ...], Row]]:
        """Each row with its texts in these columns. One written once stands for the rows below."""
        key = ("",) * len(columns)
        for row in self.rows:
            key = tuple(row.cell(i) or above for i, above in zip(columns, key, strict=True))
            yield key, row


def find_blocks(rows: Iterable[Row], where: str, filter_for: FilterFor) -> Iterator[Block]:
    """Rows that the block's filter rejects are dropped as they come, so a huge file streams."""
    block, keeper = None, _Keeper(filter_for)
    above: deque[Row] = deque(maxlen=_REMEMBERED_ROWS)
    under_header, text_rows = False, 0
    for row in rows:
        if not above and keeper.is_of_another_table(row):
            continue
        _check_width(row, where)
        if not _is_data(row, expected=under_header or block is not None):
            above.append(row)
            under_header, text_rows = under_header or _is_header(row), text_rows + 1
            if text_rows > MAX_TEXT_ROWS:
                raise TableError(f"{where} has over {MAX_TEXT_ROWS:,} lines without figures")
            continue
        if block is None or under_header:
            yield from filter(None, [block])
            block = _start(list(above), row)
            keeper.open(block, len(row.cells))
        elif above:
            block.breaks[row.line] = [text for text in map(_joined, above) if text]
        above.clear()
        under_header = False
        keeper.add(block, row)
        if not block.complete:
            break
    if block:
        block.below = [text for text in map(_joined, above) if text]
    yield from filter(None, [block])


class _Keeper:
    """Keeps the rows that pass the current block's filter, up to the limit of cells in a file."""

    def __init__(self, filter_for: FilterFor) -> None:
        self._filter: RowFilter | None = None
        self._filter_for, self._width, self._cells = filter_for, 0, 0

    def open(self, block: Block, width: int) -> None:
        self._filter, self._width = self._filter_for(block, False), width

    def is_of_another_table(self, row: Row) -> bool:
        """The filter rejects it, and it is not the header over the next block."""
        if len(row.cells) != self._width or self._passes(row):
            return False
        return bool(_DIGIT.match(row.cells[-1])) or not _is_header(row)

    def add(self, block: Block, row: Row) -> None:
        if self._passes(row):
            block.rows.append(row)
            self._cells += len(row.cells)
        if self._cells > MAX_CELLS:
            self._filter = self._filter_for(block, True)
            self._cells -= sum(len(row.cells) for row in block.rows)
            block.rows = list(filter(self._passes, block.rows))
            self._cells += sum(len(row.cells) for row in block.rows)
            block.complete = self._cells < 0.9 * MAX_CELLS

    def _passes(self, row: Row) -> bool:
        return self._filter is None or self._filter(row.cells)


def _check_width(row: Row, where: str) -> None:
    if len(row.cells) > MAX_COLUMNS and len(_filled(row)) > MAX_COLUMNS:
        raise TableError(f"{where}, line {row.line}: over the limit of {MAX_COLUMNS:,} columns")


def _filled(row: Row) -> list[str]:
    return [text for cell in row.cells if (text := cell.strip())]


def _joined(row: Row) -> str:
    return " ".join(_filled(row))


def _is_metadata(cells: list[str]) -> bool:
    """A key with its value, or a comment; but not a spreadsheet's #DIV/0!."""
    return bool(cells) and bool(re.search(r"[:#]$|^#(?![A-Z/0]+[!?]?$)", cells[0]))


def _is_data(row: Row, expected: bool) -> bool:
    """Under a header one figure is enough, so that a damaged row is reported and not skipped."""
    cells = _filled(row)
    if not cells or _is_metadata(cells):
        return False
    if expected and all(map(is_error, cells[:2])):
        return True
    if len(cells) == 1 and row.cell(0):
        return False
    figures = [cell for cell in cells if is_number(cell) or parse_age(cell)]
    if _heads_columns(cells, figures):
        return False
    if len(figures) > 1 and any((age := parse_age(c)) and age.years <= MAX_AGE for c in figures):
        return True
    return expected and any(table_headers.year(cell) != cell for cell in figures)


def _heads_columns(cells: list[str], figures: list[str]) -> bool:
    """It names the ages, or numbers the columns."""
    numbering = [[str(n) for n in range(start, start + len(figures))] for start in (0, 1)]
    names_ages = any(map(table_headers.names_age, set(cells).difference(figures)))
    return (names_ages and not _labels_its_age(cells)) or (
        len(figures) > 2 and figures in numbering
    )


def _labels_its_age(cells: list[str]) -> bool:
    """Some exports say in every row which variable comes next: "Age", perhaps a code, "5 years"."""
    ages = [n for n, cell in enumerate(cells) if parse_age(cell) and not is_number(cell)]
    return (
        0 < len(ages) < 3
        and ages[0] > 3
        and any(map(table_headers.names_age, cells[ages[0] - 2 : ages[0]]))
    )


def _is_header(row: Row) -> bool:
    cells = _filled(row)
    if _is_metadata(cells):
        return False
    if len(cells) == 1:
        return len(cells[0]) < 6 and table_headers.names_age(cells[0])
    return any(
        table_headers.names_age(cell)
        or (table_headers.symbol(cell) and "=" not in cell and len(cell) < 60)
        or (len(cell) < 30 and (table_headers.measure(cell) or table_headers.sex(cell)))
        for cell in cells
    ) and not any(cell.startswith("=") for cell in cells)


def _is_cut_sentence(row: Row) -> bool:
    """A title that holds the separator, such as "Life table, males, 2019"."""
    first, *rest = cells = _filled(row)
    unbroken = all(row.cell(index) for index in range(len(cells)))
    heads = any(map(table_headers.names_age, cells)) or any(map(table_headers.symbol, rest))
    sexes = {table_headers.sex(cell) for cell in cells} - {None}
    return " " in first and unbroken and not heads and len(sexes) < 2


def _start(above: list[Row], first_figures: Row) -> Block:
    """A block with no rows yet, from the text above its figures."""
    above = [row for row in above if _filled(row)]
    block = Block([], {}, _header(above, first_figures))
    for row in block.header:  # The header of a later page heads the same columns.
        for place, cell in enumerate(row.cells):
            if re.search(vocabulary.CONTINUED, cell):
                row.cells[place] = re.sub(vocabulary.CONTINUED, "", cell)
                block.is_continued = True
    for row in above:
        cells = _filled(row)
        if _is_metadata(cells) and not cells[0].startswith("#") and len(cells) > 1:
            block.metadata[cells[0].rstrip(":# ").lower()] = " ".join(cells[1:])
        elif row not in block.header:
            block.titles.append(_joined(row).lstrip("# "))
    return block


def _header(above: list[Row], first_figures: Row) -> list[Row]:
    """The last row that is like a header, with its neighbours up to the nearest title."""
    indent = min(
        next(i for i, cell in enumerate(row.cells) if cell.strip())
        for row in (*above, first_figures)
    )

    def is_title(row: Row) -> bool:
        cells = _filled(row)
        alone = len(cells) == 1 and bool(row.cell(indent)) and not _is_header(row)
        return alone or _is_metadata(cells) or (row is not above[-1] and _is_cut_sentence(row))

    plain = [i for i, row in enumerate(above) if not is_title(row)]
    first = max((i for i in plain if _is_header(above[i])), default=plain[-1] if plain else 0)
    while first - 1 in plain and (
        above[first - 1].line >= above[first].line - 1 or _is_header(above[first - 1])
    ):
        first -= 1
    return [above[i] for i in plain if i >= first]
