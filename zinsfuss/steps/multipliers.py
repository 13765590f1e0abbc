"""From results for 1 to results in money, for so many lives."""

import numpy as np

from zinsfuss.base.arrays import Floats, floats, require
from zinsfuss.base.errors import warn
from zinsfuss.base.wording import option
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AtValues, Multipliers
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import RATE, Columns
from zinsfuss.text.money import MoneyStyle

HUGE = 1e90  # The variance of so many such amounts would overflow.


def with_multipliers(question: Question[Answer]) -> Question[Answer]:
    """The same question, for cases that may each have an amount and a count."""
    return question.within(asked_for_one, Multipliers())


def asked_for_one(question: Question[Answer], multipliers: Multipliers) -> Answer:
    cases, *_ = question.groups
    if not (multipliers.given() and isinstance(cases, AtValues)):
        return in_money(question.answer(), multipliers)
    sizes, (_, counts) = sizes_with_rates(multipliers), amounts_and_counts(multipliers)
    per_unit = tuple(figures / sizes for figures in cases.need(AtValues.value))
    answer = question.changed(value=per_unit).answer()
    if np.any(answer.methods[0].get(RATE, 0) > 1):
        warn(f"the rate is over 100%; is the value in the same unit as {option('amount')}?")
    return answer._replace(sizes=sizes, counts=counts)


def sizes_with_rates(multipliers: Multipliers) -> Floats:
    """A value is divided by these, since its rate is that of the value for 1."""
    sizes = floats(np.multiply(*amounts_and_counts(multipliers)))
    require(sizes > 0, sizes, lambda bad: f"an amount of {bad:g} has no rate", "amount")
    return sizes


def amounts_and_counts(multipliers: Multipliers) -> tuple[Floats, Floats]:
    amounts, counts = (
        floats(1 if x is None else x) for x in (multipliers.amount, multipliers.count)
    )
    require(abs(amounts) < HUGE, amounts, lambda bad: f"amount cannot be {bad}", "amount")
    is_count = (counts >= 0) & (counts < HUGE)
    require(is_count, counts, lambda bad: f"a count of lives cannot be {bad:g}", "count")
    return amounts, counts


def in_money(answer: Answer, multipliers: Multipliers, has_amounts: bool = False) -> Answer:
    """An answer that `has_amounts` already is multiplied by the counts alone."""
    if not multipliers.given():
        return answer
    amounts, counts = amounts_and_counts(multipliers)
    scale = floats(1) if has_amounts else amounts
    by_row = map(answer.for_each_row, (scale, counts))
    return answer._replace(
        methods=_scaled(answer, *by_row),
        payments=[(side, weight * scale * counts) for side, weight in answer.payments],
        sizes=amounts * counts,
        counts=counts,
        currency=multipliers.currency or (None if multipliers.amount is None else MoneyStyle()),
    )


def _scaled(answer: Answer, amounts: Floats, counts: Floats) -> list[Columns]:
    """The lives of one row are independent, so their variances add up."""
    methods = [
        {c: x * (amounts**c.power * counts) if c.adds_up else x for c, x in columns.items()}
        for columns in answer.methods
    ]
    for low, high in (of.bounds, of.likely) if (of := answer.estimates) else ():
        for found in (found for found in methods if low in found):  # A negative amount turns them.
            found[low], found[high] = np.where(
                amounts < 0, [found[high], found[low]], [found[low], found[high]]
            )
    return methods
