"""Which sheet, which series and which date? Where the options leave that open, they are listed."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from zinsfuss.base.calendar import Dates
from zinsfuss.base.errors import TableError, ZinsfussError, note
from zinsfuss.base.wording import choice_of, option, quoted
from zinsfuss.files.cells import Sheet
from zinsfuss.files.choices import CurveChoice
from zinsfuss.files.curves.series import Cell, Day, Origin, Quote, Series, is_figure
from zinsfuss.files.rows.date_columns import DateReader
from zinsfuss.files.sheets import tell_sheet
from zinsfuss.text import curve_headers
from zinsfuss.text.dates import parse_date
from zinsfuss.text.words import folded

_COMMANDS_SHOWN, _NAMES_SHOWN = 8, 60
_WEEK = 7
_DATE_IN_TEXT = re.compile(
    r"\b(\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\d\d? \w+ \d{4}|\w+ \d\d?, \d{4})\b"
)


class Found(NamedTuple):
    sheet: Sheet
    series: list[Series]


def question(asked: str, field: str, names: Sequence[str]) -> TableError:
    choices = [choice_of((field, name)) for name in names[:_COMMANDS_SHOWN]]
    rest = [quoted(name) for name in names[_COMMANDS_SHOWN:]]
    others = f"or with {listed(rest, _NAMES_SHOWN)}" if rest else ""
    return TableError(asked, "curve", advice="pick one with", choices=choices, postscript=others)


def listed(names: Sequence[str], most: int = _COMMANDS_SHOWN) -> str:
    listed = ", ".join(names[:most])
    if len(names) > most:
        listed += f" and {len(names) - most:,} more"
    return listed


def pick_sheet(file: str, sheets: list[Found], choice: CurveChoice) -> Found:
    """Of sheets with a plain list of terms and rates, the first is taken unasked."""
    if choice.column:
        sheets = [one for one in sheets if _named(one.series, choice.column)] or sheets
    best = max(sheets, key=_plainness)
    others = [one for one in sheets if one is not best]
    if others and not _plainness(best):
        names = [one.sheet.name for one in sheets]
        raise question(f"{file} has curves on {len(sheets)} sheets", "curve_sheet", names)
    rivals = listed([one.sheet.name for one in others])
    has_twin = any(_plainness(one) == _plainness(best) for one in others)
    tell_sheet(file, best.sheet, rivals, "curve_sheet", choice.sheet is not None, has_twin)
    return best


def _plainness(found: Found) -> int:
    first = found.series[0]
    is_plain = len(_usual(found.series)) == 1 and first.column is not None and not first.is_coded
    named = curve_headers.names_years(first.term_header) + curve_headers.names_rate(
        _usual(found.series)[0].name
    )
    return is_plain * (1 + named)


def _usual(series: list[Series]) -> list[Series]:
    for names_it in curve_headers.names_rate, curve_headers.names_value:
        found = [one for one in series if names_it(one.name)]
        if found:
            return found
    return series


def _named(series: list[Series], wanted: str) -> list[Series]:
    """By its whole name, by a part of it, or by the number of its column."""
    key = folded(wanted).lower()
    return (
        [one for one in series if folded(one.name).lower() == key]
        or [one for one in series if key in (folded(name).lower() for name in one.names)]
        or [one for one in series if one.column is not None and str(one.column + 1) == key]
    )


def pick_series(file: str, series: list[Series], wanted: str | None) -> Series:
    found = _usual(series) if wanted is None else _named(series, wanted)
    if len(found) == 1:
        others = [one.name for one in series if one is not found[0]]
        if others and wanted is None:
            note(
                f"{file}: {found[0].name} is read, and not {listed(others)}; see "
                f"{option('curve_column')}",
                field="curve_column",
            )
        return found[0]
    if not series[0].name and not series[1:]:
        raise TableError(
            f"{file} has one curve, with no name; leave out {option('curve_column')}", "curve"
        )
    names = [one.name for one in found or series]
    names = [
        str(one.column + 1) if names.count(one.name) > 1 and one.column is not None else one.name
        for one in found or series
    ]
    asked = f"holds {len(found)} curves" if found else f"has no curve {wanted!r}"
    raise question(f"{file} {asked}", "curve_column", names)


def pick_day(
    origin: Origin, series: Series, choice: CurveChoice, dates: DateReader
) -> tuple[datetime.date | None, list[Quote]]:
    """A file with one curve may give its date in a title, or not at all."""
    cells = [day.date for day in series.days if day.date]
    if cells:
        try:
            days = _dates(origin, cells, dates)
        except ZinsfussError:
            if cells[1:] or choice.date is not None:
                raise
            return None, _quotes(series.days)  # Nothing depends on the date of a lone curve.
    elif titled := _date_in_titles(series):
        days = np.full(len(series.days), titled, "datetime64[D]")
    else:
        return None, _quotes(series.days)
    known, wanted = np.unique(days), choice.date
    if wanted is None and len(known) > 1:
        asked = f"{origin.name} has curves on {len(known):,} dates, from {known[0]} to {known[-1]}"
        raise question(asked, "curve_date", [str(known[-1])])
    if wanted is None:
        wanted = known[-1]
    days_before = (wanted - known).astype(int)
    for date in known[(days_before >= 0) & (days_before <= _WEEK)][::-1]:
        quotes = _quotes([series.days[place] for place in np.flatnonzero(days == date)])
        if len(known) == 1 or any(is_figure(quote.figure.text) for quote in quotes):
            if date != wanted:
                note(f"{origin.name} has no curve on {wanted}, so that of {date} is taken")
            return date.item(), quotes
    nearest = [*known[days_before > _WEEK][-1:], *known[days_before < 0][:1]]
    asked = f"{origin.name} has no curve on {wanted}, or in the week before"
    raise (
        question(asked, "curve_date", list(map(str, nearest)))
        if nearest
        else TableError(asked, "curve")
    )


def _dates(origin: Origin, cells: Sequence[Cell], dates: DateReader) -> Dates:
    dates.settle(cell.text for cell in cells)
    days, faults = dates.read([cell.text for cell in cells])
    for row in np.flatnonzero(np.isnat(days))[:1]:
        raise origin.fault(cells[row], faults.get(row, "the cell is empty"))
    return days


def _quotes(days: Sequence[Day]) -> list[Quote]:
    return [quote for day in days for quote in day.quotes()]


def _date_in_titles(series: Series) -> datetime.date | None:
    for texts in series.headers, *series.captions:
        found = set()
        for text in _DATE_IN_TEXT.findall("\n".join(texts)):
            with suppress(ZinsfussError):
                found.add(parse_date(text))
        if found:
            return found.pop() if len(found) == 1 else None
    return None
