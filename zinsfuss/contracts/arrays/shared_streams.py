"""Many policies that share a few streams of payments, but have their own rates and lapses.

A stream has a payment for each policy year, as if nobody lapsed and there were no interest. A row's
own figures only weigh those years: each weight is the last, times v, times the share that stays.
So the rows of one case stand side by side in blocks, and run through Horner's rule together.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, batches, collapsed, floats, take_rows
from zinsfuss.contracts.arrays import split_sums as split
from zinsfuss.contracts.arrays.legs import CELLS, Leg
from zinsfuss.contracts.schedule import anniversaries_by
from zinsfuss.lives.decrements import Decrement

_NARROWEST, _WIDEST = 4, 64  # A block has so many rows.
_MOST_DATES = 12

# For each lag, an array of (years, cases): what is paid so long after each anniversary.
Streams = dict[float, Floats]


class Block(NamedTuple):
    """Each column of `rows` is like one of the `cases`, whose streams end within these `years`."""

    rows: Ints
    cases: Ints
    years: int


def streams_of(leg: Leg) -> Streams | None:
    """There are none unless all the cases are paid on the same few dates in a year."""
    if not (leg.instalments and leg.is_uniform) or leg.date_count > _MOST_DATES:
        return None
    # After the last anniversary at which anyone may leave, only the discount goes on.
    last = leg.decrements.last if leg.decrements else np.inf
    start = collapsed(np.asarray(np.minimum(anniversaries_by(leg.defer), last), np.intp))
    wait, stops = collapsed(floats(leg.defer - start)), leg.stop_year
    end_of_leaving = last if leg.exit_cause else last + 1
    if wait.ndim or np.any((stops > 0) & (start + stops > end_of_leaving)):
        return None
    paid = _by_date_and_year(replace(leg, decrements=None), max(int(stops.max()), 1))
    if start.any():
        years, deferred = np.arange(paid.shape[1])[:, None], paid
        paid = np.zeros((len(paid), paid.shape[1] + start.max(), leg.count))
        paid[:, start + years, np.arange(leg.count)] = deferred
    lags = (wait + leg.instalments.dates.when[:, 0]).tolist()
    if leg.exit_cause:  # Those who leave were in force a year before, less those who stay.
        return {lags[0]: paid[0], lags[0] - 1: np.pad(-paid[0], [(1, 0), (0, 0)])}
    return added([{lag: of_date} for lag, of_date in zip(lags, paid, strict=True)])


def _by_date_and_year(leg: Leg, years: int) -> Floats:
    """The expected payments after the deferral, as an array of (dates, years, cases)."""
    cases = np.arange(leg.count)
    _, shares, period = leg.dates(cases)
    weights, paid = split.date_weights(leg, cases, period), np.zeros((1, 1, leg.count))
    for product in leg.products:
        by_year = split.every_year(leg, product.chances, cases, years, floats(1))
        scaled = shares * leg.per_life_today(product)
        by_date = split.multiplied(scaled, [weights[chance] for chance in product.chances])
        for of_years, of_dates in zip(by_year, by_date, strict=True):
            paid = paid + of_years * of_dates[:, None]
    return paid


def added(several: Sequence[Streams]) -> Streams:
    total: Streams = {}
    for streams in several:
        for lag, paid in streams.items():
            if lag in total:
                shorter, longer = sorted([total[lag], paid], key=len)
                total[lag] = longer.copy()
                total[lag][: len(shorter)] += shorter
            else:
                total[lag] = paid
    return total


def values_of(
    of_parts: Sequence[Streams], which: Ints, rates: Floats, leaving: Decrement | None
) -> Floats:
    """An array of (parts, rows). Each row is like `which` case."""
    listed = [(part, *stream) for part, some in enumerate(of_parts) for stream in some.items()]
    longest, count = max(paid.shape for *_, paid in listed)
    amounts = np.zeros((longest, len(listed), count))
    for place, (*_, paid) in enumerate(listed):
        amounts[: len(paid), place] = paid
    lengths = (amounts.any(axis=1) * np.arange(1, longest + 1)[:, None]).max(axis=0)
    values = np.empty((len(of_parts), len(which)))
    for block in _blocks(which, np.maximum(lengths, 1)):
        v = 1 / (1 + take_rows(rates, block.rows))
        ratios = [v] * block.years  # Each leads from the year before to its own.
        for since, rate in leaving.rates if leaving else ():
            staying = v * (1 - take_rows(floats(rate), block.rows))
            ratios[since:] = [staying] * (block.years - since)
        paid = amounts[: block.years].take(block.cases, axis=2, mode="wrap")[:, :, None]
        sums = np.repeat(paid[-1], len(block.rows), axis=1)
        for year in reversed(range(1, block.years)):
            sums *= ratios[year]
            sums += paid[year - 1]
        by_part: dict[int, Floats] = {}
        for (part, lag, _), found in zip(listed, sums, strict=True):
            if lag:
                found *= v**lag
            by_part[part] = by_part[part] + found if part in by_part else found
        for part, found in by_part.items():
            values[part][block.rows] = found
    return values


def _blocks(which: Ints, lengths: Ints) -> Iterator[Block]:
    """Cases of about one length come together. A case's last row fills up its last column."""
    width = int(np.clip(len(which) / len(lengths) / 4, _NARROWEST, _WIDEST))
    # Numpy sorts short whole numbers by their digits, which is many times quicker.
    order = np.argsort(which.astype(np.min_scalar_type(len(lengths))), kind="stable")
    counts, shortest_first = np.bincount(which, minlength=len(lengths)), np.argsort(lengths)
    columns = -(-counts[shortest_first] // width)
    cases = np.repeat(shortest_first, columns)
    earlier_columns = np.arange(len(cases)) - np.repeat(np.cumsum(columns) - columns, columns)
    stops = np.cumsum(counts)[cases]
    starts = stops - counts[cases] + earlier_columns * width
    for some in batches(len(cases), CELLS // 2 // width):
        places = np.minimum(starts[some] + np.arange(width)[:, None], stops[some] - 1)
        yield Block(order.take(places, mode="wrap"), cases[some], int(lengths[cases[some][-1]]))
