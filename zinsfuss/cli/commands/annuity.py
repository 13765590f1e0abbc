from zinsfuss.cli.answering import answer
from zinsfuss.cli.options import command
from zinsfuss.jobs.question import Question
from zinsfuss.jobs.request import AnnuityTerms, AtRates, CaseFile, Curve, Extras, Move, Summary
from zinsfuss.jobs.values import value
from zinsfuss.output.destination import Drawing, Output
from zinsfuss.readers.tables.basis import Basis


@command(without=[Move.via])
def annuity(
    cases: AtRates,
    curve: Curve,
    extras: Extras,
    terms: AnnuityTerms,
    move: Move,
    file: CaseFile,
    summary: Summary,
    basis: Basis,
    drawing: Drawing,
    output: Output,
) -> None:
    """Value an annuity, exactly or from other rates.

    \b
    Examples:
      zinsfuss annuity --table hm-textbook --age 20 --rate 4%
      zinsfuss annuity --table sult --age 65 --rate 5% --timing due --frequency 12
      zinsfuss annuity --table hm --age 20 --rate 5% --from 4% --method all
      zinsfuss annuity --certain --term 20 --rate 3%:5%
      zinsfuss annuity --table sult --input policies.csv
      zinsfuss annuity --table sult --input policies.csv --rate 2%:4% --total
    """
    if terms.certain:
        basis.refuse("does not go with --certain", Basis.table)
        cases.refuse("does not go with --certain", AtRates.age)
    needed = ["rate"] if terms.certain else ["table", "age", "rate"]
    answer(
        Question(value, cases, basis, terms, move, extras, curve),
        needed,
        file,
        drawing,
        output,
        summary,
    )
