"""The payments of a pension scheme, fitted to each case's figures and valued on any discount.

The slope and the bend of the figures pick a hump. The logarithm of the value is that of the hump,
plus a random mix of changes to it, and the figures are that plus their rounding. So the rest is a
linear regression, which gives the value and its uncertainty alike.
"""

from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, batches, floats
from zinsfuss.estimation.evidence.all_bounds import LogDiscount
from zinsfuss.estimation.evidence.bounds import Span
from zinsfuss.estimation.evidence.known_values import KnownValues, Outline, outline
from zinsfuss.estimation.fits import humps
from zinsfuss.estimation.fits import humps as usual
from zinsfuss.interest.rates import force

_LEAST_NOISE = 1e-11
_FAR_FETCHED = 8
# An even spread has shorter tails than a normal one, and what is left of it depends on the misfit.
_SHORT_TAILS, _MORE_ROOM, _LESS_ROOM = 0.87, 0.39, 1.1
_TAILS = 4  # Schemes stray as Student's t does with so many degrees of freedom.
_CELLS_AT_ONCE = 2**15
_SHORTEST = 1e-3
_FINER = 4  # The changes from this one on leave the skew alone.


class Regression:
    """Each figure is a mix of standard normal causes, plus its own rounding.

    `slopes` is an array of (figures, causes, cases). `misfits` and the rounding's deviation `noise`
    are of (figures, cases). The noises count as further causes, and Gram–Schmidt finds the smallest
    causes that give the figures. Unlike the normal equations, it keeps the digits of exact figures.
    """

    def __init__(
        self, slopes: Floats, misfits: Floats, noise: Floats, forgives: bool = True
    ) -> None:
        """If it `forgives`, figures that would need wild causes are taken as less exact."""
        count, causes, cases = slopes.shape
        least = np.full(cases, _LEAST_NOISE)
        for _ in range(10 if count > 3 and forgives else 1):
            noise = np.hypot(noise, least)
            self._solve(slopes, misfits, noise)
            # Many figures that claim more digits than they have would be explained by wild causes.
            is_wild = np.abs(self._likeliest).max(axis=0) > _FAR_FETCHED
            if not is_wild.any():
                break
            least[is_wild] *= 10
        self.causes = floats(self._likeliest[:causes])
        self.residues = floats(misfits - np.einsum("fkc,kc->fc", slopes, self.causes))
        # Rounding has hard limits. The more of it that the figures betray, the less is left open.
        betrayed = np.minimum((self._directions[:, causes:] ** 2).sum(axis=(0, 1)), 1)
        used = np.minimum(np.abs(self._likeliest[causes:]).max(axis=0) / 3**0.5, 1)
        self._room = _SHORT_TAILS * (1 + betrayed * (_MORE_ROOM - _LESS_ROOM * used))

    def deviation(self, rows: Ints, slopes: Floats) -> Floats:
        """The standard deviation that is left in one more figure of each of these cases."""
        unexplained = np.vstack([slopes, np.zeros((len(self._directions), len(rows)))])
        for direction in self._directions[..., rows]:
            unexplained -= direction * np.einsum("kc,kc->c", direction, unexplained)
        unexplained[len(slopes) :] *= self._room[rows]
        return floats(np.sqrt(np.einsum("kc,kc->c", unexplained, unexplained)))

    def _solve(self, slopes: Floats, misfits: Floats, noise: Floats) -> None:
        own_noise = np.eye(len(slopes))[..., None] * noise
        self._directions, steps = np.concatenate([slopes, own_noise], axis=1), misfits.copy()
        for place, direction in enumerate(self._directions):
            for earlier, step in zip(self._directions[:place], steps, strict=False):
                overlap = np.einsum("kc,kc->c", earlier, direction)
                direction -= overlap * earlier
                steps[place] -= overlap * step
            length = np.sqrt(np.einsum("kc,kc->c", direction, direction))
            direction /= length
            steps[place] /= length
        self._likeliest = np.einsum("fkc,fc->kc", self._directions, steps)


class Valued(NamedTuple):
    """The last axis counts the cases. `effects` and `residue` say what is in doubt."""

    value: Floats
    duration: Floats
    effects: Floats  # Each change of one deviation moves the value's logarithm by this much.
    residue: Floats  # This share was put back, so that a typed value holds.
    rows: Ints  # These are the cases' places in the fit.

    def relative_to(self, other: "Valued") -> "Valued":
        """The ratio of two values, in which much of the uncertainty cancels."""
        return self._replace(
            value=self.value / other.value,
            effects=self.effects - other.effects,
            residue=self.residue - other.residue,
        )


class _HumpValue(NamedTuple):
    logarithm: Floats
    effects: Floats  # Each change moves the logarithm by this much.
    times: Floats  # These are the same, with each payment weighted by its time.


class SchemeFit:
    """Its cases are flat. They broadcast from `shape`, with the rates that they are valued at."""

    @np.errstate(all="ignore")
    def __init__(self, known: KnownValues, span: Span, is_entry_age: bool = False) -> None:
        self.shape = np.broadcast_shapes(known.figures.shape[:-1], *map(np.shape, span))
        self._known, span = known.thinned().cases(self.shape), span.flat(self.shape)
        seen = outline(self._known)
        duration = np.clip(seen.duration, *span)
        self._delta, self._first, self._size = seen.delta, span.first, self._known.figures[:, 0]
        self._scale = np.fmax(duration - span.first, _SHORTEST)
        variance = np.fmax(usual.variance(duration, span), _SHORTEST**2)
        self._pick_humps(seen, variance, usual.ENTRY_AGE if is_entry_age else usual.ACCRUED)
        slopes, misfits, rounding = self._of_moments(seen) if known.one_rate else self._of_values()
        misfits = misfits - np.einsum("fnc,nc->fc", slopes, self._means)
        self._regression = Regression(slopes * self._uncertainties, misfits, rounding / 3**0.5)
        self._mix = self._means + self._uncertainties * self._regression.causes

    def at(self, rate: Floats) -> Valued:
        shape = np.broadcast_shapes(self.shape, rate.shape)
        rows, deltas = self._rows(shape), np.broadcast_to(force(rate), shape).ravel()
        residue = residue_near(self._known, self._regression.residues, rows, deltas)
        return self._valued(rows, self._at_forces(rows, deltas), residue)

    def on(self, discount: LogDiscount, count: int) -> Valued:
        rows = self._rows((count,))
        return self._valued(
            rows, self._hump_on(humps.in_detail(), rows, discount), 0 * floats(rows)
        )

    def deviation(self, valued: Valued) -> Floats:
        """The standard deviation of the value, relative to it."""
        of_fit = self._regression.deviation(valued.rows, valued.effects)
        return floats(np.hypot(of_fit, valued.residue))

    def _pick_humps(self, seen: Outline, of_payments: Floats, method: usual.CostMethod) -> None:
        """Sets each case's hump, and the mean and the uncertainty of each change to it."""
        scale, expected = self._scale, of_payments + method.variance
        uncertainty = np.hypot(
            of_payments * usual.variance_uncertainty(scale), method.variance_uncertainty
        )
        gap = np.nan_to_num(seen.variance - expected)
        wider = uncertainty * _strain(gap / np.hypot(uncertainty, seen.noise))
        surprise = gap * np.nan_to_num(1 / (1 + (seen.noise / wider) ** 2))
        # Only payments have a real variance, which a hump can follow.
        variance = of_payments + surprise * (method is usual.ACCRUED)
        self._hump = humps.nearest(np.sqrt(np.fmax(variance, 1e-9)) / scale)
        mean, square, cube = self._moments()
        cubed, strain = square[0] ** 1.5, _strain(surprise / uncertainty)
        skew = usual.skew(scale, self._delta, surprise / of_payments, method)
        skew_uncertainty = np.hypot(
            cubed * usual.skew_uncertainty(scale), method.third_moment_uncertainty
        )
        self._means, self._uncertainties = np.zeros((2, humps.CHANGES, len(scale)))
        self._means[2] = (expected - square[0]) / square[2]
        self._means[3] = skew * cubed / cube[3]
        # The size and the duration are left to the figures.
        self._uncertainties[:2] = 10 + 0 * scale, scale / mean[1]
        self._uncertainties[2:_FINER] = wider / square[2], strain * skew_uncertainty / cube[3]
        self._uncertainties[_FINER:] = (
            strain * usual.finer_uncertainties(humps.CHANGES - _FINER)[:, None]
        )

    def _moments(self) -> Floats:
        """In years, what each change adds to the first three moments about the duration."""
        powers = self._scale ** np.arange(1, 4)[:, None, None]
        return floats(humps.moments()[..., self._hump] * powers)

    def _of_values(self) -> tuple[Floats, Floats, Floats]:
        """For each figure: the changes' effects on it, the hump's misfit, and its rounding."""
        known, rows = self._known, self._rows(self.shape)
        logarithms, effects, _ = zip(
            *(self._at_forces(rows, d) for d in known.deltas.T), strict=True
        )
        misfits = np.log(known.figures.T) - logarithms
        return floats(effects), misfits, (known.rounding / known.figures).T

    def _of_moments(self, seen: Outline) -> tuple[Floats, Floats, Floats]:
        """The same, where the figures are the value's logarithm, the duration and the variance."""
        known, (mean, square, _) = self._known, self._moments()
        is_size = np.arange(humps.CHANGES)[:, None] == 0
        slopes = is_size + 0 * mean, mean * ~is_size, square * ~is_size
        misfits = 0 * mean[0], seen.duration - self._first - self._scale, seen.variance - square[0]
        rounding = known.rounding[:, 0] / self._size, known.rounding[:, 1], seen.noise * 3**0.5
        count = known.count
        return floats(slopes[:count]), floats(misfits[:count]), floats(rounding[:count])

    def _rows(self, shape: tuple[int, ...]) -> Ints:
        return np.broadcast_to(np.arange(len(self._scale)).reshape(self.shape), shape).ravel()

    def _at_forces(self, rows: Ints, deltas: Floats) -> _HumpValue:
        return self._hump_on(humps.in_brief(), rows, lambda times, some: -deltas[some] * times)

    @np.errstate(all="ignore")
    def _hump_on(self, table: humps.Humps, rows: Ints, discount: LogDiscount) -> _HumpValue:
        logarithms, sums = np.log(self._size[rows]), np.empty((len(rows), humps.CHANGES, 2))
        for places in batches(len(rows), _CELLS_AT_ONCE // table.times.shape[1]):
            some, hump = rows[places], self._hump[rows[places]]
            times = self._first[some] + self._scale[some] * table.times[hump].T
            exponents = discount(times, places) + self._delta[some] * times
            largest = exponents.max(axis=0)
            logarithms[places] += largest
            present = np.exp(exponents - largest)
            sums[places] = table.amounts[hump] @ np.stack([present.T, (present * times).T], -1)
        effects, timed = sums.T / sums[:, 0, 0]
        return _HumpValue(logarithms + np.log(sums[:, 0, 0]), effects, timed)

    @np.errstate(all="ignore")
    def _valued(self, rows: Ints, hump: _HumpValue, residue: Floats) -> Valued:
        mix = self._mix[:, rows]
        change, later = (np.einsum("nc,nc->c", mix, sums) for sums in (hump.effects, hump.times))
        value, duration = np.exp(hump.logarithm + change + residue), hump.times[0]
        duration = duration + later - change * duration
        return Valued(value, duration, hump.effects * self._uncertainties[:, rows], residue, rows)


def residue_near(known: KnownValues, residues: Floats, rows: Ints, deltas: Floats) -> Floats:
    """What a fit takes for rounding is put back near each known rate."""
    residues, nodes = residues[:, rows], known.deltas.T[:, rows]
    if known.one_rate:
        return floats(residues[0])
    reach = (nodes[-1] - nodes[0]) / (2 * len(nodes))
    nearness = 1 / (((deltas - nodes) / reach) ** 2 + 1e-30)
    return floats((nearness * residues).sum(axis=0) / (1 + nearness.sum(axis=0)))


def _strain(surprise: Floats) -> Floats:
    """A scheme that is unusual in one way tends to be so in others."""
    return floats(np.sqrt((_TAILS + np.nan_to_num(surprise) ** 2) / (_TAILS + 1)))
