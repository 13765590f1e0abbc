"""The exact result for some policies, with the measures of its sensitivity and its risk."""

from collections.abc import Callable

import numpy as np

from zinsfuss.base.arrays import floats
from zinsfuss.base.wording import option
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.premiums import Policies
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.discount import Discount
from zinsfuss.request.policies import RiskMeasures
from zinsfuss.request.terms import Measures
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import EXPENSE_PART, METHOD, PERCENTILE, VALUE, VARIANCE, Columns
from zinsfuss.steps import interest

_OF_SLOPES = Measures.sensitivity, Measures.key_rates


def exact_columns(policies: Policies, discount: Discount, measures: RiskMeasures) -> Columns:
    if policies.income:
        measures.refuse("is for annuities and insurances with no premium", Measures.sums)
    if policies.solved_in:
        measures.refuse(f"does not go with {option('preliminary_term')}", Measures.key_rates)
    sums = interest.sums_of(policies, discount, interest.order_for(measures))
    sums = [of_side.reshape(len(of_side), -1) for of_side in sums]
    columns: Columns = {VALUE: policies.exact(sums)}
    if policies.finds_premium and measures.percentile is not None:
        from zinsfuss.contracts.percentiles import sufficient_premiums

        measures.refuse("does not go with a percentile premium", *_OF_SLOPES)
        chance, count = floats(measures.percentile), measures.count_of_policies
        columns[VALUE] = sufficient_premiums(policies, discount, chance, count)
        measures = measures.with_values({"percentile": None})
    elif policies.income is None:
        columns |= interest.measure_columns(sums[0], discount, measures)
    elif measures.wants_durations:
        from zinsfuss.interest.slopes import Sloped

        sloped = policies.result([Sloped.of(of_side, discount) for of_side in sums])
        columns |= interest.sensitivity_columns(sloped.sensitivity())
    if measures.wants_risk:
        premium = columns[VALUE] if policies.finds_premium else policies.premium
        year = policies.solved_in
        columns |= risk_columns(policies.losses(premium, year), discount.after(year), measures)
    return dict(zip(columns, np.broadcast_arrays(*columns.values()), strict=True))


def risk_columns(losses: Portfolio, discount: Discount, measures: RiskMeasures) -> Columns:
    found: Columns = {}
    if measures.variance:
        found[VARIANCE] = np.atleast_1d(Valuation(losses).variance(discount))
    if measures.percentile is not None:
        from zinsfuss.contracts.percentiles import percentiles

        chance, count = floats(measures.percentile), measures.count_of_policies
        found[PERCENTILE] = percentiles(losses, discount, chance, count)
    return found


def with_expense_part(
    solved: Callable[[Policies, RiskMeasures], Answer], policies: Policies, measures: RiskMeasures
) -> Answer:
    """It is the result less the same result with no expenses, by the same method."""
    answer = solved(policies, measures)
    if not policies.has_expenses:
        return answer
    # Of the measures, only a percentile can change the result itself.
    kept = RiskMeasures(percentile=measures.percentile, policies=measures.policies)
    is_changed = policies.finds_premium and answer.lengths is None
    bare = solved(policies.without_expenses(), kept if is_changed else RiskMeasures()).methods
    by_method = {_method(columns): columns[VALUE] for columns in bare}
    return answer._replace(
        methods=[
            columns | {EXPENSE_PART: columns[VALUE] - by_method.get(_method(columns), np.nan)}
            for columns in answer.methods
        ]
    )


def _method(columns: Columns) -> str:
    return columns[METHOD].item(0) if METHOD in columns else ""
