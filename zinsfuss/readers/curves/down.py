"""Terms down the side, with a column for each curve or date, or with curves one below another."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from zinsfuss.readers.cases.look_alikes import is_identifier
from zinsfuss.readers.curves import words
from zinsfuss.readers.curves.series import (
    HEAD_ROWS,
    Cell,
    Day,
    Origin,
    Quote,
    Series,
    is_figure,
    texts_of,
)
from zinsfuss.readers.files.cells import Row
from zinsfuss.readers.files.dates import YEARS, is_date
from zinsfuss.readers.files.numbers import has_unit, is_number
from zinsfuss.readers.files.terms import labelled_term

_Key = Callable[[Row], str]


class TermColumn(NamedTuple):
    """Of several, the greatest is the likeliest, so the fields stand in order of their weight."""

    has_spans: bool  # It has no dates and no calendar years.
    is_named: bool
    varies: bool
    is_named_years: bool
    label_score: int  # This is 0 for bare numbers, and highest for the shortest labels.
    leftness: int
    start: int  # This is the place of its first row.

    @property
    def column(self) -> int:
        return -self.leftness


def term_column(rows: Sequence[Row]) -> TermColumn | None:
    found: dict[int, TermColumn] = {}
    for start, row in enumerate(rows[:HEAD_ROWS]):
        figures = {n for n in range(len(row.cells)) if is_figure(row.cell(n))}
        for n in (n for n in range(len(row.cells)) if n not in found and figures - {n}):
            cell, header = row.cell(n), _header_over(rows[:start], n)
            is_named, is_label = words.names_terms(header), bool(labelled_term(cell))
            is_day = is_date(cell) or (cell.isdecimal() and len(cell) == 4 and int(cell) in YEARS)
            is_other = words.names_rate(header) or (header and is_identifier(header))
            if is_label or is_day or (is_number(cell) and not (has_unit(cell) or is_other)):
                score, in_years = is_label * (1000 - len(cell)), words.names_years(header)
                varies = any(other.cell(n) not in ("", cell) for other in rows[start:])
                found[n] = TermColumn(not is_day, is_named, varies, in_years, score, -n, start)
    likely = [one for one in found.values() if one.is_named or one.label_score]
    return max(likely) if likely else found[min(found)] if found else None


def _header_over(above: Sequence[Row], column: int) -> str:
    cells = [cell for row in reversed(above) if (cell := row.cell(column))]
    return next(filter(words.names_terms, cells), cells[0] if cells else "")


def series_down(rows: Sequence[Row], terms: TermColumn, origin: Origin) -> list[Series]:
    sheet = _Sheet(rows, terms, origin)
    dated, keys = sheet.keys()
    groups: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row in sheet.body:
        groups[tuple(key(row) for key in keys)].append(row)
    headers = [sheet.heading(column) for column in sheet.figures]
    if len(headers) > 1 and all(is_date(cell.text) for cell in headers) and not keys:
        history = sheet.series((), sheet.body, sheet.figures[0], None)
        history.days = [Day(h, partial(sheet.quotes, sheet.body, h.column)) for h in headers]
        history.names, history.column, history.is_history = (), None, True
        return [history]
    return [sheet.series(n, some, c, dated) for n, some in groups.items() for c in sheet.figures]


class _Sheet:
    def __init__(self, rows: Sequence[Row], terms: TermColumn, origin: Origin) -> None:
        self._term, above, body = terms.column, rows[: terms.start], list(rows[terms.start :])
        self._others = [n for n in range(max(len(row.cells) for row in body)) if n != self._term]
        filled = [n for n in self._others if any(row.cell(n) for row in body)]
        numeric = [n for n in filled if any(is_figure(row.cell(n)) for row in body)]
        named = [n for n, row in enumerate(above) if words.names_terms(row.cell(self._term))]
        full = [n for n, row in enumerate(above) if all(map(row.cell, numeric))]
        place = next(iter(named[::-1] or full), None)
        self._header = Row(0, []) if place is None else above[place]
        self._titles, self._below = (
            above[:place],
            above[len(above) if place is None else place + 1 :],
        )
        while not any(map(body[-1].cell, numeric)) and not self._is_term(body[-1]):
            body.pop()  # It is a footnote.
        self._is_coded = bool(terms.label_score and not terms.is_named and len(filled) > 1)
        self.body = [row for row in body if not self._is_coded or self._is_term(row)]
        strays = [*self._below, *(row for row in body if self._is_coded and not self._is_term(row))]
        self._left_out = [
            r.cell(self._term) for r in strays if any(is_figure(r.cell(n)) for n in numeric)
        ]
        self._check_widths(origin)
        self._dated = next((n for n in filled if self._has_dates(n)), None)
        self._others = [n for n in filled if n != self._dated]
        self.figures = self._columns_of_figures([n for n in numeric if n != self._dated])

    def heading(self, column: int) -> Cell:
        return Cell(self._header.cell(column), self._header.line, column)

    def keys(self) -> tuple[int | None, list[_Key]]:
        """The column of dates, and whatever else tells apart the rows that have one term."""
        body, dated = self.body, self._dated
        keys: list[_Key] = [self._term_of]

        def count(*more: _Key) -> int:
            return len({tuple(key(row) for key in (*keys, *more)) for row in body})

        if dated is not None:  # Beside terms that never recur, dates are those of maturity.
            if count() == len(body) and len({row.cell(dated) for row in body}) > 1:
                return None, []
            keys.append(partial(Row.cell, column=dated))
        known = len(keys)
        is_chosen = any(self._is_usual(n) for n in self.figures)
        others = (
            n for n in self._others if not (self._is_usual(n) if is_chosen else n in self.figures)
        )
        rivals: list[_Key] = [self._code_of, *(partial(Row.cell, column=n) for n in others)]
        sizes = {key: len(set(map(key, body))) for key in rivals} if count() < len(body) else {}
        for key in sorted(sizes, key=sizes.__getitem__):
            if 1 < sizes[key] <= len(body) / 2 and count(key) >= 1.3 * count():
                keys.append(key)
        self.figures = [
            n for n in self.figures if self._is_usual(n) or not (is_chosen and keys[known:])
        ]
        return dated, keys[known:]

    def series(
        self, keys: Sequence[str], rows: list[Row], column: int, dated: int | None
    ) -> Series:
        days: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            days["" if dated is None else row.cell(dated)].append(row)
        texts = [{row.cell(n) for row in rows} for n in self._others if n not in self.figures]
        own = [self._header.cell(column), *(row.cell(column) for row in self._below)]
        title = self._title_over(column)
        name = [title] * (self._header.cells.count(own[0]) > 1) + [own[0] or str(column + 1)]
        is_one_of_many = len(self.figures) > 1 and not self._is_usual(column)
        return Series(
            [*keys, *(name if len(self.figures) > 1 or not keys else [])],
            [*own, self._code_of(rows[0]), *(min(cells) for cells in texts if len(cells) == 1)],
            [
                [cell for cells in texts if all(cells) for cell in cells],
                [title],
                texts_of(self._titles),
            ],
            self._header.cell(self._term),
            [
                Day(
                    None if dated is None else self._cell(some[0], dated),
                    partial(self.quotes, some, column),
                )
                for some in days.values()
            ],
            column,
            is_coded=self._is_coded,
            may_have_gaps=self._is_coded or len(days) > 1 or is_one_of_many,
            left_out=[*dict.fromkeys(filter(None, self._left_out))],
        )

    def quotes(self, rows: list[Row], column: int) -> list[Quote]:
        return [Quote(self._cell(row, self._term), self._cell(row, column)) for row in rows]

    def _cell(self, row: Row, column: int) -> Cell:
        return Cell(row.cell(column), row.line, column, self._header.cell(column))

    def _is_term(self, row: Row) -> bool:
        cell = row.cell(self._term)
        return bool(labelled_term(cell) or is_number(cell) or is_date(cell))

    def _term_of(self, row: Row) -> str:
        term = labelled_term(cell := row.cell(self._term))
        return str(term.years) if term else cell

    def _code_of(self, row: Row) -> str:
        return term.code if (term := labelled_term(row.cell(self._term))) else ""

    def _is_usual(self, column: int) -> bool:
        header = self._header.cell(column)
        return words.names_rate(header) or words.names_value(header)

    def _has_dates(self, column: int) -> bool:
        is_expected = bool(re.search("(?i)dat(e|um)", self._header.cell(column)))
        return is_date(self.body[0].cell(column), is_expected)

    def _title_over(self, column: int) -> str:
        """A heading above the header holds until the next one."""
        cells = self._titles[-1].cells[self._term + 1 : column + 1] if self._titles else []
        return next((cell.strip() for cell in reversed(cells) if cell.strip()), "")

    def _columns_of_figures(self, numeric: list[int]) -> list[int]:
        """Beside a column that is headed as rates, one that never changes is no curve."""
        headers = {n: self._header.cell(n) for n in numeric}
        found = [
            n
            for n, text in headers.items()
            if not (words.names_terms(text) or (text and is_identifier(text)))
        ]
        if any(map(self._is_usual, found)):
            return [
                n for n in found if self._is_usual(n) or len({r.cell(n) for r in self.body}) > 1
            ]
        return found or numeric

    def _check_widths(self, origin: Origin) -> None:
        """A decimal comma may have split a rate in two."""
        width = len(self._header.cells)
        for row in self.body if width and not origin.is_sheet else ():
            if any(cell.strip() for cell in row.cells[width:]):
                reason = f"{len(row.cells)} cells under a header of {width}"
                raise origin.fault(Cell("", row.line, width), reason)
