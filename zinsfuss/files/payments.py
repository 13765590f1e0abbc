"""A user's own payments: two columns of a file of cases."""

import re
from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Array, Flags, Floats
from zinsfuss.base.calendar import Dates, year_of
from zinsfuss.base.errors import UsageError, ZinsfussError, warn
from zinsfuss.base.limits import MAX_ROWS, MAX_YEARS
from zinsfuss.base.wording import Setting, choice_of, one_of, option
from zinsfuss.files.choices import PaymentsChoice
from zinsfuss.files.rows.amount_checks import (
    check_currencies,
    check_split,
    currencies_of,
    warn_about_point,
)
from zinsfuss.files.rows.date_columns import DateReader
from zinsfuss.files.rows.number_columns import SAMPLE_ROWS, Faults, Mark, read_numbers, usual_mark
from zinsfuss.files.rows.opening import records_of
from zinsfuss.files.rows.records import BadRow, Chunk, Records
from zinsfuss.files.rows.total_rows import TotalRows
from zinsfuss.files.source import opened_rows
from zinsfuss.files.suggestions import is_quickly_read, offering_what_works
from zinsfuss.interest.cashflow import CashFlow, by_date
from zinsfuss.text import vocabulary
from zinsfuss.text.dates import YEARS, is_date, is_month
from zinsfuss.text.money import MoneyStyle
from zinsfuss.text.numbers import is_number, readings_of
from zinsfuss.text.terms import PER_YEAR, labelled_term, unit_of_time
from zinsfuss.text.vocabulary import TIME
from zinsfuss.text.words import column_key, words_of

_UNIT = r"(_?\(.*\))?"
_TIME = TIME + _UNIT
_AMOUNT = f"({vocabulary.PAYMENT}){_UNIT}"


_ROLES = "amount", "time", "date", "year", "quarter", "month", "week", "day"
_MOST_OFFERED = 12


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
        if are_months or is_date(cells[0], _is_headed(header, vocabulary.PAYMENT_DATE)):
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
        if place not in places and unit_of_time(header) == "months" and _counts_time(header):
            warn(
                f"{records.name}: time is read from {records.header[places[0]]} alone, and not "
                f"from {header}; if that counts too, give the two as one column"
            )


def _counts_time(header: str) -> bool:
    """Such as `month`, `policy month` or `time in days`."""
    words = re.sub(vocabulary.BESIDE_A_UNIT_OF_TIME, "", words_of(header))
    return len(words.split()) == 1 and unit_of_time(words) is not None


def are_calendar_years(times: Floats) -> bool:
    return bool(YEARS[0] <= times.min() and times.max() <= YEARS[-1])


def _read_columns(location: str, choice: PaymentsChoice) -> _Columns:
    mapped = {column_key(header): name.lower() for header, name in choice.map}

    def knows(header: str) -> bool:
        known = f"{_TIME}|{vocabulary.PAYMENT_DATE}|{_AMOUNT}"
        return column_key(header) in mapped or _is_headed(header, known)

    with opened_rows(location, of_cases=False) as source:
        records = records_of(source, knows, choice.sheet, choice.hidden_rows)
        meanings = _meanings(records, mapped)
        places, lines = _places(records, meanings), list[int]()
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
    if not places:
        raise _which_columns(records, meanings, columns)
    records.check_merges({"time": places[0], "amount": places[-1]})
    return _Columns(records, Chunk(lines, columns, None, []), places, choice.mark, meanings)


def _meanings(records: Records, mapped: Mapping[str, str]) -> list[str]:
    """A column that --map names stands in for all those whose headers say the same."""
    for key in mapped.keys() - set(map(column_key, records.header)):
        raise UsageError(
            f"{records.name} has no column {key}, but {', '.join(records.header)}", "map"
        )
    are_amounts = [name == "amount" for name in mapped.values()]
    if not set(mapped.values()) <= set(_ROLES) or len(set(are_amounts)) < len(are_amounts):
        wanted = f"one HEADER=amount, and one HEADER={one_of(_ROLES[1:])}"
        raise UsageError(f"{option('map')} takes {wanted}", "map")
    meanings = []
    for header in records.header:
        name = mapped.get(column_key(header))
        if name == "time":
            meanings.append(f"time ({unit_of_time(header) or 'years'})")
        elif name:
            meanings.append(name)
        else:
            is_replaced = _is_headed(header, _AMOUNT) in are_amounts
            meanings.append("" if is_replaced else header)
    return meanings


def _which_columns(
    records: Records, meanings: list[str], columns: list[list[str]]
) -> ZinsfussError:
    """Each pair that could serve is offered, and no other."""
    times, dates, amounts = _headed(meanings)
    samples = [[cell for cell in cells[:SAMPLE_ROWS] if cell.strip()] for cells in columns]
    # Only a row of totals may lack its time.
    filled = [n for n, cells in enumerate(samples) if len(cells) >= max(map(len, samples)) - 1]
    for_time = [*times, *dates] or [
        n for n in filled if _could_be_times(samples[n][:-1] or samples[n])
    ]
    for_amount = amounts or [n for n in filled if all(map(readings_of, samples[n]))]
    choices = []
    for time, amount in product(for_time, for_amount):
        if time != amount and amount not in (*times, *dates) and time not in amounts:
            named = [(time, "time")] if len(times or dates) != 1 else []
            if len(amounts) != 1:
                named.append((amount, "amount"))
            choices.append(choice_of(*(("map", f"{records.header[n]}={as_}") for n, as_ in named)))
    return ZinsfussError(
        f"{records.name} needs one column each headed time (or month, year or date) and amount, "
        f"and has {', '.join(records.header)}",
        "map",
        advice="say which they are with" if choices else "",
        choices=choices[:_MOST_OFFERED],
    )


def _could_be_times(cells: list[str]) -> bool:
    if all(is_date(cell) or is_month(cell) for cell in cells):
        return True
    times = read_numbers(cells, ".")[0]
    is_in_range = are_calendar_years(times) or 0 <= times.min() <= times.max() <= MAX_YEARS
    return bool(is_in_range and (np.diff(times) >= 0).all())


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


def _is_headed(header: str, pattern: str) -> bool:
    return bool(re.fullmatch(pattern, column_key(header)))


def _headed(meanings: list[str]) -> tuple[list[int], list[int], list[int]]:
    """The columns that are headed as times, as dates and as amounts."""
    times, dates, figures = (
        [place for place, header in enumerate(meanings) if _is_headed(header, pattern)]
        for pattern in (_TIME, vocabulary.PAYMENT_DATE, _AMOUNT)
    )
    if not (times or dates):
        times = [place for place, header in enumerate(meanings) if _counts_time(header)]
    return times, dates, figures


def _places(records: Records, meanings: list[str]) -> list[int]:
    """There are none if the headers leave it open."""
    times, dates, figures = _headed(meanings)
    if len(figures) == 1 and len(times or dates) == 1:
        return [*times, *dates[: len(dates) == 1], *figures]
    if len(records.header) == 2 and [*times, *dates] != [1] and figures != [0]:
        if any(is_number(name.strip()) or is_date(name) for name in records.header):
            records.without_header()
            records.header = ["1", "2"]
        return [0, 1]
    return []


def _refuse(records: Records, bad: list[BadRow]) -> None:
    for row in bad[:1]:
        raise ZinsfussError(row.message(records))


class Timeline(NamedTuple):
    flow: CashFlow
    counted: str  # This says in words how time was counted.
    has_dates: bool  # If not, a valuation date means nothing to it.
    first_day: Dates | None = None  # If time is counted in days, it runs from this one.


def timeline_of(listed: Listed, today: Array | None, file: str) -> Timeline:
    when: Array = listed.when
    if when.dtype == "datetime64[M]":
        start = when.min() if today is None else today.astype(when.dtype)
        times = (when - start) / np.timedelta64(12, "M")
        counted = f"Calendar months: {start} is time 0, and each later one a whole month on"
        earlier = when.min().astype("datetime64[D]") - np.timedelta64(1, "D")
        if today is None:
            counted += (
                f"; for payments at each month's end, give {option('valuation_date', earlier)}"
            )
    elif when.dtype.kind == "M":
        start = when.min() if today is None else today
        times = (when - start) / np.timedelta64(365, "D")
        counted = f"Time runs from {start}, in years of 365 days"
    elif are_calendar_years(when):
        start = when.min() if today is None else year_of(today)
        times = when - start
        counted = f"Calendar years: {start:g} is time 0, and each later one a whole year on"
        if today is None:
            counted += (
                f"; for payments at each year's end, give {option('valuation_date')} "
                f"{start - 1:g}-12-31"
            )
    else:
        length = f", {PER_YEAR[listed.unit]:.4g} to a year" if listed.unit != "years" else ""
        return Timeline(
            by_date(when, listed.amounts), f"Time is in {listed.unit} from now{length}", False
        )
    for row in np.flatnonzero((times < 0) | (times > MAX_YEARS))[:1]:
        place = f"{file}, line {listed.lines[row]}" if listed.lines else f"row {row}"
        fault = f"over {MAX_YEARS} years after" if times[row] > 0 else "before"
        raise ZinsfussError(f"{place}: the payment is {fault} the valuation date", "valuation_date")
    first_day = np.asarray(start) if when.dtype == "datetime64[D]" else None
    return Timeline(by_date(times, listed.amounts), counted, True, first_day)
