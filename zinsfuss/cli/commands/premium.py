from zinsfuss.cli.answering import answer
from zinsfuss.cli.options import command
from zinsfuss.jobs.common.holdings import held
from zinsfuss.jobs.worth.values import value
from zinsfuss.output.destination import Output, Plot
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.file_groups import CaseFile, FileTotals
from zinsfuss.request.groups import AtAnyRates, CurveSource, Measures, PremiumTerms, RateChange
from zinsfuss.request.question import Question


@command(without=[FileTotals.payments])
def premium(
    cases: AtAnyRates,
    policy: PremiumTerms,
    rate_change: RateChange,
    file: CaseFile,
    file_totals: FileTotals,
    curve: CurveSource,
    basis: Basis,
    plot_options: Plot,
    output: Output,
) -> None:
    """Net annual premiums, exactly or from other rates.

    A method moves the annuities, and the benefit follows by A = 1 - d*a, unless --via direct.

    \b
    Examples:
      zinsfuss premium --table sult --age 40 --rate 5% --kind endowment --term 25
      zinsfuss premium --table hm --age 30 --rate 3% --from 4% --method poukka
    """
    question = Question(value, cases, basis, policy, rate_change, Measures(), curve)
    answer(held(question), ["table", "age", "rate"], file, plot_options, output, file_totals)
