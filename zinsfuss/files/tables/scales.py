"""Rates by age that are no life table: improvement scales, and the incidence of an event."""

import numpy as np

from zinsfuss.base.arrays import Floats
from zinsfuss.base.errors import TableError, warn
from zinsfuss.base.wording import option
from zinsfuss.files.choices import TableChoice
from zinsfuss.files.tables import picking, soa
from zinsfuss.files.tables.candidates import Candidate
from zinsfuss.files.tables.entries import check_consecutive, read_rates
from zinsfuss.files.tables.finding import Contents
from zinsfuss.lives.adjustments import ImprovementScale
from zinsfuss.text import table_headers


def read_scale(contents: Contents, pick: TableChoice, falls_are: str | None) -> ImprovementScale:
    """By age, or by age and calendar year. `falls_are` gives the sign of an improvement."""
    name, metadata = contents.name, contents.tables[0][0].block.metadata
    identity = metadata.get("table identity", "").strip()
    _check_content(name, metadata, identity)
    chosen, first_year = _years_or_one(_columns(contents, pick), pick, name)
    columns = [_by_age(candidate, pick) for candidate in chosen]
    if len({(first, len(rates)) for first, rates in columns}) > 1:
        raise TableError(f"{name}: its years do not all cover the same ages")
    rates = np.column_stack([rates for _, rates in columns])
    if falls_are == "negative" or (not falls_are and identity in soa.SOA_FALLS_ARE_NEGATIVE):
        rates = -rates
    _check_rates(name, rates, has_unit=bool(pick.unit), has_sign=bool(falls_are))
    sex = chosen[0].labels.get("sex") or table_headers.sex(name)
    return ImprovementScale(columns[0][0], first_year, rates, sex)


def _check_content(name: str, metadata: dict[str, str], identity: str) -> None:
    content = metadata.get("content type")
    if content and "projection" not in content.lower():
        raise TableError(f"{name} is not an improvement scale: it holds {content}")
    if identity in soa.SOA_NO_YEARLY_SCALE:
        reason = soa.SOA_NO_YEARLY_SCALE[identity]
        raise TableError(f"{name} ({metadata.get('table name')}) is not a yearly scale: {reason}")
    if identity in soa.SOA_DOUBTFUL:
        warn(f"{name} {soa.SOA_DOUBTFUL[identity]}")


def _years_or_one(
    offered: list[Candidate], pick: TableChoice, name: str
) -> tuple[list[Candidate], int | None]:
    """A column for each calendar year, with the first year; or the one column for all years."""
    years = [candidate.labels.get("year", "") for candidate in offered]
    if len(years) < 2 or len(set(years)) < len(years) or not all(map(str.isdigit, years)):
        return [picking.only_one(offered, pick, name, across_years=True)], None
    if int(max(years)) - int(min(years)) >= len(years):
        raise TableError(f"{name} lacks years between {min(years)} and {max(years)}")
    return sorted(offered, key=lambda candidate: candidate.labels["year"]), int(min(years))


def _check_rates(name: str, rates: Floats, has_unit: bool, has_sign: bool) -> None:
    if rates.max() >= 0.5:
        may_be_percent = not has_unit and np.median(rates) > 0.05
        hint = ""
        if may_be_percent:
            hint = f"; if the figures are in percent, give {option('unit', 'percent')}"
        raise TableError(f"{name}: an improvement of {rates.max():g} a year is not credible{hint}")
    by_age = rates.mean(axis=1)
    if not has_sign and (by_age < 0).sum() > 0.8 * np.count_nonzero(by_age):
        warn(
            f"{name} makes mortality rise at nearly all ages; if it counts improvement as "
            f"negative, give {option('improvement_sign', 'negative')}",
            field="improvement_sign",
        )
    if np.median(by_age) > 0.1:
        warn(
            f"{name} lowers mortality by {np.median(by_age):.0%} a year; see "
            f"{option('improvement_unit')}",
            field="improvement_unit",
        )


def read_rates_by_age(contents: Contents, pick: TableChoice) -> tuple[int, list[float]]:
    """The first age and the rates of one column."""
    return _by_age(picking.only_one(_columns(contents, pick), pick, contents.name), pick)


def _columns(contents: Contents, pick: TableChoice) -> list[Candidate]:
    offered = picking.whole_tables(contents.candidates)
    if not any("sex" in candidate.labels for candidate in offered):
        pick = pick._replace(sex=None)
    offered = picking.matching(offered, pick, contents.name)
    return [c for c in offered if c.column.measure in (None, "q")] or offered


def _by_age(candidate: Candidate, pick: TableChoice) -> tuple[int, list[float]]:
    entries, rates = read_rates(candidate, pick)
    check_consecutive(candidate, entries)
    return entries[0].age.years, rates.tolist()
