"""A user's own payments, and spot curves: two columns of a file of cases."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zinsfuss.errors import ZinsfussError
from zinsfuss.interest.discount import SpotCurve, spot_curve
from zinsfuss.limits import MAX_ROWS, MAX_YEARS
from zinsfuss.numerics.arrays import Flags, Floats
from zinsfuss.numerics.calendar import Dates
from zinsfuss.readers.cases.amount_checks import check_split, doubt_point
from zinsfuss.readers.cases.date_columns import DateReader
from zinsfuss.readers.cases.number_columns import (
    Faults,
    Mark,
    column_mark,
    read_numbers,
    read_rates,
    under_header,
)
from zinsfuss.readers.cases.opening import records_of
from zinsfuss.readers.cases.records import BadRow, Chunk, Records, column_key
from zinsfuss.readers.cases.total_rows import TotalRows
from zinsfuss.readers.files.dates import YEARS, is_date
from zinsfuss.readers.files.numbers import is_number
from zinsfuss.readers.files.source import opened

_UNIT = r"(_?\(.*\))?"
_TIME = r"(times?|t|terms?|(calendar_)?years?|maturity|tenor|zeit|(kalender)?jahre?|laufzeit|"
_TIME += r"temps|annees?)" + _UNIT
_DATE = r"((payment|value|due)_?)?dates?|(zahlungs|valuta)?datum|echeance"
_AMOUNT = r"(amounts?|payments?|cash_?flows?|betrag|zahlung(en)?|montant|flux)" + _UNIT
_RATE = r"(rates?|spot(_rate)?|yield|zins(satz)?|taux)(_?\(.*\)|_?(in_)?%)?"


class Listed(NamedTuple):
    """Amounts by dates, by calendar years, or by years from now."""

    when: Floats | Dates
    amounts: Floats
    lines: Sequence[int] | None = None


class _Read(NamedTuple):
    numbers: Floats
    faults: Faults
    doubted_row: int | None  # The point of this amount may separate thousands.


class _Columns(NamedTuple):
    records: Records
    whole: Chunk
    places: list[int]  # The time's columns come first, and the figure's last.
    mark: str | None

    @property
    def lines(self) -> Sequence[int]:
        return self.whole.lines

    @property
    def cells(self) -> dict[int, list[str]]:
        return {place: self.whole.columns[place] for place in self.places}

    def read(self, place: int, is_money: bool = False) -> _Read:
        cells = self.cells[place]
        others = (cell for at, column in self.cells.items() if at != place for cell in column)
        found = Mark(self.mark) if self.mark else column_mark(cells, others, self.records.separator)
        numbers, faults = read_numbers(cells, found.sign, is_money)
        return _Read(numbers, faults, found.assumed_at if is_money else None)

    def checked(self, place: int, read: _Read) -> Floats:
        self.refuse(place, np.isnan(read.numbers), read.faults)
        if (row := read.doubted_row) is not None:
            doubt_point(self.records.cell(self.lines[row], place), self.cells[place][row])
        return read.numbers

    def numbers(self, place: int) -> Floats:
        return self.checked(place, self.read(place))

    def years(self, place: int, times: Floats) -> Floats:
        bad = (times < 0) | (times > MAX_YEARS)
        reason = f"a time is years from now, 0 to {MAX_YEARS}, not {times[bad.argmax()]:g}"
        self.refuse(place, bad, {int(bad.argmax()): reason})
        return times

    def refuse(self, place: int, bad: Flags, faults: Faults) -> None:
        for row in np.flatnonzero(bad)[:1]:
            reason = faults.get(row, "the cell is empty")
            _refuse(self.records, [BadRow(self.lines[row], self.records.header[place], reason)])


def read_payments(
    location: str, mark: str | None, sheet: str | None, order: str | None, hidden_rows: str | None
) -> Listed:
    columns, amounts = _without_totals(_read_columns(location, _AMOUNT, mark, sheet, hidden_rows))
    (*timed, paid), when = columns.places, None
    # Years from now come first; calendar years give way to a column of dates.
    for place in timed:
        if is_date(columns.cells[place][0], _is_headed(columns.records.header[place], _DATE)):
            (reader := DateReader(order, columns.records.day_zero)).settle(columns.cells[place])
            dates, faults = reader.read(columns.cells[place])
            columns.refuse(place, np.isnat(dates), faults)
            return Listed(dates, columns.checked(paid, amounts), columns.lines)
        if not are_calendar_years(when := columns.numbers(place)):
            columns.years(place, when)
            break
    assert when is not None
    return Listed(when, columns.checked(paid, amounts), columns.lines)


def are_calendar_years(times: Floats) -> bool:
    return bool(YEARS[0] <= times.min() and times.max() <= YEARS[-1])


def read_curve(location: str, mark: str | None = None) -> SpotCurve:
    columns = _read_columns(location, _RATE, mark, None, "keep")
    timed, *_, place = columns.cells
    terms = columns.years(timed, columns.numbers(timed))
    rates, faults = read_rates(under_header(columns.cells[place], columns.records.header[place]))
    columns.refuse(place, np.isnan(rates), faults)
    return spot_curve(terms, rates, lambda row: f"{location}, line {columns.lines[row]}")


def _read_columns(
    location: str, figure: str, mark: str | None, sheet: str | None, hidden_rows: str | None
) -> _Columns:
    with opened(location) as source:
        known = f"{_TIME}|{_DATE}|{figure}"
        records = records_of(source, lambda header: _is_headed(header, known), sheet, hidden_rows)
        places, lines = _places(records, figure), list[int]()
        columns: list[list[str]] = [[] for _ in records.header]
        for chunk in records.chunks():
            _refuse(records, chunk.bad)
            lines += chunk.lines
            for cells, more in zip(columns, chunk.columns, strict=True):
                cells += more
            if len(lines) > MAX_ROWS:
                raise ZinsfussError(f"{source.name} has more than {MAX_ROWS:,} rows")
    if not lines:
        raise ZinsfussError(f"{source.name} has no rows")
    records.check_merges({"time": places[0], "amount" if figure == _AMOUNT else "rate": places[-1]})
    return _Columns(records, Chunk(lines, columns, None, []), places, mark)


def _without_totals(columns: _Columns) -> tuple[_Columns, _Read]:
    """And their amounts, which are read a second time only if a row was taken out."""
    (*timed, paid), whole, records = columns.places, columns.whole, columns.records
    amounts = columns.read(paid, is_money=True)
    check_split(records, whole, paid, amounts.numbers, is_read=paid + 1 in timed)
    finder = TotalRows(records.name, columns.places, timed, by_time=True)
    if not (totals := set(finder.among(whole, amounts.numbers, None))):
        return columns, amounts
    if len(totals) == len(whole.lines):
        raise ZinsfussError(f"{records.name} has no rows but totals")
    rows = [row for row in range(len(whole.lines)) if row not in totals]
    cells = [[column[row] for row in rows] for column in whole.columns]
    columns = columns._replace(whole=Chunk([whole.lines[row] for row in rows], cells, None, []))
    return columns, columns.read(paid, is_money=True)


def _is_headed(header: str, pattern: str) -> bool:
    return bool(re.fullmatch(pattern, column_key(header)))


def _places(records: Records, figure: str) -> list[int]:
    times, dates, figures = (
        [place for place, header in enumerate(records.header) if _is_headed(header, pattern)]
        for pattern in (_TIME, _DATE, figure)
    )
    if len(figures) == 1 and len(times or dates) == 1:
        return [*times, *dates[: len(dates) == 1], *figures]
    if len(records.header) == 2 and [*times, *dates] != [1] and figures != [0]:
        if any(is_number(name.strip()) or is_date(name) for name in records.header):
            records.without_header()
            records.header = ["1", "2"]
        return [0, 1]
    wanted = "term and rate" if figure == _RATE else "time (or date) and amount"
    raise ZinsfussError(f"{records.name} needs one column each headed {wanted}")


def _refuse(records: Records, bad: list[BadRow]) -> None:
    for row in bad[:1]:
        raise ZinsfussError(row.message(records))
