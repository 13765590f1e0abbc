"""A reported liability, fitted once, and then valued at flat rates or on a curve."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Floats, floats, require, stacked
from zinsfuss.base.errors import UsageError, ZinsfussError
from zinsfuss.base.roots import newton
from zinsfuss.base.wording import option
from zinsfuss.contracts.contract import Annuity
from zinsfuss.estimation.estimates import estimates, likely_range, within_bounds
from zinsfuss.estimation.evidence.all_bounds import LogDiscount, bounds_at, bounds_on_curve
from zinsfuss.estimation.evidence.bounds import Bounds
from zinsfuss.estimation.evidence.gathering import Settings
from zinsfuss.estimation.fits.scheme_fit import SchemeFit, Valued
from zinsfuss.interest.discount import OnCurve
from zinsfuss.interest.rates import checked_rates, force
from zinsfuss.jobs.liabilities.adjustments import roll_forward_of, scalings_of
from zinsfuss.jobs.liabilities.expected import expected_of
from zinsfuss.jobs.liabilities.fitted_payments import FittedPayments
from zinsfuss.jobs.liabilities.inexactness import Inexactness
from zinsfuss.request.liabilities import Adjustments, Reported
from zinsfuss.request.parsers import Rounded
from zinsfuss.steps.interest import note_end_of_curve, rates_near
from zinsfuss.steps.typed_figures import assets_of, typed_evidence


class Revalued(NamedTuple):
    rate: Floats
    value: Floats
    likely: Bounds
    bounds: Bounds
    duration: Floats


def central(known: Reported) -> tuple[Floats, Rounded]:
    """The known value in the middle. Of an even number, it is the first that was given."""
    if not known.known:
        raise UsageError(
            f"give the liability at its own rate, as in {option('known')} 4%=121.9m", "known"
        )
    if len(known.known) % 2 == 0 or len(known.known) == 1:
        return known.known[0]
    table = stacked([(rate, *figure) for rate, figure in known.known])
    middle = np.argsort(table[:, :1], axis=0)[[len(table) // 2]]
    rate, value, rounding = np.take_along_axis(table, middle, 0)[0]
    return floats(rate), (floats(value), floats(rounding))


def start_of(known: Reported, asked: Adjustments) -> tuple[Floats, Rounded]:
    """The value that is moved, with its rate."""
    if len(asked.apply_to) > 1:
        raise UsageError(f"give one {option('apply_to')}", "apply_to")
    start = central(known)  # Another measure takes its shape from these, so they are needed too.
    return asked.apply_to[0] if asked.apply_to else start


class Revaluation:
    """The arrays of the request are single values, or have one for each of `count` cases."""

    def __init__(self, known: Reported, asked: Adjustments, count: int) -> None:
        self.known, self.asked, self._count = known, asked, count
        self.start_rate, (self.start, self._start_rounding) = start_of(known, asked)
        if known.entry_age:
            known = known.changed(kind="entry-age")
        self.evidence = typed_evidence(known, Annuity(), Settings())
        self.assets, (own_rate, (reported, rounding)) = assets_of(known), central(known)
        self.inexactness, self.payments = Inexactness(known, self.evidence), None
        expected = expected_of(known, own_rate, (reported, rounding))
        if expected:
            self.payments = FittedPayments(self.evidence, self.inexactness.straightened(), expected)
        self.fit = self.payments.fit if self.payments else self._scheme_fit()
        self.scalings = scalings_of(asked, reported, reported + self.assets)
        self._gross = gross = self.start + self.assets
        require(gross > 0, gross, lambda bad: f"a value must be above 0, not {bad:g}", "apply_to")
        has_assets = bool(known.assets or known.plan_assets)
        payment_fit = self.payments.fit if self.payments else None
        self.roll = roll_forward_of(asked, gross, has_assets, payment_fit)
        self.is_scaled = bool(asked.apply_to or self.scalings)
        self._factor = np.exp(sum(scaling.logarithm for scaling in self.scalings))
        if self.is_scaled:
            self._at_start = self.fit.at(self._each(checked_rates(self.start_rate, "apply_to")))
            self._factor = self._factor * (gross / self._at_start.value if asked.apply_to else 1)

    def at(self, rates: Floats) -> Revalued:
        rates = self._each(rates)
        bounds = bounds_at(self.evidence, rates)
        assert bounds
        deltas = force(rates)
        narrower = self._by_payments(bounds, lambda times, rows: -deltas[rows] * times, [])
        return self._revalued(rates, self.fit.at(rates), bounds, narrower, rates)

    def on(self, discount: OnCurve) -> Revalued:
        """The curve is that of the later date. Until then, all earns its one-year rate."""
        curve, spreads, years = (
            discount.curve,
            *map(self._each, (discount.spreads, self.roll.years)),
        )
        short = curve.spot(1) + spreads

        def log_discount(times: Floats, rows: slice) -> Floats:
            later = times - years[rows]
            return -later * force(
                np.where(later < 0, short[rows], curve.spot(later) + spreads[rows])
            )

        valued = self.fit.on(log_discount, self._count)
        rates = self._equal_rates(valued, short, self._each(rates_near(discount)))
        # A flat curve is to give what its rate gives, which at a known rate is the typed value.
        residue = self.fit.at(rates).residue
        valued = valued._replace(value=valued.value * np.exp(residue), residue=residue)
        kinks = [kink + shift for shift in set(years.tolist()) for kink in (0, *curve.kinks)]
        bounds = bounds_on_curve(self.evidence, log_discount, kinks, self._count)
        if curve.end < np.inf and not curve.extrapolation:

            def weighted(weight: Callable[[Floats], ArrayLike]) -> Floats:
                def logs(times: Floats, rows: slice) -> Floats:
                    weights = np.maximum(weight(times - years[rows]), 1e-30)
                    return floats(log_discount(times, rows) + np.log(weights))

                return floats(self.fit.on(logs, self._count).value * np.exp(residue))

            beyond = weighted(lambda terms: terms > curve.end)
            gain = weighted(lambda terms: 1 + curve.long_end_effect(terms)) - valued.value
            note_end_of_curve(discount, floats([valued.value, beyond, gain]))
        growth = self.roll.growth(rates)
        valued = valued._replace(value=valued.value / growth)
        both = floats([bounds, self._by_payments(bounds, log_discount, kinks)]) / growth
        return self._revalued(rates, valued, Bounds(*both[0]), Bounds(*both[1]), short)

    def by_duration_rule(self, rates: Floats) -> Floats | None:
        """The straight line in the rate, with the same adjustments. It needs a sensitivity."""
        if not self.has_sensitivity:
            return None
        rule, at_start = (
            estimates(self.evidence, ["duration"], self._each(rate))[0].value
            for rate in (rates, self.start_rate)
        )
        if self.asked.apply_to:
            rule = rule * self._at_start.value / at_start
        flows, _ = self.roll.accumulated(rates)
        return floats(rule * self._factor * self.roll.growth(rates) + flows - self.assets)

    @property
    def has_sensitivity(self) -> bool:
        assert self.evidence.known
        return self.evidence.known.count > 1

    def _scheme_fit(self) -> SchemeFit:
        evidence = self.evidence
        assert evidence.known
        if not self.has_sensitivity:
            message = (
                f"one value is not enough; add a {option('change')}, a second {option('known')}, "
                f"the {option('duration')} or the {option('expected')} payments"
            )
            raise ZinsfussError(message, "known")
        return SchemeFit(evidence.known, evidence.span, evidence.is_entry_age)

    def _by_payments(self, bounds: Bounds, discount: LogDiscount, kinks: list[float]) -> Bounds:
        if self.payments is None or self.is_scaled:
            return bounds
        return self.payments.narrowed(bounds, discount, kinks)

    def _each(self, figures: Floats) -> Floats:
        return np.broadcast_to(floats(figures), self._count)

    @np.errstate(all="ignore")
    def _revalued(
        self, rates: Floats, valued: Valued, plain: Bounds, bounds: Bounds, short: Floats
    ) -> Revalued:
        """The `plain` bounds leave out any expected payments."""
        limits = plain
        if self.payments:
            limits = Bounds(*np.where(self.payments.confine_range, bounds, plain))
        moved = valued.value if self.is_scaled else within_bounds(valued.value, limits)
        growth, (flows, slack) = self.roll.growth(rates), self.roll.accumulated(short)
        grown = moved * growth * self._factor
        gross = grown + flows
        too_far = "at this rate the value is too large or too small to compute"
        require((grown > 0) & (grown < np.inf), grown, lambda _: too_far, "rate")
        require(gross > 0, gross, lambda _: "more is paid than the whole liability", "paid")
        rest, scale = flows - self.assets, growth * (np.nan if self.is_scaled else 1)
        limits, bounds = (
            Bounds(lower * scale + rest - slack, upper * scale + rest + slack)
            for lower, upper in (limits, bounds)
        )
        deviation = np.hypot(grown * self._deviation(valued), slack / 3**0.5)
        value, years = gross - self.assets, self.roll.years
        duration = (grown * (valued.duration - years) - flows * years / 2) / gross
        start = force(self.start_rate) if self.asked.apply_to else None
        ends = value + grown * self.inexactness.ends(force(rates), valued.duration, start)
        likely = likely_range(value, deviation, limits)
        likely = _hull(likely, self.inexactness.confined(ends, limits))
        if self.payments:  # As far as the bounds rest on these, they give way to the range.
            bounds = _hull(bounds, Bounds(*within_bounds(floats(likely), limits)))
        return Revalued(rates, value, likely, bounds, duration)

    def _deviation(self, valued: Valued) -> Floats:
        """Relative to the value."""
        if self.asked.apply_to:
            of_fit = self.fit.deviation(valued.relative_to(self._at_start))
            rounding = self._start_rounding / self._gross
        else:
            of_fit, shared = self.fit.deviation(valued), self.evidence.shared_rounding
            rounding = shared.at(valued.value) / valued.value if shared else floats(0)
        variance = of_fit**2 + rounding**2 / 3
        for logarithm, slack in self.scalings:
            # A sensitivity to inflation or to life expectancy grows with the duration.
            drift = logarithm * (valued.duration / self._at_start.duration - 1)
            variance = variance + drift**2 + slack**2 / 3
        return floats(np.sqrt(variance))

    @np.errstate(all="ignore")
    def _equal_rates(self, on_curve: Valued, short: Floats, rates: Floats) -> Floats:
        """The flat rates that give the same results, by Newton's method."""
        roll = self.roll
        wanted = on_curve.value + roll.accumulated(short)[0] / self._factor

        def gap_and_fall(deltas: Floats) -> tuple[Floats, Floats]:
            rates = np.expm1(deltas)
            flat = self.fit.at(rates)
            grown = flat.value * np.exp(-flat.residue) * roll.growth(rates)
            value = grown + roll.accumulated(rates)[0] / self._factor
            slope = grown * (flat.duration - roll.years) - (value - grown) * roll.years / 2
            return np.log(value / wanted), slope / value

        # The slope is only nearly right, so the steps shrink more slowly than usual.
        found = newton(
            gap_and_fall, force(rates), longest_step=0.1, small_step=1e-13, most_steps=12
        )
        return np.expm1(found.at)


def _hull(one: Bounds, other: Bounds) -> Bounds:
    return Bounds(np.minimum(one.lower, other.lower), np.maximum(one.upper, other.upper))
