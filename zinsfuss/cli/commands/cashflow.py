from zinsfuss.cli.answering import answer
from zinsfuss.cli.options import command
from zinsfuss.jobs import cashflows
from zinsfuss.jobs.cashflows import Payments
from zinsfuss.jobs.question import Question
from zinsfuss.jobs.request import AtRates, CaseFile, Curve, Extras, Move
from zinsfuss.output.destination import Drawing, Output

_ON_TABLES = Move.k_from, Move.degree, Move.parabola_age, Move.pivot, Move.standard, Move.bounds


@command(
    Payments.file,
    required=1,
    without=[AtRates.age, Move.via, *_ON_TABLES, Move.parabola_column, Extras.variance],
)
def cashflow(
    cases: AtRates,
    payments: Payments,
    curve: Curve,
    extras: Extras,
    move: Move,
    drawing: Drawing,
    output: Output,
) -> None:
    """Value your own expected payments.

    FILE, as text or a workbook, has amounts by years from now, by dates (actual/365, as XIRR
    counts them) or by calendar years. duration is Macaulay's; convexity is the modified one.

    \b
    Examples:
      zinsfuss cashflow payments.csv --rate 3%:5%
      zinsfuss cashflow payments.csv --rate 3% --from 3.5%,4%,4.5% --method all
      zinsfuss cashflow payments.csv --curve curve.csv --key-rates
      zinsfuss cashflow dated.csv --value 0
    """
    question = Question(cashflows.cashflow, cases, payments, move, extras, curve)
    answer(question, [], CaseFile(), drawing, output)
