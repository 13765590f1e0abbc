"""Contracts with their premiums: the sides that are valued, and the result that those give."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import (
    Array,
    ArrayMap,
    Floats,
    Rows,
    common_shape,
    floats,
    require,
    take_rows,
)
from zinsfuss.base.policy_years import COSTS, Entry
from zinsfuss.contracts.contract import Annuity, Insurance, TermName, check_frequency
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.schedule import on_periods
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.discount import Discount

if TYPE_CHECKING:
    from typing_extensions import Self

_DUST = 1e-10  # A smaller share of the premiums is left by rounding alone.


class Quantity(Protocol):
    """Values: plain ones, or with their slopes, or with their bounds."""

    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self | Floats, /) -> Self: ...
    def __truediv__(self, other: Self, /) -> Self: ...


Q = TypeVar("Q", bound=Quantity)


class Policies(NamedTuple):
    """`cover` is the benefit for 1. The sides are those of a `Policy`, each of positive payments.

    Without one, the outgo is the cover itself and any income is a plain annuity.
    """

    cover: Portfolio
    outgo: Portfolio
    income: Portfolio | None = None
    refunds: Portfolio | None = None
    premium: Floats | None = None  # If it is not given, it is solved for.
    solved_in: int = 0  # The premium is that which balances the sides from this year on.

    @property
    def is_in_money(self) -> bool:
        """Or else results are for 1, and may be scaled."""
        return self.outgo.contract_type is not self.cover.contract_type

    @property
    def finds_premium(self) -> bool:
        return self.income is not None and self.premium is None

    @property
    def has_expenses(self) -> bool:
        return any(map(_is_cost, self.outgo.terms))

    def sides(self, year: int) -> list[Portfolio]:
        """What is left of each after so many years, if it is in force with every life alive."""
        sides = (side for side in (self.outgo, self.income, self.refunds) if side)
        return [left_after(side, year) for side in sides]

    def result(self, values: Sequence[Q]) -> Q:
        """From the sides' values: the premium, or the loss at a given one, or else the outgo."""
        if self.income is None:
            return values[0]
        if self.premium is None:
            return values[0] / net_income(values)
        return loss(values, self.premium)

    def sums(self, discount: Discount, order: int = 0) -> list[Floats]:
        """The discount's sums for each side, in the year for which the premium is solved."""
        later = discount.after(self.solved_in)
        return [Valuation(side).sums(later, order) for side in self.sides(self.solved_in)]

    def exact(self, sums: Sequence[Floats]) -> Floats:
        """The result from those sums."""
        values = [of_side[0] for of_side in sums]
        if self.finds_premium and self.is_in_money:
            check_net_income(values)
        return floats(self.result(values))

    def losses(self, premium: Floats | None, year: int = 0) -> Portfolio:
        """One contract with all the sides, whose present value is the insurer's loss."""
        whole = self.outgo if premium is None else self.outgo.changed(side="loss", premium=premium)
        return left_after(whole, year)

    def payments(self) -> list[tuple[Portfolio, Floats]]:
        """Each side with the weight that it has in the expected payments."""
        if self.premium is None:
            return [(self.outgo, floats(1))]
        ones = np.ones(common_shape(self.arrays()))  # A side may be one for all the cases.
        premiums = self.premium * ones
        return list(zip(self.sides(0), (ones, -premiums, premiums), strict=False))

    def without_expenses(self) -> Policies:
        def bare(side: Portfolio) -> Portfolio:
            return replace(side, terms={n: t for n, t in side.terms.items() if not _is_cost(n)})

        outgo, income, refunds = (s and bare(s) for s in (self.outgo, self.income, self.refunds))
        return self._replace(outgo=outgo or self.outgo, income=income, refunds=refunds)

    def arrays(self) -> list[Array]:
        own_terms = self.income.terms.values() if self.income and not self.is_in_money else ()
        return [*self.outgo.arrays(), *own_terms, *[x for x in [self.premium] if x is not None]]

    def mapped(self, change: ArrayMap) -> Policies:
        income, refunds = (side and side.mapped(change) for side in (self.income, self.refunds))
        premium = None if self.premium is None else change(self.premium)
        cover, outgo = self.cover.mapped(change), self.outgo.mapped(change)
        return Policies(cover, outgo, income, refunds, premium, self.solved_in)

    def rows(self, rows: Rows) -> Policies:
        return self.mapped(lambda array: np.asarray(take_rows(array, rows)))


def net_income(values: Sequence[Q]) -> Q:
    """From the sides' values: what a premium of 1 a year leaves for the outgo."""
    return values[1] - values[2] if len(values) > 2 else values[1]


def loss(values: Sequence[Q], premium: Q | Floats) -> Q:
    return values[0] - net_income(values) * premium


def leaves_income(values: Sequence[Floats]) -> Array:
    return np.asarray(net_income(values) > (_DUST * values[1] if len(values) > 2 else 0))


def check_net_income(values: Sequence[Floats]) -> None:
    message = "no premium suffices: its expenses and what is paid back of it use all of it up"
    require(leaves_income(values), 0, lambda _: message, "premium")


def premiums_for(cover: Portfolio, term: Floats | None, frequency: Floats) -> Portfolio:
    """Premiums are paid in advance or, at an infinite frequency, continuously.

    By default they run for as long as an insurance does, or until an annuity starts.
    """
    is_continuous = frequency == math.inf
    frequency = np.where(is_continuous, 1, frequency)
    check_frequency(frequency, "premium_frequency")
    defer, whole = cover.terms["defer"], cover.terms["defer"] + cover.terms["term"]
    years = whole
    if cover.contract_type is Annuity:
        years = np.where(defer > 0, defer, np.minimum(whole, 1))
    years = years if term is None else np.where(np.isnan(term), years, on_periods(term, frequency))
    require(
        (years > 0) & (years <= whole),
        years,
        lambda bad: f"premiums cannot be paid for {bad:g} years: at least once, within the cover",
        "term" if term is None else "premium_term",
    )
    periods = floats(1 if cover.fractional == "woolhouse" else frequency)
    whole_periods = np.maximum(np.ceil(years * periods - 1e-9), 1) / periods
    if not is_continuous.any():
        return annuities_on(cover, timing="due", term=whole_periods, frequency=frequency)
    years = np.where(is_continuous & (cover.fractional != "woolhouse"), years, whole_periods)
    timing = np.where(is_continuous, "continuous", "due")
    return annuities_on(cover, timing=timing, term=years, frequency=frequency)


def annuities_on(cover: Portfolio, **terms: ArrayLike) -> Portfolio:
    """Annuities with these terms, on the cover's lives and status."""
    status = {name: words for name, words in cover.terms.items() if name == "status"}
    return replace(cover, contract_type=Annuity, terms=status).changed(**terms)


def left_after(side: Portfolio, year: int) -> Portfolio:
    """Where it can, this is a shorter contract of the same kind, so that its formulas apply."""
    if not year:
        return side
    defer, term = side.terms["defer"], side.terms["term"]
    if side.contract_type is Annuity or (side.contract_type is Insurance and stays_in_kind(side)):
        waiting = np.maximum(defer - year, 0)
        years = np.maximum(term + defer - waiting - year, 0)
        return side.changed(defer=waiting, term=years).aged(year)
    return side.changed(elapsed=year).aged(year)


def stays_in_kind(cover: Portfolio) -> bool:
    benefit = cover.first_contract()
    return benefit.level and bool(benefit.fits_periods(benefit.defer))


def _is_cost(name: TermName) -> bool:
    return isinstance(name, Entry) and name.kind in COSTS
