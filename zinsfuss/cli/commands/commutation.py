from zinsfuss.cli.options import command
from zinsfuss.jobs.lookups import commutation_columns as job
from zinsfuss.output.destination import Output
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.groups import AtRates


@command()
def commutation(
    cases: AtRates, options: job.CommutationOptions, basis: Basis, output: Output
) -> None:
    """The columns D, N, S, higher S, and C, M, R.

    N_x starts with D_x. Unless given, the radix is the table's own, or 100,000.

    \b
    Examples:
      zinsfuss commutation --table hm-textbook --rate 4%
      zinsfuss commutation --table hm --rate 3.5% --age 20:60:10 --order 3
    """
    output.write(job.commutation(cases, basis, options))
