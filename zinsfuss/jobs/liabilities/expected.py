"""From the expected payments as a report prints them to evidence, and whether they can be right."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from zinsfuss.base.arrays import Floats, first_where, floats, require
from zinsfuss.base.errors import UsageError, ZinsfussError, note, warn
from zinsfuss.base.policy_years import When
from zinsfuss.base.wording import option
from zinsfuss.estimation.evidence.bounds import DEFAULT_HORIZON
from zinsfuss.estimation.evidence.expected_payments import ExpectedPayments
from zinsfuss.interest.rates import force, percent
from zinsfuss.jobs.liabilities.adjustments import LEAST_SHARE
from zinsfuss.request.liabilities import Reported
from zinsfuss.request.parsers import Rounded
from zinsfuss.text.money import MoneyStyle
from zinsfuss.text.notation import FIRST_CALENDAR_YEAR

USUAL_REASONS = (
    "Usually they include other plans or service not yet earned, or are in another unit than the "
    "liability"
)
_REASONS_FOR_LESS = (
    "Usually they leave out some plans, or are in another unit. If they are present values, they "
    "must add up to the liability"
)
_ADDS_UP = 0.002  # Present values may miss the liability by this share, besides their rounding.
_JUMP = 3  # Five years' sum, taken for one year's, or the reverse, is a larger step than this.


def expected_of(known: Reported, rate: Floats, reported: Rounded) -> ExpectedPayments | None:
    """The liability is `reported` at this `rate`, and may be net of assets."""
    if not known.expected:
        return None
    if known.entry_age:
        raise UsageError(
            f"{option('expected')} does not go with {option('entry_age')}: such a liability is not "
            "the value of the expected payments",
            "expected",
        )
    runs, typed = zip(*sorted(known.expected, key=lambda pair: pair[0]), strict=True)
    _check_runs(runs)
    whole = [reported, known.assets] if known.assets else [reported]
    gross = sum(amount for amount, _ in whole), sum(known.rounding_of(half) for _, half in whole)
    columns = [amount for amount, _ in typed] + [known.rounding_of(half) for _, half in typed]
    table = floats(np.stack(np.broadcast_arrays(*columns, *gross, force(rate)), axis=-1))
    amounts, rounding = np.split(table[..., :-3], 2, axis=-1)
    value, of_value, delta = np.split(table[..., -3:], 3, axis=-1)
    require(np.isfinite(amounts), amounts, lambda _: "a payment must be finite", "expected")
    if (amounts < 0).any():
        note("the expected payments are taken without their minus")
    amounts = np.abs(amounts)
    # The fit and the bounds take the payments as shares of the value, which is rounded too.
    rounding = rounding + amounts * of_value / value
    undiscounted = np.zeros(value.shape, bool)
    expected = ExpectedPayments(_from_year_one(runs), amounts, rounding, value, delta, undiscounted)
    expected = _with_present_values(expected)
    _check_sizes(expected, known.money)
    _check_value(expected, known.money)
    return expected


def _check_runs(runs: tuple[When, ...]) -> None:
    if runs[0].first < FIRST_CALENDAR_YEAR <= runs[-1].first:
        message = "count the years of the payments from 1, or give calendar years, but not both"
        raise ZinsfussError(message, "expected")
    if runs[0].first < 1:
        raise ZinsfussError("the first year of the payments is 1, and not 0", "expected")
    for earlier, later in pairwise(runs):
        if later.first <= earlier.last:
            raise ZinsfussError(
                f"the payments of {earlier} and of {later} share a year. A run includes both its "
                "ends, so a report's 'between 1 and 5 years' is 2-5, and 'over 5 years' is 6-",
                "expected",
            )


def _from_year_one(runs: tuple[When, ...]) -> list[When]:
    before = runs[0].first - 1 if runs[0].first >= FIRST_CALENDAR_YEAR else 0
    if runs[-1].first - before > DEFAULT_HORIZON:
        raise ZinsfussError(f"the payments must start within {DEFAULT_HORIZON:g} years", "expected")
    return [When(run.first - before, run.last - before) for run in runs]


def _covers_all_years(expected: ExpectedPayments) -> bool:
    return bool((np.append(expected.starts, math.inf) == np.append(0, expected.ends)).all())


def _with_present_values(expected: ExpectedPayments) -> ExpectedPayments:
    gap = np.abs(expected.amounts.sum(axis=-1, keepdims=True) - expected.value)
    rounding = expected.rounding.sum(axis=-1, keepdims=True)
    adds_up = gap <= rounding + _ADDS_UP * expected.value
    if not adds_up.any():
        return expected
    if expected.is_forecast:  # Ten years of payments may come to the liability by chance.
        warn(
            "the expected payments add up to the liability, but are taken as undiscounted; if they "
            f"are its present values, leave the last run open, as in {expected.runs[-1].first}-"
        )
        return expected
    note("the expected payments add up to the liability, so they are taken as present values")
    slack = expected.rounding + adds_up * gap * expected.amounts / expected.value
    return replace(expected, rounding=slack, are_present_values=adds_up)


def _check_sizes(expected: ExpectedPayments, money: MoneyStyle) -> None:
    """Of the first ten years, in which every plan that pays at all pays much alike."""
    is_early = expected.ends <= 10
    yearly = (expected.amounts / (expected.ends - expected.starts))[..., is_early]
    is_tiny = (yearly > 0) & (yearly < LEAST_SHARE * expected.value)
    if is_tiny.any():
        paid, value = (first_where(is_tiny, figure) for figure in (yearly, expected.value))
        said = (
            f"expected payments of {paid:,.6g} a year are tiny beside the liability of "
            f"{money.text(value)}; are both in the same unit?"
        )
        if is_tiny.all(axis=-1).any():
            raise ZinsfussError(said, "expected")
        warn(said)
    elif expected.is_forecast and expected.starts[-1] == 5 and len(expected.runs) > 1:
        last, before = yearly[..., -1], yearly[..., -2]
        if ((last > _JUMP * before) | (before > _JUMP * last)).any():
            warn(
                "the yearly payments jump after the fifth year; if the report gives one sum for "
                "the next five years, type that sum for 6-10"
            )


def _check_value(expected: ExpectedPayments, money: MoneyStyle) -> None:
    """Each run is worth least if all of it is paid at one end, and most at the other."""
    ends = expected.starts, np.minimum(expected.ends, DEFAULT_HORIZON)
    discounts = [np.exp(-expected.delta * ~expected.are_present_values * end) for end in ends]
    least = ((expected.amounts - expected.rounding) * np.minimum(*discounts)).sum(axis=-1)
    most = ((expected.amounts + expected.rounding) * np.maximum(*discounts)).sum(axis=-1)
    value, rate = expected.value[..., 0], np.expm1(expected.delta[..., 0])
    faults = [(least > value, least, "least", USUAL_REASONS)]
    if _covers_all_years(expected):
        faults.append((most < value, most, "most", _REASONS_FOR_LESS))
    for wrong, limits, end, reasons in faults:
        if wrong.any():
            limit, whole, at = (first_where(wrong, figure) for figure in (limits, value, rate))
            raise ZinsfussError(
                f"at {percent(round(at, 10))} the expected payments are worth at {end} "
                f"{money.roughly(limit)}, which is {abs(limit / whole - 1):,.1%} "
                f"{'more' if limit > whole else 'less'} than the liability of {money.text(whole)}. "
                f"{reasons}",
                "expected",
            )
