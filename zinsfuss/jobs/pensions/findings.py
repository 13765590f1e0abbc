"""The figures of each choice in sentences, for the working."""

import math
from collections.abc import Iterator

import numpy as np

from zinsfuss.base.wording import all_of
from zinsfuss.interest.discount import OnCurve
from zinsfuss.interest.rates import percent
from zinsfuss.jobs.pensions.appraisal import Choice
from zinsfuss.jobs.pensions.break_even import RATES_BETWEEN_CHOICES
from zinsfuss.jobs.pensions.checks import unexplained
from zinsfuss.jobs.pensions.wording import Story, as_age, as_return
from zinsfuss.results.headings import capitalised


def findings(story: Story) -> Iterator[str]:
    for place, choice in enumerate(story.case.choices):
        found = (describe(story, place, choice) for describe in (_value_in_words, _rate, _age))
        yield " ".join(filter(None, found))


def _breaks_even_by_design(story: Story, place: int) -> bool:
    """It was given the value of its rival at a flat rate, or its rival was given its own."""
    case, pair = story.case, [place] if story.case.lump_sum is not None else [0, place]
    is_matched = all(case.choices[n].is_solved or n == case.anchor for n in pair)
    has_solved = any(case.choices[n].is_solved for n in pair)
    return is_matched and has_solved and not isinstance(case.discount, OnCurve)


def _value_in_words(story: Story, place: int, choice: Choice) -> str:
    case, name, (value,) = story.case, story.name(place), choice.value
    if not case.discount or (case.implied_rate and place == case.anchor):
        return ""
    opening = capitalised(story.at_the_rate())
    if choice.is_solved:
        equal = story.name(case.anchor or 0) if case.lump_sum is None else story.rival()
        return f"{opening}, {name} is worth as much as {equal} if it pays {story.amount(choice)}."
    said = f"{opening}, {name} is worth {story.whole(value)} today"
    gain = value - (case.choices[0].value[0] if case.lump_sum is None else case.lump_sum.item())
    if abs(gain) < 0.5:
        return f"{said}."
    more = "more" if gain > 0 else "less"
    return f"{said}, which is {story.whole(abs(gain))} {more} than {story.rival()}."


def _rate(story: Story, place: int, choice: Choice) -> str:
    name, (rate,), (lead,) = story.name(place), choice.rate.at, choice.rate.lead
    is_said = _breaks_even_by_design(story, place)
    if is_said and story.case.lump_sum is not None:
        return ""
    if story.case.lump_sum is not None:
        if unexplained(choice).any():
            return f"No rate of interest makes {name} equal to the lump sum."
        loses = " So even without interest, the lump sum is worth more." if rate < 0 else ""
        return (
            f"The lump sum must earn {as_return(rate)} a year to match {name}, allowing for "
            f"the chance of dying each year.{loses}"
        )
    if not place:
        return ""
    if not lead:
        return f"{capitalised(name)} is worth the same as {story.rival()} at every rate."
    better = name if lead > 0 else story.rival()
    if math.isnan(rate):
        lowest, highest = map(percent, RATES_BETWEEN_CHOICES)
        pair = f"Of {story.rival()} and {name}"
        return f"{pair}, {better} is worth more at every rate from {lowest} to {highest}."
    side = "Just below" if np.any(choice.rate.is_one_of_several) else "Below"
    equal = f"{capitalised(name)} and {story.rival()} break even at {as_return(rate)}. "
    return f"{equal * (not is_said)}{side} that rate, {better} is worth more."


def _age(story: Story, place: int, choice: Choice) -> str:
    (years,), (lead,) = choice.catch_up.at, choice.catch_up.lead
    if abs(lead) != 1:
        return ""
    behind, ahead = (story.name(place), story.rival())[:: 1 if lead < 0 else -1]
    if math.isnan(years):
        return f"In money paid to you, {behind} never catches up with {ahead}."
    return (
        f"In money paid to you, {behind} catches up with {ahead} at age "
        f"{as_age(story.case.member.ages.item() + years)}. Your chance of living so long is "
        f"{_chance(choice.chance[0])}."
    )


def if_living(story: Story, years_more: int) -> str:
    """It gives again the figures that answer the question."""
    case, clauses = story.case.living(years_more), []
    for place, choice in enumerate(case.choices if np.all(case.is_possible) else ()):
        name, (rate,), (value,) = story.name(place), choice.rate.at, choice.value
        if choice.is_solved and math.isfinite(value):
            clauses.append(f"{name} must pay {story.amount(choice)}")
        elif case.given_discount and math.isfinite(value):
            clauses.append(f"{name} is worth {story.whole(value)}")
        if _breaks_even_by_design(story, place) or math.isnan(rate):
            continue
        if case.lump_sum is None:
            clauses.append(f"{name} breaks even at {as_return(rate)}")
        elif not unexplained(choice).any():
            whom = f" to match {name}" if len(case.offers) > 1 else ""
            clauses.append(f"the lump sum must earn {as_return(rate)}{whom}")
    if not clauses:
        return ""
    return f"With three years {'more' if years_more > 0 else 'less'} of life, {all_of(clauses)}."


def _chance(chance: float) -> str:
    if chance < 0.005:
        return "under 1%"
    return "over 99%" if chance >= 0.995 else f"{chance:.0%}"
