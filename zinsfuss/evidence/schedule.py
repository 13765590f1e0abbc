"""An annuity whose dates and amounts are known, but whose survival curve is not."""

import math
from dataclasses import replace

import numpy as np

from zinsfuss.contracts.terms import Annuity
from zinsfuss.evidence.known_values import Observed
from zinsfuss.mortality.lives import Certain
from zinsfuss.numerics.arrays import Flags, Floats, batches, floats


class Grid:
    """Streams given by their heights at some dates, the knots."""

    def __init__(self, knots: Floats) -> None:
        self.knots = self.times = knots

    def on_knots(self, by_time: Floats) -> Floats:
        return by_time

    def weights(self, known: Observed) -> Floats:
        """(cases, figures, knots) for flat cases; one row serves if they share their rates."""
        shared = (known.rates == known.rates[:1]).all()
        return self.on_knots((known[:1] if shared else known).weights(self.times))

    def value(self, streams: Floats, deltas: Floats) -> Floats:
        """Of each stream at its own force of interest; the two broadcast."""
        shape = np.broadcast_shapes(streams.shape[:-1], deltas.shape)
        forces = np.broadcast_to(deltas, shape).ravel()
        which = np.broadcast_to(np.arange(streams[..., 0].size).reshape(streams.shape[:-1]), shape)
        flat, values = streams.reshape(-1, len(self.knots)), np.empty(len(forces))
        for rows in batches(len(forces), 512):
            factors = self.on_knots(np.exp(-forces[rows, None] * self.times))
            values[rows] = np.einsum("ck,ck->c", factors, flat[which.flat[rows]])
        return values.reshape(shape)


class Schedule(Grid):
    """The knots are whole years, and the heights are survival, which is linear between them."""

    def __init__(self, contract: Annuity, horizon: float) -> None:
        in_advance = (contract.timing == "due") / contract.frequency
        years: float = math.ceil(horizon - contract.defer + in_advance - 1e-9)
        years = min(contract.term, max(years, contract.guarantee, 1))
        self.times, amounts, alive_at = replace(contract, term=years).schedule(Certain())
        self.knots = np.arange(math.ceil(alive_at.max(initial=0)) + 1.0)
        self._shares = amounts[:, None] * np.maximum(1 - np.abs(alive_at[:, None] - self.knots), 0)

    def on_knots(self, by_time: Floats) -> Floats:
        flat = by_time.reshape(math.prod(by_time.shape[:-1]), len(self.times)) @ self._shares
        return floats(flat.reshape(*by_time.shape[:-1], len(self.knots)))

    def could_give(self, known: Observed) -> Flags:
        """No life annuity is worth more than the certain one, or is shorter than the certain one
        of the same value (Steffensen's inequality)."""
        shape = known.figures.shape[:-1]
        cases, possible = known.cases(shape), np.empty(math.prod(shape), dtype=bool)
        for rows in batches(len(possible), 512):
            some = cases[rows]
            weights = self.weights(some)
            value, slack = some.figures[:, :1], some.rounding[:, :1] + 1e-9 * some.figures[:, :1]
            paid = np.cumsum(weights[:, 0], axis=1)
            alive = np.clip((value - paid) / np.maximum(weights[:, 0], 1e-300) + 1, 0, 1)
            shortest = some.with_moments((weights @ alive[..., None])[..., 0]).figures
            last = min(1, some.count - 1) if some.one_rate else -1
            figure, margin = some.figures[:, last], some.rounding.sum(axis=1) + slack[:, 0]
            if some.one_rate:
                long_enough = figure + 2 * margin >= 0.98 * shortest[:, last]
            else:
                long_enough = value[:, 0] - figure + margin >= 0.98 * (
                    shortest[:, 0] - shortest[:, -1]
                )
            within = (value - slack <= paid[:, -1:]) & (value + slack >= paid[:, :1])
            possible[rows] = within[:, 0] & long_enough
        return possible.reshape(shape)
