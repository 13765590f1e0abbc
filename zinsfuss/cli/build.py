"""From options to the library's objects."""

from __future__ import annotations

from dataclasses import fields
from functools import lru_cache
from typing import Any

import click
import numpy as np

from zinsfuss.arrays import Floats
from zinsfuss.cli.options import BASIS, Options, refuse
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.terms import Annuity, Contract
from zinsfuss.errors import note
from zinsfuss.mortality.table import LifeTable, ending_effect
from zinsfuss.readers.load import load_table

BASIS_NAMES = [str(parameter.name) for parameter in BASIS[1]]


def table_of(options: Options) -> LifeTable:
    given = {name: options[name] for name in BASIS_NAMES if options[name] not in (None, ())}
    return named_table(options["table"], **given)


def named_table(name: str, **given: Any) -> LifeTable:
    # Standard input can be read only once, and a pipeline asks again for every chunk.
    shared = click.get_current_context().meta
    return shared.setdefault("tables", lru_cache(maxsize=512)(_load))(name, **given)  # type: ignore[no-any-return]


def _load(name: str, where: tuple[tuple[str, str], ...] = (), **given: Any) -> LifeTable:
    return load_table(name, where=dict(where), **given)


def _terms(options: Options, contract: type[Contract]) -> Options:
    names = {field.name for field in fields(contract)} & options.keys()
    return {name: options[name] for name in names if options[name] is not None}


def annuity_of(options: Options) -> Annuity:
    """The annuity that the options describe, on whatever life."""
    return Annuity(**_terms(options, Annuity), woolhouse=options["fractional"] == "woolhouse")


def portfolio_of(options: Options, contract: type[Contract]) -> Portfolio:
    """`age`, and any of the terms, may be a column."""
    if options["table"] is None:
        refuse(options, "needs --table", *BASIS_NAMES, "also", "status", "fractional")
    elif not options.get("also"):
        refuse(options, "needs --also", "status")
    table = None if options["table"] is None else table_of(options)
    terms = _terms(options, contract)
    also = [(named_table(name) if name else table, age) for age, name in options.get("also", ())]
    return Portfolio(
        table,
        contract,
        {"age": 0 if table is None else options["age"], **terms},
        options["fractional"] or "udd",
        [(own, age) for own, age in also if own],
        options.get("status") or "joint",
    )


def note_table_end(portfolio: Portfolio, rates: Floats, options: Options) -> None:
    if portfolio.table is None:
        return
    years = np.add(portfolio.terms["term"], portfolio.terms["defer"])
    growth = np.max(portfolio.terms.get("growth", 0))
    rate = (1 + rates.min()) / (1 + growth) - 1
    for table, ages in [(portfolio.table, portfolio.terms["age"]), *portfolio.also]:
        note_ending(table, ending_effect(table, ages, years, rate), options)


def note_ending(table: LifeTable, effect: float, options: Options) -> None:
    if effect >= 0.5 * 10.0 ** -(6 if options["digits"] is None else options["digits"]):
        note(
            f"{table.name} stops with lives left: all who reach {table.last_age} are taken to die "
            "within that year, which can move the last digits; --tail gompertz extends it"
        )
