"""A life annuity fitted to each case's figures: its value at any rate, and its uncertainty."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, Ints, flattened, floats, take_rows
from zinsfuss.estimation.evidence.grids import AnnuityGrid
from zinsfuss.estimation.evidence.known_values import KnownValues
from zinsfuss.estimation.fits.fitting import Family, Fit, Posterior, fit, posterior
from zinsfuss.interest.rates import force

# Makeham's slope ln c and constant A, as (usual value, standard deviation), by the years until
# half are dead. Tuned on half of the Society of Actuaries' tables; see docs/accuracy.md.
_LIFETIMES = np.log([5, 20, 40, 60])
_LOG_SLOPE = np.log([0.09, 0.099, 0.107, 0.107]), [0.22, 0.24, 0.18, 0.11]
_CONSTANT = [-0.0135, 0.0006, 0.0005, 0.0007], [0.04, 0.002, 0.0014, 0.0005]
_TRIAL_LIFETIMES = np.geomspace(0.3, 200, 40)
_FORCE_ERROR, _LEAST_FORCE = 0.16, 0.003
_WORST_MISFIT = 2e-3  # Past this relative misfit, a polynomial would be doing the family's work.
_FIRST_FIGURES = 3  # So many fix the member of the family; any more go into departures from it.


def makeham_lives(known: KnownValues, weights: Floats, t: Floats) -> Family:
    """Survival curves exp(−A·t − z·(c^t − 1))."""
    trials = np.exp(-0.7 * np.expm1(0.1 * t) / np.expm1(0.1 * _TRIAL_LIFETIMES[:, None]))
    values = weights[:, 0] @ trials.T
    shares = (known.figures[:, :1] - values[:, :-1]) / np.maximum(np.diff(values), 1e-300)
    logs = np.log(_TRIAL_LIFETIMES)
    log_lifetime = (logs[0] + np.clip(shares, 0, 1) @ np.diff(logs))[:, None]
    slope, slope_spread, constant, constant_spread = (
        np.interp(log_lifetime, _LIFETIMES, by_lifetime)
        for by_lifetime in (*_LOG_SLOPE, *_CONSTANT)
    )

    def shape(rows: Ints, p: Floats) -> Floats:
        b = np.exp(slope[rows] + slope_spread[rows] * p[:, 1:2])
        lifetime = np.exp(log_lifetime[rows])
        at_lifetime = np.expm1(b * lifetime)
        z = 0.7 * np.exp(2 * p[:, :1]) / at_lifetime
        grown = z * np.exp(np.minimum(b * t, 200))
        ageing = grown - z
        hazard = ageing + (constant[rows] + constant_spread[rows] * p[:, 2:]) * t
        stream = np.empty((len(rows), 4, len(t)))
        alive = np.exp(-np.minimum(hazard, 60), out=stream[:, 0])
        alive *= hazard < 60
        ageing *= alive
        timed = alive * t
        stream[:, 1] = -2 * ageing
        stream[:, 2] = (
            slope_spread[rows] * b * (ageing * (lifetime + lifetime / at_lifetime) - grown * timed)
        )
        stream[:, 3] = -constant_spread[rows] * timed
        return stream

    def departures(alive: Floats) -> Floats:
        """The force of mortality is off by a share that varies smoothly with age."""
        hazard = -np.log(np.maximum(alive, 1e-30))
        forces = np.abs(np.diff(hazard, prepend=0)) + _LEAST_FORCE
        return floats(
            _FORCE_ERROR * alive[:, None] * np.cumsum(forces[:, None] * _waves(alive, t), 2)
        )

    return Family(3, shape, departures)


def _waves(streams: Floats, t: Floats) -> Floats:
    """(cases, waves, knots). With random weights they sum to a smooth curve of variance 1."""
    mean, square = (streams @ t**n / streams.sum(axis=1) for n in (1, 2))
    length = np.sqrt(square - mean**2 + 0.3)
    orders = np.arange(1, 9)[:, None]
    phases = orders * (0.55 * t / length[:, None])[:, None]
    sizes = 1 / orders / np.linalg.norm(1 / orders)
    return np.concatenate([sizes * np.cos(phases), sizes * np.sin(phases)], axis=1)


class FittedCurve:
    """NaN for the cases that were not `wanted`, or whose fit failed."""

    def __init__(self, known: KnownValues, ends: Floats, grid: AnnuityGrid, wanted: Flags) -> None:
        self.known, self.grid = known, grid
        self.shape = known.figures.shape[:-1]
        self.cases, self.ends = known.cases(self.shape), flattened(ends, self.shape)
        count, chosen = len(self.cases.figures), np.flatnonzero(np.broadcast_to(wanted, self.shape))
        self.streams, self.parameters = np.zeros((count, len(grid.knots))), np.zeros((count, 3))
        figures = np.full(self.cases.figures.shape, np.nan)
        # Lives of one age have the same figures, and so need only one fit.
        alike = self.cases[chosen]
        keys = np.hstack([alike.rates, alike.figures, alike.rounding])
        if self.ends.ndim:
            keys = np.column_stack([keys, self.ends[chosen]])
        packed = np.ascontiguousarray(keys).view(f"V{8 * keys.shape[1]}")[:, 0]
        _, firsts, which = np.unique(packed, return_index=True, return_inverse=True)
        for batch in grid.batches(len(firsts), known.count):
            rows = chosen[firsts[batch]]
            self.streams[rows], self.parameters[rows], figures[rows] = self._fit(rows)
        for found in self.streams, self.parameters, figures:
            found[chosen] = found[chosen[firsts[which]]]
        self.fitted = replace(known, figures=figures.reshape(known.figures.shape))
        # What the fit misses by well over the rounding is put back by a polynomial. Any less is
        # noise, which a polynomial would magnify.
        limits = known.figures - 2 * known.rounding, known.figures + 2 * known.rounding
        self.trusted = replace(known, figures=np.clip(self.fitted.figures, *limits))
        misfit = np.abs(self.trusted.figures / self.fitted.figures - 1).max(axis=-1)
        self.good: Flags = misfit < _WORST_MISFIT * (5 if known.one_rate else 1)
        if known.count > _FIRST_FIGURES:  # The departures have done the polynomial's work.
            self.trusted = self.fitted

    def __call__(self, rate: Floats) -> Floats:
        if not self.good.any():
            return floats(np.nan + self.good + rate)
        trusted, fitted = (curve.spread(_FIRST_FIGURES) for curve in (self.trusted, self.fitted))
        correction = trusted.log_polynomial(rate) - fitted.log_polynomial(rate)
        # That noise is put back only near each rate: typed values hold.
        typed = np.log(self.known.figures / self.trusted.figures)
        nearness = 1 / ((rate[..., None] - self.known.rates) ** 2 + 1e-40)
        local = (
            typed[..., 0] if self.known.one_rate else (typed * nearness).sum(-1) / nearness.sum(-1)
        )
        value = np.empty(correction.shape)
        for places, rows, factors in self._discounting(rate):
            value.flat[places] = np.einsum("ck,ck->c", factors, self.streams[rows])
        return np.where(self.good, value * np.exp(correction + local), np.nan)

    def deviation(self, rate: Floats) -> Floats:
        """The standard deviation of the value, relative to it."""
        deviations = np.full(np.broadcast_shapes(self.shape, rate.shape), np.nan)
        for places, rows, factors in self._discounting(rate) if self.good.any() else ():
            cases, which = np.unique(rows, return_inverse=True)
            _, changes, mix = self._posterior(cases, self.parameters[cases])
            effects = mix.uncertainties[which] @ (changes[which] @ factors[..., None])
            values = np.einsum("ck,ck->c", factors, self.streams[rows])
            # Figures that strain the family tend to surprise elsewhere too.
            strain = np.sqrt((3 + (self.parameters[rows] ** 2).sum(axis=1)) / 5)
            deviations.flat[places] = strain * np.linalg.norm(effects[..., 0], axis=1) / values
        return np.where(self.good, deviations, np.nan)

    def _fit(self, rows: Ints) -> Fit:
        few = self.cases[rows].spread(_FIRST_FIGURES)
        weights = self.grid.weights(few, take_rows(self.ends, rows))
        found = fit(makeham_lives(few, weights, self.grid.knots), few, weights)
        if self.known.count == few.count:
            return found
        member, changes, mix = self._posterior(rows, found.parameters)
        stream = member + (mix.weights[:, None] @ changes)[:, 0]
        weights = self.grid.weights(self.cases[rows], take_rows(self.ends, rows))
        return Fit(stream, found.parameters, (weights @ stream[..., None])[..., 0])

    def _posterior(self, rows: Ints, parameters: Floats) -> tuple[Floats, Floats, Posterior]:
        """The family's members, the changes to them, and what all the figures say of those."""
        cases, ends = self.cases[rows], take_rows(self.ends, rows)
        few = cases.spread(_FIRST_FIGURES)
        family = makeham_lives(few, self.grid.weights(few, ends), self.grid.knots)
        shape = family.shape(np.arange(len(rows)), parameters)
        shape = np.hstack([shape, family.departures(shape[:, 0])])
        sums = self.grid.weights(cases, ends) @ shape.transpose(0, 2, 1)
        return shape[:, 0], shape[:, 1:], posterior(cases, sums[..., 0], sums[..., 1:])

    def _discounting(self, rate: Floats) -> Iterator[tuple[slice, Ints, Floats]]:
        """Batches of places in the broadcast result, with their cases and their knots' worth."""
        shape = np.broadcast_shapes(self.shape, rate.shape)
        deltas = np.broadcast_to(force(rate), shape).ravel()
        cases = np.broadcast_to(np.arange(len(self.streams)).reshape(self.shape), shape).ravel()
        for places in self.grid.batches(len(deltas), 1):
            rows = cases[places]
            yield places, rows, self.grid.factors(deltas[places], take_rows(self.ends, rows))
