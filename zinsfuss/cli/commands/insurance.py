from zinsfuss.cli.answering import answer
from zinsfuss.cli.declaration import command
from zinsfuss.jobs.values.values import value
from zinsfuss.output.destination import GridOutput, Plot
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.estimates import RateChange
from zinsfuss.request.files import CaseFile, FileTotals
from zinsfuss.request.policies import PolicyTerms, RiskMeasures
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AtAnyRates, InsuranceTerms


@command(
    without=[PolicyTerms.preliminary_term],
    usual="--table --sex --age --rate --kind --term --amount --timing --defer --variance --input "
    "--wide",
    further="--also --frequency --increasing --curve --sensitivity --plot --output",
)
def insurance(
    cases: AtAnyRates,
    measures: RiskMeasures,
    cover: InsuranceTerms,
    policy: PolicyTerms,
    rate_change: RateChange,
    file: CaseFile,
    file_totals: FileTotals,
    curve: CurveSource,
    basis: Basis,
    plot_options: Plot,
    output: GridOutput,
) -> None:
    """Value a life insurance or an endowment.

    The result is the single premium for a sum of 1, or of --amount.

    \b
    Examples:
      zinsfuss insurance --table ilt --age 30 --rate 6%
      zinsfuss insurance --table sult --age 40 --rate 5% --term 20 --amount 100k
      zinsfuss insurance --table hm --age 57 --rate 5% --kind endowment --term 20
    \f
      zinsfuss insurance --table sult --age 40 --rate 5% --term 20 --decreasing
      zinsfuss insurance --table sult --age 50 --rate 5% --amount 1-9=80k,10-=50k
      zinsfuss insurance --table hm --age 20 --rate 5% --from 4% --via annuity
    """
    question = Question(value, cases, basis, cover, policy, rate_change, measures, curve)
    answer(question, ["table", "age", "rate"], file, plot_options, output, file_totals)
