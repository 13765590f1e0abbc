"""A cohort's table, along the diagonal of rates by age and calendar year."""

import re

from zinsfuss.errors import TableError
from zinsfuss.mortality.table import LifeTable, listed_qx
from zinsfuss.readers.files.numbers import folded
from zinsfuss.readers.tables import picking
from zinsfuss.readers.tables.choice import TableChoice
from zinsfuss.readers.tables.readings import Reading
from zinsfuss.readers.tables.weighing import Weighed

_BY_BIRTH = re.compile(r"cohort|kohorte|generation|birth|geburtsjahr|jahrgang|naissance")


def cohort(offered: list[Weighed], pick: TableChoice, birth_year: int, name: str) -> Reading:
    """At age x it has the rate of the year birth_year + x; the last year's rates carry on."""
    by_year: dict[int, list[Weighed]] = {}
    for column in offered:
        if (label := column.candidate.labels.get("year", "")).isdigit():
            by_year.setdefault(int(label), []).append(column)
    if len(by_year) < 2:
        raise TableError(
            f"{name} has no rates by single calendar years, so --birth-year needs --improvement "
            "and --base-year",
            "birth_year",
        )
    if len(by_year) <= max(by_year) - min(by_year):
        raise TableError(f"{name} lacks years between {min(by_year)} and {max(by_year)}")
    readings = {}
    for year, rivals in by_year.items():
        chosen = picking.only_one([column.candidate for column in rivals], pick, name)
        readings[year] = next(column for column in rivals if column.candidate is chosen).reading(
            pick
        )
    latest = readings[max(readings)]
    block = latest.candidate.block
    texts = [*block.titles, *(cell for row in block.header for cell in row.cells if len(cell) < 30)]
    if latest.measure in ("l", "d") or _BY_BIRTH.search(folded(" ".join(texts)).lower()):
        raise TableError(
            f"{name} may have a table for each year of birth, and then has no diagonal; if so, "
            f"give --year {birth_year} in place of --birth-year",
            "birth_year",
        )
    first = max(min(readings) - birth_year, min(r.table.first_age for r in readings.values()))
    rates: list[float] = []
    while not rates or rates[-1] < 1:
        age = first + len(rates)
        table = readings[min(birth_year + age, max(readings))].table
        if not 0 <= age - table.first_age < len(listed_qx(table)):
            break
        rates.append(table.qx[age - table.first_age])
    if not rates:
        raise TableError(f"{name} has no rates for those born in {birth_year}", "birth_year")
    said = [f"along the diagonal for {birth_year}"]
    if birth_year + first + len(rates) - 1 > max(readings):
        said.append(f"with the rates of {max(readings)} for later years")
    return latest._replace(table=LifeTable(rates, first), said=said, inferred=True)
