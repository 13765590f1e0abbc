"""When active members will leave, and what they will have earned by then.

Members are valued through model lives at whole ages, of which a scheme has a few hundred. A member
between two birthdays is a straight mix of the two, and so is a spouse between two gaps in age.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, batches, floats
from zinsfuss.base.errors import TableError, ZinsfussError
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.base.per_row import PerRow, combinations, for_each_case
from zinsfuss.contracts.arrays.legs import CELLS, shortest_first
from zinsfuss.contracts.schedule import SLIVER, Amounts
from zinsfuss.files.choices import Table, TableChoice
from zinsfuss.files.tables.cache import FileCache
from zinsfuss.jobs.schemes.annuities import MOVED_AGES, basis_for, with_birth_years, within_tables
from zinsfuss.jobs.schemes.members import Block, rows_of
from zinsfuss.jobs.schemes.settings import FIELDS, Case
from zinsfuss.lives.decrements import DEATH
from zinsfuss.lives.exits import CAUSES, WITHDRAWAL, exits
from zinsfuss.lives.statuses import Lives
from zinsfuss.lives.table import LifeTable
from zinsfuss.lives.table_stack import TableStack
from zinsfuss.request.parsers import BySex
from zinsfuss.request.schemes import Formula, Leaving
from zinsfuss.text.service_terms import Bands, are_bands, parse_bands

# Members who differ in no more than these share their model lives.
_PERSONAL = {*Formula.fields, "age", "also_age", "amount", "count"}
_TELLING_APART = FIELDS.keys() - _PERSONAL | {"born", "also_born"}
_MOST_APART = 2**13


class Earned(NamedTuple):
    """For an exit on each date, as arrays of (dates, members)."""

    pay: Floats  # This is the final pay, as a multiple of today's.
    amount: Floats  # This is the whole benefit.
    accrued: Floats  # This part of it is for the service so far,
    accruing: Floats  # and this is added in the coming year.


def earned(formula: Formula, accrual: float, times: Floats) -> Earned:
    """The benefit is earned evenly up to the exit, as in IAS 19, paragraphs 67 and 70."""
    service, salary = formula.need(Formula.service), formula.need(Formula.salary)

    def counted(years: Floats) -> Floats:
        return years if formula.max_service is None else np.minimum(years, formula.max_service)

    served = counted(service + times)

    def benefit(pay: Floats) -> Floats:
        amount = accrual * pay * salary
        if formula.per_year_of_service:
            amount = amount * served
        if formula.cap is not None:
            amount = np.minimum(amount, formula.cap)
        if formula.vesting is not None:
            amount = amount * (times >= formula.vesting - service - SLIVER)
        return floats(amount)

    # Whoever retires now has earned the whole benefit, even with no service.
    so_far, in_a_year = np.ones((2, *served.shape))
    np.divide(counted(service), served[1:], out=so_far[1:])
    np.divide(counted(service + np.minimum(times[1:], 1)), served[1:], out=in_a_year[1:])
    if formula.attribution == "current-unit":
        pay = _final_pay(formula, times, most_rises=0)
        amount, next_amount = benefit(pay), benefit(_final_pay(formula, times, most_rises=1))
    else:
        pay = _final_pay(formula, times, most_rises=MAX_AGE)
        amount = next_amount = benefit(pay)
    accrued = amount * so_far
    return Earned(pay, amount, accrued, next_amount * in_a_year - accrued)


def _final_pay(formula: Formula, times: Floats, most_rises: int) -> Floats:
    """Pay rises on each anniversary, but an exit on that day still has the old pay."""
    pay, years = Amounts(growth=formula.salary_growth), formula.average_years
    year = np.maximum(np.ceil(times) - 1, 0)
    rises = np.minimum(year, most_rises)
    at_the_top = np.minimum(year - rises + 1, years)
    earlier = pay.in_year(year - years + 1) * pay.total(years - at_the_top)
    return floats((at_the_top * pay.in_year(rises) + earlier) / years)


def in_parts(block: Block) -> list[Block]:
    """Members with their own rates may share no model lives, which would then fill the memory."""
    own = (cells for name, cells in block.cells.items() if name in _TELLING_APART)
    if not any(isinstance(x, np.ndarray) and x.dtype.kind == "f" and x.ndim for x in own):
        return [block]
    return [block.part(rows) for rows in batches(len(block.rows), _MOST_APART)]


class Careers:
    """`models` and `weights` have a column for each member, and a row for each life in the mix."""

    def __init__(self, case: Case, cache: FileCache) -> None:
        leaving, ages, count = Leaving.picked_from(case), case["age"], len(case["age"])
        keys = [_codes(value) for name, value in case.items() if name in _TELLING_APART]
        completed = _completed_service(case["service"], leaving.withdrawal_by_service or [], count)
        kinds = combinations([completed, *(key for key in keys if key is not None)])[1]
        gaps = case["also_age"] - ages if "also_age" in case else np.zeros(count)
        mix = list(product(_whole_neighbours(ages), _whole_neighbours(gaps)))
        self.weights = floats([of_age * of_gap for (_, of_age), (_, of_gap) in mix])
        ages, gaps = (np.hstack([pair[place][0] for pair in mix]) for place in (0, 1))
        firsts, models = combinations([np.tile(kinds, len(mix)), ages, gaps - gaps.min()])
        self.models, self._members = models.reshape(len(mix), count), firsts % count
        self._ages = {"age": floats(ages[firsts])}
        if "also_age" in case:
            self._ages["also_age"] = floats(ages[firsts] + gaps[firsts])
        rates, on_birthdays = _rates(self.as_models(case), leaving, completed[self._members], cache)
        self.exits = exits(rates, on_birthdays, leaving.exits == "mid-year")

    def as_models(self, case: Case) -> Case:
        return rows_of(case, self._members) | self._ages

    def batches(self) -> Iterator[tuple[Ints, int]]:
        """Members of like ages, with the number of dates on which they may leave."""
        dates = np.count_nonzero(self.exits.in_service, axis=0)
        return shortest_first(dates[self.models].max(axis=0), CELLS)


def _whole_neighbours(years: Floats) -> list[tuple[Ints, Floats]]:
    """The whole number below and, if any is not whole, the one above; each with its weight."""
    below = np.floor(years + SLIVER).astype(np.intp)
    past = np.where(years - below > SLIVER, years - below, 0)
    return [(below, 1 - past), (below + (past > 0), past)] if past.any() else [(below, 1 - past)]


def _codes(value: object) -> Ints | None:
    if isinstance(value, PerRow):
        return value.which
    if isinstance(value, np.ndarray) and value.ndim:
        return np.unique(value, return_inverse=True)[1]
    return None


def _completed_service(service: Floats, bands: Bands, count: int) -> Ints:
    """Beyond the last change of rate, more of it makes no difference."""
    changes = [end for run, _ in bands for end in (run.first, run.last + 1) if end <= MAX_AGE + 1]
    years = np.clip(np.floor(service + SLIVER), 0, max(changes, default=0))
    return np.broadcast_to(years.astype(np.intp), count)


def _rates(
    models: Case, leaving: Leaving, completed: Ints, cache: FileCache
) -> tuple[dict[str, Floats], Floats]:
    """Each cause's rates by year, and the shares that retire on each birthday from today."""
    shares = dict(leaving.need(Leaving.retirement_age))
    last_age, today = max(shares), models["age"].astype(np.intp)
    years = np.arange(max(last_age - today.min(), 0) + 1)[:, None]
    ages = np.minimum(today + years, last_age)
    on_birthdays = floats([shares.get(age, 0) for age in range(last_age + 1)])[ages]
    on_birthdays[0] = today >= last_age  # A share that falls on today's age has left already.
    rates = {DEATH: _deaths(models, last_age, years[:-1], cache)}
    for cause in CAUSES[1:]:
        of_case = {"given": getattr(leaving, cause), "sex": models.get("sex"), "cause": cause}
        by_sex = for_each_case(of_case, lambda case: _by_age(cache, **case))
        rates[cause] = floats(by_sex.values)[by_sex.which, ages[:-1]]
    for run, rate in leaving.withdrawal_by_service or ():
        service = completed + years[:-1]
        rates[WITHDRAWAL][(service >= run.first) & (service <= run.last)] = rate
    return rates, on_birthdays


def _deaths(models: Case, retirement_age: int, years: Ints, cache: FileCache) -> Floats:
    basis, early = basis_for(with_birth_years(models), cache), models.get("table_before_start")

    def table_in_service(case: Case) -> LifeTable:
        name, own = case.pop("early"), basis.with_values(case)
        table = own.load() if name is None else own.beside(name)
        if table.open_ended and table.last_age < retirement_age and MOVED_AGES not in models:
            message = f"{table.name} ends at {table.last_age - 1}, before the last retirement_age"
            raise ZinsfussError(message, "table_before_start" if name else "table")
        return table

    tables = for_each_case(basis.per_row() | {"early": early}, table_in_service)
    lives = Lives(tables, np.minimum(models["age"], retirement_age - 1))
    lives = within_tables(lives) if MOVED_AGES in models else lives
    lives.check()
    stack = TableStack([lives], "udd")
    return floats(stack.qx[stack.after(lives, floats(0)).place_after(years) + 0 * years])


def _listed_rates(
    cache: FileCache, cause: str, file: Table, sex: str | None
) -> tuple[int, list[float]]:
    """One file may hold several causes, each under its name."""
    try:
        return cache.rates_by_age(file, TableChoice(sex=sex))
    except TableError as error:
        with suppress(TableError):
            return cache.rates_by_age(file, TableChoice(sex=sex, column=cause))
        # The reader's own advice names keys that would pick within the life table.
        advice = f"it needs a column age, and a column {cause} with rates such as 8% or 0.08"
        raise ZinsfussError(error.message, advice=advice) from None


def _by_age(cache: FileCache, cause: str, given: Table | BySex | None, sex: str | None) -> Floats:
    """An age that is not listed has the rate 0."""
    rates = np.zeros(MAX_AGE + 1)
    try:
        if isinstance(given, BySex):
            given, sex = given._asdict().get(sex or ""), None
            if given is None:
                raise ZinsfussError("it goes by sex, and has no rates for this member's")
        if isinstance(given, str) and are_bands(given):
            for run, rate in parse_bands(given):
                rates[run.first : int(min(run.last, MAX_AGE)) + 1] = rate
        elif given is not None:
            first_age, listed = _listed_rates(cache, cause, given, sex)
            rates[first_age : first_age + len(listed)] = listed[: MAX_AGE + 1 - first_age]
    except ZinsfussError as error:
        error.field = cause
        raise
    return rates
