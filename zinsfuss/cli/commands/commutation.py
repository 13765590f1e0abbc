from zinsfuss.cases.idle_options import answered
from zinsfuss.cli.declaration import command
from zinsfuss.jobs import commutation_columns as job
from zinsfuss.output.destination import Output
from zinsfuss.request.basis import Basis
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AtRates


@command(usual="--table --sex --rate --age --order --radix --digits --format --output")
def commutation(
    cases: AtRates, options: job.CommutationOptions, basis: Basis, output: Output
) -> None:
    """List the commutation columns D, N, S and C, M, R.

    N_x starts with D_x. Unless you give --radix, the table starts from its own number of lives, or
    from 100,000.

    \b
    Examples:
      zinsfuss commutation --table hm-textbook --rate 4%
      zinsfuss commutation --table sult --rate 5% --age 60:70 --order 1
      zinsfuss commutation --table hm --rate 3.5% --age 20:60:10 --order 3
    """
    output.write(answered(Question(job.commutation, cases, basis, options)))
