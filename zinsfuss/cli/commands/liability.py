from collections.abc import Sequence

from zinsfuss.cli.answering import answer
from zinsfuss.cli.options import command
from zinsfuss.jobs.common.holdings import held
from zinsfuss.jobs.liabilities import moves
from zinsfuss.output.destination import Explanation, Output, Plot
from zinsfuss.output.liability_chart import plot_liability
from zinsfuss.readers.fields import AnyField
from zinsfuss.request.file_groups import CaseFile, FileTotals
from zinsfuss.request.groups import CurveSource
from zinsfuss.request.liability_groups import Adjustments, Reported, Wanted
from zinsfuss.request.question import Question

_USUAL: Sequence[AnyField] = (
    *(Reported.known, Reported.change, Reported.duration, Reported.assets, Reported.rounding),
    *(Reported.entry_age, Wanted.rate, Wanted.shift, CurveSource.curve),
    *Adjustments.fields.values(),
    *(CaseFile.input, FileTotals.total, Explanation.explain, Plot.plot, Output.format),
)


@command(
    without=[FileTotals.payments, Reported.convexity, Reported.macaulay_convexity], usual=_USUAL
)
def liability(
    known: Reported,
    cases: Wanted,
    curve: CurveSource,
    adjustments: Adjustments,
    file: CaseFile,
    file_totals: FileTotals,
    explanation: Explanation,
    plot_options: Plot,
    output: Output,
) -> None:
    """A reported pension liability at another rate.

    Type the figures as the annual report prints them. The likely range should hold nine true
    values in ten, and the bounds hold for any positive payments.

    \b
    Examples:
      zinsfuss liability --known 4%=121.9m --change +0.5%=-8.3m --rate 3.1%
      zinsfuss liability --known 5.2%=840m --change ±25bp=24m --shift -1%,+1%
      zinsfuss liability --known 6%=112m --known 7%=100m --known 8%=90m \\
          --curve 4.75%/5%/5.7% --explain
      zinsfuss liability --input plans.csv --rate 4% --total
    """
    question = Question(moves.liability, cases, known, adjustments, curve)
    answer(held(question), [], file, plot_options, output, file_totals, explanation, plot_liability)
