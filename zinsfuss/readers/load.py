"""From a name or path, and a user's options, to the table that is valued."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from zinsfuss.errors import TableError, note
from zinsfuss.mortality import adjustments
from zinsfuss.mortality.table import LifeTable
from zinsfuss.readers import catalogue
from zinsfuss.readers.native import looks_like_toml, read_toml
from zinsfuss.readers.pick import CHOICES, Pick
from zinsfuss.readers.source import Source, opened

Location = str | os.PathLike[str]


def load_table(
    table: Location,
    *,
    sex: str | None = None,
    year: int | str | None = None,
    sheet: str | None = None,
    column: int | str | None = None,
    where: Mapping[str, str] | None = None,
    measure: str | None = None,
    unit: str | None = None,
    decimal: str | None = None,
    select_rows: str | None = None,
    expand: bool = False,
    selected_at: int | None = None,
    tail: str | None = None,
    improvement: Location | None = None,
    base_year: int | None = None,
    birth_year: int | None = None,
    age_shift: int = 0,
    loading: float = 1.0,
) -> LifeTable:
    """A bundled name, a path, `-` or `soa:ID`. The keywords are the command line's options.

    >>> load_table("hm", loading=1.2)
    <LifeTable 'hm, 120% of q', ages 10 to 97>
    """
    where = {name: str(value) for name, value in where.items()} if where else None
    pick = Pick(sex, year, sheet, column, where, measure, unit, decimal, select_rows, expand)
    for option, allowed in {**CHOICES, "tail": ("gompertz",)}.items():
        chosen = tail if option == "tail" else getattr(pick, option)
        if chosen is not None and chosen not in allowed:
            raise TableError(f"{option} must be {' or '.join(allowed)}, not {chosen!r}", option)
    if f"{table}-{sex}" in catalogue.bundled():
        table = f"{table}-{sex}"
    with open_table(table) as source:
        basis = _read(source, pick, selected_at)
    if tail:
        basis = adjustments.with_gompertz_tail(basis)
    if (improvement, base_year, birth_year) != (None, None, None):
        if improvement is None or base_year is None or birth_year is None:
            raise TableError("generational use needs --improvement, --base-year and --birth-year")
        if not (1000 <= base_year <= 3000 and 1000 <= birth_year <= 3000):
            raise TableError("the base year and the birth year need four digits", "birth_year")
        from zinsfuss.readers.detect import read_scale

        with open_table(improvement) as source:
            scale = read_scale(source, Pick(sex=sex))
        basis = adjustments.generation(basis, scale, base_year, birth_year)
    if age_shift:
        basis = adjustments.shifted(basis, age_shift)
    return basis if loading == 1 else adjustments.loaded(basis, loading)


@contextmanager
def open_table(table: Location) -> Iterator[Source]:
    name, bundled = os.fspath(table), catalogue.bundled()
    location = name
    if isinstance(table, str) and name.lower() in bundled:
        location = str(bundled[name.lower()])
    elif name.lower().startswith("soa:"):
        location = str(catalogue.soa_file(name[4:]))
    elif name != "-" and not os.path.exists(name):  # noqa: PTH110 - it takes any text at all
        raise TableError(
            f"{name!r} is neither a file nor a bundled table ({', '.join(bundled)})", "table"
        )
    with opened(location) as source:
        yield source if location == name else source._replace(name=name)


def _read(source: Source, pick: Pick, selected_at: int | None) -> LifeTable:
    if not (source.name.lower().endswith(".toml") or looks_like_toml(source.opening())):
        from zinsfuss.readers.detect import read_life_table

        return read_life_table(source, pick, selected_at)
    table = read_toml(source.whole_text(), source.name)
    if selected_at is not None:
        raise TableError(f"{table.name} has no select rates", "selected_at")
    if pick._replace(sex=None, year=None) != Pick():
        raise TableError(f"{table.name} is one plain table, so there is nothing to pick in it")
    for option in ("sex", "year"):
        if wanted := getattr(pick, option):
            from zinsfuss.readers import vocabulary

            if option == "sex" and (own := vocabulary.sex(table.name)):
                if own != wanted:
                    raise TableError(f"{table.name} is not a table for sex {wanted}", "sex")
            else:
                note(f"{table.name} is one plain table, so the {option} picks nothing")
    return table
