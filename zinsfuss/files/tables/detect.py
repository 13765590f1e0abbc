"""The one tolerant path: bytes → cells → blocks → candidates → readings → a life table."""

import re
from typing import NamedTuple

from zinsfuss.base.errors import TableError, warn
from zinsfuss.base.wording import option
from zinsfuss.files.choices import TableChoice
from zinsfuss.files.tables import durations, picking
from zinsfuss.files.tables.candidates import Candidate
from zinsfuss.files.tables.cautions import cautions
from zinsfuss.files.tables.entries import numbers_of
from zinsfuss.files.tables.finding import Contents
from zinsfuss.files.tables.picking import column_names, some
from zinsfuss.files.tables.readings import Reading
from zinsfuss.files.tables.weighing import Weighed, weighed
from zinsfuss.lives.adjustments import selected
from zinsfuss.lives.table import LifeTable, listed_qx
from zinsfuss.text import table_headers, vocabulary
from zinsfuss.text.words import folded

_MORTALITY = re.compile(r"mortality|cso|life table|group life", re.IGNORECASE)
_MISFILED = re.compile(r"(adjustment|factoring out) factors|remarriage table", re.IGNORECASE)


class Read(NamedTuple):
    table: LifeTable
    line: str | None  # This says what was read, if that took a choice or an inference.
    inferred: bool


def life_tables(contents: Contents, wants_select: bool) -> list[Candidate]:
    _check_content(contents.tables[0][0].block.metadata, contents.name)
    candidates = picking.whole_tables(durations.with_select_rates(contents.tables, wants_select))
    for candidate in filter(_names_a_kind_of_member, candidates):
        candidate.column = candidate.column._replace(measure=None, is_clear=False)
    return candidates


def _names_a_kind_of_member(candidate: Candidate) -> bool:
    """Survivors or disabled lives whose figures rise with age are no numbers living."""
    column = candidate.column
    if column.measure != "l" or any(map(table_headers.symbol, column.names)):
        return False
    figures = numbers_of(candidate)[1]
    return len(figures) > 4 and bool((figures[1:] > figures[:-1]).mean() > 0.7)


def read_life_table(
    name: str,
    everything: list[Candidate],
    pick: TableChoice,
    selected_at: int | None,
    born: int | None,
) -> Read:
    offered = weighed(picking.matching(everything, pick, name), everything, pick)
    passed_over: tuple[Candidate, ...] = ()
    if born is None:
        candidate = picking.only_one([column.candidate for column in offered], pick, name)
        chosen = next(column for column in offered if column.candidate is candidate)
        found, passed_over = chosen.reading(pick), chosen.passed_over
    else:
        found = cohort(offered, pick, born, name)
    candidate, table = found.candidate, found.table
    table.first_age += durations.ultimate_offset(candidate, pick)
    table.is_projected = born is not None
    _name(table, candidate, name, born)
    line = found.line()
    if passed_over:
        line += f"; it also has {option('column')} {some(column_names(passed_over))}"
    table.remarks = [f"{line}."]
    texts = [*candidate.block.metadata.values(), *candidate.block.titles, candidate.column.title]
    birthday = table_headers.birthday(" ".join(texts))
    if birthday:
        table.remarks = [*table.remarks, f"Its ages are those at the {birthday} birthday."]
    _warn(found, pick)
    if candidate.select:
        period = len(candidate.select[0])
        table.remarks = [
            *table.remarks,
            f"Select period in years: {period}; see {option('selected_at')}.",
        ]
    if selected_at is not None:
        if not candidate.select:
            raise TableError(f"{name} has no select rates", "selected_at")
        table = selected(table, durations.select_rates(candidate, pick), selected_at)
    inferred = _is_a_guess(found) or bool(found.said or passed_over) or found.measure in ("m", "d")
    chose = len(everything) > 1 or found.unit != "fraction" or bool(pick.first_age or pick.last_age)
    return Read(table, line if inferred or found.inferred or chose else None, inferred)


def _is_a_guess(found: Reading) -> bool:
    """Fractions that close with a 1 can only be chances of death, whatever their header."""
    is_plain_q = (found.measure, found.unit) == ("q", "fraction")
    return found.inferred and not (is_plain_q and found.closes_with(1))


def _name(table: LifeTable, candidate: Candidate, name: str, born: int | None) -> None:
    metadata, labels = (
        candidate.block.metadata,
        candidate.labels | ({"year": f"born {born}"} if born else {}),
    )
    parts = dict.fromkeys(labels.get(key) for key in ("sheet", "year", "sex"))
    table.name = metadata.get("table name") or ", ".join(filter(None, [name, *parts]))
    table.source = metadata.get("provider name") or next(iter(candidate.block.titles), "")
    if "table" in labels:
        table.name += f" ({candidate.title or 'table ' + labels['table']})"


def _warn(found: Reading, pick: TableChoice) -> None:
    candidate = found.candidate
    for caution in cautions(found, pick):
        warn(f"{candidate.where}: {candidate.figures} {caution}")
    if candidate.is_hidden and pick.sheet is None:
        warn(
            f"{candidate.where} is hidden, but it is the one read; {option('sheet')} picks one by "
            "name",
            field="sheet",
        )
    if candidate.block.numbers_rows(candidate.pieces[0].age_column):
        warn(
            f"{candidate.where}: the ages are taken from an unheaded column that counts from 1; "
            f"if those are row numbers, give the first row's age with {option('first_age')} AGE",
            field="first_age",
        )


def is_mortality(content: str, table_name: str) -> bool:
    """By the Society of Actuaries' content type, which a few names show to be wrong."""
    return bool(_MORTALITY.search(content)) and not _MISFILED.search(table_name)


def _check_content(metadata: dict[str, str], name: str) -> None:
    content, table_name = metadata.get("content type"), metadata.get("table name", "")
    if content and not is_mortality(content, table_name):
        holds = table_name if _MORTALITY.search(content) else content
        use = f"; use it with {option('improvement')}" if "projection" in content.lower() else ""
        raise TableError(f"{name} is not a life table: it holds {holds}{use}")


def cohort(offered: list[Weighed], pick: TableChoice, birth_year: int, name: str) -> Reading:
    """At age x it has the rate of the year birth_year + x; the last year's rates carry on."""
    by_year: dict[int, list[Weighed]] = {}
    for column in offered:
        label = column.candidate.labels.get("year", "")
        if label.isdigit():
            by_year.setdefault(int(label), []).append(column)
    if len(by_year) < 2:
        raise TableError(
            f"{name} has no rates by single calendar years",
            "birth_year",
            advice=(
                f"so {option('birth_year')} needs {option('improvement')} and {option('base_year')}"
            ),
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
    if latest.measure in ("l", "d") or re.search(
        vocabulary.BY_YEAR_OF_BIRTH, folded(" ".join(texts)).lower()
    ):
        raise TableError(
            f"{name} may have a table for each year of birth, and then has no diagonal; if so, "
            f"give {option('year', birth_year)} in place of {option('birth_year')}",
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
