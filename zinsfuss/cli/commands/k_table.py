import click
import numpy as np

from zinsfuss import series
from zinsfuss.arrays import Floats, floats
from zinsfuss.cashflow import CashFlow
from zinsfuss.cli import options as shared
from zinsfuss.cli import params
from zinsfuss.cli.build import note_ending, table_of
from zinsfuss.cli.options import Options, command_with, flag, listed, need, option, refuse
from zinsfuss.cli.report import Columns, Report, check_row_count, emit
from zinsfuss.knumbers import h_from_k, k_number, k_series, k_series_by_recursion
from zinsfuss.limits import MAX_ORDER
from zinsfuss.mortality.commutation import APPENDIX_RATES, appendix_ages, poukka_stream
from zinsfuss.mortality.table import ending_effect
from zinsfuss.rates import percent


def _rows(flow: CashFlow, order: int, rates: Floats, options: Options) -> Columns:
    """For one age and order: exact k, or its series about --from."""
    base, degrees = options["base"], options["terms"] or [1, 2, 3, 4]
    if base is None:
        return {"rate": rates, "k": k_number(flow, rates, order)}
    expand = k_series_by_recursion if options["recursion"] else k_series
    terms = expand(flow, base, order, max(degrees))
    if options["coefficients"]:
        return {"rate": np.full(len(terms), base), "power": np.arange(len(terms)), "k": terms}
    found = np.stack([series.evaluate(terms[: n + 1], rates - base) for n in degrees], axis=1)
    return {
        "rate": np.repeat(rates, len(degrees)),
        "degree": np.tile(degrees, len(rates)),
        "k": found.ravel(),
        "exact": np.repeat(k_number(flow, rates, order), len(degrees)),
    }


@command_with(
    (
        "Options",
        [
            shared.TABLE,
            shared.AGE,
            shared.RATE,
            listed("--order", "The n of k_n, from 0; 1 by default.", params.WHOLE_NUMBERS),
            option("--show", "The figure for the grid, exact and error.", ("k", "h"), default="k"),
            shared.PLOT,
        ],
    ),
    (
        "Taylor series in the rate (Lah 1953)",
        [
            option("--from", "The rate to expand about.", params.RATE, "base"),
            listed("--terms", "Cut off after these powers; 1:4 by default.", params.WHOLE_NUMBERS),
            flag("--coefficients", "Print the series itself."),
            flag("--recursion", "Get the series of h_n from that of h_1, by eq. 20."),
        ],
    ),
    shared.BASIS,
    shared.OUTPUT,
)
def command(options: Options) -> None:
    """Poukka's numbers k_n and h_n, by age and rate.

    As in Lah's tables, the annuity at age x uses the row for x + 1. By default the ages and rates
    are those of his 1951 appendix.

    \b
    Examples:
      zinsfuss k-table --table hm-textbook
      zinsfuss k-table --table hm --order 0,1,2 --age 21:61:20 --rate 3%,4%
      zinsfuss k-table --table hm --age 40 --from 3% --terms 1:4
    """
    need(options, "table")
    if options["base"] is None:
        refuse(options, "needs --from", "terms", "coefficients", "recursion")
    table, orders, shown = table_of(options), options["order"] or [1], options["show"]
    if max(orders + options["terms"]) > MAX_ORDER:
        raise click.UsageError(f"--order and --terms go up to {MAX_ORDER}.")
    if shown == "h" and 0 in orders:
        raise click.UsageError("h_n = k_n·(n + 1)/n has no order 0.")
    ages, rates = options["age"] or appendix_ages(table), floats(options["rate"] or APPENDIX_RATES)
    check_row_count(len(ages), len(rates), len(orders), len(options["terms"]) or 1)
    parts = []
    for order in orders:
        for age in ages:
            own = _rows(poukka_stream(table, age), order, rates, options)
            rate = own.pop("rate")
            keys = {
                "age": np.full(len(rate), age),
                "rate": rate,
                "order": np.full(len(rate), order),
            }
            exact = own.pop("exact", None)
            own["h"] = h_from_k(own["k"], order)
            if exact is not None:
                own["exact"] = h_from_k(exact, order) if shown == "h" else exact
                own["error"] = own[shown] - own["exact"]
            parts.append(keys | own)
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    note_ending(table, ending_effect(table, ages, np.inf, rates.min()), options)
    heading = [f"Poukka's numbers {shown}_n(x, i) on {table.name}"]
    if options["plot"]:
        from zinsfuss.cli.plot import plot_k

        plot_k(options["plot"], heading[0], columns, shown)
    report = Report(
        heading, columns, ["age", "rate", "order", "degree", "power"], sections=["order"]
    )
    if options["base"] is None:
        report.grid = "rate", shown
    else:
        heading.append(f"By the Taylor series about {percent(options['base'])}")
    emit(report, options)
