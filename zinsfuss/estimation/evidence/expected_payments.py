"""The payments that a report expects in some years, as further figures of the stream."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from zinsfuss.base.arrays import Array, ArrayMap, Flags, Floats, Rows, floats
from zinsfuss.base.policy_years import When

# This share of the value is added to both sides of each equation, so that none is of size 0.
_BALLAST = 1e-3
_YEARS_OF_A_FORECAST = 10


@dataclass(frozen=True)
class ExpectedPayments:
    """The last axis counts the runs of years, which are in order. Any before it count cases."""

    runs: Sequence[When]
    amounts: Floats
    rounding: Floats
    # These have a last axis of one. The value is the whole liability, at the force `delta`.
    value: Floats
    delta: Floats
    are_present_values: Flags

    @property
    def starts(self) -> Floats:
        return floats([run.first - 1 for run in self.runs])

    @property
    def ends(self) -> Floats:
        return floats([run.last for run in self.runs])

    @property
    def is_forecast(self) -> bool:
        """Ten years or fewer are what a 10-K prints, and may include service not yet earned."""
        return bool(self.ends[-1] <= _YEARS_OF_A_FORECAST)

    @property
    def figures(self) -> Floats:
        return self.amounts + _BALLAST * self.value

    def covers(self, times: Floats) -> Flags:
        """Whether each run has each time in it."""
        return (times >= self.starts[:, None]) & (times < self.ends[:, None])

    def weights(self, times: Floats) -> Floats:
        """What a payment of 1 at each time adds to each of the `figures`: (cases, runs, times)."""
        discount = np.exp(-self.delta[..., None] * times)
        counted = np.where(self.are_present_values[..., None], discount, 1)
        return floats(self.covers(times) * counted + _BALLAST * discount)

    def sums(self, payments: Floats, times: Floats) -> Floats:
        """What a report would print for another stream of each case, with the same value."""
        return floats((self.weights(times) @ payments[..., None])[..., 0] - _BALLAST * self.value)

    def cases(self, shape: tuple[int, ...]) -> "ExpectedPayments":
        """Broadcast to `shape`, then flattened to one case a row."""

        def flat(array: Array) -> Array:
            return np.broadcast_to(array, (*shape, array.shape[-1])).reshape(-1, array.shape[-1])

        return self._mapped(flat)

    def __getitem__(self, rows: Rows) -> "ExpectedPayments":
        return self._mapped(lambda array: array[rows])

    def _mapped(self, change: ArrayMap) -> "ExpectedPayments":
        arrays = self.amounts, self.rounding, self.value, self.delta, self.are_present_values
        return ExpectedPayments(self.runs, *map(change, arrays))
