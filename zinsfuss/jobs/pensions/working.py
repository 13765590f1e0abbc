"""The working: what each choice has paid by age, and what its parts are worth."""

import numpy as np

from zinsfuss.base.arrays import Floats, floats
from zinsfuss.contracts import parts
from zinsfuss.contracts.plain import expected_by_part
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.jobs.pensions import summary
from zinsfuss.jobs.pensions.appraisal import OF_OTHER_LIVES, WORTH
from zinsfuss.jobs.pensions.break_even import contract_of
from zinsfuss.jobs.pensions.findings import findings, if_living
from zinsfuss.jobs.pensions.offers import MONTHS
from zinsfuss.jobs.pensions.verdict import verdict
from zinsfuss.jobs.pensions.wording import LUMP_SUM, Story
from zinsfuss.results.answers import Answer, Results, Section, words
from zinsfuss.results.columns import AGE, CHOICE, Column, Columns, Kind, text
from zinsfuss.results.headings import capitalised

ALIVE = Column("chance of being alive", Kind.RATE, decimals=0)
_LEAST_CHANCE, _YEARS_APART = 0.01, 5
_PARTS: dict[type[parts.Part], str] = {
    parts.Guarantee: "guaranteed payments",
    parts.InstalmentRefund: "payments that repay the lump sum",
    parts.LifeAnnuity: "payments for as long as you live",
    parts.Bridge: "the bridge",
    parts.SurvivorShare: "your spouse's share",
    parts.ShareAfterStart: "your spouse's share",
    parts.PopUp: "the change if your spouse dies first",
    parts.Maturity: "the cash",
    parts.CashRefund: "the refund at death",
}
_METHOD = (
    "Each payment comes at the start of its month. It is multiplied by the chance that it is made, "
    "and discounted to today. The value is the sum of these. {}, and two lives are independent."
)
_WITHIN_A_YEAR = {
    "udd": "Deaths are spread evenly over each year of age",
    "constant-force": "The force of mortality is constant within each year of age",
    "balducci": "Within each year of age, deaths follow Balducci's assumption",
    "woolhouse": "Woolhouse's formula stands in for the twelve payments of each year",
    "law": "Deaths follow the table's law at every moment",
}
_OF_ODDS = (
    "The chance ahead runs over every month in which you, and any spouse, may die. It adds up the "
    "chances of those in which the choice has paid more than its rival, with interest at the rate "
    "that you gave, or else without. A tie does not count."
)
_OF_BREAK_EVEN = (
    "The break-even rate gives both sides the same value. It is an average over all lengths of "
    "life: whoever lives long needs more from a lump sum, and whoever dies early needs less."
)
_OF_LIMITS = "The payer is taken to pay in full. These are values, and no advice."
_OF_SUMS = "These are the plain sums that you have had if you are alive, without interest."
_OF_OTHER_LIVES = (
    "Your force of mortality is multiplied by one factor at all ages, so that you can expect three "
    "years less or more. A spouse's is left as it is."
)


def sections(story: Story, answer: Answer, on_improvement: str) -> list[Section]:
    choices, (title, *terms) = story.case.choices, story.heading()
    said = [verdict(story), *findings(story), *summary.exchanges(story)]
    if answer.keys:
        said.insert(0, summary.of_the_first(answer))
    other_lives = [if_living(story, years) for years in OF_OTHER_LIVES]
    limits = [on_improvement, summary.left_out(story.case), _OF_LIMITS]
    sources = dict.fromkeys(life.tables.first for c in choices for life in c.pension.first_lives())
    credits = [
        f"The table {t.name}: {t.source} {' '.join(t.remarks)}".strip() for t in sources if t.source
    ]
    has_rival = story.case.lump_sum is not None or len(choices) > 1
    method = [_METHOD.format(_WITHIN_A_YEAR[story.case.offers[0].fractional])]
    if has_rival:
        method += [_OF_BREAK_EVEN, _OF_ODDS]
    return [
        Section(title, [*terms, *answer.basis]),
        Section("The answer", list(filter(None, said)), [summary.table_of(story, answer)]),
        Section("How it is valued", method, [_by_part(story)] if story.case.discount else []),
        Section("What has been paid by each age", [_OF_SUMS], [_every_few_years(story)]),
        Section("A shorter or a longer life", [_OF_OTHER_LIVES, *filter(None, other_lives)]),
        Section("The basis, and what is left out", [*credits, *filter(None, limits)]),
    ]


def paid_by_age(story: Story) -> Columns:
    return _paid(story, _months_shown(story)).columns


def _months_shown(story: Story) -> Floats:
    """In years from now: while anyone is likely to live, and past any age of catching up."""
    case, member = story.case, story.case.member
    years = np.arange(MONTHS * (member.ends() - member.ages).item()) / MONTHS
    crossings = [choice.catch_up.at[0] for choice in case.choices]
    is_shown = case.chances_of_living(years) >= _LEAST_CHANCE
    return floats(years[is_shown | (years < np.fmax.reduce([0, *crossings]) + 1)])


def _every_few_years(story: Story) -> Results:
    age = story.case.member.ages.item()
    last = age + _months_shown(story)[-1]
    ages = np.arange(age // _YEARS_APART + 1, last // _YEARS_APART + 1) * _YEARS_APART
    return _paid(story, np.append(age, ages) - age)


def _paid(story: Story, years: Floats) -> Results:
    case = story.case
    columns: Columns = {AGE: case.member.ages + years, ALIVE: case.chances_of_living(years)}
    if case.lump_sum is not None:
        columns[_sums_of(LUMP_SUM)] = np.full(len(years), case.lump_sum)
    for place, choice in enumerate(case.choices):
        columns[_sums_of(story.label(place))] = contract_of(choice.pension).paid_by(years)
    return Results([], columns, [AGE], currency=story.money)


def _sums_of(name: str) -> Column:
    return Column(name, Kind.MONEY, decimals=0)


def _by_part(story: Story) -> Results:
    discount, values = story.case.discount, dict[tuple[str, str], float]()
    assert discount
    for place, choice in enumerate(story.case.choices):
        pension = choice.pension.dated_for(discount)
        every, status = pension.first_contract().parts, pension.first_status()
        for part, (times, paid) in zip(every, expected_by_part(every, status), strict=True):
            key = story.label(place), _PARTS[type(part)]
            value = discount.value_of(CashFlow(times.ravel(), paid.ravel())).item()
            values[key] = values.get(key, 0) + value
    names, kinds = zip(*(key for key, value in values.items() if value), strict=True)
    keys = {text(CHOICE.name): words(names), text("part"): words(kinds)}
    columns = keys | {WORTH: floats([value for value in values.values() if value])}
    return Results([capitalised(story.at_the_rate())], columns, [*keys], currency=story.money)
