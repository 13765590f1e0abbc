"""Policies that differ from a few others only in their money. Each part is valued once for 1."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, Numbers, collapsed, floats
from zinsfuss.base.policy_years import Entry
from zinsfuss.contracts.arrays.batch import sums_of
from zinsfuss.contracts.arrays.layout import Layout
from zinsfuss.contracts.parts import Part
from zinsfuss.contracts.policy import Policy
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.interest.discount import Discount, FlatRates


def values_by_part(
    sides: Sequence[Portfolio], discount: Discount, money: Mapping[Entry, Floats], which: Ints
) -> list[Floats] | None:
    """Each side's values for many rows, which have their own `money` and are like `which` cases.

    It is None unless the cases are of one shape, on one life and at flat rates, and none of them
    must be handed on.
    """
    last, count = sides[-1], int(which.max()) + 1
    if (
        len(last.lives) != 1
        or any(column.ndim for column in last.shapes())
        or not isinstance(discount, FlatRates)
    ):
        return None
    layout = Layout(last, count)
    policy = layout.contract
    assert isinstance(policy, Policy)
    figures = {**policy.figures, **money}
    priced = [replace(policy, side=s.terms["side"].item(), figures=figures).priced for s in sides]
    if not layout.takes([part for side in priced for part, _ in side]):
        return None
    known: dict[Hashable, Floats] = {}

    def for_one(part: Part) -> Floats:
        """An expense and a premium may fall on the same dates, and then have the same value."""
        key = _key(part)
        if key not in known:
            terms = (sums_of(leg, discount, 0)[:, 0].sum(0) for leg in layout.legs([part]))
            known[key] = floats(sum(terms))
        return known[key]

    with np.errstate(all="ignore"):
        values = [_added([(for_one(p), factors) for p, factors in side], which) for side in priced]
    return values if all(np.isfinite(x).all() for x in known.values()) else None


def _added(terms: Sequence[tuple[Floats, Sequence[Numbers]]], which: Ints) -> Floats:
    """Terms with the same columns among their factors are added up before they are spread out."""
    gathered: dict[tuple[int, ...], tuple[Floats, list[Numbers]]] = {}
    for value, factors in terms:
        columns = [factor for factor in factors if np.ndim(factor)]
        value = reduce(np.multiply, (x for x in factors if not np.ndim(x)), value)
        key = tuple(map(id, columns))
        earlier, _ = gathered.get(key, (floats(0), columns))
        gathered[key] = earlier + value, columns
    total = None
    for value, columns in gathered.values():
        spread = value.take(which, mode="wrap")
        for column in columns:
            spread *= column
        total = spread if total is None else np.add(total, spread, out=total)
    return floats(0) if total is None else total


def _key(part: Part) -> Hashable:
    """All the parts of a policy have the same decrements, so those are left out."""
    terms = vars(part.schedule) | part.schedule.amounts._asdict() | {"amounts": 0, "decrements": 0}
    return part.event, *(
        x if not isinstance(x, np.ndarray) else x.tobytes() if collapsed(x).ndim else x.item(0)
        for x in (part.size, *terms.values())
    )
