"""What is asked of many contracts, from their legs. NaN marks a row that is left to the caller."""

from collections.abc import Iterator

import numpy as np

from zinsfuss.contracts.layout import Layout, is_sound, shape_of
from zinsfuss.contracts.legs import Leg, Payments
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.interest.curve import SpotCurve
from zinsfuss.numerics.arrays import Flags, Floats, Ints, batches, floats

_MOST_CANCELLATION = 5000
_SETTLED = 3e-8  # a step of Newton's method; the next would be about its square
_EDGE_YEARS = 3
_ROWS_AT_ONCE = 2**18


class Batch:
    def __init__(self, legs: list[Leg], count: int) -> None:
        self._legs, self._count = legs, count

    def higher_sums(self, deltas: Floats, order: int) -> Floats:
        parts = [own for leg in self._legs for own in leg.higher_sums(deltas, order)]
        if len(parts) < 2:
            return parts[0] if parts else np.zeros((order + 1, self._count))
        total, gross = floats(sum(parts)), sum(np.abs(own[0]) for own in parts)
        return np.where(total[0] * _MOST_CANCELLATION >= gross, total, np.nan)

    def rates(self, values: Floats, deltas: Floats) -> Floats:
        """Newton's method on ln(value), which is convex in δ and so converges from any start."""
        for _ in range(12):
            value, first = self.higher_sums(deltas, 1)
            step = np.log(value / values) * value / first
            deltas = np.clip(deltas + step, -1, 3)
            if not (np.abs(step) > _SETTLED).any():
                break
        return np.where(
            (np.abs(step) <= _SETTLED) & (first > 1e-3 * value), np.expm1(deltas), np.nan
        )

    def payments(self) -> Iterator[Payments]:
        return (own for leg in self._legs for own in leg.payments())

    def is_finite(self) -> Flags:
        return np.asarray(np.isfinite(self.higher_sums(floats(0), 0)[0]))

    def on_curve(self, curve: SpotCurve, width: int) -> Floats:
        sums = np.zeros((width, self._count))
        for rows, times, amounts in self.payments():
            dates, paid = (own.reshape(-1, own.shape[2]) for own in (times, amounts))
            sums[:, rows] += curve.sums(dates, paid, width)
        return sums

    def payment_span(self) -> Floats:
        """The first and the last date of payment, and what is paid at once."""
        first, last, at_once = payment_span = np.zeros((3, self._count))
        first += np.inf
        for leg in self._legs:
            few = np.asarray(np.minimum(leg.years, _EDGE_YEARS))
            for rows, times, amounts in leg.payments_in(leg.first_year, few):
                first[rows] = np.minimum(
                    first[rows], np.where(amounts > 0, times, np.inf).min((0, 1))
                )
                at_once[rows] += (amounts * (times == 0)).sum((0, 1))
            for rows, times, amounts in leg.payments_in(
                np.asarray(leg.first_year + leg.years - few), few
            ):
                last[rows] = np.maximum(last[rows], (times * (amounts > 0)).max((0, 1)))
        # Years with no payment at either end hide the true one.
        begins, ends = np.full(self._count, np.inf), np.zeros(self._count)
        for leg in self._legs:
            start = leg.delay + leg.first_year
            begins = np.minimum(begins, np.where(leg.years, start, np.inf))
            ends = np.maximum(ends, np.where(leg.years, start + leg.years, 0))
        is_seen = (first <= begins + _EDGE_YEARS) & (last >= np.maximum(ends - _EDGE_YEARS, first))
        return np.where(is_seen, payment_span, np.nan)


def batches_of(cases: Portfolio, count: int) -> Iterator[tuple[Ints | slice, Batch]]:
    """Of contracts of one shape, those that can be valued on arrays."""
    shape = shape_of(cases)
    for rows in batches(count, _ROWS_AT_ONCE) if shape else ():
        assert shape
        some, size = cases.rows(rows), min(rows.stop, count) - rows.start
        sound = is_sound(shape, some)
        if sound.all():
            yield rows, Batch(Layout(shape, some, size).legs(), size)
        elif sound.any():
            kept = np.flatnonzero(sound)
            yield (
                rows.start + kept,
                Batch(Layout(shape, some.rows(kept), len(kept)).legs(), len(kept)),
            )
