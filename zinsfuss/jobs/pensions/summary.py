"""What people are shown: the verdict, one small table, and what they rest on."""

from collections.abc import Iterator

import numpy as np

from zinsfuss.base.wording import option
from zinsfuss.interest.rates import percent
from zinsfuss.jobs.pensions import commutation, verdict
from zinsfuss.jobs.pensions.appraisal import (
    BREAK_EVEN_AGE,
    BREAK_EVEN_RATE,
    CASH,
    CHANCE_AHEAD,
    MONTHLY,
    OF_OTHER_LIVES,
    WORTH,
    YEARLY,
    Appraisal,
)
from zinsfuss.jobs.pensions.findings import if_living
from zinsfuss.jobs.pensions.leaders import sides_of
from zinsfuss.jobs.pensions.odds import chances_ahead
from zinsfuss.jobs.pensions.wording import Story
from zinsfuss.results.answers import Answer, Results, words
from zinsfuss.results.columns import CHOICE, Column, Columns, Kind
from zinsfuss.results.headings import capitalised

LEFT_OUT = "Tax and the risk of default are left out."
_LABEL = Column(CHOICE.name, Kind.TEXT)
_OF_OTHER_LIVES = [column for names in OF_OTHER_LIVES.values() for column in names.values()]


def summary(story: Story, answer: Answer, on_improvement: str) -> Results:
    """The table has all the answer's cases, and the sentences are about the first."""
    table = table_of(story, answer)
    has_other_lives = _OF_OTHER_LIVES[0] in answer.methods[0]
    remarks = [
        of_the_first(answer) if answer.keys else "",
        verdict.matches(story) if len(sides_of(story.case)) > 1 else "",
        *exchanges(story),
        *(if_living(story, years) for years in OF_OTHER_LIVES if has_other_lives),
        _on_odds(story) if CHANCE_AHEAD in table.columns.keys() & answer.methods[0].keys() else "",
        story.terms(),
        story.people(),
        on_improvement,
        f"{left_out(story.case)} See {option('explain')} for more.",
    ]
    return table._replace(heading=[verdict.verdict(story)], remarks=list(filter(None, remarks)))


def of_the_first(answer: Answer) -> str:
    keys = " and ".join(column.title for column in answer.keys)
    return f"The sentences are about the first {keys}."


def table_of(story: Story, answer: Answer) -> Results:
    case, found = story.case, answer.with_keys()
    if CHANCE_AHEAD not in found and not answer.keys and len(found[CHOICE]) == len(case.choices):
        found[CHANCE_AHEAD] = np.concatenate([chances_ahead(case, x) for x in case.choices])
    labels = [story.label(number - 1) for number in found[CHOICE]]
    if case.lump_sum is not None and case.lump_sum_tax:  # The sum is shown as it was offered, too.
        found.setdefault(CASH, np.zeros(len(labels)))
    columns = {key: found[key] for key in answer.keys} | shown_columns(found)
    if not answer.keys:  # For one case, sentences give these.
        columns = {c: cells for c, cells in columns.items() if c not in _OF_OTHER_LIVES}
    if case.lump_sum is not None and case.offered_sum is not None:
        labels = [story.label(None), *labels]
        above = {WORTH: case.lump_sum.item(), CASH: case.offered_sum.item()}
        columns = {c: np.append(above.get(c, np.nan), cells) for c, cells in columns.items()}
    spare = [column for column in (BREAK_EVEN_AGE, *_OF_OTHER_LIVES) if column in columns]
    columns = {_LABEL: words(labels), **columns}
    return Results([], columns, [_LABEL, *answer.keys], spare=spare, currency=story.money)


def shown_columns(found: Columns) -> Columns:
    """Those for people, in their order. A column with no figure in it is left out."""
    is_by_year = YEARLY in found and np.isfinite(found[YEARLY]).all()
    wanted = [YEARLY if is_by_year else MONTHLY, CASH, WORTH, BREAK_EVEN_RATE, BREAK_EVEN_AGE]
    wanted += [CHANCE_AHEAD, *_OF_OTHER_LIVES]
    return {c: found[c] for c in wanted if c in found and np.isfinite(found[c]).any()}


def exchanges(story: Story) -> Iterator[str]:
    case, tax = story.case, story.case.lump_sum_tax.item()
    full = case.choices[commutation.full_choice(case)]
    for place, choice in enumerate(case.choices):
        (cash,), (worth,) = commutation.exchange(case, choice)
        if np.isnan(cash):
            continue
        gives_more = commutation.cash_of(choice) > commutation.cash_of(full)
        name = story.name(place if gives_more else commutation.full_choice(case))
        said = f"{capitalised(name)} gives {story.money.text(cash, 2)} cash"
        if tax:
            said += f" ({story.money.text(cash * (1 - tax), 2)} after tax)"
        said += f" for each {story.whole(1)} a year given up"
        if np.isfinite(worth):
            said += f"; that {story.whole(1)}"
            if not commutation.have_same_terms(choice, full):
                said += ", with the change of terms,"
            said += f" is worth {story.money.text(worth, 2)}"
            if choice.pension.terms["defer"]:
                said += " at the start"
        yield f"{said}."


def left_out(case: Appraisal) -> str:
    tax, on_sums = case.offers[0].terms["tax"].item(), case.lump_sum_tax.item()
    if not (tax or on_sums):
        return LEFT_OUT
    said = f"Values are after tax: {percent(tax)} on the pension"
    if case.lump_sum is not None or any("cash" in offer.terms for offer in case.offers):
        said += f", {percent(on_sums)} on cash"
    return f"{said}."


def _on_odds(story: Story) -> str:
    case = story.case
    is_couple = any(len(offer.first_lives()) > 1 for offer in case.offers)
    how = "with interest" if case.given_discount else "at 0%"
    who = "you two get" if is_couple else "you get"
    return f"Chance ahead: the odds that {who} more than with {story.rival()}, {how}."
