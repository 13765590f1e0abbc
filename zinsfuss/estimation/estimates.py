"""Running methods on evidence: choosing them, guarding their results, and inverting them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Flags, Floats, floats
from zinsfuss.base.errors import MethodError, NeedsAnnuity, note
from zinsfuss.base.roots import Brackets, root
from zinsfuss.base.wording import option
from zinsfuss.estimation import registry
from zinsfuss.estimation.declaration import Annotated, Inputs, Method
from zinsfuss.estimation.evidence.all_bounds import bounds_at, rate_bounds
from zinsfuss.estimation.evidence.bounds import Bounds
from zinsfuss.estimation.evidence.gathering import Evidence
from zinsfuss.interest.cashflow import check_reachable
from zinsfuss.interest.rates import checked_rates, force

# An inverse is sought within these distances in δ of the known rates.
_REACHES = 0.005 * 2.0 ** np.arange(9)
# So many standard deviations are needed, since real errors have longer tails than the normal.
_NINE_IN_TEN = 1.75


class Result(NamedTuple):
    method: str
    value: Floats
    bounds: Bounds | None
    note: Any
    predicted_error: Floats | None = None
    basis: str = ""
    likely: Bounds | None = None
    inputs: Inputs | None = None


def estimates(evidence: Evidence, names: Sequence[str], rate: ArrayLike) -> list[Result]:
    rates = checked_rates(rate)
    bounds = bounds_at(evidence, rates)
    results = []
    for method, raw in _attempts(evidence, names, rates):
        value = within_bounds(raw.value, bounds) if method.within_bounds and bounds else raw.value
        usable = np.isfinite(value) & ((value > 0) | evidence.mixed_signs)
        value = np.where(usable, value, np.nan)
        reason = np.where(usable, raw.note, method.out_of_range) if not usable.all() else raw.note
        likely = None
        if bounds and method.deviation and evidence.settings.likely:
            likely = likely_range(value, value * _deviation(method, evidence, rates, value), bounds)
        reason = with_caveats(reason, evidence.caveats)
        found = Result(method.name, value, bounds, reason, raw.predicted_error, raw.basis, likely)
        results.append(found._replace(inputs=method.inputs(evidence)))
    return results


def inversions(
    evidence: Evidence, names: Sequence[str], value: ArrayLike, rounding: ArrayLike = 0
) -> list[Result]:
    if evidence.known is None:
        raise MethodError(
            f"a method needs rates to start from ({option('old_rates')} or {option('known')})",
            "method",
        )
    values, known = floats(value), evidence.known
    if not evidence.mixed_signs:
        check_reachable(values, evidence.upfront)
    bounds = rate_bounds(evidence, values, rounding)
    middle = known.rates.mean(axis=-1) + 0 * values
    results = []
    for method, raw in _attempts(evidence, names, middle):
        rates = _invert(method, evidence, values, middle)
        if method.within_bounds and bounds:
            rates = _kept_within(bounds, rates, method, evidence, values)
        reason = np.where(np.isnan(rates), "the method gives this value at no rate", raw.note)
        likely = None
        if bounds and method.deviation and evidence.settings.likely:
            likely = likely_range(
                rates, _rate_deviation(method, evidence, rates, values, rounding), bounds
            )
        reason = with_caveats(reason, evidence.caveats)
        inputs = method.inputs(evidence)
        results.append(Result(method.name, rates, bounds, reason, None, raw.basis, likely, inputs))
    return results


def apply(method: Method, evidence: Evidence, rates: Floats) -> Annotated:
    """The formula's own result, with nothing guarded."""
    if not method.suits.fits(evidence):
        refusal = NeedsAnnuity if method.suits.is_of_annuities else MethodError
        raise refusal(f"it suits {method.suits.words}")
    keywords = {"order": method.order} if method.orders else {}
    for name in method.options:
        setting = getattr(evidence.settings, name)
        if setting is not None:
            keywords[name] = setting
    with np.errstate(all="ignore"):
        result = method.formula(_view(method, evidence, rates), rates, **keywords)
    result = result if isinstance(result, Annotated) else Annotated(result)
    return result._replace(value=result.value + _set_aside(method, evidence) + 0 * rates)


def within_bounds(value: Floats, bounds: Bounds) -> Floats:
    """Within those of the bounds that there are."""
    return np.where(np.isnan(value), np.nan, np.fmin(np.fmax(value, bounds.lower), bounds.upper))


def with_caveats(reason: Any, caveats: Mapping[str, Flags]) -> Any:
    """Each case's note, followed by the caveats that apply to it."""
    for caveat, applies in caveats.items():
        if applies.any():
            reason, applies = np.broadcast_arrays(np.asarray(reason, dtype=object), applies)
            before, reason = reason[applies], reason.copy()
            reason[applies] = np.where(before == "", caveat, before + f"; {caveat}")
    return reason


def likely_range(centre: Floats, deviation: Floats, bounds: Bounds) -> Bounds:
    """Where the method has no measure of its error, the bounds are all that can be said."""
    reach = np.where(np.isnan(deviation), np.inf, _NINE_IN_TEN * deviation)
    ends = within_bounds(centre - reach, bounds), within_bounds(centre + reach, bounds)
    return Bounds(*np.where(np.isfinite(ends).all(axis=0), ends, np.nan))


def _deviation(method: Method, evidence: Evidence, rates: Floats, values: Floats) -> Floats:
    assert method.deviation
    with np.errstate(all="ignore"):
        of_method = method.deviation(_view(method, evidence, rates), rates)
        shared = evidence.shared_rounding.at(values) / values if evidence.shared_rounding else 0
        return floats(np.sqrt(of_method**2 + evidence.uncertainty**2 + shared**2 / 3))


def _rate_deviation(
    method: Method, evidence: Evidence, rates: Floats, values: Floats, rounding: ArrayLike
) -> Floats:
    rates, step = np.nan_to_num(rates), 1e-5
    fall = apply(method, evidence, rates).value - apply(method, evidence, rates + step).value
    of_method = values * _deviation(method, evidence, rates, values)
    with np.errstate(all="ignore"):
        return floats(np.hypot(of_method, floats(rounding) / 3**0.5) * step / np.abs(fall))


def _view(method: Method, evidence: Evidence, rates: Floats) -> Any:
    visible = evidence.after_first if method.after_first else evidence
    return method.needs.take(visible, method.order, rates)


def _set_aside(method: Method, evidence: Evidence) -> Floats:
    return evidence.upfront * method.after_first


def _attempts(
    evidence: Evidence, names: Sequence[str], rates: Floats
) -> list[tuple[Method, Annotated]]:
    """A method asked for by name must apply; `all` passes over those that do not."""
    attempts: dict[str, tuple[Method, Annotated]] = {}
    for name in names:
        everything = name.lower() == "all"
        for method in registry.every_method() if everything else [registry.find(name)]:
            try:
                attempts[method.name] = method, apply(method, evidence, rates)
            except MethodError as error:
                if not everything:
                    raise type(error)(f"{method.name} does not apply: {error}", "method") from None
                if error.field == "k2":
                    note(
                        f"Lah's third-level formulas are left out; give {option('k2')} to include "
                        "them",
                        field="k2",
                    )
    if not attempts:
        raise MethodError(
            f"no method applies; give rates to start from ({option('old_rates')})", "method"
        )
    return list(attempts.values())


def _kept_within(
    bounds: Bounds, rates: Floats, method: Method, evidence: Evidence, values: Floats
) -> Floats:
    """Where the curve itself never reaches the value, the curve held within its bounds may."""
    if np.isnan(rates).any():
        ends = np.fmax(bounds.lower, -0.39), np.fmin(bounds.upper, 10)
        found = root(
            lambda rate: estimates(evidence, [method.name], np.nan_to_num(rate))[0].value - values,
            *ends,
        )
        rates = np.where(np.isnan(rates), found, rates)
    return within_bounds(rates, bounds)


def _invert(method: Method, evidence: Evidence, values: Floats, start: Floats) -> Floats:
    if method.inverse:
        # The pair of known values, and a table's k_1, depend on the rate that is sought.
        rates = start
        for _ in range(50):
            with np.errstate(all="ignore"):
                view = _view(method, evidence, np.where(np.isnan(rates), start, rates))
                found = method.inverse(view, values - _set_aside(method, evidence))
            previous, rates = rates, np.where(found > -1, found, np.nan)
            if not (np.abs(rates - previous) > 1e-15).any():
                return rates

    def excess(delta: Floats) -> Floats:
        return floats(apply(method, evidence, np.expm1(np.nan_to_num(delta))).value - values)

    # A value falls as the rate rises, so the sign of the excess says which way to look.
    centre = force(start)
    side = np.sign(excess(centre))
    grid, signs = [centre + 0 * side], [side]
    for reach in _REACHES:
        is_waiting = signs[-1] * side > 0
        if len(grid) > 1 and not is_waiting.any():
            break
        grid.append(centre + side * reach)
        signs.append(np.where(is_waiting, np.sign(excess(grid[-1])), np.nan))
    found = Brackets(floats(grid), floats(signs), centre).root(excess)
    return floats(np.expm1(np.where(side == 0, centre, found)))
