"""What a job gives back: columns for each method, which become one table of results."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Array, Ints, Numbers
from zinsfuss.base.limits import check_row_count
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.results.columns import (
    AGE,
    CHOICE,
    METHOD,
    NOTE,
    RATE,
    YEAR,
    Column,
    Columns,
    EstimateColumns,
    Kind,
)
from zinsfuss.text.money import MoneyStyle

if TYPE_CHECKING:
    from zinsfuss.estimation.evidence.gathering import Evidence


class Title(NamedTuple):
    before_row: int
    text: str
    is_major: bool = True


class Results(NamedTuple):
    heading: list[str]
    columns: Columns
    keys: Sequence[Column] = (AGE, RATE, METHOD)  # They say what a row is about, unrounded.
    basis: Sequence[str] = ()  # These lines of the heading go to a pipe too, as notes.
    main: Column | None = None  # A grid shows this figure, if that is not the value.
    # The rest tells a terminal how to lay the results out.
    estimates: EstimateColumns | None = None
    inputs: Mapping[str, str] | None = None  # Methods are grouped by what each was given.
    is_grid: bool = False  # The rates run across the page, even without --wide.
    implied: Sequence[Column] = ()  # The heading gives these keys, so they may be dropped.
    spare: Sequence[Column] = ()  # These are left out, from the last, where there is no room.
    sections: Sequence[Column] = ()  # These keys become subheadings.
    figures: Sequence[Column] = ()  # These columns are numbers that are text already.
    titles: Sequence[Title] = ()  # These lines stand between the rows.
    money: MoneyStyle | None = None  # Amounts are shown as they were typed.
    shown: Sequence[Column] = ()  # If any are given, only these columns are shown.
    currency: MoneyStyle | None = None  # Sums of money are shown in it.
    remarks: Sequence[str] = ()  # These sentences follow the table.

    @property
    def has_own_layout(self) -> bool:
        """A terminal shows it as more than one plain table."""
        has_ranges = self.estimates is not None and self.estimates.likely[0] in self.columns
        layout = self.inputs, self.is_grid, self.sections, self.titles, self.remarks
        return any(layout) or has_ranges


class Section(NamedTuple):
    """A part of the working behind an answer. Its tables come before its paragraphs."""

    title: str
    paragraphs: Sequence[str]
    tables: Sequence[Results] = ()


class Answer(NamedTuple):
    """One set of columns for each method, each with a row for every case."""

    methods: list[Columns]
    keys: Columns  # They say what the cases are.
    heading: Callable[[], list[str]] = list
    basis: Sequence[str] = ()  # These lines say where the k-numbers came from.
    known_rates: Sequence[ArrayLike] = ()
    portfolio: Portfolio | None = None  # These contracts were valued.
    # The payments of these sides, so weighted, make the value.
    payments: Sequence[tuple[Portfolio, Numbers]] = ()
    main: Column | None = None  # This figure was asked for, if that is not the value.
    lengths: Ints | None = None  # If a case has several rows, the one set of columns has so many.
    estimates: EstimateColumns | None = None
    inputs: Mapping[str, str] | None = None  # What each method was given, from least to most.
    working: Callable[[], list[Section]] | None = None
    summary: Callable[[], Results] | None = None  # People are shown this in place of the columns.
    cautions: Sequence[str] = ()  # A file of cases has no summary, and gets these as notes.
    series: Callable[[], Columns] | None = None  # A chart draws these.
    currency: MoneyStyle | None = None
    counts: Numbers = 1.0  # Each case stands for so many lives,
    sizes: Numbers = 1.0  # and this is the sum of their amounts.
    # The rest is for an answer from typed figures.
    evidence: "Evidence | None" = None
    money: MoneyStyle | None = None
    assets: Numbers = 0.0  # The values are net of these.

    def columns(self) -> Columns:
        """The rows go case by case, and within a case method by method."""
        if len(self.methods) == 1:
            return self.methods[0]
        return {c: np.stack([m[c] for m in self.methods], axis=1).ravel() for c in self.methods[0]}

    def for_each_row(self, by_case: Array) -> Array:
        """A figure of each case, for the rows of one set of columns."""
        if self.lengths is None:
            return by_case
        return np.broadcast_to(by_case, len(self.lengths)).repeat(self.lengths)

    def with_keys(self) -> Columns:
        keys = {column: self.for_each_row(key) for column, key in self.keys.items()}
        if self.lengths is None:
            cases, methods = len(next(iter(self.methods[0].values()))), len(self.methods)
            check_row_count(methods, cases)
            keys = {c: np.repeat(np.broadcast_to(key, cases), methods) for c, key in keys.items()}
        columns = in_order(keys | self.columns())
        return {c: cells for c, cells in columns.items() if c != NOTE or any(cells)}

    def results(self) -> Results:
        return Results(
            self.heading(),
            self.with_keys(),
            [*self.keys, YEAR, METHOD, CHOICE],
            self.basis,
            self.main,
            self.estimates,
            self.inputs if len(self.methods) > 1 else None,
            implied=[] if np.ndim(self.keys.get(AGE, 0)) else [AGE],
            money=self.money,
            currency=self.currency,
        )


def keyed(ages: ArrayLike | None, others: Columns) -> Columns:
    """The keys of some cases, with their ages first if they have any."""
    return others if ages is None else {AGE: np.asarray(ages), **others}


def in_order(columns: Columns) -> Columns:
    return dict(sorted(columns.items(), key=lambda pair: pair[0].comes_last))


def words(cells: Iterable[str | None]) -> Array:
    return np.array(list(cells), dtype=object)


def joined(pieces: Sequence[Columns]) -> Columns:
    return {column: np.concatenate([piece[column] for piece in pieces]) for column in pieces[0]}


def one_below_another(
    parts: Sequence[Results],
    keys: Sequence[Column],
    values: Sequence[Sequence[object]],
    first: bool,
) -> Results:
    """Each part has its `values` of some further keys, which come `first` or else last."""
    named = {column.name: column for part in reversed(parts) for column in part.columns}
    columns = list(dict.fromkeys(named[column.name] for part in parts for column in part.columns))
    keys = [replace(key, name=f"{key.name}_2") if key.name in named else key for key in keys]
    pieces = []
    for place, (part, of_part) in enumerate(zip(parts, values, strict=True)):
        count = max(map(len, part.columns.values()))
        cells = {named[column.name]: array for column, array in part.columns.items()}
        for key, value in zip(keys, of_part, strict=True):
            cells[key] = (
                words([str(value)] * count) if key.kind is Kind.TEXT else np.full(count, value)
            )
        pieces.append((np.full(count, place), cells))
    check_row_count(sum(len(rows) for rows, _ in pieces))
    return parts[0]._replace(
        heading=list(
            dict.fromkeys(chain(*(p.heading[:1] for p in parts), *(p.heading for p in parts)))
        ),
        columns=in_case_order(pieces, [*keys, *columns] if first else [*columns, *keys])[1],
        keys=[*keys, *parts[0].keys],
        basis=list(dict.fromkeys(line for part in parts for line in part.basis)),
    )


def widest(pieces: Sequence[tuple[Ints, Columns]]) -> list[Column]:
    return max([list(columns) for _, columns in pieces], key=len)


def in_case_order(
    pieces: Sequence[tuple[Ints, Columns]], columns: Sequence[Column] = (), no_text: str | None = ""
) -> tuple[Ints, Columns]:
    """Each piece has the case of each of its rows, and their columns. It may lack some."""
    columns = columns or widest(pieces)
    if len(pieces) == 1 and pieces[0][1].keys() >= set(columns):
        return pieces[0]
    origins = np.concatenate([cases for cases, _ in pieces])
    order = np.argsort(origins, kind="stable")
    blanks = {column: no_text if column.kind is Kind.TEXT else np.nan for column in columns}
    filled = [
        {column: piece.get(column, np.full(len(cases), blank)) for column, blank in blanks.items()}
        for cases, piece in pieces
    ]
    return origins[order], {column: cells[order] for column, cells in joined(filled).items()}
