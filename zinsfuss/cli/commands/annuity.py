from zinsfuss.cli import options as shared
from zinsfuss.cli.options import Options, command_with, refuse
from zinsfuss.cli.valuation import run_command, valued
from zinsfuss.contracts.terms import Annuity


@command_with(
    (
        "Options",
        [
            shared.TABLE,
            shared.AGE,
            shared.RATE,
            shared.CURVE,
            shared.CERTAIN,
            shared.SENSITIVITY,
            shared.SUMS,
            shared.PLOT,
        ],
    ),
    shared.ANNUITY,
    shared.METHODS,
    shared.INPUT,
    shared.BASIS,
    shared.OUTPUT,
)
def command(options: Options) -> None:
    """Value an annuity, exactly or from other rates.

    \b
    Examples:
      zinsfuss annuity --table hm-textbook --age 20 --rate 4%
      zinsfuss annuity --table sult --age 65 --rate 5% --timing due --frequency 12
      zinsfuss annuity --table hm --age 20 --rate 5% --from 4% --method all
      zinsfuss annuity --certain --term 20 --rate 3%:5%
      zinsfuss annuity --table sult --input policies.csv
    """
    if options["certain"]:
        refuse(options, "does not go with --certain", "table", "age")
    run_command(options, Annuity, lambda own: valued(own, Annuity))
