"""A file of cases written out again, with the results appended to each row."""

import re
import sys
from collections.abc import Iterable
from contextlib import ExitStack
from itertools import chain, count, islice

import numpy as np

from zinsfuss.errors import ZinsfussError, note
from zinsfuss.jobs.case_files import CaseRun, Valued
from zinsfuss.jobs.results import Results, joined
from zinsfuss.limits import MAX_ROWS
from zinsfuss.output import streams
from zinsfuss.output.destination import Output
from zinsfuss.output.writers import Writer
from zinsfuss.readers.cases.records import column_key

_ROWS_ON_SCREEN = 500
_MAY_BE_FORMULA = "=+-@\t"


def write_cases(run: CaseRun, output: Output) -> None:
    chunks = run.records.chunks(run.chunk_characters)
    first = list(islice(chunks, 2))
    short = len(first) == 1 and len(first[0].lines) <= _ROWS_ON_SCREEN
    valued = map(run.valued, chain(first, chunks))
    (_show if output.form == "table" and (short or output.format) else _stream)(run, valued, output)


def _stream(run: CaseRun, parts: Iterable[Valued], output: Output) -> None:
    to_screen = sys.stdout.isatty() and not output.output
    with ExitStack() as stack:
        advance = stack.enter_context(streams.progress("Valuing", run.size, not to_screen))
        writer = None
        for part in parts:
            if len(part.rows):
                writer = writer or stack.enter_context(
                    output.writing(_headers(run), not run.file.keep_formulas)
                )
                own = [writer.cells(name, part.results[name]) for name in run.names]
                writer.write([*_passed(run, part, writer), *own])
            advance(run.position())
        if writer is None:
            run.names = ["rate" if run.finds_rates else "value"]
            stack.enter_context(output.writing(_headers(run), not run.file.keep_formulas))


def _show(run: CaseRun, parts: Iterable[Valued], output: Output) -> None:
    """A table is laid out whole, so it cannot stream."""
    passed: list[list[str]] = [[] for _ in run.records.header]
    found = []
    for chunk, rows, results in parts:
        for column, cells in zip(passed, chunk.columns, strict=True):
            column += (cells[row] for row in rows)
        found += [{name: results[name] for name in run.names}] if len(rows) else []
        if len(passed[0]) > MAX_ROWS:
            raise ZinsfussError(f"a table holds at most {MAX_ROWS:,} rows; use --format csv")
    headers = _headers(run)
    columns = dict(zip(headers, [*passed, *joined(found or [{}]).values()], strict=True))
    output.write(Results([], columns, headers[:1], headers[len(passed) :] * run.finds_rates))


def _headers(run: CaseRun) -> list[str]:
    """A result never takes the name of a column that is already there."""
    headers = list(run.records.header)
    for name in run.names:
        taken, tries = set(map(column_key, headers)), (f"{name}_{n}" for n in count(2))
        headers.append(next(own for own in chain([name], tries) if own.lower() not in taken))
        if headers[-1] != name:
            note(f"the input has a column {name}, so the result is {headers[-1]}")
    return headers


def _passed(run: CaseRun, part: Valued, writer: Writer) -> list[list[str]]:
    """The input's own cells for these rows: as whole lines where they need no change."""
    (chunk, rows, _), separator = part, run.records.separator
    in_points = not run.columns.read_decimal_commas
    if chunk.text is not None and in_points and _needs_no_change(chunk.text, separator, writer):
        columns = [chunk.text.replace(separator, writer.separator).split("\n")]
    else:
        mark = "," if writer.european else "."
        columns = [writer.texts(cells) for cells in run.columns.with_mark(chunk, mark)]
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
