"""The methods ranked by their errors, on many tables."""

import math
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import batches
from zinsfuss.base.errors import Note, TableError, ZinsfussError, note
from zinsfuss.base.limits import check_row_count
from zinsfuss.base.progress import tracked
from zinsfuss.estimation.league import League
from zinsfuss.files.choices import Table
from zinsfuss.files.tables import catalogue, soa
from zinsfuss.files.tables.detect import is_mortality
from zinsfuss.lives.statuses import Life, Status
from zinsfuss.request import parsers
from zinsfuss.request.basis import Basis
from zinsfuss.request.estimates import METHODS
from zinsfuss.request.fields import Field, FieldGroup, Figures, MaybeWhole
from zinsfuss.request.parsers import repeated
from zinsfuss.request.terms import AnnuityTerms
from zinsfuss.results import headings
from zinsfuss.results.answers import Results
from zinsfuss.results.columns import METHOD, RATE, Column, Kind
from zinsfuss.steps.portfolios import annuity_of, contract_terms

_STARTS = [0.04], [0.03, 0.05], [0.035, 0.04, 0.045]
_RATES = [0.02, 0.03, 0.035, 0.04, 0.05, 0.06]
_LIVES_AT_ONCE, _MANY_CASES = 256, 50_000
_ALL_OF_THE_SOA = "soa", "soa:all"
_INPUTS = Column("inputs", Kind.TEXT, label="From")
_COLUMNS = [_INPUTS, RATE, METHOD, Column("cases", Kind.AGE), Column("failed", Kind.AGE)]
_COLUMNS += [Column(name, Kind.RELATIVE_ERROR) for name in ("median", "p99", "worst")]


class Comparison(FieldGroup):
    tables: Field[object, list[Table] | None] = Field(
        repeated(parsers.TABLE),
        "Life tables to try the methods on; by default, the bundled ones.",
        hint="Repeat it, or type soa:all.",
    )
    age: Figures = Field(
        parsers.NUMBER_GRID,
        "Ages to try. The default is 20, 40, 60 and 80, where the table has them.",
        [20, 40, 60, 80],
    )
    old_rates: Field[object, list[list[float]]] = Field(
        repeated(parsers.RATE_SET),
        "Rates at which the values are known.",
        _STARTS,
        hint="Repeat it for several sets.",
    )
    rate: Field[ArrayLike, list[float]] = Field(
        parsers.RATE_LIST,
        "Rates at which the values are wanted. The default is six rates from 2% to 6%.",
        _RATES,
    )
    method: Field[object, list[str]] = Field(
        METHODS, "Methods to rank. The default is all of them.", "all"
    )
    decimals: MaybeWhole = Field(
        parsers.whole(1, 15), "Round the known figures to this many decimals first."
    )
    by_rate: Field[bool, bool] = Field(parsers.FLAG, "Rank the methods at each wanted rate.", False)

    @property
    def can_be_repeated(self) -> bool:
        """Thousands of tables would take long, and a pipe can be read only once."""
        names = [str(name) for name in self.tables or ()]
        is_slow = any(name.lower() in _ALL_OF_THE_SOA for name in names)
        return not (is_slow or any(Path(name).is_fifo() for name in names))


def compare(comparison: Comparison, basis: Basis, terms: AnnuityTerms) -> Results:
    names = list(_names(comparison.tables))
    contract = annuity_of(contract_terms(terms), terms.fractional)
    methods = [name for name in comparison.method if name != "exact"] or ["all"]
    sizes = (len(names), comparison.age.size, len(comparison.rate))
    check_row_count(*sizes)
    cases = math.prod(sizes) * len(comparison.old_rates)
    if cases > _MANY_CASES:
        note(f"each method is to be run on up to {cases:,} cases, which may take long")
    league = League(contract, comparison.old_rates, comparison.rate, methods, comparison.decimals)
    used, lives = 0, list[Status]()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Note)
        for done, (name, by_name) in enumerate(tracked(names), 1):
            found = _lives(basis.changed(table=name), comparison, terms.fractional, by_name)
            basis.cache.clear()  # Thousands of parsed files would fill the memory.
            used, lives = used + bool(found), lives + found
            if len(lives) >= _LIVES_AT_ONCE or done == len(names):
                for some in batches(len(lives), _LIVES_AT_ONCE):
                    league.add(lives[some])
                lives = []
    standings = league.standings(comparison.by_rate)
    if not standings:
        raise ZinsfussError("nothing to compare: check the ages, the rates and the methods")
    if used < len(names):
        note(f"{len(names) - used} of {len(names)} tables do not load alone, or lack these ages")
    columns = dict(zip(_COLUMNS, map(np.array, zip(*standings, strict=True)), strict=True))
    sections = [_INPUTS, RATE] if comparison.by_rate else [_INPUTS]
    if not comparison.by_rate:
        del columns[RATE]
    tables = f"{used:,} tables" if used > 1 else "one table"
    heading = [f"Relative errors for the {headings.annuity_words(contract)}, on {tables}"]
    return Results(heading, columns, [*sections, METHOD], sections=sections)


def _names(given: list[Table] | None) -> Iterator[tuple[Table, bool]]:
    """Each table, and whether it was asked for by name."""
    for text in given or [
        name for name in catalogue.bundled() if name not in catalogue.ADDED_LATER
    ]:
        for name in text.split(",") if isinstance(text, str) else [text]:
            if str(name).lower() in _ALL_OF_THE_SOA:
                entries = soa.soa_entries()
                yield from ((e.table, False) for e in entries if is_mortality(e.content, e.name))
            else:
                yield name, True


def _lives(basis: Basis, comparison: Comparison, fractional: str, must_load: bool) -> list[Status]:
    try:
        table = basis.load()
    except TableError:
        if must_load:
            raise
        return []
    ages = (age for age in comparison.age.flat if table.first_age <= age < table.last_age)
    return [Life(table, float(age), fractional) for age in ages]
