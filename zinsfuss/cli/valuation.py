"""What `annuity`, `insurance` and `premium` do alike."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from zinsfuss.arrays import Floats, Ints, floats
from zinsfuss.cashflow import CashFlow
from zinsfuss.cli import describe
from zinsfuss.cli.build import note_table_end, portfolio_of
from zinsfuss.cli.options import METHODS, Options, need, refuse
from zinsfuss.cli.report import Columns, Report, emit
from zinsfuss.cli.results import Answer, by_method, every_pair, method_names
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.terms import Contract
from zinsfuss.errors import ZinsfussError, note
from zinsfuss.mortality.lives import Status
from zinsfuss.readers.pick import DECIMAL_MARKS

if TYPE_CHECKING:
    from zinsfuss.methods.moving import Move
    from zinsfuss.methods.running import Result

Evaluate = Callable[[Options], Answer]
"""Takes options whose `age` and `rate` are columns of equal length."""

METHOD_SETTINGS = [str(p.name) for p in METHODS[1] if p.name not in ("method", "old_rates")]


def move_of(options: Options, contract: Contract, status: Status, rates: Floats) -> Move:
    from zinsfuss.cli.settings import first_age, note_unused, settings_of
    from zinsfuss.methods.moving import Move

    note_unused(options, method_names(options))
    settings = settings_of(options, contract, first_age(status))
    return Move(options["old_rates"], rates, settings, options.get("via") == "annuity")


def valued(options: Options, contract: type[Contract]) -> Answer:
    portfolio, rates = portfolio_of(options, contract), options["rate"]
    exact = portfolio.values(rates)
    note_table_end(portfolio, rates, options)
    if not (names := method_names(options)):
        refuse(options, "needs --from", *METHOD_SETTINGS, "via")
        return Answer([{"value": exact, **_measures(portfolio, rates, options)}])
    refuse(options, "goes with exact values, not with a method", "sums", "sensitivity")

    def run(own: Contract, status: Status, rows: Ints, chosen: list[str]) -> list[Result]:
        return move_of(options, own, status, rates[rows]).results(own, status, chosen)

    return by_method(portfolio, rates, names, run, exact)


def measures(flow: CashFlow, rates: Floats, sensitivity: bool, order: int) -> Columns:
    from zinsfuss.knumbers import k_number

    columns = {}
    if sensitivity:
        duration = flow.duration(rates)
        columns = {"duration": duration, "modified_duration": duration / (1 + rates)}
        columns["convexity"] = flow.convexity(rates)
    sums = flow.higher_sums(rates, order)
    columns |= {f"B{n}": sums[n] for n in range(1, order + 1)}
    return columns | {f"k{n}": k_number(flow, rates, n) for n in range(1, order + 1)}


def _measures(portfolio: Portfolio, rates: Floats, options: Options) -> Columns:
    columns: Columns = {}
    if options["sensitivity"] or options["sums"]:
        terms = portfolio.flattened(rates)[1]
        for rows, contract, status in portfolio.cases(terms, np.arange(len(rates))):
            flow = contract.payments(status)
            found = measures(flow, rates[rows], options["sensitivity"], options["sums"] or 0)
            for name, column in found.items():
                columns.setdefault(name, np.empty(len(rates)))[rows] = column
    return columns


def run_command(
    options: Options, contract: type[Contract], evaluate: Evaluate, before: str = ""
) -> None:
    """One report for every age and rate, or one row for each of --input."""
    on_lives = ["table", "age"] * (not options.get("certain"))
    if options["input"]:
        from zinsfuss.cli.pipeline import run_pipeline

        refuse(options, "does not go with --input", "curve", "plot")
        run_pipeline(options, evaluate, [*on_lives, "rate"])
        return
    need(options, *on_lives)
    portfolio = portfolio_of(options, contract)
    heading = describe.heading(portfolio, options["age"], before)
    if options.get("curve"):
        emit(_on_curve(portfolio, heading, options), options)
        return
    need(options, "rate")
    emit(grid_report(options, evaluate, lambda _: heading), options)


def grid_report(
    options: Options, evaluate: Evaluate, heading_for: Callable[[Answer], list[str]]
) -> Report:
    ages, rates = every_pair(options["age"] or [0], options["rate"])
    answer = evaluate(options | {"age": ages if options["age"] else [], "rate": rates})
    heading = heading_for(answer)
    keys = {"age": ages, "rate": rates} if options["age"] else {"rate": rates}
    if options["old_rates"]:
        from zinsfuss.cli.settings import rates_words

        heading = [*heading, f"From {rates_words(options['old_rates'])}; error = value − exact"]
    if options.get("plot"):
        from zinsfuss.cli.plot import plot_values

        plot_values(options, evaluate, heading[0])
    report = Report([*heading, *answer.remarks], answer.with_keys(keys), basis=list(answer.basis))
    report.implied = ["age"] * (len(options["age"]) == 1)
    return report


def _on_curve(portfolio: Portfolio, heading: list[str], options: Options) -> Report:
    refuse(
        options,
        "does not go with --curve",
        "rate",
        "old_rates",
        "method",
        "plot",
        "sums",
        "sensitivity",
    )
    ages = options["age"] or [0]
    cases = (portfolio.case({**portfolio.terms, "age": age}) for age in ages)
    columns = on_curve([contract.payments(status) for contract, status in cases], options)
    note_table_end(portfolio, np.nan_to_num(columns["rate"]), options)
    keys = {"age": floats(ages)} if options["age"] else {}
    return Report([*heading, curve_words(options)], keys | columns, keys=["age"])


def on_curve(flows: list[CashFlow], options: Options) -> Columns:
    from zinsfuss.readers.payments import read_curve

    curve = read_curve(options["curve"], input_mark(options))
    if any(flow.times.max(initial=0) > curve.terms[-1] for flow in flows):
        note(f"the curve ends at {curve.terms[-1]:g} years; its last rate is used after that")
    values, rates = floats([curve.value(flow) for flow in flows]), np.full(len(flows), np.nan)
    for row, flow in enumerate(flows):
        try:
            rates[row] = flow.rate(values[row])
        except ZinsfussError as error:
            note(f"there is no equivalent rate: {error}")
    return {"rate": rates, "value": values}


def curve_words(options: Options) -> str:
    return f"On the spot curve {options['curve']}; rate is the single equivalent rate"


def input_mark(options: Options) -> str | None:
    return DECIMAL_MARKS.get(options["input_decimal"])
