from zinsfuss.cli.answering import answer, for_a_reader
from zinsfuss.cli.declaration import command
from zinsfuss.jobs.interpolation import premium_rates
from zinsfuss.output.destination import GridOutput, Plot
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.estimates import KnownOfAnyKind, RateChange
from zinsfuss.request.files import CaseFile
from zinsfuss.request.policies import PolicyTerms
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AnnuityTerms, AtValues


@command(
    without=[RateChange.via, PolicyTerms.count, PolicyTerms.preliminary_term],
    usual="--value --known --table --sex --age --kind --timing --frequency --term --amount "
    "--premium --curve",
    further="--change --input --output",
)
def invert_rate(
    cases: AtValues,
    known: KnownOfAnyKind,
    rate_change: RateChange,
    terms: AnnuityTerms,
    policy: PolicyTerms,
    file: CaseFile,
    curve: CurveSource,
    basis: Basis,
    output: GridOutput,
) -> None:
    """Find the rate of interest behind a value or a premium.

    With a life table the rate is exact. From known values it is an estimate, with bounds. With
    --curve, it finds the spread over that curve.

    \b
    Examples:
      zinsfuss invert-rate --table sult --age 65 --value 13.5 --timing due
      zinsfuss invert-rate --known 3%=22.775 --known 5%=16.454 --value 19.183
      zinsfuss invert-rate --table sult --age 35 --amount 100k --premium 600
    \f
      zinsfuss invert-rate --table sult --age 65 --value 14 --curve curve.csv
      zinsfuss invert-rate --table hm --age 20 --from 3%,5% --value 18 --method AH
    """
    if known.known or known.factors or rate_change.old_rates:
        rate_change = for_a_reader(rate_change, file, output)
    request = cases, basis, terms, known, rate_change, curve, policy
    question = Question(premium_rates.rate_behind, *request)
    needed = ["value", "age"] if known.factors else ["value"]
    answer(question, needed, file, Plot(), output)
