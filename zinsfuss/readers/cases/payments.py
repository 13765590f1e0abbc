"""A user's own payments: two columns of a file of cases."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zinsfuss.errors import ZinsfussError, warn
from zinsfuss.limits import MAX_ROWS, MAX_YEARS
from zinsfuss.numerics.arrays import Flags, Floats
from zinsfuss.numerics.calendar import Dates
from zinsfuss.readers.cases.amount_checks import check_split, doubt_point
from zinsfuss.readers.cases.date_columns import DateReader
from zinsfuss.readers.cases.look_alikes import words_of
from zinsfuss.readers.cases.number_columns import Faults, Mark, column_mark, read_numbers
from zinsfuss.readers.cases.opening import records_of
from zinsfuss.readers.cases.records import BadRow, Chunk, Records, column_key
from zinsfuss.readers.cases.total_rows import TotalRows
from zinsfuss.readers.files.dates import YEARS, is_date, is_month
from zinsfuss.readers.files.numbers import is_number
from zinsfuss.readers.files.source import opened
from zinsfuss.readers.files.terms import PER_YEAR, TIME_HEADERS, labelled_term, unit_of_time

_UNIT = r"(_?\(.*\))?"
_TIME = TIME_HEADERS + _UNIT
_DATE = r"((payment|value|due)_?)?dates?|(zahlungs|valuta)?datum|echeance"
_AMOUNT = r"(amounts?|payments?|cash_?flows?|betrag|zahlung(en)?|montant|flux)" + _UNIT


class Listed(NamedTuple):
    """Amounts by dates, by calendar months or years, or by years from now."""

    when: Floats | Dates
    amounts: Floats
    lines: Sequence[int] | None = None
    unit: str = "years"  # The file counted the time from now in these.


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

    def times(self, place: int, unit: str) -> Floats:
        """A cell such as 6m has a unit of its own."""
        numbers, faults, _ = self.read(place)
        years = numbers / PER_YEAR[unit]
        for row in faults:
            years[row] = (
                term.years
                if (term := labelled_term(self.cells[place][row])) and not term.code
                else np.nan
            )
        self.refuse(place, np.isnan(years), faults)
        bad = (years < 0) | (years > MAX_YEARS)
        if not (unit == "years" and are_calendar_years(years)):
            most, found = MAX_YEARS * PER_YEAR[unit], years[bad.argmax()] * PER_YEAR[unit]
            reason = f"a time is {unit} from now, 0 to {most:.0f}, not {found:g}"
            self.refuse(place, bad, {int(bad.argmax()): reason})
        return years

    def refuse(self, place: int, bad: Flags, faults: Faults) -> None:
        for row in np.flatnonzero(bad)[:1]:
            reason = faults.get(row, "the cell is empty")
            _refuse(self.records, [BadRow(self.lines[row], self.records.header[place], reason)])


def read_payments(
    location: str, mark: str | None, sheet: str | None, order: str | None, hidden_rows: str | None
) -> Listed:
    columns, amounts = _without_totals(_read_columns(location, mark, sheet, hidden_rows))
    (*timed, paid), when = columns.places, None
    # Years from now come first; calendar years give way to a column of dates.
    for place in timed:
        cells, header = columns.cells[place], columns.records.header[place]
        are_months = all(map(is_month, cells))
        if are_months or is_date(cells[0], _is_headed(header, _DATE)):
            cells = list(map(_first_day, cells)) if are_months else cells
            (reader := DateReader(order, columns.records.day_zero)).settle(cells)
            dates, faults = reader.read(cells)
            columns.refuse(place, np.isnat(dates), faults)
            dates = dates.astype("datetime64[M]") if are_months else dates
            return Listed(dates, columns.checked(paid, amounts), columns.lines)
        unit = unit_of_time(header) or "years"
        if not are_calendar_years(when := columns.times(place, unit)):
            break
    assert when is not None
    _doubt_months(columns.records, columns.places)
    return Listed(when, columns.checked(paid, amounts), columns.lines, unit)


def _first_day(month: str) -> str:
    parts = re.split("[-/ ]", month.strip())
    if parts[0].isdigit():
        return "-".join([*sorted(parts, key=len, reverse=True), "01"])
    return f"1 {month}"


def _doubt_months(records: Records, places: list[int]) -> None:
    for place, header in enumerate(records.header):
        if place not in places and unit_of_time(header) == "months" and _counts_time(header):
            warn(
                f"{records.name}: time is read from {records.header[places[0]]} alone, and not "
                f"from {header}; if that counts too, give the two as one column"
            )


def _counts_time(header: str) -> bool:
    """Such as `month`, `policy month` or `time in days`."""
    words = re.sub(
        r"\b(time|term|t|in|policy|projection|payment|no|number|from now)\b", "", words_of(header)
    )
    return len(words.split()) == 1 and unit_of_time(words) is not None


def are_calendar_years(times: Floats) -> bool:
    return bool(YEARS[0] <= times.min() and times.max() <= YEARS[-1])


def _read_columns(
    location: str, mark: str | None, sheet: str | None, hidden_rows: str | None
) -> _Columns:
    with opened(location) as source:
        known = f"{_TIME}|{_DATE}|{_AMOUNT}"
        records = records_of(source, lambda header: _is_headed(header, known), sheet, hidden_rows)
        places, lines = _places(records), list[int]()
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
    records.check_merges({"time": places[0], "amount": places[-1]})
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


def _places(records: Records) -> list[int]:
    times, dates, figures = (
        [place for place, header in enumerate(records.header) if _is_headed(header, pattern)]
        for pattern in (_TIME, _DATE, _AMOUNT)
    )
    if not (times or dates):
        times = [place for place, header in enumerate(records.header) if _counts_time(header)]
    if len(figures) == 1 and len(times or dates) == 1:
        return [*times, *dates[: len(dates) == 1], *figures]
    if len(records.header) == 2 and [*times, *dates] != [1] and figures != [0]:
        if any(is_number(name.strip()) or is_date(name) for name in records.header):
            records.without_header()
            records.header = ["1", "2"]
        return [0, 1]
    raise ZinsfussError(
        f"{records.name} needs one column each headed time (or month, year or date) and amount"
    )


def _refuse(records: Records, bad: list[BadRow]) -> None:
    for row in bad[:1]:
        raise ZinsfussError(row.message(records))
