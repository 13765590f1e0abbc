from zinsfuss.cli.answering import answer, for_a_reader
from zinsfuss.cli.options import command
from zinsfuss.jobs.other_rates import premium_rates
from zinsfuss.output.destination import Output, Plot
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.file_groups import CaseFile
from zinsfuss.request.groups import AnnuityTerms, CurveSource, KnownOfAnyKind, OfValues, RateChange
from zinsfuss.request.policy_groups import PolicyTerms
from zinsfuss.request.question import Question


@command(without=[RateChange.via, PolicyTerms.count, PolicyTerms.preliminary_term])
def invert_rate(
    cases: OfValues,
    known: KnownOfAnyKind,
    rate_change: RateChange,
    terms: AnnuityTerms,
    policy: PolicyTerms,
    file: CaseFile,
    curve: CurveSource,
    basis: Basis,
    output: Output,
) -> None:
    """The rate behind a value, or behind a quoted --premium.

    Exact from a table, for an annuity or (with --kind) an insurance. From known values, by any
    method, with bounds; AH is Lah's quadratic. With --curve, it finds the spread over that too.

    \b
    Examples:
      zinsfuss invert-rate --table hm-textbook --age 20 --value 17.278
      zinsfuss invert-rate --table sult --age 65 --value 14 --curve curve.csv
      zinsfuss invert-rate --table sult --age 35 --amount 100k --premium 600
      zinsfuss invert-rate --known 3%=22.775 --known 5%=16.454 --value 19.183
      zinsfuss invert-rate --table hm --age 20 --from 3%,5% --value 18 --method AH
    """
    if known.known or known.factors or rate_change.old_rates:
        rate_change = for_a_reader(rate_change, file, output)
    request = cases, basis, terms, known, rate_change, curve, policy
    question = Question(premium_rates.rate_behind, *request)
    answer(question, ["value", *["age"] * bool(known.factors)], file, Plot(), output)
