"""What the figures say of a stream, beyond the nearest member of its family.

The true stream is the fitted one plus a random mix of changes to it, each weight a standard normal.
Figures are linear in the stream, so this is Bayesian linear regression.
"""

from typing import NamedTuple

import numpy as np

from zinsfuss.evidence.known_values import KnownValues
from zinsfuss.numerics.arrays import Floats, floats

_LEAST_NOISE = 1e-12  # This relative noise is raised for as long as the mix is far-fetched.
_FAR_FETCHED = 8


class Posterior(NamedTuple):
    weights: Floats  # This array of (cases, changes) is the most likely mix.
    # This array of (cases, changes, changes) holds the mixes still open, of one deviation each.
    doubts: Floats


def posterior(known: KnownValues, moments: Floats, effects: Floats) -> Posterior:
    """`moments` are the fitted stream's; `effects` (cases, figures, changes) are the changes'."""
    slopes = effects / moments[..., None]
    if known.one_rate:
        slopes[:, 1:] -= slopes[:, :1]
    misfit = _or_zero(known.figures / known.with_moments(moments).figures - 1)
    slopes, rounding = _or_zero(slopes), _or_zero(known.rounding / known.figures) ** 2 / 3
    cases, _, changes = slopes.shape
    weights, doubts = np.empty((cases, changes)), np.empty((cases, changes, changes))
    rows = np.arange(cases)
    for least in _LEAST_NOISE * 10.0 ** np.arange(11):
        noise = np.sqrt(rounding[rows] + least**2)
        # The prior's equations go under the figures', and QR solves them all without squaring.
        above = np.dstack([slopes[rows], misfit[rows]]) / noise[..., None]
        prior = np.broadcast_to(np.eye(changes, changes + 1), (len(rows), changes, changes + 1))
        triangle = floats(np.linalg.qr(np.hstack([above, prior]), mode="r"))
        inverse = np.linalg.inv(triangle[:, :changes, :changes])
        weights[rows] = (inverse @ triangle[:, :changes, changes:])[..., 0]
        doubts[rows] = inverse.transpose(0, 2, 1)
        rows = rows[np.abs(weights[rows]).max(axis=1) > _FAR_FETCHED]
        if not len(rows):
            break
    return Posterior(weights, doubts)


def _or_zero(figures: Floats) -> Floats:
    """A case whose fit has failed must not stop the others."""
    return np.where(np.isfinite(figures), figures, 0)
