"""The answer in one sentence: which side is worth most, by how much, and where that turns."""

import math
from collections.abc import Callable, Sequence

from zinsfuss.base.wording import all_of
from zinsfuss.interest.discount import OnCurve
from zinsfuss.interest.rates import percent
from zinsfuss.jobs.pensions import leaders
from zinsfuss.jobs.pensions.break_even import RATES_BETWEEN_CHOICES
from zinsfuss.jobs.pensions.leaders import Side, Stretch, sides_of
from zinsfuss.jobs.pensions.wording import Story, as_age, as_return
from zinsfuss.results.headings import capitalised
from zinsfuss.steps.interest import rates_near

_NEXT_TO_NOTHING = 0.5


def verdict(story: Story) -> str:
    case = story.case
    if len(sides_of(case)) < 2:
        return matches(story) or f"{capitalised(story.at_the_rate())}, {in_brief(story)} today."
    if not case.given_discount:
        return f"{capitalised(_by_rate(story))}{_catching_up(story)}."
    (value, best), (next_value, second), *_ = _ranking(story)
    if value - next_value < _NEXT_TO_NOTHING:
        said = in_brief(story)
    else:
        more = f"{story.whole(value - next_value)} more than {story.name(second)}"
        said = f"{story.name(best)} is worth most, {more}{_turns(story, best)}"
    return f"{capitalised(story.at_the_rate())}, {said}."


def in_brief(story: Story) -> str:
    """The figure that answers the question, as a clause."""
    case, sides = story.case, sides_of(story.case)
    solved = [place for place, choice in enumerate(case.choices) if choice.is_solved]
    if len(sides) < 2 and solved:
        return all_of([f"{story.name(n)} must pay {story.amount(case.choices[n])}" for n in solved])
    if len(sides) < 2:
        return f"the pension is worth {story.whole(case.choices[0].value[0])}"
    if not case.given_discount:
        turns = [as_return(x.stop) for x in leaders.by_rate(case)[:-1] if x.stop > 0]
        return f"the answer turns at {all_of(turns)}" if turns else _by_rate(story)
    (value, best), (next_value, second), *_ = _ranking(story)
    if value - next_value < _NEXT_TO_NOTHING:
        return f"{story.name(best)} and {story.name(second)} are both worth {story.whole(value)}"
    return f"{story.name(best)} leads by {story.whole(value - next_value)}"


def matches(story: Story) -> str:
    """Of the choices whose amounts were found. It is empty if there are none."""
    case = story.case
    solved = {place: choice for place, choice in enumerate(case.choices) if choice.is_solved}
    if not solved:
        return ""
    (first, choice), *others = solved.items()
    equal = case.anchor if case.lump_sum is None else None
    clauses = [
        f"{story.name(first)} is worth as much as {story.name(equal)} if it pays "
        f"{story.amount(choice)}",
        *(f"{story.name(place)} if it pays {story.amount(other)}" for place, other in others),
    ]
    said = f"{capitalised(story.at_the_rate())}, {all_of(clauses)}"
    if len(solved) + len(sides_of(case)) > 2 or isinstance(case.discount, OnCurve):
        return f"{said}."
    place = len(case.choices) - 1
    (lead,), rival = case.choices[place].rate.lead, 0 if place else None
    if not lead:
        return f"{said}."
    better = story.name(place if lead > 0 else rival)
    return f"{said}; just below that rate, {better} is worth more."


def _ranking(story: Story) -> list[tuple[float, Side]]:
    assert story.case.given_discount
    values = leaders.values_of(story.case, story.case.given_discount)[:, 0].tolist()
    return sorted(zip(values, sides_of(story.case), strict=True), key=lambda pair: -pair[0])


def _turns(story: Story, best: Side) -> str:
    case, discount = story.case, story.case.given_discount
    assert discount
    expected_age = case.member.ages.item() + case.expectancy[0]
    near = rates_near(discount).item()
    rates = _ends(leaders.by_rate(case), best, near, ("below", "above"), as_return)
    lives = _ends(
        leaders.by_length_of_life(case, discount),
        best,
        0,
        ("under", "over"),
        lambda years: f"{expected_age + years:.1f}",
    )
    if rates is None or lives is None:
        return ""
    kind = "a flat rate" if isinstance(discount, OnCurve) else "a rate"
    if rates and lives:
        return f"; that turns at {kind} {rates}, or if you can expect to live to {lives}"
    if rates:
        return f"; that turns at {kind} {rates}, but not with your length of life"
    if lives:
        return f"; that turns if you can expect to live to {lives}, but not with the rate"
    return "; that turns neither with the rate nor with your length of life"


def _ends(
    stretches: Sequence[Stretch],
    side: Side,
    at: float,
    words: tuple[str, str],
    shown: Callable[[float], str],
) -> str | None:
    """Those of the side's nearest stretch. On a curve, a side may lead at no flat rate at all."""
    own = [stretch for stretch in stretches if stretch.side == side]
    if not own:
        return None
    nearest = min(own, key=lambda stretch: max(stretch.start - at, at - stretch.stop))
    ends = zip(words, (nearest.start, nearest.stop), strict=True)
    return " or ".join(f"{word} {shown(end)}" for word, end in ends if math.isfinite(end))


def _by_rate(story: Story) -> str:
    first, *later = (stretch for stretch in leaders.by_rate(story.case) if stretch.stop > 0)
    said = f"{story.name(first.side)} is worth most"
    if not later:
        lowest, highest = map(percent, RATES_BETWEEN_CHOICES)
        lowest = as_return(first.start) if math.isfinite(first.start) else lowest
        return f"{said} at every rate from {lowest} to {highest}"
    *between, last = later
    clauses = [f"{said} if money earns less than {as_return(first.stop)} a year"]
    clauses += [f"{story.name(x.side)} from there to {as_return(x.stop)}" for x in between]
    return f"{', '.join(clauses)}, and {story.name(last.side)} if it earns more"


def _catching_up(story: Story) -> str:
    """With no rate, the length of life that matters is that at which the plain sums cross."""
    case, (first, second, *others) = story.case, sides_of(story.case)
    place, rival = (first, second) if second is None else (second, first)
    if others or place is None or rival not in (0, None):
        return ""
    (years,), (lead,) = case.choices[place].catch_up.at, case.choices[place].catch_up.lead
    if math.isnan(years):
        return ""
    behind, age = story.name(place if lead < 0 else rival), case.member.ages.item() + years
    return f"; without interest, {behind} catches up if you live to {as_age(age)}"
