"""From what was given as a curve to a `Curve`. Files and typed text take the same steps."""

import csv
import datetime
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from zinsfuss.base.arrays import Array
from zinsfuss.base.errors import TableError, UsageError, note, warn
from zinsfuss.base.limits import MAX_CURVE_CELLS
from zinsfuss.base.wording import Setting, option, renamed
from zinsfuss.files.cells import DAY_ZERO, SEPARATORS, Row, Sheet, text_sheet
from zinsfuss.files.choices import CurveChoice
from zinsfuss.files.curves import figures, picking, quoting
from zinsfuss.files.curves.across import series_across
from zinsfuss.files.curves.down import series_down
from zinsfuss.files.curves.series import (
    HEAD_ROWS,
    Cell,
    Day,
    Origin,
    Quote,
    Series,
    is_data,
    is_figure,
    texts_of,
)
from zinsfuss.files.curves.term_lists import term_column, term_list
from zinsfuss.files.rows.date_columns import DateReader
from zinsfuss.files.sheets import is_workbook, sheets_of
from zinsfuss.files.source import Source, opened
from zinsfuss.files.suggestions import offering_what_works
from zinsfuss.interest.curve import INSTANTANEOUS, BadQuote, Curve
from zinsfuss.interest.rates import checked_compounding
from zinsfuss.text.curve_headers import names_date, names_parameter, names_rate, names_years
from zinsfuss.text.numbers import DECIMAL_MARKS
from zinsfuss.text.terms import coded_term, in_words

_COVER_ROWS = 40
_EAST_ASIAN = "cp932", "gb18030", "cp950", "cp949"


def typed_curve(text: str, choice: CurveChoice) -> Curve:
    """Terms with their rates, such as `1y=2%,10y=3%`."""
    try:
        return _curve(Origin("the curve"), _typed(text), choice, DAY_ZERO, "")
    except TableError as error:
        raise UsageError(str(error), "curve") from None


def _typed(text: str) -> Series:
    pairs = [item.partition("=") for item in re.split(r"[,;](?=[^,;=]*=)", text.strip(" ,;"))]
    quotes = [Quote(Cell(term.strip()), Cell(rate.strip())) for term, _, rate in pairs]
    return Series([], [], [], days=[Day(None, lambda: quotes)], column=0)


def read_curve(location: str, choice: CurveChoice) -> Curve:
    contents = cache(partial(_contents, location))

    def read(settings: Sequence[Setting]) -> Curve:
        told = {name.removeprefix("curve_"): text for name, text in settings}
        asked = choice._replace(**{name: _value(name, text) for name, text in told.items()})
        return _picked(contents(asked.member, asked.sheet), asked)

    # A pipe cannot be read again for another sheet.
    return read(()) if location == "-" else offering_what_works(read)


def _value(field: str, text: str) -> Any:
    if field == "date":
        return np.asarray(text, "datetime64[D]")
    return checked_compounding(text) if field == "compounding" else text


class _Contents(NamedTuple):
    file: str
    origins: dict[str, Origin]
    found: list[picking.Found]
    cover: list[str]  # This is the text of a first sheet that holds no curve.


def _contents(location: str, member: str | None, wanted: str | None) -> _Contents:
    file, sheets = read_sheets(location, wanted, member)
    origins = {
        sheet.name: _origin(file, sheet, len(sheets) > 1 or bool(wanted)) for sheet in sheets
    }
    found = [
        picking.Found(sheet, _series(list(sheet.rows), origins[sheet.name])) for sheet in sheets
    ]
    cover = [] if found[0].series else texts_of(list(found[0].sheet.rows)[:_COVER_ROWS])
    found = [one for one in found[-1 if wanted else 0 :] if one.series]
    if not found:
        texts = texts_of([row for sheet in sheets for row in list(sheet.rows)[:HEAD_ROWS]])
        parameters = list(filter(names_parameter, texts))
        if parameters:
            raise TableError(
                f"{file} has {picking.listed(parameters)}, which are a model's parameters and no "
                "rates; its publisher will have the rates by term too",
                "curve",
            )
        raise TableError(
            f"{origins[sheets[-1].name].name if wanted else file} holds no curve: it needs a "
            "column or a row of terms, such as 1, 2, 5 or 6M, 1Y, and rates beside them",
            "curve",
        )
    return _Contents(file, origins, found, cover)


def _picked(contents: _Contents, choice: CurveChoice) -> Curve:
    file, origins, found, cover = contents
    sheet, every = picking.pick_sheet(file, found, choice)
    origin, day_zero = origins[sheet.name], sheet.appearance.day_zero if sheet.appearance else None
    series = picking.pick_series(origin.name, every, choice.column)
    series = replace(series, captions=[*series.captions, [sheet.name], cover])
    name = origin.name
    if len(every) > 1:
        name += f", {series.name}"
    return _curve(origin, series, choice, day_zero or DAY_ZERO, name)


def _origin(file: str, sheet: Sheet, names_sheet: bool) -> Origin:
    separator = next((sign for sign, word in SEPARATORS.items() if word == sheet.found_by), ",")
    if names_sheet:
        file += f", sheet {sheet.name}"
    return Origin(file, separator, bool(sheet.appearance))


def _series(rows: list[Row], origin: Origin) -> list[Series]:
    """The surer signs of either layout are tried before the weaker ones."""
    down = term_column(rows)
    is_sure = down is not None and down.is_named and down.has_spans
    across = series_across(rows, needs_units=is_sure)
    found = across or (series_down(term_list(rows, down, origin)) if down else [])
    return [one for one in found if not (names_parameter(one.name) and names_date(one.term_header))]


def _curve(
    origin: Origin, series: Series, choice: CurveChoice, day_zero: datetime.date, name: str
) -> Curve:
    file, dates = origin.name, DateReader(choice.date_order, day_zero)
    date, quotes = picking.pick_day(origin, series, choice, dates)
    quotes, asked = figures.without_gaps(origin, series, quotes), _one_day(choice.date)
    valued = _one_day(choice.valuation_date)
    # A title's date may be that of printing, so the options count for more.
    today = date if series.days[0].date else asked or valued or date
    mark = DECIMAL_MARKS.get(choice.input_decimal or "")
    terms, start = figures.read_terms(origin, series, quotes, mark, dates, today)
    if asked and not (date or start):
        raise TableError(f"{file} has no dates, so {option('curve_date')} picks nothing", "curve")
    printed = figures.read_figures(origin, quotes)
    rates, kind, compounding = quoting.as_quoted(file, series, terms, printed, choice)
    try:
        curve = Curve(terms, rates, kind=kind, compounding=compounding)
    except BadQuote as bad:
        raise origin.fault(quotes[bad.place].figure, bad.reason) from None
    curve.name, curve.date = name, start or date
    _note_oddities(file, series, curve, valued)
    return curve


def _note_oddities(file: str, series: Series, curve: Curve, valued: datetime.date | None) -> None:
    if series.left_out:  # A few may be terms that were mistyped, and many are other series.
        say = note if len(series.left_out) > 2 or any(map(coded_term, series.left_out)) else warn
        names = picking.listed(series.left_out)
        say(f"{file}: the figures for {names} have no term, and are left out")
    if curve.kind == INSTANTANEOUS and curve.terms[0] > 0.25:
        warn(
            f"{file} has no forward rate before {in_words(curve.terms[0])}, and every value "
            "depends on those; spot rates are safer"
        )
    if curve.date and valued and abs((curve.date - valued).days) > 7:
        note(f"the curve is of {curve.date}, and is used as it stands on {valued}")


def _one_day(days: Array | None) -> datetime.date | None:
    """Cases that have valuation dates of their own give the curve none."""
    return days.item(0) if days is not None and (days == days.flat[0]).all() else None


def read_sheets(
    location: str, wanted: str | None, member: str | None = None
) -> tuple[str, list[Sheet]]:
    """The file's name, and its sheets without their empty rows."""
    with renamed({"member": "curve_member"}), opened(location, member=member) as source:
        sheets = [sheet._replace(rows=_rows(sheet, source)) for sheet in _sheets(source, wanted)]
    return source.name, sheets


def _sheets(source: Source, sheet: str | None) -> Iterator[Sheet]:
    """Before the one that is wanted comes the first, as it may say how all are quoted."""
    if is_workbook(source):
        content = source.whole()
        every, wanted = (
            iter(sheets_of(source._replace(stream=io.BytesIO(content)), name))
            for name in (None, sheet)
        )
        yield from [*wanted, next(every)][::-1] if sheet else every
        return
    if sheet is not None:
        raise TableError(f"{source.name} is not a workbook, so it has no sheet", "curve")
    for encoding in "utf-8", *_EAST_ASIAN:  # Terms such as 10年 show which of these it has.
        if re.search(r"\d[年년]", source.head.decode(encoding, "ignore")):
            source = source._replace(settled_encoding=encoding)
            break
    yield text_sheet(source.text(), source.name, is_data, _separator_in_header(source.opening()))


def _separator_in_header(opening: str) -> str:
    """A short curve may have fewer digits than its title, so a header is the surer sign."""
    found = [(0, "")]
    lines = [line for line in opening.replace("\0", "").splitlines() if line.strip()]
    for pair in pairwise(lines[:HEAD_ROWS]):
        for separator in [sign for sign in SEPARATORS if sign in pair[0]] or " ":
            header, row = (
                next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
                for line in pair
            )
            names = sum(any(map(names_it, header)) for names_it in (names_years, names_rate))
            # Spaces also stand between the words of a title, or of one header.
            is_clear = separator != " " or (
                len(header) == len(row) and sum(map(is_figure, row)) > 1
            )
            found.append((names * (len(header) > 1) * is_clear, separator))
    return max(found, key=lambda scored: scored[0])[1]


def _rows(sheet: Sheet, source: Source) -> list[Row]:
    rows, cells = [], 0
    for row in sheet.rows:
        cells = cells + len(row.cells)
        if cells > MAX_CURVE_CELLS:
            message = f"{source.name} has over {MAX_CURVE_CELLS:,} cells; cut it to fewer dates"
            raise TableError(message, "curve")
        if any(map(str.strip, row.cells)):
            rows.append(row)
    return rows
