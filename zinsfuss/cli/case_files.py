"""--input: a file's rows with their results, or its total, and its payments."""

from collections import deque
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial

import numpy as np

from zinsfuss.base.errors import Incomplete, UsageError, ZinsfussError, warn
from zinsfuss.cases.naming import is_about_plans
from zinsfuss.cases.run import DESTINATIONS, CaseRun
from zinsfuss.cases.selection import Grouping
from zinsfuss.cases.totals import PAYMENT_COLUMNS, Totals, at_each, of_plans, scenarios_of
from zinsfuss.files import overwriting
from zinsfuss.files.encodings import Dialect
from zinsfuss.files.source import Source, opened
from zinsfuss.output import streams
from zinsfuss.output.appended import write_cases
from zinsfuss.output.destination import WORKBOOK, Output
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
    given, location = question.given(), file.need(CaseFile.input)
    _check(given, file, file_totals)
    # Once so large a block has been freed, glibc keeps each chunk's working memory for the next.
    np.empty(2**23, np.uint8)
    payments_output = _payments_output(file_totals)
    (curve_source,) = [g for g in question.groups if isinstance(g, CurveSource)] or [CurveSource()]
    curve_source = as_typed(curve_source, given.get("compounding"))
    curve = None if curve_source.curve is None else curve_source.load()
    scenarios = scenarios_of(given if file_totals.total else {})
    # Segment rates are rates, so a column overrides them, but not in a total.
    has_one_curve = curve and (file_totals.total or not curve.jumps)
    fixed = [*scenarios[0], *["rate"] * bool(has_one_curve), *["curve"] * ("rate" in scenarios[0])]
    has_plans = is_about_plans(question.fields())
    if has_plans and file_totals.total and given.keys() & DESTINATIONS:
        fixed += DESTINATIONS
    needed = [name for name in needed if name not in fixed]
    if scenarios[0]:
        question = question.without(*scenarios[0]).asking(partial(at_each, scenarios))
    has_payments = not has_plans and finds == "value"
    keeps_payments = file_totals.payments or (
        curve and file_totals.total and has_payments and not file_totals.by
    )
    # Each group has its duration unasked, where exact values have one.
    adds_duration = bool(file_totals.by and has_payments and not given.keys() & _MEASURED)
    question = question.changed(sensitivity=adds_duration or None)
    # The input is closed before any output takes its place, as Windows needs.
    with ExitStack() as outputs, opened(location, True, file.encoding) as source:
        run = CaseRun(question, needed, file, source, streams.tell, fixed, file_totals, finds)
        if finds != "value" and not run.columns.header_of("kind"):
            check_timing(given.get("timing"), given.get("kind"))  # No row is to blame for this.
        grouping = Grouping(run.records, file_totals.by) if file_totals.by else None
        totals = Totals(scenarios, bool(keeps_payments), grouping)
        if source.is_rewritten:
            _check_rewriting(run, file_totals, output)
            output.dialect = _dialect_in_place(source, run, output)
        if file_totals.given():
            run.on_answer = totals.add
        if file_totals.total:
            deque(run.valued_chunks(), maxlen=0)
            if output.chosen_format == "table":
                totals.add_group_of_all()
            total = totals.results(source.name, given, curve)
            total = total._replace(currency=total.currency or run.currency)
            for column in (MODIFIED_DURATION, CONVEXITY) if adds_duration else ():
                total.columns.pop(column, None)
            table: Results | None = of_plans(total, run.money) if run.money else total
        else:
            table = write_cases(run, output, outputs)
        _state_basis(run, output, payments_output)
        if source.is_rewritten:
            _check_no_row_lost(run)
        if file_totals.payments and totals.payments:
            flow = totals.payments.flow()
            columns = dict(zip(PAYMENT_COLUMNS, (flow.times, flow.amounts), strict=True))
            payments_output.write(Results([], columns), outputs)
        if table:
            output.write(table, outputs)
    if run.skipped:
        rows = "rows were" if run.skipped > 1 else "row was"
        raise Incomplete(f"{run.skipped:,} bad {rows} skipped")


def _state_basis(run: CaseRun, *outputs: Output) -> None:
    for output in outputs:
        if output.chosen_format == WORKBOOK:
            output.basis += run.basis()


def _check(given: dict[str, object], file: CaseFile, file_totals: FileTotals) -> None:
    for name in (name for name in ("table", "curve") if file.input == "-" == given.get(name)):
        raise UsageError(f"--{name} and --input cannot both be standard input")
    if file_totals.total and given.get("sums"):
        raise UsageError("--total does not go with --sums; give --payments, and that to cashflow")


def _payments_output(file_totals: FileTotals) -> Output:
    """The payments go out as CSV, unless the file's name ends in .xlsx, .json or .md."""
    if not file_totals.payments or file_totals.payments == "-":
        return Output(format="csv")
    output = Output(output=file_totals.payments)
    if output.chosen_format == "toml":
        raise UsageError("--payments writes CSV, a workbook, JSON or Markdown, but not TOML")
    return output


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
