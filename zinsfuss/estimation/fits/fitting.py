"""Fitting a family of payment streams to a few observed figures.

There are often fewer figures than parameters, and rounding may drown what the last figure says.
So each family comes with what its parameters usually are, and the fit is the most usual member
that explains the figures: Gauss–Newton on a Gaussian prior, for all cases at once.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, floats
from zinsfuss.estimation.evidence.known_values import KnownValues

_ITERATIONS = 30
_SETTLED = 0.02  # The fit has settled when a step is this small, in prior standard deviations.
_SETTLED_FIGURES = 3e-5  # The step's relative effect on the figures must be this small too.
_MODEL_ERROR = 1e-8  # This relative error is raised for as long as the fit is far-fetched.
_FAR_FETCHED = 10
_LEAST_NOISE = 1e-12  # This relative noise is raised for as long as the mix is far-fetched.
_FAR_FETCHED_CHANGE = 8


class Family(NamedTuple):
    """Parameters are in standard deviations from their usual values.

    `shape(rows, parameters)` gives, along axis 1, the stream and its slope in each parameter.
    `departures(streams)` gives the ways in which real streams differ from any of the family, each
    of one standard deviation.
    """

    parameters: int
    shape: Callable[[Ints, Floats], Floats]
    departures: Callable[[Floats], Floats]


class Fit(NamedTuple):
    stream: Floats
    parameters: Floats
    figures: Floats


def fit(family: Family, known: KnownValues, weights: Floats) -> Fit:
    """`weights` turns a stream into the moments behind the figures: (cases, figures, knots)."""
    count = len(known.figures)
    parameters = np.zeros((count, family.parameters))
    streams, moments = np.empty((count, weights.shape[-1])), np.empty(known.figures.shape)
    noise = (known.rounding / known.figures) ** 2 / 3
    rows, uncertainty = np.arange(count), np.full((count, 1), _MODEL_ERROR**2)
    for attempt in range(_ITERATIONS):
        shape = family.shape(rows, parameters[rows])
        sums = (weights if len(weights) == 1 else weights[rows]) @ shape.transpose(0, 2, 1)
        streams[rows], moments[rows] = shape[:, 0], sums[..., 0]
        slopes = sums[..., 1:] / sums[..., :1]
        if known.one_rate:
            slopes[:, 1:] -= slopes[:, :1]
        misfit = np.log(known.figures[rows] / known[rows].with_moments(sums[..., 0]).figures)
        wanted = _most_usual(slopes, misfit, noise[rows] + uncertainty[rows], parameters[rows])
        strained = np.abs(wanted).max(axis=1) > _FAR_FETCHED
        uncertainty[rows[strained & (attempt > 2)]] *= 30
        step = wanted - parameters[rows]
        size = np.abs(step).max(axis=1)
        effect = np.abs(slopes @ step[..., None]).max(axis=(1, 2))
        moving = (size > _SETTLED) | (effect > _SETTLED_FIGURES)
        rows = rows[moving]
        if not len(rows):
            break
        parameters[rows] += (step / np.maximum(size / 1.5, 1)[:, None])[moving]
    return Fit(streams, parameters, known.with_moments(moments).figures)


def _most_usual(slopes: Floats, misfit: Floats, noise: Floats, current: Floats) -> Floats:
    """The smallest parameters that explain the figures, if the model were linear."""
    usable = np.isfinite(slopes.sum(axis=(1, 2)) + misfit.sum(axis=1) + noise.sum(axis=1))
    slopes = np.where(usable[:, None, None], slopes, 0)
    transposed = slopes.transpose(0, 2, 1)
    spread = slopes @ transposed
    diagonal = np.einsum("cjj->cj", spread)
    diagonal += np.where(usable[:, None], noise, 1) + 1e-15 * diagonal
    wanted = misfit[..., None] + slopes @ current[..., None]
    return floats((transposed @ np.linalg.solve(spread, wanted))[..., 0])


class Posterior(NamedTuple):
    weights: Floats  # This array of (cases, changes) is the most likely mix.
    # This array of (cases, changes, changes) holds the mixes still open, of one deviation each.
    uncertainties: Floats


def posterior(known: KnownValues, moments: Floats, effects: Floats) -> Posterior:
    """`moments` are the fitted stream's; `effects` (cases, figures, changes) are the changes'."""
    slopes = effects / moments[..., None]
    if known.one_rate:
        slopes[:, 1:] -= slopes[:, :1]
    misfit = _or_zero(known.figures / known.with_moments(moments).figures - 1)
    slopes, rounding = _or_zero(slopes), _or_zero(known.rounding / known.figures) ** 2 / 3
    cases, _, changes = slopes.shape
    weights, uncertainties = np.empty((cases, changes)), np.empty((cases, changes, changes))
    rows = np.arange(cases)
    for least in _LEAST_NOISE * 10.0 ** np.arange(11):
        noise = np.sqrt(rounding[rows] + least**2)
        # The prior's equations go under the figures', and QR solves them all without squaring.
        above = np.dstack([slopes[rows], misfit[rows]]) / noise[..., None]
        prior = np.broadcast_to(np.eye(changes, changes + 1), (len(rows), changes, changes + 1))
        triangle = floats(np.linalg.qr(np.hstack([above, prior]), mode="r"))
        inverse = np.linalg.inv(triangle[:, :changes, :changes])
        weights[rows] = (inverse @ triangle[:, :changes, changes:])[..., 0]
        uncertainties[rows] = inverse.transpose(0, 2, 1)
        rows = rows[np.abs(weights[rows]).max(axis=1) > _FAR_FETCHED_CHANGE]
        if not len(rows):
            break
    return Posterior(weights, uncertainties)


def _or_zero(figures: Floats) -> Floats:
    """A case whose fit has failed must not stop the others."""
    return np.where(np.isfinite(figures), figures, 0)
