"""A table held against the other columns of its file."""

import numpy as np

from zinsfuss.base.arrays import Floats, Ints
from zinsfuss.files.tables.candidates import Candidate
from zinsfuss.files.tables.entries import numbers_of
from zinsfuss.lives.table import LifeTable
from zinsfuss.text import table_headers

_AGREES, _CONTRADICTS = 0.03, 0.15


def confirms(siblings: list[Candidate], table: LifeTable) -> bool:
    """Some column is the table's l, e or p, whatever its header says."""
    return any(misfit(table, *numbers_of(c), name) < _AGREES for c in siblings for name in "lep")


def explains(table: LifeTable, measure: str, other: Candidate) -> bool:
    """The other column is a different function of the table that was read as `measure`."""
    ages, figures = numbers_of(other)
    same = measure
    if measure == "q":
        same += "m"
    # Rates in proportion to ours have the shape of d at young ages, but not its total.
    share = np.isin(table.ages, ages) @ (table.lx * table.qx) / table.radix
    radix = np.log10(figures.sum() / share / (table.radix if measure == "l" else 1))
    if not abs(radix - np.round(radix)) < 0.01:
        same += "d"
    # Two columns that each start from a radix are two tables, however alike.
    if measure == "l" and len(figures) and str(figures[0]).strip("0.") == "1":
        same += "L"
    return any(
        misfit(table, ages, figures, name) < _AGREES for name in "lLTdepm" if name not in same
    )


def contradiction(siblings: list[Candidate], table: LifeTable) -> str | None:
    """Where there are columns clearly headed l, d or e, and none of them fits."""
    misfits = {
        other.column.title: misfit(table, *numbers_of(other), name)
        for other in siblings
        if (name := function_of(other)) in ("l", "d", "e")
    }
    found = {title: misfit for title, misfit in misfits.items() if np.isfinite(misfit)}
    if found and min(found.values()) > _CONTRADICTS:
        return f"does not fit the column {next(iter(found))!r}"
    return None


def function_of(candidate: Candidate) -> str | None:
    """By a clear header. "Deaths" may be those observed, while d_x is the table's own."""
    names, measure = candidate.column.names, candidate.column.measure
    if any(map(table_headers.names_expectancy, names)):
        return "e"
    is_sure = candidate.has_clear_header and (
        measure != "d" or any(map(table_headers.symbol, names))
    )
    return measure if is_sure else None


def misfit(table: LifeTable, ages: Ints, figures: Floats, function: str) -> float:
    """The survival that the figures imply as this function, against the table's.

    It is the area between the two curves over the years of life lost; NaN if too few ages overlap.
    """
    shared = (ages >= table.first_age) & (ages < table.last_age)
    ages, figures = ages[shared], figures[shared]
    if len(ages) < 3 or (np.diff(ages) != 1).any():
        return np.nan
    qx = table.qx[ages - table.first_age]
    ours = np.cumprod(np.append(1, 1 - qx[:-1]))
    with np.errstate(all="ignore"):
        theirs = figures
        if function in "LT":
            ours = (ours * (1 - qx / 2))[1:]  # Deaths in the first year of life are not even.
            theirs = figures[1:] if function == "L" else -np.diff(figures)[1:]
        elif function == "d":
            theirs = 1 - np.cumsum(np.append(0, figures[:-1])) * (1 - ours[-1]) / figures[:-1].sum()
        elif function != "l":
            by_expectancy = (figures[:-1] - 0.5) / (figures[1:] + 0.5)
            chances = {"e": by_expectancy, "p": figures[:-1], "m": np.exp(-figures[:-1])}[function]
            theirs = np.cumprod(np.append(1, chances))
        ours = ours[: len(theirs)] / ours[0]
        found = np.abs(theirs / theirs[0] - ours).sum() / (1 - ours).sum()
    return float(found) if len(ours) > 2 else np.nan
