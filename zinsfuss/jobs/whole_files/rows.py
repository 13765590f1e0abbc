"""One question for every row of a file, answered a chunk at a time."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from zinsfuss.errors import TableError, UsageError, ZinsfussError, note, warn
from zinsfuss.jobs.answers import LIKELY, Answer, Columns, in_case_order, widest
from zinsfuss.jobs.question import Question
from zinsfuss.jobs.request import CaseFile
from zinsfuss.numerics.arrays import Floats, Ints
from zinsfuss.readers.cases.date_columns import DateReader
from zinsfuss.readers.cases.field_columns import FieldColumns
from zinsfuss.readers.cases.naming import ColumnMap, ColumnOptions
from zinsfuss.readers.cases.records import CHUNK_CHARACTERS, BadRow, Chunk, records_of
from zinsfuss.readers.cases.total_rows import lone_amounts, total_rows
from zinsfuss.readers.files.source import Source
from zinsfuss.readers.tables.choice import DECIMAL_MARKS

Found = tuple[Ints, Answer, Floats | None]  # rows, with their answer and their amounts
SCALED = re.compile(r"value|exact|error|(likely_)?(lower|upper)|predicted_error|variance|B\d+")
_TRIAL_ROWS = 20


class ValuedChunk(NamedTuple):
    chunk: Chunk
    rows: Ints  # the chunk's row of each result
    results: Columns


class CaseRun:
    """`needed` names the facts that the question or else the file must have.

    Those that are `fixed` are not taken from the file.
    """

    def __init__(
        self,
        question: Question[Answer],
        needed: Sequence[str],
        file: CaseFile,
        source: Source,
        on_skip: Callable[[str], None],
        fixed: Sequence[str] = (),
    ) -> None:
        fields, given = question.fields(), question.given()
        for name, value in question.parts[0].given().items():
            if np.shape(value)[-1] > 1:
                raise UsageError(f"with --input, give one --{name}, or a column of them")
        self._question, self._needed, self.file, self._on_skip = question, needed, file, on_skip
        self._options = ColumnOptions(fields, file.map, file.pass_through, fixed)
        self.records = records_of(source, self._options.knows, file.input_sheet)
        path, methods = Path(source.name), given.get("method", ["one"])
        self.size, self.position = path.stat().st_size if path.is_file() else None, source.position
        self.finds_rates, self.skipped = "value" in fields, 0
        self.drops_totals = False  # A Total row before any valued row is not written out.
        self.names: list[str] = []  # of the results, once the first are known
        self.on_answer: Callable[[Answer, Floats], None] = lambda *_: None  # with the amounts
        # Each method multiplies a chunk's rows, and so its memory.
        chunks = self.records.chunks(CHUNK_CHARACTERS // (32 if "all" in methods else len(methods)))
        first = list(islice(chunks, 2))
        self.chunks, self.length = (
            chain(first, chunks),
            None if len(first) > 1 else sum(len(c.lines) for c in first),
        )
        self._name_columns(
            first[0] if first else Chunk([], [[] for _ in self.records.header], None, [])
        )

    def valued(self, chunk: Chunk) -> ValuedChunk:
        totals = total_rows(chunk, self._column_map.places)
        found, bad = self._found(chunk, totals)
        for row in sorted([*chunk.bad, *bad], key=lambda row: row.line):
            if not self.file.skip_bad_rows:
                raise ZinsfussError(row.message(self.records.name))
            self._on_skip(f"Skipped {row.message(self.records.name)}")
            self.skipped += 1
        for place in totals:
            note(
                f"{self.records.name}, line {chunk.lines[place]} is a total; no such row is valued"
            )
        for place in lone_amounts(chunk, self._column_map.places):
            warn(
                f"{self.records.name}, line {chunk.lines[place]} has nothing but an amount; "
                "if it is a sum, write Total in it, or it counts as a case"
            )
        for line in {line for _, answer, _ in found for line in answer.basis}:
            note(line)
        parts = []
        for rows, answer, amounts in found:
            self.on_answer(answer, np.ones(len(rows)) if amounts is None else amounts)
            parts.append((np.repeat(rows, len(answer.methods)), answer.columns()))
        self.names = self.names or (widest(parts) if parts else [])
        parts += [(np.array(totals), {})] if totals and self.names else []
        if not parts:
            self.drops_totals = self.drops_totals or bool(totals)
            return ValuedChunk(chunk, np.empty(0, np.intp), {})
        return ValuedChunk(chunk, *in_case_order(parts, self.names, no_text=None))

    def _name_columns(self, first: Chunk) -> None:
        """Look-alikes are taken unasked only if no row can be valued without them."""
        records, given = self.records, self._question.given()
        self._column_map = ColumnMap(
            records.name, records.header, first.columns, self._options, given
        )
        if self._column_map.could_guess and not self._can_run(first):
            self._column_map = ColumnMap(
                records.name, records.header, first.columns, self._options, given, guesses=True
            )
        self._use_naming()
        self._column_map.tell()

    def _use_naming(self) -> None:
        fields, given = self._question.fields(), self._question.given()
        mark, dates = (
            DECIMAL_MARKS.get(self.file.input_decimal or ""),
            DateReader(self.file.date_order),
        )
        self.columns = FieldColumns(
            self.records, self._column_map, fields, given, self._needed, mark, dates
        )

    def _can_run(self, chunk: Chunk) -> bool:
        try:
            self._use_naming()
            later = list(range(_TRIAL_ROWS, len(chunk.lines)))
            return not chunk.lines or bool(self._found(chunk, later, goes_on=True)[0])
        except ZinsfussError:
            return False

    def _found(
        self, chunk: Chunk, left_out: list[int], goes_on: bool = False
    ) -> tuple[list[Found], list[BadRow]]:
        groups, bad = self.columns.groups(chunk, left_out)
        goes_on = goes_on or bool(self.file.skip_bad_rows)
        return [own for rows in groups for own in self._answers(chunk, rows, bad, goes_on)], bad

    def _answers(
        self, chunk: Chunk, rows: Ints, bad: list[BadRow], goes_on: bool
    ) -> Iterator[Found]:
        def blame(culprits: Ints, error: ZinsfussError) -> None:
            column = self.columns.header_of(error.field)
            bad.extend(BadRow(chunk.lines[row], column, str(error)) for row in culprits)

        try:
            fields = self.columns.fields_of(rows)
        except ZinsfussError as error:
            blame(rows, error)
            return
        question = self._question.changed(**fields).flat((len(rows),))
        amounts = fields.get("amount")
        if self.finds_rates and amounts is not None:
            for place in np.flatnonzero(amounts <= 0):
                reason = f"an amount of {amounts[place]:g} has no rate"
                blame(rows[[place]], ZinsfussError(reason, "amount"))
            question, rows = question.rows(amounts > 0), rows[amounts > 0]
            per_unit = tuple(own / amounts[amounts > 0] for own in question.given()["value"])
            question, amounts = question.changed(value=per_unit), None
        for places, outcome in question.outcomes(np.arange(len(rows))) if len(rows) else ():
            if isinstance(outcome, Answer):
                for columns in outcome.methods:  # rows with no facts of their own are one case
                    columns.update({n: np.broadcast_to(c, len(places)) for n, c in columns.items()})
                own = None if amounts is None else amounts[places]
                yield rows[places], outcome if own is None else _scaled(outcome, own), own
                continue
            if (
                isinstance(outcome, TableError | UsageError)
                and self.columns.is_uniform
                and not self.names
            ):
                raise outcome  # no row is to blame, but the command
            blame(rows[places], outcome)
            if not goes_on:
                return


def _scaled(answer: Answer, amounts: Floats) -> Answer:
    for columns in answer.methods:
        for name in filter(SCALED.fullmatch, columns):
            columns[name] = columns[name] * (amounts**2 if name == "variance" else amounts)
        for low, high in (pair for pair in (("lower", "upper"), LIKELY) if pair[0] in columns):
            columns[low], columns[high] = np.sort([columns[low], columns[high]], 0)
    return answer
