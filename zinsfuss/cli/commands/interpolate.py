import click

from zinsfuss.cli import options as shared
from zinsfuss.cli.figures import answered, check_inputs, heading_of
from zinsfuss.cli.options import Options, command_with, need, refuse
from zinsfuss.cli.report import emit
from zinsfuss.cli.results import Answer
from zinsfuss.cli.valuation import grid_report
from zinsfuss.methods.running import estimates


def _interpolated(options: Options) -> Answer:
    rates = options["rate"]
    check_inputs(options)
    if not (options["known"] or options["old_rates"]):
        raise click.UsageError("Give values with --known, or a --table with --age and --from.")
    return answered(
        options,
        rates,
        "value",
        lambda evidence, names, rows: estimates(evidence, names, rates[rows]),
    )


@command_with(
    ("Options", [shared.RATE, shared.PLOT]),
    shared.known(),
    shared.METHODS,
    shared.ANNUITY,
    shared.INPUT,
    shared.BASIS,
    shared.OUTPUT,
)
def command(options: Options) -> None:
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
    if options["input"]:
        from zinsfuss.cli.pipeline import run_pipeline

        refuse(options, "does not go with --input", "plot")
        run_pipeline(options, _interpolated, ["rate"])
        return
    need(options, "rate")
    emit(grid_report(options, _interpolated, lambda answer: heading_of(options, answer)), options)
