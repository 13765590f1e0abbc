"""A period table understates how long people will live. This says by how much that matters."""

from collections.abc import Callable

from zinsfuss.base import calendar
from zinsfuss.base.errors import ZinsfussError, in_silence
from zinsfuss.base.wording import option
from zinsfuss.jobs.pensions.verdict import in_brief
from zinsfuss.jobs.pensions.wording import Story
from zinsfuss.request.pensions import Household

_USUAL_RATE = "1.25%"
_NOT_PROJECTED = "The table is not projected"


def caution(story: Story) -> str:
    """It is empty if longer lives are allowed for, by the table or by the user's own figure."""
    if story.case.member.tables.first.is_projected or story.has_own_expectancy:
        return ""
    return f"{_NOT_PROJECTED}; {option('improvement', _USUAL_RATE)} allows for longer lives."


def with_answer(story: Story, household: Household, told_with: Callable[..., Story]) -> str:
    """`told_with` gives the same story on a basis with some more settings."""
    if not caution(story):
        return ""
    settings: dict[str, object] = {"improvement": _USUAL_RATE}
    if story.case.member.tables.first.base_year is None:
        day = household.valuation_date
        day = calendar.current_day() if day is None else day
        settings["base_year"] = int(calendar.year_of(day).item(0))
    typed = " ".join(option(name, value) for name, value in settings.items())
    try:
        with in_silence():
            return f"{_NOT_PROJECTED}; with {typed}, {in_brief(told_with(**settings))}."
    except ZinsfussError:  # An improved table follows no law, and an offer may then make no sense.
        return caution(story)
