"""From a column of q, l or any other measure to a life table."""

import numpy as np

from zinsfuss.mortality.abridged import between_ages, single_years
from zinsfuss.mortality.table import ImpossibleFigure, LifeTable
from zinsfuss.numerics.arrays import Floats, floats
from zinsfuss.readers.tables import ends
from zinsfuss.readers.tables.candidates import Candidate
from zinsfuss.readers.tables.entries import Entry, Unreadable, check_consecutive, is_abridged


def life_table(
    candidate: Candidate, entries: list[Entry], figures: Floats, measure: str
) -> tuple[LifeTable, list[Entry], list[str]]:
    """From figures that are free of their unit. Also the entries used, and what was done."""
    abridged = is_abridged([entry.age.years for entry in entries])
    kept, said = (slice(None), []) if abridged else ends.usable(entries, figures, measure)
    entries, figures = entries[kept], figures[kept]
    if not abridged:
        check_consecutive(candidate, entries)
    try:
        table = _convert(entries, figures, measure)
    except ImpossibleFigure as fault:
        line = entries[min(fault.index, len(entries) - 1)].line
        raise Unreadable(candidate, line, str(fault)) from None
    return table, entries, [*said, *["expanded to single years"] * abridged]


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
