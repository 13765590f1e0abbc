import click
import numpy as np

from zinsfuss.cli import options as shared
from zinsfuss.cli import params
from zinsfuss.cli.build import note_table_end
from zinsfuss.cli.figures import answered, check_inputs, contracts_of, heading_of
from zinsfuss.cli.options import Options, command_with, listed, need
from zinsfuss.cli.report import Report, emit
from zinsfuss.cli.results import Answer, every_pair, method_names
from zinsfuss.contracts.terms import INSURANCE_KINDS
from zinsfuss.methods.running import inversions


def _inverted(options: Options) -> Answer:
    values, rounding = options["value"]
    check_inputs(options)
    if not method_names(options):
        if options["table"] is None and not options["certain"]:
            raise click.UsageError("Give a --table with --age, or values with --known.")
        portfolio = contracts_of(options)
        rates = portfolio.rates(values)
        note_table_end(portfolio, rates, options)
        return Answer([{"rate": rates}])
    if options["rounding"] is not None:
        rounding = np.full(len(values), options["rounding"])
    return answered(
        options,
        values,
        "rate",
        lambda evidence, names, rows: inversions(evidence, names, values[rows], rounding[rows]),
    )


@command_with(
    (
        "Options",
        [listed("--value", "The value whose rate is wanted.", params.VALUES), shared.CERTAIN],
    ),
    shared.known(INSURANCE_KINDS),
    shared.METHODS,
    shared.ANNUITY,
    shared.INPUT,
    shared.BASIS,
    shared.OUTPUT,
)
def command(options: Options) -> None:
    """The rate behind a value.

    Exact from a table, for an annuity or (with --kind) an insurance. From known values, by any
    method, with bounds; AH is Lah's quadratic.

    \b
    Examples:
      zinsfuss invert-rate --table hm-textbook --age 20 --value 17.278
      zinsfuss invert-rate --known 3%=22.775 --known 5%=16.454 --value 19.183
      zinsfuss invert-rate --table hm --age 20 --from 3%,5% --value 18 --method AH
    """
    if options["input"]:
        from zinsfuss.cli.pipeline import run_pipeline

        run_pipeline(options, _inverted, ["value"])
        return
    need(options, "value")
    ages, values = every_pair(options["age"] or [0], [typed.value for typed in options["value"]])
    rounding = np.resize([typed.rounding for typed in options["value"]], len(values))
    answer = _inverted(
        options | {"age": ages if options["age"] else [], "value": (values, rounding)}
    )
    keys = ({"age": ages} if len(options["age"]) > 1 else {}) | {"value": values}
    if not method_names(options):
        keys["method"] = np.full(len(values), "exact")
    heading = heading_of(options, answer, "rate of the ")
    percents = ["rate", "exact", "error", "lower", "upper"]
    report = Report(
        [*heading, *answer.remarks], answer.with_keys(keys), ["age", "value", "method"], percents
    )
    report.basis = list(answer.basis)
    emit(report, options)
