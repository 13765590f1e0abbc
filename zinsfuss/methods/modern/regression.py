"""Bayesian linear regression on a few figures, for many cases at once."""

import numpy as np

from zinsfuss.numerics.arrays import Floats, Ints, floats

_LEAST_NOISE = 1e-11
_FAR_FETCHED = 8
# An even spread has shorter tails than a normal one, and what is left of it depends on the misfit.
_SHORT_TAILS, _MORE_ROOM, _LESS_ROOM = 0.87, 0.39, 1.1


class Regression:
    """Each figure is a mix of standard normal causes, plus its own rounding.

    `slopes` is an array of (figures, causes, cases). `misfits` and the rounding's deviation `noise`
    are of (figures, cases). The noises count as further causes, and Gram–Schmidt finds the smallest
    causes that give the figures. Unlike the normal equations, it keeps the digits of exact figures.
    """

    def __init__(self, slopes: Floats, misfits: Floats, noise: Floats) -> None:
        count, causes, cases = slopes.shape
        least = np.full(cases, _LEAST_NOISE)
        for _ in range(10 if count > 3 else 1):
            self._solve(slopes, misfits, noise := np.hypot(noise, least))
            # Many figures that claim more digits than they have would be explained by wild causes.
            if not (is_wild := np.abs(self._likeliest).max(axis=0) > _FAR_FETCHED).any():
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
