"""One question for every row of a file, answered a chunk at a time."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from zinsfuss.errors import TableError, UsageError, ZinsfussError, note
from zinsfuss.jobs.question import Question
from zinsfuss.jobs.request import CaseFile
from zinsfuss.jobs.results import LIKELY, Answer, Columns, in_case_order, widest
from zinsfuss.numerics.arrays import Floats, Ints
from zinsfuss.readers.cases.fact_columns import FactColumns, column_reader
from zinsfuss.readers.cases.records import CHUNK_CHARACTERS, BadRow, Chunk, Records, column_key
from zinsfuss.readers.files.source import Source
from zinsfuss.readers.tables.hints import DECIMAL_MARKS

_SCALED = re.compile(r"value|exact|error|(likely_)?(lower|upper)|predicted_error|B\d+")


class Valued(NamedTuple):
    chunk: Chunk
    rows: Ints  # the chunk's row of each result
    results: Columns


class CaseRun:
    """`needed` names the facts that the question or else the file must have."""

    def __init__(
        self,
        question: Question[Answer],
        needed: Sequence[str],
        file: CaseFile,
        source: Source,
        on_skip: Callable[[str], None],
    ) -> None:
        declared, given = question.declared(), question.given()
        for name, value in question.parts[0].given().items():
            if np.shape(value)[-1] > 1:
                raise UsageError(f"with --input, give one --{name}, or a column of them")
        self._question, self.file, self._on_skip = question, file, on_skip
        self.records = Records(source.text(""), source.name, lambda k: column_reader(k, declared))
        passed = set(map(column_key, file.pass_through))
        mark = DECIMAL_MARKS.get(file.input_decimal or "")
        self.columns = FactColumns(self.records, declared, given, needed, passed, mark)
        path, methods = Path(source.name), given.get("method", ["one"])
        self.size, self.position = path.stat().st_size if path.is_file() else None, source.position
        # Each method multiplies a chunk's rows, and so its memory.
        self.chunk_characters = CHUNK_CHARACTERS // (32 if "all" in methods else len(methods))
        self.finds_rates, self.skipped = "value" in declared, 0
        self.names: list[str] = []  # of the results, once the first are known

    def valued(self, chunk: Chunk) -> Valued:
        groups, bad = self.columns.groups(chunk)
        found = [part for rows in groups for part in self._answers(chunk, rows, bad)]
        for row in sorted([*chunk.bad, *bad], key=lambda row: row.line):
            if not self.file.skip_bad_rows:
                raise ZinsfussError(row.message(self.records.name))
            self._on_skip(f"Skipped {row.message(self.records.name)}")
            self.skipped += 1
        if not found:
            return Valued(chunk, np.empty(0, np.intp), {})
        for line in {line for _, answer in found for line in answer.basis}:
            note(line)
        parts = [(np.repeat(rows, len(answer.methods)), answer.columns()) for rows, answer in found]
        self.names = self.names or widest(parts)
        return Valued(chunk, *in_case_order(parts, self.names, no_text=None))

    def _answers(
        self, chunk: Chunk, rows: Ints, bad: list[BadRow]
    ) -> Iterator[tuple[Ints, Answer]]:
        def blame(culprits: Ints, error: ZinsfussError) -> None:
            column = self.columns.header_of(error.field)
            bad.extend(BadRow(chunk.lines[row], column, str(error)) for row in culprits)

        try:
            facts = self.columns.facts_of(rows)
        except ZinsfussError as error:
            blame(rows, error)
            return
        question = self._question.changed(**facts).flat((len(rows),))
        amounts = facts.get("amount")
        if self.finds_rates and amounts is not None:
            for place in np.flatnonzero(amounts <= 0):
                reason = f"an amount of {amounts[place]:g} has no rate"
                blame(rows[[place]], ZinsfussError(reason, "amount"))
            question, rows = question.rows(amounts > 0), rows[amounts > 0]
            per_unit = tuple(own / amounts[amounts > 0] for own in question.given()["value"])
            question, amounts = question.changed(value=per_unit), None
        for places, outcome in question.outcomes(np.arange(len(rows))) if len(rows) else ():
            if isinstance(outcome, Answer):
                yield (
                    rows[places],
                    outcome if amounts is None else _scaled(outcome, amounts[places]),
                )
                continue
            if (
                isinstance(outcome, TableError | UsageError)
                and self.columns.is_uniform
                and not self.names
            ):
                raise outcome  # no row is to blame, but the command
            blame(rows[places], outcome)
            if not self.file.skip_bad_rows:
                return


def _scaled(answer: Answer, amounts: Floats) -> Answer:
    for columns in answer.methods:
        columns.update({n: own * amounts for n, own in columns.items() if _SCALED.fullmatch(n)})
        for low, high in (pair for pair in (("lower", "upper"), LIKELY) if pair[0] in columns):
            columns[low], columns[high] = np.sort([columns[low], columns[high]], 0)
    return answer
