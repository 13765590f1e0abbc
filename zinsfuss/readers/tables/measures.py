"""From a column of q, l, p, d or m to a life table."""

import numpy as np

from zinsfuss.errors import TableError, note
from zinsfuss.mortality.abridged import single_years
from zinsfuss.mortality.table import ImpossibleFigure, LifeTable
from zinsfuss.numerics.arrays import Floats, floats
from zinsfuss.readers.files import vocabulary
from zinsfuss.readers.tables.candidates import Candidate
from zinsfuss.readers.tables.entries import (
    Entry,
    Unreadable,
    as_fractions,
    check_consecutive,
    entries_of,
    is_abridged,
    read_with,
)
from zinsfuss.readers.tables.hints import Pick

_READ_AS = {
    "q": "probabilities of death",
    "l": "numbers living",
    "p": "probabilities of survival",
    "d": "numbers dying",
    "m": "central death rates, with q = m/(1 + m/2)",
}


def life_table(candidate: Candidate, pick: Pick, age_offset: int = 0) -> LifeTable:
    entries = entries_of(candidate)
    if candidate.column.measure == vocabulary.OTHER and not pick.measure:
        raise TableError(
            f"{candidate.where}: no life table can be built from {candidate.column.title!r}; "
            "it needs q, l, p, d or m (--measure overrules the header)"
        )
    abridged = is_abridged([entry.age.years for entry in entries])
    if abridged and not pick.expand:
        raise TableError(
            f"{candidate.where} is an abridged table, with ages in groups of several years; "
            "--expand interpolates it to single years"
        )
    if not abridged:
        check_consecutive(candidate, entries)

    def build(numbers: Floats) -> LifeTable:
        measure = (
            pick.measure or candidate.column.measure or _infer(candidate, entries, numbers, pick)
        )
        try:
            table = _convert(candidate, entries, numbers, measure, pick)
        except ImpossibleFigure as fault:
            scaled = measure in "qp" and (numbers > 1).sum() > len(numbers) / 10
            hint = "; if the figures are scaled, give --unit per-mille or percent" if scaled else ""
            line = entries[min(fault.index, len(entries) - 1)].line
            raise Unreadable(candidate, line, f"{fault}{hint}") from None
        lines = [entry.line for entry in entries]
        table.first_age += age_offset
        table.remarks = [
            f"Read from {candidate.form}, lines {min(lines)} to {max(lines)}: "
            f"{candidate.figures} as {_READ_AS[measure]}"
            + (", expanded to single years." if abridged else ".")
        ]
        return table

    def agree(first: LifeTable, second: LifeTable) -> bool:
        return len(first.qx) == len(second.qx) and np.allclose(first.qx, second.qx, 1e-9, 0)

    table = read_with(candidate, entries, pick, build, agree)
    if not pick.measure and candidate.column.measure in ("m", "d"):
        note(f"{candidate.where} has no q or l; using its {_READ_AS[candidate.column.measure]}")
    return table


def _infer(candidate: Candidate, entries: list[Entry], numbers: Floats, pick: Pick) -> str:
    """A column with no telling header: only what its shape leaves in no doubt."""
    falls = len(numbers) > 1 and bool((np.diff(numbers) <= 0).all()) and numbers[-1] < numbers[0]
    mostly_falls = (np.diff(numbers) < 0).mean() > 0.5 if len(numbers) > 1 else False
    counts = numbers[0] >= 1000 or (numbers[0] > 100 and not (numbers % 1).any())
    if (falls and numbers[0] in (1, 100)) or (counts and mostly_falls):
        return "l"
    titled = [m for title in candidate.block.titles if (m := vocabulary.measure(title))]
    rates = as_fractions(candidate, entries, numbers, pick)
    if titled[-1:] == ["m"]:
        return "m"
    probable = (rates <= 1).mean() > 0.9 and (not mostly_falls or rates[0] < 0.5)
    if probable or titled[-1:] == ["q"] or "table identity" in candidate.block.facts:
        return "q"
    raise Unreadable(
        candidate,
        entries[0].line,
        "the header does not say what these figures are; give --measure q, l, p, d or m, "
        "and --unit per-mille or percent if they are scaled",
    )


def _convert(
    candidate: Candidate, entries: list[Entry], numbers: Floats, measure: str, pick: Pick
) -> LifeTable:
    ages = floats([entry.age.years for entry in entries])
    first = int(ages[0])
    last_width = 1 if len(ages) < 2 else ages[-1] - ages[-2]
    widths = np.append(np.diff(ages), last_width)
    for index in np.flatnonzero(~((numbers >= 0) & (numbers < 1e300)))[:1]:
        raise ImpossibleFigure(f"{entries[index].cell} is impossible for {measure}", index)
    if measure in "qpm":
        rates = as_fractions(candidate, entries, numbers, pick)
        qx = _probabilities(rates, measure, widths)
        if entries[-1].age.open_ended and qx[-1] == 1 and len(qx) > 1:
            qx = qx[:-1]  # the 1 of "110+" says only that the table stops here
        if last_width == 1:
            return LifeTable(_without_padding(qx, first), first)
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
    if (rates > 2).any():
        index = int(np.argmax(rates > 2))
        raise ImpossibleFigure(f"m is {rates[index]:g}; is a --unit missing?", index)
    return floats(np.where(widths == 1, rates / (1 + rates / 2), -np.expm1(-widths * rates)))


def _without_padding(qx: Floats, first_age: int) -> Floats:
    """Zeros that pad a short column would make the very old immortal."""
    filled = np.trim_zeros(qx, "b")
    if len(filled) in (0, len(qx)) or filled[-1] <= 0.2:
        return qx
    if filled[-1] < 0.999:
        raise ImpossibleFigure(
            f"q falls from {filled[-1]:g} to 0 at age {first_age + len(filled)}; "
            "leave the cells after the table's end empty",
            len(filled),
        )
    return floats(filled)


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
