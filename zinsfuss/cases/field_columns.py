"""The cells of a file of cases as values: numbers row by row, and words in groups of rows."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Array, Flags, Floats, Ints, few_groups
from zinsfuss.base.errors import UnknownWord, ZinsfussError, note, warn
from zinsfuss.base.per_row import PerRow
from zinsfuss.base.wording import option
from zinsfuss.cases.column_names import ColumnMap, column_reader, field_name
from zinsfuss.files.rows import number_columns
from zinsfuss.files.rows.date_columns import DateReader
from zinsfuss.files.rows.number_columns import Faults, Mark
from zinsfuss.files.rows.records import BadRow, Chunk, Records
from zinsfuss.request.fields import AnyField
from zinsfuss.text import policy_figures, vocabulary
from zinsfuss.text.notation import parse_age, parse_segments, parse_years, without_years
from zinsfuss.text.numbers import amount_of, with_shown_zeros

_IN_PERCENT = "rate", "share", "shift"
# For these, a cell that says no or False is 0.
_MAY_BE_NONE = {"guarantee", "defer", "growth", "growth_before_start", "reversion", "survivor"}
_MAY_BE_NONE |= {"cola", "cola_before_start"}
# Under a header that says percent, figures below these may be fractions all the same.
_LEAST_RATE, _LEAST_SHARE = 0.2, 1.01


class Customs(NamedTuple):
    """What a rule for columns does where the cells leave something open."""

    # This finds a column's decimal mark from its field, its cells and the file's other numbers.
    column_mark: Callable[[AnyField, list[str], Iterable[str]], Mark]
    # This reads a cell of words that holds amounts, such as a schedule.
    amounts_in_cell: Callable[[AnyField, str], object]
    may_be_empty: Collection[str]  # These columns are empty for a single life.


class Assumed(NamedTuple):
    """This cell was misread if decimal commas turn up further down."""

    line: int
    cell: str


class FieldColumns:
    """`given` holds the options, which fill empty cells. `mark` is the decimal mark, if told."""

    def __init__(
        self,
        records: Records,
        column_map: ColumnMap,
        given: Mapping[str, object],
        customs: Customs,
        mark: str | None,
        dates: DateReader,
    ) -> None:
        self.records, self.column_map, self.customs = records, column_map, customs
        self._fields, self._places = column_map.options.fields, column_map.places
        self._given, self._mark, self._dates = given, mark, dates
        self.is_uniform = True  # Every row of the chunk has the same table and the same fields.
        self.sex_codes: dict[str, object] = {}  # These have been met so far.
        self.filled_by_option: set[str] = set()
        self.assumed: dict[str, Assumed] = {}
        self._settled_marks: dict[str, str | None] = {}
        # The rest is of the chunk in hand.
        self._chunk = Chunk([], [[] for _ in records.header], None, [])
        self._marks: dict[str, str | None] = {}
        self._numbers: dict[str, Array] = {}
        self._roundings: dict[str, Floats] = {}
        self._words: dict[str, PerRow[object]] = {}
        self.are_shares: dict[str, Flags] = {}  # These mark the changes that are percentages.
        self.go_both_ways: dict[str, Flags] = {}  # These mark shifts such as ±25bp.

    def of(self, column_map: ColumnMap) -> "FieldColumns":
        """The same file, read by other columns."""
        mark = self._mark or self.mark_seen
        return FieldColumns(self.records, column_map, self._given, self.customs, mark, self._dates)

    def header_of(self, field: str | None) -> str | None:
        """Those of the columns that a refusal of this field is about."""
        if field == "known":
            pattern = r"(value|change)_?\d+|(modified_)?duration|.*convexity"
            keys = [key for key in self._places if re.fullmatch(pattern, key)]
        elif field == "age" and field not in self._places:
            keys = [key for key in self._places if key == "birth_date"]
        else:
            keys = [key for key in self._places if field in (key, field_name(key))]
        return ", ".join(self.records.header[self._places[key]] for key in keys) or None

    def read(self, chunk: Chunk) -> dict[int, BadRow]:
        """Takes a chunk in hand, and gives the rows that have a bad cell."""
        self._chunk = chunk
        dated = (self.cells(key) for key in self._places if self.reader(key) == "date")
        self._dates.settle(chain.from_iterable(dated))
        faults_by_column = [(key, self._read(key)) for key in self._places]
        if "monthly_amount" in self._places:
            faults_by_column.append(("monthly_amount", self._unequal_amounts()))
        bad: dict[int, BadRow] = {}
        for key, faults in faults_by_column:
            for row, reason in faults.items():
                bad.setdefault(row, BadRow(chunk.lines[row], self.header_of(key), reason))
        if self.assumed and self.read_decimal_commas:
            key, (line, cell) = next(iter(self.assumed.items()))
            reason = (
                f"{cell!r} was read with a decimal point, but later rows have decimal commas; "
                "give --input-decimal"
            )
            raise ZinsfussError(BadRow(line, self.header_of(key), reason).message(self.records))
        return bad

    def reader(self, key: str) -> str | None:
        return column_reader(key, self._fields)

    def cells(self, key: str) -> list[str]:
        return self._chunk.columns[self._places[key]]

    def numbers(self, key: str) -> Floats | None:
        return self._numbers.get(key)

    def figures(self) -> dict[int, tuple[Array, bool]]:
        """By their places, the columns read as numbers or dates, and whether they are shares."""
        return {
            self._places[key]: (numbers, self.reader(key) in _IN_PERCENT)
            for key, numbers in self._numbers.items()
        }

    def groups(self, good: Ints) -> list[Ints]:
        """The rows are grouped by their words, and by which of their cells are empty."""
        may_be_empty = self.customs.may_be_empty
        empties = (np.isnan(x) for key, x in self._numbers.items() if key not in may_be_empty)
        splits: list[Array] = [x for x in (*empties, *self.go_both_ways.values()) if x.any()]
        for key, words in self._words.items():
            if self._fields[key].parser.is_by_policy_year:
                splits.append(policy_figures.outlines(words))
            elif self._fields[key].varies:
                splits.append(np.array([word is None for word in words.values])[words.which])
            else:
                splits.append(words.which)
        self.is_uniform = not splits
        if not len(good):
            return []
        return [good[rows] for rows in few_groups([split[good] for split in splits], len(good))]

    def values_of(self, rows: Ints) -> dict[str, object]:
        """What the filled cells of one group hold, by the names of their columns."""
        values: dict[str, object] = {}
        for key, words in self._words.items():
            some = PerRow(words.values, words.which[rows])
            if some.first is None:
                continue
            if self._fields[key].parser.is_by_policy_year:
                values[key] = policy_figures.figures_by_row(some)
            else:
                values[key] = some if self._fields[key].varies else some.first
        if "rate" in values:  # Only segment rates are words.
            if "curve" in values:
                raise ZinsfussError("the row has both segment rates and a curve", "rate")
            values["curve"] = values.pop("rate")
        for key, numbers in self._numbers.items():
            if key in self._roundings and not np.isnan(numbers[rows[0]]):
                values[key] = numbers[rows], self._roundings[key][rows]
            elif key in self.customs.may_be_empty or not np.isnan(numbers[rows[0]]):
                values[key] = numbers[rows]
        return values

    def with_mark(self, chunk: Chunk, wanted: str) -> list[list[str]]:
        """The columns, those read as numbers in the output's notation: 1.000 must stay 1000."""
        columns = list(chunk.columns)
        for key in (key for key in self._numbers if self.reader(key) != "date"):
            cells = columns[self._places[key]]
            if key in self._marks:
                marked = number_columns.with_mark(cells, self._marks[key], wanted)
            else:  # Only rates have no decimal mark of their column.
                marked = [cell.replace(",", ".").replace(".", wanted) for cell in cells]
            if key in self._words:  # The commas of a schedule may part its items.
                marked = [
                    old if "=" in old else new for old, new in zip(cells, marked, strict=True)
                ]
            columns[self._places[key]] = marked
        return columns

    @property
    def read_decimal_commas(self) -> bool:
        return "," in self._marks.values()

    @property
    def mark_seen(self) -> str | None:
        """The decimal mark of the numbers in hand, if any of them has one."""
        for key in (key for key in self._numbers if self.reader(key) != "date"):
            text = "".join(self.cells(key))
            for mark in (mark for mark in ",." if mark in text):
                return self._marks.get(key) or mark
        return None

    def _read(self, key: str) -> Faults:
        cells, reader = self.cells(key), self.reader(key)
        may_be_share = reader == "word" and self._fields[key].parser.is_by_policy_year
        is_in_fractions = (
            self.column_map.keys[self._places[key]] in self.column_map.options.fractions
        )
        if (reader in _IN_PERCENT or key == "loading" or may_be_share) and not is_in_fractions:
            cells = number_columns.under_header(cells, self.records.header[self._places[key]])
        if reader == "word":
            return self._read_words(key, cells)
        if reader == "date":
            self._numbers[key], faults = self._dates.read(cells)
            return faults
        read = self._read_percentages if reader in _IN_PERCENT else self._read_figures
        self._numbers[key], faults = read(key, cells)
        if key not in self._fields:
            return faults
        if key in _MAY_BE_NONE:
            for row in [row for row in faults if re.fullmatch(vocabulary.NO, cells[row])]:
                self._numbers[key][row] = 0
                del faults[row]
        self._fill_gaps(key)
        if key == "rate" and "curve" in self._fields:
            return self._take_words(key, "/", cells, faults)
        if self._fields[key].parser.is_by_policy_year and not self.column_map.is_monthly:
            return self._take_words(key, "=", self.cells(key), faults)
        return faults

    def _read_percentages(self, key: str, cells: list[str]) -> tuple[Floats, Faults]:
        reader = self.reader(key)
        if reader == "shift":
            numbers, faults, self.go_both_ways[key] = number_columns.read_shifts(cells)
            if key == "shift":
                rows = np.flatnonzero(self.go_both_ways[key]).tolist()
                faults |= dict.fromkeys(rows, "a row can be moved only one way")
            return numbers, faults
        if reader == "rate":
            (numbers, faults), least = number_columns.read_rates(cells), _LEAST_RATE
        else:
            (numbers, faults), least = number_columns.read_shares(cells), _LEAST_SHARE
        largest = np.nan_to_num(np.abs(numbers)).max(initial=0) * 100
        if cells != self.cells(key) and 0 < largest < least:
            header = self.header_of(key)
            warn(
                f"{header} is read in percent, as it says, so {largest:g} is {largest:g}%; if it "
                f"is {100 * largest:g}%, give {option('input_fractions', header)}"
            )
        return numbers, faults

    def _read_figures(self, key: str, cells: list[str]) -> tuple[Floats, Faults]:
        reader = self.reader(key)
        if key.endswith("duration") and re.search("[a-zA-Z]", "".join(cells)):
            cells = list(map(without_years, cells))
        mark = self._marks[key] = self._decimal_mark(key, cells)
        numbers, faults = number_columns.read_numbers(cells, mark, reader in ("typed", "money"))
        if reader == "years" or key.endswith("age"):
            parse = parse_years if reader == "years" else parse_age
            for row in [row for row in faults if re.search("[/a-zA-Z]", cells[row])]:
                with suppress(ZinsfussError):
                    numbers[row] = parse(cells[row])
                    del faults[row]
        if reader == "typed":
            self._roundings[key] = number_columns.rounding_of(self._as_shown(cells), mark)
        if key.startswith("change"):
            self.are_shares[key] = _are_shares(cells)
        return numbers, faults

    def _as_shown(self, cells: list[str]) -> list[str]:
        return list(map(with_shown_zeros, cells)) if self.records.is_sheet else cells

    def _fill_gaps(self, key: str) -> None:
        """Where the field has a default, this keeps the rows in one group."""
        default = self._fields[key].default
        if default is None or isinstance(default, list):
            return
        gaps = np.isnan(self._numbers[key])
        self._numbers[key][gaps] = self._given.get(key, default)
        if key in self._given and gaps.any():
            self.filled_by_option.add(key)

    def _unequal_amounts(self) -> Faults:
        yearly, monthly = self._numbers["amount"], self._numbers["monthly_amount"]
        rows = np.flatnonzero(np.abs(yearly - 12 * monthly) > 6).tolist()
        return dict.fromkeys(
            rows, "the row has a yearly amount too, which is not twelve times this one"
        )

    def _take_words(self, key: str, sign: str, cells: list[str], faults: Faults) -> Faults:
        """Segment rates and schedules are among the cells that are no numbers, with this sign."""
        self._words.pop(key, None)
        rows = {row for row in faults if sign in cells[row][1:]}
        if not rows:
            return faults
        words = [cell if row in rows else "" for row, cell in enumerate(cells)]
        others = {row: reason for row, reason in faults.items() if row not in rows}
        return others | self._read_words(key, words)

    def _decimal_mark(self, key: str, cells: list[str]) -> str | None:
        known = self._mark or self._settled_marks.get(key)
        if known:
            return known
        samples = (self.cells(other)[: number_columns.SAMPLE_ROWS] for other in self._places)
        field = self._fields[field_name(key)]
        found = self.customs.column_mark(field, cells, chain.from_iterable(samples))
        if found.is_settled:
            self._settled_marks[key] = found.sign
            if found.sign == ".":
                self.assumed.pop(key, None)
        elif found.assumed_at is not None:
            row = found.assumed_at
            self.assumed.setdefault(key, Assumed(self._chunk.lines[row], cells[row]))
        return found.sign

    def _read_words(self, key: str, cells: list[str]) -> Faults:
        field, words = self._fields[key], PerRow.of(cells)
        values: dict[str, object] = dict.fromkeys(words.values)
        reasons = {}
        for cell in filter(str.strip, words.values):
            try:
                if field.parser.has_thousands:
                    values[cell] = self.customs.amounts_in_cell(field, cell.strip())
                else:
                    values[cell] = _word(field, cell.strip(), words.values)
            except UnknownWord as error:
                reasons[cell] = f"{error}; if the column means something else, see --pass-through"
            except ZinsfussError as error:
                reasons[cell] = str(error)
        self._words[key] = PerRow(list(values.values()), words.which)
        if key == "sex":
            self.sex_codes |= {cell.strip().upper(): sex for cell, sex in values.items()}
        if not reasons:
            return {}
        return {row: reasons[cell] for row, cell in enumerate(cells) if cell in reasons}


def _are_shares(cells: list[str]) -> Flags:
    is_from_workbook = set(map(type, cells)) != {str}
    if is_from_workbook or "%" in "".join(cells):
        return np.array([amount_of(cell).is_share for cell in cells])
    return np.zeros(len(cells), bool)


def _word(field: AnyField, cell: str, others: Sequence[str]) -> object:
    cell = re.sub(r"^(-?\d+)[.,]0+$", r"\1", cell)
    if (field.parser.name == "table" or field.name == "curve") and cell == "-":
        raise ZinsfussError(f"a row cannot take its {field.name} from standard input")
    if field.name == "rate":
        return "/".join(f"{100 * rate:.15g}%" for rate in parse_segments(cell))
    if field.name.endswith("sex") and cell.isdigit():
        if any(re.fullmatch(r" *0([.,]0+)? *", other) for other in others):
            raise ZinsfussError("the codes 0 and 1 do not say which sex is which; write m and f")
        note("of the codes for a sex, 1 is taken as male and 2 as female")
    return field.parse(cell)
