"""What the expected payments add to the other figures: a fit, narrower bounds, and caveats."""

from collections.abc import Sequence

import numpy as np

from zinsfuss.base.arrays import Flags, first_where
from zinsfuss.base.errors import note, warn
from zinsfuss.estimation.evidence.all_bounds import LogDiscount, bounds_on_curve
from zinsfuss.estimation.evidence.bounds import Bounds
from zinsfuss.estimation.evidence.expected_payments import ExpectedPayments
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.estimation.evidence.known_values import KnownValues
from zinsfuss.estimation.fits.payment_fit import PaymentFit
from zinsfuss.jobs.liabilities.expected import USUAL_REASONS

_SLIGHT_EXCESS = 0.05


class FittedPayments:
    """The stream is fitted to `figures`, which may have a more usual bend than the `evidence`."""

    def __init__(
        self, evidence: Evidence, figures: KnownValues, expected: ExpectedPayments
    ) -> None:
        self._evidence, self._expected = evidence, expected
        self.fit = PaymentFit(figures, expected)
        # A mere forecast does not confine the likely range, nor do payments at odds with the rest.
        self.confine_range = self.fit.agrees() & (not expected.is_forecast)
        excess = self.fit.excess()
        self._misfits = np.abs(excess) > _SLIGHT_EXCESS
        if self._misfits.any():
            share = first_where(self._misfits, excess)
            warn(
                f"the expected payments are {abs(share):.0%} {'above' if share > 0 else 'below'} "
                "those of any usual plan with the other figures, and are given little weight. "
                f"{USUAL_REASONS}",
                field="expected",
            )
        self.are_in_bounds = self._are_left_out = np.array(False)

    def narrowed(self, plain: Bounds, discount: LogDiscount, kinks: Sequence[float]) -> Bounds:
        """The `plain` bounds stand where the payments do not fit the other figures."""
        found = bounds_on_curve(self._evidence, discount, kinks, len(plain.lower), self._expected)
        self.are_in_bounds = np.isfinite(found.upper) & ~self._misfits
        self._are_left_out = ~self.are_in_bounds & self._evidence.has_bounds
        if (self._are_left_out & ~self._misfits).any():
            note("no stream has both these payments and the other figures; the bounds omit them")
        narrower = np.fmax(plain.lower, found.lower), np.fmin(plain.upper, found.upper)
        return Bounds(*np.where(self.are_in_bounds, np.sort(narrower, axis=0), plain))

    def caveats(self) -> dict[str, Flags]:
        are_present_values = self._expected.are_present_values[..., 0]
        return {
            "the expected payments are taken as present values": are_present_values,
            "the expected payments are given little weight": self._misfits,
            "the bounds rest on the expected payments": self.are_in_bounds,
            "the bounds leave out the expected payments": self._are_left_out,
        }
