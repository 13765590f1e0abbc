"""A file of cases written out again, with the results appended to each row."""

import re
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import numpy as np

from zinsfuss.base.errors import ZinsfussError, note
from zinsfuss.base.limits import MAX_ROWS
from zinsfuss.cases.run import CaseRun, ValuedChunk
from zinsfuss.files.rows.records import free_name
from zinsfuss.output.destination import Output
from zinsfuss.output.workbook import Cell, WorkbookWriter
from zinsfuss.output.writers import Writer
from zinsfuss.results.answers import Results, joined, words
from zinsfuss.results.columns import CHOICE, OF_VALUES, RATE, VALUE, Column, Kind
from zinsfuss.text.case_headers import is_identifier

_ROWS_ON_SCREEN = 500
_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_MAY_BE_FORMULA = "=+-@\t"


def write_cases(run: CaseRun, output: Output, outputs: ExitStack) -> Results | None:
    """The output is whole once `outputs` is closed. A table cannot stream, so it is handed back."""
    is_short = run.length is not None and run.length <= _ROWS_ON_SCREEN
    if output.chosen_format == "table" and (is_short or output.format):
        return _laid_out(run, output)
    writer = None

    def start() -> Any:
        if run.money:
            run.leave_out_repeated_rate()
        if output.heading:  # The first line of the basis counts the rows, which are still to come.
            output.basis += [f"The cases of {run.records.name}", *run.basis()[1:]]
        if output.dialect and run.has_decimal_commas:
            output.dialect = output.dialect._replace(decimal_mark=",")
        neutralises = not (run.file.keep_formulas or output.dialect)
        writing = output.writing(_headers(run, output), neutralises)
        return outputs.enter_context(writing)

    for valued in run.valued_chunks():
        if len(valued.rows):
            writer = writer or start()
            results = [
                writer.cells(c, valued.results[c], run.is_result(c)) for c in run.result_columns
            ]
            if isinstance(writer, Writer):
                is_in_place = output.dialect is not None and (
                    run.records.separator == ";" or not output.european
                )
                writer.write([*_passed(run, valued, writer, is_in_place), *results])
            else:
                writer.write([*_passed_to_sheet(run, valued, writer), *results])
    if writer is None:
        run.result_columns = [RATE if run.finds_rates else VALUE]
        start()
    return None


def _laid_out(run: CaseRun, output: Output) -> Results:
    passed: list[list[str]] = [[] for _ in run.records.header]
    found = []
    for chunk, rows, results in run.valued_chunks():
        for kept, cells in zip(passed, chunk.columns, strict=True):
            kept += (cells[row] for row in rows)
        found += [{column: results[column] for column in run.result_columns}] if len(rows) else []
        if len(passed[0]) > MAX_ROWS:
            raise ZinsfussError(f"a table holds at most {MAX_ROWS:,} rows; use --format csv")
    headers = _headers(run, output)
    columns = {
        Column(h, Kind.TEXT): words(cells) for h, cells in zip(headers, passed, strict=False)
    }
    appended = joined(found or [{}]).items()
    for header, (column, values) in zip(headers[len(passed) :], appended, strict=True):
        columns[column if header == column.name else replace(column, name=header, label="")] = (
            values
        )
    first = next(iter(columns))
    results = {first: columns[first], **dict(appended)}  # The typed figures would crowd them out.
    if run.money:
        heading = [f"Liabilities of {run.records.name}"]
        return Results(heading, results, [first], estimates=OF_VALUES, money=run.money)
    if run.is_of_offers:
        from zinsfuss.jobs.pensions.summary import shown_columns

        filled = {c: results[c] for c in (first, CHOICE) if c in results} | shown_columns(results)
        return Results([f"Offers of {run.records.name}"], filled, [first], currency=run.currency)
    own = list(columns)[1 : len(passed)]
    return Results([], columns, [first], spare=own, currency=run.currency)


def _headers(run: CaseRun, output: Output) -> list[str]:
    """A result never takes the name of a column that is already there."""
    headers = list(run.records.header)
    if output.chosen_format in ("json", "table"):  # These formats know a column by its name.
        for place, name in enumerate(run.records.header):
            if name in headers[:place]:
                headers[place] = free_name(name or f"column_{place + 1}", headers)
    for name in (column.name for column in run.result_columns):
        headers.append(free_name(name, headers))
        if headers[-1] != name and name not in run.columns.column_map.places:
            note(f"the input has a column {name}, so the result is {headers[-1]}")
    return headers


def _passed(
    run: CaseRun, valued: ValuedChunk, writer: Writer, is_in_place: bool
) -> list[list[str]]:
    """The input's own cells for these rows: as whole lines where they need no change."""
    (chunk, rows, _), separator = valued, run.records.separator
    in_points = not run.columns.read_decimal_commas
    if chunk.text is not None and in_points and _needs_no_change(chunk.text, separator, writer):
        columns = [chunk.text.replace(separator, writer.separator).split("\n")]
    elif is_in_place:
        columns = [writer.texts(cells) for cells in chunk.columns]
    else:
        mark = writer.dialect.decimal_mark
        columns = [writer.texts(cells) for cells in run.columns.with_mark(chunk, mark)]
    if len(rows) == len(chunk.lines) and (np.diff(rows) == 1).all():
        return columns
    return [[column[row] for row in rows.tolist()] for column in columns]


def _passed_to_sheet(run: CaseRun, valued: ValuedChunk, sheet: WorkbookWriter) -> list[list[Cell]]:
    figures, records, columns = run.columns.figures(), run.records, []
    # Where 1.250 may be a thousand and more, only what was read as a number is written as one.
    has_points = records.separator != ";" and not run.columns.read_decimal_commas
    for place, cells in enumerate(valued.chunk.columns):
        may_be_numbers = not is_identifier(records.header[place]) and (
            has_points or "." not in "".join(cells)
        )
        columns.append(
            sheet.as_read(cells, *figures[place])
            if place in figures
            else sheet.as_passed(cells, records.is_sheet, may_be_numbers)
        )
    return [[column[row] for row in valued.rows.tolist()] for column in columns]


def _needs_no_change(text: str, separator: str, writer: Writer) -> bool:
    if type(writer) is not Writer or writer.dialect.decimal_mark == "," or writer.on_screen:
        return False
    if separator != writer.separator and writer.separator in text:
        return False
    marks = [mark for mark in _MAY_BE_FORMULA if mark != separator and mark in text]
    if not (marks and writer.neutralises):
        return True
    edge = re.escape(separator)
    # Which digits a cell has makes no difference, so few kinds of line are left to be tried.
    text = "\n".join(set(text.translate(_AS_ZEROS).split("\n")))
    cells = (
        cell
        for mark in marks
        for cell in re.findall(rf"{re.escape(mark)}(?<![^\s{edge}].)[^\n{edge}]*", text)
    )
    return all(writer.text(cell) == cell for cell in cells)
