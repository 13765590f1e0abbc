"""Who is insured: each life's age, and the table that its sex and its year of birth give it."""

from contextlib import suppress
from typing import Any, TypeVar, cast

import numpy as np

from zinsfuss.base import calendar
from zinsfuss.base.arrays import Array, Floats, Numbers, floats, require
from zinsfuss.base.errors import TableError, UsageError, note, warn
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.base.per_row import PerRow, for_each_case
from zinsfuss.base.wording import option
from zinsfuss.contracts.schedule import SLIVER
from zinsfuss.files.choices import Table
from zinsfuss.lives.adjustments import spliced
from zinsfuss.lives.statuses import OTHER_SEX, Lives
from zinsfuss.lives.table import LifeTable
from zinsfuss.request.basis import Basis
from zinsfuss.request.fields import AnyField
from zinsfuss.request.parsers import BySex
from zinsfuss.request.terms import OF_OTHER_LIFE, Ages, AnnuityTerms, LifeTerms

Cases = TypeVar("Cases", bound=Ages)
_DESCRIBING_THE_OTHER = {"also_age", "valuation_date", *(field.name for field in OF_OTHER_LIFE)}


def with_ages(cases: Cases, terms: LifeTerms) -> Cases:
    """From their dates of birth, if they have any."""
    if terms.birth_date is None:
        return cases
    return cases.changed(age=_ages(cases.age, terms, LifeTerms.birth_date))


def lives_of(ages: Floats, basis: Basis, terms: LifeTerms, defer: Numbers = 0) -> list[Lives]:
    early = terms.table_before_start if isinstance(terms, AnnuityTerms) else None
    if basis.lacks_birth_years(early, terms.also_table):
        terms = _dated(terms)
        basis = basis.with_implied_births(_birth_years(ages, terms.birth_date, terms))
    tables = basis.by_case()
    others = list(terms.also or ())
    if terms.also_age is not None or terms.also_birth_date is not None:
        terms.refuse("does not go with also_age or also_birth_date", LifeTerms.also)
        others = [(None, _ages(terms.also_age, terms, LifeTerms.also_birth_date))]
    elif terms.also is None:
        terms.refuse(f"needs {option('also')}", LifeTerms.status, *OF_OTHER_LIFE)
    # A bare --also is one more life on the very same table.
    is_described = terms.given().keys() & _DESCRIBING_THE_OTHER or basis.is_by_sex
    lives = [
        Lives(tables, ages) if early is None else _waiting(Lives(tables, ages), early, basis, defer)
    ]
    for table, other_ages in others:
        if table is None and is_described:
            lives.append(Lives(_other_tables(basis, terms, ages, other_ages) or tables, other_ages))
        elif table is None and early is not None:
            lives.append(Lives(_same_tables(basis, early, other_ages), other_ages))
        elif table is None:
            lives.append(Lives(tables, other_ages))
        else:
            lives.append(Lives(_as_published(table, tables, basis), other_ages))
    return lives


def warn_about_birthdays(table: LifeTable, notes_nearest: bool = True) -> None:
    """A table by the nearest birthday suits exact ages, so only its name makes that a warning."""
    from zinsfuss.text.table_headers import birthday

    named = birthday(table.name)
    said = named or birthday(" ".join(table.remarks))
    is_doubtful = bool(named) or said != "nearest"
    if said and (is_doubtful or notes_nearest):
        tell = warn if is_doubtful else note
        tell(
            f"{table.name} goes by the age at the {said} birthday, but dates of birth give exact "
            f"ages; to follow the table, give those whole ages as {option('age')} or a column age"
        )


def _same_tables(basis: Basis, early: object, other_ages: Floats) -> PerRow[LifeTable]:
    def table(case: dict[str, Any]) -> LifeTable:
        name, own = case.pop("early"), basis.with_values(case)
        return _reaching(other_ages, own.load(), own, name)

    return for_each_case(basis.per_row() | {"early": early}, table)


def _reaching(ages: Floats, table: LifeTable, basis: Basis, early: Table | None) -> LifeTable:
    """A table of pensioners may begin after a spouse's age. The `early` one serves until then."""
    if early is None or not (ages < table.first_age).any():
        return table
    note(f"below the first age of its table, the other life is on {option('table_before_start')}")
    return basis.cache.kept(
        ("reaching", table, early), lambda: spliced(basis.beside(early), table, table.first_age)
    )


def _waiting(lives: Lives, early: object, basis: Basis, defer: Numbers) -> Lives:
    """Each year of age that begins before the start takes its rate from the `early` table."""
    starts = np.where((defer > 0) & (lives.ages >= 0), lives.ages + defer, 0).clip(0, 2 * MAX_AGE)
    changes = np.ceil(starts - SLIVER).astype(np.intp)
    if (changes - starts > SLIVER).any():
        note("where payments start between birthdays, the table changes at the next birthday")

    def table(case: dict[str, Any]) -> LifeTable:
        key = "spliced", *case.items()  # Each chunk of a file asks for the same tables.
        name, late, age = case.pop("early"), case.pop("late"), case.pop("change")
        if name is None or not age:
            return cast(LifeTable, late)
        return basis.cache.kept(
            key, lambda: spliced(basis.with_values(case).beside(name), late, age)
        )

    by_case = {
        "early": early,
        "late": lives.tables,
        "change": PerRow(range(2 * MAX_AGE + 1), changes),
    }
    return Lives(for_each_case(basis.per_row() | by_case, table), lives.ages)


def _as_published(names: Any, usual: PerRow[LifeTable], basis: Basis) -> PerRow[LifeTable]:
    if isinstance(names, PerRow) and None in names.values:
        pairs = {"name": names, "usual": usual}
        return for_each_case(pairs, lambda c: basis.other(c["name"]) if c["name"] else c["usual"])
    return for_each_case({"name": names}, lambda case: basis.other(case["name"]))


def _ages(stated: Floats | None, terms: LifeTerms, births: AnyField) -> Floats:
    dates = getattr(terms, births.name)
    if dates is None:
        assert stated is not None
        return stated
    if terms.valuation_date is None:
        raise UsageError(f"{option(births.name)} needs {option('valuation_date')}", births.name)
    ages = calendar.exact_ages(dates, terms.valuation_date)
    require(~(ages < 0), ages, lambda _: "the birth is after the valuation date", births.name)
    if stated is None:
        return ages
    require(
        ~(np.abs(ages - stated) > 1),
        ages,
        lambda age: f"the date of birth gives the age {age:.2f}, which is not the one stated",
        births.name,
    )
    return np.where(np.isnan(ages), stated, ages)


def _birth_years(ages: Floats, dates: Array | None, terms: LifeTerms) -> Floats:
    assert terms.valuation_date is not None
    years = calendar.years_of_birth(ages, terms.valuation_date)
    return years if dates is None else np.where(np.isnat(dates), years, calendar.year_of(dates))


def _dated(terms: LifeTerms) -> LifeTerms:
    if terms.valuation_date is not None:
        return terms
    today = calendar.current_day()
    note(
        f"the years of birth follow from the ages today, {today}; {option('valuation_date')} "
        "names another day"
    )
    return terms.changed(valuation_date=today)


def _other_tables(
    basis: Basis, terms: LifeTerms, ages: Floats, other_ages: Floats
) -> PerRow[LifeTable] | None:
    """None if no case has the other life."""
    lacks = np.isnan(other_ages)
    if lacks.all():
        return None
    born = None
    if basis.birth_year is not None:
        years = _other_birth_years(basis, terms, ages, other_ages)
        born = Basis.birth_year.check(np.where(lacks, np.nanmax(years), years))
    of_other = {field.name: getattr(terms, field.name) for field in OF_OTHER_LIFE}

    def of_case(case: dict[str, Any]) -> tuple[LifeTable, Basis, Table | None]:
        sex, name, year = (case.pop(field.name) for field in OF_OTHER_LIFE)
        case["birth_year"] = year or case["birth_year"]
        early = case.pop("early")
        own, found = _of_other_life(basis.with_values(case), sex, name)
        return found, own, early

    more = {"birth_year": born, "early": terms.given().get("table_before_start")}
    each = basis.for_each_case("other", basis.per_row() | of_other | more, of_case)
    return PerRow([_reaching(other_ages, *found) for found in each.values], each.which)


def _other_birth_years(basis: Basis, terms: LifeTerms, ages: Floats, other_ages: Floats) -> Floats:
    if terms.valuation_date is not None:
        return _birth_years(other_ages, terms.also_birth_date, terms)
    if terms.also_birth_year is None:
        note("the other life's year of birth is taken from the difference in age")
    first: Any = basis.birth_year
    years = floats(first.values)[first.which] if isinstance(first, PerRow) else first
    return floats(years + np.rint(ages - other_ages))


def _of_other_life(
    basis: Basis, sex: str | None, name: Table | BySex | None
) -> tuple[Basis, LifeTable]:
    """`basis` is the first life's, with the other's year of birth. The other's is given back."""
    assumed = sex or OTHER_SEX.get(basis.sex or "", basis.sex)
    own = basis.with_values({"sex": assumed})
    if name is not None:
        own = _with_own_scale(own, basis).with_values({"loading": None, "age_shift": None})
        return own, own.beside(name)
    try:
        own.unimproved().load()
    except TableError:
        if sex or basis.is_by_sex or assumed == basis.sex:
            raise
        note(f"{basis.table} has no {assumed} table, so the other life is taken as {basis.sex} too")
        return basis, basis.load()
    own = _with_own_scale(own, basis)
    return own, own.load()


def _with_own_scale(own: Basis, first: Basis) -> Basis:
    """The scale that was given may be for the first life's sex alone."""
    scale = own.improvement
    if scale is None or isinstance(scale, BySex) or {own.sex, first.sex} != set(BySex._fields):
        return own
    with suppress(TableError):
        own.scale()
        return own
    from zinsfuss.files.tables.soa import soa_twin

    twin = soa_twin(scale, str(own.sex))
    tell = note if twin else warn
    tell(
        f"{scale} is for the {first.sex} sex, and the other life takes {twin or 'it too'}; "
        f"{option('improvement')} takes male=NAME and female=NAME"
    )
    return own.with_values({"improvement": BySex(twin or scale, twin or scale)})
