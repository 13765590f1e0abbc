"""The choices side by side: what each pays and is worth, and where it breaks even."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, Numbers, floats, take_rows
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.interest.discount import Discount, FlatRates
from zinsfuss.jobs.pensions import break_even
from zinsfuss.jobs.pensions.break_even import Crossing, Rival, value_of
from zinsfuss.jobs.pensions.offers import MONTHS
from zinsfuss.lives.expectancy import expectancies, with_expectancies
from zinsfuss.lives.statuses import Lives
from zinsfuss.lives.table_stack import chances_of_living
from zinsfuss.results.columns import Column, Columns, Kind
from zinsfuss.steps.interest import rates_near

YEARS_OF_UNCERTAINTY = 3
MONTHLY = Column("monthly", Kind.MONEY, "a month", decimals=2)
WORTH = Column("value", Kind.MONEY, "worth", decimals=0)
BREAK_EVEN_RATE = Column("break_even_rate", Kind.RATE, "break-even", decimals=2)
BREAK_EVEN_AGE = Column("break_even_age", label="catch-up age", decimals=1)
CHANCE = Column("chance", Kind.RATE, decimals=0)
# These are added only where the question speaks of them.
NAME = Column("name", Kind.TEXT, comes_last=True)
YEARLY = Column("yearly", Kind.MONEY, "a year", decimals=0, comes_last=True)
CASH = Column("cash", Kind.MONEY, decimals=0, comes_last=True)
CASH_PER_1 = Column("cash_per_1", label="cash per 1", decimals=2, comes_last=True)
VALUE_PER_1 = Column("value_per_1", label="1 is worth", decimals=2, comes_last=True)
CHANCE_AHEAD = Column("chance_ahead", Kind.RATE, "chance ahead", decimals=0, comes_last=True)
# These are the same figures for a life that is so many years shorter or longer.
OF_OTHER_LIVES = {
    years: {
        column: replace(column, name=f"{column.name}_if_{word}", label="")
        for column in (MONTHLY, WORTH, BREAK_EVEN_RATE, CHANCE)
    }
    for years, word in [(-YEARS_OF_UNCERTAINTY, "shorter"), (YEARS_OF_UNCERTAINTY, "longer")]
}
_USUAL_RATE = 0.04


class Choice(NamedTuple):
    """Each figure has a row for every case. The first choice may have no rival."""

    pension: Portfolio  # Its amount is 1 where none of equal value was found.
    rival: Rival | None
    is_solved: bool
    monthly: Floats
    value: Floats
    rate: Crossing
    catch_up: Crossing
    chance: Floats

    def columns(self) -> Columns:
        return {
            MONTHLY: self.monthly,
            WORTH: self.value,
            BREAK_EVEN_RATE: self.rate.at,
            BREAK_EVEN_AGE: self.pension.lives[0].ages + self.catch_up.at,
            CHANCE: self.chance,
        }


@dataclass(frozen=True)
class Appraisal:
    """It refuses nothing, and gives NaN for a figure that does not exist."""

    offers: list[Portfolio]
    offered_sum: Floats | None
    lump_sum_tax: Floats
    given_discount: Discount | None
    count: int
    is_possible: Flags | bool = True

    @property
    def member(self) -> Lives:
        return self.offers[0].lives[0]

    @cached_property
    def lump_sum(self) -> Floats | None:
        """What is left of it after tax."""
        if self.offered_sum is None:
            return None
        return floats(self.offered_sum * (1 - self.lump_sum_tax))

    def chances_of_living(self, years: Floats) -> Floats:
        return chances_of_living(self.member, years, self.offers[0].fractional)

    @cached_property
    def expectancy(self) -> Floats:
        return expectancies(self.member)

    @cached_property
    def anchor(self) -> int | None:
        """The place of the first choice whose amount is given."""
        return next((n for n, offer in enumerate(self.offers) if "amount" in offer.terms), None)

    @cached_property
    def implied_rate(self) -> Crossing | None:
        """With no rate given, all is valued at the one at which the anchor equals the lump sum."""
        if self.given_discount or self.lump_sum is None or self.anchor is None:
            return None
        return self._rates(self.offers[self.anchor], self.lump_sum)

    @cached_property
    def discount(self) -> Discount | None:
        implied = self.implied_rate
        return FlatRates(np.nan_to_num(implied.at)) if implied else self.given_discount

    @cached_property
    def choices(self) -> list[Choice]:
        pairs = [self._with_amount(offer) for offer in self.offers]
        first, is_first_found = pairs[0]
        choices = []
        for place, (pension, is_found) in enumerate(pairs):
            rival = self.lump_sum if self.lump_sum is not None else first if place else None
            is_compared = is_found & (is_first_found | (rival is not first))
            choices.append(self._choice(place, pension, is_found, rival, is_compared))
        return choices

    def living(self, years_more: Numbers) -> Appraisal:
        """The same choices, for a member who can expect so many years more."""
        member, is_possible = with_expectancies(self.member, self.expectancy + years_more)
        offers = [replace(offer, lives=[member, *offer.lives[1:]]) for offer in self.offers]
        if offers[0].fractional == "law":  # A scaled table follows none.
            offers = [replace(offer, fractional="udd") for offer in offers]
        return replace(self, offers=offers, is_possible=is_possible)

    def first_case(self) -> Appraisal:
        if self.count == 1:
            return self
        sums, at = self.offered_sum, self.given_discount
        return Appraisal(
            [offer.rows(0) for offer in self.offers],
            None if sums is None else np.asarray(take_rows(sums, 0)),
            np.asarray(take_rows(self.lump_sum_tax, 0)),
            at and at.for_cases(np.asarray(take_rows(at.per_case, 0))),
            count=1,
        )

    def _with_amount(self, offer: Portfolio) -> tuple[Portfolio, Flags]:
        if "amount" in offer.terms:
            return offer, np.ones(self.count, bool) & self.is_possible
        assert self.discount
        rival = self.offers[self.anchor or 0] if self.lump_sum is None else self.lump_sum
        target = value_of(rival, self.discount)
        amounts = break_even.amounts_of_equal_value(offer, target, self.discount)
        is_found = np.isfinite(amounts) & self._has_discount
        return offer.changed(amount=np.where(is_found, amounts, 1)), is_found

    @property
    def _has_discount(self) -> Flags:
        has_one = np.isfinite(self.implied_rate.at) if self.implied_rate else bool(self.discount)
        return np.ones(self.count, bool) & has_one & self.is_possible

    def _rates(self, pension: Portfolio, rival: Rival) -> Crossing:
        near = rates_near(self.given_discount or FlatRates(_USUAL_RATE))
        return break_even.rates_of_equal_value(pension, rival, near, self.count)

    def _choice(
        self,
        place: int,
        pension: Portfolio,
        is_found: Flags,
        rival: Rival | None,
        is_compared: Flags,
    ) -> Choice:
        blank = np.full(self.count, np.nan)
        value = value_of(pension, self.discount) if self.discount else blank
        rate = catch_up = Crossing(blank, blank)
        if rival is not None:
            rate = (self.implied_rate if place == self.anchor else None) or self._rates(
                pension, rival
            )
            catch_up = break_even.years_to_catch_up(pension, rival, self.count)
            rate, catch_up = (
                x._replace(at=np.where(is_compared, x.at, np.nan)) for x in (rate, catch_up)
            )
        chance = self.chances_of_living(np.nan_to_num(catch_up.at))
        return Choice(
            pension,
            rival,
            "amount" not in self.offers[place].terms,
            np.where(is_found, floats(pension.terms["amount"]) / MONTHS, np.nan),
            np.where(is_found & self._has_discount, value, np.nan),
            rate,
            catch_up,
            np.where(np.isnan(catch_up.at), np.nan, chance),
        )
