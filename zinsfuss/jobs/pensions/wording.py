"""The words for one person's case: who is asking, and what each choice is called and pays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import cast

from zinsfuss.base.arrays import Array
from zinsfuss.base.wording import all_of, counted
from zinsfuss.contracts.pension import Pension
from zinsfuss.interest.discount import OnCurve
from zinsfuss.interest.rates import percent
from zinsfuss.jobs.pensions.appraisal import Appraisal, Choice
from zinsfuss.jobs.pensions.offers import MONTHS
from zinsfuss.results.headings import capitalised
from zinsfuss.text.money import MoneyStyle

LUMP_SUM = "lump sum"


@dataclass(frozen=True)
class Story:
    """`case` holds one person at one rate. Where a side is None, it is the lump sum."""

    case: Appraisal
    money: MoneyStyle
    names: Sequence[str]  # A choice with no name has an empty one.
    is_by_year: bool
    has_own_expectancy: bool
    day: Array | None  # The ages are taken on this day, if that matters.

    def heading(self) -> list[str]:
        choices, lump_sum = self.case.choices, self.case.offered_sum
        title = "A pension" if len(choices) == 1 else f"{len(choices)} choices of pension"
        if lump_sum is not None:
            title += f", or a lump sum of {self.money.in_full(lump_sum.item())} today"
        lines = [title, self.people()]
        for place, choice in enumerate(choices):
            cash = float(_contract(choice).cash)
            beside = f", and {self.money.in_full(cash)} in cash at its start" if cash else ""
            name = capitalised(self.name(place))
            lines.append(f"{name} pays {self.amount(choice)} for life{beside}.")
        return [*lines, self.terms()]

    def name(self, side: int | None) -> str:
        """As a sentence has it."""
        if side is not None and self.names[side]:
            return f'"{self.names[side]}"'
        is_numbered = side is not None and len(self.names) > 1
        return self.label(side) if is_numbered else f"the {self.label(side)}"

    def rival(self) -> str:
        """What the choices are measured against."""
        return self.name(0 if self.case.lump_sum is None else None)

    def label(self, side: int | None) -> str:
        """As a table has it."""
        if side is None:
            return LUMP_SUM
        return self.names[side] or ("pension" if len(self.names) == 1 else f"choice {side + 1}")

    def amount(self, choice: Choice) -> str:
        return self._a_period(MONTHS * choice.monthly[0])

    def whole(self, value: float) -> str:
        return self.money.text(value, 0)

    def at_the_rate(self) -> str:
        discount = self.case.discount
        assert discount
        if isinstance(discount, OnCurve):
            spread = f" plus {percent(discount.spreads.item())}" if discount.spreads.any() else ""
            return ("at these segment rates" if discount.jumps else "on this curve") + spread
        rate = discount.per_case.item()
        return f"at {as_return(rate) if self.case.implied_rate else percent(round(rate, 6))}"

    def people(self) -> str:
        member, (years,) = self.case.member, self.case.expectancy
        age, table = member.ages.item(), member.tables.first.name
        said = f"You are {age:.4g}" if self.day is None else f"On {self.day} you are {age:.4g},"
        if self.has_own_expectancy:
            said += (
                f" and expect to live to {age + years:.1f}. The table {table} is scaled to that."
            )
        else:
            said += f" and can expect to live to {age + years:.1f}, by the table {table}."
        spouses = [life for offer in self.case.offers for life in offer.first_lives()[1:]]
        for tables, ages in spouses[:1]:
            other = "the same table" if tables.first.name == table else tables.first.name
            scaled = ", unscaled" if self.has_own_expectancy else ""
            said += f" Your spouse is {ages.item():.4g}, on {other}{scaled}."
        return said

    def terms(self) -> str:
        """Those of all the choices, but for their amounts. What they share is said once."""
        each = [list(self._clauses(choice)) for choice in self.case.choices]
        shared = [clause for clause in each[0] if all(clause in other for other in each)]
        deaths = list(map(self._early_death, self.case.choices))
        is_alike = len(set(deaths)) == 1
        subject = "each pension" if len(each) > 1 else self.name(0)
        sentences = [f"{subject} {all_of(shared)}."] if shared else []
        for place, clauses in enumerate(each):
            own = [clause for clause in clauses if clause not in shared]
            if own:
                sentences.append(f"{self.name(place)} {all_of(own)}.")
            if deaths[place] and not is_alike:
                sentences.append(
                    deaths[place] if own else f"with {self.name(place)}, {deaths[place]}"
                )
        if deaths[0] and is_alike:
            sentences.append(deaths[0])
        return " ".join(map(capitalised, sentences))

    def _a_period(self, yearly: float) -> str:
        if self.is_by_year:
            return f"{self.money.in_full(float(yearly))} a year"
        return self._a_month(yearly)

    def _a_month(self, yearly: float) -> str:
        return f"{self.money.in_full(float(yearly) / MONTHS)} a month"

    def _early_death(self, choice: Choice) -> str:
        terms = _contract(choice)
        if not terms.defer:
            return ""
        start = self.case.member.ages.item() + terms.defer
        return f"if you die before {start:.4g}, {_after_early_death(terms)}."

    def _clauses(self, choice: Choice) -> Iterator[str]:
        terms = _contract(choice)
        start = self.case.member.ages.item() + terms.defer
        yield f"starts at age {start:.4g}" if terms.defer else "starts now"
        if terms.growth_before_start * terms.defer:
            grown = self._a_period(terms.amount * float(terms.revaluation))
            yield f"grows {percent(terms.growth_before_start)} a year until then (to {grown})"
        change = f"{'rises' if terms.growth > 0 else 'falls'} {percent(abs(terms.growth))} a year"
        if not terms.growth:
            yield "stays level"
        elif terms.first_rise == 1:
            yield change
        else:
            yield f"{change} from age {start + terms.first_rise:.4g}"
        if terms.bridge:
            yield f"adds {self._a_month(terms.bridge)} until age {start + terms.bridge_term:.4g}"
        if terms.guarantee:
            yield f"is guaranteed for {counted(round(terms.guarantee, 2), 'year')}"
        if terms.reversion:
            on_top = " beside any guaranteed payments" if terms.guarantee else ""
            yield f"leaves your spouse {percent(round(float(terms.reversion), 4))}{on_top}"
        if terms.pop_up:
            yield f"becomes {self._a_month(terms.pop_up)} if your spouse dies first"
        if terms.refund == "cash":
            yield "pays back the rest of the lump sum at your death"
        if terms.refund == "instalments":
            yield "goes on after your death until it has repaid the lump sum"


def _contract(choice: Choice) -> Pension:
    return cast(Pension, choice.pension.first_contract())


def _after_early_death(terms: Pension) -> str:
    if terms.refund:
        return "the whole lump sum comes back"
    if terms.reversion and terms.death_before_start == "survivor":
        return "your spouse's share is still paid from that date"
    if terms.reversion:
        return "nothing is paid, not even to your spouse"
    return "nothing is paid"


def as_return(rate: float) -> str:
    return f"{round(100 * rate, 2) + 0:,.2f}%"


def as_age(age: float) -> str:
    years, months = divmod(round(age * MONTHS), MONTHS)
    if months:
        return f"{years} and {counted(months, 'month')}"
    return str(years)
