from zinsfuss.cli.options import command
from zinsfuss.jobs.worth import reserves
from zinsfuss.output.destination import Output
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.groups import AtAnyRates, CurveSource, PremiumTerms, RateChange
from zinsfuss.request.question import Question
from zinsfuss.results.answers import check_row_count


@command(without=[RateChange.likely, RateChange.bounds])
def reserve(
    cases: AtAnyRates,
    policy: PremiumTerms,
    rate_change: RateChange,
    curve: CurveSource,
    basis: Basis,
    output: Output,
) -> None:
    """Net reserves by year, exactly or from other rates.

    Each is prospective, taken just before that year's premium, with every life still alive.

    \b
    Examples:
      zinsfuss reserve --table sult --age 40 --rate 5% --kind endowment --term 10
      zinsfuss reserve --table hm --age 40 --rate 3% --term 10 --from 4%
    """
    question = Question(reserves.reserve, cases, basis, policy, rate_change, curve).on_grid()
    check_row_count(*question.shape(), reserves.USUAL_YEARS)
    output.write(question.answer())
