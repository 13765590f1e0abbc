"""A short cut for many policies in money. Those of one age and term share their work."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Array, Floats, Ints
from zinsfuss.base.per_row import alike_rows
from zinsfuss.contracts.arrays.batch import ROWS_AT_ONCE
from zinsfuss.contracts.arrays.by_part import values_by_part
from zinsfuss.contracts.premiums import Policies
from zinsfuss.interest.discount import Discount
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.policies import PolicyTerms
from zinsfuss.request.terms import AtAnyRates, Terms
from zinsfuss.steps import interest
from zinsfuss.steps.policies import figures_of, policies_of

# These only multiply what a part pays. Rates of leaving change the chances, and so are not money.
_OF_MONEY = ["premium"] + [
    name
    for name, field in PolicyTerms.fields.items()
    if field.parser.is_by_policy_year and field.parser.has_thousands
]
_OWN = [*_OF_MONEY, "lapse", "rate", "spread"]  # Rows that differ in these share their payments.
_ROWS_A_STREAM = 4  # With fewer, sharing saves nothing.


def alike_values(
    cases: AtAnyRates, basis: Basis, terms: Terms, policy: PolicyTerms, curve: CurveSource
) -> tuple[Floats, Policies, Discount] | None:
    """Each row's value for one life, with the few policies and their discount; or else None."""
    if curve.curve is not None:  # The short cut is for flat rates.
        return None
    request = _Request(cases, basis, terms, policy, curve)
    shapes = {array.shape for array in (*request.columns(()), *policy.arrays())} - {()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or not shape[0]:
        return None
    alike = alike_rows(request.columns(_OF_MONEY))
    if alike:
        return request.values(*alike, _OF_MONEY)
    alike = alike_rows(request.columns(_OWN))
    if alike and len(alike[0]) * _ROWS_A_STREAM <= shape[0]:
        found = request.values(*alike, _OWN)
        if found:
            return found
    return request.values(np.arange(shape[0]), np.arange(shape[0]), _OF_MONEY)


class _Request(NamedTuple):
    cases: AtAnyRates
    basis: Basis
    terms: Terms
    policy: PolicyTerms
    curve: CurveSource

    def columns(self, without: Sequence[str]) -> list[Array]:
        """Rates and lapses come first, as they are the likeliest to show that no rows are alike."""
        left_out = dict.fromkeys([*without, "count"])
        groups = self.policy, self.cases, self.basis, self.terms
        arrays = [array for group in groups for array in group.with_values(left_out).arrays()]
        return sorted(arrays, key=lambda array: array is not self.cases.rate)

    def values(
        self, rows: Ints, which: Ints, own_fields: Sequence[str]
    ) -> tuple[Floats, Policies, Discount] | None:
        """The few `rows` get the largest of each own figure, so that it is checked for all."""
        cases, basis, terms, policy, curve = self
        own = PolicyTerms().with_values({name: policy.given().get(name) for name in own_fields})
        if len(rows) > ROWS_AT_ONCE or not all(figure.min() >= 0 for figure in own.arrays()):
            return None
        largest = own.mapped(lambda x: np.full(len(rows), x.max()) if x.ndim else x).given()
        others = policy.with_values(dict.fromkeys([*own_fields, "count"])).rows(rows)
        few = cases.rows(rows), basis.rows(rows), terms.rows(rows), others.with_values(largest)
        policies, discount = policies_of(*few), interest.discount_of(few[0], curve)
        if policies.solved_in:
            return None
        rates = interest.discount_of(cases, curve).per_case if "rate" in own_fields else None
        values = values_by_part(policies.sides(0), discount, figures_of(own), which, rates)
        if values is None:
            return None
        results = policies._replace(premium=policy.premium).exact([x[None] for x in values])
        return results, policies, discount
