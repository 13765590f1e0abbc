from zinsfuss.cases.idle_options import answered
from zinsfuss.cli.declaration import command
from zinsfuss.jobs import k_numbers as job
from zinsfuss.output.charts.lookups import plot_k
from zinsfuss.output.destination import GridOutput, Plot
from zinsfuss.request.basis import Basis
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AtRates


@command(usual="--table --age --rate --order --show --from --terms --plot --format")
def k_table(
    cases: AtRates, asked: job.KTableOptions, basis: Basis, plot_options: Plot, output: GridOutput
) -> None:
    """List Poukka's numbers k_n and h_n, by age and rate.

    As in Lah's tables, the annuity at age x uses the row for x + 1. By default the ages and rates
    are those of his 1951 appendix.

    \b
    Examples:
      zinsfuss k-table --table hm-textbook
      zinsfuss k-table --table hm --order 0,1,2 --age 21:61:20 --rate 3%,4%
      zinsfuss k-table --table hm --age 40 --from 3% --terms 1:4
    """
    question = Question(job.k_table, cases, basis, asked)
    results = answered(question)
    plot_options.draw(plot_k, question, results)
    output.write(results)
