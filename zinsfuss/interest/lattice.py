"""Fast values of a few streams at very many rates.

The Zinsfussproblem solves its own speed problem. Higher sums are computed once on a fine lattice
of rates; any other rate is then so small a step away that van Dorsten's series (Christen 1930,
eq. 33) reaches the last digit in a few terms, however many payments the stream has.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.rates import discount
from zinsfuss.numerics.arrays import Floats, Ints, batches, floats

LOWEST_RATE, HIGHEST_RATE = -0.25, 0.5
LONGEST_STREAM = 210
_TERMS = 9
_REACH = 0.1  # largest step × time for which the omitted terms stay below 5e-15
_GUESSES = 1024
_BATCH = 16_384  # rows whose working arrays stay in the processor's cache


class Lattice:
    """Non-negative streams, each valued at any rate from LOWEST_RATE to HIGHEST_RATE."""

    def __init__(self, streams: CashFlow) -> None:
        self.streams = streams
        latest = (streams.times.max(initial=0) + _TERMS) / (1 + LOWEST_RATE)
        self._density = 2.0 ** math.ceil(math.log2(latest / (2 * _REACH)))
        self._built = (0, np.empty((_TERMS, 0)))

    def value(self, which: Ints, rates: Floats) -> Floats:
        """NaN outside the lattice."""
        if not rates.ndim:
            every = self.streams.amounts @ discount(rates, self.streams.times)
            return floats(every.take(which, mode="clip"))
        return _in_batches(self._value, which, rates)

    def rate(self, which: Ints, values: Floats) -> Floats:
        """NaN wherever Newton's method has not settled within the lattice."""
        return _in_batches(self._rate, which, values)

    def _value(self, which: Ints, rates: Floats) -> Floats:
        if rates.min() < LOWEST_RATE or rates.max() > HIGHEST_RATE:
            inside = np.clip(rates, LOWEST_RATE, HIGHEST_RATE)
            return np.where(inside == rates, self._value(which, inside), np.nan)
        series, cells, step = self._locate(which, rates)
        value = series[-1].take(cells, mode="clip")
        term = np.empty_like(value)
        for coefficients in series[-2::-1]:
            value *= step
            value += coefficients.take(cells, mode="clip", out=term)
        return floats(value)

    def _rate(self, which: Ints, values: Floats) -> Floats:
        rates = self._guess_rate(which, values)
        for attempt in range(8):
            value, slope = self._value_and_slope(which, rates)
            step = (value - values) / slope
            wanted = rates - step
            rates = np.fmin(np.fmax(wanted, LOWEST_RATE), HIGHEST_RATE)
            if attempt and not ((np.abs(step) > 1e-8) & (rates == wanted)).any():
                break
        return np.where((np.abs(step) <= 1e-8) & (slope < -1e-3 * value), wanted, np.nan)

    def _value_and_slope(self, which: Ints, rates: Floats) -> tuple[Floats, Floats]:
        series, cells, step = self._locate(which, rates)
        value = series[-1].take(cells, mode="clip")
        slope, term = np.zeros_like(value), np.empty_like(value)
        for coefficients in series[-2::-1]:
            slope *= step
            slope += value
            value *= step
            value += coefficients.take(cells, mode="clip", out=term)
        return value, slope * self._density

    def _guess_rate(self, which: Ints, values: Floats) -> Floats:
        """A start for Newton's method, from a table of rates at even steps of ln(value)."""
        top, scale, rates = self._inverse
        place = np.clip(
            np.nan_to_num((top.take(which) - np.log(values)) * scale.take(which)), 0, _GUESSES - 2
        )
        cells = place.astype(np.intp)
        place -= cells
        cells += which * _GUESSES
        left = rates.take(cells)
        return floats(left + place * (rates.take(cells + 1) - left))

    @cached_property
    def _inverse(self) -> tuple[Floats, Floats, Floats]:
        rates = np.linspace(LOWEST_RATE, HIGHEST_RATE, _GUESSES)
        values = self.streams.amounts @ discount(rates, self.streams.times[:, None])
        logs = np.log(np.maximum(values, 1e-300))
        evenly = [np.interp(np.linspace(-row[0], -row[-1], _GUESSES), -row, rates) for row in logs]
        spans = np.maximum(logs[:, 0] - logs[:, -1], 1e-300)
        return logs[:, 0].copy(), (_GUESSES - 1) / spans, np.concatenate(evenly)

    def _locate(self, which: Ints, rates: Floats) -> tuple[Floats, Ints, Floats]:
        step = rates * self._density
        nodes = np.rint(step)
        step -= nodes
        first, series = self._cover(int(nodes.min()), int(nodes.max()))
        cells = nodes.astype(np.intp)
        cells -= first
        cells *= len(self.streams.amounts)
        return series, cells + which, step

    def _cover(self, low: int, high: int) -> tuple[int, Floats]:
        """The first node and the series of all nodes, grown if need be to reach low..high."""
        first, series = self._built
        count = series.shape[1] // len(self.streams.amounts)
        if not count:
            first, series = low, self._series(low, high + 1)
        elif low < first or high >= first + count:
            # Grow with room to spare, so that sorted input does not rebuild at every batch.
            start = min(first, low - 32 * (low < first))
            stop = max(first + count, high + 1 + 32 * (high >= first + count))
            parts = [self._series(start, first), series, self._series(first + count, stop)]
            first, series = start, np.concatenate(parts, axis=1)
        self._built = first, series
        return self._built

    def _series(self, start: int, stop: int) -> Floats:
        rates = np.arange(start, stop)[:, None] / self._density
        times, terms = self.streams.times, []
        weights = discount(rates, times)
        for n in range(_TERMS):
            terms.append((weights @ self.streams.amounts.T).ravel())
            weights *= times + n
            weights *= -1 / ((n + 1) * (1 + rates) * self._density)
        return np.array(terms)


def _in_batches(solve: Callable[[Ints, Floats], Floats], which: Ints, figures: Floats) -> Floats:
    which, figures = np.broadcast_arrays(which, figures)
    results = np.empty(len(figures))
    for rows in batches(len(figures), _BATCH):
        results[rows] = solve(which[rows], figures[rows])
    return results
