"""--input: a file's rows with their results, or its total, and its payments."""

from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import ExitStack

import numpy as np

from zinsfuss.base.errors import Incomplete, UsageError, ZinsfussError, warn
from zinsfuss.base.wording import counted
from zinsfuss.cases.column_names import is_about_plans
from zinsfuss.cases.rows import FileRequest
from zinsfuss.cases.run import CaseRun
from zinsfuss.cases.selection import Grouping
from zinsfuss.cases.total_payments import TotalPayments
from zinsfuss.cases.totals import Totals, of_plans
from zinsfuss.files import overwriting
from zinsfuss.files.encodings import Dialect
from zinsfuss.files.source import Source, opened_rows
from zinsfuss.interest.curve import Curve
from zinsfuss.output import streams
from zinsfuss.output.appended import write_cases
from zinsfuss.output.destination import WORKBOOK, Output, payments_output
from zinsfuss.output.drafts import descriptor_of
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.files import CaseFile, FileTotals
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer, Results
from zinsfuss.results.columns import CONVEXITY, MODIFIED_DURATION
from zinsfuss.steps.compounding import as_typed
from zinsfuss.steps.policies import check_timing

_MEASURED = {"sensitivity", "key_rates", "old_rates", "method"}


def answer_file(
    question: Question[Answer],
    needed: Sequence[str],
    file: CaseFile,
    file_totals: FileTotals,
    output: Output,
    finds: str,
) -> None:
    file_totals = file_totals.changed(total=bool(file_totals.by) or None)
    given = question.given()
    _check(given, file, file_totals)
    # Once so large a block has been freed, glibc keeps each chunk's working memory for the next.
    np.empty(2**23, np.uint8)
    of_payments, curve = payments_output(file_totals.payments), _curve_of(question)
    has_payments = finds == "value" and not is_about_plans(question.fields())
    # Each group has its duration unasked, where exact values have one.
    adds_duration = bool(file_totals.by and has_payments and not given.keys() & _MEASURED)
    question = question.changed(sensitivity=adds_duration or None)
    if curve and file_totals.total and has_payments:
        question = question.changed(only_total=True)
    request = FileRequest(question, needed, file, file_totals, finds, curve)
    # The input is closed before any output takes its place, as Windows needs.
    location = file.need(CaseFile.input)
    with ExitStack() as outputs, opened_rows(location, True, file.encoding) as source:
        run = CaseRun(request, source, streams.tell)
        if finds != "value" and not run.columns.header_of("kind"):
            check_timing(given.get("timing"), given.get("kind"))  # No row is to blame for this.
        totals = _totals_of(run, has_payments)
        if source.is_rewritten:
            _check_rewriting(run, file_totals, output)
            output.dialect = _dialect_in_place(source, run, output)
        if file_totals.total:
            table: Results | None = _total(run, totals, output, given, adds_duration)
        else:
            table = write_cases(run, output, outputs)
        _state_basis(run, output, of_payments)
        if source.is_rewritten:
            _check_no_row_lost(run)
        if file_totals.payments:
            of_payments.write(totals.expected_payments(), outputs)
        if table:
            output.write(table, outputs)
    if run.skipped:
        verb = "were" if run.skipped > 1 else "was"
        raise Incomplete(f"{counted(run.skipped, 'bad row')} {verb} skipped")


def _curve_of(question: Question[Answer]) -> Curve | None:
    for group in question.groups:
        if isinstance(group, CurveSource) and group.curve is not None:
            return as_typed(group, question.given().get("compounding")).load()
    return None


def _totals_of(run: CaseRun, has_payments: bool) -> Totals:
    """A total on a curve needs its payments, to find the one flat rate of the same value."""
    asked = run.request.totals
    finds_rate = run.request.curve and asked.total and has_payments and not asked.by
    grouping = Grouping(run.records, asked.by) if asked.by else None
    payments = TotalPayments(bool(asked.payments)) if asked.payments or finds_rate else None
    totals = Totals(run.request.scenarios, payments, grouping)
    if asked.given():
        run.on_answer = totals.add
    return totals


def _total(
    run: CaseRun,
    totals: Totals,
    output: Output,
    given: Mapping[str, object],
    has_duration_only: bool,
) -> Results:
    deque(run.valued_chunks(), maxlen=0)
    if output.chosen_format == "table":
        totals.add_group_of_all()
    total = totals.results(run.records.name, given, run.request.curve)
    total = total._replace(currency=total.currency or run.currency)
    if has_duration_only:
        for column in MODIFIED_DURATION, CONVEXITY:
            total.columns.pop(column, None)
    return of_plans(total, run.money) if run.money else total


def _state_basis(run: CaseRun, *outputs: Output) -> None:
    for output in outputs:
        if output.chosen_format == WORKBOOK:
            output.basis += run.basis()


def _check(given: dict[str, object], file: CaseFile, file_totals: FileTotals) -> None:
    for name in (name for name in ("table", "curve") if file.input == "-" == given.get(name)):
        raise UsageError(f"--{name} and --input cannot both be standard input")
    if file_totals.total and given.get("sums"):
        raise UsageError("--total does not go with --sums; give --payments, and that to cashflow")


def _check_rewriting(run: CaseRun, file_totals: FileTotals, output: Output) -> None:
    """A file of cases may be written back in place only as CSV, with every row and column."""
    path = output.need(Output.output)
    is_written_through = path == "-" or descriptor_of(path) is not None
    losses = {
        "results would run into the rows still to be read": is_written_through,
        "--total would replace its rows": file_totals.total,
        "the rows that --keep leaves out would be lost": run.file.keep,
        "it would no longer be CSV": output.chosen_format != "csv",
        "the lines above its header would be lost": bool(run.records.titles),
        "the rows of each plan would become one": run.records.is_rearranged,
        "the spaces between its columns would be lost": run.records.separator == " "
        and len(run.records.header) > 1,
    }
    for loss, applies in losses.items():
        if applies:
            raise overwriting.refusal("--output", run.records.name, loss)


def _dialect_in_place(source: Source, run: CaseRun, output: Output) -> Dialect:
    """Only --european, which asks for another separator, changes how the file is written."""
    dialect = source.dialect(run.records.separator if len(run.records.header) > 1 else ",")
    if not output.european:
        return dialect
    if dialect.separator != ";":
        warn(f"{source.name} is written back with semicolons, as --european asks")
    has_mark = dialect.has_byte_order_mark or dialect.encoding == "utf-8"
    return dialect._replace(has_byte_order_mark=has_mark, separator=";", decimal_mark=",")


def _check_no_row_lost(run: CaseRun) -> None:
    if run.skipped or run.drops_totals:
        raise ZinsfussError(
            f"{run.records.name} is left as it was, because writing it back would lose the rows "
            "that were left out; give another --output"
        )
