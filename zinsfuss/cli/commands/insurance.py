from zinsfuss.cli import options as shared
from zinsfuss.cli.options import Options, command_with
from zinsfuss.cli.valuation import run_command, valued
from zinsfuss.contracts.terms import Insurance


@command_with(
    (
        "Options",
        [
            shared.TABLE,
            shared.AGE,
            shared.RATE,
            shared.CURVE,
            shared.SENSITIVITY,
            shared.SUMS,
            shared.PLOT,
        ],
    ),
    shared.INSURANCE,
    shared.INSURANCE_METHODS,
    shared.INPUT,
    shared.BASIS,
    shared.OUTPUT,
)
def command(options: Options) -> None:
    """Value an insurance, exactly or from other rates.

    \b
    Examples:
      zinsfuss insurance --table ilt --age 30 --rate 6%
      zinsfuss insurance --table sult --age 57 --rate 5% --kind endowment --term 20
      zinsfuss insurance --table hm --age 20 --rate 5% --from 4% --via annuity
    """
    run_command(options, Insurance, lambda own: valued(own, Insurance))
