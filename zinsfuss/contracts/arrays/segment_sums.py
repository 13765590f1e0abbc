"""The values of a leg's instalments on segment rates, where deaths are uniform.

Within a segment the rate is flat, so years and dates are summed apart, as in `split_sums`. After a
deferral in parts of a year, a year of payments overlaps two years from now. Its late dates may then
lie one segment further on than its early ones, so the two have sums of their own.
"""

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, batches, floats, take_rows
from zinsfuss.contracts.arrays import split_sums as split
from zinsfuss.contracts.arrays.legs import CELLS, Leg, Product
from zinsfuss.interest.curve import JUMP_SLACK
from zinsfuss.interest.discount import OnCurve
from zinsfuss.interest.rates import force


def sums_on_segments(leg: Leg, discount: OnCurve) -> Floats:
    """An array of (products, sums of order 0, cases). The cases must have one spread."""
    assert leg.instalments
    curve, when = discount.curve, leg.instalments.dates.when
    starts = np.broadcast_to(leg.defer + leg.run[0], leg.count)
    whole = (starts + JUMP_SLACK).astype(np.intp)
    deltas = force(curve.spot(curve.terms) + discount.spreads)[:, None]
    by_years = [_over_years(leg, product, discount, deltas, whole) for product in leg.products]
    sums = np.zeros((len(leg.products), discount.count_of_sums(0), leg.count))
    past, first_segment = starts - whole, curve.places(floats(whole)).astype(np.int8)
    has_late = (past + when.max() + JUMP_SLACK >= 1) & (first_segment < len(deltas) - 1)
    # Cases are spared the segments before their start, and late dates if they have none.
    for first, parts in np.ndindex(len(deltas), 2):
        alike = np.flatnonzero((first_segment == first) & (has_late == parts))
        years = [runs._replace(sums=runs.sums[:, : parts + 1, first:].copy()) for runs in by_years]
        for some in batches(len(alike), CELLS // (2 * max(leg.date_count, 4)) + 1):
            rows = alike[some]
            sums[:, 0, rows] = _over_dates(
                leg, rows, years, deltas[first:], past[rows], bool(parts)
            )
    for found, product in zip(sums, leg.products, strict=True):
        found[0] *= leg.per_life_today(product)
    return sums


def _over_dates(
    leg: Leg,
    rows: Ints,
    by_years: list[split.RunSums],
    deltas: Floats,
    past: Floats,
    has_late: bool,
) -> list[Floats]:
    when, shares, period = leg.dates(rows)
    weights, within_year = split.date_weights(leg, rows, period), np.exp(-deltas * when.T)
    is_late = past + when + JUMP_SLACK >= 1 if has_late else None
    shares = shares[None] if is_late is None else np.stack([shares * ~is_late, shares * is_late])
    to_start, values = np.exp(-deltas * past), []
    for runs, (_, chances) in zip(by_years, leg.products, strict=True):
        terms = split.multiplied(shares, [weights[chance] for chance in chances])
        dates = np.stack([within_year @ term for term in terms])
        values.append((np.einsum("blsc,blsc->sc", runs.of(rows), dates) * to_start).sum(axis=0))
    return values


def _over_years(
    leg: Leg, product: Product, discount: OnCurve, deltas: Floats, whole: Ints
) -> split.RunSums:
    """Sums by birthday, by early or late, and by segment, discounted for their whole years."""
    years = leg.years_of(product)
    ends = np.where(years > 0, whole + years, 0)
    ahead = np.arange(ends.max() + 1)
    segments = discount.curve.places(floats([ahead, ahead + 1]))
    is_within = segments[:, None] == np.arange(len(deltas))[:, None]
    by_year = (is_within * np.exp(-deltas * ahead)).reshape(-1, len(ahead))

    def sums_of(rows: Ints, longest: int, _: Floats) -> Floats:
        """Years count from today, so that one matrix discounts all the cases."""
        today, skipped = (
            take_rows(leg.run[0], rows) - whole[rows],
            min(whole[rows].min(), longest - 1),
        )
        first, count = today + skipped, longest - skipped
        amounts = leg.yearly_amounts(rows, first, count, ends[rows] - skipped, floats(1))
        amounts = amounts * (ahead[skipped:longest, None] >= whole[rows])
        terms = split.multiplied(
            amounts, split.year_factors(leg, product.chances, rows, first, count)
        )
        sums = np.stack([by_year[:, skipped:longest] @ term for term in terms])
        return sums.reshape(len(terms), 2, len(deltas), -1)

    keys = split.run_keys(leg, product.chances, leg.run[0])
    return split.by_runs(floats(0), ends, keys and [*keys, whole], sums_of)
