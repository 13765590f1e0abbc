"""The ends of a column: padding, raw rates that turn to noise, and an open age group."""

import math

import numpy as np

from zinsfuss.limits import MAX_AGE
from zinsfuss.mortality.table import LifeTable
from zinsfuss.numerics.arrays import Floats
from zinsfuss.readers.tables.candidates import Candidate
from zinsfuss.readers.tables.cross_check import function_of
from zinsfuss.readers.tables.entries import Entry, numbers_of

_NOISY_FROM = {"m": 90}  # From this age on, or else from 100, raw rates may rest on a few lives.
_PADDED_FROM = 60  # Before this age, a last q of 0 may be meant.
_WORTH_CONTINUING = 1e-3  # This share of all lives must reach the last age.


def usable(entries: list[Entry], figures: Floats, measure: str) -> tuple[slice, list[str]]:
    """The entries that make the table, and what there is to say of the others."""
    ages = np.array([entry.age.years for entry in entries])
    filled = np.flatnonzero(figures)
    if not len(filled) or measure in ("d", "cumulative"):
        return slice(None), []
    if measure in ("l", "p"):
        return slice(filled[0], None), []
    stop, said, certain = len(ages), [], 2 if measure in ("m", "force") else 1
    last = filled[-1]
    if last + 1 < stop and (figures[last] > 0.2 or ages[-1] >= _PADDED_FROM):
        stop = last + 1
        said = [f"ended at age {ages[last]}, as zeros follow"] * bool(figures[last] < certain)
    after = np.flatnonzero((figures[:stop] > 0) & (figures[:stop] < certain))
    revives = (figures[:-1] == certain) & (np.arange(len(ages) - 1) < after.max(initial=0))
    noisy = (figures[1:] == 0) | (figures[1:] > certain) | revives
    noisy |= (np.diff(ages) > 1) & (np.diff(ages, prepend=ages[0])[:-1] <= 1)
    noisy &= (ages[:-1] + 1 >= _NOISY_FROM.get(measure, 100)) & (figures[:-1] > 0)
    for place in np.flatnonzero(noisy[: stop - 1])[:1]:
        if figures[place] < certain or revives[place]:
            stop, said = place + 1, [f"ended at age {ages[place]}, as the rates turn to noise"]
    if filled[0] >= 5:
        said.append(f"nobody dies before age {ages[filled[0]]}")
    return slice(stop), said


def open_group_q(
    table: LifeTable, entries: list[Entry], last: float, measure: str, siblings: list[Candidate]
) -> float | None:
    """From the group's own death rate, or from the m or e beside it if enough lives reach it."""
    age = entries[-1].age.years
    if not entries[-1].age.open_ended or age > table.last_age:
        return None
    if (
        measure in ("q", "p")
        and 0 < last < 1
        and not any(e.age.years != age - 1 for e in entries[-2:-1])
    ):
        return last if measure == "q" else 1 - last
    rates = [last] * (measure == "m")
    if table.lx[age - table.first_age] > _WORTH_CONTINUING * table.radix:
        for other in siblings:
            name, (ages, figures) = function_of(other), numbers_of(other)
            if name in ("m", "e") and age in ages[-1:] and figures[-1] > 0:
                rates.append(figures[-1] if name == "m" else 1 / figures[-1])
    return next((m / (1 + m / 2) for m in rates if 1e-3 < m < 2), None)


def continued(table: LifeTable, age: int, q: float) -> LifeTable:
    """From `age` on, the same q holds for as long as anyone lives."""
    years = math.ceil(min(-28 / math.log1p(-min(q, 0.999)), MAX_AGE - age))
    longer = LifeTable([*table.qx[: age - table.first_age], *[q] * years, 1], table.first_age)
    longer.radix = table.radix
    return longer
