from zinsfuss.cli.options import command
from zinsfuss.jobs.lookups import curves
from zinsfuss.output.destination import Output, Plot
from zinsfuss.request.groups import CurveSource


@command(CurveSource.curve, required=1)
def curve(
    terms: curves.CurveTerms, source: CurveSource, plot_options: Plot, output: Output
) -> None:
    """Show a curve as it is read, before you rely on it.

    CURVE is what --curve takes elsewhere: a file in any usual layout, terms with their rates, or
    three segment rates.

    \b
    Examples:
      zinsfuss curve curve.csv
      zinsfuss curve 1y=2%,10y=3%,30y=3.2% --curve-kind par --term 1:30
      zinsfuss curve yields.csv --curve-date 2025-12-31 --curve-kind par \\
          --curve-compounding 2
    """
    results = curves.listing(terms, source)
    if plot_options.plot:
        from zinsfuss.output.plot import plot_curve

        plot_curve(plot_options.plot, terms, source)
    output.write(results)
