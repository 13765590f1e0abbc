"""Finding a list with terms down the side: its column of terms, its header, and its rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import filterfalse
from typing import NamedTuple

from zinsfuss.files.cells import Row
from zinsfuss.files.curves.series import HEAD_ROWS, Cell, Origin, is_figure, texts_of
from zinsfuss.text import curve_headers
from zinsfuss.text.case_headers import is_identifier
from zinsfuss.text.dates import YEARS, is_date
from zinsfuss.text.numbers import has_unit, is_number
from zinsfuss.text.terms import labelled_term

_FEWEST_PARAMETERS = 3  # Fewer rows of figures below the header are rates with a bad term.


class TermColumn(NamedTuple):
    """Of several, the greatest is the likeliest, so the fields stand in order of their weight."""

    has_spans: bool  # It has no dates and no calendar years.
    header_row: int  # This counts from 1, and is 0 if no header names the column as terms.
    is_named_years: bool
    label_score: int  # This is 0 for bare numbers, and highest for the shortest labels.
    leftness: int
    start: int  # This is the place of its first row.

    @property
    def is_named(self) -> bool:
        return self.header_row > 0


@dataclass
class TermList:
    column: int
    titles: Sequence[Row]
    header: Row
    subheaders: Sequence[Row]
    rows: list[Row]
    filled: list[int]  # These other columns have any cells, and `numeric` ones have figures.
    numeric: list[int]
    is_coded: bool  # Its terms are codes, among those of other series and under no clear header.
    left_out: list[str]

    def cell(self, row: Row, column: int) -> Cell:
        return Cell(row.cell(column), row.line, column, self.header.cell(column))


def term_column(rows: Sequence[Row]) -> TermColumn | None:
    """With no header or label to go by, it is the first that could be one."""
    found: dict[int, TermColumn] = {}
    for start, row in enumerate(rows[:HEAD_ROWS]):
        figures = {n for n in range(len(row.cells)) if is_figure(row.cell(n))}
        for column in (n for n in range(len(row.cells)) if figures - {n}):
            known = found.get(column)
            new = None if known and known.is_named else _as_terms(rows, start, column)
            if new and (not known or new.is_named):  # A title may have looked like data.
                found[column] = new

    def is_likely(column: int) -> bool:
        """A label that never changes says something else, as P1D does of daily figures."""
        cells = [row.cell(column) for row in rows[found[column].start :]]
        varies = len(set(filter(None, cells))) > 1 or len(cells) == 1
        return found[column].is_named or bool(found[column].label_score and varies)

    likely = [found[column] for column in filter(is_likely, found)]
    if likely:
        return max(likely)
    return found[min(found)] if found else None


def _as_terms(rows: Sequence[Row], start: int, column: int) -> TermColumn | None:
    cell, place = rows[start].cell(column), _named_header(rows[:start], column)
    above = (row.cell(column) for row in reversed(rows[: start if place is None else place + 1]))
    header = next(filter(None, above), "")
    is_label = bool(labelled_term(cell))
    is_day = is_date(cell) or (cell.isdecimal() and len(cell) == 4 and int(cell) in YEARS)
    is_other = (
        has_unit(cell) or curve_headers.names_rate(header) or (header and is_identifier(header))
    )
    if not (is_label or is_day or (is_number(cell) and not is_other)):
        return None
    score = is_label * (1000 - len(cell))
    return TermColumn(
        not is_day,
        0 if place is None else place + 1,
        curve_headers.names_years(header),
        score,
        -column,
        start,
    )


def _named_header(above: Sequence[Row], column: int) -> int | None:
    """The place of the last row that heads the column as terms. A lone cell above it is a title."""
    for place, row in reversed(list(enumerate(above))):
        if curve_headers.names_terms(row.cell(column)) and (
            texts_of([row])[1:] or row is above[-1]
        ):
            return place
    return None


def term_list(rows: Sequence[Row], terms: TermColumn, origin: Origin) -> TermList:
    column, start, stop = -terms.leftness, terms.start, len(rows)

    has_term = partial(_has_term, column)

    while start and has_term(rows[start - 1]) and len(rows[start - 1].cells) > 1:
        start -= 1  # The first terms may lack their figures.
    filled, numeric = _columns_beside(column, rows[start:])
    while not (has_term(rows[stop - 1]) or any(map(rows[stop - 1].cell, numeric))):
        stop -= 1  # That is a footnote.
    titles, header, subheaders = _head(rows[:start], column, numeric)
    with_figures = [n for n, row in enumerate(subheaders) if _has_figures(row, numeric)]
    if 0 < len(with_figures) < _FEWEST_PARAMETERS:  # So few are rates, and no model's parameters.
        start -= len(subheaders) - with_figures[0]
        subheaders = subheaders[: with_figures[0]]
    is_coded = bool(terms.label_score and not terms.is_named and len(filled) > 1)
    body, strays = list(rows[start:stop]), list(subheaders)
    if is_coded:
        strays += filterfalse(has_term, body)
        body = list(filter(has_term, body))
    left_out = _names_of(strays, column, numeric)
    if header.cells and not origin.is_sheet:
        _check_widths(body, len(header.cells), origin)
    return TermList(column, titles, header, subheaders, body, filled, numeric, is_coded, left_out)


def _has_term(column: int, row: Row) -> bool:
    cell = row.cell(column)
    return bool(labelled_term(cell) or is_number(cell) or is_date(cell))


def _has_figures(row: Row, columns: Sequence[int]) -> bool:
    return any(is_figure(row.cell(n)) for n in columns)


def _columns_beside(column: int, body: Sequence[Row]) -> tuple[list[int], list[int]]:
    """Those with any text, and those with figures."""
    others = (n for n in range(max(len(row.cells) for row in body)) if n != column)
    filled = [n for n in others if any(row.cell(n) for row in body)]
    return filled, [n for n in filled if any(is_figure(row.cell(n)) for row in body)]


def _head(
    above: Sequence[Row], column: int, numeric: Sequence[int]
) -> tuple[Sequence[Row], Row, list[Row]]:
    """The titles, the header, and the rows between it and the terms."""
    place = _named_header(above, column)
    if place is None:
        place = next((n for n, row in enumerate(above) if all(map(row.cell, numeric))), len(above))
    header, *subheaders = above[place:] or [Row(0, [])]
    if all(re.fullmatch(r"-?\d*[.,]\d+|.*\d ?%", header.cell(n)) for n in numeric):
        return above[:place], Row(0, []), [header, *subheaders]
    return above[:place], header, subheaders


def _names_of(strays: Sequence[Row], column: int, numeric: Sequence[int]) -> list[str]:
    """Only rows with figures are worth naming."""
    rows = (row for row in strays if _has_figures(row, numeric))
    return list(dict.fromkeys(row.cell(column) or f"line {row.line}" for row in rows))


def _check_widths(rows: Sequence[Row], width: int, origin: Origin) -> None:
    """A decimal comma may have split a rate in two."""
    for row in (row for row in rows if any(map(str.strip, row.cells[width:]))):
        reason = f"{len(row.cells)} cells under a header of {width}"
        raise origin.fault(Cell("", row.line, width), reason)
