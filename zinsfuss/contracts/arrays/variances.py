"""Variances of present values: at flat rates from two moments. NaN hands a row on."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, floats, take_rows
from zinsfuss.base.backports import assert_never
from zinsfuss.base.quadrature import running_integral
from zinsfuss.contracts import parts
from zinsfuss.contracts.arrays import split_sums as split
from zinsfuss.contracts.arrays.batch import sums_of
from zinsfuss.contracts.arrays.layout import Layout
from zinsfuss.contracts.arrays.legs import Leg, Product
from zinsfuss.contracts.arrays.yearly_variances import variances_by_year
from zinsfuss.contracts.events import Alive, Bereaved, Certain, Leaves, Started, Widowed
from zinsfuss.contracts.parts import Part
from zinsfuss.interest.discount import Discount, FlatRates
from zinsfuss.interest.rates import force
from zinsfuss.lives.decrements import DEATH
from zinsfuss.lives.table_stack import Chance

Chances = tuple[Chance, ...]
Moments = tuple[Floats, Floats]  # A variance, and the size of the terms that cancel in it.
_NOISE, _LEAST_SHARE = 3e-14, 5e-6  # Between these shares of that size, it has too few digits.


def variances(layout: Layout, discount: Discount) -> Floats:
    found = None
    if isinstance(discount, FlatRates) and not any(x.schedule.decrements for x in layout.parts):
        found = _moments(layout, discount)
    if found is None:
        of_today = np.full(layout.count, np.nan)
        for rows, by_year in variances_by_year(layout, discount, np.ones(layout.count, np.intp)):
            of_today[rows] = by_year[0]
        return of_today
    variance, size = np.broadcast_arrays(*found, np.empty(layout.count))[:2]
    too_rough = np.where((np.abs(variance) <= _NOISE * size) & (size < np.inf), 0, np.nan)
    return np.where(variance > _LEAST_SHARE * size, variance, too_rough)


def _moments(layout: Layout, rates: FlatRates) -> Moments | None:
    claims, living, guarantees = list[Part](), list[Part](), list[Part]()
    for part in layout.parts:
        match part.event:
            case Alive() | Bereaved():
                living.append(part)
            case Widowed(since_start):
                if since_start:  # The chance in its weight cannot be squared as an amount can.
                    return None
                living.append(part)
            case Leaves(cause):
                if cause != DEATH:
                    return None
                claims.append(part)
            case Started():
                guarantees.append(part)
            case Certain():  # It adds no variance.
                pass
            case _:
                assert_never(part.event)
    if not claims:
        return _of_instalments(layout, living, guarantees, rates)
    if len(claims) > 1 or guarantees:
        return None
    return _of_one_claim(layout, claims[0], living, rates)


def _of_one_claim(
    layout: Layout, cover: Part, maturities: Sequence[Part], rates: FlatRates
) -> Moments | None:
    """Cover on death, perhaps with a maturity at its end. At most one sum is paid.

    So the n-th moment is the value of the sums to the power n, at n times the force of interest.
    Moments are taken about the maturity's present value, which spares an endowment's digits.
    """
    schedule, centre = cover.schedule, floats(0)
    if [type(part) for part in maturities] not in ([], [parts.Maturity]):
        return None
    for maturity in maturities:
        end = maturity.schedule
        if np.any(end.defer != schedule.defer + schedule.stop) or not end.is_one_payment:
            return None
        centre = maturity.size * end.amounts.in_year(0) * rates(floats(end.defer))
    legs = layout.legs([replace(cover, size=1)])

    def moment(n: int) -> Floats:
        at = FlatRates(np.expm1(n * force(rates.rates)) if n else 0)
        return floats(cover.size**n * _value([replace(leg, power=n) for leg in legs], at))

    first, second, others = moment(1), moment(2), floats(0)
    if maturities:  # All who do not reach it: those who die within the cover, and before it.
        others = moment(0) + (1 - layout.survival(schedule.defer + schedule.start))
    square = second - 2 * centre * first + centre**2 * others
    return square - (first - centre * others) ** 2, second + centre**2 * others


def _of_instalments(
    layout: Layout, living: Sequence[Part], guarantees: Sequence[Part], rates: FlatRates
) -> Moments | None:
    """Payments to the living, on the same dates, perhaps beside a guarantee."""
    legs = [leg for leg in layout.legs(living) if leg.products[0].chances]
    if not _share_their_dates([*living, *guarantees], legs):
        return None
    deltas = force(rates.rates)
    products = [product for leg in legs for product in leg.products]
    means = [mean for leg in legs for (mean,) in split.higher_sums(leg, deltas, 0)]
    square = floats(
        sum(_mean_product(earlier, later, deltas) for earlier in legs for later in legs)
    )
    mean, size = floats(sum(means)), square
    if guarantees:
        sure = layout.legs([parts.FixedTermSum(part.schedule, part.size) for part in guarantees])
        value = _value(sure, rates)
        defer = guarantees[0].schedule.outset
        started = layout.survival(defer)
        beside = sum(
            of_product * (layout.survival(defer, [c.life for c in product.chances]) - started)
            for product, of_product in zip(products, means, strict=True)
        )
        square = square + value**2 * started * (1 - started) + 2 * value * beside
        size = size + value**2 * (defer > 0)
    return square - mean**2, size + sum(of_product**2 for of_product in means)


def _value(legs: Sequence[Leg], rates: FlatRates) -> Floats:
    return floats(sum(sums_of(leg, rates, 0).sum((0, 1)) for leg in legs))


def _share_their_dates(some_parts: Sequence[Part], legs: Sequence[Leg]) -> bool:
    schedules = [part.schedule for part in some_parts]
    grids = {(s.timing, s.frequency, s.woolhouse, s.complete) for s in schedules}
    start_together = all(np.all(s.defer == schedules[0].defer) for s in schedules)
    have_one_grid = len(legs) < 2 or all(leg.instalments for leg in legs)
    return len(grids) < 2 and start_together and have_one_grid and all(x.is_uniform for x in legs)


def _mean_product(earlier: Leg, later: Leg, deltas: Floats) -> Floats:
    """Twice the mean product of two present values, over pairs in which `earlier` pays first.

    Whoever is alive at the later date was alive at the earlier, so only the other lives add a
    chance for that. Pairs in two years take any two dates, and pairs in one take them in order.
    """
    weights: dict[tuple[Chances, Chances], Floats] = {}
    for first, second in itertools.product(earlier.products, later.products):
        key = tuple(c for c in first.chances if c not in second.chances), second.chances
        weights[key] = weights.get(key, floats(0)) + first.weight * second.weight
    years = {k: _pairs_of_years(earlier, later, *k, deltas) for k, w in weights.items() if w.any()}
    total, dates = {key: np.empty(later.count) for key in years}, np.eye(later.date_count)
    up_to = np.cumsum(dates, axis=0) - dates / 2 if later.instalments else running_integral(dates)
    for rows in split.date_batches(later):
        one, _, period = split.discounted_dates(earlier, rows, take_rows(deltas, rows))
        other, by_date = one, split.date_weights(earlier, rows, period)
        if later is not earlier:
            other = split.discounted_dates(later, rows, take_rows(deltas, rows))[0]
            by_date |= split.date_weights(later, rows, period)
        for (others, chances), runs in years.items():
            across, within = runs.of(rows)
            firsts = np.stack(split.multiplied(one, [by_date[c] for c in others]))
            factors = [by_date[c] for c in chances]
            # The first layer is the later date alone, and the others have an earlier one before it.
            layers = np.concatenate([np.ones((1, *firsts.shape[1:])), up_to @ firsts]) * other
            seconds, *in_order = split.summed(layers, factors)
            terms = across * firsts.sum(axis=1)[:, None] * seconds + within * np.stack(in_order)
            total[others, chances][rows] = terms.sum(axis=(0, 1))
    scaled = (
        later.per_life_today(Product(weights[key] * sums, key[0] + key[1]))
        for key, sums in total.items()
    )
    return floats(2 * sum(scaled) * split.discounted(2 * deltas, later.defer))


def _pairs_of_years(
    earlier: Leg, later: Leg, others: Chances, chances: Chances, deltas: Floats
) -> split.RunSums:
    """Sums for two years and for one, by the two sides' birthdays."""

    def sides(rows: Ints, years: int, v: Floats) -> tuple[Floats, Floats]:
        first = np.stack(split.every_year(earlier, others, rows, years, v))
        return first, np.stack(split.every_year(later, chances, rows, years, v))

    def sums(rows: Ints, years: int, v: Floats) -> Floats:
        first, second = sides(rows, years, v)
        before = np.tri(years, k=-1) @ first
        return np.stack([np.einsum("iyc,jyc->ijc", x, second) for x in (before, first)])

    def streams(rows: Ints, years: int) -> Floats:
        """A product of two payments is discounted for the sum of their years."""
        first, second = sides(rows, years, floats(1))
        terms = np.zeros((2, len(first), len(second), 2 * years, len(rows)))
        for year in range(years):
            terms[0, :, :, year : 2 * year] += first[:, None, :year] * second[:, year, None]
            terms[1, :, :, 2 * year] = first[:, None, year] * second[:, year]
        return terms

    now, years = np.array(0), later.run[0] + later.years_of(Product(floats(1), chances))
    one, other = split.run_keys(earlier, others, now), split.run_keys(later, chances, now)
    keys = [*one, *other, np.minimum(earlier.run[1], years)] if one and other else None
    return split.by_runs(deltas, np.broadcast_to(years, later.count), keys, sums, streams)
