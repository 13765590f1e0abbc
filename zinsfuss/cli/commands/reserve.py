from zinsfuss.base.limits import check_row_count
from zinsfuss.cli.answering import answer
from zinsfuss.cli.declaration import command
from zinsfuss.jobs import reserves
from zinsfuss.output.charts.values import plot_reserves
from zinsfuss.output.destination import GridOutput, Plot
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.estimates import RateChange
from zinsfuss.request.files import CaseFile
from zinsfuss.request.policies import PolicyTerms, RiskMeasures
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AtAnyRates, PremiumTerms


@command(
    without=[RateChange.likely, RateChange.bounds, RiskMeasures.sums, RiskMeasures.key_rates],
    usual="--table --sex --age --rate --kind --term --amount --expense --premium --premium-term "
    "--plot",
    further="--lapse --preliminary-term --variance --curve --wide --output",
)
def reserve(
    cases: AtAnyRates,
    measures: RiskMeasures,
    cover: PremiumTerms,
    policy: PolicyTerms,
    rate_change: RateChange,
    file: CaseFile,
    curve: CurveSource,
    basis: Basis,
    plot_options: Plot,
    output: GridOutput,
) -> None:
    """Find a policy's reserve (policy value) in each year.

    Each reserve is taken just before that year's premium, for a policy that is still in force.

    \b
    Examples:
      zinsfuss reserve --table sult --age 40 --rate 5% --kind endowment --term 10
      zinsfuss reserve --table sult --age 45 --rate 5% --amount 50k --premium 550
      zinsfuss reserve --table sult --age 40 --rate 3%:5% --term 10 --wide
    \f
      zinsfuss reserve --table hm --age 40 --rate 3% --term 10 --from 4%
    """
    question = Question(reserves.reserve, cases, basis, cover, policy, rate_change, measures, curve)
    if not file.input:
        check_row_count(*question.on_grid().shape(), reserves.USUAL_YEARS)
    answer(
        question,
        ["table", "age", "rate"],
        file,
        plot_options,
        output,
        chart=plot_reserves,
        finds="reserve",
    )
