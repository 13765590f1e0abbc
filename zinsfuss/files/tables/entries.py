"""From a candidate's cells to numbers by age, with every line accounted for."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, floats
from zinsfuss.base.errors import TableError
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.base.wording import Choice, option
from zinsfuss.files.choices import TableChoice
from zinsfuss.files.tables.candidates import Candidate
from zinsfuss.text import table_headers, vocabulary
from zinsfuss.text.ages import Age, parse_age
from zinsfuss.text.numbers import (
    DECIMAL_MARKS,
    ErrorCell,
    has_unit,
    is_error,
    is_missing,
    is_number,
    parse_number,
)

Result = TypeVar("Result")
# It matches words with no digit, such as Total or Radix.
_ROW_TITLE = re.compile(r"(?i)sum|[^\W\d]{4}\D*")
_NOT_AVAILABLE = re.compile(r"(?i)#n[/.]?[avd]")  # A lookup gives this where its table has no row.
_FEW_LEFT = 110  # Hardly anyone lives past this age.


class Entry(NamedTuple):
    age: Age
    line: int
    cell: str


class Unreadable(TableError):
    """A fault at a line; `progress` says how far the reading had come."""

    in_figures = True  # If so, the fault lies in the candidate's column of figures.

    def __init__(
        self,
        candidate: Candidate,
        line: int,
        message: str,
        progress: int = 0,
        advice: str = "",
        choices: Sequence[Choice] = (),
    ) -> None:
        place = f"{candidate.where}, line {line}"
        if self.in_figures and candidate.column.names and candidate.figures != "rates":
            place += f", column {candidate.column.title!r}"
        super().__init__(f"{place}: {message}", advice=advice, choices=choices)
        self.progress = progress, line


class NoTable(Unreadable):
    """Not one figure is at fault, but the column as a whole."""


class BadAge(Unreadable):
    in_figures = False


def is_abridged(ages: list[int]) -> bool:
    gaps = [later - earlier for earlier, later in pairwise(ages)]
    wide = [gap for gap in gaps if gap > 1]
    return len(wide) > 1 and set(wide[1:]) <= {5, 10} and gaps[-1] > 1


def entries_of(candidate: Candidate, pick: TableChoice) -> list[Entry]:
    """The filled cells in order of age. Text is passed over; a damaged row is refused."""
    entries: dict[int, Entry] = {}
    wanted = range(pick.first_age or 0, 2**31 if pick.last_age is None else pick.last_age + 1)
    errors: list[tuple[int, Age | None, str]] = []
    for line, label, cell in _without_footer(list(_filled_cells(candidate))):
        age = parse_age(label)
        if is_error(label) or (age and _NOT_AVAILABLE.fullmatch(cell)):
            errors.append((line, age, cell if age else label))
        elif age is None:
            if is_number(cell) and not _ROW_TITLE.fullmatch(label):
                raise BadAge(candidate, line, f"{label!r} is not a whole age")
        elif age.years not in wanted:
            continue
        elif age.years > MAX_AGE:
            raise BadAge(candidate, line, f"age {label} is past the limit of {MAX_AGE}")
        elif age.years not in entries:
            entries[age.years] = Entry(age, line, cell)
        elif is_number(cell):
            first = entries[age.years].line
            raise BadAge(candidate, line, f"age {age.years} is repeated from line {first}")
    if not entries:
        raise TableError(f"{candidate.where}: {candidate.column.title} holds no figures")
    in_order = [entries[age] for age in sorted(entries)]
    _check_errors(candidate, in_order, errors, wanted)
    return _with_open_end(in_order)


def _check_errors(
    candidate: Candidate,
    entries: list[Entry],
    errors: list[tuple[int, Age | None, str]],
    wanted: range,
) -> None:
    """They do no harm before the first age, or where the table has come to its end."""
    first, last = entries[0], entries[-1]
    is_closed = last.age.open_ended or parse_number(last.cell, ".") in (0, 1)
    has_ended = is_closed or last.age.years >= min(_FEW_LEFT, wanted[-1])
    for line, age, cell in errors:
        is_before = age.years < first.age.years if age else line < first.line < last.line
        is_after = age.years > last.age.years if age else line > last.line
        if not (is_before or (is_after and has_ended)):
            advice = ""
            if is_after:
                advice = f"if the table ends before it, give {option('last_age', last.age.years)}"
            fault = Unreadable if age else BadAge
            raise fault(candidate, line, f"{_shown(cell)} is not a number", advice=advice)


def _shown(cell: str) -> str:
    return f"{cell[:40]!r}" + (f" in cell {cell.address}" if isinstance(cell, ErrorCell) else "")


def _filled_cells(candidate: Candidate) -> Iterator[tuple[int, str, str]]:
    """Each line, the label of its age, and its cell."""
    for rows, age_column, column in candidate.pieces:
        for row in rows:
            label, cell = row.cell(age_column), row.cell(column)
            if is_error(label) or not is_missing(cell):
                yield row.line, label, cell


def _without_footer(rows: list[tuple[int, str, str]]) -> list[tuple[int, str, str]]:
    """Below the last figure of an age may stand numbered footnotes, and summaries."""
    places = (n for n in reversed(range(len(rows))) if is_number(rows[n][2]))
    last = next((n for n in places if parse_age(rows[n][1])), None)
    if last is None:
        return rows
    last_age = parse_age(rows[last][1])
    assert last_age
    is_closed = last_age.open_ended or parse_number(rows[last][2], ".") in (0, 1)

    def is_footer(label: str, cell: str) -> bool:
        age = parse_age(label)
        if age:  # Words at the very next age are a damaged figure.
            return abs(age.years - last_age.years) > 1 and bool(re.search(r"[^\W\d]{3}", cell))
        sums_up = table_headers.measure(label) or re.search(vocabulary.SUMMARY, label)
        return bool(sums_up) or (is_closed and bool(re.match(r"\W*[^\W\d]", label)))

    below = [row for row in rows[last + 1 :] if is_error(row[2]) or not is_footer(*row[1:])]
    return rows[: last + 1] + below


def _with_open_end(entries: list[Entry]) -> list[Entry]:
    """In any language, words that only the last age has mean "and over"."""
    *others, last = entries
    if others and last.age.words and last.age.words not in {entry.age.words for entry in others}:
        last = last._replace(age=last.age._replace(open_ended=True))
    return [*others, last]


def numbers_of(candidate: Candidate) -> tuple[Ints, Floats]:
    """Ages and figures as far as they can be made out, to hold against another column."""
    if candidate.loosely is None:
        cells = {
            age.years: row.cell(column)
            for rows, age_column, column in candidate.pieces
            for row in rows
            if is_number(row.cell(column)) and (age := parse_age(row.cell(age_column)))
        }
        ages = sorted(cells)
        readings = [np.array([parse_number(cells[x], mark) for x in ages], float) for mark in ".,"]
        candidate.loosely = np.array(ages, np.intp), min(readings, key=lambda r: np.isnan(r).sum())
    return candidate.loosely


def check_consecutive(candidate: Candidate, entries: list[Entry]) -> None:
    for earlier, later in pairwise(entries):
        if later.age.years != earlier.age.years + 1:
            raise Unreadable(
                candidate,
                later.line,
                f"the figure for age {earlier.age.years + 1} is missing "
                f"(age {later.age.years} follows age {earlier.age.years})",
            )


def read_with(
    candidate: Candidate,
    entries: list[Entry],
    pick: TableChoice,
    build: Callable[[Floats], Result],
    agree: Callable[[Result, Result], bool],
    is_sound: Callable[[Result], bool] = lambda _: True,
) -> Result:
    """Build under each decimal mark. Only a reading that is alone in making sense is kept."""
    results, faults, readings = [], [], []
    for mark in [DECIMAL_MARKS[pick.decimal]] if pick.decimal else DECIMAL_MARKS.values():
        try:
            numbers = _numbers(candidate, entries, mark)
            if numbers not in readings:
                readings.append(numbers)
                results.append(build(floats(numbers)))
        except Unreadable as fault:
            faults.append(fault)
    if not results:
        raise max(faults, key=lambda fault: fault.progress)
    results = [result for result in results if is_sound(result)] or results[:1]
    if len(results) > 1 and not agree(*results):
        entry = next(e for e, a, b in zip(entries, *readings, strict=True) if a != b)
        raise Unreadable(
            candidate,
            entry.line,
            f"the mark in {entry.cell!r} may be decimal or thousands",
            advice=(
                f"say which is the decimal mark with {option('decimal', 'point')} or "
                f"{option('decimal', 'comma')}"
            ),
        )
    return results[0]


def _numbers(candidate: Candidate, entries: list[Entry], mark: str) -> list[float]:
    numbers = []
    for entry in entries:
        number = parse_number(entry.cell, mark)
        if number is None:
            why = "has another decimal mark" if is_number(entry.cell) else "is not a number"
            raise Unreadable(candidate, entry.line, f"{_shown(entry.cell)} {why}", progress=-1)
        numbers.append(number)
    return numbers


def unit_of(candidate: Candidate, entries: list[Entry], numbers: Floats, pick: TableChoice) -> str:
    """That of the option, the header, or failing those the title."""
    scaling = candidate.block.metadata.get("scaling factor", "0").strip()
    if not pick.unit and parse_number(scaling, ".") != 0:
        raise Unreadable(candidate, entries[0].line, f"the scaling factor is {scaling}")
    stated = [unit for name in candidate.column.names if (unit := table_headers.unit(name))]
    unit = pick.unit or next(iter(stated), None)
    if unit is None:
        titled = {table_headers.unit(title) for title in candidate.block.titles} - {None}
        if len(titled) == 1 and (numbers > 1).sum() > len(numbers) / 10:
            unit = titled.pop()
        elif "per-mille" in titled and entries[-1].age.years < 60:
            raise Unreadable(candidate, entries[0].line, "the title leaves the unit in doubt")
    return unit or "fraction"


def in_unit(entries: list[Entry], numbers: Floats, unit: str) -> Floats:
    """As fractions. A cell with its own % or ‰ is one already."""
    scaled = numbers / table_headers.UNITS[unit]
    return floats(np.where([has_unit(entry.cell) for entry in entries], numbers, scaled))


def read_rates(candidate: Candidate, pick: TableChoice) -> tuple[list[Entry], Floats]:
    """A column of rates that is not a whole life table."""
    entries = entries_of(candidate, TableChoice())

    def build(numbers: Floats) -> Floats:
        rates = in_unit(entries, numbers, unit_of(candidate, entries, numbers, pick))
        for index in np.flatnonzero(~(np.abs(rates) <= 1))[:1]:
            entry = entries[index]
            largest = np.abs(numbers).max()
            units = [
                u for u, size in table_headers.UNITS.items() if largest <= size and not pick.unit
            ]
            hint = f"if it is scaled, give {option('unit', units[0])}" if units else ""
            raise Unreadable(candidate, entry.line, f"{entry.cell} is not a rate", advice=hint)
        return rates

    return entries, read_with(candidate, entries, pick, build, np.array_equal)
