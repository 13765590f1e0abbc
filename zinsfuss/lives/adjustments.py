"""From a published table to a valuation basis. Each step gives another plain table."""

from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import TableError, ZinsfussError, note
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.interest.rates import percent
from zinsfuss.lives.laws import Makeham
from zinsfuss.lives.table import LifeTable, derived, listed_qx

_TAIL_FIT_AGES = 15
_MOST_IMPROVEMENT = 0.1


class ImprovementScale(NamedTuple):
    """Yearly falls in q, by age (rows) and calendar year (columns; one if they do not vary)."""

    first_age: int
    first_year: int | None
    rates: Floats
    sex: str | None = None
    words: str = ""  # These join the name of a table that it improves.


def flat_scale(rate: float) -> ImprovementScale:
    """The same yearly fall at every age and in every year."""
    if abs(rate) > _MOST_IMPROVEMENT:
        raise ZinsfussError(f"an improvement of {percent(rate)} a year is not credible")
    return ImprovementScale(0, None, floats([[rate]]), words=f"improving {percent(rate)} a year, ")


def _rescaled(table: LifeTable, factors: Floats | float, change: str) -> LifeTable:
    """A published q of 1 ends the table, and is not scaled."""
    scaled = np.where(table.qx == 1, 1, table.qx * factors)
    return derived(table, scaled[: len(listed_qx(table))], table.first_age, change)


def loaded(table: LifeTable, factor: float) -> LifeTable:
    if not 0 <= factor < np.inf:
        raise TableError(f"a loading cannot be {percent(factor)}", "loading")
    return _rescaled(table, factor, f"{percent(factor)} of q")


def shifted(table: LifeTable, years: int) -> LifeTable:
    """A life aged x takes the rates of age x + years."""
    dropped = max(0, years - table.first_age)
    if dropped >= len(listed_qx(table)) or abs(years) > MAX_AGE:
        raise TableError(f"a shift of {years} years leaves nothing of {table.name}", "age_shift")
    first_age = table.first_age - years + dropped
    moved = derived(table, listed_qx(table)[dropped:], first_age, f"ages {years:+d}")
    if isinstance(table.law, Makeham):
        moved.law = table.law._replace(b=table.law.b * table.law.c**years)
    elif table.law:
        moved.law = table.law._replace(omega=table.law.omega - years)
    return moved


def from_birth(table: LifeTable) -> LifeTable:
    """Its first rate holds at all younger ages."""
    qx = np.append(np.full(table.first_age, table.qx[0]), listed_qx(table))
    return derived(table, qx, 0, "from age 0")


def cut(table: LifeTable, first_age: int | None, last_age: int | None) -> LifeTable:
    first, last = (
        max(first_age or 0, table.first_age),
        table.last_age if last_age is None else last_age,
    )
    qx = listed_qx(table)[first - table.first_age : max(last + 1 - table.first_age, 0)]
    if not len(qx):
        raise TableError(f"{table.name} has no ages from {first} to {last}", "first_age")
    shorter = derived(table, qx, first, f"ages {first} to {first + len(qx) - 1}")
    shorter.law = table.law
    return shorter


def spliced(early: LifeTable, late: LifeTable, age: int) -> LifeTable:
    """The rates of one table below this age, and of the other from it."""
    below, above = age - early.first_age, age - late.first_age
    if not 0 < below <= len(listed_qx(early)):
        raise TableError(f"{early.name} has no rate at age {age - 1}", "table_before_start")
    if not 0 <= above < len(late.qx):
        raise TableError(f"{late.name} has no rate at age {age}, when payments start", "table")
    table = derived(late, np.append(early.qx[:below], listed_qx(late)[above:]), early.first_age, "")
    table.name = f"{early.name} until {age}, and then {late.name}"
    return table


def generation(
    table: LifeTable, scale: ImprovementScale, base_year: int, birth_year: int
) -> LifeTable:
    """The rate at age x is that of the year birth_year + x. The scale's edges carry on."""
    ages = table.ages.astype(int)
    rows = np.clip(ages - scale.first_age, 0, len(scale.rates) - 1)
    yearly = np.log1p(-scale.rates)
    # These are the base year and each age's own year, counted from the scale's first.
    years = np.stack([base_year + 0 * ages, birth_year + ages]) - (scale.first_year or base_year)
    columns = np.clip(years, 0, yearly.shape[1] - 1)
    falls = yearly.cumsum(axis=1)[rows, columns] + (years - columns) * yearly[rows, columns]
    since_base = falls[1] - falls[0]
    factors = np.exp(np.minimum(since_base, 700))
    # Projected backwards, young ages that the cohort has long passed must not end the table.
    ceiling = np.nextafter(1, 0) / np.maximum(table.qx, 1e-300)
    improved = _rescaled(table, np.minimum(factors, ceiling), f"{scale.words}born {birth_year}")
    improved.base_year, improved.is_projected = None, True
    return improved


def with_gompertz_tail(table: LifeTable) -> LifeTable:
    """Continue the last figure at the slope of ln μ over the last fifteen ages."""
    if not table.open_ended:
        note(f"{table.name} ends with q = 1, so there is no tail to add")
        return table
    recent = listed_qx(table)[-_TAIL_FIT_AGES:]
    if len(recent) < 3 or recent.min() == 0:
        raise TableError("a Gompertz tail needs three or more last ages with q above 0", "tail")
    forces = -np.log1p(-recent)
    slope = np.polyfit(np.arange(len(forces)), np.log(forces), 1)[0]
    if slope < -1e-9:
        raise TableError("no Gompertz tail fits: mortality falls at the last ages", "tail")
    if table.last_age > MAX_AGE:
        note(f"{table.name} already runs past age {MAX_AGE}, so no tail is added")
        return table
    years = np.arange(1, MAX_AGE - table.last_age + 1)
    tail = forces[-1] * np.exp(np.minimum(slope * years, 50))
    qx = np.append(listed_qx(table), -np.expm1(-tail[np.cumsum(tail) - tail < 40]))
    return derived(table, floats(qx), table.first_age, "Gompertz tail")


class SelectRates(NamedTuple):
    """q by (age at selection, whole years since), for a select period of so many years."""

    rates: dict[tuple[int, int], float]
    period: int


def selected(ultimate: LifeTable, select: SelectRates, age: int) -> LifeTable:
    """The table of a life selected at `age`: its select rates, then the ultimate ones."""
    years = [year for year in range(select.period) if (age, year) in select.rates]
    if not years:
        ages = [start for start, year in select.rates if year == 0] or [0]
        raise TableError(
            f"{ultimate.name} has no select rates for age {age}; "
            f"they run from age {min(ages)} to {max(ages)}",
            "selected_at",
        )
    qx = [select.rates[age, year] for year in years]
    resume = age + years[-1] + 1 - ultimate.first_age
    rest = listed_qx(ultimate)[max(resume, 0) :]
    cut_short = years[-1] + 1 < select.period and len(rest) > 0
    if qx[-1] < 1 and (resume < 0 or cut_short or years[-1] - years[0] >= len(years)):
        raise TableError(
            f"{ultimate.name} lacks some of the rates of a life selected at {age}", "selected_at"
        )
    return derived(ultimate, np.append(qx, rest), age + years[0], f"selected at {age}")
