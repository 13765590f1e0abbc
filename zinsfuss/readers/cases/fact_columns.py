"""The columns of a file of cases as facts: numbers row by row, and words in groups of like rows."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from zinsfuss.errors import UsageError, ZinsfussError
from zinsfuss.numerics.arrays import Flags, Floats, Ints, groups
from zinsfuss.readers.cases import number_columns
from zinsfuss.readers.cases.records import BadRow, Chunk, Records, column_key
from zinsfuss.readers.facts import Fact
from zinsfuss.readers.files import vocabulary
from zinsfuss.readers.files.money import amount_of

Declared = Mapping[str, Fact[Any]]


def column_reader(key: str, declared: Declared) -> str | None:
    """How a column of this name is read, if these facts have a use for it."""
    if "known" in declared and (known := re.fullmatch(r"(rate|value|shift|change)_?\d\d?", key)):
        return "rate" if known[1] in ("rate", "shift") else "typed"
    if key in declared and declared[key].column:
        return declared[key].form.cells
    return "number" if key == "amount" else None


class FactColumns:
    """`given` holds the facts that serve where a column is lacking, or its cell is empty."""

    def __init__(
        self,
        records: Records,
        declared: Declared,
        given: Mapping[str, Any],
        needed: Sequence[str],
        passed: set[str],
        mark: str | None,
    ) -> None:
        self._records, self._declared, self._given, self._mark = records, declared, given, mark
        self._needed = [name for name in needed if name not in given]
        keys = [column_key(name) for name in records.header]
        self._places = {
            key: keys.index(key)
            for key in keys
            if column_reader(key, declared) and key not in passed and not _is_result(key, keys)
        }
        self.is_uniform = True  # every row of the chunk has the same table and kind of facts
        for key in (key for key in self._places if keys.count(key) > 1):
            raise ZinsfussError(f"{records.name} has two columns named {key}")
        for name in (name for name in self._needed if name not in self._places):
            raise UsageError(f"give --{name}, or a column {name} in {records.name}")
        self._settled_marks: dict[str, str | None] = {}
        self._assumed: dict[str, BadRow] = {}  # wrong if decimal commas turn up further down
        self._marks: dict[str, str | None] = {}  # those used for the present chunk
        self._numbers: dict[str, Floats] = {}
        self._roundings: dict[str, Floats] = {}
        self._shares: dict[str, Flags] = {}  # the changes that are percentages
        self._words: dict[str, tuple[list[Any], Ints]] = {}

    def header_of(self, field: str | None) -> str | None:
        known = [
            key
            for key in self._places
            if re.fullmatch(r"(value|change)_?\d+|.*duration|.*convexity", key)
        ]
        keys = known if field == "known" else [key for key in self._places if key == field]
        return ", ".join(self._records.header[self._places[key]] for key in keys) or None

    def groups(self, chunk: Chunk) -> tuple[list[Ints], list[BadRow]]:
        """Reads a chunk. Rows are grouped by their words, and by which of their cells are empty."""
        faults: dict[int, BadRow] = {}
        for key, place in self._places.items():
            for row, reason in self._read(key, chunk).items():
                faults.setdefault(
                    row, BadRow(chunk.lines[row], self._records.header[place], reason)
                )
        if self._assumed and self.read_decimal_commas:
            raise ZinsfussError(next(iter(self._assumed.values())).message(self._records.name))
        good = np.delete(np.arange(len(chunk.lines)), list(faults))
        empties = (np.isnan(numbers) for numbers in self._numbers.values())
        splits = [*(codes for _, codes in self._words.values()), *(e for e in empties if e.any())]
        self.is_uniform = not splits
        alike = [good[rows] for rows in groups(*(s[good] for s in splits))] if splits else [good]
        return [rows for rows in alike if len(rows)], list(faults.values())

    def facts_of(self, rows: Ints) -> dict[str, Any]:
        """Those that the cells of one group give."""
        own = {key: values[codes[rows[0]]] for key, (values, codes) in self._words.items()}
        for key, numbers in self._numbers.items():
            if not np.isnan(numbers[rows[0]]):
                typed = key in self._roundings
                own[key] = (numbers[rows], self._roundings[key][rows]) if typed else numbers[rows]
        for name in (name for name in self._needed if own.get(name) is None):
            raise ZinsfussError(f"the cell is empty, and there is no --{name}", name)
        if "amount" in self._places and "amount" not in own:
            raise ZinsfussError("the cell is empty", "amount")
        known = [(own[rate], own[value]) for rate, value in _pairs(own, "rate", "value")]
        changes = [
            (own[shift], own[change], self._shares[change][rows])
            for shift, change in _pairs(own, "shift", "change")
        ]
        return own | {"known": known or None, "change": changes or None}

    def with_mark(self, chunk: Chunk, wanted: str) -> list[list[str]]:
        """The columns, those read as numbers in the output's notation: 1.000 must stay 1000."""
        columns = list(chunk.columns)
        for key in self._numbers:
            cells = columns[self._places[key]]
            columns[self._places[key]] = (
                number_columns.with_mark(cells, self._marks[key], wanted)
                if key in self._marks
                else [cell.replace(",", ".").replace(".", wanted) for cell in cells]  # rates
            )
        return columns

    @property
    def read_decimal_commas(self) -> bool:
        return "," in self._marks.values()

    def _read(self, key: str, chunk: Chunk) -> number_columns.Faults:
        cells, reader = chunk.columns[self._places[key]], column_reader(key, self._declared)
        if reader == "word":
            return self._read_words(key, cells)
        if reader == "rate":
            numbers, faults = number_columns.read_rates(cells)
        else:
            is_money = reader == "typed" or key == "amount"
            self._marks[key] = self._decimal_mark(key, cells, chunk)
            numbers, faults = number_columns.read_numbers(cells, self._marks[key], is_money)
        if reader == "typed":
            self._roundings[key] = number_columns.rounding_of(cells, self._marks[key])
        if key.startswith("change"):
            self._shares[key] = np.array([amount_of(cell).is_share for cell in cells])
        if key in self._declared and (default := self._declared[key].default) is not None:
            numbers[np.isnan(numbers)] = self._given.get(key, default)  # so they stay one group
        self._numbers[key] = numbers
        return faults

    def _decimal_mark(self, key: str, cells: list[str], chunk: Chunk) -> str | None:
        if mark := self._mark or self._settled_marks.get(key):
            return mark
        samples = (
            chunk.columns[place][: number_columns.SAMPLE_ROWS] for place in self._places.values()
        )
        found = number_columns.column_mark(
            cells, chain.from_iterable(samples), self._records.separator
        )
        if found.is_settled:
            self._settled_marks[key] = found.sign
            if found.sign == ".":
                self._assumed.pop(key, None)
        elif (row := found.assumed_at) is not None:
            reason = (
                f"{cells[row]!r} was read with a decimal point, but later rows have decimal "
                "commas; give --input-decimal"
            )
            self._assumed.setdefault(key, BadRow(chunk.lines[row], self.header_of(key), reason))
        return found.sign

    def _read_words(self, key: str, cells: list[str]) -> number_columns.Faults:
        distinct = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
        values, reasons = [], {}
        for cell in distinct:
            try:
                values.append(_word(self._declared[key], cell.strip()) if cell.strip() else None)
            except ZinsfussError as error:
                values.append(None)
                reasons[cell] = str(error)
        self._words[key] = (
            values,
            np.fromiter(map(distinct.__getitem__, cells), np.intp, len(cells)),
        )
        return (
            {row: reasons[cell] for row, cell in enumerate(cells) if cell in reasons}
            if reasons
            else {}
        )


def _pairs(own: dict[str, Any], first: str, second: str) -> list[tuple[str, str]]:
    """The keys of numbered columns that go in twos."""
    numbers = {n[2] for key in own if (n := re.fullmatch(rf"({first}|{second})(_?\d+)", key))}
    pairs = [(first + number, second + number) for number in sorted(numbers)]
    for key in (key for pair in pairs for key in pair if key not in own):
        raise ZinsfussError(f"{key} is missing, or its cell is empty", key)
    return pairs


def _is_result(key: str, keys: list[str]) -> bool:
    """rate_2 is an earlier command's result, unless it continues rate_0 or rate_1."""
    numbered = re.fullmatch(r"(rate|value)_[2-9]", key)
    return numbered is not None and f"{numbered[1]}_1" not in keys


def _word(fact: Fact[Any], cell: str) -> Any:
    if fact.name == "sex":
        cell = vocabulary.sex(cell, terse=True) or cell
    if fact.form.name == "table" and cell == "-":
        raise ZinsfussError("a row cannot take its table from standard input")
    return fact.parse(re.sub(r"^(-?\d+)[.,]0+$", r"\1", cell))
