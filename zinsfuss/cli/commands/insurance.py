from zinsfuss.cli.answering import answer
from zinsfuss.cli.options import command
from zinsfuss.jobs.question import Question
from zinsfuss.jobs.request import AtRates, CaseFile, Cover, Curve, Extras, Move, Summary
from zinsfuss.jobs.values import value
from zinsfuss.output.destination import Drawing, Output
from zinsfuss.readers.tables.basis import Basis


@command()
def insurance(
    cases: AtRates,
    curve: Curve,
    extras: Extras,
    cover: Cover,
    move: Move,
    file: CaseFile,
    summary: Summary,
    basis: Basis,
    drawing: Drawing,
    output: Output,
) -> None:
    """Value an insurance, exactly or from other rates.

    \b
    Examples:
      zinsfuss insurance --table ilt --age 30 --rate 6%
      zinsfuss insurance --table hm --age 57 --rate 5% --kind endowment --term 20
      zinsfuss insurance --table sult --age 40 --rate 5% --term 20 --decreasing
      zinsfuss insurance --table hm --age 20 --rate 5% --from 4% --via annuity
    """
    question = Question(value, cases, basis, cover, move, extras, curve)
    answer(question, ["table", "age", "rate"], file, drawing, output, summary)
