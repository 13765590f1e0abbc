from zinsfuss.cli.answering import answer
from zinsfuss.cli.choices import WithChoices
from zinsfuss.cli.declaration import command
from zinsfuss.jobs.pensions import comparison
from zinsfuss.output.charts.pensions import plot_pension
from zinsfuss.output.destination import Explanation, GridOutput, Plot
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.files import CaseFile
from zinsfuss.request.pensions import Household, Offer, Rivals, Today
from zinsfuss.request.question import Question


@command(
    parsing=WithChoices,
    usual="--table --sex --age --monthly --lump-sum --cash --rate --start-age --cola "
    "--spouse-age --survivor --or",
    further="--yearly --name --birth-date --guarantee --tax --improvement --life-expectancy "
    "--input --explain --plot",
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
    gets the one of equal value. Leave out --table to see the tables by country.

    \b
    Examples:
      zinsfuss pension --table us-2010cm --age 65 --monthly 1,200 --lump-sum 180k
      zinsfuss pension --table uk-projection-2024 --sex female --age 65 \\
          --rate 4% --yearly 12,000 --or --yearly 9,000 --cash 45,000
      zinsfuss pension --table sult --age 65 --rate 4% --monthly 2000 \\
          --or --monthly 1750 --spouse-age 62 --survivor 50%
    \f
      zinsfuss pension --table iam-2012 --sex female --age 50 --start-age 65 \\
          --monthly 900 --rate 4.5%
      zinsfuss pension --table iam-2012 --input offers.csv --rate 4%
    """
    if output.chosen_format == "table" and not output.wide:
        rivals = rivals.changed(odds=True)
    question = Question(comparison.pension, cases, basis, household, offer, rivals, curve)
    answer(
        question, ["age"], file, plot_options, output, explanation=explanation, chart=plot_pension
    )
