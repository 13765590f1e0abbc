"""An appraisal in plain sentences, around one small table."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from zinsfuss.base.wording import counted
from zinsfuss.contracts.pension import Pension
from zinsfuss.interest.discount import OnCurve
from zinsfuss.interest.rates import percent
from zinsfuss.jobs.pensions.appraisal import (
    OF_OTHER_LIVES,
    WORTH,
    YEARS_OF_UNCERTAINTY,
    Appraisal,
    Choice,
)
from zinsfuss.jobs.pensions.break_even import RATES_BETWEEN_CHOICES
from zinsfuss.jobs.pensions.checks import unexplained
from zinsfuss.jobs.pensions.offers import MONTHS
from zinsfuss.results.answers import Answer, Results, words
from zinsfuss.results.columns import CAVEATS, CHOICE, Column, Kind
from zinsfuss.results.headings import capitalised
from zinsfuss.text.money import MoneyStyle

LEFT_OUT = "Tax is left out, and so is the risk that the payer defaults."
LUMP_SUM = "lump sum"
_NAME = Column(CHOICE.name, Kind.TEXT)


@dataclass(frozen=True)
class Story:
    """`case` holds one person at one rate."""

    case: Appraisal
    money: MoneyStyle
    has_own_expectancy: bool

    def summary(self, answer: Answer) -> Results:
        """The table has all the answer's cases, and the sentences are about the first."""
        results = answer.results()
        keys = " and ".join(column.title for column in answer.keys)
        first = [f"The sentences are about the first {keys}."] if keys else []
        remarks = [*first, *self.findings(), *self.cautions]
        shown = (c for c in results.columns if c is not CAVEATS)
        columns = {c: results.columns[c] for c in shown if np.isfinite(results.columns[c]).any()}
        names = [self.label(number - 1) for number in columns.pop(CHOICE)]
        if self.case.lump_sum is not None:
            names = [LUMP_SUM, *names]
            above = {WORTH: self.case.lump_sum.item()}
            columns = {c: np.append(above.get(c, np.nan), cells) for c, cells in columns.items()}
        of_other_lives = {c for names in OF_OTHER_LIVES.values() for c in names.values()}
        return results._replace(
            columns={_NAME: words(names), **columns},
            keys=[_NAME, *answer.keys],
            remarks=remarks,
            spare=[column for column in columns if column in of_other_lives],
        )

    def heading(self) -> list[str]:
        choices, lump_sum = self.case.choices, self.case.lump_sum
        title = "A pension" if len(choices) == 1 else f"{len(choices)} choices of pension"
        if lump_sum is not None:
            title += f", or a lump sum of {self.money.in_full(lump_sum.item())} today"
        lines = [title, self._people()]
        for place, choice in enumerate(choices):
            lines.append(f"{capitalised(self.name(place))} pays {self._terms(choice)}")
        return lines

    def findings(self) -> Iterator[str]:
        for place, choice in enumerate(self.case.choices):
            found = (
                self._value_in_words(place, choice),
                self._rate(place, choice),
                self._age(place, choice),
            )
            yield " ".join(filter(None, found))

    @cached_property
    def cautions(self) -> list[str]:
        return [" ".join(filter(None, map(self._if_living, self.other_lives))), LEFT_OUT]

    @cached_property
    def other_lives(self) -> dict[str, Appraisal]:
        return {
            "less": self.case.living(-YEARS_OF_UNCERTAINTY),
            "more": self.case.living(YEARS_OF_UNCERTAINTY),
        }

    def name(self, place: int) -> str:
        return "the pension" if len(self.case.offers) == 1 else f"choice {place + 1}"

    def label(self, place: int) -> str:
        return self.name(place).removeprefix("the ")

    def at_the_rate(self) -> str:
        discount = self.case.discount
        assert discount
        if isinstance(discount, OnCurve):
            spread = f" plus {percent(discount.spreads.item())}" if discount.spreads.any() else ""
            return ("at these segment rates" if discount.jumps else "on this curve") + spread
        rate = discount.per_case.item()
        return f"at {_return(rate) if self.case.implied_rate else percent(round(rate, 6))}"

    def _people(self) -> str:
        member, (years,) = self.case.member, self.case.expectancy
        age, table = member.ages.item(), member.tables.first.name
        said = (
            f"You are {age:.4g} and can expect to live to {age + years:.1f}, by the table {table}."
        )
        if self.has_own_expectancy:
            said = f"You are {age:.4g} and expect to live to {age + years:.1f}. "
            said += f"The table {table} is scaled to that."
        spouses = [life for offer in self.case.offers for life in offer.first_lives()[1:]]
        for tables, ages in spouses[:1]:
            other = "the same table" if tables.first.name == table else tables.first.name
            scaled = ", unscaled" if self.has_own_expectancy else ""
            said += f" Your spouse is {ages.item():.4g}, on {other}{scaled}."
        return said

    def _terms(self, choice: Choice) -> str:
        terms, age = cast(Pension, choice.pension.first_contract()), self.case.member.ages.item()
        start, share = age + terms.defer, float(terms.reversion or 0)

        def monthly(yearly: float) -> str:
            return self.money.in_full(float(yearly) / MONTHS)

        when = f"from age {start:.4g}" if terms.defer else "from today"
        rise_from = f" from age {start + terms.first_rise:.4g}" if terms.first_rise != 1 else ""
        on_top = ", on top of any guaranteed payments" if terms.guarantee else ""
        sentences = [
            (True, f"{monthly(terms.amount)} a month for life, {when}."),
            (
                terms.growth_before_start * terms.defer,
                f"That grows {percent(terms.growth_before_start)} a year until then, to "
                f"{monthly(terms.amount * float(terms.revaluation))}.",
            ),
            (terms.growth, f"In payment it rises {percent(terms.growth)} a year{rise_from}."),
            (
                terms.bridge,
                f"It pays {monthly(terms.bridge)} more until age {start + terms.bridge_term:.4g}.",
            ),
            (
                terms.guarantee,
                f"The first {terms.guarantee:.4g} years are paid even after your death.",
            ),
            (
                share,
                f"Your spouse gets {percent(round(share, 6))} of the pension after your "
                f"death{on_top}.",
            ),
            (terms.pop_up, f"If your spouse dies first, you get {monthly(terms.pop_up)}."),
            (terms.refund == "cash", "At your death, the rest of the lump sum is paid back."),
            (
                terms.refund == "instalments",
                "It goes on after your death until it has repaid the lump sum.",
            ),
            (terms.defer, f"If you die before {start:.4g}, {_after_early_death(terms)}."),
        ]
        return " ".join(sentence for applies, sentence in sentences if applies)

    def _rival(self) -> str:
        return self.name(0) if self.case.lump_sum is None else f"the {LUMP_SUM}"

    def _breaks_even_by_design(self, place: int) -> bool:
        """It was given the value of its rival at a flat rate, or its rival was given its own."""
        case, pair = self.case, [place] if self.case.lump_sum is not None else [0, place]
        is_matched = all(case.choices[n].is_solved or n == case.anchor for n in pair)
        has_solved = any(case.choices[n].is_solved for n in pair)
        return is_matched and has_solved and not isinstance(case.discount, OnCurve)

    def _value_in_words(self, place: int, choice: Choice) -> str:
        case, name, (value,) = self.case, self.name(place), choice.value
        if not case.discount or (case.implied_rate and place == case.anchor):
            return ""
        opening = capitalised(self.at_the_rate())
        if choice.is_solved:
            equal = self.name(case.anchor or 0) if case.lump_sum is None else self._rival()
            monthly = self.money.in_full(choice.monthly[0])
            return f"{opening}, {name} is worth as much as {equal} if it pays {monthly} a month."
        said = f"{opening}, {name} is worth {self._whole(value)} today"
        gain = value - (case.choices[0].value[0] if case.lump_sum is None else case.lump_sum.item())
        if abs(gain) < 0.5:
            return f"{said}."
        more = "more" if gain > 0 else "less"
        return f"{said}, which is {self._whole(abs(gain))} {more} than {self._rival()}."

    def _rate(self, place: int, choice: Choice) -> str:
        name, (rate,), (lead,) = self.name(place), choice.rate.at, choice.rate.lead
        is_said = self._breaks_even_by_design(place)
        if is_said and self.case.lump_sum is not None:
            return ""
        if self.case.lump_sum is not None:
            if unexplained(choice).any():
                return f"No rate of interest makes {name} equal to the lump sum."
            loses = " So even without interest, the lump sum is worth more." if rate < 0 else ""
            return (
                f"The lump sum must earn {_return(rate)} a year to match {name}, allowing for "
                f"the chance of dying each year.{loses}"
            )
        if not place:
            return ""
        if not lead:
            return f"{capitalised(name)} is worth the same as {self._rival()} at every rate."
        better = name if lead > 0 else self._rival()
        if math.isnan(rate):
            lowest, highest = map(percent, RATES_BETWEEN_CHOICES)
            pair = f"Of {self._rival()} and {name}"
            return f"{pair}, {better} is worth more at every rate from {lowest} to {highest}."
        side = "Just below" if np.any(choice.rate.is_one_of_several) else "Below"
        equal = f"{capitalised(name)} and {self._rival()} break even at {_return(rate)}. "
        return f"{equal * (not is_said)}{side} that rate, {better} is worth more."

    def _age(self, place: int, choice: Choice) -> str:
        (years,), (lead,) = choice.catch_up.at, choice.catch_up.lead
        if abs(lead) != 1:
            return ""
        behind, ahead = (self.name(place), self._rival())[:: 1 if lead < 0 else -1]
        if math.isnan(years):
            return f"In money paid to you, {behind} never catches up with {ahead}."
        return (
            f"In money paid to you, {behind} catches up with {ahead} at age "
            f"{_age(self.case.member.ages.item() + years)}. Your chance of living so long is "
            f"{_chance(choice.chance[0])}."
        )

    def _if_living(self, word: str) -> str:
        """It gives again the figures that answer the question."""
        case, clauses = self.other_lives[word], []
        for place, choice in enumerate(case.choices if np.all(case.is_possible) else ()):
            name, (rate,), (value,) = self.name(place), choice.rate.at, choice.value
            if choice.is_solved and math.isfinite(value):
                clauses.append(f"{name} must pay {self.money.in_full(choice.monthly[0])} a month")
            elif case.given_discount and math.isfinite(value):
                clauses.append(f"{name} is worth {self._whole(value)}")
            if self._breaks_even_by_design(place) or math.isnan(rate):
                continue
            if case.lump_sum is None:
                clauses.append(f"{name} breaks even at {_return(rate)}")
            elif not unexplained(choice).any():
                whom = f" to match {name}" if len(case.offers) > 1 else ""
                clauses.append(f"the lump sum must earn {_return(rate)}{whom}")
        *others, last = clauses or [""]
        said = " and ".join(filter(None, [", ".join(others), last]))
        return said and f"With three years {word} of life, {said}."

    def _whole(self, value: float) -> str:
        return self.money.text(value, 0)


def _after_early_death(terms: Pension) -> str:
    if terms.refund:
        return "the whole lump sum comes back"
    if terms.reversion and terms.death_before_start == "survivor":
        return "your spouse's share is still paid from that date"
    if terms.reversion:
        return "nothing is paid, not even to your spouse"
    return "nothing is paid"


def _return(rate: float) -> str:
    return f"{round(100 * rate, 2) + 0:,.2f}%"


def _age(age: float) -> str:
    years, months = divmod(round(age * MONTHS), MONTHS)
    if months:
        return f"{years} and {counted(months, 'month')}"
    return str(years)


def _chance(chance: float) -> str:
    if chance < 0.005:
        return "under 1%"
    return "over 99%" if chance >= 0.995 else f"{chance:.0%}"
