"""What moves a liability besides the rate: other assumptions, and the passing of time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, floats, require, stacked
from zinsfuss.base.errors import UsageError, ZinsfussError, note, warn
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.base.policy_years import ALWAYS, When
from zinsfuss.base.wording import option
from zinsfuss.estimation.fits.payment_fit import TIMES, PaymentFit
from zinsfuss.interest.rates import certain, force
from zinsfuss.request.liabilities import Adjustments
from zinsfuss.request.parsers import Rounded

_FARTHEST, _FAR = 20, 4  # An assumption moves by so many times the published shift.
LEAST_SHARE = 2e-4  # A smaller amount than this share of the value is in another unit.
_MOST_YEARS = 5
_UNEVEN = 0.05  # What is paid in a part of a run of years may differ from the fit by this share.


class Scaling(NamedTuple):
    """Another assumption multiplies the value by exp(logarithm)."""

    logarithm: Floats
    rounding: Floats


class Flow(NamedTuple):
    """So much is added to the liability in each year of a run. Benefits paid are negative."""

    yearly: Floats
    rounding: Floats
    run: When = ALWAYS


class RollForward(NamedTuple):
    """L_1 = L_0·(1 + i) + (service cost − paid)·(1 + i)^½, for each of the years."""

    years: Floats
    flows: Sequence[Flow] = ()

    def growth(self, rate: Floats) -> Floats:
        return floats(np.exp(self.years * force(rate)))

    def accumulated(self, rate: Floats) -> Rounded:
        """What the flows, at mid-year, have grown to."""
        total, rounding = floats(0), floats(0)
        for flow in self.flows:
            start = flow.run.first - 1
            length = np.clip(self.years, start, flow.run.last) - start
            of_one = certain(rate, length) * (1 + rate) ** (self.years - start + 0.5)
            total, rounding = total + flow.yearly * of_one, rounding + flow.rounding * of_one
        return total, rounding


def scalings_of(asked: Adjustments, net: Floats, gross: Floats) -> list[Scaling]:
    """Each further shift of the published size has the same proportional effect."""
    names = [name for name, _ in asked.assume]
    for name in (name for name, *_ in asked.other if name not in names):
        raise UsageError(
            f"{option('other')} {name} needs {option('assume')} with the move in it", "assume"
        )
    if len(set(names)) < len(names):
        raise UsageError(f"{option('assume')} names an assumption twice", "assume")
    return [_scaling(asked, name, *shift, net, gross) for name, shift in asked.assume]


def _scaling(
    asked: Adjustments, name: str, wanted: Floats, is_rate: bool | None, net: Floats, gross: Floats
) -> Scaling:
    published = [other[1:] for other in asked.other if other[0] == name]
    if not published:
        raise UsageError(
            f"{option('assume')} {name} needs its sensitivity, with {option('other')}", "other"
        )
    found = []
    for (shift, its_is_rate), (change, rounding), is_share in published:
        if {is_rate, its_is_rate} >= {True, False}:
            raise ZinsfussError(f"the shifts of {name} must all have %, or all be years", "assume")
        require(np.abs(shift) > 0, shift, lambda _: "a change needs a shift other than 0", "other")
        unit = np.where(is_share, np.abs(net), 1) / gross
        share, times = change * unit, wanted / shift
        _check_size(share, "other")
        require(np.abs(share) < 1, share, lambda _: f"the change for {name} is too large", "other")
        found.append((times, np.log1p(share), rounding * unit))
    # The published shift that is nearest to the wanted one serves best.
    options = stacked(found)
    nearest = np.abs(options[:, :1] - 1).argmin(axis=0)[None]
    times, logarithm, rounding = np.take_along_axis(options, nearest, 0)[0]
    far = f"the move in {name} is {np.abs(times).max():.3g} times the published shift"
    require(np.abs(times) <= _FARTHEST, times, lambda _: f"{far}; check its unit", "assume")
    if (np.abs(times) > _FAR).any():
        warn(f"{far}, so the scaling is rough")
    return Scaling(times * logarithm, np.abs(times) * rounding)


def roll_forward_of(
    asked: Adjustments, gross: Floats, has_assets: bool, fit: PaymentFit | None
) -> RollForward:
    if asked.years is None:
        asked.refuse(f"needs {option('years')}", Adjustments.paid, Adjustments.service_cost)
        return RollForward(floats(0))
    years = floats(asked.years)
    is_fit = (years >= 0) & (years <= MAX_YEARS)
    require(is_fit, years, lambda bad: f"it cannot roll forward {bad:g} years", "years")
    paid, of_paid = asked.paid or floats([0, 0])
    cost, of_cost = asked.service_cost or floats([0, 0])
    _check_size(paid / gross, "paid")
    _check_size(cost / gross, "service_cost")
    if (paid < 0).any():
        note("the benefits paid are taken without their minus, and so reduce the liability")
    if (cost < 0).any():
        warn(
            f"{option('service_cost')} is negative, and so reduces the liability; if a report only "
            "prints it in brackets as a cost, leave them out"
        )
    if (years > _MOST_YEARS).any():
        warn("over so many years the payments will change, and the likely range leaves that out")
    if has_assets:
        warn("only the liability is rolled forward; the assets earn nothing, and pay no benefits")
    # A typed 0 is meant exactly.
    flows = [Flow(cost - np.abs(paid), of_paid * (paid != 0) + of_cost * (cost != 0))]
    if asked.paid is None:  # Another measure of the scheme has payments of its own.
        flows += _expected_flows(None if asked.apply_to else fit, years)
    return RollForward(years, flows)


def _expected_flows(fit: PaymentFit | None, years: Floats) -> list[Flow]:
    """Each run's payments are shared among its years as the fitted ones are."""
    needs_paid = f"{option('years')} needs {option('paid')}, the benefits paid a year"
    if fit is None:
        raise UsageError(f"{needs_paid}, which may be 0", "paid")
    expected, flows = fit.expected, list[Flow]()
    for place, (first, last, _) in enumerate(expected.runs):
        if first != len(flows) + 1 or first >= years.max() + 1 or last > len(TIMES):
            break
        fitted = fit.payments[:, first - 1 : int(last)]
        paid = expected.amounts[:, place]
        rounding = expected.rounding[:, place] + np.where(years < last, _UNEVEN * paid, 0)
        total = np.where(paid > 0, fitted.sum(axis=1), 1)
        for year, share in enumerate(fitted.T / total, first):
            flows.append(Flow(-paid * share, rounding * share, When(year, year)))
    if (years > len(flows)).any() or expected.are_present_values.any():
        message = f"{needs_paid}, as the expected payments do not say what is paid in that time"
        raise ZinsfussError(message, "paid")
    return flows


def _check_size(share: Floats, field: str) -> None:
    require(np.isfinite(share), share, lambda _: "an amount must be finite", field)
    if ((share != 0) & (np.abs(share) < LEAST_SHARE)).any():
        warn(f"{option(field)} is tiny beside the liability; is it in the same unit?")
    elif (np.abs(share) > 1).any():
        warn(f"{option(field)} is larger than the liability; is it in the same unit?")
