from zinsfuss.cli.answering import answer
from zinsfuss.cli.options import command
from zinsfuss.jobs.worth import reserves
from zinsfuss.output.destination import Output, Plot
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.file_groups import CaseFile
from zinsfuss.request.groups import AtAnyRates, CurveSource, PremiumTerms, RateChange
from zinsfuss.request.policy_groups import PolicyTerms, RiskMeasures
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer, check_row_count


@command(without=[RateChange.likely, RateChange.bounds, RiskMeasures.sums, RiskMeasures.key_rates])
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
    output: Output,
) -> None:
    """Reserves by year, net or gross, exactly or from other rates.

    Each is prospective. It is taken just before that year's premium and expenses, for a policy in
    force with every life still alive.

    \b
    Examples:
      zinsfuss reserve --table sult --age 40 --rate 5% --kind endowment --term 10
      zinsfuss reserve --table sult --age 45 --rate 5% --amount 50k --premium 550
      zinsfuss reserve --table hm --age 40 --rate 3% --term 10 --from 4%
    """
    question = Question(reserves.reserve, cases, basis, cover, policy, rate_change, measures, curve)
    if not file.input:
        check_row_count(*question.on_grid().shape(), reserves.USUAL_YEARS)
    answer(
        question, ["table", "age", "rate"], file, plot_options, output, draw=_draw, finds="reserve"
    )


def _draw(path: str, _: Question[Answer], found: Answer) -> None:
    from zinsfuss.output.reserve_chart import plot_reserves

    plot_reserves(path, found)
