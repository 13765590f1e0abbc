from zinsfuss.cases.idle_options import answered
from zinsfuss.cli.declaration import command
from zinsfuss.jobs import curves
from zinsfuss.output.charts.lookups import plot_curve
from zinsfuss.output.destination import Output, Plot
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.question import Question


@command(
    CurveSource.curve,
    required=1,
    usual="--term --curve-kind --curve-compounding --curve-date --curve-sheet --curve-column "
    "--curve-unit --extrapolate --ultimate-rate --last-liquid --plot",
)
def curve(
    terms: curves.CurveTerms, source: CurveSource, plot_options: Plot, output: Output
) -> None:
    """Show a yield curve as it is read, before you rely on it.

    CURVE is whatever --curve takes in other commands: a file in any usual layout, terms with their
    rates, or three segment rates.

    \b
    Examples:
      zinsfuss curve 1y=2%,10y=3%,30y=3.2% --curve-kind par --term 1:30
      zinsfuss curve yields.csv --curve-date 2025-12-31 --curve-kind par \\
          --curve-compounding 2
      zinsfuss curve curve.csv --extrapolate smith-wilson --ultimate-rate 3.3%
    """
    question = Question(curves.listing, terms, source)
    results = answered(question)
    plot_options.draw(plot_curve, question, results)
    output.write(results)
