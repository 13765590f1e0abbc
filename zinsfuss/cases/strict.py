"""The one rule for columns.

- A column is read if its header is a field's name, or if --map names it.
- Any other column must be named by --pass-through, --by or --keep.
- An option fills the empty cells of its column, and is refused if there are none.
- A field that cannot change the result is refused.
- A number with two readings is refused, unless the file or --input-decimal settles it.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from zinsfuss.base.errors import UsageError, ZinsfussError, in_silence
from zinsfuss.base.wording import Choice, Setting, choice_of, option
from zinsfuss.cases.column_names import (
    ColumnMap,
    check_units,
    earlier_results,
    field_name,
    named_places,
)
from zinsfuss.cases.field_columns import Customs
from zinsfuss.cases.rows import DESTINATIONS, OF_OTHER_LIFE, Rule, Valued, Valuer
from zinsfuss.cases.trials import can_change
from zinsfuss.files.rows.number_columns import Mark, shown_mark
from zinsfuss.files.rows.records import Chunk, Records
from zinsfuss.request.basis import TableOptions
from zinsfuss.request.fields import AnyField
from zinsfuss.text import case_headers
from zinsfuss.text.money import Money, among, mark_shown_by, settled
from zinsfuss.text.numbers import Amount, TwoReadings

EVERY_OTHER = "*"


def strictly_settled(given: Mapping[str, object], mark: str | None) -> dict[str, object]:
    """Typed amounts, by the decimal `mark` that was told, or that the others among them show."""
    sums = list(among(list(given.values()), Money))
    amounts = [*among(list(given.values()), Amount), *(money.written for money in sums)]
    mark = mark or mark_shown_by(amounts)
    for amount in amounts:
        if amount.is_open and mark is None:
            raise amount.question()
    for money in sums:  # A typed sum has been read already, and must not go against the mark.
        if money.written.is_open and money != money.written.under(mark).value:
            raise TwoReadings(money.written.text)
    return settled(given, lambda _: mark)


def strict_mark(separator: str, field: AnyField, cells: list[str], others: Iterable[str]) -> Mark:
    """A column's decimal mark, if its own numbers or the file's others show one."""
    shown = shown_mark(cells, others, separator)
    if field.parser.has_thousands or (shown and shown.sign):
        return shown or Mark(None)
    # An age or a term is never in the thousands, so its mark is the decimal one.
    marks = [mark for mark in ".," if mark in "".join(cells)]
    return Mark(marks[0] if len(marks) == 1 else None)


class StrictRule(Rule):
    def valuer(self, records: Records, sample: Chunk) -> Valuer:
        name, header, options = records.name, records.header, self.options
        self._records, self._column_mark = records, partial(strict_mark, records.separator)
        self._results = earlier_results(header, options.fields, sample)
        places = named_places(name, header, options, unread=self._results)
        self._columns = ColumnMap(name, header, options, places)
        self._columns.join_amounts()
        self._refuse_unnamed(sample)
        check_units(header, options)
        given, fields = self.request.options, self.request.fields
        may_be_empty = [name for name in OF_OTHER_LIFE if name not in given]
        customs = Customs(self._column_mark, self._amounts_in_cell, may_be_empty)
        self._valuer = self.request.valuer(records, self._columns, customs)
        # These have yet to show that they can change a result.
        self._untried_columns = set(places)
        self._untried_options = {name for name in given if fields[name].column}
        self._untried_options |= given.keys() & {"known", "change"}
        self._filled_columns: set[str] = set()
        self._has_rows = False
        return self._valuer

    def check(self, chunk: Chunk, valued: Sequence[Valued]) -> None:
        self._has_rows = self._has_rows or bool(valued)
        columns = self._valuer.columns
        self._filled_columns |= {
            k for k in self._untried_columns if "".join(columns.cells(k)).strip()
        }
        self._untried_options -= columns.filled_by_option
        self._untried_options -= self._valuer.options_taken & self.request.scenarios[0].keys()
        for _, _, question, from_cells in valued:
            given = question.given().keys()
            for key in self._untried_columns & self._filled_columns:
                # Segment rates stand in the column of rates, but give a curve.
                name = "curve" if key == "rate" and key not in from_cells else field_name(key)
                if name in from_cells and name in given and can_change(question, name):
                    self._untried_columns.remove(key)
            for name in (self._untried_options & given).difference(from_cells):
                if can_change(question, name):
                    self._untried_options.remove(name)

    def finish(self) -> None:
        if not self._has_rows:
            return
        file, places = self._columns.file, self._columns.places
        idle = sorted(places[key] for key in self._untried_columns & self._filled_columns)
        if idle:
            headers = [self._columns.header[place] for place in idle]
            named = " and ".join(map(self._columns.shown, idle))
            message = f"{file}: {named} cannot change the result of this command"
            if any(self._columns.keys[place] in self.options.mapped for place in idle):
                raise UsageError(message, "map", advice="give --pass-through in place of its --map")
            choices = [choice_of(*(("pass_through", header) for header in headers))]
            raise UsageError(message, "pass_through", advice="to copy it, give", choices=choices)
        for name in sorted(self._untried_options):
            raise self._idle_option(name)

    def _idle_option(self, name: str) -> UsageError:
        columns, rivals = self._columns, DESTINATIONS if name in DESTINATIONS else [name]
        headers = [
            columns.header[n] for key, n in columns.places.items() if field_name(key) in rivals
        ]
        if name in self._valuer.options_taken or not headers:
            return UsageError(
                f"{option(name)} cannot change the result for {columns.file}; leave it out", name
            )
        return UsageError(
            f"{option(name)} would fill no empty cell of {', '.join(headers)} in {columns.file}",
            name,
            advice="leave it out or, to use it for every row, give",
            choices=[choice_of(*(("pass_through", header) for header in headers))],
        )

    def _refuse_unnamed(self, sample: Chunk) -> None:
        columns, options = self._columns, self.options
        unnamed = [
            place
            for place in columns.unread()
            if not columns.is_selecting(place)
            and (columns.keys[place] or any(sample.columns[place]))
        ]
        # A column of valuation dates is no mere label, though no row can set that field.
        settings = {name for name, field in options.fields.items() if field.is_option}
        settings -= {*options.names, *TableOptions.fields, "change"}
        if EVERY_OTHER in options.passed:
            options.passed |= {columns.keys[n] for n in unnamed} - settings
            unnamed = [place for place in unnamed if columns.keys[place] in settings]
        if options.takes_look_alikes:
            message = "--map auto guesses, and so does not go with --strict"
            raise UsageError(message, "map", advice="name each column, as in --map HEADER=NAME")
        if not unnamed:
            return
        named = ", ".join(columns.shown(place) or f"column {place + 1}" for place in unnamed)
        message = f"{columns.file}: no field of a row is named like {named}"
        for key in settings.intersection(columns.keys[place] for place in unnamed):
            message += f". {option(key)} is one for all the rows"
        choices = self._ways_to_name(unnamed, sample)
        advice = "say how each such column is meant, as in"
        if not choices:
            needed = " and ".join(self.request.lacking(columns.places))
            advice = f"a row needs {needed}, so name its column with {option('map')}"
        raise UsageError(message, "pass_through", advice=advice, choices=choices)

    def _ways_to_name(self, unnamed: Sequence[int], sample: Chunk) -> list[Choice]:
        """Only those that give a row all that it needs, from cells that can be read."""
        header, free = self._columns.header, set(self.options.names) - self._columns.places.keys()
        copied: list[Setting] = [("pass_through", header[place]) for place in unnamed]
        mapped = list(copied)
        for number, place in enumerate(unnamed):
            like = case_headers.likeness(header[place], free)
            if not like or like.objection or self._columns.keys[place] in self._results:
                continue
            if self._can_be_read(place, like.name, sample):
                mapped[number] = "map", f"{header[place]}={like.name}"
                free.remove(like.name)
        if self.request.lacking(set(self.options.names) - free):
            return []
        if mapped == copied or self.request.lacking(self._columns.places):
            return [choice_of(*mapped)]
        return [choice_of(*mapped), choice_of(*copied, remark="if none of them counts")]

    def _can_be_read(self, place: int, name: str, sample: Chunk) -> bool:
        alone = replace(self._columns, places={name: place}, is_monthly=False)
        customs = Customs(self._column_mark, lambda field, cell: field.parse(cell), ())
        with in_silence(), suppress(ZinsfussError):
            columns = self.request.columns(self._records, alone, customs)
            return len(columns.read(sample)) <= len(sample.lines) / 2
        return True  # What is left open about it will be asked then.

    def _amounts_in_cell(self, field: AnyField, cell: str) -> object:
        mark = self.request.decimal_mark or self._valuer.columns.mark_seen
        return strictly_settled({field.name: field.parse(cell)}, mark)[field.name]
