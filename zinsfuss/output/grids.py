"""--wide: one figure of the results, with the rates across the page and the other keys down it."""

from dataclasses import replace

import numpy as np

from zinsfuss.base.arrays import Array, Ints
from zinsfuss.base.errors import UsageError, note
from zinsfuss.base.limits import check_row_count
from zinsfuss.base.per_row import PerRow, combinations
from zinsfuss.output.figures import decimals_deserved
from zinsfuss.output.writers import is_numeric
from zinsfuss.results.answers import Results
from zinsfuss.results.columns import (
    AGE,
    CAVEATS,
    CHOICE,
    METHOD,
    NOMINAL_RATE,
    NOTE,
    RATE,
    SPREAD,
    VALUE,
    YEAR,
    Column,
    Kind,
)

_ALWAYS_DOWN = AGE.name, YEAR.name, METHOD.name, CHOICE.name


def as_grid(results: Results, decimal_mark: str = ".") -> Results:
    """The other figures are left out. A case that was not asked for has an empty cell."""
    columns, across, figure = results.columns, _across(results), _figure(results)
    down = [c for c in columns if c in results.keys and c.name not in (across.name, RATE.name)]
    codes = [PerRow.of(columns[key]).which for key in down]
    firsts, rows = _in_order(combinations(codes)[1] if codes else np.zeros(len(columns[figure])))
    heads, places = _in_order(PerRow.of(columns[across]).which)
    check_row_count(len(heads), len(firsts))  # Rates with spreads leave most cells empty.
    cells = np.full((len(heads), len(firsts)), np.nan)
    cells[places, rows] = columns[figure]
    shown = replace(figure, label="", decimals=decimals_deserved(figure, results))
    names = [_name(across, key, decimal_mark) for key in columns[across][heads].tolist()]
    grid = {replace(shown, name=name): x for name, x in zip(names, cells, strict=True)}
    return Results(
        results.heading,
        {key: columns[key][firsts] for key in down} | grid,
        down,
        results.basis,
        sections=results.sections,
        currency=results.currency,
    )


def widened(results: Results, decimal_mark: str) -> Results:
    """A grid that says what it holds, what it leaves out, and why a cell is empty."""
    columns, across, figure = results.columns, _across(results), _figure(results)
    others = (c for c in columns if c not in (*results.keys, figure, across))
    left_out = [c.name for c in others if is_numeric(columns[c])]
    if left_out:
        note(f"--wide shows only {figure.name}, and leaves out {', '.join(left_out)}")
    for remarks in (columns[c] for c in (NOTE, CAVEATS) if c in columns):
        for reason in filter(None, dict.fromkeys(remarks[np.isnan(columns[figure])])):
            note(f"a cell is empty: {reason}")
    grid = as_grid(results, decimal_mark)
    line = f"The columns show {figure.title} by {across.name.replace('_', ' ')}"
    return grid._replace(heading=[*results.heading, line])


def _across(results: Results) -> Column:
    """It is the rate as it was typed or, where that is no key, the last key that can be."""
    columns = results.columns
    keys = [c for c in columns if c in results.keys and c.name not in _ALWAYS_DOWN]
    keys = [c for c in keys if (columns[c] == columns[c]).all()]
    if not keys:
        raise UsageError("--wide needs a list to run across the page, such as one of flat rates")
    rates = [c for c in keys if c.name == RATE.name]
    return NOMINAL_RATE if rates and NOMINAL_RATE in columns else (rates or keys)[-1]


def _figure(results: Results) -> Column:
    found = [c for c, x in results.columns.items() if c not in results.keys and is_numeric(x)]
    return next(c for c in (results.main, VALUE, SPREAD, *found) if c and c in found)


def _in_order(codes: Array) -> tuple[Ints, Ints]:
    """The first row with each code, as they come; and each row's place among those."""
    _, firsts, which = np.unique(codes, return_index=True, return_inverse=True)
    return np.sort(firsts), np.argsort(np.argsort(firsts))[which]


def _name(across: Column, key: float | str, decimal_mark: str) -> str:
    if isinstance(key, str):
        return key
    name = f"{100 * key + 0:.12g}%" if across.kind is Kind.RATE else f"{key:.15g}"
    return name.replace(".", decimal_mark)
