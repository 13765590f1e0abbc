"""The basis: a table by its name or path, and the adjustments that make the table to value on."""

import shlex
from typing import Any

from zinsfuss.errors import TableError, note
from zinsfuss.mortality import adjustments
from zinsfuss.mortality.table import LifeTable
from zinsfuss.readers import forms
from zinsfuss.readers.facts import fact
from zinsfuss.readers.forms import Table, choice, whole
from zinsfuss.readers.tables import catalogue
from zinsfuss.readers.tables.hints import Pick
from zinsfuss.readers.tables.shelf import Shelf, suggestions_after

_SCALE = "improvement_"


class Basis(Pick):
    table = fact(forms.TABLE, "A bundled name, a file, - or soa:ID.", column=True)
    selected_at = fact(whole(), "Use the select rates from this age.", column=True)
    improvement = fact(forms.TABLE, "An improvement scale: a file or soa:ID.")
    improvement_sheet = fact(forms.TEXT, "Pick the scale's sheet.")
    improvement_column = fact(forms.TEXT, "Pick its column.")
    improvement_where = fact(forms.CONDITIONS, "Pick its rows.")
    improvement_member = fact(forms.TEXT, "Pick its file within a zip archive.")
    improvement_unit = fact(Pick.unit.form, "How it is scaled.")
    improvement_decimal = fact(Pick.decimal.form, "Its decimal mark.")
    improvement_sign = fact(choice("positive", "negative"), "The sign of an improvement in it.")
    base_year = fact(whole(), "The calendar year of the table.")
    birth_year = fact(
        whole(), "For generational rates: by a scale, or along a diagonal of years.", column=True
    )
    loading = fact(forms.SHARE, "Use this share of each q, such as 120%.", 1, column=True)
    age_shift = fact(whole(), "Use the rates of lives this much older.", 0, column=True)
    tail = fact(choice("gompertz"), "Extend a table that ends with q below 1.")

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        self.shelf = Shelf()  # shared with every changed copy

    def load(self) -> LifeTable:
        table, given = self.need(Basis.table), self.given()
        if isinstance(table, LifeTable) and len(given) == 1:
            return table
        return self.shelf.kept(
            frozenset(given.items()), lambda: self._adjusted(self._published(table))
        )

    def other(self, table: Table | None) -> LifeTable:
        """Another table as it is published; or, for None, this one with its basis."""
        if table is None:
            return self.load()
        plain = Basis(table=table)
        plain.shelf = self.shelf
        with suggestions_after(f"zinsfuss tables {shlex.quote(str(table))} --output one.toml"):
            return plain.load()

    def _published(self, table: Table) -> LifeTable:
        if self.sex and f"{table}-{self.sex}" in catalogue.bundled():
            table = f"{table}-{self.sex}"
        born = None if self.improvement or self.base_year else self.birth_year
        return self.shelf.life_table(table, Pick(**self.given()), self.selected_at, born)

    def _adjusted(self, table: LifeTable) -> LifeTable:
        if self.tail:
            table = adjustments.with_gompertz_tail(table)
        if self.improvement or self.base_year is not None:
            table = self._generation(table)
        elif picks := [self.declared[name] for name in self.given() if name.startswith(_SCALE)]:
            self.refuse("needs --improvement", *picks)
        if self.age_shift:
            table = adjustments.shifted(table, self.age_shift)
        return table if self.loading == 1 else adjustments.loaded(table, self.loading)

    def _generation(self, table: LifeTable) -> LifeTable:
        from zinsfuss.readers.files import vocabulary

        name, base_year, birth_year = self.improvement, self.base_year, self.birth_year
        if name is None or base_year is None or birth_year is None:
            raise TableError("generational use needs --improvement, --base-year and --birth-year")
        if not (1000 <= base_year <= 3000 and 1000 <= birth_year <= 3000):
            raise TableError("the base year and the birth year need four digits", "birth_year")
        picks = {
            n.removeprefix(_SCALE): own for n, own in self.given().items() if n.startswith(_SCALE)
        }
        pick = Pick(**picks, sex=self.sex, encoding=self.encoding if name == self.table else None)
        scale = self.shelf.scale(name, pick, self.improvement_sign)
        if {vocabulary.sex(table.name), scale.sex} == {"male", "female"}:
            note(f"{table.name} is improved by {name}, which is a scale for the {scale.sex} sex")
        return adjustments.generation(table, scale, base_year, birth_year)
