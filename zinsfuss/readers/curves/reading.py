"""From what was given as a curve to a `Curve`. Files and typed text take the same steps."""

import datetime
import re

import numpy as np

from zinsfuss.errors import TableError, UsageError, note, warn
from zinsfuss.interest.bootstrap import INSTANTANEOUS
from zinsfuss.interest.curve import BadQuote, Curve
from zinsfuss.numerics.arrays import Array
from zinsfuss.readers import notation
from zinsfuss.readers.cases.date_columns import DateReader
from zinsfuss.readers.curves import figures, picking, quoting
from zinsfuss.readers.curves.across import series_across
from zinsfuss.readers.curves.choice import OF_CURVES, OF_FILES, CurveChoice
from zinsfuss.readers.curves.down import series_down
from zinsfuss.readers.curves.opening import read_sheets
from zinsfuss.readers.curves.series import Cell, Day, Origin, Quote, Series, texts_of
from zinsfuss.readers.curves.term_lists import term_column, term_list
from zinsfuss.readers.files.appearance import DAY_ZERO
from zinsfuss.readers.files.cells import SEPARATORS, Row, Sheet
from zinsfuss.readers.files.terms import coded_term, in_words
from zinsfuss.readers.parsers import DECIMAL_MARKS

_COVER_ROWS = 40


def load_curve(choice: CurveChoice) -> Curve:
    given, compounding = choice.need(CurveChoice.curve), choice.curve_compounding or 1
    if isinstance(given, Curve):
        choice.refuse("does not go with a Curve, which has been read already", *OF_CURVES)
        return given
    if not isinstance(given, str):
        choice.refuse("needs a file", *OF_FILES, CurveChoice.curve_date, CurveChoice.curve_unit)
        terms, rates = np.reshape(given, (-1, 2)).T
        return Curve(terms, rates, kind=choice.curve_kind or "spot", compounding=compounding)
    if notation.are_segments(given):
        others = (field for field in OF_CURVES if field is not CurveChoice.curve_compounding)
        choice.refuse("does not go with segment rates", *others)
        return Curve.segments(*notation.parse_segments(given), compounding=compounding)
    if not notation.is_typed_curve(given):
        return _of_file(given, choice)
    choice.refuse("needs a file", *OF_FILES)
    try:
        return _curve(Origin("the curve"), _typed(given), choice, DAY_ZERO, "")
    except TableError as error:
        raise UsageError(str(error), "curve") from None


def _typed(text: str) -> Series:
    pairs = [item.partition("=") for item in re.split(r"[,;](?=[^,;=]*=)", text.strip(" ,;"))]
    quotes = [Quote(Cell(term.strip()), Cell(rate.strip())) for term, _, rate in pairs]
    return Series([], [], [], days=[Day(None, lambda: quotes)], column=0)


def _of_file(location: str, choice: CurveChoice) -> Curve:
    wanted = choice.curve_sheet
    file, sheets = read_sheets(location, wanted)
    origins = {
        sheet.name: _origin(file, sheet, len(sheets) > 1 or bool(wanted)) for sheet in sheets
    }
    found = [
        picking.Found(sheet, _series(list(sheet.rows), origins[sheet.name])) for sheet in sheets
    ]
    cover = [] if found[0].series else texts_of(list(found[0].sheet.rows)[:_COVER_ROWS])
    if not (found := [one for one in found[-1 if wanted else 0 :] if one.series]):
        raise TableError(
            f"{origins[sheets[-1].name].name if wanted else file} holds no curve: it needs a "
            "column or a row of terms, such as 1, 2, 5 or 6M, 1Y, and rates beside them",
            "curve",
        )
    sheet, every = picking.pick_sheet(file, found, choice)
    origin, day_zero = origins[sheet.name], sheet.appearance.day_zero if sheet.appearance else None
    series = picking.pick_series(origin.name, every, choice.curve_column)
    series.captions += [[sheet.name], cover]
    name = origin.name + f", {series.name}" * (len(every) > 1)
    return _curve(origin, series, choice, day_zero or DAY_ZERO, name)


def _origin(file: str, sheet: Sheet, names_sheet: bool) -> Origin:
    separator = next((sign for sign, word in SEPARATORS.items() if word == sheet.found_by), ",")
    return Origin(file + f", sheet {sheet.name}" * names_sheet, separator, bool(sheet.appearance))


def _series(rows: list[Row], origin: Origin) -> list[Series]:
    """The surer signs of either layout are tried before the weaker ones."""
    down = term_column(rows)
    is_sure = down is not None and down.is_named and down.has_spans
    across = series_across(rows, needs_units=is_sure)
    return across or (series_down(term_list(rows, down, origin)) if down else [])


def _curve(
    origin: Origin, series: Series, choice: CurveChoice, day_zero: datetime.date, name: str
) -> Curve:
    file, dates = origin.name, DateReader(choice.date_order, day_zero)
    date, quotes = picking.pick_day(origin, series, choice, dates)
    quotes, asked = figures.without_gaps(origin, series, quotes), _one_day(choice.curve_date)
    valued = _one_day(choice.valuation_date)
    # A title's date may be that of printing, so the options count for more.
    today = date if series.days[0].date else asked or valued or date
    mark = DECIMAL_MARKS.get(choice.input_decimal or "")
    terms, start = figures.read_terms(origin, series, quotes, mark, dates, today)
    if asked and not (date or start):
        raise TableError(f"{file} has no dates, so --curve-date picks nothing", "curve")
    printed = figures.read_figures(origin, quotes)
    rates, kind, compounding = quoting.as_quoted(file, series, terms, printed, choice)
    try:
        curve = Curve(terms, rates, kind=kind, compounding=compounding)
    except BadQuote as bad:
        raise origin.fault(quotes[bad.row].figure, bad.reason) from None
    curve.name, curve.date = name, start or date
    _note_doubts(file, series, curve, valued)
    return curve


def _note_doubts(file: str, series: Series, curve: Curve, valued: datetime.date | None) -> None:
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
