"""A user's own payments: two columns of a file of cases."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Flags, Floats
from zinsfuss.base.errors import ZinsfussError, warn
from zinsfuss.base.limits import MAX_ROWS, MAX_YEARS
from zinsfuss.base.wording import Setting
from zinsfuss.files.choices import PaymentsChoice
from zinsfuss.files.payment_columns import (
    counts_time,
    is_headed,
    is_known,
    meanings_of,
    places_by_year,
    places_of,
    which_columns,
)
from zinsfuss.files.rows.amount_checks import (
    check_currencies,
    check_split,
    currencies_of,
    warn_about_point,
)
from zinsfuss.files.rows.date_columns import DateReader
from zinsfuss.files.rows.number_columns import Faults, Mark, read_numbers, usual_mark
from zinsfuss.files.rows.opening import records_of
from zinsfuss.files.rows.records import BadRow, Chunk, Records
from zinsfuss.files.rows.total_rows import TotalRows
from zinsfuss.files.source import opened_rows
from zinsfuss.files.suggestions import is_quickly_read, offering_what_works
from zinsfuss.files.timelines import Listed, are_calendar_years
from zinsfuss.text import vocabulary
from zinsfuss.text.dates import is_date, is_month
from zinsfuss.text.money import MoneyStyle
from zinsfuss.text.terms import PER_YEAR, labelled_term, unit_of_time
from zinsfuss.text.words import column_key, words_of


class _Read(NamedTuple):
    numbers: Floats
    faults: Faults
    doubted_row: int | None  # The point of this amount may separate thousands.


class _Columns(NamedTuple):
    records: Records
    whole: Chunk
    places: list[int]  # The time's columns come first, and the figure's last.
    mark: str | None
    meanings: list[str]  # These are the headers, or what --map says in their place.

    @property
    def lines(self) -> Sequence[int]:
        return self.whole.lines

    @property
    def cells(self) -> dict[int, list[str]]:
        return {place: self.whole.columns[place] for place in self.places}

    def read(self, place: int, is_money: bool = False) -> _Read:
        cells = self.cells[place]
        others = (cell for at, column in self.cells.items() if at != place for cell in column)
        found = Mark(self.mark) if self.mark else usual_mark(cells, others, self.records.separator)
        numbers, faults = read_numbers(cells, found.sign, is_money)
        return _Read(numbers, faults, found.assumed_at if is_money else None)

    def checked(self, place: int, read: _Read) -> Floats:
        self.refuse(place, np.isnan(read.numbers), read.faults)
        row = read.doubted_row
        if row is not None:
            warn_about_point(self.records.cell(self.lines[row], place), self.cells[place][row])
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


def read_payments(location: str, choice: PaymentsChoice) -> Listed:
    def read(settings: Sequence[Setting]) -> Listed:
        named = (text.rpartition("=")[::2] for _, text in settings)
        return _listed(location, choice._replace(map=(*choice.map, *named)))

    return offering_what_works(read) if is_quickly_read(location) else read(())


def _listed(location: str, choice: PaymentsChoice) -> Listed:
    columns, amounts = _without_totals(_read_columns(location, choice))
    (*timed, paid), when = columns.places, None
    check_currencies(columns.records.name, _currencies(columns))
    # Years from now come first; calendar years give way to a column of dates.
    for place in timed:
        cells, header = columns.cells[place], columns.meanings[place]
        are_months = all(map(is_month, cells))
        if are_months or is_date(cells[0], is_headed(header, vocabulary.PAYMENT_DATE)):
            if are_months:
                cells = list(map(_first_day, cells))
            reader = DateReader(choice.date_order, columns.records.day_zero)
            reader.settle(cells)
            dates, faults = reader.read(cells)
            columns.refuse(place, np.isnat(dates), faults)
            if are_months:
                dates = dates.astype("datetime64[M]")
            return Listed(dates, columns.checked(paid, amounts), columns.lines)
        unit = unit_of_time(header) or "years"
        when = columns.times(place, unit)
        if not are_calendar_years(when):
            break
    assert when is not None
    _warn_about_months(columns.records, columns.places)
    return Listed(when, columns.checked(paid, amounts), columns.lines, unit)


def _currencies(columns: _Columns) -> set[MoneyStyle]:
    """They stand beside the amounts, or in a column of their own."""
    found = currencies_of(columns.cells[columns.places[-1]])
    for header, cells in zip(columns.records.header, columns.whole.columns, strict=True):
        if re.fullmatch(vocabulary.CURRENCY, words_of(header)):
            found |= {MoneyStyle(cell.strip()) for cell in set(cells) if cell.strip()}
    return found


def _first_day(month: str) -> str:
    parts = re.split("[-/ ]", month.strip())
    if parts[0].isdigit():
        return "-".join([*sorted(parts, key=len, reverse=True), "01"])
    return f"1 {month}"


def _warn_about_months(records: Records, places: list[int]) -> None:
    for place, header in enumerate(records.header):
        if place not in places and unit_of_time(header) == "months" and counts_time(header):
            warn(
                f"{records.name}: time is read from {records.header[places[0]]} alone, and not "
                f"from {header}; if that counts too, give the two as one column"
            )


def _read_columns(location: str, choice: PaymentsChoice) -> _Columns:
    mapped = {column_key(header): name.lower() for header, name in choice.map}

    def knows(header: str) -> bool:
        return column_key(header) in mapped or is_known(header)

    with opened_rows(location, of_cases=False) as source:
        records = records_of(source, knows, choice.sheet, choice.hidden_rows)
        meanings = meanings_of(records, mapped)
        places, lines = places_of(records, meanings), list[int]()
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
    if not places and not mapped:
        places = places_by_year(records, columns)
    if not places:
        raise which_columns(records, meanings, columns)
    records.check_merges({"time": places[0], "amount": places[-1]})
    return _Columns(records, Chunk(lines, columns, None, []), places, choice.mark, meanings)


def _without_totals(columns: _Columns) -> tuple[_Columns, _Read]:
    """And their amounts, which are read a second time only if a row was taken out."""
    (*timed, paid), whole, records = columns.places, columns.whole, columns.records
    amounts = columns.read(paid, is_money=True)
    check_split(records, whole, paid, amounts.numbers, is_read=paid + 1 in timed)
    finder = TotalRows(records.name, columns.places, timed, by_time=True)
    totals = set(finder.among(whole, amounts.numbers, None))
    if not totals:
        return columns, amounts
    if len(totals) == len(whole.lines):
        raise ZinsfussError(f"{records.name} has no rows but totals")
    rows = [row for row in range(len(whole.lines)) if row not in totals]
    columns = columns._replace(whole=whole.rows(rows))
    return columns, columns.read(paid, is_money=True)


def _refuse(records: Records, bad: list[BadRow]) -> None:
    for row in bad[:1]:
        raise ZinsfussError(row.message(records))
