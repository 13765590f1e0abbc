"""From a chunk of rows to questions, and to their answers."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from zinsfuss.base.arrays import Floats, Ints
from zinsfuss.base.errors import TableError, UsageError, ZinsfussError, note, warn
from zinsfuss.base.wording import option
from zinsfuss.cases import scheme_sensitivities
from zinsfuss.cases.column_names import EXPECTED, ColumnMap, ColumnOptions, is_about_plans
from zinsfuss.cases.field_columns import Customs, FieldColumns
from zinsfuss.cases.selection import column_kept
from zinsfuss.cases.totals import Scenario, at_each, scenarios_of
from zinsfuss.files.rows.date_columns import DateReader
from zinsfuss.files.rows.opening import records_of
from zinsfuss.files.rows.records import BadRow, Chunk, Knows, Records
from zinsfuss.files.source import Source
from zinsfuss.interest.curve import Curve
from zinsfuss.request.files import CaseFile, FileTotals
from zinsfuss.request.parsers import Rounded
from zinsfuss.request.question import Question
from zinsfuss.request.terms import LifeTerms
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import AGE
from zinsfuss.text.case_headers import is_of_the_other
from zinsfuss.text.notation import is_path
from zinsfuss.text.numbers import DECIMAL_MARKS
from zinsfuss.text.sensitivities import parse_years_of_payments

Values = dict[str, object]
DESTINATIONS = "rate", "curve", "shift"  # Each says where to value, in place of the others.
OF_OTHER_LIFE = "also_age", "also_birth_date"
_NEVER_EMPTY = "amount", "count", "percentile", "policies"  # Only an option may stand in.
_STAND_INS = {"age": "birth_date", "rate": "curve", "value": "premium"}


class FileRequest:
    """A question for every row of a file. The options or the file must have the `needed` fields.

    What it `finds` is a "value", a "premium" or a "reserve".
    """

    def __init__(
        self,
        question: Question[Answer],
        needed: Sequence[str],
        file: CaseFile,
        totals: FileTotals,
        finds: str,
        curve: Curve | None,
    ) -> None:
        self.file, self.totals, self.finds, self.curve = file, totals, finds, curve
        self.options, self.fields = question.given(), question.fields()
        self.scenarios = scenarios_of(self.options if totals.total else {})
        self.question = question.without(*self.scenarios[0])
        self.needed = [name for name in needed if not _has(name, self.options)]
        for name, value in self.question.groups[0].given().items():
            if np.shape(value)[-1:] > (1,):
                raise UsageError(f"with --input, give one {option(name)}, or a column of them")

    @property
    def decimal_mark(self) -> str | None:
        return DECIMAL_MARKS.get(self.file.input_decimal or "")

    def column_options(self) -> ColumnOptions:
        file, selecting = self.file, [*map(column_kept, self.file.keep), *self.totals.by]
        return ColumnOptions(self.fields, file, selecting, self.finds)

    def lacking(self, names: Collection[str]) -> list[str]:
        """The needed fields that neither the options nor columns of these names give."""
        return [name for name in self.needed if not _has(name, names)]

    def columns(self, records: Records, column_map: ColumnMap, customs: Customs) -> FieldColumns:
        dates, given = DateReader(self.file.date_order, records.day_zero), self.question.given()
        return FieldColumns(records, column_map, given, customs, self.decimal_mark, dates)

    def valuer(self, records: Records, column_map: ColumnMap, customs: Customs) -> "Valuer":
        return Valuer(self, self.columns(records, column_map, customs))


class Valued(NamedTuple):
    """Rows of one group, with their answer. `from_cells` names the fields that they gave."""

    rows: Ints
    answer: Answer
    question: Question[Answer]
    from_cells: Collection[str]

    def rows_of_results(self) -> Ints:
        """A row has a result for each method, or for each year."""
        lengths = self.answer.lengths
        return np.repeat(self.rows, len(self.answer.methods) if lengths is None else lengths)


def by_row(chunk: Chunk, valued: Sequence[Valued], columns: FieldColumns) -> tuple[Floats, Floats]:
    """Each row's age, and the amount in its cell. NaN stands for a row that was not valued."""
    ages, amounts = np.full((2, len(chunk.lines)), np.nan)
    read = columns.numbers("amount")
    for rows, answer, *_ in valued:
        ages[rows] = answer.keys.get(AGE, np.nan)
        if read is not None:
            amounts[rows] = read[rows]
    return ages, amounts


class Rule(ABC):
    """A rule says which columns of one file are read, and watches over what that comes to."""

    def __init__(self, request: FileRequest) -> None:
        self.request, self.options = request, request.column_options()

    def records(self, source: Source, knows: Knows | None = None) -> Records:
        file, given = self.request.file, self.request.options
        records = records_of(
            source, knows or self.options.knows, file.input_sheet, file.hidden_rows
        )
        if is_about_plans(self.request.fields) and records.header == scheme_sensitivities.HEADER:
            assumed = [name for name, _ in given.get("assume", ())]
            return scheme_sensitivities.SensitivityTable(records, assumed)
        return records

    @abstractmethod
    def valuer(self, records: Records, sample: Chunk) -> "Valuer": ...

    @abstractmethod
    def check(self, chunk: Chunk, valued: Sequence[Valued]) -> None:
        """It is shown each chunk, while the valuer has that in hand."""

    @abstractmethod
    def finish(self) -> None: ...


class Valuer:
    def __init__(self, request: FileRequest, columns: FieldColumns) -> None:
        self._request, self.columns = request, columns
        self._given, self._places = request.question.given(), columns.column_map.places
        self._options_taken: set[str] = set()
        self._has_valued = False
        for name in request.lacking(self._places):
            wanted = f"give {option(name)}, or a column {name} in {columns.records.name}"
            raise UsageError(f"{wanted}. There, {columns.column_map.words()}")

    @property
    def options_taken(self) -> set[str]:
        """Those that some row has had in place of a cell of its own."""
        return self._options_taken | self.columns.filled_by_option

    def valued(
        self, chunk: Chunk, faults: Mapping[int, BadRow], left_out: Sequence[int], goes_on: bool
    ) -> tuple[list[Valued], list[BadRow]]:
        """For the chunk in hand. Unless it `goes_on`, each group stops at its first bad row."""
        good = np.delete(np.arange(len(chunk.lines)), [*faults, *left_out])
        valued, bad = [], [faults[row] for row in faults.keys() - set(left_out)]
        for group in self.columns.groups(good):
            for rows, outcome in self._outcomes(group):
                if isinstance(outcome, Valued):
                    valued.append(outcome)
                    continue
                header = self.columns.header_of(outcome.field)
                bad += (BadRow(chunk.lines[row], header, str(outcome)) for row in rows)
                if not goes_on:
                    break
        self._has_valued = self._has_valued or bool(valued)
        return valued, bad

    def _outcomes(self, rows: Ints) -> Iterator[tuple[Ints, Valued | ZinsfussError]]:
        try:
            cells = self._fields_of(rows)
        except ZinsfussError as error:
            yield rows, error
            return
        question = self._question_for(cells, len(rows))
        terms = (group for group in question.groups if isinstance(group, LifeTerms))
        has_own_terms = any(group.differs_by_case for group in terms)
        for places, outcome in question.outcomes(np.arange(len(rows))):
            if isinstance(outcome, ZinsfussError):
                is_the_command = self.columns.is_uniform and not self._has_valued
                if is_the_command and isinstance(outcome, TableError | UsageError):
                    raise outcome  # No row is to blame.
                yield rows[places], outcome
                continue
            if "curve" in cells and not is_path(cells["curve"]):  # The row itself says all.
                outcome = outcome._replace(basis=())
            if has_own_terms:  # No one heading is true of all these rows.
                outcome = outcome._replace(heading=list)
            asked = question if len(places) == len(rows) else question.rows(places)
            answer = _for_rows(outcome, len(places))
            yield rows[places], Valued(rows[places], answer, asked, cells.keys())

    def _question_for(self, cells: Values, count: int) -> Question[Answer]:
        # A row's own rate takes the place of a curve for all, and its own curve that of a rate.
        replaced = DESTINATIONS if cells.keys() & DESTINATIONS else ()
        self._options_taken |= self._request.options.keys() - {*cells, *replaced}
        question = self._request.question.without(*replaced).changed(**cells).flat((count,))
        if not self._request.scenarios[0]:
            return question
        scenarios: list[Scenario] = [
            {name: x for name, x in scenario.items() if name not in (*cells, *replaced)}
            for scenario in self._request.scenarios
        ]
        return question.asking(partial(at_each, scenarios))

    def _fields_of(self, rows: Ints) -> Values:
        """Those that the cells of one group give."""
        values = self.columns.values_of(rows)
        for name in self._request.needed:
            if not _has(name, values):
                if name == "value" and name not in self._places:
                    name = "premium"
                raise ZinsfussError(f"the cell is empty, and there is no {option(name)}", name)
        if "amount" in values and self.columns.column_map.is_monthly:
            values["amount"] = self._for_a_year("amount", values)
        elif "monthly_amount" in values and "amount" not in values:
            values["amount"] = self._for_a_year("monthly_amount", values)
        self._settle_empty_cells(values)
        if "birth_date" in values:
            values.setdefault("age", np.nan)  # The column overrides --age.
        if not {"status", "reversion"} & {*values, *self._given}:
            self._without_status(values)
        known = [(values[rate], values[value]) for rate, value in _pairs(values, "rate", "value")]
        lists = {"known": known, "change": self._changes(values, rows)}
        lists["expected"] = _expected(values)
        return values | {name: items for name, items in lists.items() if items}

    def _settle_empty_cells(self, values: Values) -> None:
        empty = self._places.keys() - values.keys() - self._given.keys()
        # A reserve may be on the row's own premium, or on one that is solved for.
        never_empty = (
            _NEVER_EMPTY if self._request.finds == "reserve" else (*_NEVER_EMPTY, "premium")
        )
        for name in (name for name in never_empty if name in empty):
            raise ZinsfussError("the cell is empty", name)
        if "expense" in empty:
            values["expense"] = 0  # The row then has its `expense_part` too.
        if "cash" in empty:
            values["cash"] = 0
        if "plan_assets" in empty:  # The row has the columns of the others, but nothing in them.
            values["plan_assets"] = np.nan, 0
        is_paid_already = "start_age" in self._places and "start_age" not in values
        if is_paid_already and "defer" in self._request.fields.keys() - self._given.keys():
            values.setdefault("defer", 0)

    def _for_a_year(self, key: str, values: Values) -> Floats:
        if "frequency" not in values and "frequency" not in self._given:
            warn(
                f"a year of {self.columns.header_of(key)} is valued as one payment; for one each "
                "month give --frequency 12, and --timing due if it comes in advance"
            )
        return 12 * cast(Floats, values[key])

    def _without_status(self, values: Values) -> None:
        keys = [key for key in OF_OTHER_LIFE if key in values]
        if "reversion" in self._places:
            values["reversion"] = 0
        elif not all(np.isnan(cast(Floats, values[key])).all() for key in keys):
            is_spouse = any(is_of_the_other(self.columns.header_of(key) or "") for key in keys)
            tell = warn if is_spouse else note
            tell("two lives with no status or reversion are valued as joint, until the first death")

    def _changes(self, values: Values, rows: Ints) -> list[object]:
        changes: list[object] = []
        for shift, change in _pairs(values, "shift", "change"):
            by, (size, rounding) = cast(Floats, values[shift]), cast(Rounded, values[change])
            ways = [(by, size)]
            if self.columns.go_both_ways[shift][rows[0]]:
                ways = [(by, -np.abs(size)), (-by, np.abs(size))]
            is_share = self.columns.are_shares[change][rows]
            changes += [(way, (figure, rounding), is_share) for way, figure in ways]
        return changes


def _has(name: str, fields: Collection[str]) -> bool:
    return name in fields or _STAND_INS.get(name) in fields


def _pairs(values: Values, first: str, second: str) -> list[tuple[str, str]]:
    """The keys of numbered columns that go in twos."""
    matches = (re.fullmatch(rf"({first}|{second})(_?\d+)", key) for key in values)
    numbers = sorted({match[2] for match in matches if match})
    pairs = [(first + number, second + number) for number in numbers]
    for key in (key for pair in pairs for key in pair if key not in values):
        raise ZinsfussError(f"{key} is missing, or its cell is empty", key)
    return pairs


def _expected(values: Values) -> list[object]:
    payments = list(cast(list[object], values.get("expected", [])))
    for found in filter(None, map(EXPECTED.fullmatch, values)):
        payments.append((parse_years_of_payments(found[1].replace("_", "-")), values[found[0]]))
    return payments


def _for_rows(answer: Answer, count: int) -> Answer:
    """Rows with no cells of their own were one case."""
    if answer.lengths is not None:
        repeats = count // len(answer.lengths)
        by_year = {column: np.tile(x, repeats) for column, x in answer.methods[0].items()}
        return answer._replace(methods=[by_year], lengths=np.tile(answer.lengths, repeats))
    methods = [{c: np.broadcast_to(x, count) for c, x in one.items()} for one in answer.methods]
    return answer._replace(methods=methods)
