"""From a file to all the columns of figures against ages that it holds."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice, pairwise, zip_longest
from typing import NamedTuple

from zinsfuss.base.errors import TableError, note
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.base.wording import option
from zinsfuss.files.cells import Row, Sheet
from zinsfuss.files.choices import TableChoice
from zinsfuss.files.sheets import sheets_of
from zinsfuss.files.source import Source
from zinsfuss.files.tables import picking
from zinsfuss.files.tables.blocks import Block, FilterFor, RowFilter, find_blocks
from zinsfuss.files.tables.candidates import Candidate, candidates_of
from zinsfuss.files.tables.headers import layout_of
from zinsfuss.files.tables.long_select import widened
from zinsfuss.text import table_headers, vocabulary
from zinsfuss.text.ages import parse_age
from zinsfuss.text.numbers import is_number

_FILE_METADATA = ("table name", "table identity", "provider name", "content type")
_ROWS_REMEMBERED = 400  # This is enough for any table that has no ages.


class Reshape(NamedTuple):
    """How a kind of table is brought into shape: first its rows, and then each of its blocks."""

    rows: Callable[[Iterable[Row]], Iterable[Row]]
    block: Callable[[Block], Iterator[Block]]


@dataclass(eq=False)
class Contents:
    name: str
    tables: list[list[Candidate]]  # Each table has a candidate for every column.
    only_year: str | None = None  # A huge file is cut down to the year asked for.

    @property
    def candidates(self) -> list[Candidate]:
        return list(chain.from_iterable(self.tables))


def contents_of(source: Source, pick: TableChoice, reshape: Reshape | None = None) -> Contents:
    """By default, `reshape` lays a long block of select rates out wide."""
    reshape = reshape or Reshape(_one_age_a_row, widened)
    tables: list[list[Candidate]] = []
    only_year, has_bare_figures = None, False

    def filter_for(block: Block, narrowest: bool) -> RowFilter | None:
        nonlocal only_year
        if narrowest:
            only_year = pick.year
        return picking.row_filter(pick, block, narrowest)

    for sheet in sheets_of(source, pick.sheet):
        where = f"{source.name}, sheet {sheet.name}" if sheet.name else source.name
        blocks, lacks_ages = _blocks_of(
            sheet._replace(rows=reshape.rows(sheet.rows)), where, pick, filter_for
        )
        has_bare_figures |= lacks_ages
        of_sheet = list(_tables_in(blocks, reshape, sheet, where))
        move_captions_up(of_sheet, blocks[-1].below if blocks else [], where)
        tables += of_sheet
    # Stray figures in a preamble or a sheet of notes are no rival to a table with a header.
    sound = [t for t in tables if _has_named_ages(t[0].block) or len(t[0].ages()) > 4] or tables
    if sound:
        return Contents(source.name, sound, only_year)
    if pick.where:
        picked = ", ".join(f"{key}={value}" for key, value in pick.where)
        raise TableError(f"{source.name} has no rows with {picked}")
    advice = ""
    if has_bare_figures:
        advice = f"if it has a row for each age, give the first with {option('first_age')} AGE"
    raise TableError(f"{source.name} holds no table: it needs ages, and q_x or l_x", advice=advice)


def _blocks_of(
    sheet: Sheet, where: str, pick: TableChoice, filter_for: FilterFor
) -> tuple[list[Block], bool]:
    """Its blocks, turned or given ages if need be, and whether it has figures that lack ages."""
    top: list[Row] = []
    blocks = list(find_blocks(_remembered(sheet, top), where, filter_for))
    rows = _turned(top)
    if pick.first_age is not None and not rows and _lacks_ages(blocks):
        rows = _counted(top, pick.first_age, sheet)
    if rows:
        blocks = list(find_blocks(rows, where, filter_for))
    return blocks, sum(is_number(row.cell(0)) for row in top) > 2 and _lacks_ages(blocks)


def _tables_in(
    blocks: list[Block], reshape: Reshape, sheet: Sheet, where: str
) -> Iterator[list[Candidate]]:
    for block in chain.from_iterable(map(reshape.block, blocks)):
        block.metadata.update({k: v for k, v in blocks[0].metadata.items() if k in _FILE_METADATA})
        if not block.complete:
            raise picking.too_many(block, where)
        if block.rows and (layout := layout_of(block, where)) and layout.figures:
            yield from candidates_of(block, layout, sheet, where)


def _has_named_ages(block: Block) -> bool:
    return any(table_headers.names_age(cell) for row in block.header for cell in row.cells)


def _remembered(sheet: Sheet, top: list[Row]) -> Iterator[Row]:
    for row in sheet.rows:
        if len(top) < _ROWS_REMEMBERED:
            top.append(row)
        yield row


def _turned(top: list[Row]) -> list[Row]:
    """A table whose ages run across the page, on its side."""
    across: list[Row] = []
    for row in top:
        lists_ages = table_headers.names_age(row.cell(0)) and row.cell(1).isdigit()
        if row.line < 50 and len(row.cells) > 8 and (bool(across) or lists_ages):
            across.append(row)
    titles = [row.cell(0) for row in across[1:]]
    if not (
        titles and all(table_headers.measure(text) or table_headers.sex(text) for text in titles)
    ):
        return []
    turned = zip_longest(*(row.cells for row in across), fillvalue="")
    return [Row(across[1].line, list(cells)) for cells in turned]


def _one_age_a_row(rows: Iterable[Row]) -> Iterator[Row]:
    """Where each row is a whole table, with its labels in front and the ages across the top."""
    rows = iter(rows)
    top = list(islice(rows, _ROWS_REMEMBERED))
    places = (n for n in range(min(len(top) - 1, 50)) if _first_age_across(top[n], top[n + 1]))
    place = next(places, None)
    if place is None or _turned(top):
        yield from chain(top, rows)
        return
    header, first = top[place], _first_age_across(top[place], top[place + 1])
    keys = ["" if table_headers.names_age(cell) else cell for cell in header.cells[:first]]
    yield from top[:place]
    yield Row(header.line, [*keys, "age", "figures"])
    for row in chain(top[place + 1 :], rows):
        pairs = list(zip(header.cells[first:], row.cells[first:], strict=False))
        if not any(is_number(figure) for _, figure in pairs):
            yield row
            continue
        for age, figure in pairs:
            if parse_age(age):
                yield Row(row.line, [*row.cells[:first], age, figure])


def _first_age_across(header: Row, below: Row) -> int:
    """The column at which ages begin to count up into old age, or 0 if they do not."""
    if len(header.cells) < 10:
        return 0
    ages = [parse_age(cell.strip()) for cell in header.cells]
    first = next((n for n, age in enumerate(ages) if age), 0)
    years = [age.years for age in ages if age]
    counts_up = len(years) > 8 and years == list(range(years[0], years[0] + len(years)))
    # A select table has its durations across the top, and its ages down the side.
    has_ages_down = any((age := parse_age(c)) and age.years <= MAX_AGE for c in below.cells[:first])
    return first if counts_up and 60 <= years[-1] <= MAX_AGE and not has_ages_down else 0


def _lacks_ages(blocks: list[Block]) -> bool:
    """No column counts up, but for one of row numbers."""
    return not any(
        _has_named_ages(block) or (_counts_up(block, index) and not block.numbers_rows(index))
        for block in blocks
        for index in range(20)
    )


def _counts_up(block: Block, index: int) -> bool:
    ages = [parse_age(row.cell(index)) for row in block.rows[:4]]
    return {b.years - a.years if a and b else 0 for a, b in pairwise(ages)} == {1}


def _counted(top: list[Row], first_age: int, sheet: Sheet) -> list[Row]:
    """The rows of figures with their ages in front, and any row numbers left out."""
    filled = [
        place
        for place, row in enumerate(top)
        if any(is_number(c.strip()) and (place or table_headers.year(c) != c) for c in row.cells)
    ]
    if not filled or len(top) == _ROWS_REMEMBERED:
        return []
    *titles, header = [Row(0, []), *(row for row in top[: filled[0]] if any(row.cells))]
    body = top[filled[0] : filled[-1] + 1]
    if sheet.found_by == "commas" and len(header.cells) == 1:  # The commas were then decimal ones.
        body = [Row(row.line, [",".join(row.cells)]) for row in body]
    skip = [row.cell(0) for row in body] == [str(n + 1) for n in range(len(body))]
    aged = (Row(row.line, [str(age), *row.cells[skip:]]) for age, row in enumerate(body, first_age))
    return [*titles, Row(body[0].line - 1, ["age", *(header.cells[skip:] or ["figures"])]), *aged]


def move_captions_up(tables: list[list[Candidate]], below_last: list[str], where: str) -> None:
    """Until now, each table has had the text above it for its caption."""
    caption = [text for text in below_last if not re.match(vocabulary.FOOTER, text)]
    if len(tables) < 2 or not caption:
        return
    titles = [table[0].title for table in tables]
    lacks_title = not titles[0] and len(set(titles)) == len(titles)
    last = table_headers.labels(caption)
    moved = {kind: labels for kind in last if (labels := _moved(tables, kind, last[kind]))}
    if moved or lacks_title:
        note(f"{where}: each caption is taken to stand below its table")
        for place, title in enumerate([*titles[1:], caption[-1]]):
            for candidate in tables[place]:
                candidate.title = title
                candidate.labels |= {kind: labels[place] for kind, labels in moved.items()}


def _moved(tables: list[list[Candidate]], kind: str, last: str) -> list[str]:
    """The sex or the year of each table, if the captions give them and the first table has none."""
    first, *later = (table[0].labels.get(kind, "") for table in tables)
    is_headed = any(kind in candidate.column.labels for table in tables for candidate in table)
    is_below = not is_headed and first in ("", "both") and all(later) and later[-1] != last
    return [*later, last] if is_below else []
