"""The sums of a leg's instalments on a mix of flat rates, where deaths are uniform.

At each of those rates, years and dates are summed apart, as in `split_sums`. The mix changes from
one piece of the year to the next, and after a deferral in parts of a year, a year of payments runs
on into the next year's pieces. So the dates that fall in each piece have sums of their own.
"""

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, batches, collapsed, floats, take_rows
from zinsfuss.base.per_row import combinations
from zinsfuss.contracts.arrays import split_sums as split
from zinsfuss.contracts.arrays.legs import Leg, Product
from zinsfuss.interest.flat_mix import FlatMix

_ROWS_AT_ONCE = 2**10


def sums_on_mix(leg: Leg, mix: FlatMix) -> Floats:
    """An array of (products, sums, cases)."""
    sums = np.zeros((len(leg.products), len(mix.amounts), leg.count))
    starts = np.broadcast_to(leg.defer + leg.run[0] + 1, leg.count)  # The mix opens a year ago.
    whole, years = (starts + mix.slack).astype(np.intp), np.broadcast_to(leg.years, leg.count)
    past, runs = floats(starts - whole), [_runs(leg, product, whole) for product in leg.products]
    # Neighbours in this order are paid in the same pieces, and share most of their runs of years.
    order = np.lexsort([key.astype(np.int16) for key in (years, whole, mix.piece_at(past))])
    order, used = order[years[order] > 0], np.flatnonzero(mix.amounts.any(axis=(1, 2)))
    mix = mix._replace(amounts=mix.amounts[used])
    for some in batches(len(order), _ROWS_AT_ONCE):
        rows = order[some]
        pieces, by_dates = _over_dates(leg, mix, rows, collapsed(past[rows]))
        for found, product, run, dates in zip(sums, leg.products, runs, by_dates, strict=True):
            firsts, run_of = combinations([run[rows]])
            discounts, terms = _by_year(leg, mix, product, rows[firsts], whole, pieces)
            found[used[:, None], rows] = sum(
                np.einsum("snc,nc->sc", (discounts @ term).take(run_of, axis=-1), of_dates)
                for term, of_dates in zip(terms, dates, strict=True)
                if of_dates.any()
            )
    for found, product in zip(sums, leg.products, strict=True):
        found *= leg.per_life_today(product)
    return sums


def _runs(leg: Leg, product: Product, whole: Ints) -> Ints:
    """Cases with the same number here have the same sums over years."""
    keys = split.run_keys(leg, product.chances, leg.run[0])
    if keys is None:
        return np.arange(leg.count)
    return combinations([whole, *(key for key in (leg.years_of(product), *keys) if key.ndim)])[1]


def _over_dates(
    leg: Leg, mix: FlatMix, rows: Ints, past: Floats
) -> tuple[Ints, list[list[Floats]]]:
    """The pieces in which dates fall and, by product and birthday, sums by piece and rate."""
    when, shares, period = leg.dates(rows)
    weights, piece_of = split.date_weights(leg, rows, period), mix.piece_at(past + when)
    pieces = np.arange(piece_of.min(), piece_of.max() + 1)
    shares = shares * (piece_of == pieces[:, None, None])
    within_year = np.exp(-mix.deltas[:, None] * when.T)
    to_start = np.exp(-mix.deltas[:, None] * (past - pieces[:, None, None] / mix.pieces_a_year))
    by_product = []
    for _, chances in leg.products:
        terms = split.multiplied(shares, [weights[chance] for chance in chances])
        sums = (within_year @ term * to_start for term in terms)
        by_product.append([of_term.reshape(-1, of_term.shape[-1]) for of_term in sums])
    return pieces, by_product


def _by_year(
    leg: Leg, mix: FlatMix, product: Product, rows: Ints, whole: Ints, pieces: Ints
) -> tuple[Floats, list[Floats]]:
    """The mix as (sums, pieces and rates, years), and each birthday's terms as (years, cases).

    Years count from the earliest start of all, so that one matrix discounts all the cases.
    """
    earliest = whole[rows].min()
    waits = whole[rows] - earliest
    ends = waits + take_rows(leg.years_of(product), rows)
    ahead = np.arange(max(ends.max(), 1))
    first = take_rows(leg.run[0], rows) - waits
    amounts = leg.yearly_amounts(rows, first, len(ahead), ends, floats(1))
    amounts = amounts * (ahead[:, None] >= waits)
    factors = split.year_factors(leg, product.chances, rows, first, len(ahead))
    places = (earliest + ahead) * mix.pieces_a_year + pieces[:, None]
    discounts = mix.amounts.take(places, axis=-1, mode="clip").swapaxes(1, 2)
    return discounts.reshape(len(discounts), -1, len(ahead)), split.multiplied(amounts, factors)
