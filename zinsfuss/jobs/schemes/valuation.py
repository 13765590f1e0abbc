"""All the members of a scheme on one basis: their figures, and their payments by year."""

import math
from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial

import numpy as np

from zinsfuss.base.arrays import Floats
from zinsfuss.base.errors import ZinsfussError, in_silence
from zinsfuss.base.limits import MAX_AGE, MAX_YEARS
from zinsfuss.base.progress import tracked
from zinsfuss.files.tables.cache import FileCache
from zinsfuss.interest.discount import Discount
from zinsfuss.jobs.schemes.annuities import discount_of
from zinsfuss.jobs.schemes.basis import Place, SchemeBasis, about
from zinsfuss.jobs.schemes.benefits import FIGURES, Benefit, benefits_of
from zinsfuss.jobs.schemes.careers import Careers
from zinsfuss.jobs.schemes.members import Block, Members
from zinsfuss.jobs.schemes.settings import Case, overlaid

Change = Callable[[Case], Case]  # It gives back the very case if that is not affected.


def unchanged(case: Case) -> Case:
    return case


class SchemeValuation:
    def __init__(self, basis: SchemeBasis, members: Members, files: FileCache) -> None:
        self.basis, self.members, self.files = basis, members, files
        self._totals: dict[tuple[Block, Place], Floats] = {}

    @cached_property
    def figures(self) -> Floats:
        """An array of (figures, rows of the file). A row that was skipped has zeros."""
        figures = np.zeros((len(FIGURES), len(self.members.lines)))
        for block in tracked(self.members.blocks):
            for place, found in self._valued(block, unchanged, in_full=True).items():
                figures[:, block.rows] += found
                self._totals[block, place] = found.sum(axis=1)
        return figures

    def move_by(self, change: Change, in_full: bool = False) -> Floats:
        """How the scheme's figures change. Only the benefits that it affects are valued again."""
        total = 0 * self.figures[:, 0]
        with in_silence():
            for block in tracked(self.members.blocks):
                for place, found in self._valued(block, change, in_full).items():
                    total += found.sum(axis=1) - self._totals[block, place]
        return total

    def cases(self) -> Iterator[Case]:
        """Those of every benefit, for every block of members."""
        for block in self.members.blocks:
            yield from (self.case(block, place) for place in self.basis.benefits(block.group))

    @cached_property
    def payments(self) -> Floats:
        """The expected amounts, and those times their dates, as arrays of (groups, years)."""
        groups, span = list(self.basis.groups), 2 * (MAX_YEARS + MAX_AGE)
        totals, last_exit = np.zeros((2, len(groups), span)), 1
        with in_silence():
            for block in tracked(self.members.blocks):
                amounts, timed = totals[:, groups.index(block.group)]
                for _, benefit in self.benefits(block):
                    exits = benefit.portfolio.terms.get("begins_in", 0)
                    last_exit = max(last_exit, math.ceil(np.max(exits)))
                    for years, times, expected in benefit.payments():
                        amounts += np.bincount(years, expected, span)
                        timed += np.bincount(years, expected * times, span)
        last_paid = np.flatnonzero(totals[0].any(axis=0)).max(initial=0) + 1
        return totals[..., : max(last_paid, last_exit)]

    def discounts(self) -> list[Discount]:
        return [discount_of(case, self.files) for case in self.cases()]

    def case(self, block: Block, place: Place) -> Case:
        settings = self.basis.holding(place)
        facts = block.facts(settings.get("valuation_date"))
        # A row's share of pay is for the benefits of its own kind.
        other_kinds = {"pension", "lump_sum"} - settings.keys()
        return overlaid(settings, {n: cells for n, cells in facts.items() if n not in other_kinds})

    def benefits(self, block: Block) -> Iterator[tuple[Place, Benefit]]:
        careers = self._careers(block, unchanged)
        for place in self.basis.benefits(block.group):
            for benefit in benefits_of(self.case(block, place), careers, self.files):
                yield place, benefit

    def _careers(self, block: Block, change: Change) -> Callable[[], Careers]:
        """A group's benefits share them. They follow its own settings, and not a benefit's."""
        return cache(lambda: Careers(change(self.case(block, Place(block.group))), self.files))

    def _valued(self, block: Block, change: Change, in_full: bool) -> dict[Place, Floats]:
        """If it is refused, halving finds the first row at fault."""
        try:
            return self._by_benefit(block, change, in_full)
        except ZinsfussError as error:
            if len(block.rows) == 1:
                line = self.members.lines[block.rows[0]]
                error.postscript = f"This arose for line {line} of {self.members.name}."
                raise
            for half in slice(len(block.rows) // 2), slice(len(block.rows) // 2, None):
                self._valued(block.part(half), change, in_full)
            raise

    def _by_benefit(self, block: Block, change: Change, in_full: bool) -> dict[Place, Floats]:
        found, careers = {}, self._careers(block, change)
        for place in self.basis.benefits(block.group):
            usual = self.case(block, place)
            case = change(usual)
            if case is usual and change is not unchanged:
                continue
            found[place] = np.zeros((len(FIGURES), len(block.rows)))
            with about(partial(self.basis.where, place)):
                for benefit in benefits_of(case, careers, self.files):
                    found[place] += benefit.figures(in_full)
        return found
