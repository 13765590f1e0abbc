"""Policies that differ from a few others only in their money, their rates and their lapses.

Each part is valued once for 1 or, if the rows have their own rates or lapses, laid out once.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, Numbers, collapsed, floats
from zinsfuss.base.policy_years import Entry
from zinsfuss.contracts.arrays import shared_streams
from zinsfuss.contracts.arrays.batch import sums_of
from zinsfuss.contracts.arrays.layout import Layout
from zinsfuss.contracts.parts import Part
from zinsfuss.contracts.policy import Policy, Priced
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.interest.discount import Discount, FlatRates


class _Value(NamedTuple):
    """What 1 of a part is worth, for each row or else for each of the few cases."""

    figures: Floats
    is_by_row: bool = False


class _Bundle(NamedTuple):
    """Parts that are valued as one. Each use is a side, with the factors that they have on it."""

    parts: list[Part]
    uses: list[tuple[int, Sequence[Numbers]]]


def values_by_part(
    sides: Sequence[Portfolio],
    discount: Discount,
    own: Mapping[Entry, Floats],
    which: Ints,
    own_rates: Floats | None = None,
) -> list[Floats] | None:
    """Each side's values for many rows, which have their `own` figures and are like `which` cases.

    Lapses may be among those only beside `own_rates`, which take the place of the cases' rates.
    The result is None unless the cases are of one shape, on one life and at flat rates, and none
    of them must be handed on.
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
    figures = {**policy.figures, **own}
    priced = [replace(policy, side=s.terms["side"].item(), figures=figures).priced for s in sides]
    if not layout.takes([part for side in priced for part, _ in side]):
        return None
    bundles = _bundles(priced)
    with np.errstate(all="ignore"):
        if own_rates is None:
            values = [_at_rates_of_cases(layout, bundle.parts, discount) for bundle in bundles]
        else:
            values = _at_own_rates(layout, [bundle.parts for bundle in bundles], which, own_rates)
        if not values or not all(np.isfinite(value.figures.sum()) for value in values):
            return None
        terms: list[list[tuple[_Value, Sequence[Numbers]]]] = [[] for _ in sides]
        for bundle, value in zip(bundles, values, strict=True):
            for side, factors in bundle.uses:
                terms[side].append((value, factors))
        return [_added(of_side, which) for of_side in terms]


def _bundles(sides: Sequence[Sequence[Priced]]) -> list[_Bundle]:
    """An expense and a premium may fall on the same dates, and two benefits have the same sum."""
    by_dates: dict[Hashable, _Bundle] = {}
    for side, priced in enumerate(sides):
        for part, factors in priced:
            by_dates.setdefault(_key(part), _Bundle([part], [])).uses.append((side, factors))
    by_uses: dict[Hashable, _Bundle] = {}
    for parts, uses in by_dates.values():
        key = tuple((side, *map(id, factors)) for side, factors in uses)
        by_uses.setdefault(key, _Bundle([], uses)).parts.extend(parts)
    return list(by_uses.values())


def _at_rates_of_cases(layout: Layout, parts: Sequence[Part], discount: Discount) -> _Value:
    terms = (sums_of(leg, discount, 0)[:, 0].sum(0) for leg in layout.legs(parts))
    return _Value(floats(sum(terms, np.zeros(layout.count))))


def _at_own_rates(
    layout: Layout, bundles: Sequence[Sequence[Part]], which: Ints, rates: Floats
) -> list[_Value]:
    """The list is empty if a part cannot be laid out by policy years."""
    decrements = bundles[0][0].schedule.decrements
    if decrements and len(decrements.each) > 1:
        return []
    values, later = [], {}
    for place, parts in enumerate(bundles):
        of_legs = [shared_streams.streams_of(leg) for leg in layout.legs(parts)]
        if any(streams is None for streams in of_legs):
            return []
        streams = shared_streams.added([streams for streams in of_legs if streams])
        # What is paid today needs neither a rate nor lapses.
        values.append(_Value(streams[0][0] if 0 in streams else np.zeros(layout.count)))
        if any(lag or len(paid) > 1 for lag, paid in streams.items()):
            later[place] = streams
    if later:
        leaving = decrements.each[0] if decrements else None
        found = shared_streams.values_of(list(later.values()), which, rates, leaving)
        for place, figures in zip(later, found, strict=True):
            values[place] = _Value(figures, is_by_row=True)
    return values


def _added(terms: Sequence[tuple[_Value, Sequence[Numbers]]], which: Ints) -> Floats:
    """Terms with the same columns among their factors are added up before they are spread out."""
    gathered: dict[Hashable, tuple[_Value, list[Numbers]]] = {}
    for (figures, is_by_row), factors in terms:
        columns = [factor for factor in factors if np.ndim(factor)]
        figures = figures * math.prod(float(x) for x in factors if not np.ndim(x))
        key = is_by_row, *map(id, columns)
        if key in gathered:
            figures += gathered[key][0].figures
        gathered[key] = _Value(figures, is_by_row), columns
    total = None
    for (figures, is_by_row), columns in gathered.values():
        spread = figures if is_by_row else figures.take(which, mode="wrap")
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
