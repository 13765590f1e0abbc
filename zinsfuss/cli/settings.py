"""From options to what the methods are told. Apart from build.py, so exact values load less."""

from __future__ import annotations

from collections.abc import Sequence

import click

from zinsfuss.arrays import Floats, floats
from zinsfuss.cli.build import named_table
from zinsfuss.cli.options import Options
from zinsfuss.cli.results import approximations
from zinsfuss.contracts.terms import Contract
from zinsfuss.errors import MethodError, note
from zinsfuss.methods import registry
from zinsfuss.methods.evidence import Settings
from zinsfuss.mortality.laws import Makeham
from zinsfuss.mortality.lives import Life, Status
from zinsfuss.rates import percent


def settings_of(options: Options, contract: Contract | None, age: float | None) -> Settings:
    given = {name: options.get(name) for name in Settings._fields}
    if given["k_from"]:
        if age is None or contract is None:
            raise click.UsageError("--k-from needs --age.")
        given["k_from"] = contract.payments(Life(named_table(given["k_from"]), age))
    if given["standard"]:
        given["standard"] = named_table(given["standard"]).law
        if not (isinstance(given["standard"], Makeham) and given["standard"].b > 0):
            raise MethodError("--standard must be a table given by Makeham's law", "standard")
    return Settings(**given)


def note_unused(options: Options, names: Sequence[str]) -> None:
    if "all" in names:
        return
    chosen = [registry.find(name) for name in approximations(names)]
    used = {name for method in chosen for name in (*method.options, *method.needs.settings)}
    for name in Settings._fields:
        if options.get(name) is not None and name not in {*used, "horizon", "first_payment"}:
            note(f"--{name.replace('_', '-')} has no effect on {', '.join(names)}; see --method")


def first_age(status: Status) -> float | None:
    life = getattr(status, "lives", [status])[0]
    return life.age if isinstance(life, Life) else None


def rates_words(rates: Sequence[float] | Floats) -> str:
    *others, last = map(percent, floats(rates).tolist())
    return f"{', '.join(others)} and {last}" if others else last
