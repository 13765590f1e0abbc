"""From a column of q, l or any other measure to a life table."""

import math

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.files.tables.candidates import Candidate
from zinsfuss.files.tables.cross_check import function_of
from zinsfuss.files.tables.entries import (
    Entry,
    Unreadable,
    check_consecutive,
    is_abridged,
    numbers_of,
)
from zinsfuss.lives.abridged import between_ages, single_years
from zinsfuss.lives.table import ImpossibleFigure, LifeTable

_NOISY_FROM = {"m": 90}  # From this age on, or else from 100, raw rates may rest on a few lives.
_PADDED_FROM = 60  # Before this age, a last q of 0 may be meant.
_WORTH_CONTINUING = 1e-3  # This share of all lives must reach the last age.


def life_table(
    candidate: Candidate, entries: list[Entry], figures: Floats, measure: str
) -> tuple[LifeTable, list[Entry], list[str]]:
    """From figures that are free of their unit. Also the entries used, and what was done."""
    abridged = is_abridged([entry.age.years for entry in entries])
    kept, said = (slice(None), []) if abridged else usable(entries, figures, measure)
    entries, figures = entries[kept], figures[kept]
    if not abridged:
        check_consecutive(candidate, entries)
    try:
        table = _convert(entries, figures, measure)
    except ImpossibleFigure as fault:
        line = entries[min(fault.index, len(entries) - 1)].line
        raise Unreadable(candidate, line, str(fault)) from None
    if abridged:
        said = [*said, "expanded to single years"]
    return table, entries, said


def _convert(entries: list[Entry], numbers: Floats, measure: str) -> LifeTable:
    ages = floats([entry.age.years for entry in entries])
    first = int(ages[0])
    last_width = 1 if len(ages) < 2 else ages[-1] - ages[-2]
    widths = np.append(np.diff(ages), last_width)
    for index in np.flatnonzero(~((numbers >= 0) & (numbers < 1e300)))[:1]:
        raise ImpossibleFigure(f"{entries[index].cell} is impossible for {measure}", index)
    if measure == "one-year-q":
        LifeTable(numbers)
        return LifeTable(between_ages(ages, numbers), first)
    if measure == "cumulative":
        # A first figure of 0 is for the start of its year, and any other for the end.
        measure, numbers = "l", 1 - (np.append(0, numbers) if numbers[0] else numbers)
    if measure in ("q", "p", "m", "force"):
        qx = _probabilities(numbers, measure, widths)
        if entries[-1].age.open_ended and qx[-1] == 1 and len(qx) > 1:
            qx = qx[:-1]  # The 1 of "110+" says only that the table stops here.
        if last_width == 1:
            return LifeTable(qx, first)
        LifeTable(qx)
        living = 100_000 * np.cumprod(np.append(1, 1 - qx))
        ages = np.append(ages, ages[-1] + last_width)[: len(living)]
    else:
        living = numbers if measure == "l" else _from_deaths(numbers, entries)
        ages = np.append(ages, ages[-1] + last_width)[: len(living)]
    if last_width == 1:
        return LifeTable.from_lx(living, first)
    LifeTable.from_lx(living)
    alive = living > 0
    if alive.sum() < 2:
        raise ImpossibleFigure("too few ages to expand", 0)
    return LifeTable.from_lx(single_years(ages[alive], living[alive]), first)


def _probabilities(rates: Floats, measure: str, widths: Floats) -> Floats:
    if measure == "p":
        return 1 - rates
    if measure == "q":
        return rates
    if measure == "force":
        return floats(-np.expm1(-widths * rates))
    if (rates > 2).any():
        index = int(np.argmax(rates > 2))
        raise ImpossibleFigure(f"m is {rates[index]:g}, which is past 2", index)
    return floats(np.where(widths == 1, rates / (1 + rates / 2), -np.expm1(-widths * rates)))


def _from_deaths(deaths: Floats, entries: list[Entry]) -> Floats:
    total = deaths.sum()
    living = np.append(np.cumsum(deaths[::-1])[::-1], 0)
    radix = 10.0 ** np.round(np.log10(max(total, 1e-300)))
    if abs(total / radix - 1) < 1e-3 or entries[-1].age.open_ended or deaths[-1] < 1e-4 * total:
        return living
    if entries[0].age.years == 0 and 0.9 < total / radix < 1:
        return floats(living + radix - total)
    raise ImpossibleFigure(
        "the deaths stop before everyone has died, and the number living is not given",
        len(deaths) - 1,
    )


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
        said = [f"ended at age {ages[last]}, as zeros follow"] if figures[last] < certain else []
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
    rates = [last] if measure == "m" else []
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
