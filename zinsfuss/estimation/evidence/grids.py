"""An annuity whose dates and amounts are known, but whose survival curve is not."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Flags, Floats, batches, flattened, floats, take_rows
from zinsfuss.contracts.contract import Annuity
from zinsfuss.contracts.events import Leaves
from zinsfuss.estimation.evidence.known_values import KnownValues

_CELLS_AT_ONCE = 2**21


class Grid:
    """Streams given by their heights at some dates, the knots.

    Where the cases' payments stop at different times, `ends` has the last date of each.
    """

    def __init__(self, knots: Floats) -> None:
        self.knots = self.times = knots

    def on_knots(self, by_time: Floats) -> Floats:
        return by_time

    def weights(self, known: KnownValues, ends: Floats) -> Floats:
        """(cases, figures, knots) for flat cases; one row serves if they share their rates."""
        shared = (known.rates == known.rates[:1]).all()
        return self.on_knots(self.until(ends, (known[:1] if shared else known).weights(self.times)))

    def factors(self, deltas: Floats, ends: Floats) -> Floats:
        """(cases, knots): what each knot is worth at each case's own force of interest."""
        return self.on_knots(self.until(ends, np.exp(-deltas[:, None, None] * self.times)))[:, 0]

    def until(self, ends: Floats, by_time: Floats) -> Floats:
        return by_time * (self.times <= ends[:, None, None] + 1e-9) if ends.ndim else by_time

    def batches(self, count: int, figures: int) -> Iterator[slice]:
        return batches(count, min(256, 1 + _CELLS_AT_ONCE // (figures * len(self.times) + 1)))


def instalments(
    contract: Annuity, horizon: float, kinks: ArrayLike = ()
) -> tuple[Floats, Floats, Floats]:
    """When each falls, its amount, and until when the life must last for it.

    They run to the end of the year of payments in which the horizon falls.
    """
    end = contract.defer + float(_years_until(contract, floats(horizon)))
    parts = (part for part in contract.on_one_life().parts if not isinstance(part.event, Leaves))
    possible = [part.possible_payments(end, floats(kinks)) for part in parts]
    by_part = ([p.times.ravel(), p.amounts.ravel(), p.alive_at.ravel()] for p in possible)
    times, amounts, alive_at = np.hstack(list(by_part))
    return times, amounts, alive_at


def end_of_year(contract: Annuity, horizons: Floats) -> Floats:
    """The last date of payment within that year."""
    return contract.defer + _years_until(contract, horizons) - _in_advance(contract)


def _years_until(contract: Annuity, horizon: Floats) -> Floats:
    years = np.ceil(horizon - contract.defer + _in_advance(contract) - 1e-9)
    return floats(np.minimum(np.maximum(years, max(contract.guarantee, 1)), contract.term))


def _in_advance(contract: Annuity) -> float:
    return (contract.timing == "due") / contract.frequency


class AnnuityGrid(Grid):
    """The knots are whole years, and the heights are survival, which is linear between them."""

    def __init__(self, contract: Annuity, horizon: float) -> None:
        self.times, amounts, alive_at = instalments(contract, horizon)
        self.knots = np.arange(math.ceil(alive_at.max(initial=0)) + 1.0)
        # Each payment is shared between two knots, so a block of dates reaches only a few of them.
        earlier = np.minimum(alive_at.astype(np.intp), max(len(self.knots) - 2, 0))
        later, self._blocks = amounts * (alive_at - earlier), []
        size = _CELLS_AT_ONCE // len(self.knots)
        for dates in batches(len(alive_at), size):
            first, rows = earlier[dates].min(), np.arange(len(earlier[dates]))
            shares = np.zeros((len(rows), earlier[dates].max() + 2 - first))
            shares[rows, earlier[dates] - first] = (amounts - later)[dates]
            shares[rows, earlier[dates] - first + 1] = later[dates]
            self._blocks.append((dates, first, shares[:, : len(self.knots) - first]))

    def on_knots(self, by_time: Floats) -> Floats:
        flat = by_time.reshape(math.prod(by_time.shape[:-1]), len(self.times))
        found = np.zeros((len(flat), len(self.knots)))
        for dates, first, shares in self._blocks:
            found[:, first : first + shares.shape[1]] += flat[:, dates] @ shares
        return found.reshape(*by_time.shape[:-1], len(self.knots))

    def could_give(self, known: KnownValues, ends: Floats) -> Flags:
        """No life annuity is worth more than the certain one, or is shorter than the certain one
        of the same value (Steffensen's inequality)."""
        shape = known.figures.shape[:-1]
        cases, possible = known.cases(shape), np.empty(math.prod(shape), dtype=bool)
        ends = flattened(ends, shape)
        for rows in self.batches(len(possible), 2):
            some = cases[rows, :2] if known.one_rate else cases[rows][:, [0, -1]]
            weights = self.weights(some, take_rows(ends, rows))
            value, slack = some.figures[:, :1], some.rounding[:, :1] + 1e-9 * some.figures[:, :1]
            paid = np.cumsum(weights[:, 0], axis=1)
            alive = np.clip((value - paid) / np.maximum(weights[:, 0], 1e-300) + 1, 0, 1)
            shortest = some.with_moments((weights @ alive[..., None])[..., 0]).figures
            figure, margin = some.figures[:, -1], cases.rounding[rows, :3].sum(axis=1) + slack[:, 0]
            if some.one_rate:
                long_enough = figure + 2 * margin >= 0.98 * shortest[:, -1]
            else:
                long_enough = value[:, 0] - figure + margin >= 0.98 * (
                    shortest[:, 0] - shortest[:, -1]
                )
            within = (value - slack <= paid[:, -1:]) & (value + slack >= paid[:, :1])
            possible[rows] = within[:, 0] & long_enough
        return possible.reshape(shape)
