"""The basis: a table by its name or path, and the adjustments that make the table to value on."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from functools import lru_cache
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from zinsfuss.base.errors import TableError, UsageError, ZinsfussError, note
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.base.per_row import PerRow, for_each_case
from zinsfuss.base.wording import option
from zinsfuss.files.choices import Conditions, Table, TableChoice
from zinsfuss.files.tables import catalogue
from zinsfuss.files.tables.cache import FileCache, as_second_file
from zinsfuss.lives import adjustments
from zinsfuss.lives.adjustments import ImprovementScale
from zinsfuss.lives.table import LifeTable
from zinsfuss.request import parsers
from zinsfuss.request.fields import AnyField, Field, FieldGroup, MaybeFlag, MaybeText, MaybeWhole
from zinsfuss.request.parsers import BySex, choice, whole
from zinsfuss.text import notation
from zinsfuss.text.numbers import DECIMAL_MARKS

T = TypeVar("T")
_SCALE = "improvement_"


class TableOptions(FieldGroup):
    title = "Table and basis"
    refusal = TableError

    sex: MaybeText = Field(
        parsers.SEX, "Sex whose table is used: male, female or both.", varies=True
    )
    year: MaybeText = Field(
        parsers.TEXT, "Year of the table in its file, or a period such as 2017-2019.", varies=True
    )
    sheet: MaybeText = Field(parsers.TEXT, "Sheet that holds the table.")
    column: MaybeText = Field(
        parsers.TEXT, "Column that holds the table, by its header or its number."
    )
    where: Field[object, Conditions] = Field(
        parsers.CONDITIONS,
        "Read only the rows of the table's file in which a column has this value.",
        (),
    )
    measure: MaybeText = Field(
        choice("q", "l", "p", "d", "m", "force", "cumulative", "one-year-q"),
        "What the table's column holds. By default, its header says.",
    )
    unit: MaybeText = Field(
        choice("fraction", "percent", "per-mille", "per-10000", "per-100000"),
        "Unit of the table's rates.",
    )
    decimal: MaybeText = Field(
        choice(*DECIMAL_MARKS),
        "Decimal mark of the table's file. It settles a number such as 1.234.",
    )
    first_age: MaybeWhole = Field(
        whole(0, MAX_AGE),
        "First age of the table. In a file with no ages, the age of the first row.",
    )
    last_age: MaybeWhole = Field(whole(0, MAX_AGE), "Last age of the table.")
    encoding: MaybeText = Field(*parsers.TEXT_ENCODING)
    member: MaybeText = Field(parsers.TEXT, "File that holds the table, within a zip archive.")
    expand: MaybeFlag = Field(parsers.FLAG, "Expand a table with groups of ages to single years.")
    select_rows: MaybeText = Field(
        choice("selection", "attained"),
        "Whether the rows of a select table go by the age at selection, or by the attained age.",
    )

    def choice(self) -> TableChoice:
        return TableChoice(*(getattr(self, name) for name in TableChoice._fields))


class Basis(TableOptions):
    table: Field[object, Table | BySex | None] = Field(
        parsers.TABLES,
        "Life table: a name that `zinsfuss tables` lists, a file, soa:ID, or a law.",
        varies=True,
    )
    selected_at: MaybeWhole = Field(
        whole(), "Age at selection, from which the select rates apply.", varies=True
    )
    improvement: Field[object, Table | BySex | None] = Field(
        parsers.SCALES,
        "Yearly fall of mortality after --base-year: a flat rate such as 1.25%, or a scale in a "
        "file or as soa:ID.",
        hint="Like --table, it takes male=NAME and female=NAME for the two sexes.",
    )
    improvement_sheet: MaybeText = Field(parsers.TEXT, "Sheet that holds the scale.")
    improvement_column: MaybeText = Field(parsers.TEXT, "Column that holds the scale.")
    improvement_where: Field[object, Conditions | None] = Field(
        parsers.CONDITIONS,
        "Read only the rows of the scale's file in which a column has this value.",
    )
    improvement_member: MaybeText = Field(
        parsers.TEXT, "File that holds the scale, within a zip archive."
    )
    improvement_unit: MaybeText = Field(TableOptions.unit.parser, "Unit of the scale's rates.")
    improvement_decimal: MaybeText = Field(
        TableOptions.decimal.parser, "Decimal mark of the scale's file."
    )
    improvement_sign: MaybeText = Field(
        choice("positive", "negative"), "Sign that an improvement has in the scale."
    )
    base_year: MaybeWhole = Field(
        whole(), "Calendar year of the table's rates. A bundled table knows its own."
    )
    birth_year: Field[ArrayLike, int | None] = Field(
        whole(),
        "Year of birth, for --improvement or a table by age and year. By default it follows from "
        "the age.",
        varies=True,
    )
    loading: Field[float, float] = Field(
        parsers.LOADING,
        "Factor on each chance of death.",
        1,
        varies=True,
        hint="such as 120% for a fifth more.",
    )
    age_shift: Field[int, int] = Field(
        whole(), "Use the mortality of a life this many years older.", 0, varies=True
    )
    tail: MaybeText = Field(
        choice("gompertz"), "Law that extends a table which ends before all have died."
    )

    has_implied_births = False  # If so, they follow from the ages, and a plain table ignores them.

    def __post_init__(self) -> None:
        self.cache = FileCache()  # Every changed copy shares it.

    def load(self) -> LifeTable:
        table, given = self.need(Basis.table), self.given()
        if isinstance(table, LifeTable) and len(given) == 1:
            return table
        for name in self.per_row():
            raise UsageError(f"{name} must be one value here", name)
        return self.cache.kept(
            frozenset(given.items()), lambda: self._adjusted(self._published(table))
        )

    def by_case(self) -> PerRow[LifeTable]:
        return self.for_each_case("own", self.per_row(), lambda x: self.with_values(x).load())

    def for_each_case(
        self, purpose: str, columns: Mapping[str, Any], make: Callable[[dict[str, Any]], T]
    ) -> PerRow[T]:
        """What is made is kept, since each chunk of a file has much the same cases."""
        if not self.per_row():
            return for_each_case(columns, make)
        common = frozenset(item for item in self.given().items() if item[0] not in columns)

        def kept(case: dict[str, Any]) -> T:
            key = purpose, self.has_implied_births, common, *case.items()
            return self.cache.kept(key, lambda: make(case))

        return for_each_case(columns, kept)

    @property
    def is_by_sex(self) -> bool:
        return isinstance(self.table, BySex) or isinstance(self.improvement, BySex)

    @property
    def is_generational(self) -> bool:
        return bool(self.improvement) or self.base_year is not None

    def lacks_birth_years(self, *other_tables: object) -> bool:
        """A scale or a projection goes by them, and none are given."""
        has_projection = names_a_projection(self.table) and not isinstance(self.year, str)
        wants = self.is_generational or has_projection or any(map(names_a_projection, other_tables))
        return wants and self.birth_year is None

    def with_implied_births(self, years: object) -> "Basis":
        return self.changed(birth_year=years).with_values({"has_implied_births": True})

    def unimproved(self) -> "Basis":
        if not self.is_generational:
            return self
        names = [name for name in self.given() if name.startswith("improvement")]
        return self.with_values(dict.fromkeys([*names, "base_year", "birth_year"]))

    def scale(self) -> ImprovementScale:
        name = self.need(Basis.improvement)
        picks = {
            n.removeprefix(_SCALE): value
            for n, value in self.given().items()
            if n.startswith(_SCALE)
        }

        def read(file: Table, sex: str | None) -> ImprovementScale:
            if isinstance(file, str) and notation.is_typed_rate(file):
                if not isinstance(name, BySex):
                    for pick_name in picks:
                        raise UsageError(f"{option(_SCALE + pick_name)} needs a scale's file")
                return self.cache.kept(("flat", file), lambda: _flat_scale(file))
            encoding = self.encoding if file == self.table else None
            pick = TableOptions.picked_from(picks | {"sex": sex, "encoding": encoding}).choice()
            return self.cache.scale(file, pick, self.improvement_sign)

        if isinstance(name, BySex):
            return self._for_its_sex(name, Basis.improvement, read)
        return read(name, self.sex)

    def other(self, table: Table | None) -> LifeTable:
        """Another table as it is published; or, for None, this one with its basis."""
        if table is None:
            return self.load()
        plain = Basis(table=table)
        plain.cache = self.cache
        with _picking_advice(table):
            return plain.load()

    def beside(self, table: Table | BySex) -> LifeTable:
        """Another table with this basis, but for what was picked within the first one's file."""
        kept = "sex", "improvement", "base_year", "loading", "age_shift"
        picks = (name for name in self.given() if not name.startswith(kept))
        goes_by_birth = self.is_generational or names_a_projection(table)
        dropped = {name: None for name in picks if name != "birth_year" or not goes_by_birth}
        if self.sex in BySex._fields and not isinstance(table, BySex):
            table = BySex(table, table)
        with _picking_advice(table):
            return self.with_values(dropped | {"table": table}).load()

    def _published(self, table: Table | BySex) -> LifeTable:
        def read(name: Table, sex: str | None) -> LifeTable:
            is_cohort = catalogue.is_projection(name) and not self.year
            born = self.birth_year
            if not is_cohort and (self.is_generational or self.has_implied_births):
                born = None
            if sex and not catalogue.bundled_name(name):
                name = catalogue.bundled_name(name, sex) or name
            pick = self.choice()._replace(sex=sex)
            return self.cache.life_table(name, pick, self.selected_at, born)

        if not isinstance(table, BySex):
            return read(table, self.sex)
        found = self._for_its_sex(table, Basis.table, read)
        if _sex_of(found.name) not in (None, self.sex):
            note(f"{found.name} is used for the {self.sex} sex")
        return found

    def _for_its_sex(
        self, files: BySex, given: AnyField, read: Callable[[Table, str | None], T]
    ) -> T:
        """The sex picks within its file only if there is a choice."""
        name = files._asdict().get(self.sex or "")
        if name is None and self.sex:
            raise TableError(f"there is no {option(given.name)} for the sex {self.sex}", "sex")
        if name is None:
            raise TableError(
                f"{option(given.name)} is by sex: give {option('sex')}, or a column sex", "sex"
            )
        try:
            return read(name, None)
        except TableError:
            return read(name, self.sex)

    def _adjusted(self, table: LifeTable) -> LifeTable:
        if self.tail:
            table = adjustments.with_gompertz_tail(table)
        if self.is_generational:
            table = self._generation(table)
        elif picks := [self.fields[name] for name in self.given() if name.startswith(_SCALE)]:
            self.refuse(f"needs {option('improvement')}", *picks)
        if self.age_shift:
            table = adjustments.shifted(table, self.age_shift)
        return table if self.loading == 1 else adjustments.loaded(table, self.loading)

    def _generation(self, table: LifeTable) -> LifeTable:
        name, birth_year = self.improvement, self.birth_year
        base_year = table.base_year if self.base_year is None else self.base_year
        if name is None:
            raise TableError(f"{option('base_year')} needs {option('improvement')}", "base_year")
        if table.is_projected and (self.base_year is None or names_a_projection(self.table)):
            message = f"{table.name} allows for longer lives already, so it takes no improvement"
            raise TableError(message, "improvement")
        if base_year is None:
            raise TableError(
                f"{option('improvement')} needs {option('base_year')}, the calendar year of the "
                f"rates of {table.name}",
                "base_year",
            )
        if birth_year is None:
            raise TableError(f"{option('improvement')} needs {option('birth_year')} here")
        if not (1000 <= base_year <= 3000 and 1000 <= birth_year <= 3000):
            raise TableError("the base year and the birth year need four digits", "birth_year")
        scale = self.scale()
        if {_sex_of(table.name), scale.sex} == {"male", "female"}:
            shown = getattr(name, str(self.sex)) if isinstance(name, BySex) else name
            note(f"{table.name} is improved by {shown}, which is a scale for the {scale.sex} sex")
        if self.base_year is None:  # The table's name then says which year was taken.
            words = scale.words.removesuffix(", ") or "improving"
            scale = scale._replace(words=f"{words} from {base_year}, ")
        return adjustments.generation(table, scale, base_year, birth_year)


def table_names(given: object) -> list[object]:
    """Those in a field that may go by sex, or by row."""
    if isinstance(given, PerRow):
        return [name for one in given.values for name in table_names(one)]
    return list(filter(None, given if isinstance(given, BySex) else [given]))


def names_a_projection(given: object) -> bool:
    return any(map(catalogue.is_projection, table_names(given)))


def _flat_scale(typed: str) -> ImprovementScale:
    try:
        return adjustments.flat_scale(float(notation.parse_rate(typed)))
    except ZinsfussError as error:
        error.field = "improvement"
        raise


def _picking_advice(table: Table | BySex) -> AbstractContextManager[None]:
    name = (table.male or table.female) if isinstance(table, BySex) else table
    return as_second_file(name)


@lru_cache(maxsize=64)
def _sex_of(title: str) -> str | None:
    from zinsfuss.text import table_headers

    return table_headers.sex(title)
