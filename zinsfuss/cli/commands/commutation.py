import click
import numpy as np

from zinsfuss.arrays import floats, require
from zinsfuss.cli import options as shared
from zinsfuss.cli.build import note_ending, table_of
from zinsfuss.cli.options import Options, command_with, need, option
from zinsfuss.cli.report import Report, check_row_count, emit
from zinsfuss.limits import MAX_ORDER
from zinsfuss.mortality.commutation import commutation_columns
from zinsfuss.mortality.table import check_ages, ending_effect


@command_with(
    (
        "Options",
        [
            shared.TABLE,
            shared.AGE,
            shared.RATE,
            option(
                "--order",
                "Sum up to S and R of this order.",
                click.IntRange(1, MAX_ORDER),
                default=2,
            ),
        ],
    ),
    shared.BASIS,
    shared.OUTPUT,
)
def command(options: Options) -> None:
    """The columns D, N, S, higher S, and C, M, R.

    N_x starts with D_x. The radix is the table's own, or 100,000 at its first age.

    \b
    Examples:
      zinsfuss commutation --table hm-textbook --rate 4%
      zinsfuss commutation --table hm --rate 3.5% --age 20:60:10 --order 3
    """
    need(options, "table", "rate")
    table = table_of(options)
    ages = floats(options["age"] or table.ages)
    check_ages(table, ages)
    require(ages % 1 == 0, ages, lambda bad: f"the columns are for whole ages, not {bad:g}", "age")
    check_row_count(len(ages), len(options["rate"]))
    rows = ages.astype(int) - table.first_age
    parts = [commutation_columns(table, rate, options["order"]) for rate in options["rate"]]
    columns = {"age": ages, "rate": np.repeat(options["rate"], len(ages))}
    columns |= {name: np.concatenate([part[name][rows] for part in parts]) for name in parts[0]}
    note_ending(table, ending_effect(table, ages, np.inf, min(options["rate"])), options)
    emit(Report([f"Commutation columns on {table.name}"], columns, sections=["rate"]), options)
