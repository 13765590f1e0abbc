from zinsfuss.base.errors import note
from zinsfuss.cli.answering import answer
from zinsfuss.cli.choices import WithChoices
from zinsfuss.cli.options import command
from zinsfuss.jobs.pensions import comparison, wording
from zinsfuss.output.charts.pensions import plot_pension
from zinsfuss.output.destination import Explanation, GridOutput, Plot
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.files import CaseFile
from zinsfuss.request.pensions import Household, Offer, Rivals, Today
from zinsfuss.request.question import Question


@command(
    parsing=WithChoices,
    usual="--table --sex --age --monthly --lump-sum --rate --start-age --cola --guarantee "
    "--spouse-age --survivor --or",
    further="--life-expectancy --bridge --refund --curve --input --explain --plot --format",
)
def pension(
    cases: Today,
    basis: Basis,
    household: Household,
    offer: Offer,
    rivals: Rivals,
    curve: CurveSource,
    file: CaseFile,
    explanation: Explanation,
    plot_options: Plot,
    output: GridOutput,
) -> None:
    """Compare a monthly pension with a lump sum, or another pension.

    Give two of --monthly, --lump-sum and --rate, and the third is found. A choice with no amount
    gets the one of equal value. For the US, the table iam-2012 is of annuitants, and us-2010cm of
    the whole population.

    \b
    Examples:
      zinsfuss pension --table us-2010cm --age 65 --monthly 1,200 --lump-sum 180k
      zinsfuss pension --table iam-2012 --sex female --age 50 --start-age 65 \\
          --monthly 900 --rate 4.5%
      zinsfuss pension --table sult --age 65 --rate 4% --monthly 2000 \\
          --or --monthly 1750 --spouse-age 62 --survivor 50%
    \f
      zinsfuss pension --table iam-2012 --input offers.csv --rate 4%
    """
    question = Question(comparison.pension, cases, basis, household, offer, rivals, curve)
    answer(
        question, ["age"], file, plot_options, output, explanation=explanation, chart=plot_pension
    )
    if file.input:
        note(wording.LEFT_OUT)
