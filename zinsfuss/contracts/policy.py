"""A policy as it is priced: a benefit in money, with its premiums, expenses and lapses."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from zinsfuss.base.arrays import Floats, Numbers, floats
from zinsfuss.base.policy_years import CLAIM, MATURITY, PER_1000, PER_POLICY, SHARE, Entry, When
from zinsfuss.base.records import record
from zinsfuss.contracts import parts
from zinsfuss.contracts.contract import Annuity, Contract, Insurance, TermName
from zinsfuss.contracts.parts import Part
from zinsfuss.contracts.schedule import SLIVER, Amounts, Schedule
from zinsfuss.lives.decrements import Decrement, Decrements

_AT_THE_END = parts.Maturity, parts.FixedTermSum
_AT_MATURITY = Entry("amount", MATURITY)
_CAUSES = ["lapse"]  # A policy may have rates for each of these, and they act in this order.
SURRENDER_SUM, SURRENDER_SHARE = "surrender_sum", "surrender_share"
# A part that knows nothing of money, and the figures that its size is to be multiplied by.
Priced = tuple[Part, Sequence[Numbers]]


@record
class Policy(Contract):
    """The `benefit` is for 1, and the `figures` give its amounts, the expenses and the lapses.

    Bounds need payments that are all positive, so a policy is valued one `side` at a time:

    - "outgo" is the benefits, and the expenses that do not depend on the premium;
    - "income" is a premium of 1 a year, less the shares of it that go on expenses;
    - "refunds" is what that premium costs beyond itself, as when it is returned at death;
    - "loss" is the outgo less the net income, at this `premium`.

    It was taken out `elapsed` years ago, and is still in force.
    """

    benefit: Contract = field(default_factory=Insurance)
    figures: Mapping[Entry, Numbers] = field(default_factory=dict)
    side: str = "outgo"
    premium: float = 0
    premium_term: float = math.inf
    premium_timing: str = "due"
    premium_frequency: int = 1
    return_premiums: bool = False
    elapsed: int = 0

    def __post_init__(self) -> None:
        """The benefit has checked its own terms."""

    @classmethod
    def of_terms(cls, terms: Mapping[TermName, Any]) -> "Policy":
        named = {name: term for name, term in terms.items() if isinstance(name, str)}
        own = {name: named.pop(name) for name in named.keys() & cls.__annotations__.keys()}
        kind = named.pop("kind", None)
        benefit = Annuity(**named) if kind == "annuity" else Insurance(**named, kind=kind)
        figures = {name: term for name, term in terms.items() if isinstance(name, Entry)}
        return cls(status=benefit.status, benefit=benefit, figures=figures, **own)

    @classmethod
    def is_number(cls, name: TermName) -> bool:
        return isinstance(name, Entry) or super().is_number(name) or Annuity.is_number(name)

    @property
    def level(self) -> bool:
        return False

    @cached_property
    def parts(self) -> Sequence[Part]:
        return [replace(part, size=math.prod(by, start=part.size)) for part, by in self.priced]

    @cached_property
    def priced(self) -> list[Priced]:
        sides = {"outgo": self._outgo, "income": self._income, "refunds": self._refunds}
        found = [*sides[self.side]()] if self.side in sides else [*self._outgo()]
        if self.side == "loss":
            found += [(part, [*by, -self.premium]) for part, by in self._income()]
            found += [(part, [*by, self.premium]) for part, by in self._refunds()]
        left = (part.schedule.after(self.elapsed, self._decrements) for part, _ in found)
        return [(replace(p, schedule=run), by) for (p, by), run in zip(found, left, strict=True)]

    def _outgo(self) -> Iterator[Priced]:
        fee, per_1000 = (self.figures.get(Entry(c, CLAIM), 0) for c in (PER_POLICY, PER_1000))
        defer, loading, amounts = self.benefit.defer, 1 + per_1000 / 1000, self._by_years("amount")
        for part in self.benefit.parts:
            if not isinstance(part, _AT_THE_END):
                for when, amount in amounts:
                    run = part.schedule.within(when.first - 1 - defer, when.last - defer)
                    yield replace(part, schedule=run), [amount, loading]
            elif _AT_MATURITY in self.figures:
                yield _level(part), [self.figures[_AT_MATURITY], loading]
            else:  # The sum at maturity is that of the last year.
                yield part, [amounts[-1][1], loading]
            if np.any(fee):
                yield _level(part), [fee]
        for when, fee in self._by_years(PER_POLICY):
            yield parts.Expense(self._years(when)), [fee]
        for when, per_1000 in self._by_years(PER_1000):
            years = self._years(when)
            for run, size, amount in self._sums_insured():
                part = parts.Expense(run.within(years.start, years.stop), size)
                yield part, [amount, per_1000, 1 / 1000]
        for when, amount in self._by_years(SURRENDER_SUM):
            yield parts.ExitBenefit(self._year_ends(when), cause="lapse"), [amount]

    def _income(self) -> Iterator[Priced]:
        for run, share in self._shares():
            yield parts.Premium(run), [np.maximum(1 - share, 0)]

    def _refunds(self) -> Iterator[Priced]:
        for run, share in self._shares():
            if np.any(share > 1):
                yield parts.Expense(run), [np.maximum(share - 1, 0)]
        share = self.figures.get(Entry(SHARE, CLAIM), 0)
        if np.any(share):
            yield from ((_level(part), [share]) for part in self.benefit.parts)
        if self.return_premiums:
            yield from ((part, []) for part in self._returned())
        for when, share in self._by_years(SURRENDER_SHARE):
            yield from ((part, [share]) for part in self._premiums_at_lapse(when))

    def _premiums_at_lapse(self, when: When) -> Iterator[Part]:
        """What has been paid rises by 1 a year, until it is the whole premium term."""
        ends, full_years = self._year_ends(when), np.floor(self.premium_term)
        rising = replace(ends, amounts=Amounts(1, 1)).within(0, full_years)
        yield parts.ExitBenefit(rising, cause="lapse")
        in_all = np.nan_to_num(self.premium_term, posinf=0)
        yield parts.ExitBenefit(ends.within(full_years, math.inf), in_all, cause="lapse")

    def _year_ends(self, when: When) -> Schedule:
        """Those of these policy years at which a policy can lapse."""
        return Schedule(0, self._last_exit, timing="immediate").within(when.first - 1, when.last)

    def _shares(self) -> Iterator[tuple[Schedule, Numbers]]:
        """The premiums, in runs of years within which one share goes on expenses."""
        premiums = replace(
            self.benefit.whole_term(),
            defer=0,
            stop=self.premium_term,
            amounts=Amounts(),
            timing=self.premium_timing,
            frequency=int(self.premium_frequency),
        )
        shares = self._by_years(SHARE)
        edges = {0, math.inf, *(edge for when, _ in shares for edge in (when.first - 1, when.last))}
        for start, stop in pairwise(sorted(edges)):
            due = (share for when, share in shares if when.first <= start + 1 <= when.last)
            yield premiums.within(start, stop), sum(due)

    def _returned(self) -> Iterator[Part]:
        """They are paid when a sum at death would be. An annuity has them only until it starts."""
        cover, years = self.benefit.whole_term(), np.ceil(self.premium_term)
        stop = cover.defer if isinstance(self.benefit, Annuity) else cover.defer + cover.stop
        timing = "continuous" if cover.timing == "continuous" else "immediate"
        deaths = Schedule(0, stop, timing=timing, frequency=cover.frequency)
        per_year = self.premium_frequency * (self.premium_timing == "due")
        if per_year == 1 and all(np.all(np.floor(x) == x) for x in (cover.defer, stop)):
            yield parts.ReturnedPremiums(replace(deaths, amounts=Amounts(1, 1)).within(0, years))
            yield parts.ReturnedPremiums(deaths.within(years, stop), np.nan_to_num(years, posinf=0))
        else:
            yield parts.ReturnedInstalments(
                Schedule(0, stop, timing="continuous"),
                instalments_a_year=per_year,
                premium_term=self.premium_term,
                claims_a_year=deaths.periods_a_year,
                cover_starts=cover.defer,
            )

    def _years(self, when: When) -> Schedule:
        """The start of each of these policy years. A named occasion needs a premium to be due."""
        end = self.premium_term if when.name else self.benefit.defer + self.benefit.term
        return Schedule(0, np.ceil(end - SLIVER)).within(when.first - 1, when.last)

    def _sums_insured(self) -> Iterator[tuple[Schedule, Numbers, Numbers]]:
        """Runs of policy years, with a size and a sum. Until the cover starts, it has the first."""
        rule, years = self.benefit.whole_term().amounts, Schedule(0, math.inf)
        size = self.benefit.revaluation if isinstance(self.benefit, Annuity) else 1
        amounts = self._by_years("amount") or [(When(), self.figures[_AT_MATURITY])]
        for place, (when, amount) in enumerate(amounts):
            run = years.within((when.first - 1) * (place > 0), when.last)
            if not (rule.step or np.any(rule.growth)):
                yield run, size, amount
                continue
            wait = np.ceil(self.benefit.defer - SLIVER)
            later, factor = rule.started_earlier(wait)
            yield run.within(0, wait), size * rule.first, amount
            yield replace(run, amounts=later).within(wait, math.inf), size * factor, amount

    @cached_property
    def _decrements(self) -> Decrements | None:
        each = []
        for cause in _CAUSES:
            rates = [(when.first - self.elapsed, rate) for when, rate in self._by_years(cause)]
            if rates:
                each.append(Decrement(cause, rates))
        return Decrements(each, np.maximum(self._last_exit - self.elapsed, 0)) if each else None

    @property
    def _last_exit(self) -> Floats:
        """Nobody leaves at the end of the last year."""
        return floats(np.maximum(np.ceil(self.benefit.defer + self.benefit.term - SLIVER) - 1, 0))

    def _by_years(self, kind: str) -> list[tuple[When, Numbers]]:
        """The figures of this kind that are for policy years, in their order."""
        entries = sorted(entry for entry in self.figures if entry.kind == kind)
        return [(e.when, self.figures[e]) for e in entries if e.when not in (CLAIM, MATURITY)]


def has_refunds(figures: Mapping[Entry, Floats]) -> bool:
    """Whether these figures may make a premium cost something beyond itself."""
    if any(entry.kind == SURRENDER_SHARE for entry in figures):
        return True
    shares = {entry: figure for entry, figure in figures.items() if entry.kind == SHARE}
    return Entry(SHARE, CLAIM) in shares or sum(x.max(initial=0) for x in shares.values()) > 1


def _level(benefit: Part) -> Part:
    """A sum of 1 that is paid whenever the benefit is."""
    return replace(benefit, schedule=replace(benefit.schedule, amounts=Amounts()), size=1)
