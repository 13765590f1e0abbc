"""An exact value. In a loop the table and the terms recur, so their request is checked once."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import cast

import numpy as np

from zinsfuss.api.argument_types import OneOrMany, Rates, Tables
from zinsfuss.api.calls import answered, answered_in, contract, interest
from zinsfuss.api.strictness import is_strict
from zinsfuss.base.arrays import Floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.contracts.plain import expected_by_part
from zinsfuss.files.tables import catalogue
from zinsfuss.jobs.values.values import exact_values, value
from zinsfuss.lives.statuses import Life
from zinsfuss.lives.table import LifeTable
from zinsfuss.request.estimates import RateChange
from zinsfuss.request.policies import PolicyTerms, RiskMeasures
from zinsfuss.request.question import Question
from zinsfuss.request.terms import Ages
from zinsfuss.results.columns import VALUE
from zinsfuss.steps.policies import policies_of
from zinsfuss.steps.table_ends import is_cut_short

# The short cut takes only these keywords, whose contract is the same at every age.
_WHATEVER_THE_AGE = {"kind", "timing", "term", "defer", "frequency", "guarantee", "complete"}
_WHATEVER_THE_AGE |= {"growth", "growth_before_start", "increasing", "decreasing", "fractional"}
_WHATEVER_THE_AGE |= {"premium_term", "premium_frequency"}
_Payments = list[tuple[Floats, Floats]]  # Each part has its times and its expected amounts.
_NUMBERS = int, float, np.integer


def exact_value(
    of: str,
    table: Tables,
    age: OneOrMany,
    rate: Rates,
    keywords: dict[str, object],
    **rarer: object,
) -> Floats:
    for name, given in rarer.items():
        if given is not None:  # Each keyword slows a call in a loop.
            keywords[name] = given
    if (
        isinstance(table, (str, LifeTable))
        and isinstance(age, _NUMBERS)
        and isinstance(rate, _NUMBERS)
        and -0.2 < rate < 1
        and not is_strict()
    ):
        try:
            payments_at = _checked_once(of, table, *keywords.items())
            sides = payments_at(float(age)) if payments_at else []
        except (TypeError, ZinsfussError):  # An array cannot be kept, and a fault is worded below.
            sides = []
        values = [_value(side, math.log1p(rate)) for side in sides]
        if values:
            return values[0] / values[1] if of == "premium" else values[0]
    cases, curve = interest(age, rate, keywords)
    basis, terms = contract(table, keywords, of, [of])
    policy, risk = PolicyTerms.picked_from(keywords), RiskMeasures.picked_from(keywords)
    if not risk.given():
        return answered(Question(exact_values, cases, basis, terms, policy, curve))
    policy.refuse("does not go with a percentile premium", PolicyTerms.premium)
    return answered_in(
        VALUE, Question(value, cases, basis, terms, policy, RateChange(), risk, curve)
    )


def _value(payments: _Payments, delta: float) -> Floats:
    return cast(Floats, sum(np.vdot(paid, np.exp(-delta * times)) for times, paid in payments))


@lru_cache(maxsize=256)
def _checked_once(
    of: str, name: str | LifeTable, *items: tuple[str, object]
) -> Callable[[float], list[_Payments]] | None:
    """The plain engine's payments by age: those of the benefit, and then any premiums."""
    keywords = {keyword: value for keyword, value in items if value is not None}
    # A file may change, and a projection gives each age another table.
    is_plain = catalogue.bundled_name(name) and not catalogue.is_projection(name)
    is_fixed = isinstance(name, LifeTable) or is_plain
    if not (is_fixed and keywords.keys() <= _WHATEVER_THE_AGE) or keywords.get("kind") == "annuity":
        return None
    basis, terms = contract(name, keywords, of, [of])
    policies, table = (
        policies_of(Ages(age=0), basis, terms, PolicyTerms.picked_from(keywords)),
        basis.load(),
    )
    cover, sides = policies.cover, policies.sides(0)
    has_odd_growth = abs(terms.growth) >= 0.2 or (terms.growth and terms.defer)
    if not all(side.is_one for side in sides) or is_cut_short(cover) or has_odd_growth:
        return None  # The usual way gives the notes that these may need.
    contracts = [side.first_contract() for side in sides]

    @lru_cache(maxsize=256 if contracts[0].frequency <= 12 else 0)
    def payments_at(age: float) -> list[_Payments]:
        life = Life(table, age, terms.fractional)
        return [list(expected_by_part(each.parts, life)) for each in contracts]

    return payments_at
