from zinsfuss.cli.answering import answer
from zinsfuss.cli.options import command
from zinsfuss.jobs import interpolation
from zinsfuss.jobs.question import Question
from zinsfuss.jobs.request import AnnuityTerms, AtRates, CaseFile, Known, Move
from zinsfuss.output.destination import Drawing, Output
from zinsfuss.readers.tables.basis import Basis


@command(without=[Move.via, AnnuityTerms.certain])
def interpolate(
    cases: AtRates,
    known: Known,
    move: Move,
    terms: AnnuityTerms,
    file: CaseFile,
    basis: Basis,
    drawing: Drawing,
    output: Output,
) -> None:
    """The value at a rate, from values at others.

    No life table is needed. The true value lies between lower and upper, whatever the mortality.
    Say --timing due if the values are of an annuity-due.

    \b
    Examples:
      zinsfuss interpolate --known 3%=22.775 --known 5%=16.454 --rate 4%
      zinsfuss interpolate --known 4%=18.662 --duration 16.465 --rate 5%
      zinsfuss interpolate --kind liability --known 3.5%=131.2e6 \\
          --known 4%=121.9e6 --known 4.5%=113.6e6 --rate 3.1%
      zinsfuss interpolate --table hm --age 20 --from 3%,5% --rate 4% --method all
    """
    question = Question(interpolation.interpolate, cases, basis, terms, known, move)
    answer(question, ["rate"], file, drawing, output)
