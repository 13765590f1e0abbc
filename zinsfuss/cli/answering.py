"""A question is answered for the grid of its ages and rates, or for each row of --input."""

from collections.abc import Sequence

from zinsfuss.errors import UsageError, ZinsfussError
from zinsfuss.jobs.question import Question
from zinsfuss.jobs.request import CaseFile, Move
from zinsfuss.jobs.results import Answer
from zinsfuss.output import streams
from zinsfuss.output.destination import Drawing, Output
from zinsfuss.readers.files.source import opened


def answer(
    question: Question[Answer],
    needed: Sequence[str],
    file: CaseFile,
    drawing: Drawing,
    output: Output,
) -> None:
    """`needed` names the facts that --input must have, unless they are given."""
    if not file.input:
        question = question.on_grid()
        found = question.answer()
        if drawing.plot:
            from zinsfuss.output.plot import plot_values

            plot_values(drawing.plot, question, found)
        output.write(found.results())
        return
    from zinsfuss.jobs.case_files import CaseRun
    from zinsfuss.output.appended import write_cases

    drawing.refuse("does not go with --input")
    if question.given().get("curve"):
        raise UsageError("--curve does not go with --input")
    if file.input == "-" == question.given().get("table"):
        raise UsageError("--table and --input cannot both be standard input")
    with opened(file.input, unlimited=True) as source:
        run = CaseRun(question, needed, file, source, streams.tell)
        write_cases(run, output)
    if run.skipped:
        rows = "rows were" if run.skipped > 1 else "row was"
        raise ZinsfussError(f"{run.skipped:,} bad {rows} skipped")


def for_a_reader(move: Move, file: CaseFile, output: Output) -> Move:
    """A terminal shows the likely range unasked."""
    shown = output.form == "table" and not file.input and move.runs_auto
    return move.changed(likely=True) if shown else move
