"""What `interpolate` and `invert-rate` do alike: from known figures, typed or a table's."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import click
import numpy as np

from zinsfuss.arrays import Floats, Ints
from zinsfuss.cli import describe
from zinsfuss.cli.build import annuity_of, note_table_end, portfolio_of
from zinsfuss.cli.options import Options, refuse
from zinsfuss.cli.results import Answer, by_method, method_names
from zinsfuss.cli.settings import first_age, note_unused, settings_of
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.terms import INSURANCE_KINDS, Annuity, Contract, Insurance
from zinsfuss.errors import MethodError
from zinsfuss.methods.evidence import Evidence, from_figures, from_flow
from zinsfuss.methods.observed import Observed
from zinsfuss.methods.running import Result
from zinsfuss.mortality.lives import Status

_SLOPES = ("duration", "modified_duration", "convexity", "macaulay_convexity")


def check_inputs(options: Options) -> None:
    if options["table"] is not None and not np.size(options["age"]):
        raise click.UsageError("Missing option '--age'.")
    if options["known"]:
        refuse(options, "does not go with --known", "old_rates", "certain")
    elif not _has_payments(options):
        refuse(options, "needs --table", "old_rates")
    if options["kind"] in INSURANCE_KINDS:
        refuse(
            options,
            "is not for an insurance; with --known, use --kind liability",
            "known",
            "guarantee",
        )


def contracts_of(options: Options) -> Portfolio:
    return portfolio_of(options, Insurance if options["kind"] in INSURANCE_KINDS else Annuity)


def heading_of(options: Options, answer: Answer, before: str = "") -> list[str]:
    if _has_payments(options):
        return describe.heading(contracts_of(options), options["age"], before)
    what = "liability" if answer.as_liability else describe.annuity_words(annuity_of(options))
    title = f"{before}{what}, from typed figures"
    return [title[0].upper() + title[1:]]


def answered(
    options: Options,
    figures: Floats,
    result_name: str,
    solve: Callable[[Evidence, list[str], Ints], list[Result]],
) -> Answer:
    """`figures` are the wanted rates, or the values whose rates are wanted."""
    portfolio, typed, names = contracts_of(options), _typed(options), method_names(options)
    note_unused(options, names)
    exact = None
    if _has_payments(options):
        exact = portfolio.values(figures) if result_name == "value" else portfolio.rates(figures)
        note_table_end(portfolio, figures if result_name == "value" else exact, options)
    elif options["k_from"] and np.size(options["age"]):
        portfolio = replace(portfolio, terms={**portfolio.terms, "age": options["age"]})
    spans, doubted = [], []

    def run(contract: Contract, status: Status, rows: Ints, chosen: list[str]) -> list[Result]:
        evidence = _evidence(options, typed, contract, status, rows)
        spans.append((evidence.span.first.min(), evidence.span.horizon.max()))
        doubted.append(typed is not None and not evidence.is_annuity.any())
        return solve(evidence, chosen, rows)

    answer = by_method(portfolio, figures, names, run, exact, result_name)
    if not spans or options["input"]:
        return answer
    first, last = np.min(spans, axis=0)[0], np.max(spans, axis=0)[1]
    words = f"The bounds hold for any positive payments from year {first:.4g} to {last:.4g}"
    return answer._replace(remarks=[words], as_liability=all(doubted))


def _has_payments(options: Options) -> bool:
    return options["table"] is not None or bool(options.get("certain"))


def _typed(options: Options) -> Observed | None:
    """Rates, figures and roundings may be columns."""
    known, slopes = options["known"], {n: options[n] for n in _SLOPES if options[n] is not None}
    kinds = [name.rpartition("_")[2] for name in slopes]
    if slopes and (len(known) != 1 or kinds not in (["duration"], ["duration", "convexity"])):
        raise click.UsageError(
            "Give one --known value with one duration, and perhaps one convexity."
        )
    if not known:
        return None
    given = options["rounding"]
    values = [(value, half if given is None else given) for _, (value, half) in known]
    if not slopes:
        return Observed.of_columns([rate for rate, _ in known], *zip(*values, strict=True))
    rate = known[0][0]
    duration = slopes.get("duration") or [x * (1 + rate) for x in slopes["modified_duration"]]
    figures = [values[0], duration, *filter(None, [slopes.get("convexity")])]
    if "macaulay_convexity" in slopes:
        pairs = zip(slopes["macaulay_convexity"], duration, strict=True)
        figures.append([(square + mean) / (1 + rate) ** 2 for square, mean in pairs])
    return Observed.of_sensitivities(rate, *zip(*figures, strict=True))


def _evidence(
    options: Options, typed: Observed | None, contract: Contract, status: Status, rows: Ints
) -> Evidence:
    """For one contract: from the typed figures of these rows, or from the table's own."""
    age = float(options["age"][rows[0]]) if np.size(options["age"]) else first_age(status)
    own = {name: options[name][rows] for name in ("k1", "k2") if np.ndim(options[name])}
    settings = settings_of(options | own, contract, age)
    if typed is None:
        flow = contract.payments(status)
        if not flow.times.any():
            raise MethodError("nothing is paid after time 0, so the rate does not matter", "age")
        evidence = from_flow(flow, options["old_rates"], settings, contract, status)
        liability = options["kind"] == "liability"
        return replace(evidence, is_annuity=np.array(False)) if liability else evidence
    assert isinstance(contract, Annuity)
    known = typed[rows] if typed.figures.ndim > 1 else typed
    evidence = from_figures(known, contract, settings, options["kind"] or "annuity")
    if options["table"] is None:
        return evidence
    return replace(evidence, flow=contract.payments(status), status=status)
