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
from zinsfuss.request.terms import AnnuityTerms, AtAnyRates, AtRates


@command(
    without=[RateChange.via, PolicyTerms.preliminary_term],
    usual="--table --sex --age --rate --amount --timing --frequency --term --start-age --growth "
    "--input --wide",
    further="--also --reversion --defer --guarantee --certain --curve --total --plot --output",
)
def annuity(
    cases: AtAnyRates,
    measures: RiskMeasures,
    terms: AnnuityTerms,
    policy: PolicyTerms,
    rate_change: RateChange,
    file: CaseFile,
    file_totals: FileTotals,
    curve: CurveSource,
    basis: Basis,
    plot_options: Plot,
    output: GridOutput,
) -> None:
    """Value a life annuity, or a whole file of pensions.

    The result is the present value of 1 a year, or of --amount a year.

    \b
    Examples:
      zinsfuss annuity --table sult --age 65 --rate 5% --timing due
      zinsfuss annuity --table sult --age 65 --rate 4% --amount 12k --frequency 12
      zinsfuss annuity --table sult --age 60:70:5 --rate 3%:5% --wide
    \f
      zinsfuss annuity --table sult --age 65 --also 62 --reversion 60% --rate 4%
      zinsfuss annuity --table hm --age 20 --rate 5% --from 4% --method all
      zinsfuss annuity --table sult --age 65 --curve 1y=2%,10y=3%,30y=3.2%
      zinsfuss annuity --certain --term 20 --rate 3%:5%
      zinsfuss annuity --table sult --input policies.csv --rate 2%:4% --total
    """
    if terms.certain:
        basis.refuse("does not go with --certain", Basis.table)
        cases.refuse("does not go with --certain", AtRates.age)
    needed = ["rate"] if terms.certain else ["table", "age", "rate"]
    question = Question(value, cases, basis, terms, policy, rate_change, measures, curve)
    answer(question, needed, file, plot_options, output, file_totals)
