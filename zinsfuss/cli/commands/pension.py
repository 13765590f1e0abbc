from collections.abc import Sequence

from zinsfuss.cli.answering import answer
from zinsfuss.cli.choices import WithChoices
from zinsfuss.cli.options import command
from zinsfuss.errors import note
from zinsfuss.jobs.pensions import comparison, wording
from zinsfuss.output.destination import Explanation, Output, Plot
from zinsfuss.output.pension_chart import plot_pension
from zinsfuss.readers.fields import AnyField
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.file_groups import CaseFile
from zinsfuss.request.groups import CurveSource
from zinsfuss.request.pension_groups import Household, Offer, Rivals, Today
from zinsfuss.request.question import Question

_USUAL: Sequence[AnyField] = (
    *(Basis.table, Basis.sex, Today.age, Today.rate, CurveSource.curve),
    *Household.fields.values(),
    *Offer.fields.values(),
    *(Rivals.lump_sum, Rivals.alternatives),
    *(CaseFile.input, Explanation.explain, Plot.plot, Output.format),
)


@command(usual=_USUAL, parsing=WithChoices)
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
    output: Output,
) -> None:
    """This much a month, or this lump sum?

    Give two of --monthly, --lump-sum and --rate, and the third is found. --or starts another
    choice. A choice with no amount gets the one of equal value.

    \b
    Examples:
      zinsfuss pension --table us-2010cm --age 65 --monthly 1,200 --lump-sum 180k
      zinsfuss pension --table iam-2012 --sex female --age 50 --start-age 65 \\
          --monthly 900 --rate 4.5%
      zinsfuss pension --table sult --age 65 --rate 4% --monthly 2000 \\
          --or --monthly 1750 --spouse-age 62 --survivor 50%
      zinsfuss pension --table iam-2012 --input offers.csv --rate 4%
    """
    question = Question(comparison.pension, cases, basis, household, offer, rivals, curve)
    answer(
        question, ["age"], file, plot_options, output, explanation=explanation, draw=plot_pension
    )
    if file.input:
        note(wording.LEFT_OUT)
