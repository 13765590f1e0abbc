"""Terms across the top, and a row for each date or each curve."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import chain, pairwise

from zinsfuss.files.cells import Row
from zinsfuss.files.curves.series import HEAD_ROWS, Cell, Day, Quote, Series, is_figure, texts_of
from zinsfuss.text.curve_headers import names_date, names_parameter
from zinsfuss.text.dates import is_date
from zinsfuss.text.numbers import has_unit, is_number, parse_number
from zinsfuss.text.terms import coded_term

Columns = dict[str, list[int]]  # Each code, such as SVENY, has the columns of its terms.


def series_across(rows: Sequence[Row], needs_units: bool) -> list[Series]:
    """With `needs_units`, a header counts only if it has terms such as 6M."""
    for place, row in enumerate(rows[:HEAD_ROWS]):
        if sum(map(is_figure, texts_of([row]))) > 1:  # This row has bare terms, or else data.
            columns = {} if needs_units else _numbered(row, rows[:place])
            return _series(rows[:place], row, rows[place + 1 :], columns) if columns else []
        columns = _labelled(row, needs_units)
        if columns:
            return _series(rows[:place], row, rows[place + 1 :], columns)
    return []


def _labelled(header: Row, needs_units: bool) -> Columns:
    terms = {n: term for n, cell in enumerate(header.cells) if (term := coded_term(cell))}
    columns: Columns = defaultdict(list)
    for column, term in terms.items():
        columns[term.code].append(column)

    def is_curve(members: list[int]) -> bool:
        years = {terms[column].years for column in members}
        if any(terms[column].unit for column in members):
            return len(years) > 1
        if names_parameter(header.cell(members[0])):
            return False
        return not needs_units and len(years) > 2 and min(years) > 0

    has_figure = any(map(is_figure, texts_of([header])))
    return {} if has_figure else {code: some for code, some in columns.items() if is_curve(some)}


def _numbered(header: Row, above: Sequence[Row]) -> Columns:
    """Rising numbers are terms, unless they have headers or are a term and its rate."""
    cells = {n: cell for n in range(len(header.cells)) if is_number(cell := header.cell(n))}
    numbers = [parse_number(cell, "," if "," in cell else ".") or 0 for cell in cells.values()]
    have_headers = above and 2 * sum(bool(above[-1].cell(n)) for n in cells) > len(cells)
    is_rising = all(0 <= low < high for low, high in pairwise(numbers))
    is_enough = len(cells) > 2 or texts_of([header])[0] not in cells.values()
    if have_headers or any(map(has_unit, cells.values())) or not (is_rising and is_enough):
        return {}
    return {"": list(cells)} if len(cells) > 1 else {}


def _series(
    above: Sequence[Row], header: Row, body: Sequence[Row], columns: Columns
) -> list[Series]:
    of_terms = set(chain(*columns.values()))
    others = [n for n in range(len(header.cells)) if n not in of_terms]
    body, dated = _rows_of_rates(header, body, of_terms, others)
    undated = [n for n in others if n != dated]
    named = [n for n in undated if not _has_figures(body[:HEAD_ROWS], n)]
    by_name = _by_name(body, named, dated)
    numeric = (n for n in undated if n not in named and n > min(of_terms))
    left_out = [header.cell(n) or f"column {n + 1}" for n in numeric]
    corner = [header.cell(n) for n in others if not coded_term(header.cell(n))]
    is_history = dated is not None
    term_header = " ".join(corner) or _header_of_terms(above)
    return [
        Series(
            [*filter(None, [code, *names])],
            [code, *map(some[0].cell, named), *_legend(above, code)],
            [[*texts_of(above), *corner]],
            term_header,
            [_day(header, row, members, dated) for row in some],
            is_history=is_history,
            may_have_gaps=len(body) > 1 or is_history,
            left_out=left_out,
        )
        for code, members in columns.items()
        for names, some in by_name.items()
    ]


def _rows_of_rates(
    header: Row, body: Sequence[Row], of_terms: set[int], others: Sequence[int]
) -> tuple[list[Row], int | None]:
    """The rows that hold curves, and the column of their dates."""
    rows = [row for row in body if any(is_figure(row.cell(n)) for n in of_terms)]
    for column in others:
        if _has_dates(header, rows, column):  # Rows with no date give units, or averages.
            return [row for row in rows if re.search(r"\d", row.cell(column))], column
    return rows, None


def _has_figures(rows: Sequence[Row], column: int) -> bool:
    return any(is_figure(row.cell(column)) for row in rows)


def _by_name(
    body: Sequence[Row], named: Sequence[int], dated: int | None
) -> dict[tuple[str, ...], list[Row]]:
    """With one row for each date, all are one curve. A row with no name goes by its line."""
    if body and dated is not None and len({row.cell(dated) for row in body}) == len(body):
        return {(): list(body)}
    by_name: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row in body:
        labels = tuple(filter(None, map(row.cell, named)))
        if not labels and dated is None and len(body) > 1:
            labels = (f"line {row.line}",)
        by_name[labels].append(row)
    return by_name


def _header_of_terms(above: Sequence[Row]) -> str:
    """A line such as `Term in months` heads the terms, and a longer one is a title."""
    texts = texts_of(above[-1:])
    return texts[0] if texts and len(" ".join(texts).split()) < 4 else ""


def _has_dates(header: Row, body: Sequence[Row], column: int) -> bool:
    is_expected = names_date(header.cell(column))
    return any(is_date(row.cell(column), is_expected) for row in body[:HEAD_ROWS])


def _legend(above: Sequence[Row], code: str) -> list[str]:
    """The line that explains a code, which it may write as SVENYXX."""
    pattern = re.compile(rf"{re.escape(code)}_?(XX|xx|nn|\*)?")
    return texts_of([row for row in above if code and any(map(pattern.fullmatch, texts_of([row])))])


def _day(header: Row, row: Row, columns: list[int], dated: int | None) -> Day:
    date = None if dated is None else Cell(row.cell(dated), row.line, dated, header.cell(dated))
    return Day(date, partial(_quotes, header, row, columns))


def _quotes(header: Row, row: Row, columns: list[int]) -> list[Quote]:
    return [
        Quote(Cell(header.cell(n), header.line, n), Cell(row.cell(n), row.line, n, header.cell(n)))
        for n in columns
    ]
