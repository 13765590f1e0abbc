"""A question is answered for the grid of its ages and rates, or for each row of --input."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from zinsfuss.base.errors import note
from zinsfuss.base.wording import option
from zinsfuss.cases.idle_options import left_to_note, note_idle_on_grid
from zinsfuss.cases.trials import refuse_idle
from zinsfuss.output.destination import Explanation, Output, Plot
from zinsfuss.request.estimates import RateChange
from zinsfuss.request.files import CaseFile, FileTotals
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer

if TYPE_CHECKING:
    from zinsfuss.output.charts.canvas import Chart


_OF_ROWS = CaseFile.pass_through, CaseFile.skip_bad_rows, CaseFile.keep_formulas


def answer(
    question: Question[Answer],
    needed: Sequence[str],
    file: CaseFile,
    plot_options: Plot,
    output: Output,
    file_totals: FileTotals = FileTotals(),  # noqa: B008 - it holds nothing
    explanation: Explanation = Explanation(),  # noqa: B008
    chart: "Chart[Answer] | None" = None,
    finds: str = "value",
) -> None:
    """`needed` names the fields that --input must have, unless they are given.

    What it `finds`, a "value", a "premium" or a "reserve", decides how some columns are read.
    """
    if file.input:
        from zinsfuss.cli.case_files import answer_file

        plot_options.refuse("does not go with --input")
        explanation.refuse("does not go with --input")
        if not (file_totals.total or file_totals.by):
            output.refuse("goes with --input only for a --total", Output.wide)
        answer_file(question, needed, file, file_totals, output, finds)
        return
    file_totals.refuse("needs --input")
    file.refuse("needs --input; a curve's is picked by --curve-sheet", CaseFile.input_sheet)
    of_columns = CaseFile.map, CaseFile.hidden_rows, CaseFile.keep, CaseFile.input_fractions
    file.refuse("needs --input", *of_columns)
    if not question.given().keys() & {"table", "factors"}:
        file.refuse("needs --input or --table", CaseFile.encoding)
    if "curve" not in question.given():
        file.refuse("needs --input", CaseFile.date_order)
    if output.wide:
        explanation.refuse("does not go with --wide")
    question = question.on_grid()
    found = question.answer()
    if "assets" in question.given():
        from zinsfuss.cases.net_figures import warn_if_gross

        warn_if_gross(question.flat())
    if file.strict:
        refuse_idle(question, question.given())
    names = left_to_note(question.given(), question.fields(), file.strict)
    note_idle_on_grid(question, names, found)
    for field in _OF_ROWS:
        if getattr(file, field.name):
            note(f"{option(field.name)} has no effect without --input")
    if plot_options.plot:
        from zinsfuss.output.charts.values import plot_values

        plot_options.draw(chart or plot_values, question, found)
    if explanation.explain and found.working:
        output.explain(found.working(), found.results())
    elif found.summary:
        output.summarise(found.summary(), found.results(), found.cautions)
    else:
        output.write(found.results())


def for_a_reader(rate_change: RateChange, file: CaseFile, output: Output) -> RateChange:
    """A terminal shows the likely range unasked."""
    shown = output.chosen_format == "table" and not (file.input or output.wide)
    shown = shown and rate_change.runs_auto
    return rate_change.changed(likely=True) if shown else rate_change
