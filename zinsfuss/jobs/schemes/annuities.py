"""From the settings that hold for some members to their annuities, and to their discount."""

from dataclasses import replace

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.base.errors import ZinsfussError, note
from zinsfuss.base.per_row import PerRow, for_each_case
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.files.tables.cache import FileCache
from zinsfuss.interest.curve import Curve
from zinsfuss.interest.discount import Discount
from zinsfuss.jobs.schemes.settings import OF_INTEREST, Case, without
from zinsfuss.lives import adjustments
from zinsfuss.lives.statuses import Lives
from zinsfuss.request.basis import Basis, names_a_projection
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.schemes import Spouse
from zinsfuss.request.terms import OF_OTHER_LIFE, Ages, AnnuityTerms, AtAnyRates
from zinsfuss.steps import interest
from zinsfuss.steps.compounding import takes_compounding
from zinsfuss.steps.portfolios import check_reversion, portfolio_of

MOVED_AGES = "moved_ages"  # A case has this if a sensitivity has added so much to its age_shift.
_ASSUMED = "spouse_is_assumed"
_OF_TWO_LIVES = (
    *("also_age", "reversion", "status", "death_before_start"),
    *(field.name for field in OF_OTHER_LIFE),
)
_SIGNS = {"male": -1, "female": 1}  # A man's wife is younger by the gap in age.


def with_spouse(case: Case, is_paid: bool = False) -> Case:
    """With `also_age` and the share `married`, if a spouse `is_paid` or has a reversion."""
    if not (is_paid or "status" in case or np.any(case.get("reversion", 0))):
        return without(case, "married", *_OF_TWO_LIVES)
    if "also_age" in case:
        return case | {"married": 1}
    if "status" in case and (case.get("married") or case["status"] == "reversionary"):
        raise ZinsfussError("it needs also_age; an assumed spouse takes a reversion", "status")
    if not case.get("married"):
        return without(case, "married", *_OF_TWO_LIVES)
    gaps = Spouse.picked_from(case).age_gap
    if gaps.any():
        signs = for_each_case({"sex": case.get("sex")}, lambda x: _SIGNS.get(x["sex"], np.nan))
        gaps = gaps * floats(signs.values)[signs.which]
    if np.isnan(gaps).any():
        raise ZinsfussError("it needs each member's sex, as male or female", "age_gap")
    return case | {"also_age": np.maximum(case["age"] + gaps, 0), _ASSUMED: True}


def with_birth_years(case: Case) -> Case:
    """Where the tables go by them. They stay as they are when the lives grow older."""
    if "born" in case and (case.keys() & {"improvement", "base_year"} or has_projection(case)):
        case = {"birth_year": _whole_years(case["born"])} | case
    if "birth_year" not in case or "also_age" not in case or "also_birth_year" in case:
        return case
    if "also_born" in case:
        return case | {"also_birth_year": _whole_years(case["also_born"])}
    if "valuation_date" in case:
        return case
    own = case["birth_year"]
    years = floats(own.values)[own.which] if isinstance(own, PerRow) else own
    return case | {"also_birth_year": _whole_years(years + np.rint(case["age"] - case["also_age"]))}


def basis_for(case: Case, cache: FileCache) -> Basis:
    basis = Basis() if case.get("certain") else Basis.picked_from(case)
    basis.cache, basis.has_implied_births = cache, "born" in case and has_projection(case)
    return basis


def has_projection(case: Case) -> bool:
    others = case.get("table_before_start"), case.get("also_table")
    is_cohort = names_a_projection(case.get("table")) and "year" not in case
    return is_cohort or any(map(names_a_projection, others))


def annuities_of(case: Case, cache: FileCache) -> Portfolio:
    """Each is of 1 a year. Its value is linear in the reversion, which bears the share married."""
    given = {"defer": 0} | case
    if "reversion" in case:
        check_reversion(floats(case["reversion"]))
        given["reversion"] = case["reversion"] * case["married"]
    if case.get("certain"):
        given = without(given, "table_before_start", "fractional", *_OF_TWO_LIVES)
    terms = AnnuityTerms.picked_from(given)
    portfolio = portfolio_of(Ages(age=case["age"]), basis_for(case, cache), terms)
    lives = list(portfolio.lives)
    if MOVED_AGES in case and "also_table" in case:  # `age_shift` alone leaves that table as it is.
        tables = lives[1].tables
        moved = [adjustments.shifted(table, case[MOVED_AGES]) for table in tables.values]
        lives[1] = lives[1]._replace(tables=PerRow(moved, tables.which))
    for place, life in enumerate(lives):
        if MOVED_AGES in case or (place and _ASSUMED in case):
            lives[place] = within_tables(life)
    return replace(portfolio, lives=lives)


def within_tables(lives: Lives) -> Lives:
    """An age that we made up must not be refused, so a table's first and last rates serve."""
    tables, ages = lives
    first_ages = floats([table.first_age for table in tables.values])[tables.which]
    if (ages < first_ages).any():
        note("an assumed spouse who is below the table's first age has the rate of that age")
        tables = PerRow(list(map(adjustments.from_birth, tables.values)), tables.which)
    ends = lives.ends()
    return Lives(tables, np.where(ages < ends, ages, ends - 1))


def discount_of(case: Case, cache: FileCache) -> Discount:
    if isinstance(case.get("rate"), str):  # Segment rates are a curve.
        case = without(case, "rate") | {"curve": case["rate"]}
    # A source keeps its curve, so each file is read once.
    given = map(case.get, (*OF_INTEREST[1:], "valuation_date"))
    key = tuple(value if isinstance(value, Curve) else str(value) for value in given)
    source = cache.kept(key, lambda: CurveSource.picked_from(case))
    return takes_compounding(interest.discount_of)(AtAnyRates.picked_from(case), source)


def _whole_years(years: Floats) -> PerRow[int]:
    first, last = int(years.min()), int(years.max())
    return PerRow(range(first, last + 1), np.asarray(years - first, np.intp))
