from zinsfuss.cli.answering import answer
from zinsfuss.cli.declaration import command
from zinsfuss.jobs.liabilities import moves
from zinsfuss.output.charts.liabilities import plot_liability
from zinsfuss.output.destination import Explanation, Output, Plot
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.files import CaseFile, FileTotals
from zinsfuss.request.liabilities import Adjustments, Reported, Wanted
from zinsfuss.request.question import Question
from zinsfuss.steps.multipliers import with_multipliers


@command(
    without=[FileTotals.payments, Reported.convexity, Reported.macaulay_convexity],
    usual="--known --change --duration --expected --plan-assets --entry-age --rate --shift --curve "
    "--input --total --explain",
    further="--assets --asset-duration --years --apply-to --other --rounding --plot --output",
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
    """Move a reported pension liability to another rate.

    Type the figures as the report prints them. You get an estimate, a likely range, and bounds that
    hold for any positive payments.

    \b
    Examples:
      zinsfuss liability --known 4%=121.9m --change +0.5%=-8.3m --rate 3.1%
      zinsfuss liability --known 5.2%=840m --expected 1-5=260m --shift -1%,+1%
      zinsfuss liability --known 6%=112m --known 7%=100m --curve 4.75%/5%/5.7%
    \f
      zinsfuss liability --known 5.2%=840m --duration 13 --rate 4.5% \\
          --years 1 --paid 41m --service-cost 9.5m --explain
      zinsfuss liability --known 2.2%=4954 --duration 13 --plan-assets 5097 \\
          --asset-duration 9 --rate 4%
      zinsfuss liability --input plans.csv --rate 4% --total
    """
    question = Question(moves.liability, cases, known, adjustments, curve)
    answer(
        with_multipliers(question),
        [],
        file,
        plot_options,
        output,
        file_totals,
        explanation,
        plot_liability,
    )
