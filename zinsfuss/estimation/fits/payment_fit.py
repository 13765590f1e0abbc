"""A scheme's payments year by year, fitted to its values and to the payments that it expects.

The logarithm of the payments is a parabola in time, plus a smooth random departure, plus lump sums
in the first years. The fit is the most usual such stream that gives all the figures. Each step of
Gauss–Newton is the linear regression of `scheme_fit`, and the last one gives the uncertainty.
"""

from functools import cache

import numpy as np

from zinsfuss.base.arrays import Flags, Floats, Ints, Numbers, batches, floats
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.estimation.evidence.all_bounds import LogDiscount
from zinsfuss.estimation.evidence.bounds import DEFAULT_HORIZON
from zinsfuss.estimation.evidence.expected_payments import ExpectedPayments
from zinsfuss.estimation.evidence.known_values import KnownValues
from zinsfuss.estimation.fits.scheme_fit import Regression, Valued, residue_near
from zinsfuss.interest.rates import force

TIMES = np.arange(DEFAULT_HORIZON) + 0.5
_GENERATION = 30  # The parabola is in units of so many years.
_SLOPE, _BEND, _LAST_BEND = -0.9, -2.07, 75  # After this year, no figure can lift the tail.
_SIZE_UNCERTAINTY, _SLOPE_UNCERTAINTY, _BEND_UNCERTAINTY = 10, 7.3, 0.4
_DEPARTURE, _DEPARTURE_LENGTH, _HEAD_START = 1.1, 1.43, 15  # Its scale is ln(time + head start).
_LUMP_SUMS, _ROUGHNESS = 0.63, 0.006
# A forecast exceeds the payments earned so far by this share, for each year ahead.
FUTURE_SERVICE, FUTURE_SERVICE_UNCERTAINTY = 0.004, 0.006
_MOST_STEPS = 60
# While the steps are long, the figures count as this rough, or the steps would overshoot.
_FIRST_EASING, _LAST_EASING = 0.1, 2e-8
_LONGEST_STEP, _SETTLED = 3, 1e-3  # These are changes in a payment's logarithm.
# A strain is a sum of squared causes. Buckets with nothing beside them hold until it is absurd.
_USUAL_STRAIN, _FAR_FETCHED, _ABSURD = 5, 40, 400
_LOOSE, _IGNORED = 0.2, 100  # Payments that give way are taken to be off by about such a share.
_FINE_DETAIL = 3  # Long buckets leave only details open, where real streams stray this much more.
_CASES_AT_ONCE = 128


@cache
def _causes() -> Floats:
    """(years, causes): how each standard normal cause moves the logarithm of each payment."""
    span = np.minimum(TIMES, _LAST_BEND) / _GENERATION
    shapes = floats([_SLOPE_UNCERTAINTY * span, _BEND_UNCERTAINTY * span**2])
    clock = np.log(TIMES + _HEAD_START)
    apart = 5**0.5 * np.abs(clock[:, None] - clock) / _DEPARTURE_LENGTH
    smooth = _DEPARTURE**2 * (1 + apart + apart**2 / 3) * np.exp(-apart)  # This is Matérn's 5/2.
    rough = np.diag((_LUMP_SUMS * np.exp(0.5 - TIMES)) ** 2 + _ROUGHNESS**2)
    return floats(np.linalg.cholesky(_SIZE_UNCERTAINTY**2 + shapes.T @ shapes + smooth + rough))


class PaymentFit:
    """It is valued as a `SchemeFit` is. `payments` is an array of (cases, years).

    Where no usual stream gives all the figures, the expected payments give way.
    """

    @np.errstate(all="ignore")
    def __init__(self, known: KnownValues, expected: ExpectedPayments) -> None:
        self.shape = np.broadcast_shapes(known.figures.shape[:-1], expected.amounts.shape[:-1])
        self._known, self.expected = known.thinned().cases(self.shape), expected.cases(self.shape)
        count = len(self._known.figures)
        self.payments, self._strain = np.empty((count, len(TIMES))), np.full(count, np.inf)
        self._looseness = np.zeros(self.expected.amounts.shape)
        self._exceeds_rounding = np.zeros(count, bool)
        self._fit(np.arange(count), 0)
        # Later single years may have lump sums too, so they give way first.
        may_be_lumpy = (expected.ends - expected.starts == 1) & (expected.starts > 0)
        if may_be_lumpy.any():
            self._fit(np.flatnonzero(self._strain > _FAR_FETCHED), _LOOSE * may_be_lumpy)
        too_much = _FAR_FETCHED if expected.is_forecast or known.count > 1 else _ABSURD
        self._misfits = np.flatnonzero(self._strain > too_much)
        self._fit(self._misfits, _LOOSE)
        self._fit(np.flatnonzero(self._strain == np.inf), _IGNORED)
        if np.isinf(self._strain).any():
            raise ZinsfussError("no usual payments give these figures", "expected")
        values = self._known.values
        fitted = [(np.exp(-d[:, None] * TIMES) * self.payments).sum(1) for d in values.deltas.T]
        self._residues = np.log(values.figures.T / fitted)

    def agrees(self) -> Flags:
        """Whether the stream gives every figure of a case within its rounding."""
        disagrees = self._exceeds_rounding | self._looseness.any(axis=1)
        return np.asarray(~disagrees).reshape(self.shape)

    def excess(self) -> Floats:
        """Where they gave way, the share by which the expected payments exceed the fitted ones."""
        excess, rows = np.zeros(len(self.payments)), self._misfits
        expected = self.expected[rows]
        fitted = expected.sums(self.payments[rows], TIMES)
        excess[rows] = expected.amounts.sum(axis=1) / fitted.sum(axis=1) - 1
        return excess.reshape(self.shape)

    def at(self, rate: Floats) -> Valued:
        deltas = np.broadcast_to(force(rate), np.broadcast_shapes(self.shape, rate.shape)).ravel()
        valued = self.on(lambda times, some: -deltas[some] * times, len(deltas))
        residue = residue_near(self._known, self._residues, valued.rows, deltas)
        return valued._replace(value=valued.value * np.exp(residue), residue=residue)

    @np.errstate(all="ignore")
    def on(self, discount: LogDiscount, count: int) -> Valued:
        rows = np.broadcast_to(np.arange(len(self.payments)), count)
        times = np.broadcast_to(TIMES[:, None], (len(TIMES), count))
        present = self.payments[rows].T * np.exp(discount(times, slice(None)))
        value = present.sum(axis=0)
        shares = present / value
        return Valued(value, TIMES @ shares, _causes().T @ shares, np.zeros(count), rows)

    @np.errstate(all="ignore")
    def deviation(self, valued: Valued) -> Floats:
        """The standard deviation of the value, relative to it."""
        of_fit = np.empty(len(valued.rows))
        for places in batches(len(of_fit), _CASES_AT_ONCE):
            rows, which = np.unique(valued.rows[places], return_inverse=True)
            slopes, misfits, noise = self._linearised(rows)
            effects = np.pad(valued.effects[:, places], ((0, 1), (0, 0)))
            of_fit[places] = Regression(slopes, 0 * misfits, noise).deviation(which, effects)
        # A scheme that is unusual in one way tends to be so in others.
        of_fit *= np.sqrt(np.clip(self._strain[valued.rows] / _USUAL_STRAIN, 1, 100))
        if not self.expected.is_forecast:
            of_fit *= _FINE_DETAIL
        return floats(np.hypot(of_fit, valued.residue))

    def _fit(self, rows: Ints, looseness: Numbers) -> None:
        """A case's strain is the sum of its squared causes, or infinite if it never settles."""
        self._looseness[rows], self._strain[rows] = looseness, np.inf
        for places in batches(len(rows), _CASES_AT_ONCE):
            self._settle(rows[places])

    def _settle(self, rows: Ints) -> None:
        usual = np.exp(_SLOPE * TIMES / _GENERATION + _BEND * (TIMES / _GENERATION) ** 2)
        expected = self.expected[rows]
        # No smooth stream comes to nothing, so the years that pay nothing are cut out.
        usual = usual * ~((expected.amounts == 0) @ expected.covers(TIMES))
        present_value = (np.exp(-expected.delta * TIMES) * usual).sum(axis=1, keepdims=True)
        self.payments[rows] = usual * expected.value / present_value
        causes, easing = np.zeros((len(TIMES), len(rows))), np.full(len(rows), _FIRST_EASING)
        for _ in range(_MOST_STEPS):
            slopes, misfits, noise = self._linearised(rows)
            misfits += np.einsum("fkc,kc->fc", slopes[:, :-1], causes)
            noise = np.hypot(noise, easing)
            found = Regression(slopes, misfits, noise, forgives=False)
            self._exceeds_rounding[rows] = (np.abs(found.residues) > 3**0.5 * noise).any(axis=0)

            step = found.causes[:-1] - causes
            size = np.abs(_causes() @ step).max(axis=0)
            step *= np.minimum(_LONGEST_STEP / size, 1)
            self.payments[rows] *= np.exp(_causes() @ step).T

            is_settled = (size < _SETTLED) & (easing < _LAST_EASING)
            self._strain[rows[is_settled]] = (found.causes**2).sum(axis=0)[is_settled]
            easing *= np.where(size < 1, 0.1, 0.7)
            rows, easing = rows[~is_settled], easing[~is_settled]
            causes = (causes + step)[:, ~is_settled]
            if not len(rows):
                return

    def _linearised(self, rows: Ints) -> tuple[Floats, Floats, Floats]:
        """For the logarithm of each figure: the causes' effects on it, its misfit and its noise.

        The last cause is the service that is not yet earned.
        """
        known, expected = self._known[rows], self.expected[rows]
        parts = np.hstack([known.weights(TIMES), expected.weights(TIMES)])
        parts *= self.payments[rows, None]
        sums = parts.sum(axis=2)
        shares = parts / sums[..., None]
        if known.one_rate:  # A duration is a ratio to the value.
            shares[:, 1 : known.count] -= shares[:, :1]
            sums[:, 1 : known.count] /= sums[:, :1]
        years_ahead = np.zeros(sums.shape)
        if expected.is_forecast:
            years_ahead[:, known.count :] = (expected.starts + expected.ends) / 2
        figures = np.hstack([known.figures, expected.figures])
        misfits = np.log(figures / sums) - FUTURE_SERVICE * years_ahead
        noise = np.hstack([known.rounding, expected.rounding]) / figures / 3**0.5
        noise[:, known.count :] += self._looseness[rows]
        effects = (shares.reshape(-1, len(TIMES)) @ _causes()).reshape(shares.shape)
        slopes = np.dstack([effects, FUTURE_SERVICE_UNCERTAINTY * years_ahead])
        return np.ascontiguousarray(slopes.transpose(1, 2, 0)), misfits.T, noise.T
