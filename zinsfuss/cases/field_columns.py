"""The columns of a file of cases as fields: numbers row by row, and words in groups of rows."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from zinsfuss.base.arrays import Array, Flags, Floats, Ints, few_groups, floats
from zinsfuss.base.errors import UsageError, ZinsfussError, note, warn
from zinsfuss.base.per_row import PerRow
from zinsfuss.base.wording import option
from zinsfuss.cases.naming import (
    ColumnMap,
    Declared,
    column_reader,
    is_about_offers,
    is_about_plans,
)
from zinsfuss.files.rows import number_columns
from zinsfuss.files.rows.amount_checks import doubt_point
from zinsfuss.files.rows.date_columns import DateReader
from zinsfuss.files.rows.records import BadRow, Chunk, Records
from zinsfuss.request.fields import AnyField
from zinsfuss.request.parsers import BY_POLICY_YEAR, OF_AMOUNTS
from zinsfuss.text import policy_figures
from zinsfuss.text.case_headers import is_of_the_other
from zinsfuss.text.money import amount_of
from zinsfuss.text.notation import parse_segments, parse_years, without_years

_MAY_BE_EMPTY = "also_age", "also_birth_date"  # These are empty for a single life.
_NEVER_EMPTY = "amount", "count", "percentile", "policies"  # Only an option may stand in.
_STAND_INS = {"age": "birth_date", "rate": "curve", "value": "premium"}
_IN_PERCENT = "rate", "share", "shift"
_LEAST_PERCENT = 0.2


class FieldColumns:
    """`given` holds the fields that serve where a column is lacking, or its cell is empty."""

    def __init__(
        self,
        records: Records,
        column_map: ColumnMap,
        fields: Declared,
        given: Mapping[str, Any],
        needed: Sequence[str],
        mark: str | None,
        dates: DateReader,
    ) -> None:
        self._records, self._fields, self._given = records, fields, given
        self._places, self._mark, self._dates = column_map.places, mark, dates
        self._is_monthly = column_map.is_monthly
        self._never_empty = [*_NEVER_EMPTY, *["premium"] * (not column_map.may_solve)]
        self._needed = [name for name in needed if not _has(name, given)]
        # It is true if every row of the chunk has the same table and the same fields.
        self.is_uniform = True
        for name in (name for name in self._needed if not _has(name, self._places)):
            wanted = f"give {option(name)}, or a column {name} in {records.name}"
            raise UsageError(f"{wanted}. There, {column_map.words()}")
        self.sex_codes: dict[str, str | None] = {}  # These have been met so far.
        self._settled_marks: dict[str, str | None] = {}
        self._last_chunk: Chunk | None = None
        # These lines and cells were misread if decimal commas turn up further down.
        self._assumed: dict[str, tuple[int, str]] = {}
        # The present chunk was read with these decimal marks.
        self._marks: dict[str, str | None] = {}
        self._numbers: dict[str, NDArray[Any]] = {}
        self._roundings: dict[str, Floats] = {}
        self._shares: dict[str, Flags] = {}  # These mark the changes that are percentages.
        self._both_ways: dict[str, Flags] = {}  # These mark shifts such as ±25bp.
        self._words: dict[str, PerRow[Any]] = {}

    def header_of(self, field: str | None) -> str | None:
        known = [
            key
            for key in self._places
            if re.fullmatch(r"(value|change)_?\d+|.*duration|.*convexity", key)
        ]
        field = "birth_date" if field == "age" and field not in self._places else field
        keys = known if field == "known" else [key for key in self._places if key == field]
        return ", ".join(self._records.header[self._places[key]] for key in keys) or None

    def read(self, chunk: Chunk) -> dict[int, BadRow]:
        """Takes a chunk in hand, and gives the rows that have a bad cell."""
        dated = (chunk.columns[n] for key, n in self._places.items() if self._reader(key) == "date")
        self._dates.settle(chain.from_iterable(dated))
        self._last_chunk = chunk
        faults: dict[int, BadRow] = {}
        for key, place in self._places.items():
            for row, reason in self._read(key, chunk).items():
                faults.setdefault(
                    row, BadRow(chunk.lines[row], self._records.header[place], reason)
                )
        if "monthly_amount" in self._places:
            yearly, monthly = self._numbers["amount"], self._numbers["monthly_amount"]
            for row in np.flatnonzero(np.abs(yearly - 12 * monthly) > 6).tolist():
                reason = "the row has a yearly amount too, which is not twelve times this one"
                faults.setdefault(
                    row, BadRow(chunk.lines[row], self.header_of("monthly_amount"), reason)
                )
        if self._assumed and self.read_decimal_commas:
            key, (line, cell) = next(iter(self._assumed.items()))
            reason = (
                f"{cell!r} was read with a decimal point, but later rows have decimal commas; "
                "give --input-decimal"
            )
            raise ZinsfussError(BadRow(line, self.header_of(key), reason).message(self._records))
        return faults

    def numbers(self, key: str) -> Floats | None:
        return self._numbers.get(key)

    def figures(self) -> dict[int, tuple[Array, bool]]:
        """By their places, the columns read as numbers or dates, and whether they are shares."""
        is_share = {key: self._reader(key) in _IN_PERCENT for key in self._numbers}
        return {self._places[key]: (read, is_share[key]) for key, read in self._numbers.items()}

    def finish(self) -> None:
        """No cell has shown that the point in an amount such as 12.000 is a decimal one."""
        for key, (line, cell) in self._assumed.items():
            if self._reader(key) == "money" and "." in cell:
                doubt_point(self._records.cell(line, self._places[key]), cell)

    def groups(self, good: Ints) -> list[Ints]:
        """The rows are grouped by their words, and by which of their cells are empty."""
        empties = [
            np.isnan(numbers) for key, numbers in self._numbers.items() if key not in _MAY_BE_EMPTY
        ]
        splits = [is_empty for is_empty in empties if is_empty.any()]
        splits += [flags for flags in self._both_ways.values() if flags.any()]
        for key, words in self._words.items():
            field, is_empty = self._fields[key], np.array([word is None for word in words.values])
            if field.parser in BY_POLICY_YEAR:
                splits.append(policy_figures.outlines(words))
            else:
                splits.append(is_empty[words.which] if field.varies else words.which)
        self.is_uniform = not splits
        alike = few_groups([split[good] for split in splits], len(good)) if len(good) else ()
        return [good[rows] for rows in alike]

    def fields_of(self, rows: Ints) -> dict[str, Any]:
        """Those that the cells of one group give."""
        values: dict[str, Any] = {}
        for key, words in self._words.items():
            some = PerRow(words.values, words.which[rows])
            if some.first is not None and self._fields[key].parser in BY_POLICY_YEAR:
                values[key] = policy_figures.figures_by_row(some)
            elif some.first is not None:
                values[key] = some if self._fields[key].varies else some.first
        if "rate" in values:  # Only segment rates are words.
            if "curve" in values:
                raise ZinsfussError("the row has both segment rates and a curve", "rate")
            values["curve"] = values.pop("rate")
        for key, numbers in self._numbers.items():
            if key in _MAY_BE_EMPTY or not np.isnan(numbers[rows[0]]):
                typed = key in self._roundings
                values[key] = (
                    (numbers[rows], self._roundings[key][rows]) if typed else numbers[rows]
                )
        for name in (name for name in self._needed if not _has(name, values)):
            name = "premium" if name == "value" and name not in self._places else name
            raise ZinsfussError(f"the cell is empty, and there is no {option(name)}", name)
        if "amount" in values and self._is_monthly:
            values["amount"] = self._for_a_year("amount", values)
        elif "monthly_amount" in values and "amount" not in values:
            values["amount"] = self._for_a_year("monthly_amount", values)
        if "expense" in self._places and "expense" not in (*values, *self._given):
            values["expense"] = 0  # The row then has its `expense_part` too.
        for name in self._never_empty:
            if name in self._places and not (name in values or name in self._given):
                raise ZinsfussError("the cell is empty", name)
        if "defer" in self._fields and "start_age" in self._places and "start_age" not in values:
            values.setdefault("defer", self._given.get("defer", 0))  # These are paid already.
        if "birth_date" in values:
            values.setdefault("age", np.nan)  # The column overrides --age.
        if not {"status", "reversion"} & {*values, *self._given}:
            self._without_status(values)
        known = [(values[rate], values[value]) for rate, value in _pairs(values, "rate", "value")]
        changes = []
        for shift, change in _pairs(values, "shift", "change"):
            (size, rounding), is_share = values[change], self._shares[change][rows]
            ways = [(values[shift], size)]
            if self._both_ways[shift][rows[0]]:
                ways = [(values[shift], -np.abs(size)), (-values[shift], np.abs(size))]
            changes += [(by, (figure, rounding), is_share) for by, figure in ways]
        return values | {"known": known or None, "change": changes or None}

    def with_mark(self, chunk: Chunk, wanted: str) -> list[list[str]]:
        """The columns, those read as numbers in the output's notation: 1.000 must stay 1000."""
        columns = list(chunk.columns)
        for key in (key for key in self._numbers if self._reader(key) != "date"):
            cells = columns[self._places[key]]
            marked = (
                number_columns.with_mark(cells, self._marks[key], wanted)
                if key in self._marks
                # Only rates have no decimal mark of their column.
                else [cell.replace(",", ".").replace(".", wanted) for cell in cells]
            )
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
        if self._last_chunk is None:
            return None
        for key in self._numbers:
            text = "".join(self._last_chunk.columns[self._places[key]])
            marks = [mark for mark in ",." if mark in text]
            if marks and self._reader(key) != "date":
                return self._marks.get(key) or marks[0]
        return None

    def _reader(self, key: str) -> str | None:
        return column_reader(key, self._fields)

    def _for_a_year(self, key: str, values: Mapping[str, Any]) -> Floats:
        if "frequency" not in values and "frequency" not in self._given:
            warn(
                f"a year of {self.header_of(key)} is valued as one payment; for one each month "
                "give --frequency 12, and --timing due if it comes in advance"
            )
        return floats(12 * values[key])

    def _without_status(self, values: dict[str, Any]) -> None:
        if "reversion" in self._places:
            values["reversion"] = 0
        elif any(not np.isnan(values[key]).all() for key in _MAY_BE_EMPTY if key in values):
            headers = (self._records.header[self._places[k]] for k in _MAY_BE_EMPTY if k in values)
            (warn if any(map(is_of_the_other, headers)) else note)(
                "two lives with no status or reversion are valued as joint, until the first death"
            )

    def _read(self, key: str, chunk: Chunk) -> number_columns.Faults:
        cells, reader = chunk.columns[self._places[key]], self._reader(key)
        header, numbers = self._records.header[self._places[key]], np.empty(0)
        if reader in _IN_PERCENT or key in ("loading", "expense"):
            cells = number_columns.under_header(cells, header)
        if reader == "word":
            return self._read_words(key, cells)
        if reader == "date":
            self._numbers[key], faults = self._dates.read(cells)
            return faults
        if key.endswith("duration") and reader == "typed":
            cells = [*map(without_years, cells)] if re.search("[a-zA-Z]", "".join(cells)) else cells
        if reader == "shift":
            numbers, faults, self._both_ways[key] = number_columns.read_shifts(cells)
            if key == "shift":
                rows = np.flatnonzero(self._both_ways[key]).tolist()
                faults |= dict.fromkeys(rows, "a row can be moved only one way")
        elif reader in _IN_PERCENT:
            read = number_columns.read_rates if reader == "rate" else number_columns.read_shares
            numbers, faults = read(cells)
            if key == "rate" and "curve" in self._fields:
                faults = self._take_words(key, "/", cells, faults)
            largest = np.nan_to_num(np.abs(numbers)).max(initial=0) * 100
            if cells != chunk.columns[self._places[key]] and 0 < largest < (
                _LEAST_PERCENT if reader == "rate" else 1.01
            ):
                warn(f"{header} is read in percent, as it says, so {largest:g} is {largest:g}%")
        else:
            is_money = reader in ("typed", "money")
            self._marks[key] = self._decimal_mark(key, cells, chunk)
            numbers, faults = number_columns.read_numbers(cells, self._marks[key], is_money)
        if key in self._fields and self._fields[key].parser in BY_POLICY_YEAR:
            typed = chunk.columns[self._places[key]]
            faults = faults if self._is_monthly else self._take_words(key, "=", typed, faults)
        for row in [row for row in faults if reader == "years" and "/" in cells[row]]:
            with suppress(ZinsfussError):
                numbers[row] = parse_years(cells[row])
                del faults[row]
        if reader == "typed":
            self._roundings[key] = number_columns.rounding_of(cells, self._marks[key])
        if key.startswith("change"):
            may_be = "%" in "".join(cells) or set(map(type, cells)) != {str}
            shares = (
                [amount_of(cell).is_share for cell in cells] if may_be else [False] * len(cells)
            )
            self._shares[key] = np.array(shares)
        default = self._fields[key].default if key in self._fields else None
        if default is not None and not isinstance(default, list):
            # Filling the gaps keeps the rows in one group.
            numbers[np.isnan(numbers)] = self._given.get(key, default)
        self._numbers[key] = numbers
        return faults

    def _take_words(
        self, key: str, sign: str, cells: list[str], faults: number_columns.Faults
    ) -> number_columns.Faults:
        """Segment rates and schedules are among the cells that are no numbers, with this sign."""
        self._words.pop(key, None)
        if not (rows := {row for row in faults if sign in cells[row][1:]}):
            return faults
        words = [cell if row in rows else "" for row, cell in enumerate(cells)]
        return {r: why for r, why in faults.items() if r not in rows} | self._read_words(key, words)

    def _decimal_mark(self, key: str, cells: list[str], chunk: Chunk) -> str | None:
        if mark := self._mark or self._settled_marks.get(key):
            return mark
        samples = (
            chunk.columns[place][: number_columns.SAMPLE_ROWS] for place in self._places.values()
        )
        found = number_columns.column_mark(
            cells,
            chain.from_iterable(samples),
            self._records.separator,
            is_about_plans(self._fields) or is_about_offers(self._fields),
        )
        if found.is_settled:
            self._settled_marks[key] = found.sign
            if found.sign == ".":
                self._assumed.pop(key, None)
        elif (row := found.assumed_at) is not None:
            self._assumed.setdefault(key, (chunk.lines[row], cells[row]))
        return found.sign

    def _read_words(self, key: str, cells: list[str]) -> number_columns.Faults:
        field, words = self._fields[key], PerRow.of(cells)
        values, reasons = [], {}
        for cell in words.values:
            try:
                values.append(_word(field, cell.strip(), words.values) if cell.strip() else None)
            except ZinsfussError as error:
                values.append(None)
                reasons[cell] = str(error)
        self._words[key] = PerRow(values, words.which)
        if key == "sex":
            self.sex_codes |= {
                cell.strip().upper(): sex for cell, sex in zip(words.values, values, strict=True)
            }
        return (
            {row: reasons[cell] for row, cell in enumerate(cells) if cell in reasons}
            if reasons
            else {}
        )


def _has(name: str, fields: Collection[str]) -> bool:
    return name in fields or _STAND_INS.get(name) in fields


def _pairs(values: dict[str, Any], first: str, second: str) -> list[tuple[str, str]]:
    """The keys of numbered columns that go in twos."""
    numbers = {n[2] for key in values if (n := re.fullmatch(rf"({first}|{second})(_?\d+)", key))}
    pairs = [(first + number, second + number) for number in sorted(numbers)]
    for key in (key for pair in pairs for key in pair if key not in values):
        raise ZinsfussError(f"{key} is missing, or its cell is empty", key)
    return pairs


def _word(field: AnyField, cell: str, others: Sequence[str]) -> Any:
    cell = re.sub(r"^(-?\d+)[.,]0+$", r"\1", cell)
    if (field.parser.name == "table" or field.name == "curve") and cell == "-":
        raise ZinsfussError(f"a row cannot take its {field.name} from standard input")
    if field.name == "rate":
        return "/".join(f"{100 * rate:.15g}%" for rate in parse_segments(cell))
    if field.name.endswith("sex") and cell.isdigit():
        if any(re.fullmatch(r" *0([.,]0+)? *", other) for other in others):
            raise ZinsfussError("the codes 0 and 1 do not say which sex is which; write m and f")
        note("of the codes for a sex, 1 is taken as male and 2 as female")
    if field.parser in OF_AMOUNTS:
        from zinsfuss.text.typed_amounts import settled

        return settled({"cell": field.parse(cell)}, has_thousands=True)["cell"]
    return field.parse(cell)
