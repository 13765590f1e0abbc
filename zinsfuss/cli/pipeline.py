"""`--input`: one case a row, valued a chunk at a time, with the results appended."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import chain, count, islice
from pathlib import Path

import click
import numpy as np

from zinsfuss.arrays import Ints
from zinsfuss.cli import streams
from zinsfuss.cli.cases import CaseColumns, column_reader
from zinsfuss.cli.options import Options
from zinsfuss.cli.report import Columns, Report, Writer, emit, format_of, writing
from zinsfuss.cli.results import Answer
from zinsfuss.cli.valuation import Evaluate
from zinsfuss.errors import TableError, ZinsfussError, note
from zinsfuss.limits import MAX_ROWS
from zinsfuss.readers.records import CHUNK_CHARACTERS, BadRow, Chunk, Records, column_key
from zinsfuss.readers.source import opened

_ROWS_ON_SCREEN = 500
_MAY_BE_FORMULA = "=+-@\t"


def run_pipeline(options: Options, evaluate: Evaluate, needed: Sequence[str]) -> None:
    if options["input"] == "-" == options["table"]:
        raise click.UsageError("--table and --input cannot both be standard input.")
    passed = {column_key(name) for name in options["pass_through"]}
    with opened(options["input"], unlimited=True) as source:
        records = Records(source.text(""), source.name, lambda key: column_reader(key, options))
        cases = CaseColumns(records, options, needed, passed)
        skipped = _Run(records, cases, options, evaluate).write_all(source.position)
    if skipped:
        raise ZinsfussError(f"{skipped:,} bad row{'s were' if skipped > 1 else ' was'} skipped")


class _Run:
    def __init__(
        self, records: Records, cases: CaseColumns, options: Options, evaluate: Evaluate
    ) -> None:
        self.records, self.cases, self.options, self.evaluate = records, cases, options, evaluate
        self.skipped = 0
        self.names: list[str] = []

    def write_all(self, position: Callable[[], int]) -> int:
        options = self.options
        # Each method multiplies a chunk's rows, and so its memory.
        methods = 32 if "all" in options["method"] else len(options["method"]) or 1
        chunks = self.records.chunks(CHUNK_CHARACTERS // methods)
        first = list(islice(chunks, 2))
        short = len(first) == 1 and len(first[0].lines) <= _ROWS_ON_SCREEN
        if format_of(options) == "table" and (short or options["format"]):
            self._show(chain(first, chunks))
        else:
            self._stream(chain(first, chunks), position)
        return self.skipped

    def _stream(self, chunks: Iterable[Chunk], position: Callable[[], int]) -> None:
        path = Path(self.options["input"])
        size = path.stat().st_size if path.is_file() else None
        to_screen = sys.stdout.isatty() and not self.options["output"]
        with ExitStack() as stack:
            advance = stack.enter_context(streams.progress("Valuing", size, not to_screen))
            writer = None
            for chunk in chunks:
                rows, results = self._results(chunk)
                if len(rows):
                    writer = writer or stack.enter_context(writing(self.options, self._headers()))
                    own = [writer.cells(name, results[name]) for name in self.names]
                    writer.write([*self._passed(chunk, rows, writer), *own])
                advance(position())
            if writer is None:
                self.names = ["rate" if "value" in self.options else "value"]
                stack.enter_context(writing(self.options, self._headers()))

    def _show(self, chunks: Iterable[Chunk]) -> None:
        """A table is laid out whole, so it cannot stream."""
        passed: list[list[str]] = [[] for _ in self.records.header]
        parts = []
        for chunk in chunks:
            rows, results = self._results(chunk)
            for column, cells in zip(passed, chunk.columns, strict=True):
                column += (cells[row] for row in rows)
            parts += [results] if len(rows) else []
            if len(passed[0]) > MAX_ROWS:
                raise ZinsfussError(f"a table holds at most {MAX_ROWS:,} rows; use --format csv")
        headers = self._headers()
        own = [np.concatenate([part[name] for part in parts]) for name in self.names]
        columns = dict(zip(headers, [*passed, *own], strict=True))
        in_percent = headers[len(passed) :] if "value" in self.options else []
        emit(Report([], columns, keys=headers[:1], percents=in_percent), self.options)

    def _headers(self) -> list[str]:
        """A result never takes the name of a column that is already there."""
        headers = list(self.records.header)
        for name in self.names:
            taken, tries = set(map(column_key, headers)), (f"{name}_{n}" for n in count(2))
            headers.append(next(own for own in chain([name], tries) if own.lower() not in taken))
            if headers[-1] != name:
                note(f"the input has a column {name}, so the result is {headers[-1]}")
        return headers

    def _results(self, chunk: Chunk) -> tuple[Ints, Columns]:
        """The input row of each result, in order, and the result columns."""
        groups, bad = self.cases.groups(chunk)
        found = [part for rows in groups for part in self._answers(chunk, rows, bad)]
        for row in sorted([*chunk.bad, *bad], key=lambda row: row.line):
            if not self.options["skip_bad_rows"]:
                raise ZinsfussError(row.message(self.records.name))
            streams.tell(f"Skipped {row.message(self.records.name)}")
            self.skipped += 1
        if not found:
            return np.empty(0, np.intp), {}
        parts = [answer.columns() for _, answer in found]
        for line in {line for _, answer in found for line in answer.basis}:
            note(line)
        self.names = self.names or max(map(list[str], parts), key=len)
        origins = [np.repeat(rows, len(answer.methods)) for rows, answer in found]
        if len(parts) == 1 and parts[0].keys() >= set(self.names):
            return origins[0], parts[0]
        order = np.argsort(np.concatenate(origins), kind="stable")
        merged: Columns = {}
        for name in self.names:
            blank = None if name in ("method", "note") else np.nan
            pieces = [
                p.get(name, np.full(len(r), blank)) for p, r in zip(parts, origins, strict=True)
            ]
            merged[name] = np.concatenate(pieces)[order]
        return np.concatenate(origins)[order], merged

    def _answers(
        self, chunk: Chunk, rows: Ints, bad: list[BadRow]
    ) -> Iterator[tuple[Ints, Answer]]:
        """All rows at once; if that is refused, halving finds the rows at fault."""
        try:
            answer = self.cases.scaled(self.evaluate(self.cases.options_for(rows)), rows)
        except (ZinsfussError, click.UsageError) as error:
            # A table or a mix of options is at fault for a whole group, or even for the command.
            shared = isinstance(error, TableError | click.UsageError)
            if shared and self.cases.is_uniform and not self.names:
                raise
            if shared or len(rows) == 1:
                column = self.cases.header_of(getattr(error, "field", None))
                bad += [BadRow(chunk.lines[row], column, str(error)) for row in rows]
                return
            before = len(bad)
            for half in np.array_split(rows, 2):
                if len(bad) == before or self.options["skip_bad_rows"]:
                    yield from self._answers(chunk, half, bad)
        else:
            yield rows, answer

    def _passed(self, chunk: Chunk, rows: Ints, writer: Writer) -> list[list[str]]:
        """The input's own cells for these rows: as whole lines where they need no change."""
        text, separator = chunk.text, self.records.separator
        in_points = not self.cases.read_decimal_commas
        if text is not None and in_points and _needs_no_change(text, separator, writer):
            columns = [text.replace(separator, writer.separator).split("\n")]
        else:
            mark = "," if writer.european else "."
            columns = [writer.texts(cells) for cells in self.cases.with_mark(chunk, mark)]
        if len(rows) == len(chunk.lines) and (np.diff(rows) == 1).all():
            return columns
        return [[column[row] for row in rows.tolist()] for column in columns]


def _needs_no_change(text: str, separator: str, writer: Writer) -> bool:
    if type(writer) is not Writer or writer.european or writer.on_screen:
        return False
    if separator != writer.separator and writer.separator in text:
        return False
    marks = [mark for mark in _MAY_BE_FORMULA if mark != separator and mark in text]
    if not (marks and writer.neutralises):
        return True
    edge = re.escape(separator)
    cells = (
        cell
        for mark in marks
        for cell in re.findall(rf"{re.escape(mark)}(?<![^\n{edge}].)[^\n{edge}]*", text)
    )
    return all(writer.text(cell) == cell for cell in cells)
