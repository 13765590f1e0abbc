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
from zinsfuss.request.terms import AtAnyRates, PremiumTerms


@command(
    without=[FileTotals.payments, RiskMeasures.sums],
    usual="--table --sex --age --rate --kind --term --amount --expense --premium-term "
    "--premium-frequency --input",
    further="--timing --defer --lapse --percentile --curve --wide --output",
)
def premium(
    cases: AtAnyRates,
    measures: RiskMeasures,
    cover: PremiumTerms,
    policy: PolicyTerms,
    rate_change: RateChange,
    file: CaseFile,
    file_totals: FileTotals,
    curve: CurveSource,
    basis: Basis,
    plot_options: Plot,
    output: GridOutput,
) -> None:
    """Find a policy's yearly premium, net or with expenses.

    \b
    Examples:
      zinsfuss premium --table sult --age 40 --rate 5% --kind endowment --term 25
      zinsfuss premium --table sult --age 35 --rate 5% --amount 50k --expense 4%
      zinsfuss premium --table ilt --age 35 --rate 6% --premium-term 20
    \f
      zinsfuss premium --table ilt --age 35 --rate 6% --percentile 95%
      zinsfuss premium --table hm --age 30 --rate 3% --from 4% --method poukka

    With --premium, the value is the expected loss at that premium. With --from, a method moves the
    annuities of a net premium, and the benefit follows by A = 1 - d*a, unless you give --via
    direct.
    """
    question = Question(value, cases, basis, cover, policy, rate_change, measures, curve)
    answer(
        question, ["table", "age", "rate"], file, plot_options, output, file_totals, finds="premium"
    )
