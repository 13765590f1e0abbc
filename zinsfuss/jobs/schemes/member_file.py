"""A member file, read by the strict rule: the basis accounts for each column, and each row."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain
from typing import cast

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, Ints
from zinsfuss.base.errors import ZinsfussError, warn
from zinsfuss.base.per_row import PerRow
from zinsfuss.base.progress import tracked_by
from zinsfuss.base.wording import did_you_mean, option
from zinsfuss.cases.column_names import ColumnMap, ColumnOptions, check_units, named_places
from zinsfuss.cases.field_columns import Customs, FieldColumns
from zinsfuss.cases.selection import RowFilter, column_kept, plain_cell
from zinsfuss.cases.strict import EVERY_OTHER, strict_mark
from zinsfuss.files import overwriting
from zinsfuss.files.rows import amount_checks
from zinsfuss.files.rows.date_columns import DateReader
from zinsfuss.files.rows.opening import records_of
from zinsfuss.files.rows.records import BadRow, Chunk, Knows, Records
from zinsfuss.files.rows.total_rows import TotalRows
from zinsfuss.files.source import opened_rows
from zinsfuss.jobs.schemes.basis import COPY, SchemeBasis, about
from zinsfuss.jobs.schemes.careers import in_parts
from zinsfuss.jobs.schemes.data_checks import DataChecks
from zinsfuss.jobs.schemes.members import Block, CopiedColumns, Members, tranche
from zinsfuss.jobs.schemes.settings import FIELDS, as_toml
from zinsfuss.request.fields import Field
from zinsfuss.request.files import CaseFile
from zinsfuss.text import case_headers
from zinsfuss.text.money import MoneyStyle
from zinsfuss.text.numbers import DECIMAL_MARKS
from zinsfuss.text.words import column_key

_CHUNK_CHARACTERS = 2**22  # Members share their tables and their sums only within a chunk.
_FAULTS_NAMED = 10


@contextmanager
def opened_members(location: str, file: CaseFile, knows: Knows) -> Iterator[Records]:
    with opened_rows(location, True, file.encoding) as source:
        if source.is_rewritten:
            raise overwriting.refusal(option("output"), source.name)
        yield records_of(source, knows, file.input_sheet, file.hidden_rows)


def column_options(basis: SchemeBasis, file: CaseFile) -> ColumnOptions:
    selecting = [header for rows in basis.groups.values() for header in rows]
    selecting += map(column_kept, file.keep)
    fields = FIELDS | {tranche(header): FIELDS["amount"] for header in basis.amount_columns()}
    options = ColumnOptions(fields, CaseFile(input_fractions=file.input_fractions), selecting, "")
    for header, meaning in basis.columns.items():
        if meaning == COPY:
            options.passed.add(column_key(header))
        else:
            options.mapped[column_key(header)] = meaning
    # A column that sorts members by their status does not say when an annuity on two lives ends.
    options.passed |= options.selecting & {"status"}
    return options


class MemberFile:
    def __init__(self, records: Records, basis: SchemeBasis, file: CaseFile) -> None:
        self._records, self._basis, self._file = records, basis, file
        self._keys = [column_key(header) for header in records.header]
        options = column_options(basis, file)
        self._selectors = {
            header: self._place_of(header, f"{basis.name}, group {group}, rows")
            for group, rows in basis.groups.items()
            for header in rows
        }
        self._map = self._column_map(options)
        self._copied = [
            place
            for place, key in enumerate(self._keys)
            if key in options.passed or (key and place not in self._map.places.values())
        ]
        tranches = list(map(tranche, basis.amount_columns()))
        customs = Customs(partial(strict_mark, records.separator), Field.parse, tranches)
        # An empty cell must stay empty, since each benefit may have its own setting for it.
        gaps = dict.fromkeys(self._map.places, np.nan)
        mark = DECIMAL_MARKS.get(file.input_decimal or "")
        dates = DateReader(file.date_order, records.day_zero)
        self._columns = FieldColumns(records, self._map, gaps, customs, mark, dates)
        self.headers = {name: self._map.shown(place) for name, place in self._map.places.items()}
        if "monthly_salary" in self.headers:
            if "salary" in self.headers:
                raise ZinsfussError(f"{records.name} has two columns for pay; have one copied")
            self.headers["salary"] = self.headers.pop("monthly_salary")
        self._money = [key for key in self._map.places if self._columns.reader(key) == "money"]

    def members(self) -> Members:
        records, lines, blocks, currencies = self._records, [], [], set[MoneyStyle]()
        copied = CopiedColumns([records.header[place] for place in self._copied])
        checks, count = DataChecks(self._basis, self.headers), 0
        for chunk, faults in self._chunks():
            lines.append(np.array([*chunk.lines, *(row.line for row in chunk.bad)], np.intp))
            for block in self._blocks(chunk, faults, count, checks):
                blocks += checks.sound_part(block, lines[-1][block.rows - count])
            rows = slice(count, count + len(chunk.lines))
            copied.add(rows, [chunk.columns[place] for place in self._copied])
            count += len(lines[-1])
            for key in self._money:
                currencies |= amount_checks.currencies_of(self._columns.cells(key))
        if not count:
            raise ZinsfussError(f"{records.name} has no members below its header")
        amount_checks.check_currencies(records.name, currencies)
        currency = amount_checks.common_style(currencies)
        members = Members(records.name, self.headers, copied, blocks, np.hstack(lines), currency)
        checks.report(members, bool(self._file.skip_bad_rows))
        return members

    def _chunks(self) -> Iterator[tuple[Chunk, dict[int, BadRow]]]:
        """Each has been read, and comes with its bad cells. Rows of totals have been taken out."""
        records, places = self._records, self._map.places
        ages = [places[key] for key in ("age", "birth_date") if key in places]
        pooled = [places[key] for key in ("sex", "table") if key in places]
        finder = TotalRows(records.name, places.values(), ages, pooled)
        kept = RowFilter(records, self._file.keep).applied(records.chunks(_CHUNK_CHARACTERS))
        for number, chunk in enumerate(tracked_by(kept, lambda _: records.share_read() or np.nan)):
            if not number:
                self._refuse_unnamed(chunk)
            with about(records.name):
                faults, sums = self._columns.read(chunk), np.zeros(len(chunk.lines))
                for key in self._money:
                    sums += np.nan_to_num(cast(Floats, self._columns.numbers(key)))
                totals = finder.among(chunk, sums, self._columns.numbers("age"))
                if totals:
                    others = np.delete(np.arange(len(chunk.lines)), totals).tolist()
                    chunk = chunk.rows(others)._replace(bad=chunk.bad)
                    faults = self._columns.read(chunk)
            yield chunk, faults
        finder.finish()

    def _place_of(self, header: str, where: str) -> int:
        name, key = self._records.name, column_key(header)
        if self._keys.count(key) > 1:
            raise ZinsfussError(f"{name} has two columns named {header}")
        if key not in self._keys:
            others = self._records.header
            advice = did_you_mean(header, others) or f", but {', '.join(others)}"
            raise ZinsfussError(f"{where}: {name} has no column {header}{advice}")
        return self._keys.index(key)

    def _column_map(self, options: ColumnOptions) -> ColumnMap:
        records, basis = self._records, self._basis
        for header, meaning in basis.columns.items():
            if meaning != COPY:
                self._place_of(header, f"{basis.name}, [columns]")
        for header in self._file.pass_through:
            if header != EVERY_OTHER:
                self._place_of(header, option("pass_through"))
        tranches = {
            tranche(header): self._place_of(header, f"{basis.name}, amount_column")
            for header in basis.amount_columns()
        }
        unread = [self._keys[place] for place in tranches.values()]
        places = named_places(records.name, records.header, options, unread) | tranches
        columns = ColumnMap(records.name, records.header, options, places)
        columns.join_amounts()
        check_units(records.header, options)
        for header in filter(case_headers.has_other_unit, basis.amount_columns()):
            warn(f"{header} is taken as it is, but an amount_column goes by the year")
        for name, place in places.items():
            if name in ("amount", "salary", "monthly_salary", *tranches):
                amount_checks.check_scale(records, place)
                records.check_merges({"amount": place})
        return columns

    def _refuse_unnamed(self, sample: Chunk) -> None:
        columns, unread = self._map, self._map.unread()
        unnamed = [
            place
            for place in unread
            if not columns.is_selecting(place) and (self._keys[place] or any(sample.columns[place]))
        ]
        if not unnamed or EVERY_OTHER in columns.options.passed:
            return
        free = set(columns.options.names) - columns.places.keys() - {"pension", "lump_sum"}
        lines = []
        for header in (columns.header[place] for place in unnamed):
            like = case_headers.likeness(header, free)
            hint = f'  # or "{like.name}", if it is that' if like else ""
            lines.append(f'  {as_toml(header)} = "{COPY}"{hint}')
        named = ", ".join(columns.shown(place) or f"column {place + 1}" for place in unnamed)
        raise ZinsfussError(
            f"{self._basis.name} does not say what to do with {named} in {columns.file}; give each "
            "its field, or have it copied, under [columns]:\n" + "\n".join(lines),
            "columns",
        )

    def _blocks(
        self, chunk: Chunk, faults: dict[int, BadRow], first_row: int, checks: DataChecks
    ) -> Iterator[Block]:
        for line, header, reason in (*chunk.bad, *faults.values()):
            checks.fault(f"{header}: {reason}" if header else reason, [line], kind=str(header))
        groups = self._groups(chunk, checks)
        groups[list(faults)] = -1
        by_the_month = {"amount": "amount"} if self._map.is_monthly else {}
        by_the_month |= {"monthly_amount": "amount", "monthly_salary": "salary"}
        for number, group in enumerate(self._basis.groups):
            for rows in self._columns.groups(np.flatnonzero(groups == number)):
                cells = self._columns.values_of(rows)
                for monthly, yearly in by_the_month.items():
                    if monthly in cells:
                        cells.setdefault(yearly, 12 * cast(Floats, cells.pop(monthly)))
                block = Block(group, first_row + rows, cells)
                yield from in_parts(block) if self._basis.is_active(group) else [block]

    def _groups(self, chunk: Chunk, checks: DataChecks) -> Ints:
        """Each row's group, by its number. It is -1 unless exactly one takes the row."""
        cells = {header: PerRow.of(chunk.columns[n]) for header, n in self._selectors.items()}
        takes = np.ones((len(self._basis.groups), len(chunk.lines)), bool)
        for taken, conditions in zip(takes, self._basis.groups.values(), strict=True):
            for header, wanted in conditions.items():
                named = (rows.get(header, ()) for rows in self._basis.groups.values())
                taken &= _matches(cells[header], wanted, chain.from_iterable(named))
        is_astray = takes.sum(axis=0) != 1
        lines_by_cells: dict[str, list[int]] = {}
        for row in np.flatnonzero(is_astray).tolist():
            said = ", ".join(f"{h} is {x.values[x.which[row]][:40]!r}" for h, x in cells.items())
            names = [name for n, name in enumerate(self._basis.groups) if takes[n, row]]
            fault = f"the groups {' and '.join(names)} each take it"
            if not names:
                fault = "no group takes it"
            if len(lines_by_cells) < _FAULTS_NAMED or f"{said}, and {fault}" in lines_by_cells:
                fault = f"{said}, and {fault}" if said else fault
            lines_by_cells.setdefault(fault, []).append(chunk.lines[row])
        for fault, lines in lines_by_cells.items():
            checks.fault(fault, lines)
        return np.where(is_astray, -1, takes.argmax(axis=0))


def _matches(cells: PerRow[str], wanted: Sequence[str], named: Iterable[str]) -> Flags:
    """A star stands for any cell that no group has `named`."""
    plain, taken = set(map(plain_cell, wanted)), set(map(plain_cell, named))
    each = map(plain_cell, cells.values)
    flags = [cell in plain or (EVERY_OTHER in plain and cell not in taken) for cell in each]
    return np.array(flags, bool).take(cells.which)
