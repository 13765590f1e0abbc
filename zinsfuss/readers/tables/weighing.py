"""Which columns to offer. A guess never hides a column, and an absurd one is no rival."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from zinsfuss.errors import TableError
from zinsfuss.readers.files.vocabulary import MEASURES, OTHER
from zinsfuss.readers.tables import cross_check, picking
from zinsfuss.readers.tables.candidates import Candidate
from zinsfuss.readers.tables.choice import TableChoice
from zinsfuss.readers.tables.entries import NoTable, numbers_of
from zinsfuss.readers.tables.readings import LikeFactors, Reading, reading_of, way_out


class Weighed(NamedTuple):
    candidate: Candidate
    siblings: list[Candidate]  # the other columns of its table
    outcome: Reading | TableError
    passed_over: tuple[Candidate, ...] = ()  # sound, but beside a column with a clear header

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
        is_told = " --" in str(self.outcome)
        way = None if is_told else way_out(self.candidate, self.siblings, pick)
        raise TableError(f"{self.outcome}; try {way}" if way else str(self.outcome), "table")


@np.errstate(all="ignore")  # a cell may hold anything, even 1e999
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

    offered = [own for columns in tables.values() for own in _rivals(columns, weigh, pick)]
    doubtful = [own for own in tried if isinstance(own.outcome, Reading)]
    return offered or doubtful or [max(tried, key=lambda own: isinstance(own.outcome, LikeFactors))]


def _rivals(
    columns: list[Candidate], weigh: Callable[[Candidate], Weighed], pick: TableChoice
) -> list[Weighed]:
    """Of one table's columns."""
    order = [*filter(None, [pick.measure]), *MEASURES]
    best = next((m for m in order if any(c.column.measure == m for c in columns)), None)
    leaders = [weigh(c) for c in columns if best and c.column.measure == best]
    rest = [c for c in columns if not best or c.column.measure != best]
    usable = [own for own in leaders if own.sound or _is_damaged(own, pick)]
    if usable and all(own.candidate.has_clear_header for own in usable):
        others = _distinct([*usable, *(weigh(c) for c in rest if not c.has_clear_header)])
        passed = tuple(own.candidate for own in others if own.sound and own.candidate in rest)
        return [own._replace(passed_over=passed) for own in usable]
    every = sorted([*leaders, *map(weigh, rest)], key=lambda own: columns.index(own.candidate))
    stated = [w for w in leaders if isinstance(w.outcome, Reading) and w.candidate.has_clear_header]
    return _distinct([own for own in every if own.sound or _is_damaged(own, pick)]) or stated


def _distinct(columns: list[Weighed]) -> list[Weighed]:
    """Without those that are another function of a better column's table."""
    kept: dict[Candidate, Reading | None] = {}
    for own in sorted(columns, key=lambda w: MEASURES.index(w.sound.measure) if w.sound else 9):
        if not any(_repeats(own.candidate, better) for better in kept.values() if better):
            kept[own.candidate] = own.sound
    return [own for own in columns if own.candidate in kept]


def _repeats(other: Candidate, reading: Reading) -> bool:
    if other.has_clear_header and reading.candidate.has_clear_header:
        return other.column.measure != reading.measure
    return cross_check.explains(reading.table, reading.measure, other)


def _is_damaged(own: Weighed, pick: TableChoice) -> bool:
    """A table, but for a fault or a missing option. It must not lose to its neighbour unseen."""
    candidate = own.candidate
    if isinstance(own.outcome, Reading | LikeFactors):
        return False
    if not isinstance(own.outcome, NoTable):
        if candidate.has_clear_header:
            return candidate.column.measure != OTHER
        figures = numbers_of(candidate)[1]
        if len(set(figures)) > 1:
            falls = figures[0] >= 100 and (np.diff(figures) <= 0).mean() > 0.8
            if falls or ((figures <= 1).mean() > 0.6 and (figures % 1).any()):
                return True
    return len(set(numbers_of(candidate)[1])) > 2 and bool(way_out(candidate, own.siblings, pick))
