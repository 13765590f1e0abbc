"""Columns that are not read, though they could change what the rows are worth.

A header only raises the suspicion. The cells decide, so that a sound file gets no warning.
"""

import datetime
import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress
from typing import Any

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, floats
from zinsfuss.base.errors import ZinsfussError, warn
from zinsfuss.base.wording import counted, quoted
from zinsfuss.cases.column_names import ColumnMap, is_about_offers
from zinsfuss.cases.field_columns import FieldColumns
from zinsfuss.cases.rows import Valued, by_row
from zinsfuss.files.rows.amount_checks import holds_calendar_years
from zinsfuss.files.rows.number_columns import SAMPLE_ROWS, read_numbers, under_header
from zinsfuss.files.rows.records import Chunk
from zinsfuss.text import case_headers, vocabulary
from zinsfuss.text.words import words_of

# The rows could be valued without these, so their columns matter only if an option stands in.
_ONLY_IF_GIVEN = "sex", "year", "birth_year", "birth_date", "status"
_ONLY_IF_NAMED = "premium", "percentile"  # A file often has these as facts, or as earlier results.
_FEW_WORDS = 30  # A column with more distinct cells than this holds names, and no states.
_OLDEST = 120


@dataclass
class _Unused:
    header: str
    like: case_headers.Likeness | None
    cells: list[str]
    is_selecting: bool  # The user knows its cells, as they pick or group the rows.

    @cached_property
    def words(self) -> str:
        return words_of(self.header)

    def numbers(self) -> Floats:
        return read_numbers(self.cells, ".", money=True)[0]

    @cached_property
    def counts(self) -> Counter[str]:
        """Of its cells as plain words, unless they are many."""
        counts = Counter[str]()
        if len(set(self.cells[:SAMPLE_ROWS])) <= _FEW_WORDS:
            for cell, count in Counter(self.cells).items():
                counts[words_of(cell)] += count
        return counts

    def says_nothing(self) -> bool:
        return all(re.fullmatch(vocabulary.NOTHING, words_of(cell)) for cell in set(self.cells))

    def option(self, name: str) -> str:
        return f"--map {quoted(f'{self.header}={name}')}"

    def as_field(self, name: str) -> str:
        """It names --map only where that would be enough."""
        if self.like and self.like.needs:
            return f"it looks like {name}, which counts only beside {self.like.needs}"
        if case_headers.has_other_unit(self.header) and not name.endswith("frequency"):
            return f"it looks like {name}; to use it, add a column {name} that goes by the year"
        return f"it looks like {name}; to use it, give {self.option(name)}"


class UnreadColumns:
    """`given` holds the options. With `is_totalled`, nobody sees that the rows have no amount."""

    def __init__(self, columns: ColumnMap, given: Mapping[str, Any], is_totalled: bool) -> None:
        fields = columns.options.fields
        self._columns, self._fields, self._given = columns, fields, given
        self._is_totalled, self._watched = is_totalled, columns.unread()
        self._known = columns.places.keys() | given.keys()
        # Only an annuity has a start of payments and a survivor.
        self._is_annuity = "reversion" in fields

    def check(
        self, chunk: Chunk, valued: Sequence[Valued], read: FieldColumns, named: Collection[int]
    ) -> None:
        """Each column gets one warning at most, and those that are `named` have theirs."""
        watched = {place: like for place, like in self._watched.items() if place not in named}
        if not watched:
            return
        ages, amounts = by_row(chunk, valued, read)
        waits = self._waits(ages, read)
        for place, like in watched.items():
            header = self._columns.shown(place)
            column = _Unused(header, like, chunk.columns[place], self._columns.is_selecting(place))
            warnings = chain(_as_in_payment(column, waits), self._warnings(column, ages, amounts))
            warning = next(warnings, "")
            if warning:
                del self._watched[place]
                warn(
                    f"{self._columns.file}: the column {header} is not used, but {warning}. "
                    f"If it does not matter, give --pass-through {quoted(header)}"
                )

    def _waits(self, ages: Floats, read: FieldColumns) -> Flags:
        """The rows whose annuity is valued as one that starts later."""
        waits = np.zeros(len(ages), bool)
        for name, now in (("start_age", ages), ("defer", 0)) if self._is_annuity else ():
            cells, given = read.numbers(name), floats(self._given.get(name, np.nan))
            waits |= (given if cells is None else np.where(np.isnan(cells), given, cells)) > now
        return waits

    def _warnings(self, column: _Unused, ages: Floats, amounts: Floats) -> Iterator[str]:
        lacks_count = "count" in self._fields and "count" not in self._columns.places
        if lacks_count and not self._columns.has_amounts_of_all_lives:
            yield from _as_count(column)
        if case_headers.is_identifier(column.header):
            return
        yield from self._as_status(column)
        yield from self._as_period(column)
        is_currency = self._is_totalled and re.fullmatch(vocabulary.CURRENCY, column.words)
        if is_currency and len(column.counts.keys() - {""}) > 1:
            yield "it has several currencies, and the amounts are added as they stand"
        name = column.like.name if column.like else ""
        if not name:
            yield from self._as_hinted(column)
            yield from self._as_time_since_entry(column)
            yield from self._as_kind(column)
        if is_about_offers(self._fields):
            yield from self._as_term_of_offer(column, name)
        elif name == "start_age" or (
            self._is_annuity and re.search(vocabulary.START, column.words) and not name
        ):
            yield from self._as_start(column, ages)
        elif case_headers.may_be_of_the_other(column.header) or _tells_of_marriage(column):
            yield from self._as_spouse(column, name)
        elif name == "amount" or not name:
            yield from self._as_amount(column, amounts)
        elif name in _ONLY_IF_NAMED and self._columns.options.finds != "reserve":
            return
        elif self._would_change(column, name):
            yield column.as_field(name)

    def _as_hinted(self, column: _Unused) -> Iterator[str]:
        name = case_headers.hint(column.header, self._columns.options.names)
        is_other = re.search(f"{vocabulary.NO_MONEY}|prem", column.words.replace("year", ""))
        if not name or name in self._columns.places or is_other or column.says_nothing():
            return
        field, cells = self._fields[name], under_header(column.cells, column.header)
        try:
            values: Any = [field.parse(cell) for cell in set(cells[:SAMPLE_ROWS]) if cell.strip()]
        except ZinsfussError:
            yield f"it may tell of {name}, which is not valued; that needs a column {name}"
            return
        if np.any(floats(values) != self._given.get(name, field.default)):
            yield column.as_field(name)

    def _as_time_since_entry(self, column: _Unused) -> Iterator[str]:
        place = self._columns.places.get("age")
        if place is None or self._columns.options.finds != "value":
            return
        age = self._columns.shown(place)
        is_at_entry = re.search(vocabulary.AT_ENTRY, words_of(age))
        is_since = is_at_entry and re.search(vocabulary.SINCE_ENTRY, column.words)
        if is_since and not column.says_nothing():
            yield (
                f"it shows that time has passed since {age}, and each row is valued as at entry; "
                "for today's value, add a column age with today's age"
            )

    def _as_kind(self, column: _Unused) -> Iterator[str]:
        """Its cells name kinds of cover, whatever its header is."""
        field = self._fields.get("kind")
        if field is None or "kind" in self._columns.places or "known" in self._fields:
            return
        kinds = {
            cell: case_headers.choice_named(cell, field.parser.choices)
            for cell in column.counts
            if cell
        }
        named = {
            kind
            for cell in kinds
            for kind in field.parser.choices
            if kinds[cell] == kind or (kind != "annuity" and words_of(kind) in cell)
        }
        usual = self._given.get(
            "kind", "term" if self._known & {"term", "end_age"} else "whole-life"
        )
        if named - {str(usual)} and all(kinds.values()):
            yield column.as_field("kind")
        elif named - {str(usual)}:
            yield f"it names kinds of cover, and all are valued as {usual}; add a column kind"

    def _as_term_of_offer(self, column: _Unused, name: str) -> Iterator[str]:
        is_pension = name == "monthly" or (
            not name and re.fullmatch(vocabulary.YEARLY, column.words)
        )
        has_monthly = "monthly" in self._columns.places or case_headers.is_monthly(column.header)
        if is_pension and not has_monthly:
            advice = column.option("monthly")
            yield f"it looks like the pension; if it is for a month, give {advice}"
        elif name and self._would_change(column, name):
            yield column.as_field(name)
        elif not (name or "survivor" in self._known or column.says_nothing()) and (
            _tells_of_marriage(column) or case_headers.may_be_of_the_other(column.header)
        ):
            yield "it tells of a spouse, who is paid only with spouse_age and survivor"

    def _as_status(self, column: _Unused) -> Iterator[str]:
        if re.fullmatch(vocabulary.DEATH, column.words) and not column.says_nothing():
            yield "it shows deaths, and the dead are valued too; leave them out with --keep"
        counts = column.counts
        states = {words: _state(words) for words in counts if words}
        # A header such as "alive" has a yes or a no in each row.
        is_flag = _state(column.words) and states.keys() <= vocabulary.YES_AND_NO
        is_named = (is_flag or re.search(vocabulary.STATUS, column.words)) and not re.search(
            vocabulary.MARRIED, column.words
        )
        doubted = {"dead"}
        if is_named or "paid" in states.values():
            is_paid_at_once = self._is_annuity and not self._known & {"start_age", "defer"}
            doubted.add("gone")
            if is_paid_at_once:
                doubted.add("waiting")
        if is_named and len(states) > 1 and not column.is_selecting:
            # Codes that are not understood set some rows apart.
            doubted.add("")
        odd = [f"{w} ({counts[w]:,})" for w, state in states.items() if state in doubted]
        if odd:
            waiting = ", and give start_age to those not yet paid" if self._is_annuity else ""
            yield (
                f"it has rows that say {', '.join(odd[:8])}, and all are valued alike; "
                f"leave out those that are owed nothing with --keep{waiting}"
            )

    def _as_period(self, column: _Unused) -> Iterator[str]:
        letters = ("m", "q", "w") if re.search(vocabulary.PERIOD, column.words) else ()
        periods = [
            words
            for words in column.counts
            if re.fullmatch(vocabulary.SHORT_PERIOD, words) or words in letters
        ]
        if is_about_offers(self._fields) or self._columns.is_monthly:
            if any(re.fullmatch(vocabulary.NO_MONTH, words) for words in column.counts):
                yield "it names another period, and each amount is taken as monthly"
        elif periods and not (column.like and column.like.name.endswith("frequency")):
            yield f"it says {periods[0]}, and each amount is taken as yearly; give the year's sum"

    def _as_start(self, column: _Unused, ages: Floats) -> Iterator[str]:
        if self._columns.places.keys() & {"start_age", "defer"}:
            return
        starts, advice = column.numbers(), f"give {column.option('start_age')}"
        is_later = (starts > ages) & (starts <= _OLDEST) & (starts != self._given.get("start_age"))
        if re.search(vocabulary.UNTIL, column.words):
            is_later, advice = starts > 0, f"give {column.option('defer')}"
        elif not (starts <= _OLDEST).any():
            today = self._given.get("valuation_date", datetime.date.today())
            years = re.findall(r"\b2[01]\d\d", " ".join(set(column.cells)))
            is_later, advice = np.array(years, str) > str(today)[:4], "give a column start_age"
        if is_later.any():
            yield f"it shows that some payments start later, which is not valued; {advice}"

    def _as_spouse(self, column: _Unused, name: str) -> Iterator[str]:
        is_label = re.search(vocabulary.ENDS_AS_A_LABEL, column.words)
        if is_label or column.says_nothing() or (column.like and column.like.has_rival):
            return
        if name and not self._would_change(column, name):
            return
        if self._known & {"also_age", "also_birth_date"} and name:
            yield column.as_field(name)
        elif self._is_annuity and "reversion" not in self._known:
            yield (
                "it tells of a spouse, and no pension for a survivor is valued; that needs "
                "also_age and reversion, as columns or by --map"
            )

    def _as_amount(self, column: _Unused, amounts: Floats) -> Iterator[str]:
        has_amount = "amount" in self._columns.places
        is_named = "amount" in self._fields and re.search(vocabulary.MONEY, column.words)
        may_be_money = (
            (self._is_totalled or (is_named and (column.numbers() > _OLDEST).any()))
            and not has_amount
            and not re.search(vocabulary.NO_MONEY, column.words)
        )
        if not (column.like or may_be_money) or column.says_nothing():
            return
        if holds_calendar_years(column.header, column.numbers()):
            return
        figures, least = (
            column.numbers(),
            0 if re.search(vocabulary.MONEY, column.words) else _OLDEST,
        )
        if "amount" in self._given and not has_amount:
            if column.like:
                yield "it looks like the amount, and each row is valued for --amount"
        elif not has_amount and (column.like or (figures > least).mean() > 0.5):
            if re.search(vocabulary.NO_BENEFIT, column.words):
                yield "it is no benefit, and the file has no amount, so each row is valued for 1"
                return
            advice = f"to use it, give {column.option('amount')}"
            if case_headers.is_of_all_lives(column.header) and "count" in self._columns.places:
                advice = "add a column amount with the sum for one life"
            elif case_headers.is_monthly(column.header):
                advice = f"to use it, give {column.option('monthly_amount')}"
            elif case_headers.has_other_unit(column.header):
                advice = "add a column amount with the year's sum"
            yield f"it looks like the amount, and each row is valued for an amount of 1; {advice}"
        elif has_amount and not any(
            np.allclose(figures * times, amounts, 0.01, equal_nan=True) for times in (1, 4, 12, 52)
        ):
            yield "it looks like a second amount; if it is owed too, add it to the first"

    def _would_change(self, column: _Unused, name: str) -> bool:
        """Some cell differs from what the options or the defaults give."""
        assert column.like
        field, taken = self._fields.get(name), self._given.get(name)
        if field is None or column.like.has_rival or column.says_nothing():
            return False
        if taken is None and name in _ONLY_IF_GIVEN:
            return False
        with suppress(ZinsfussError):
            cells = filter(None, (cell.strip() for cell in set(column.cells)))
            usual = field.default if taken is None else taken
            return not all(np.all(field.check(field.parse(cell)) == usual) for cell in cells)
        return True


def _as_in_payment(column: _Unused, waits: Flags) -> Iterator[str]:
    """Its cells say so, or its header does and the cells say yes."""
    if not waits.any() or not column.counts:
        return
    is_flag = re.search(vocabulary.IN_PAYMENT, column.words)
    count = 0
    for cell, rows in Counter(compress(column.cells, waits)).items():
        words = words_of(cell)
        says_yes = words in vocabulary.YES_AND_NO and not re.fullmatch(vocabulary.NOTHING, words)
        if (is_flag and says_yes) or re.search(vocabulary.IN_PAYMENT, words):
            count += rows
    if count:
        yield (
            f"it says that the pension is in payment in {counted(count, 'row')} valued as "
            "deferred; in a column start_age, give those members their present age"
        )


def _tells_of_marriage(column: _Unused) -> bool:
    """Or its cells name a form of payment, such as J&S 50%."""
    forms = (
        words for words in column.counts if re.search(r"\b(j ?s|joint (and )?surv\w*)\b", words)
    )
    return bool(re.search(vocabulary.MARRIED, column.words)) or any(forms)


def _state(words: str) -> str:
    if len(words.split()) > 3:
        return ""
    return next(
        (state for state, said in vocabulary.STATES.items() if re.search(rf"\b({said})\b", words)),
        "",
    )


def _as_count(column: _Unused) -> Iterator[str]:
    is_named = re.fullmatch(vocabulary.COUNT, column.words)
    if not (is_named or re.fullmatch(vocabulary.COUNT_OR_NUMBER, column.words)):
        return
    counts = column.numbers()
    counts = counts[~np.isnan(counts)]
    if (counts != 1).any() and (is_named or not _name_members(counts)):
        yield (
            "it may count the lives in a row, and each row is valued once; if the amount is for "
            f"one life, give {column.option('count')}"
        )


def _name_members(numbers: Floats) -> bool:
    """The numbers by which members are known are large, or many, or run on. None is repeated."""
    steps = np.diff(numbers)
    run_on = len(steps) > 0 and ((steps == 1).all() or (len(steps) > 7 and (steps > 0).all()))
    return len(set(numbers)) == len(numbers) and bool(
        run_on or numbers.min() >= 1000 or len(steps) > 30
    )
