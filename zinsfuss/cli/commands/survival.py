from zinsfuss.cli.answering import answer
from zinsfuss.cli.declaration import command
from zinsfuss.jobs import lifetimes as job
from zinsfuss.output.charts.lookups import plot_survival
from zinsfuss.output.destination import GridOutput, Plot
from zinsfuss.request.basis import Basis
from zinsfuss.request.files import CaseFile
from zinsfuss.request.question import Question


@command(
    usual="--table --sex --age --term --defer --also --status --fractional --selected-at --input "
    "--wide",
    further="--loading --plot --output",
)
def survival(
    cases: job.Periods,
    terms: job.SurvivalTerms,
    file: CaseFile,
    basis: Basis,
    plot_options: Plot,
    output: GridOutput,
) -> None:
    """Find chances of survival, and expectations of life.

    The column expectancy counts whole years, and complete_expectancy counts all the time lived.
    With --term, both count only the years within it.

    \b
    Examples:
      zinsfuss survival --table sult --age 60 --term 10
      zinsfuss survival --table hm --age 20:80:20
      zinsfuss survival --table hm --age 65 --also 62 --term 0:30:10
    """
    question = Question(job.survival, cases, basis, terms.with_values({"term": None}))
    answer(question, ["table", "age"], file, plot_options, output, chart=plot_survival)
