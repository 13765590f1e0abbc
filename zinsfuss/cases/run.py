"""One question for every row of a file, answered a chunk at a time."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Ints
from zinsfuss.base.errors import TableError, UsageError, ZinsfussError, note
from zinsfuss.base.progress import tracked_by
from zinsfuss.base.wording import option
from zinsfuss.cases.field_columns import FieldColumns
from zinsfuss.cases.file_checks import Scrutiny
from zinsfuss.cases.naming import ColumnMap, ColumnOptions, is_about_offers
from zinsfuss.cases.selection import RowFilter, column_kept
from zinsfuss.files.rows.amount_checks import common_style
from zinsfuss.files.rows.date_columns import DateReader
from zinsfuss.files.rows.opening import records_of
from zinsfuss.files.rows.records import CHUNK_CHARACTERS, BadRow, Chunk, Records
from zinsfuss.files.source import Source
from zinsfuss.request.files import CaseFile, FileTotals
from zinsfuss.request.question import Question
from zinsfuss.request.terms import LifeTerms
from zinsfuss.results import headings
from zinsfuss.results.answers import Answer, in_case_order, widest
from zinsfuss.results.columns import RATE, Column, Columns
from zinsfuss.text.money import MoneyStyle
from zinsfuss.text.notation import is_path
from zinsfuss.text.numbers import DECIMAL_MARKS

Found = tuple[Ints, Answer]  # Some rows, with their answer.
_TRIAL_ROWS = 20
DESTINATIONS = "rate", "curve", "shift"  # Each says where to value, in place of the others.


class ValuedChunk(NamedTuple):
    chunk: Chunk
    rows: Ints  # This has the chunk's row for each result.
    results: Columns


class CaseRun:
    """The question or else the file must have the `needed` fields. It may not give `fixed` ones."""

    def __init__(
        self,
        question: Question[Answer],
        needed: Sequence[str],
        file: CaseFile,
        source: Source,
        on_skip: Callable[[str], None],
        fixed: Sequence[str] = (),
        totals: FileTotals = FileTotals(),  # noqa: B008 - it holds nothing
        finds: str = "value",
    ) -> None:
        for name, value in question.groups[0].given().items():
            if np.shape(value)[-1:] > (1,):
                raise UsageError(f"with --input, give one {option(name)}, or a column of them")
        self._question, self._needed, self.file, self._on_skip = question, needed, file, on_skip
        selecting, is_totalled = [*map(column_kept, file.keep), *totals.by], bool(totals.total)
        self._options = ColumnOptions(
            question.fields(), file.map, file.pass_through, fixed, selecting, is_totalled, finds
        )
        self.records = self._records_of(source)
        path, methods = Path(source.name), question.given().get("method", ["one"])
        self._size = path.stat().st_size if path.is_file() else np.nan
        self._position = source.position
        self.finds_rates, self.skipped = "value" in question.fields(), 0
        self.drops_totals = False  # A Total row before any valued row is not written out.
        self.result_columns: list[Column] = []  # The first valued rows settle these.
        self._first_answer: Answer | None = None
        self.on_answer: Callable[[Answer, Chunk, Ints], None] = lambda *_: None
        # Each method, and each year of a reserve, multiplies a chunk's rows and so its memory.
        rows_each = 32 if "all" in methods or finds == "reserve" else len(methods)
        chunks = self.records.chunks(CHUNK_CHARACTERS // rows_each)
        chunks = RowFilter(self.records, file.keep).applied(chunks)
        first = list(islice(chunks, 2))
        self._chunks = chain(first, chunks)
        self.length = None if len(first) > 1 else sum(len(chunk.lines) for chunk in first)
        sample = first[0] if first else Chunk([], [[] for _ in self.records.header], None, [])
        # Look-alikes are taken unasked only if no row can be valued without them.
        self._map_columns(sample, guesses=False)
        if self._column_map.could_guess and not self._can_run(sample):
            self._map_columns(sample, guesses=True)
        self._start_reading()
        self._scrutiny = Scrutiny(
            question, self.records, self._column_map, self.columns, is_totalled
        )

    def valued_chunks(self) -> Iterator[ValuedChunk]:
        yield from map(self._valued, tracked_by(self._chunks, lambda _: self._share_read()))
        self._scrutiny.finish()

    def basis(self) -> list[str]:
        """How the file was read, and how its first row was valued."""
        first = self._first_answer
        if first and first.portfolio and first.portfolio.lives:
            lines = headings.heading(first.portfolio.rows(0))
        else:
            lines = first.heading() if first else []
        lines += first.basis if first and "curve" in self._question.given() else []
        return [self._scrutiny.understood(), *(f"The first row: {line}" for line in lines)]

    @property
    def money(self) -> MoneyStyle | None:
        """How a liability's amounts are shown. It is None for any other question."""
        return self._first_answer and self._first_answer.money and self._scrutiny.money()

    @property
    def currency(self) -> MoneyStyle | None:
        if named := self._scrutiny.currencies:
            return common_style(named)
        return self._first_answer and self._first_answer.currency

    @property
    def has_decimal_commas(self) -> bool:
        """By the numbers read so far. Where none has a mark, semicolons imply commas."""
        return self.columns.mark_seen == "," or (
            self.columns.mark_seen is None and self.records.separator == ";"
        )

    @property
    def is_of_offers(self) -> bool:
        return is_about_offers(self._options.fields)

    def is_result(self, column: Column) -> bool:
        """Or else it says what was asked, and is not to be rounded."""
        return not (self._first_answer and column in self._first_answer.keys)

    def leave_out_repeated_rate(self) -> None:
        """A liability's results have their rate, which the file may have given already."""
        first, places = self._first_answer, self._column_map.places.keys()
        has_others = {"shift", "curve"} & {*places, *self._question.given()}
        if first and RATE in first.keys and "rate" in places and not has_others:
            self.result_columns = [column for column in self.result_columns if column is not RATE]

    def _records_of(self, source: Source) -> Records:
        given, options, file = self._question.given(), self._options, self.file
        kind = (
            given.get("kind", options.fields["kind"].default) if "known" in options.fields else ""
        )
        is_liability = kind in ("liability", "entry-age")
        if not is_liability or given.keys() & {"known", "factors", "table"}:
            records = records_of(source, options.knows, file.input_sheet, file.hidden_rows)
            options.pass_earlier_results(records.header)
            return records
        from zinsfuss.cases.plan_sheets import as_plans, knows_of_plans

        records = records_of(source, knows_of_plans(options), file.input_sheet, file.hidden_rows)
        options.pass_earlier_results(records.header)
        return as_plans(records, options, given)

    def _share_read(self) -> float:
        return self.records.share_read() or self._position() / self._size

    def _valued(self, chunk: Chunk) -> ValuedChunk:
        faults = self.columns.read(chunk)
        totals = self._scrutiny.total_rows(chunk)
        found, bad = self._found(chunk, faults, totals, goes_on=bool(self.file.skip_bad_rows))
        self._report([*chunk.bad, *bad])
        self._scrutiny.check(chunk, found)
        for line in dict.fromkeys(line for _, answer in found for line in answer.basis):
            note(line)
        if found and self._first_answer is None:
            _, self._first_answer = min(found, key=lambda some: some[0][0])
        pieces = []
        for rows, answer in found:
            self.on_answer(answer, chunk, rows)
            lengths = len(answer.methods) if answer.lengths is None else answer.lengths
            pieces.append((np.repeat(rows, lengths), answer.columns()))
        self.result_columns = self.result_columns or (widest(pieces) if pieces else [])
        pieces += [(np.array(totals), {})] if totals and self.result_columns else []
        if not pieces:
            self.drops_totals = self.drops_totals or bool(totals)
            return ValuedChunk(chunk, np.empty(0, np.intp), {})
        return ValuedChunk(chunk, *in_case_order(pieces, self.result_columns, no_text=None))

    def _report(self, bad: list[BadRow]) -> None:
        for row in sorted(bad, key=lambda row: row.line):
            if not self.file.skip_bad_rows:
                raise ZinsfussError(row.message(self.records))
            self._on_skip(f"Skipped {row.message(self.records)}")
            self.skipped += 1

    def _map_columns(self, sample: Chunk, guesses: bool) -> None:
        name, header, given = self.records.name, self.records.header, self._question.given()
        self._column_map = ColumnMap(name, header, sample.columns, self._options, given, guesses)

    def _start_reading(self) -> None:
        request = self._question.fields(), self._question.given(), self._needed
        mark, order = DECIMAL_MARKS.get(self.file.input_decimal or ""), self.file.date_order
        self.columns = FieldColumns(
            self.records, self._column_map, *request, mark, DateReader(order, self.records.day_zero)
        )

    def _can_run(self, chunk: Chunk) -> bool:
        try:
            self._start_reading()
            later = list(range(_TRIAL_ROWS, len(chunk.lines)))
            return not chunk.lines or bool(
                self._found(chunk, self.columns.read(chunk), later, goes_on=True)[0]
            )
        except ZinsfussError:
            return False

    def _found(
        self, chunk: Chunk, faults: dict[int, BadRow], left_out: list[int], goes_on: bool
    ) -> tuple[list[Found], list[BadRow]]:
        groups = self.columns.groups(np.delete(np.arange(len(chunk.lines)), [*faults, *left_out]))
        bad = [faults[row] for row in faults.keys() - set(left_out)]

        def blame(rows: Ints, error: ZinsfussError) -> None:
            header = self.columns.header_of(error.field)
            bad.extend(BadRow(chunk.lines[row], header, str(error)) for row in rows)

        return [found for rows in groups for found in self._answers(rows, blame, goes_on)], bad

    def _answers(
        self, rows: Ints, blame: Callable[[Ints, ZinsfussError], None], goes_on: bool
    ) -> Iterator[Found]:
        try:
            cells = self.columns.fields_of(rows)
        except ZinsfussError as error:
            blame(rows, error)
            return
        # A row's own rate takes the place of a curve for all, and its own curve that of a rate.
        replaced = DESTINATIONS if cells.keys() & DESTINATIONS else ()
        question = self._question.without(*replaced).changed(**cells).flat((len(rows),))
        terms = (group for group in question.groups if isinstance(group, LifeTerms))
        has_own_terms = any(group.differs_by_case for group in terms)
        is_the_command = self.columns.is_uniform and not self.result_columns
        for places, outcome in question.outcomes(np.arange(len(rows))):
            if isinstance(outcome, Answer):
                if "curve" in cells and not is_path(cells["curve"]):  # The row itself says all.
                    outcome = outcome._replace(basis=())
                if has_own_terms:  # No one heading is true of all these rows.
                    outcome = outcome._replace(heading=list)
                yield rows[places], _for_rows(outcome, len(places))
            elif isinstance(outcome, TableError | UsageError) and is_the_command:
                raise outcome  # No row is to blame.
            else:
                blame(rows[places], outcome)
                if not goes_on:
                    return


def _for_rows(answer: Answer, count: int) -> Answer:
    """Rows with no cells of their own were one case."""
    if answer.lengths is not None:
        repeats = count // len(answer.lengths)
        by_year = {column: np.tile(x, repeats) for column, x in answer.methods[0].items()}
        return answer._replace(methods=[by_year], lengths=np.tile(answer.lengths, repeats))
    methods = [{c: np.broadcast_to(x, count) for c, x in one.items()} for one in answer.methods]
    return answer._replace(methods=methods)
