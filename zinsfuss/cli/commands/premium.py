from zinsfuss.cli.answering import answer
from zinsfuss.cli.options import command
from zinsfuss.jobs.question import Question
from zinsfuss.jobs.request import AtRates, CaseFile, Curve, Extras, Move, Policy, Summary
from zinsfuss.jobs.values import value
from zinsfuss.output.destination import Drawing, Output
from zinsfuss.readers.tables.basis import Basis


@command(without=[Summary.payments])
def premium(
    cases: AtRates,
    policy: Policy,
    move: Move,
    file: CaseFile,
    summary: Summary,
    basis: Basis,
    drawing: Drawing,
    output: Output,
) -> None:
    """Net annual premiums, exactly or from other rates.

    A method moves the annuities, and the benefit follows by A = 1 - d*a, unless --via direct.

    \b
    Examples:
      zinsfuss premium --table sult --age 40 --rate 5% --kind endowment --term 25
      zinsfuss premium --table hm --age 30 --rate 3% --from 4% --method poukka
    """
    question = Question(value, cases, basis, policy, move, Extras(), Curve())
    answer(question, ["table", "age", "rate"], file, drawing, output, summary)
