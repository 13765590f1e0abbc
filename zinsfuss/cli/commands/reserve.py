from zinsfuss.cli.options import command
from zinsfuss.jobs.question import Question
from zinsfuss.jobs.request import AtRates, PremiumTerms, RateChange
from zinsfuss.jobs.worth import reserves
from zinsfuss.output.destination import Output
from zinsfuss.readers.tables.basis import Basis


@command(without=[RateChange.likely, RateChange.bounds])
def reserve(
    cases: AtRates, policy: PremiumTerms, rate_change: RateChange, basis: Basis, output: Output
) -> None:
    """Net reserves by year, exactly or from other rates.

    Each is prospective, taken just before that year's premium, with every life still alive.

    \b
    Examples:
      zinsfuss reserve --table sult --age 40 --rate 5% --kind endowment --term 10
      zinsfuss reserve --table hm --age 40 --rate 3% --term 10 --from 4%
    """
    output.write(Question(reserves.reserve, cases, basis, policy, rate_change).on_grid().answer())
