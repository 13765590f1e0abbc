"""Terms down the side, with a column for each curve or date, or with curves one below another."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from zinsfuss.files.cells import Row
from zinsfuss.files.curves.series import Day, Quote, Series, texts_of
from zinsfuss.files.curves.term_lists import TermList
from zinsfuss.text import curve_headers, vocabulary
from zinsfuss.text.case_headers import is_identifier
from zinsfuss.text.dates import is_date, is_month
from zinsfuss.text.terms import labelled_term, unit_of_time

_Key = Callable[[Row], str]
_LEAST_GAIN = 1.3  # A key must tell so many times more rows apart, or it only hides a repeat.


def series_down(found: TermList) -> list[Series]:
    dated = _column_of_dates(found)
    numeric = [column for column in found.numeric if column != dated]
    ends = [column for column in numeric if curve_headers.names_end(found.header.cell(column))]
    if ends and curve_headers.names_start(found.header.cell(found.column)):
        figures = [column for column in found.numeric if column != ends[0]]
        by_ends = series_down(replace(found, column=ends[0], numeric=figures))
        return [replace(series, has_periods=True) for series in by_ends]
    return _joined_if_one(_every_series(found, numeric, dated))


def _every_series(found: TermList, numeric: list[int], dated: int | None) -> list[Series]:
    usual = [column for column in numeric if _is_usual(found, column)]
    keys = _keys(found, dated, [n for n in found.filled if n not in (dated, *(usual or numeric))])
    figures = usual if usual and keys else _columns_of_figures(found, numeric, usual)
    if not keys and figures[1:] and all(is_date(found.header.cell(n)) for n in figures):
        return _histories(found, figures)
    groups = _grouped(found.rows, keys)
    return [
        _series(_own_terms(found, column), names, rows, column, figures, dated)
        for names, rows in groups.items()
        for column in figures
    ]


def _joined_if_one(series: list[Series]) -> list[Series]:
    if len({one.name for one in series}) == 1 and _runs_on(series):
        return [replace(series[0], days=[day for one in series for day in one.days])]
    return series


def _own_terms(found: TermList, column: int) -> TermList:
    """Where lists stand side by side, each column of figures has the terms to its left."""
    columns = [n for n in _columns_of_terms(found) if n < column]
    return replace(found, column=columns[-1]) if columns[1:] else found


def _columns_of_terms(found: TermList) -> list[int]:
    """One for each list. Neighbours, such as months beside years, belong to the same list."""
    named = [
        n for n in range(len(found.header.cells)) if curve_headers.names_terms(found.header.cell(n))
    ]
    firsts = [n for n in named if n - 1 not in named]
    return firsts if all(n + 1 in found.numeric for n in firsts) else []


def _runs_on(series: Sequence[Series]) -> bool:
    """One long list may be printed in several blocks. No term then recurs."""
    if not series[1:] or any(one.days[1:] for one in series):
        return False
    terms = [quote.term.text for one in series for quote in one.days[0].quotes()]
    return len(set(terms)) == len(terms)


def _grouped(rows: Sequence[Row], keys: Sequence[_Key]) -> dict[tuple[str, ...], list[Row]]:
    groups: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row in rows:
        groups[tuple(key(row) for key in keys)].append(row)
    return groups


def _is_usual(found: TermList, column: int) -> bool:
    header = found.header.cell(column)
    return curve_headers.names_rate(header) or curve_headers.names_value(header)


def _term(found: TermList, row: Row) -> str:
    cell = row.cell(found.column)
    term = labelled_term(cell)
    return str(term.years) if term else cell


def _code(found: TermList, row: Row) -> str:
    return term.code if (term := labelled_term(row.cell(found.column))) else ""


def _column_of_dates(found: TermList) -> int | None:
    """Beside terms that never recur, dates that differ are those of maturity."""
    terms_recur = len({_term(found, row) for row in found.rows}) < len(found.rows)
    for column in found.filled:
        is_dated = is_date(
            found.rows[0].cell(column), curve_headers.names_date(found.header.cell(column))
        )
        if is_dated and (terms_recur or len({row.cell(column) for row in found.rows}) == 1):
            return column
    return None


def _keys(found: TermList, dated: int | None, columns: Sequence[int]) -> list[_Key]:
    """What tells apart the rows of one term and date: their codes, or some of these columns."""
    given: list[_Key] = [partial(_term, found)]
    given += [] if dated is None else [partial(Row.cell, column=dated)]
    keys, count = list[_Key](), len(_grouped(found.rows, given))
    rivals: list[_Key] = [partial(_code, found), *(partial(Row.cell, column=n) for n in columns)]
    sizes = {key: len(set(map(key, found.rows))) for key in rivals if count < len(found.rows)}
    for key in sorted(sizes, key=sizes.__getitem__):
        if 1 < sizes[key] <= len(found.rows) / 2 and count < len(found.rows):
            more = len(_grouped(found.rows, [*given, *keys, key]))
            if more >= _LEAST_GAIN * count:
                keys, count = [*keys, key], more
    return keys


def _columns_of_figures(found: TermList, numeric: list[int], usual: list[int]) -> list[int]:
    """Beside a column that is headed as rates, one that never changes is no curve."""

    def may_be_curve(column: int) -> bool:
        header = found.header.cell(column)
        if curve_headers.names_terms(header) or (header and is_identifier(header)):
            return False
        return not usual or column in usual or len({row.cell(column) for row in found.rows}) > 1

    return list(filter(may_be_curve, numeric)) or numeric


def _series(
    found: TermList,
    keys: Sequence[str],
    rows: list[Row],
    column: int,
    figures: Sequence[int],
    dated: int | None,
) -> Series:
    header, title = found.header.cell(column), _title_over(found, column)
    name = [header or str(column + 1)]
    if found.header.cells.count(header) > 1:
        name.insert(0, title)
    days = [
        Day(
            None if dated is None else found.cell(some[0], dated),
            partial(_quotes, found, some, column),
        )
        for some in _grouped(
            rows, [] if dated is None else [partial(Row.cell, column=dated)]
        ).values()
    ]
    is_one_of_many = len(figures) > 1 and not _is_usual(found, column)
    return Series(
        names=[*keys, *(name if figures[1:] or not keys else [])],
        headers=[header, *(row.cell(column) for row in found.subheaders), _code(found, rows[0])],
        captions=[[title], texts_of(found.titles)],
        term_header=_term_header(found),
        days=days,
        column=column,
        labels=[_labels(found, rows, n) for n in found.filled if n not in (*found.numeric, dated)],
        is_history=len(figures) > 1 and all(is_month(found.header.cell(n)) for n in figures),
        is_coded=found.is_coded,
        may_have_gaps=found.is_coded or len(days) > 1 or is_one_of_many,
        left_out=found.left_out,
    )


def _histories(found: TermList, figures: Sequence[int]) -> list[Series]:
    """A date may head several columns, which the words above or below it then tell apart."""
    if len({found.header.cell(n) for n in figures}) == len(figures):
        return [_history(found, figures, ())]
    by_name: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for column in figures:
        words = [_title_over(found, column), *(row.cell(column) for row in found.subheaders)]
        by_name[tuple(filter(None, words))].append(column)
    return [_history(found, columns, names) for names, columns in by_name.items()]


def _history(found: TermList, figures: Sequence[int], names: Sequence[str]) -> Series:
    """Each column of figures is headed by its date."""
    days = [
        Day(found.cell(found.header, n), partial(_quotes, found, found.rows, n)) for n in figures
    ]
    first = _series(found, (), found.rows, figures[0], figures, None)
    return replace(first, names=names, days=days, is_history=True)


def _quotes(found: TermList, rows: Sequence[Row], column: int) -> list[Quote]:
    quotes = [Quote(found.cell(row, found.column), found.cell(row, column)) for row in rows]
    if re.fullmatch(vocabulary.UNIT_OF_TERMS, found.header.cell(found.column + 1)):
        pairs = zip(quotes, rows, strict=True)
        labels = [f"{quote.term.text} {row.cell(found.column + 1)}" for quote, row in pairs]
        if all(map(labelled_term, labels)):  # The next column gives each term's unit.
            quotes = [
                q._replace(term=q.term._replace(text=text.strip()))
                for q, text in zip(quotes, labels, strict=True)
            ]
    is_one_block = len(_columns_of_terms(found)) > 1
    return [quote for quote in quotes if quote.term.text or quote.figure.text or not is_one_block]


def _term_header(found: TermList) -> str:
    """Its unit may stand below it, or in a title."""
    below = (row.cell(found.column) for row in found.subheaders)
    titles = filter(curve_headers.gives_unit_of_terms, texts_of(found.titles))
    header = found.header.cell(found.column)
    return next(filter(unit_of_time, [header, *below, *titles]), header)


def _labels(found: TermList, rows: Sequence[Row], column: int) -> set[str]:
    """Under a header such as `kind`, a word need not be repeated in each row."""
    cells = {row.cell(column) for row in rows}
    return cells - {""} if curve_headers.names_quoting(found.header.cell(column)) else cells


def _title_over(found: TermList, column: int) -> str:
    """A heading above the header holds until the next one."""
    cells = found.titles[-1].cells[found.column + 1 : column + 1] if found.titles else []
    return next((cell.strip() for cell in reversed(cells) if cell.strip()), "")
