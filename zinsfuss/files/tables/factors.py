"""A published table of annuity factors: age by rate, wide or long."""

import re
from collections.abc import Sequence

import numpy as np

from zinsfuss.base.arrays import Floats, decimals_of, floats
from zinsfuss.base.errors import TableError
from zinsfuss.base.limits import MAX_KNOWN
from zinsfuss.base.wording import choice_of, option
from zinsfuss.estimation.evidence.period_table import FactorTable
from zinsfuss.files.choices import TableChoice
from zinsfuss.files.tables import picking
from zinsfuss.files.tables.candidates import Candidate
from zinsfuss.files.tables.entries import Unreadable, entries_of, read_with
from zinsfuss.files.tables.factor_layouts import Rate, by_rate, rate_of, with_ages_down
from zinsfuss.files.tables.finding import Contents, Reshape
from zinsfuss.interest.rates import percent
from zinsfuss.text import table_headers, vocabulary

OF_FACTORS = Reshape(with_ages_down, by_rate)


def read_factors(
    contents: Contents, pick: TableChoice, named: Sequence[float]
) -> tuple[FactorTable, str]:
    """And a line that says what was read."""
    name = contents.name
    offered = picking.matching(picking.whole_tables(contents.candidates), pick, name)
    if pick.column is None:
        offered = [
            candidate
            for candidate in offered
            if candidate.column.measure not in table_headers.MEASURES
        ]
        offered = [
            candidate
            for candidate in offered
            if not table_headers.names_expectancy(candidate.column.title)
        ]
    if not offered:
        raise TableError(
            f"{name} holds a life table, not factors; give it with {option('table')}", "factors"
        )
    by_rates, in_percent = _with_rates(offered, named, pick, name)
    if len(by_rates) > MAX_KNOWN:
        raise TableError(f"{name} has over {MAX_KNOWN:,} rates", "factors")
    chosen = [_one(by_rates[rate], pick, name) for rate in sorted(by_rates)]
    if len({candidate.labels.get("sex") for candidate in chosen}) > 1:
        picking.only_one(chosen, pick._replace(expand=True), name)
    columns = [_column(candidate, pick) for candidate in chosen]
    ages = sorted({age for column in columns for age in column})
    if not ages:
        raise TableError(f"{name} holds no factor above 0", "factors")
    figures = floats([[column.get(age, np.nan) for column in columns] for age in ages])
    table = FactorTable(name, floats(ages), floats(sorted(by_rates)), figures, _rounding(figures))
    first, last = map(percent, table.rates[[0, -1]])
    what = f"{chosen[0].figures} as factors at {first}"
    if len(chosen) > 1:
        what = f"factors at {len(chosen)} rates from {first} to {last}"
        if in_percent:
            what += " (the header is taken to be in percent)"
    return table, f"Read {chosen[0].where}: {what}, ages {ages[0]} to {ages[-1]}"


def _with_rates(
    offered: list[Candidate], named: Sequence[float], pick: TableChoice, name: str
) -> tuple[dict[float, list[Candidate]], bool]:
    """By their headers, or else their titles, or else as the user says."""

    def stated(texts: Sequence[str]) -> Rate | None:
        return next(filter(None, map(rate_of, reversed(texts))), None)

    rates = {
        candidate: rate for candidate in offered if (rate := stated(candidate.column.names))
    } or {
        candidate: rate
        for candidate in offered
        if (
            rate := stated(
                [candidate.labels.get("sheet", ""), *candidate.block.titles, candidate.title]
            )
        )
    }
    if not rates:
        if len(named) != 1:
            raise TableError(
                f"{name} does not say at which rate it is; give one with {option('old_rates')}",
                "factors",
            )
        return {named[0]: offered}, False
    bare = [abs(rate.number) for rate in rates.values() if rate.is_bare]
    in_percent = pick.unit == "percent" if pick.unit else max(bare, default=0) > 0.2
    found: dict[float, list[Candidate]] = {}
    for candidate, (number, is_bare) in rates.items():
        fraction = round(number / 100, 14) if is_bare and in_percent else number
        if fraction <= -1:
            raise TableError(f"{name}: a rate of {percent(fraction)} is too low", "factors")
        found.setdefault(fraction, []).append(candidate)
    return found, in_percent and bool(bare)


def _one(rivals: list[Candidate], pick: TableChoice, name: str) -> Candidate:
    likely = [
        candidate for candidate in rivals if re.search(vocabulary.FACTOR, candidate.column.title)
    ] or rivals
    try:
        return picking.only_one(likely, pick._replace(expand=True), name)
    except TableError:
        titles = list(
            dict.fromkeys(
                candidate.column.names[0] for candidate in likely if candidate.column.names
            )
        )
        if len(titles) < 2 or len({candidate.labels.get("sex") for candidate in likely}) > 1:
            raise
        raise TableError(
            f"{name} holds {len(titles)} kinds of figure",
            advice="pick one with",
            choices=[choice_of(("column", title)) for title in titles],
        ) from None


def _column(candidate: Candidate, pick: TableChoice) -> dict[int, float]:
    """By age. Zeros, as past the end of a term, are left out."""
    entries = entries_of(candidate, pick)
    numbers = read_with(candidate, entries, pick, floats, np.array_equal, lambda n: n.max() < 1000)
    for entry in (
        entry for entry, number in zip(entries, numbers, strict=True) if not 0 <= number < 1e100
    ):
        raise Unreadable(candidate, entry.line, f"{entry.cell} is not a factor")
    return {e.age.years: n for e, n in zip(entries, numbers.tolist(), strict=True) if n}


def _rounding(figures: Floats) -> Floats:
    """Spreadsheets drop final zeros, so a column's figures of one size share their decimals."""
    decimals, sizes = decimals_of(figures), np.floor(np.log10(np.fmax(figures, 1)))
    for size in np.unique(sizes):
        decimals = np.where(sizes == size, (decimals * (sizes == size)).max(axis=0), decimals)
    return floats(0.5 * 10.0**-decimals)
