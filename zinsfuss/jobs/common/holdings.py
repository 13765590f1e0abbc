"""From results for 1 to results in money, for so many lives."""

import numpy as np

from zinsfuss.contracts.contract import Annuity
from zinsfuss.numerics.arrays import Floats, floats, require
from zinsfuss.request.groups import Holding, OfValues
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import Columns

_HUGE = 1e90  # The variance of so many such amounts would overflow.


def held(question: Question[Answer], holding: Holding = Holding()) -> Question[Answer]:  # noqa: B008
    """The same question, for cases that may each have an amount and a count."""
    return question.within(_in_money, holding)


def amounts_and_counts(holding: Holding) -> tuple[Floats, Floats]:
    amounts, counts = (floats(1 if x is None else x) for x in (holding.amount, holding.count))
    require(abs(amounts) < _HUGE, amounts, lambda bad: f"amount cannot be {bad}", "amount")
    is_count = (counts >= 0) & (counts < _HUGE)
    require(is_count, counts, lambda bad: f"a count of lives cannot be {bad:g}", "count")
    return amounts, counts


def _in_money(question: Question[Answer], holding: Holding) -> Answer:
    if not holding.given():
        return question.answer()
    amounts, counts = amounts_and_counts(holding)
    sizes, (cases, *_) = amounts * counts, question.groups
    if isinstance(cases, OfValues):  # The rate is that of the value for 1.
        require(sizes > 0, sizes, lambda bad: f"an amount of {bad:g} has no rate", "amount")
        per_unit = tuple(figures / sizes for figures in cases.need(OfValues.value))
        return question.changed(value=per_unit).answer()._replace(sizes=sizes, counts=counts)
    answer = question.answer()
    return answer._replace(
        methods=[_scaled(columns, answer, amounts, counts) for columns in answer.methods],
        heading=lambda: answer.heading() + _words(answer, holding),
        sizes=sizes,
        counts=counts,
        currency=holding.currency,
    )


def _scaled(columns: Columns, answer: Answer, amounts: Floats, counts: Floats) -> Columns:
    """The lives of one row are independent, so their variances add up."""
    found = {c: x * (amounts**c.power * counts) if c.adds_up else x for c, x in columns.items()}
    for low, high in (of.bounds, of.likely) if (of := answer.estimates) else ():
        if low in found:  # A negative amount turns the ends round.
            found[low], found[high] = np.sort([found[low], found[high]], 0)
    return found


def _words(answer: Answer, holding: Holding) -> list[str]:
    amount, count, said = holding.amount, holding.count, []
    if amount is not None and holding.currency and not amount.ndim:
        is_yearly = answer.portfolio and answer.portfolio.contract_type is Annuity
        money = holding.currency.in_full(float(amount))
        said.append(f"{money} a year" if is_yearly else f"a sum of {money}")
    if count is not None and not count.ndim:
        said.append(f"{count:,.10g} such {'life' if count == 1 else 'lives'}")
    return [f"For {', and '.join(said)}"] if said else []
