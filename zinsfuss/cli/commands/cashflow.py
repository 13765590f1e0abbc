from zinsfuss.cli.answering import answer
from zinsfuss.cli.declaration import command
from zinsfuss.jobs import cashflows
from zinsfuss.jobs.cashflows import Payments
from zinsfuss.output.destination import Output, Plot
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.estimates import RateChange
from zinsfuss.request.files import CaseFile
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AtAnyRates, AtRates, Measures

_ON_TABLES = (
    RateChange.k_from,
    RateChange.degree,
    RateChange.parabola_age,
    RateChange.pivot,
    RateChange.standard,
    RateChange.bounds,
)


@command(
    Payments.payments,
    required=1,
    without=[
        AtRates.age,
        RateChange.via,
        *_ON_TABLES,
        RateChange.parabola_column,
        Measures.variance,
    ],
    usual="--rate --value --curve --spread --key-rates --valuation-date --input-sheet --plot "
    "--format --output",
    further="--near --from --digits",
)
def cashflow(
    cases: AtAnyRates,
    payments: Payments,
    curve: CurveSource,
    measures: Measures,
    rate_change: RateChange,
    plot_options: Plot,
    output: Output,
) -> None:
    """Value your own payments, or find their rate of return.

    PAYMENTS is a CSV file or a workbook with a column of amounts. Beside it stands a column headed
    time (in years from now), month, date or year. The results include the duration and the
    convexity.

    \b
    Examples:
      zinsfuss cashflow payments.csv --rate 3%:5%
      zinsfuss cashflow payments.csv --curve 1y=2%,10y=3%,30y=3.2%
      zinsfuss cashflow dated.csv --value 0
    \f
      zinsfuss cashflow payments.csv --curve curve.csv --key-rates
      zinsfuss cashflow payments.csv --rate 3% --from 3.5%,4%,4.5% --method all

    Dates are counted as XIRR counts them, at 365 days to a year. The duration is Macaulay's, and
    the convexity is the modified one.
    """
    question = Question(cashflows.cashflow, cases, payments, rate_change, measures, curve)
    answer(question, [], CaseFile(), plot_options, output)
