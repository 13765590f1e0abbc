from zinsfuss.cli.answering import answer
from zinsfuss.cli.options import command
from zinsfuss.jobs.common.holdings import held
from zinsfuss.jobs.worth.values import value
from zinsfuss.output.destination import Output, Plot
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.file_groups import CaseFile, FileTotals
from zinsfuss.request.groups import AtAnyRates, CurveSource, InsuranceTerms, Measures, RateChange
from zinsfuss.request.question import Question


@command()
def insurance(
    cases: AtAnyRates,
    measures: Measures,
    cover: InsuranceTerms,
    rate_change: RateChange,
    file: CaseFile,
    file_totals: FileTotals,
    curve: CurveSource,
    basis: Basis,
    plot_options: Plot,
    output: Output,
) -> None:
    """Value an insurance, exactly or from other rates.

    \b
    Examples:
      zinsfuss insurance --table ilt --age 30 --rate 6%
      zinsfuss insurance --table hm --age 57 --rate 5% --kind endowment --term 20
      zinsfuss insurance --table sult --age 40 --rate 5% --term 20 --decreasing
      zinsfuss insurance --table hm --age 20 --rate 5% --from 4% --via annuity
    """
    question = Question(value, cases, basis, cover, rate_change, measures, curve)
    answer(held(question), ["table", "age", "rate"], file, plot_options, output, file_totals)
