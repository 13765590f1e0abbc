from zinsfuss.cli.answering import answer
from zinsfuss.cli.options import command
from zinsfuss.jobs.worth import cashflows
from zinsfuss.jobs.worth.cashflows import Payments
from zinsfuss.output.destination import Output, Plot
from zinsfuss.request.file_groups import CaseFile
from zinsfuss.request.groups import AtAnyRates, AtRates, CurveSource, Measures, RateChange
from zinsfuss.request.question import Question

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
    """Value your own expected payments.

    PAYMENTS, as text or a workbook, has amounts by years or months from now, by dates
    (actual/365, as XIRR counts them) or by calendar years. duration is Macaulay's;
    convexity is the modified one.

    \b
    Examples:
      zinsfuss cashflow payments.csv --rate 3%:5%
      zinsfuss cashflow payments.csv --rate 3% --from 3.5%,4%,4.5% --method all
      zinsfuss cashflow payments.csv --curve curve.csv --key-rates
      zinsfuss cashflow dated.csv --value 0
    """
    question = Question(cashflows.cashflow, cases, payments, rate_change, measures, curve)
    answer(question, [], CaseFile(), plot_options, output)
