import warnings
from collections.abc import Iterator

import click
import numpy as np

from zinsfuss.cli import describe, params, streams
from zinsfuss.cli import options as shared
from zinsfuss.cli.build import annuity_of, table_of
from zinsfuss.cli.options import Options, command_with, flag, listed, option
from zinsfuss.cli.report import Report, check_row_count, emit
from zinsfuss.cli.results import approximations
from zinsfuss.errors import Note, TableError, ZinsfussError, note
from zinsfuss.methods.league import League, Standing
from zinsfuss.mortality.lives import Life, Status
from zinsfuss.readers import catalogue
from zinsfuss.readers.detect import is_mortality

_STARTS = [0.04], [0.03, 0.05], [0.035, 0.04, 0.045]
_RATES = [0.02, 0.03, 0.035, 0.04, 0.05, 0.06]
_AGES = [20, 40, 60, 80]
_LIVES_AT_ONCE = 256


def _names(given: tuple[str, ...]) -> Iterator[tuple[str, bool]]:
    """Each table, and whether it was asked for by name."""
    for name in [own for text in given for own in text.split(",")] or catalogue.bundled():
        if name.lower() in ("soa", "soa:all"):
            entries = catalogue.soa_entries()
            yield from ((e.table, False) for e in entries if is_mortality(e.content, e.name))
        else:
            yield name, True


def _lives(options: Options, must_load: bool) -> list[Status]:
    try:
        table = table_of(options)
    except TableError:
        if must_load:
            raise
        return []
    ages = (age for age in options["age"] or _AGES if table.first_age <= age < table.last_age)
    return [Life(table, age, options["fractional"] or "udd") for age in ages]


@command_with(
    (
        "Options",
        [
            option(
                "--table",
                "Repeat it, or soa:all. By default the bundled ones.",
                params.TABLE,
                multiple=True,
            ),
            listed("--age", "By default 20:80:20, where the table has them.", params.NUMBERS),
            option(
                "--from",
                "One set of known rates; repeat it for more.",
                params.RATES,
                "starts",
                multiple=True,
            ),
            listed("--rate", "The wanted rates; by default six from 2% to 6%.", params.RATES),
            listed("--method", "By default all.", params.METHODS),
            option("--decimals", "Round the known figures first.", click.IntRange(1, 15)),
            flag("--by-rate", "Rank each wanted rate apart."),
        ],
    ),
    shared.ONE_LIFE_ANNUITY,
    shared.BASIS,
    shared.OUTPUT,
)
def command(options: Options) -> None:
    """Rank the methods by their relative errors.

    They are grouped by what they start from: by default 4%; 3% and 5%; and 3.5%, 4% and 4.5%.

    \b
    Examples:
      zinsfuss compare --table hm --table af --from 3%,5%
      zinsfuss compare --from 4% --rate 5% --method auto,palmqvist,poukka
    """
    names, contract = list(_names(options["table"])), annuity_of(options)
    methods = approximations(options["method"]) or ["all"]
    starts, rates = options["starts"] or _STARTS, options["rate"] or _RATES
    check_row_count(len(names), len(options["age"] or _AGES), len(rates))
    league = League(contract, starts, rates, methods, options["decimals"])
    used, lives = 0, list[Status]()
    with streams.progress("Comparing", len(names)) as advance, warnings.catch_warnings():
        warnings.simplefilter("ignore", Note)
        for done, (name, by_name) in enumerate(names, 1):
            own = _lives(options | {"table": name}, by_name)
            used, lives = used + bool(own), lives + own
            while lives and (len(lives) >= _LIVES_AT_ONCE or done == len(names)):
                league.add(lives[:_LIVES_AT_ONCE])
                del lives[:_LIVES_AT_ONCE]
            advance(done)
    standings = league.standings(options["by_rate"])
    if not standings:
        raise ZinsfussError("nothing to compare: check the ages, the rates and the methods")
    if used < len(names):
        note(f"{len(names) - used} of {len(names)} tables do not load alone, or lack these ages")
    columns = dict(zip(Standing._fields, map(np.array, zip(*standings, strict=True)), strict=True))
    sections = ["inputs", "rate"] if options["by_rate"] else ["inputs"]
    if not options["by_rate"]:
        del columns["rate"]
    heading = [f"Relative errors for the {describe.annuity_words(contract)}", f"Tables: {used:,}"]
    report = Report(heading, columns, ["inputs", "rate", "method"], sections=sections)
    report.scientific = ["median", "p99", "worst"]
    emit(report, options)
