"""Fast values of a few streams at very many rates.

The Zinsfussproblem solves its own speed problem. Higher sums are computed once on a fine lattice
of rates; any other rate is then so small a step away that van Dorsten's series (Christen 1930,
eq. 33) reaches the last digit in a few terms, however many payments the stream has.
"""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, batches, floats
from zinsfuss.base.roots import newton
from zinsfuss.base.series import rising
from zinsfuss.interest.rates import discount

_TERMS = 7
_OMITTED = 4e-15  # The series leaves out at most this share of a value.
_MOST_CELLS, _MOST_WEIGHTS = 2**18, 2**21
_GUESSES = 1024
_LOWEST_GUESS, _HIGHEST_GUESS, _GUESS_ERROR = -0.25, 0.5, 0.001
_BATCH = 32_768  # The working arrays of so many rows stay in the processor's cache.


class Lattice:
    """`amounts` is (layers, streams, times), none negative. A row values a stream in each layer."""

    def __init__(self, times: Floats, amounts: Floats, nodes: range, density: float) -> None:
        self._density, self._first, self._streams = density, nodes[0], amounts.shape[1]
        rates = floats(nodes)[:, None] / density
        weights, by_time = discount(rates, times), amounts.transpose(0, 2, 1)
        self._series = np.empty((len(amounts), _TERMS, len(nodes) * self._streams))
        for n in range(_TERMS):
            self._series[:, n] = (weights @ by_time).reshape(len(amounts), -1)
            weights *= (times + n) / (-(n + 1) * density)
            weights /= 1 + rates

    @classmethod
    def over(
        cls, times: Floats, amounts: Floats, rates: Floats, spare: float = 0
    ) -> Lattice | None:
        """One that covers these rates; None if it would cost more than it saves."""
        low, high = rates.min() - spare, rates.max() + spare
        weights = discount(low, times)
        omitted = amounts @ (weights * rising(times, _TERMS)[-1]) / (amounts @ weights + 1e-300)
        density = (omitted.max() / _OMITTED) ** (1 / _TERMS) / (2 * (1 + low)) + 16
        count = (high - low) * density + 2
        is_small = count * math.prod(amounts.shape[:2]) < min(8 * len(rates), _MOST_CELLS)
        if not (is_small and count * len(times) < _MOST_WEIGHTS):
            return None
        nodes = range(math.floor(low * density), math.ceil(high * density) + 1)
        lattice = cls(times, amounts, nodes, density)
        return lattice if np.abs(lattice._series).max() < 1e300 else None

    def values(self, which: Ints, rates: Floats) -> Floats:
        """(layers, rows), all finite, at the rates that it was made for."""
        values = np.empty((len(self._series), len(rates)))
        for rows in batches(len(rates), _BATCH):
            cells, step = self._locate(which[rows], rates[rows])
            term = np.empty_like(step)
            for series, value in zip(self._series, values[:, rows], strict=True):
                # No cell is outside, and "wrap" is the quickest mode.
                series[-1].take(cells, mode="wrap", out=value)
                for coefficients in series[-2::-1]:
                    value *= step
                    value += coefficients.take(cells, mode="wrap", out=term)
        return values

    def value_and_slope(self, which: Ints, rates: Floats) -> tuple[Floats, Floats]:
        """In the first layer."""
        (cells, step), series = self._locate(which, rates), self._series[0]
        value = series[-1].take(cells, mode="clip")
        slope, term = np.zeros_like(value), np.empty_like(value)
        for coefficients in series[-2::-1]:
            slope *= step
            slope += value
            value *= step
            value += coefficients.take(cells, mode="clip", out=term)
        return value, slope * self._density

    def _locate(self, which: Ints, rates: Floats) -> tuple[Ints, Floats]:
        step = rates * self._density
        nodes = np.rint(step)
        step -= nodes
        cells = nodes.astype(np.intp)
        cells -= self._first
        cells *= self._streams
        cells += which
        return cells, step


def rates_behind(times: Floats, amounts: Floats, which: Ints, values: Floats) -> Floats | None:
    """Of (streams, times), by Newton's method on a lattice. None unless all rows settle."""
    rates = _guesses(times, amounts, which, values)
    lattice = Lattice.over(times, amounts[None], rates, _GUESS_ERROR)
    if not lattice:
        return None
    for rows in batches(len(rates), _BATCH):
        gap = partial(_gap_and_fall, lattice, which[rows], values[rows])
        refined, is_found = newton(gap, rates[rows], most_steps=4)
        if not (is_found.all() and np.abs(refined - rates[rows]).max() < _GUESS_ERROR / 2):
            return None
        rates[rows] = refined
    return rates


def _gap_and_fall(
    lattice: Lattice, which: Ints, values: Floats, rates: Floats
) -> tuple[Floats, Floats]:
    value, slope = lattice.value_and_slope(which, rates)
    if not (slope < -1e-3 * value).all():  # The rate of so flat a value would have few digits.
        slope *= np.nan
    return values - value, slope


def _guesses(times: Floats, amounts: Floats, which: Ints, values: Floats) -> Floats:
    """From a table of rates at even steps of ln(value)."""
    grid = np.linspace(_LOWEST_GUESS, _HIGHEST_GUESS, _GUESSES)
    logs = np.log(np.maximum(amounts @ discount(grid, times[:, None]), 1e-300))
    table = np.concatenate(
        [np.interp(np.linspace(-row[0], -row[-1], _GUESSES), -row, grid) for row in logs]
    )
    top, scale = logs[:, 0].copy(), (_GUESSES - 1) / np.maximum(logs[:, 0] - logs[:, -1], 1e-300)
    rates = np.empty(len(values))
    for rows in batches(len(values), _BATCH):
        of_rows = which[rows]
        place = (top.take(of_rows) - np.log(values[rows])) * scale.take(of_rows)
        place = np.fmin(np.fmax(place, 0), _GUESSES - 2)
        cells = place.astype(np.intp)
        place -= cells
        cells += of_rows * _GUESSES
        left = table.take(cells)
        rates[rows] = left + place * (table.take(cells + 1) - left)
    return rates
