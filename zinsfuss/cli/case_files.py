"""--input: a file's rows with their results, or its total, and its payments."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial

from zinsfuss.errors import UsageError, ZinsfussError
from zinsfuss.jobs.case_files import CaseRun
from zinsfuss.jobs.question import Question
from zinsfuss.jobs.request import CaseFile, Extras, Summary
from zinsfuss.jobs.results import Answer, Results
from zinsfuss.jobs.totals import Totals, at_each
from zinsfuss.output import streams
from zinsfuss.output.appended import write_cases
from zinsfuss.output.destination import Output
from zinsfuss.readers.files.source import opened


def answer_file(
    question: Question[Answer],
    needed: Sequence[str],
    file: CaseFile,
    summary: Summary,
    output: Output,
) -> None:
    given, location = question.given(), file.need(CaseFile.input)
    _check(given, file, summary, output)
    curve, rates = given.get("curve"), list(given.get("rate", ())) if summary.total else []
    if rates:
        question = question.without("rate").asking(partial(at_each, rates))
    if rates or curve:
        needed = [name for name in needed if name != "rate"]
    totals = Totals(rates, tallies=bool(summary.payments or (curve and summary.total)))
    # The input is closed before any output takes its place, as Windows needs.
    with ExitStack() as outputs, opened(location, unlimited=True) as source:
        run = CaseRun(question, needed, file, source, streams.tell, ["rate"] * bool(rates or curve))
        if summary.given():
            run.on_answer = totals.add
        if summary.total:
            with streams.progress("Valuing", run.size) as advance:
                for chunk in run.chunks:
                    run.valued(chunk)
                    advance(run.position())
            table: Results | None = totals.results(source.name, curve, Extras(**given))
        else:
            table = write_cases(run, output, outputs)
        if summary.payments and totals.tally:
            flow = totals.tally.flow()
            payments = Results([], {"time": flow.times, "amount": flow.amounts})
            Output(output=summary.payments, format="csv").write(payments, outputs)
        if table:
            output.write(table, outputs)
    if run.skipped:
        rows = "rows were" if run.skipped > 1 else "row was"
        raise ZinsfussError(f"{run.skipped:,} bad {rows} skipped")


def _check(given: dict[str, object], file: CaseFile, summary: Summary, output: Output) -> None:
    for name in (name for name in ("table", "curve") if file.input == "-" == given.get(name)):
        raise UsageError(f"--{name} and --input cannot both be standard input")
    if summary.total and given.get("sums"):
        raise UsageError("--total does not go with --sums; give --payments, and that to cashflow")
    others = [file.input or "-", output.output or "-"]
    if summary.payments and os.path.realpath(summary.payments) in map(os.path.realpath, others):
        raise UsageError("--payments needs a file of its own")
