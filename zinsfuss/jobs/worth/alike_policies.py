"""A short cut for many policies in money. Those that differ only in that share their sums."""

import numpy as np

from zinsfuss.contracts.arrays.batch import ROWS_AT_ONCE
from zinsfuss.contracts.arrays.by_part import values_by_part
from zinsfuss.contracts.premiums import Policies
from zinsfuss.interest.discount import Discount
from zinsfuss.jobs.common import interest
from zinsfuss.jobs.common.policies import figures_of, policies_of
from zinsfuss.numerics.arrays import Floats, floats
from zinsfuss.numerics.per_row import alike_rows
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.groups import AtAnyRates, CurveSource, Terms
from zinsfuss.request.policy_groups import PolicyTerms


def alike_values(
    cases: AtAnyRates, basis: Basis, terms: Terms, policy: PolicyTerms, curve: CurveSource
) -> tuple[Floats, Policies, Discount] | None:
    """Each row's value for one life, with the few policies and their discount; or else None.

    Those few have the largest of each sum of money, so that they are checked for all the rows.
    """
    money = [figure for _, figure in (*policy.amount, *policy.expense)]
    others = policy.holding(dict.fromkeys(["amount", "expense", "count"]))
    columns = [array for group in (cases, basis, terms, others) for array in group.arrays()]
    shapes = {array.shape for array in (*columns, *money)} - {()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or not shape[0]:
        return None
    if not all(figure.min() >= 0 for figure in money):
        return None
    rows, which = alike_rows(columns) or (np.arange(shape[0]), np.arange(shape[0]))
    if len(rows) > ROWS_AT_ONCE:
        return None
    largest = {
        name: [(entry, floats(figure.max())) for entry, figure in figures]
        for name, figures in (("amount", policy.amount), ("expense", policy.expense))
    }
    few = cases.rows(rows), basis.rows(rows), terms.rows(rows), others.rows(rows).holding(largest)
    policies, discount = policies_of(*few), interest.discount_of(few[0], curve)
    if policies.solved_in:
        return None
    own = {entry: figure for entry, figure in figures_of(policy).items() if entry.kind != "lapse"}
    values = values_by_part(policies.sides(0), discount, own, which)
    if values is None:
        return None
    return (
        policies._replace(premium=policy.premium).exact([x[None] for x in values]),
        policies,
        discount,
    )
