"""The basis: a table by its name or path, and the adjustments that make the table to value on."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from zinsfuss.errors import TableError, note
from zinsfuss.mortality import adjustments
from zinsfuss.mortality.table import LifeTable
from zinsfuss.readers import forms
from zinsfuss.readers.facts import fact
from zinsfuss.readers.files.source import Source, opened
from zinsfuss.readers.forms import Table, choice, whole
from zinsfuss.readers.tables import catalogue
from zinsfuss.readers.tables.hints import Pick
from zinsfuss.readers.tables.toml_format import looks_like_toml, read_toml

_TABLES_KEPT = 512


class Basis(Pick):
    table = fact(forms.TABLE, "A bundled name, a file, - or soa:ID.", column=True)
    selected_at = fact(whole(), "Use the select rates from this age.", column=True)
    improvement = fact(forms.TABLE, "An improvement scale: a file or soa:ID.")
    base_year = fact(whole(), "The calendar year of the table.")
    birth_year = fact(whole(), "The year of birth, for generational rates.", column=True)
    loading = fact(forms.SHARE, "Use this share of each q, such as 120%.", 1, column=True)
    age_shift = fact(whole(), "Use the rates of lives this much older.", 0, column=True)
    tail = fact(choice("gompertz"), "Extend a table that ends with q below 1.")

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        # Shared with every changed copy: standard input can be read only once.
        self._loaded: dict[object, LifeTable] = {}

    def load(self) -> LifeTable:
        table, given = self.need(Basis.table), self.given()
        if isinstance(table, LifeTable) and len(given) == 1:
            return table
        key = frozenset(given.items())
        if key not in self._loaded:
            if len(self._loaded) >= _TABLES_KEPT:
                del self._loaded[next(reversed(self._loaded))]
            self._loaded[key] = self._adjusted(self._published(table))
        return self._loaded[key]

    def other(self, table: Table | None) -> LifeTable:
        """Another table as it is published; or, for None, this one with its basis."""
        plain = Basis(table=table)
        plain._loaded = self._loaded
        return (self if table is None else plain).load()

    def _published(self, table: Table) -> LifeTable:
        if isinstance(table, LifeTable):
            return _unpicked(table, self)
        if self.sex and f"{table}-{self.sex}" in catalogue.bundled():
            table = f"{table}-{self.sex}"
        with open_table(table) as source:
            if source.name.lower().endswith(".toml") or looks_like_toml(source.opening()):
                return _unpicked(read_toml(source.whole_text(), source.name), self)
            from zinsfuss.readers.tables.detect import read_life_table

            return read_life_table(source, self, self.selected_at)

    def _adjusted(self, table: LifeTable) -> LifeTable:
        if self.tail:
            table = adjustments.with_gompertz_tail(table)
        scale, base_year, birth_year = self.improvement, self.base_year, self.birth_year
        if (scale, base_year, birth_year) != (None, None, None):
            if scale is None or base_year is None or birth_year is None:
                raise TableError(
                    "generational use needs --improvement, --base-year and --birth-year"
                )
            if not (1000 <= base_year <= 3000 and 1000 <= birth_year <= 3000):
                raise TableError("the base year and the birth year need four digits", "birth_year")
            from zinsfuss.readers.tables.detect import read_scale

            with open_table(scale) as source:
                rates = read_scale(source, Pick(sex=self.sex))
            table = adjustments.generation(table, rates, base_year, birth_year)
        if self.age_shift:
            table = adjustments.shifted(table, self.age_shift)
        return table if self.loading == 1 else adjustments.loaded(table, self.loading)


@contextmanager
def open_table(table: Table) -> Iterator[Source]:
    if isinstance(table, LifeTable):
        raise TableError(f"{table.name} is a life table, where a file of other rates is needed")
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


def _unpicked(table: LifeTable, pick: Basis) -> LifeTable:
    if pick.selected_at is not None:
        raise TableError(f"{table.name} has no select rates", "selected_at")
    if any(getattr(pick, name) for name in Pick.declared.keys() - {"sex", "year"}):
        raise TableError(f"{table.name} is one plain table, so there is nothing to pick in it")
    for option in ("sex", "year"):
        if wanted := getattr(pick, option):
            from zinsfuss.readers.files import vocabulary

            if option == "sex" and (own := vocabulary.sex(table.name)):
                if own != wanted:
                    raise TableError(f"{table.name} is not a table for sex {wanted}", "sex")
            else:
                note(f"{table.name} is one plain table, so the {option} picks nothing")
    return table
