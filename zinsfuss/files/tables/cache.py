"""The files that one command or call has read. Each is parsed once, whatever is picked from it.

The tolerant reader is imported only when needed, so that a bundled table loads quickly.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

from zinsfuss.base.errors import Note, TableError, in_silence, is_silent, note, say_again
from zinsfuss.base.limits import MAX_TOML_BYTES
from zinsfuss.base.wording import Choice, Setting, option, renamed, voice
from zinsfuss.files.choices import Location, Table, TableChoice
from zinsfuss.files.source import Source, opened
from zinsfuss.files.tables import catalogue
from zinsfuss.files.tables.toml_format import looks_like_toml, read_toml, typed_law
from zinsfuss.lives import adjustments
from zinsfuss.lives.adjustments import ImprovementScale
from zinsfuss.lives.table import LifeTable

if TYPE_CHECKING:
    from zinsfuss.estimation.evidence.period_table import FactorTable
    from zinsfuss.files.tables.finding import Contents, Reshape

T = TypeVar("T")
_MOST_KEPT = 4096
_PICKS_OF_A_SCALE = "sheet", "column", "where", "member", "unit", "decimal"


def _note_if_inferred(line: str, inferred: bool) -> None:
    if inferred:
        note(line)


class FileCache:
    def __init__(self) -> None:
        self.on_read: Callable[[str, bool], None] = _note_if_inferred
        self._kept: dict[object, tuple[Any, list[Note]]] = {}
        self._told: set[str] = set()

    def kept(self, key: object, make: Callable[[], T]) -> T:
        """If a trial was the first to ask, the notes wait for whoever asks in earnest."""
        if key not in self._kept:
            with ExitStack() as stack:
                unsaid = stack.enter_context(in_silence()) if is_silent() else []
                try:
                    made: T | TableError = make()
                except TableError as error:
                    made = error  # It is kept too, or each of a million rows would try again.
            if len(self._kept) >= _MOST_KEPT:
                del self._kept[next(reversed(self._kept))]
            self._kept[key] = made, unsaid
        found: T | TableError = self._kept[key][0]
        unsaid = self._kept[key][1]
        if unsaid:
            say_again(unsaid)
            if not is_silent():
                unsaid.clear()
        if isinstance(found, TableError):
            raise found.copy()
        return found

    def clear(self) -> None:
        self._kept.clear()

    def life_table(
        self, name: Table, pick: TableChoice, selected_at: int | None, born: int | None
    ) -> LifeTable:
        try:
            return self._life_table(name, pick, selected_at, born)
        except TableError as error:
            from zinsfuss.files.suggestions import is_quickly_read, offering_what_works

            if is_silent() or not (error.choices and is_quickly_read(name)):
                raise

        def read(settings: Sequence[Setting]) -> LifeTable:
            return self._life_table(name, pick.with_settings(settings), selected_at, born)

        key = "question", name, pick, selected_at, born
        with in_silence():
            return self.kept(key, lambda: offering_what_works(read))

    def _life_table(
        self, name: Table, pick: TableChoice, selected_at: int | None, born: int | None
    ) -> LifeTable:
        ours = catalogue.bundled_name(name)
        if ours and catalogue.is_projection(ours):
            from zinsfuss.files.tables.projections import projection

            table = projection(ours).table(pick.year, born)
            return _unpicked(table, pick._replace(year=None), selected_at, None)
        parsed = name if isinstance(name, LifeTable) else self._parsed(name, pick)
        if isinstance(parsed, LifeTable):
            return _unpicked(parsed, pick, selected_at, born)
        from zinsfuss.files.tables.detect import Read, life_tables, read_life_table

        def read() -> Read:
            select = selected_at is not None or pick.select_rows is not None
            columns = self.kept((parsed, select), lambda: life_tables(parsed, select))
            return read_life_table(parsed.name, columns, pick, selected_at, born)

        table, line, inferred = self.kept((parsed, pick, selected_at, born), read)
        self._tell(line, inferred)
        return table

    def _tell(self, line: str | None, inferred: bool) -> None:
        if line and line not in self._told and not is_silent():
            self._told.add(line)
            self.on_read(line, inferred)

    def scale(self, name: Table, pick: TableChoice, sign: str | None) -> ImprovementScale:
        from zinsfuss.files.tables.scales import read_scale

        key = "scale", name, pick, sign
        try:
            with renamed({field: f"improvement_{field}" for field in _PICKS_OF_A_SCALE}):
                return self.kept(key, lambda: read_scale(self.contents(name, pick), pick, sign))
        except TableError as error:
            error.field = "improvement"
            raise

    def rates_by_age(self, name: Table, pick: TableChoice) -> tuple[int, list[float]]:
        from zinsfuss.files.tables.scales import read_rates_by_age

        with as_second_file(name, ("measure", "q")):
            return read_rates_by_age(self.contents(name, pick), pick)

    def factors(self, name: Table, pick: TableChoice, rates: Sequence[float]) -> "FactorTable":
        """`rates` names that of a column whose header has none."""
        from zinsfuss.files.tables.factors import OF_FACTORS, read_factors

        def read() -> tuple["FactorTable", str]:
            return read_factors(self.contents(name, pick, OF_FACTORS), pick, rates)

        table, line = self.kept(("factors", name, pick, *rates), read)
        self._tell(line, False)
        return table

    def contents(
        self, name: Table, pick: TableChoice, reshape: "Reshape | None" = None
    ) -> "Contents":
        parsed = name if isinstance(name, LifeTable) else self._parsed(name, pick, reshape)
        if isinstance(parsed, LifeTable):
            raise TableError(f"{parsed.name} is a life table, where other figures are needed")
        return parsed

    def _parsed(
        self, name: Location, pick: TableChoice, reshape: "Reshape | None" = None
    ) -> "Contents | LifeTable":
        def parse() -> "Contents | LifeTable":
            if not os.path.exists(name) and (law := typed_law(os.fspath(name))):  # noqa: PTH110
                return law
            with _opened(name, pick) as source:
                if source.name.lower().endswith(".toml") or looks_like_toml(source.opening()):
                    table = read_toml(source.whole_text(MAX_TOML_BYTES).read(), source.name)
                    table.base_year = catalogue.base_year(catalogue.bundled_name(name))
                    return table
                from zinsfuss.files.tables.finding import contents_of

                return contents_of(source, pick, reshape)

        key = name, pick.sheet, pick.where, pick.encoding, pick.member, pick.first_age, reshape
        parsed = self.kept(key, parse)
        if isinstance(parsed, LifeTable) or parsed.only_year in (None, pick.year):
            return parsed
        return self.kept((key, pick.year), parse)


@contextmanager
def as_second_file(table: Table | None, *settings: Setting) -> Iterator[None]:
    """The options of the first file cannot pick within it, so it must be read on its own."""
    try:
        yield
    except TableError as error:
        if error.choices or error.advice:
            error.choices = [
                Choice(settings + choice.settings, choice.remark, str(table))
                for choice in error.choices
            ]
            error.postscript = "\n".join(filter(None, [error.postscript, voice().how_to_pick()]))
        raise


@contextmanager
def _opened(table: Location, pick: TableChoice) -> Iterator[Source]:
    name, bundled = os.fspath(table), catalogue.bundled()
    location = name
    ours = catalogue.bundled_name(table)
    if ours:
        location = bundled[ours]
    elif name.lower().startswith("soa:"):
        from zinsfuss.files.tables.soa import soa_file

        location = str(soa_file(name[4:]))
    elif name != "-" and not os.path.exists(name):  # noqa: PTH110 - it takes any text at all
        if catalogue.bundled_name(table, "male"):
            raise TableError(
                f"{name} is by sex, so the sex must be male or female ({option('sex')})", "sex"
            )
        raise catalogue.no_such_table(name)
    encoding = pick.encoding if location == name else None  # Our own tables are in UTF-8.
    with opened(location, encoding=encoding, member=pick.member) as source:
        yield source if location == name else source._replace(name=name)


def _unpicked(
    table: LifeTable, pick: TableChoice, selected_at: int | None, born: int | None
) -> LifeTable:
    if selected_at is not None:
        raise TableError(f"{table.name} has no select rates", "selected_at")
    if born is not None:
        raise TableError(
            f"{table.name} has the same rates for every generation, so {option('birth_year')} "
            f"needs {option('improvement')}"
        )
    allowed = {"sex", "year", "encoding", "member", "first_age", "last_age"}
    if any(value for name, value in pick._asdict().items() if name not in allowed):
        raise TableError(f"{table.name} is one plain table, so there is nothing to pick in it")
    if pick.sex:
        from zinsfuss.text import table_headers

        named = table_headers.sex(table.name)
        if not named:
            note(f"{table.name} is one plain table, so the sex picks nothing", field="sex")
        elif named != pick.sex:
            raise TableError(f"{table.name} is not a table for sex {pick.sex}", "sex")
    if pick.year:
        note(f"{table.name} is one plain table, so the year picks nothing", field="year")
    if pick.first_age is None and pick.last_age is None:
        return table
    return adjustments.cut(table, pick.first_age, pick.last_age)
