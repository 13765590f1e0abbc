"""A life annuity fitted to each case's figures: its value at any rate, and its doubt."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from zinsfuss.evidence.grids import AnnuityGrid
from zinsfuss.evidence.known_values import KnownValues
from zinsfuss.interest.rates import force
from zinsfuss.methods.modern.fitting import Fit, fit
from zinsfuss.methods.modern.makeham_lives import makeham_lives
from zinsfuss.methods.modern.posterior import Posterior, posterior
from zinsfuss.numerics.arrays import Flags, Floats, Ints, flattened, floats, take_rows

_WORST_MISFIT = 2e-3  # Past this relative misfit, a polynomial would be doing the family's work.
_FIRST_FIGURES = 3  # So many fix the member of the family; any more go into departures from it.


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
        keys = np.column_stack([keys, self.ends[chosen]]) if self.ends.ndim else keys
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
            effects = mix.doubts[which] @ (changes[which] @ factors[..., None])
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
