from zinsfuss.cli.answering import answer, for_a_reader
from zinsfuss.cli.declaration import command
from zinsfuss.jobs.interpolation import interpolation
from zinsfuss.output.destination import Explanation, GridOutput, Output, Plot
from zinsfuss.request.basis import Basis
from zinsfuss.request.estimates import KnownFigures, RateChange
from zinsfuss.request.files import CaseFile
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AnnuityTerms, AtRates
from zinsfuss.steps.multipliers import with_multipliers


@command(
    without=[RateChange.via, AnnuityTerms.certain],
    usual="--known --duration --factors --age --rate --timing --term --method --input --explain "
    "--plot",
    further="--convexity --bounds --rounding --k1 --wide --output",
)
def interpolate(
    cases: AtRates,
    known: KnownFigures,
    rate_change: RateChange,
    terms: AnnuityTerms,
    file: CaseFile,
    basis: Basis,
    explanation: Explanation,
    plot_options: Plot,
    output: GridOutput,
) -> None:
    """Estimate an annuity at one rate from its values at others.

    No life table is needed, and the true value lies within the bounds whatever the mortality. Use
    --timing and --term to say what the values are of.

    \b
    Examples:
      zinsfuss interpolate --known 3%=22.775 --known 5%=16.454 --rate 4%
      zinsfuss interpolate --known 4%=18.662 --duration 16.465 --rate 5%
      zinsfuss interpolate --factors factors.csv --age 62.5 --rate 3.25%
    \f
      zinsfuss interpolate --kind liability --known 4%=121.9m --rate 3.1% \\
          --change +0.5%=-8.3m --change -0.5%=+7.6%
      zinsfuss interpolate --table hm --age 20 --from 3%,5% --rate 4% --method all
    """
    if known.factors and cases.age is None and not file.input:
        from zinsfuss.jobs.interpolation.factor_tables import factor_table

        cases = cases.changed(age=factor_table(basis, known, rate_change).ages)
    # The working is for a reader too, unless it only goes beside data.
    reads = explanation.explain and output.format in (None, "markdown") and not output.european
    rate_change = for_a_reader(rate_change, file, Output(format="table") if reads else output)
    question = Question(interpolation.interpolate, cases, basis, terms, known, rate_change)
    needed = ["rate", "age"] if known.factors else ["rate"]
    answer(with_multipliers(question), needed, file, plot_options, output, explanation=explanation)
