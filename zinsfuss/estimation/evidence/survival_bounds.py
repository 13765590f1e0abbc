"""The interval that must hold the true value of a life annuity, whatever the survival curve.

Survival starts at 1 and never rises, so the annuity is a mix of annuities-certain, one for each
time of death, with weights that sum to 1.
"""

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, flattened, floats, take_rows
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.base.quadrature import NODES
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Annuity
from zinsfuss.estimation.evidence import simplex
from zinsfuss.estimation.evidence.bounds import Bounds, slack_of
from zinsfuss.estimation.evidence.grids import Grid, instalments
from zinsfuss.estimation.evidence.known_values import KnownValues
from zinsfuss.interest.rates import force

_ARITHMETIC_NOISE = 1e-11


class Lifetimes(Grid):
    """A knot is a time of death, and is worth all that is paid until then."""

    def __init__(self, contract: Annuity, horizon: Floats) -> None:
        self.horizon, self.is_smooth = (
            horizon,
            contract.per_year == np.inf and not contract.woolhouse,
        )
        months = np.arange(12 * MAX_YEARS) / 12  # Continuous payments are cut into months.
        self.times, self._amounts, alive_at = instalments(contract, horizon.max(), months)
        if self.is_smooth:
            alive_at = np.repeat(alive_at[NODES - 1 :: NODES], NODES)
        self.knots = np.union1d(alive_at, [0])
        self._paid = np.searchsorted(alive_at, self.knots, side="right")
        # Between death before a guarantee and death within it, the value jumps.
        self.smooth_from = int(bool(contract.guarantee and contract.defer))

    def on_knots(self, by_time: Floats) -> Floats:
        sums = np.cumsum(by_time * self._amounts, axis=-1)
        return np.where(self._paid > 0, sums[..., self._paid - 1], 0)

    def bounds(self, known: KnownValues, rate: Floats) -> Bounds:
        shape = np.broadcast_shapes(known.figures.shape[:-1], rate.shape)
        cases, ends = known.thinned().cases(shape), flattened(self.horizon, shape)
        deltas, found = np.broadcast_to(force(rate), shape).ravel(), np.empty((2, len(cases.rates)))
        for rows in self.batches(len(deltas), cases.count // 4 + 1):
            with np.errstate(all="ignore"):
                figures, slack = _in_units(
                    cases[rows], self.weights(cases[rows], take_rows(ends, rows))
                )
                values = self.factors(deltas[rows], take_rows(ends, rows)) / cases.figures[rows, :1]
                for side, sign in enumerate((-1, 1)):
                    deaths = _Deaths(np.hstack([figures, sign * values[:, None]]), self)
                    found[side, rows] = sign * (simplex.greatest(deaths, slack) + _ARITHMETIC_NOISE)
        lower, upper = (found * cases.figures[:, 0]).reshape(2, *shape)
        return Bounds(lower, upper)

    def check(self, known: KnownValues) -> None:
        lower, upper = self.bounds(known, known.rates[..., 0])
        if (lower > upper).any():
            raise ZinsfussError(
                "no survival curve gives these figures for an annuity of 1 a year on these "
                f"terms. Check {option('timing')} and the other terms, or leave out "
                f"{option('bounds', 'survival')}",
                "known",
            )


def _in_units(known: KnownValues, weights: Floats) -> tuple[Floats, Floats]:
    """Each lifetime's figures over the known ones, after a 1 for its weight; and their slack."""
    value, slack = known.figures[:, :1, None], slack_of(known) / known.figures
    figures = weights / known.figures[..., None]
    if known.one_rate:  # A mean is a ratio of two sums, so their difference is held near 0.
        figures[:, 1:] = 1 + (figures[:, 1:] - weights[:, :1]) / value
        slack[:, 1:] *= 1 + slack[:, :1]
        figures[:, 1:][known.figures[:, 1:] == 0] = slack[:, 1:][known.figures[:, 1:] == 0] = 1
    ones = np.ones_like(figures[:, :1])
    return np.hstack([ones, figures]), np.hstack([0 * ones[..., 0], slack])


class _Deaths:
    def __init__(self, columns: Floats, lifetimes: Lifetimes) -> None:
        self.columns, self.lifetimes = columns, lifetimes
        self.largest = floats(np.abs(columns[:, -1]).max(axis=1))

    def best(self, rows: Ints, mix: Floats) -> simplex.Entering:
        gains = (mix[:, None] @ self.columns[rows])[:, 0]
        most = gain = gains.max(axis=1)
        smooth = gains[:, self.lifetimes.smooth_from :]
        if self.lifetimes.is_smooth and smooth.shape[1] > 2:
            # Between two months a parabola rises by at most an eighth of its second difference.
            bends = np.pad(-np.diff(smooth, 2), ((0, 0), (1, 1)), mode="edge")
            most = np.maximum(gain, (smooth + bends / 6).max(axis=1))
        return simplex.Entering(self.columns[rows, :, gains.argmax(axis=1)], gain, most)
