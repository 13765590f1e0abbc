"""Which columns to offer. A guess never hides a column, and an absurd one is no rival."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from zinsfuss.base.errors import TableError
from zinsfuss.files.choices import TableChoice
from zinsfuss.files.tables import cross_check, picking
from zinsfuss.files.tables.candidates import Candidate
from zinsfuss.files.tables.entries import NoTable, numbers_of
from zinsfuss.files.tables.readings import LikeFactors, Reading, reading_of, way_out
from zinsfuss.text.table_headers import MEASURES
from zinsfuss.text.vocabulary import OTHER


class Weighed(NamedTuple):
    candidate: Candidate
    siblings: list[Candidate]  # These are the other columns of its table.
    outcome: Reading | TableError
    # These are sound, but stand beside a column with a clear header.
    passed_over: tuple[Candidate, ...] = ()

    @property
    def sound(self) -> Reading | None:
        found = self.outcome
        if isinstance(found, TableError) or found.absurdity:
            return None
        return None if found.contradiction and not self.candidate.has_clear_header else found

    @np.errstate(all="ignore")
    def reading(self, pick: TableChoice) -> Reading:
        if isinstance(self.outcome, Reading):
            return self.outcome
        fault = self.outcome.copy()
        fault.field = "table"
        if not (fault.advice or fault.choices or isinstance(fault, LikeFactors)):
            way = way_out(self.candidate, self.siblings, pick)
            fault.advice = f"try {way}" if way else ""
        raise fault


@np.errstate(all="ignore")  # A cell may hold anything, even 1e999.
def weighed(
    candidates: list[Candidate], everything: list[Candidate], pick: TableChoice
) -> list[Weighed]:
    """The columns worth offering. If there are none, the one whose refusal says most."""
    families: dict[object, list[Candidate]] = {}
    for candidate in everything:
        families.setdefault(candidate.origin, []).append(candidate)
    tables: dict[object, list[Candidate]] = {}
    for candidate in candidates:
        tables.setdefault(picking.identity(candidate), []).append(candidate)
    tried: list[Weighed] = []

    def weigh(candidate: Candidate) -> Weighed:
        family = families[candidate.origin]
        siblings = [c for c in family if c is not candidate and c.labels == candidate.labels]
        try:
            tried.append(Weighed(candidate, siblings, reading_of(candidate, siblings, pick)))
        except TableError as fault:
            tried.append(Weighed(candidate, siblings, fault))
        return tried[-1]

    offered = [rival for columns in tables.values() for rival in _rivals(columns, weigh, pick)]
    doubtful = [trial for trial in tried if isinstance(trial.outcome, Reading)]
    return offered or doubtful or [max(tried, key=lambda w: isinstance(w.outcome, LikeFactors))]


def _rivals(
    columns: list[Candidate], weigh: Callable[[Candidate], Weighed], pick: TableChoice
) -> list[Weighed]:
    """Those of one table's columns among which the user may have to choose."""
    preferred, rest = _by_best_measure(columns, pick)
    leaders = [weigh(column) for column in preferred]
    usable = _usable(leaders, pick)
    if usable and all(leader.candidate.has_clear_header for leader in usable):
        return _beside(usable, [weigh(column) for column in rest if not column.has_clear_header])
    every = sorted([*leaders, *map(weigh, rest)], key=lambda w: columns.index(w.candidate))
    stated = [w for w in leaders if isinstance(w.outcome, Reading) and w.candidate.has_clear_header]
    return _distinct(_usable(every, pick)) or stated


def _by_best_measure(
    columns: list[Candidate], pick: TableChoice
) -> tuple[list[Candidate], list[Candidate]]:
    """The columns that are headed as the measure most to be trusted, and the rest."""
    for measure in filter(None, [pick.measure, *MEASURES]):
        preferred = [c for c in columns if c.column.measure == measure]
        if preferred:
            return preferred, [c for c in columns if c.column.measure != measure]
    return [], columns


def _usable(columns: list[Weighed], pick: TableChoice) -> list[Weighed]:
    return [column for column in columns if column.sound or _is_damaged(column, pick)]


def _beside(clear: list[Weighed], unclear: list[Weighed]) -> list[Weighed]:
    """The columns with clear headers, which remember any other table that they win over."""
    distinct = {column.candidate for column in _distinct([*clear, *unclear])}
    passed_over = tuple(w.candidate for w in unclear if w.sound and w.candidate in distinct)
    return [column._replace(passed_over=passed_over) for column in clear]


def _distinct(columns: list[Weighed]) -> list[Weighed]:
    """Without those that are another function of a better column's table."""
    kept: dict[Candidate, Reading | None] = {}
    for column in sorted(columns, key=lambda w: MEASURES.index(w.sound.measure) if w.sound else 9):
        if not any(_repeats(column.candidate, better) for better in kept.values() if better):
            kept[column.candidate] = column.sound
    return [column for column in columns if column.candidate in kept]


def _repeats(other: Candidate, reading: Reading) -> bool:
    if other.has_clear_header and reading.candidate.has_clear_header:
        return other.column.measure != reading.measure
    return cross_check.explains(reading.table, reading.measure, other)


def _is_damaged(column: Weighed, pick: TableChoice) -> bool:
    """A table, but for a fault or a missing option. It must not lose to its neighbour unseen."""
    candidate = column.candidate
    if isinstance(column.outcome, Reading | LikeFactors):
        return False
    if not isinstance(column.outcome, NoTable):
        if candidate.has_clear_header:
            return candidate.column.measure != OTHER
        figures = numbers_of(candidate)[1]
        if len(set(figures)) > 1:
            falls = figures[0] >= 100 and (np.diff(figures) <= 0).mean() > 0.8
            if falls or ((figures <= 1).mean() > 0.6 and (figures % 1).any()):
                return True
    return len(set(numbers_of(candidate)[1])) > 2 and bool(
        way_out(candidate, column.siblings, pick, widely=False)
    )
