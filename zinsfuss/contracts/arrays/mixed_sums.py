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

_ROWS_AT_ONCE = 1500


def sums_on_mix(leg: Leg, mix: FlatMix) -> Floats:
    """An array of (products, sums, cases)."""
    sums = np.zeros((len(leg.products), len(mix.amounts), leg.count))
    used = np.flatnonzero(mix.amounts.any(axis=(1, 2)))
    mix = mix._replace(amounts=mix.amounts[used])
    starts = np.broadcast_to(leg.defer + leg.run[0] + 1, leg.count)  # The mix opens a year ago.
    whole, years = (starts + mix.slack).astype(np.intp), np.broadcast_to(leg.years, leg.count)
    past = floats(starts - whole)
    over_years = [_OverYears(leg, mix, product, whole) for product in leg.products]
    # Neighbours in this order are paid in the same pieces, and share most of their runs of years.
    order = np.lexsort([key.astype(np.int16) for key in (years, whole, mix.piece_at(past))])
    order = order[years[order] > 0]
    for some in batches(len(order), _ROWS_AT_ONCE):
        rows = order[some]
        pieces, by_dates = _over_dates(leg, mix, rows, collapsed(past[rows]))
        for found, of_product, dates in zip(sums, over_years, by_dates, strict=True):
            found[used[:, None], rows] = of_product.sums(rows, pieces, dates)
    for found, product in zip(sums, leg.products, strict=True):
        found *= leg.per_life_today(product)
    return sums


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
        *others, last = [weights[chance] for chance in chances] or [[floats(1)]]
        # One term at a time stays in the processor's cache.
        terms = (term * weight for term in split.multiplied(shares, others) for weight in last)
        sums = (within_year @ term * to_start for term in terms)
        by_product.append([of_term.reshape(-1, of_term.shape[-1]) for of_term in sums])
    return pieces, by_product


class _OverYears:
    """One product's sums over its years. `whole` has the year of the mix in which a case starts."""

    def __init__(self, leg: Leg, mix: FlatMix, product: Product, whole: Ints) -> None:
        self._leg, self._mix, self._chances = leg, mix, product.chances
        self._whole, self._years = whole, leg.years_of(product)
        self._runs = np.arange(leg.count)  # Cases with the same number here share these sums.
        keys = split.run_keys(leg, product.chances, leg.run[0])
        if keys is not None:
            self._runs = combinations([whole, *(k for k in (self._years, *keys) if k.ndim)])[1]

    def sums(self, rows: Ints, pieces: Ints, by_dates: list[Floats]) -> Floats:
        """An array of (sums, cases), from each birthday's sums over its dates."""
        firsts, run_of = combinations([self._runs[rows]])
        years, terms = self._terms(rows[firsts])
        places = years * self._mix.pieces_a_year + pieces[:, None]
        discounts = self._mix.amounts.take(places, axis=-1, mode="clip").swapaxes(1, 2)
        discounts = discounts.reshape(len(discounts), len(by_dates[0]), len(years))
        total = np.zeros((len(discounts), len(rows)))
        for term, dates in zip(terms, by_dates, strict=True):
            if dates.any():
                total += np.einsum("snc,nc->sc", (discounts @ term).take(run_of, axis=-1), dates)
        return total

    def _terms(self, rows: Ints) -> tuple[Ints, list[Floats]]:
        """Years of the mix, and each birthday's amounts and chances as (years, cases).

        The years run from the earliest start of all, so that one matrix discounts all the cases.
        """
        leg, earliest = self._leg, self._whole[rows].min()
        waits = self._whole[rows] - earliest
        first, ends = take_rows(leg.run[0], rows) - waits, waits + take_rows(self._years, rows)
        ahead = np.arange(max(ends.max(), 1))
        amounts = leg.yearly_amounts(rows, first, len(ahead), ends, floats(1))
        amounts = amounts * (ahead[:, None] >= waits)
        factors = split.year_factors(leg, self._chances, rows, first, len(ahead))
        return earliest + ahead, split.multiplied(amounts, factors)
