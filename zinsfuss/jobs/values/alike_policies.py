"""A short cut for many policies in money. Those that differ only in that share their sums."""

import numpy as np

from zinsfuss.base.arrays import Floats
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


def alike_values(
    cases: AtAnyRates, basis: Basis, terms: Terms, policy: PolicyTerms, curve: CurveSource
) -> tuple[Floats, Policies, Discount] | None:
    """Each row's value for one life, with the few policies and their discount; or else None.

    Those few have the largest of each sum of money, so that they are checked for all the rows.
    """
    others = policy.with_values(dict.fromkeys([*_OF_MONEY, "count"]))
    own = PolicyTerms().with_values({name: policy.given().get(name) for name in _OF_MONEY})
    money = own.arrays()
    columns = [array for group in (cases, basis, terms, others) for array in group.arrays()]
    shapes = {array.shape for array in (*columns, *money)} - {()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or not shape[0]:
        return None
    if not all(figure.min() >= 0 for figure in money):
        return None
    rows, which = alike_rows(columns) or (np.arange(shape[0]), np.arange(shape[0]))
    if len(rows) > ROWS_AT_ONCE:
        return None
    largest = own.mapped(lambda x: np.full(len(rows), x.max()) if x.ndim else x).given()
    few = (
        cases.rows(rows),
        basis.rows(rows),
        terms.rows(rows),
        others.rows(rows).with_values(largest),
    )
    policies, discount = policies_of(*few), interest.discount_of(few[0], curve)
    if policies.solved_in:
        return None
    values = values_by_part(policies.sides(0), discount, figures_of(own), which)
    if values is None:
        return None
    return (
        policies._replace(premium=policy.premium).exact([x[None] for x in values]),
        policies,
        discount,
    )
