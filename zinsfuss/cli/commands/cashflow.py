import click
import numpy as np

from zinsfuss.arrays import floats
from zinsfuss.cashflow import CashFlow, has_negatives
from zinsfuss.cli import options as shared
from zinsfuss.cli import params
from zinsfuss.cli.options import Options, command_with, listed, need, refuse
from zinsfuss.cli.report import Report, emit
from zinsfuss.cli.results import Answer, approximations, gathered, method_names
from zinsfuss.cli.settings import note_unused, settings_of
from zinsfuss.cli.valuation import curve_words, grid_report, input_mark, measures, on_curve
from zinsfuss.errors import ZinsfussError, note
from zinsfuss.methods.evidence import from_flow
from zinsfuss.methods.running import estimates
from zinsfuss.readers.payments import read_cash_flow


def _valued(flow: CashFlow, options: Options) -> Answer:
    rates = options["rate"]
    exact = flow.value(rates)
    if not (names := method_names(options)):
        found = measures(flow, rates, True, options["sums"] or 2)
        shown = {n: column for n, column in found.items() if options["sums"] or n[0] != "B"}
        return Answer([{"value": exact, **shown}])
    note_unused(options, names)
    evidence = from_flow(flow, options["old_rates"], settings_of(options, None, None))
    chosen = approximations(names)
    results = estimates(evidence, chosen, rates) if chosen else []
    return gathered([(slice(None), result) for result in results], len(rates), names, exact)


@command_with(
    (
        "Options",
        [
            click.Argument(["file"], type=click.Path(allow_dash=True)),
            shared.RATE,
            shared.CURVE,
            listed("--value", "Find the rate that gives this value.", params.VALUES),
            shared.SUMS,
            shared.INPUT_DECIMAL,
            shared.PLOT,
        ],
    ),
    shared.GENERAL_METHODS,
    shared.OUTPUT,
)
def command(options: Options) -> None:
    """Value your own expected payments.

    FILE has the columns time (years from now) and amount. duration is Macaulay's; convexity is
    the modified one.

    \b
    Examples:
      zinsfuss cashflow payments.csv --rate 3%:5%
      zinsfuss cashflow payments.csv --rate 3% --from 3.5%,4%,4.5% --method all
      zinsfuss cashflow payments.csv --curve curve.csv
    """
    flow = read_cash_flow(options["file"], input_mark(options))
    if not flow.amounts.any():
        raise ZinsfussError(f"{options['file']} holds no payment other than 0")
    if has_negatives(flow):
        note("with negative payments there are no bounds, and a value's rate may not be unique")
        if options["old_rates"] and not options["method"]:  # auto fits positive payments only
            options["method"] = ["duration" if len(options["old_rates"]) == 2 else "parabola"]
    heading = [f"Payments on {len(flow.times)} dates, from {options['file']}"]
    if not (options["curve"] or options["value"]):
        need(options, "rate")
        emit(
            grid_report(options | {"age": []}, lambda own: _valued(flow, own), lambda _: heading),
            options,
        )
        return
    refuse(
        options,
        "does not go with --curve or --value",
        "rate",
        "old_rates",
        "method",
        "plot",
        "sums",
    )
    if options["curve"]:
        refuse(options, "does not go with --curve", "value")
        emit(Report([*heading, curve_words(options)], on_curve([flow], options), keys=[]), options)
    else:
        values = floats([typed.value for typed in options["value"]])
        columns = {
            "value": values,
            "method": np.full(len(values), "exact"),
            "rate": flow.rate(values),
        }
        emit(Report(heading, columns, keys=["value", "method"]), options)
