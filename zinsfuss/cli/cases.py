"""The columns of `--input` as options: numbers row by row, and the rest in groups of like rows."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import chain
from typing import Any

import click
import numpy as np

from zinsfuss.arrays import Floats, Ints, groups, require
from zinsfuss.cli import params
from zinsfuss.cli.options import Options
from zinsfuss.cli.results import Answer
from zinsfuss.cli.valuation import input_mark
from zinsfuss.errors import ZinsfussError
from zinsfuss.readers import fields, vocabulary
from zinsfuss.readers.records import BadRow, Chunk, Records, column_key

_READERS = {
    **dict.fromkeys(["rate", "growth"], "rate"),
    **dict.fromkeys(["age", "term", "defer", "guarantee", "premium_term", "k1", "k2"], "number"),
    **dict.fromkeys(
        ["value", "duration", "modified_duration", "convexity", "macaulay_convexity"], "typed"
    ),
    **dict.fromkeys(["table", "sex", "year", "timing", "frequency", "kind", "increasing"], "word"),
    **dict.fromkeys(["fractional", "selected_at", "birth_year", "loading", "age_shift"], "word"),
}
_WHEN_EMPTY = {"term": math.inf, "defer": 0, "guarantee": 0, "growth": 0}
_SCALED = re.compile(r"value|exact|error|lower|upper|predicted_error|B\d+")


def column_reader(key: str, options: Options) -> str | None:
    """How a column of this name is read, if this command has a use for it."""
    if "known" in options and (known := re.fullmatch(r"(rate|value)_?\d\d?", key)):
        return _READERS[known[1]]
    return "number" if key == "amount" else _READERS.get(key) if key in options else None


class CaseColumns:
    def __init__(
        self, records: Records, options: Options, needed: Sequence[str], passed: set[str]
    ) -> None:
        self._records, self._needed = records, needed
        self._base = options | {
            name: _single(options, name) for name in ("age", "rate", "value") if name in options
        }
        keys = [column_key(name) for name in records.header]
        self._places = {
            key: keys.index(key)
            for key in keys
            if column_reader(key, options) and key not in passed and not _is_result(key, keys)
        }
        self.is_uniform = True  # every row of the chunk has the same table and kind of options
        for key in (key for key in self._places if keys.count(key) > 1):
            raise ZinsfussError(f"{records.name} has two columns named {key}")
        for name in (
            name for name in needed if name not in self._places and self._base[name] is None
        ):
            raise click.UsageError(f"Give --{name}, or a column {name} in {records.name}.")
        self._settled_marks: dict[str, str | None] = {}
        self._assumed: dict[str, BadRow] = {}  # wrong if decimal commas turn up further down
        self._marks: dict[str, str | None] = {}  # those used for the present chunk
        self._numbers: dict[str, Floats] = {}
        self._roundings: dict[str, Floats] = {}
        self._words: dict[str, tuple[list[Any], Ints]] = {}

    def header_of(self, field: str | None) -> str | None:
        known = [
            key for key in self._places if re.fullmatch(r"value_?\d+|.*duration|.*convexity", key)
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

    def options_for(self, rows: Ints) -> Options:
        own: Options = {key: values[codes[rows[0]]] for key, (values, codes) in self._words.items()}
        for key, numbers in self._numbers.items():
            if not np.isnan(numbers[rows[0]]):
                typed = key in self._roundings
                own[key] = (numbers[rows], self._roundings[key][rows]) if typed else numbers[rows]
        options = self._base | {key: value for key, value in own.items() if value is not None}
        for name in (name for name in self._needed if options[name] is None):
            raise ZinsfussError(f"the cell is empty, and there is no --{name}", name)
        if "amount" in self._places and "amount" not in own:
            raise ZinsfussError("the cell is empty", "amount")
        for name in ("age", "rate"):
            if name in options:
                options[name] = [] if options[name] is None else options[name] + np.zeros(len(rows))
        if "value" in options:
            amount = options.get("amount", np.ones(len(rows)))
            require(amount > 0, amount, lambda bad: f"an amount of {bad:g} has no rate", "amount")
            options["value"] = tuple(figure / amount for figure in options["value"])
        return options | self._known(own)

    def scaled(self, answer: Answer, rows: Ints) -> Answer:
        if "amount" not in self._places or "value" in self._base:
            return answer
        amount = self._numbers["amount"][rows]
        for columns in answer.methods:
            columns.update({n: c * amount for n, c in columns.items() if _SCALED.fullmatch(n)})
            if "lower" in columns:
                columns["lower"], columns["upper"] = np.sort(
                    [columns["lower"], columns["upper"]], axis=0
                )
        return answer

    def with_mark(self, chunk: Chunk, wanted: str) -> list[list[str]]:
        """The columns, those read as numbers in the output's notation: 1.000 must stay 1000."""
        columns = list(chunk.columns)
        for key in self._numbers:
            cells = columns[self._places[key]]
            columns[self._places[key]] = (
                fields.with_mark(cells, self._marks[key], wanted)
                if key in self._marks
                else [cell.replace(",", ".").replace(".", wanted) for cell in cells]  # rates
            )
        return columns

    @property
    def read_decimal_commas(self) -> bool:
        return "," in self._marks.values()

    def _known(self, own: Options) -> Options:
        suffixes = sorted(
            {key.lstrip("ratevlu") for key in own if re.fullmatch(r"(rate|value)_?\d+", key)}
        )
        for key in (f"{stem}{n}" for n in suffixes for stem in ("rate", "value")):
            if key not in own:
                raise ZinsfussError(f"{key} is missing, or its cell is empty", key)
        return (
            {"known": [(own[f"rate{n}"], own[f"value{n}"]) for n in suffixes]} if suffixes else {}
        )

    def _read(self, key: str, chunk: Chunk) -> fields.Faults:
        cells, reader = chunk.columns[self._places[key]], column_reader(key, self._base)
        if reader == "word":
            return self._read_words(key, cells)
        if reader == "rate":
            numbers, faults = fields.read_rates(cells)
        else:
            self._marks[key] = self._decimal_mark(key, cells, chunk)
            numbers, faults = fields.read_numbers(cells, self._marks[key])
        if reader == "typed":
            self._roundings[key] = fields.rounding_of(cells, numbers, self._marks[key])
        if key in _WHEN_EMPTY:
            numbers[np.isnan(numbers)] = (
                _WHEN_EMPTY[key] if self._base[key] is None else self._base[key]
            )
        self._numbers[key] = numbers
        return faults

    def _decimal_mark(self, key: str, cells: list[str], chunk: Chunk) -> str | None:
        if mark := input_mark(self._base) or self._settled_marks.get(key):
            return mark
        samples = (chunk.columns[place][: fields.SAMPLE_ROWS] for place in self._places.values())
        found = fields.column_mark(cells, chain.from_iterable(samples), self._records.separator)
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

    def _read_words(self, key: str, cells: list[str]) -> fields.Faults:
        distinct = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
        values, reasons = [], {}
        for cell in distinct:
            try:
                values.append(_word(key, cell.strip()) if cell.strip() else None)
            except click.BadParameter as error:
                values.append(None)
                reasons[cell] = error.message
        self._words[key] = (
            values,
            np.fromiter(map(distinct.__getitem__, cells), np.intp, len(cells)),
        )
        return (
            {row: reasons[cell] for row, cell in enumerate(cells) if cell in reasons}
            if reasons
            else {}
        )


def _is_result(key: str, keys: list[str]) -> bool:
    """rate_2 is an earlier command's result, unless it continues rate_0 or rate_1."""
    numbered = re.fullmatch(r"(rate|value)_[2-9]", key)
    return numbered is not None and f"{numbered[1]}_1" not in keys


def _word(key: str, cell: str) -> Any:
    context = click.get_current_context()
    parameter = next(p for p in context.command.params if p.name == key)
    if key == "sex":
        cell = vocabulary.sex(cell, terse=True) or cell
    if parameter.type is params.TABLE and cell == "-":
        raise click.BadParameter("a row cannot take its table from standard input")
    return parameter.type.convert(re.sub(r"^(-?\d+)[.,]0+$", r"\1", cell), parameter, context)


def _single(options: Options, name: str) -> Any:
    if len(options[name]) > 1:
        raise click.UsageError(f"With --input, give one --{name}, or a column of them.")
    return options[name][0] if options[name] else None
