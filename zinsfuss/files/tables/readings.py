"""One column as a life table: its measure and unit, weighed against its own and other figures."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats
from zinsfuss.base.errors import TableError
from zinsfuss.base.wording import choice_of, option
from zinsfuss.files.choices import TableChoice
from zinsfuss.files.tables import cross_check, measures
from zinsfuss.files.tables.candidates import Candidate
from zinsfuss.files.tables.entries import (
    Entry,
    NoTable,
    Unreadable,
    entries_of,
    in_unit,
    is_abridged,
    numbers_of,
    read_with,
    unit_of,
)
from zinsfuss.files.tables.measures import life_table
from zinsfuss.lives.plausibility import (
    UNUSUAL,
    absurdity,
    deaths_only_fall,
    expectancy,
    jumps,
    level,
    strangeness,
)
from zinsfuss.lives.table import LifeTable
from zinsfuss.text import table_headers
from zinsfuss.text.numbers import parse_number
from zinsfuss.text.table_headers import MEASURES, UNITS
from zinsfuss.text.vocabulary import OTHER

_READ_AS = {
    "q": "probabilities of death",
    "l": "numbers living",
    "p": "probabilities of survival",
    "d": "numbers dying",
    "m": "central death rates",
    "force": "forces of mortality",
    "cumulative": "cumulative probabilities of death",
    "one-year-q": "one-year probabilities of death",
}
_RATES = tuple(measure for measure in MEASURES if measure not in ("l", "d"))
# Words such as "survival" serve for one year and for a whole life, so these pass for each other.
_LOOK_ALIKE = {"q": "cumulative", "p": "l", "l": "p"}
_HEAVY, _CLEARLY = 1.5, 0.3  # These are a `level`, and a difference in its logarithm.
_IN_UNIT = {"fraction": "in fractions", "percent": "in percent", "per-mille": "per mille"}
_IN_UNIT |= {"per-10000": "per 10,000", "per-100000": "per 100,000"}


class LikeFactors(NoTable):
    """Figures that fall with age as annuity values do."""


class Reading(NamedTuple):
    candidate: Candidate
    table: LifeTable
    measure: str
    unit: str
    entries: list[Entry]
    said: list[str]  # These say what was done to the figures.
    inferred: bool = False  # If so, its measure or its unit was inferred.
    absurdity: str | None = None
    contradiction: str | None = None

    @property
    def objection(self) -> str | None:
        return self.absurdity or self.contradiction

    def expectancy(self) -> str:
        age, years = expectancy(self.table)
        return f"life expectancy {years:.1f} at {age}"

    def closes_with(self, *figures: float) -> bool:
        """The last cell is one of these, under either decimal mark."""
        return any(parse_number(self.entries[-1].cell, mark) in figures for mark in ".,")

    def line(self) -> str:
        lines = [entry.line for entry in self.entries]
        first, last = self.table.first_age, self.entries[-1].age
        unit = f" {_IN_UNIT[self.unit]}" if self.measure in _RATES else ""
        oldest = min(first + last.years - self.entries[0].age.years, self.table.last_age)
        ages = f"ages {first} to {oldest}"
        if last.open_ended:
            ages += "+"
        return (
            f"Read {self.candidate.where}, lines {min(lines)} to {max(lines)}: "
            f"{self.candidate.figures} as {_READ_AS[self.measure]}{unit}, "
            f"{', '.join([ages, *self.said])}; {self.expectancy()}"
        )


def reading_of(candidate: Candidate, siblings: list[Candidate], pick: TableChoice) -> Reading:
    """An absurd reading is given only if it was stated, and no other makes sense."""
    exposed = _exposed_beside(candidate, siblings)
    if exposed and candidate.column.measure == "d" and not (pick.measure or pick.unit):
        _refuse_unless_own_deaths(candidate, exposed, pick)
    found = _Column(candidate, siblings, pick).reading()
    if not found.absurdity or (not found.inferred and cross_check.confirms(siblings, found.table)):
        return found
    insisted = pick.unit or (pick.measure and pick.measure not in _RATES)
    if found.inferred or (not insisted and way_out(candidate, siblings, pick)):
        reason = f"as {_READ_AS[found.measure]} it {found.absurdity}, unlike any life table"
        raise NoTable(candidate, found.entries[0].line, reason)
    return found


def _refuse_unless_own_deaths(candidate: Candidate, exposed: Candidate, pick: TableChoice) -> None:
    """Observed deaths make a table only together with the people who were observed."""
    with contextlib.suppress(TableError):
        table = _Column(candidate, [], pick).reading().table
        if cross_check.confirms([exposed], table):
            return
    title = exposed.column.title
    raise NoTable(
        candidate,
        candidate.pieces[0].rows[0].line,
        f"these are counts of deaths among the {title!r}, and no rates",
        advice=(
            f"add a column of the deaths divided by it. Head that mx if {title!r} is for the "
            "middle of the year, or qx if it is for the start"
        ),
    )


def way_out(
    candidate: Candidate, siblings: list[Candidate], pick: TableChoice, widely: bool = True
) -> str | None:
    """The options that give the most usual table, if any give a sound one.

    The measure that the header names comes first.
    Sought `widely`, many a column has one, so that is only for a column that is surely meant.
    """
    named = candidate.column.measure if candidate.has_clear_header else None
    if named == OTHER or _exposed_beside(candidate, siblings):
        return None
    if not pick.expand and is_abridged(sorted(candidate.ages())):
        return f"{option('expand')}, which interpolates it to single years"
    if table_headers.span(candidate.column.title) and not pick.expand:
        return None
    sound = []
    for measure in [pick.measure] if pick.measure else _worth_trying(candidate, named, widely):
        for unit in _units_worth_trying(candidate, measure, pick):
            options = []
            if measure != (pick.measure or named):
                options.append(option("measure", measure))
            if unit != pick.unit:
                options.append(option("unit", unit))
            with contextlib.suppress(TableError):
                told = pick._replace(measure=measure, unit=unit)
                found = _Column(candidate, siblings, told).reading()
                if options and _is_worth_advice(found, widely):
                    rank = measure != named, strangeness(found.table)
                    sound.append((rank, options, *expectancy(found.table)))
    if not sound:
        return None
    _, options, age, years = min(sound)
    return f"{' '.join(options)}, which gives a life expectancy of {years:.1f} at {age}"


def _worth_trying(candidate: Candidate, named: str | None, widely: bool) -> list[str]:
    first = next((figure for figure in numbers_of(candidate)[1] if figure), 0)
    measures = ["m" if named == "m" else "q", "l" if first == 1 or first >= 100 else "p"]
    if widely:
        measures = [*measures, "cumulative", "l"]
    return list(dict.fromkeys(measures))


def _units_worth_trying(candidate: Candidate, measure: str, pick: TableChoice) -> list[str | None]:
    if pick.unit or measure not in _RATES:
        return [pick.unit]
    if candidate.column.measure == "d" and not table_headers.unit(candidate.column.title):
        return ["fraction"]  # Counts of deaths would pass for rates in some unit.
    return list(UNITS)


def _exposed_beside(candidate: Candidate, siblings: list[Candidate]) -> Candidate | None:
    """The column of those among whom this column's deaths were counted, if it is such a one."""
    column = candidate.column
    is_rate = table_headers.unit(column.title) or not (numbers_of(candidate)[1] > 2).any()
    if column.measure not in ("d", None) or is_rate or any(map(table_headers.symbol, column.names)):
        return None
    return next((c for c in siblings if table_headers.names_exposure(c.column.title)), None)


def _is_worth_advice(found: Reading, widely: bool) -> bool:
    """Any falling or rising column makes some table as l or cumulative, so those need more."""
    table, is_by_differences = found.table, widely and found.measure in ("l", "cumulative")
    is_odd = is_by_differences and (jumps(table) or deaths_only_fall(table))
    return not (found.objection or is_odd or absurdity(table, strict=True))


class _Column:
    def __init__(self, candidate: Candidate, siblings: list[Candidate], pick: TableChoice) -> None:
        self.candidate, self.siblings, self.pick = candidate, siblings, pick
        self.entries = entries_of(candidate, pick)
        self.named = candidate.column.measure
        self.stated = pick.measure or (self.named if candidate.has_clear_header else None)

    def reading(self) -> Reading:
        candidate, entries = self.candidate, self.entries
        if is_abridged([entry.age.years for entry in entries]) and not self.pick.expand:
            raise TableError(f"{candidate.where} is an abridged table, with ages in groups")
        like_factors = not candidate.has_clear_header or self.named == OTHER
        like_factors = like_factors and _fall_like_factors(entries)
        pointer = "annuity factors or life expectancies; see zinsfuss interpolate --factors"
        if like_factors and not self.pick.measure:
            reason = f"no life table can be built from what look like {pointer}"
            raise LikeFactors(candidate, entries[0].line, reason)
        if self.stated == OTHER:
            reason = "no life table can be built from it; it needs q, l, p, d or m"
            advice = ""
            if table_headers.names_force(candidate.column.title):
                advice = f"for the force over each year of age, give {option('measure', 'force')}"
            raise NoTable(candidate, entries[0].line, reason, advice=advice)
        found = read_with(
            candidate,
            entries,
            self.pick,
            self._unless_look_alike,
            _agree,
            lambda r: not r.objection,
        )
        years = table_headers.span(candidate.column.title)
        is_single = not is_abridged([entry.age.years for entry in entries])
        if years and is_single and not self.pick.measure and level(found.table) > _HEAVY:
            reason = f"its chances are for {years} years each, but a life table needs those for one"
            raise NoTable(candidate, entries[0].line, reason)
        return found._replace(contradiction=f"looks like {pointer}") if like_factors else found

    def _unless_look_alike(self, numbers: Floats) -> Reading:
        """An unusual table is in doubt if its look-alike is a usual one, with no jump."""
        found = self._best(numbers)
        measure, strange = _LOOK_ALIKE.get(found.measure), abs(np.log(level(found.table)))
        is_told = self.pick.measure or (found.measure == "l" and numbers[0] >= UNITS[found.unit])
        if is_told or not (measure and strange > np.log(UNUSUAL)):
            return found
        other = self._read(numbers, measure, found.unit, inferred=True)
        if isinstance(other, Unreadable) or other.objection or jumps(other.table):
            return found
        if not abs(np.log(level(other.table))) < min(strange - _CLEARLY, np.log(2 * UNUSUAL)):
            return found
        raise Unreadable(
            self.candidate,
            self.entries[0].line,
            f"these seem to be {_READ_AS[measure]}, and not {_READ_AS[found.measure]}",
            advice="give one of",
            choices=[
                choice_of(("measure", r.measure), remark=r.expectancy()) for r in (other, found)
            ],
        )

    def _best(self, numbers: Floats) -> Reading:
        """The first attempt that leaves no doubt, or else the first."""
        outcomes: list[Reading | Unreadable] = []
        for outcome in self._attempts(numbers):
            if isinstance(outcome, Reading) and not outcome.objection:
                return outcome
            outcomes.append(outcome)
        unknown = "the header does not say what these figures are"
        outcomes.append(NoTable(self.candidate, self.entries[0].line, unknown))
        best = min(outcomes, key=lambda outcome: isinstance(outcome, Unreadable))
        if isinstance(best, Unreadable):
            raise best
        return best

    def _measures(self, numbers: Floats, unit: str) -> list[str]:
        """What the words say, and then what the figures' shape says."""
        if self.stated:
            return [self.stated]
        measures = [self.named] if self.named in MEASURES else []
        shape = _measure_by_shape(self.candidate, numbers, in_unit(self.entries, numbers, unit))
        if shape and shape != self.named and (self.named != OTHER or shape == "q"):
            measures.append(shape)
        return measures

    def _attempts(self, numbers: Floats) -> Iterator[Reading | Unreadable]:
        """Each likely measure in the likely unit, and then other units."""
        unit = unit_of(self.candidate, self.entries, numbers, self.pick)
        measures = self._measures(numbers, unit)
        for measure in measures:
            yield self._read(numbers, measure, unit, inferred=not self.stated)
        rate = next((name for name in measures if name in _RATES), None if self.stated else "q")
        for other in (
            (name for name in UNITS if name != unit and not self.pick.unit) if rate else ()
        ):
            found = self._read(numbers, str(rate), other, inferred=True)
            if isinstance(found, Unreadable) or found.objection:
                continue
            is_plain = other == "fraction" and not absurdity(found.table, strict=True)
            if is_plain or cross_check.confirms(self.siblings, found.table):
                despite = [f"though the file says {unit}"] if unit != "fraction" else []
                yield found._replace(said=[*despite, *found.said])

    def _read(
        self, numbers: Floats, measure: str, unit: str, inferred: bool
    ) -> Reading | Unreadable:
        figures = in_unit(self.entries, numbers, unit) if measure in _RATES else numbers
        try:
            table, used, said = life_table(self.candidate, self.entries, figures, measure)
        except Unreadable as fault:
            return fault
        flags = "holds only 0 and 1" if len(numbers) > 2 and set(numbers) <= {0, 1} else None
        objections = flags or absurdity(table), cross_check.contradiction(self.siblings, table)
        q = measures.open_group_q(table, used, float(figures[-1]), measure, self.siblings)
        if q:
            table = measures.continued(table, used[-1].age.years, q)
            said = [*said, f"the open group continued at q = {q:.4g}"]
        return Reading(self.candidate, table, measure, unit, used, said, inferred, *objections)


def _agree(first: Reading, second: Reading) -> bool:
    one, other = first.table.qx, second.table.qx
    return len(one) == len(other) and np.allclose(one, other, 1e-9, 0)


def _measure_by_shape(candidate: Candidate, numbers: Floats, rates: Floats) -> str | None:
    """`rates` are the numbers freed of their unit."""
    living = np.trim_zeros(numbers, "f")
    steps = np.diff(living)
    mostly_falls = (steps < 0).sum() > (steps > 0).sum()
    if mostly_falls:
        counts = living[0] >= 1000 or (living[0] > 100 and not (living % 1).any())
        if counts or (living[0] in (1, 100) and (steps <= 0).all()):
            return "l"
    titled = [m for title in candidate.block.titles if (m := table_headers.measure(title))]
    if titled[-1:] in (["q"], ["m"]):
        return titled[-1]
    return "q" if (rates <= 1).mean() > 0.8 and (not mostly_falls or rates[0] < 0.5) else None


def _fall_like_factors(entries: list[Entry]) -> bool:
    """Under either decimal mark: from no radix, no more than a life expectancy, and falling."""
    readings = [np.array([parse_number(e.cell, mark) for e in entries], float) for mark in ".,"]
    whole = [numbers for numbers in readings if np.isfinite(numbers).all() and len(numbers) > 1]
    # 98,123 may be the number living; 121.96 is not, but is a factor at a negative rate.
    most = 250 if len(whole) == 1 else 95 - 0.8 * entries[0].age.years
    return any(
        1.5 < reading[0] < most
        and reading[0] != 100
        and (reading % 1).any()
        and (np.diff(reading) < 0).mean() > 0.7
        for reading in whole
    )
