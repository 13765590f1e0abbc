"""--input: a file's rows with their results, or its total, and its payments."""

from collections import deque
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial

import numpy as np

from zinsfuss.errors import UsageError, ZinsfussError
from zinsfuss.jobs.common.compounding import as_typed
from zinsfuss.jobs.common.interest import curve_of
from zinsfuss.jobs.whole_files.rows import DESTINATIONS, CaseRun
from zinsfuss.jobs.whole_files.totals import (
    PAYMENT_COLUMNS,
    Totals,
    at_each,
    of_plans,
    scenarios_of,
)
from zinsfuss.output import streams
from zinsfuss.output.appended import write_cases
from zinsfuss.output.destination import Output
from zinsfuss.output.drafts import descriptor_of
from zinsfuss.output.file_kinds import WORKBOOK
from zinsfuss.readers.cases.naming import is_about_plans
from zinsfuss.readers.files import overwriting
from zinsfuss.readers.files.source import opened
from zinsfuss.request.groups import CaseFile, CurveSource, FileTotals
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer, Results


def answer_file(
    question: Question[Answer],
    needed: Sequence[str],
    file: CaseFile,
    file_totals: FileTotals,
    output: Output,
) -> None:
    given, location = question.given(), file.need(CaseFile.input)
    _check(given, file, file_totals)
    # Once so large a block has been freed, glibc keeps each chunk's working memory for the next.
    np.empty(2**23, np.uint8)
    payments_output = _payments_output(file_totals)
    (curve_source,) = [g for g in question.groups if isinstance(g, CurveSource)] or [CurveSource()]
    curve_source = as_typed(curve_source, given.get("compounding"))
    curve = None if curve_source.curve is None else curve_of(curve_source)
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
    has_payments = not has_plans and "premium_term" not in question.fields()
    has_equal_rate = curve and file_totals.total and has_payments
    totals = Totals(scenarios, keeps_payments=bool(file_totals.payments or has_equal_rate))
    # The input is closed before any output takes its place, as Windows needs.
    with ExitStack() as outputs, opened(location, of_cases=True) as source:
        run = CaseRun(question, needed, file, source, streams.tell, fixed, bool(file_totals.total))
        if source.is_rewritten:
            _check_rewriting(run, file_totals, output)
        if file_totals.given():
            run.on_answer = totals.add
        if file_totals.total:
            deque(run.valued_chunks(), maxlen=0)
            table: Results | None = totals.results(source.name, given, curve)
            table = of_plans(table, run.money) if table and run.money else table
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
        raise ZinsfussError(f"{run.skipped:,} bad {rows} skipped")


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
        "it would no longer be CSV": output.chosen_format != "csv",
        "the lines above its header would be lost": bool(run.records.titles),
        "the rows of each plan would become one": run.records.is_rearranged,
    }
    for loss, applies in losses.items():
        if applies:
            raise overwriting.refusal("--output", run.records.name, loss)


def _check_no_row_lost(run: CaseRun) -> None:
    if run.skipped or run.drops_totals:
        raise ZinsfussError(
            f"{run.records.name} is left as it was, because writing it back would lose the rows "
            "that were left out; give another --output"
        )
