"""One question for every row of a file, answered a chunk at a time."""

from collections.abc import Callable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Ints
from zinsfuss.base.errors import ZinsfussError, note
from zinsfuss.base.progress import tracked_by
from zinsfuss.base.wording import Restated, option
from zinsfuss.cases.column_names import is_about_offers
from zinsfuss.cases.file_checks import FileChecks, point_to_scheme
from zinsfuss.cases.idle_options import left_to_note, note_idle_in_rows
from zinsfuss.cases.rows import FileRequest, Valued
from zinsfuss.cases.rules import rule_for
from zinsfuss.cases.selection import RowFilter
from zinsfuss.files.rows.amount_checks import common_style
from zinsfuss.files.rows.records import CHUNK_CHARACTERS, BadRow, Chunk
from zinsfuss.files.source import Source
from zinsfuss.results import headings
from zinsfuss.results.answers import Answer, in_case_order, widest
from zinsfuss.results.columns import RATE, Column, Columns
from zinsfuss.text.money import MoneyStyle
from zinsfuss.text.words import column_key

_MANY_RESULTS = 32  # A row has about so many with all the methods, or with a reserve's years.


class ValuedChunk(NamedTuple):
    chunk: Chunk
    rows: Ints  # This has the chunk's row for each result.
    results: Columns


class CaseRun:
    def __init__(
        self, request: FileRequest, source: Source, on_skip: Callable[[str], None]
    ) -> None:
        self.request, self.file, self._on_skip = request, request.file, on_skip
        self._rule = rule_for(request)
        self.records = self._rule.records(source)
        point_to_scheme(request, self.records)
        path = Path(source.name)
        self._size = path.stat().st_size if path.is_file() else np.nan
        self._position = source.position
        self.finds_rates, self.skipped = "value" in request.fields, 0
        self.drops_totals = False  # A Total row before any valued row is not written out.
        self.result_columns: list[Column] = []  # The first valued rows settle these.
        self._first_answer: Answer | None = None
        self.on_answer: Callable[[Answer, Chunk, Ints], None] = lambda *_: None

        chunks = self.records.chunks(CHUNK_CHARACTERS // _results_a_row(request))
        chunks = RowFilter(self.records, self.file.keep).applied(chunks)
        first = list(islice(chunks, 2))
        self._chunks = chain(first, chunks)
        self.length = None if len(first) > 1 else sum(len(chunk.lines) for chunk in first)
        sample = first[0] if first else Chunk([], [[] for _ in self.records.header], None, [])
        self._valuer = self._rule.valuer(self.records, sample)
        self.columns = self._valuer.columns
        self._checks = FileChecks(request, self.columns)

    def valued_chunks(self) -> Iterator[ValuedChunk]:
        chunks = map(self._valued, tracked_by(self._chunks, lambda _: self._share_read()))
        # A short file is checked to its end before any of it is written.
        short_file = [] if self.length is None else list(chunks)
        yield from chunks
        self._rule.finish()
        self._checks.finish()
        yield from short_file

    def basis(self) -> list[str]:
        """How the file was read, and how its first row was valued."""
        first, lines = self._first_answer, []
        if first and first.portfolio and first.portfolio.lives:
            lines = headings.heading(first.portfolio.rows(0))
        elif first:
            lines = first.heading()
        if first and "curve" in self.request.options:
            lines += first.basis
        return [self._checks.understood(), *(f"The first row: {line}" for line in lines)]

    @property
    def money(self) -> MoneyStyle | None:
        """How a liability's amounts are shown. It is None for any other question."""
        return self._first_answer and self._first_answer.money and self._checks.money()

    @property
    def currency(self) -> MoneyStyle | None:
        if self._checks.currencies:
            return common_style(self._checks.currencies)
        return self._first_answer and self._first_answer.currency

    @property
    def has_decimal_commas(self) -> bool:
        """By the numbers in hand. Where none has a mark, semicolons imply commas."""
        mark = self.columns.mark_seen
        return mark == "," or (mark is None and self.records.separator == ";")

    @property
    def is_of_offers(self) -> bool:
        return is_about_offers(self.request.fields)

    def is_result(self, column: Column) -> bool:
        """Or else it says what was asked, and is not to be rounded."""
        return not (self._first_answer and column in self._first_answer.keys)

    def leave_out_repeated_rate(self) -> None:
        """A liability's results have their rate, which the file may have given already."""
        first, places = self._first_answer, self.columns.column_map.places.keys()
        has_others = {"shift", "curve"} & {*places, *self.request.options}
        if first and RATE in first.keys and "rate" in places and not has_others:
            self.result_columns = [column for column in self.result_columns if column is not RATE]

    def _share_read(self) -> float:
        return self.records.share_read() or self._position() / self._size

    def _valued(self, chunk: Chunk) -> ValuedChunk:
        faults = self.columns.read(chunk)
        totals = self._checks.total_rows(chunk)
        valued, bad = self._valuer.valued(chunk, faults, totals, bool(self.file.skip_bad_rows))
        self._report([*chunk.bad, *bad])
        self._checks.check(chunk, valued)
        self._rule.check(chunk, valued)
        said = ((*some.answer.basis, *some.answer.cautions) for some in valued)
        for line in dict.fromkeys(chain.from_iterable(said)):
            if not isinstance(line, Restated):
                note(line)
        if valued and self._first_answer is None:
            self._note_idle_options(chunk, valued)
            self._first_answer = min(valued, key=lambda some: some.rows[0]).answer
        pieces = []
        for some in valued:
            self.on_answer(some.answer, chunk, some.rows)
            pieces.append((some.rows_of_results(), some.answer.columns()))
        if pieces and not self.result_columns:
            self.result_columns = widest(pieces)
        if totals and self.result_columns:
            pieces.append((np.array(totals), {}))
        if not pieces:
            self.drops_totals = self.drops_totals or bool(totals)
            return ValuedChunk(chunk, np.empty(0, np.intp), {})
        return ValuedChunk(chunk, *in_case_order(pieces, self.result_columns, no_text=None))

    def _note_idle_options(self, chunk: Chunk, valued: list[Valued]) -> None:
        """The rule looks after an option that a column stands in for."""
        names = left_to_note(self.request.options, self.request.fields, self.file.strict)
        names -= {name for some in valued for name in some.from_cells}
        keys = set(map(column_key, self.records.header))
        for header in self.file.pass_through:
            if header != "*" and column_key(header) not in keys:
                note(f"{option('pass_through', header)} has no effect, as there is no such column")
        rows = self.records.name
        if self.length is None:
            rows = f"the first {len(chunk.lines):,} rows of {rows}"
        note_idle_in_rows([some.question for some in valued], names, rows)

    def _report(self, bad: list[BadRow]) -> None:
        for row in sorted(bad, key=lambda row: row.line):
            if not self.file.skip_bad_rows:
                raise ZinsfussError(row.message(self.records))
            self._on_skip(f"Skipped {row.message(self.records)}")
            self.skipped += 1


def _results_a_row(request: FileRequest) -> int:
    """They multiply a chunk's rows, and so its memory."""
    methods = request.options.get("method", ["one"])
    return _MANY_RESULTS if "all" in methods or request.finds == "reserve" else len(methods)
