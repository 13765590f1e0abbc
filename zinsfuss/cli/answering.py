"""A question is answered for the grid of its ages and rates, or for each row of --input."""

from collections.abc import Sequence

from zinsfuss.jobs.question import Question
from zinsfuss.jobs.request import CaseFile, Move, Summary
from zinsfuss.jobs.results import Answer
from zinsfuss.output.destination import Drawing, Output


def answer(
    question: Question[Answer],
    needed: Sequence[str],
    file: CaseFile,
    drawing: Drawing,
    output: Output,
    summary: Summary = Summary(),  # noqa: B008 - it holds nothing
) -> None:
    """`needed` names the facts that --input must have, unless they are given."""
    if file.input:
        from zinsfuss.cli.case_files import answer_file

        drawing.refuse("does not go with --input")
        answer_file(question, needed, file, summary, output)
        return
    summary.refuse("needs --input")
    file.refuse("needs --input", CaseFile.map, CaseFile.input_sheet, CaseFile.date_order)
    question = question.on_grid()
    found = question.answer()
    if drawing.plot:
        from zinsfuss.output.plot import plot_values

        plot_values(drawing.plot, question, found)
    output.write(found.results())


def for_a_reader(move: Move, file: CaseFile, output: Output) -> Move:
    """A terminal shows the likely range unasked."""
    shown = output.form == "table" and not file.input and move.runs_auto
    return move.changed(likely=True) if shown else move
