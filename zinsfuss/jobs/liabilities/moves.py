"""The job of `liability`: from the request to its columns, its heading and its working."""

import math

import numpy as np

from zinsfuss.base.arrays import Floats, common_shape
from zinsfuss.base.errors import UsageError
from zinsfuss.base.wording import counted, option
from zinsfuss.estimation.estimates import with_caveats
from zinsfuss.estimation.fits.payment_fit import TIMES
from zinsfuss.interest.discount import Discount, OnCurve
from zinsfuss.interest.rates import percent
from zinsfuss.jobs.liabilities.fitted_payments import FittedPayments
from zinsfuss.jobs.liabilities.funding import funding_of
from zinsfuss.jobs.liabilities.revaluation import Revaluation, start_of
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.liabilities import Adjustments, Reported, Wanted
from zinsfuss.results.answers import Answer, Results, Section, words
from zinsfuss.results.columns import (
    CAVEATS,
    CHANGE,
    DURATION,
    OF_VALUES,
    RATE,
    VALUE,
    Columns,
    text,
)
from zinsfuss.results.headings import capitalised
from zinsfuss.steps import explanation, interest
from zinsfuss.steps.compounding import takes_compounding

_SCALED = "no bounds: the result is scaled"
_PAYMENT_FIT = (
    "A payment is fitted for each year to come. Together they give the figures above and the "
    "expected payments. Where these leave the stream open, it runs off as smoothly as a usual "
    "scheme's does. This stream is then valued afresh, with each payment at mid-year."
)
_INEXACT = (
    "Printed figures are seldom exact revaluations, so the likely range also allows for how far "
    "real annual reports have strayed. The bounds do not. If the figures are exact, say how they "
    "were rounded with {rounding}."
)


def liability(cases: Wanted, known: Reported, asked: Adjustments, source: CurveSource) -> Answer:
    rate, _ = start_of(known, asked)
    has_rate = cases.rate is not None or source.curve is not None
    if cases.shift is not None and has_rate:
        raise UsageError(
            f"{option('shift')} does not go with {option('rate')} or {option('curve')}; see "
            f"{option('spread')}",
            "shift",
        )
    if cases.shift is None and not (has_rate or asked.given()):
        raise UsageError(
            f"say where to go, with {option('rate')}, {option('shift')} or {option('curve')}",
            "rate",
        )
    if not has_rate:  # The sum is rounded, or 5.2% less 1% would have sixteen digits.
        cases = cases.changed(rate=np.round(rate + (0 if cases.shift is None else cases.shift), 15))
    return _moved(cases, known, asked, source)


@takes_compounding
def _moved(cases: Wanted, known: Reported, asked: Adjustments, source: CurveSource) -> Answer:
    discount = interest.discount_of(cases, source)
    count = math.prod(common_shape([*cases.arrays(), *known.arrays(), *asked.arrays()]))
    plan = Revaluation(known, asked, count)
    columns = _columns(plan, discount)
    answer = Answer(
        [columns],
        interest.keys_of(cases, discount),
        lambda: heading(plan, discount),
        interest.basis_of(discount),
        estimates=OF_VALUES,
        money=known.money,
        assets=plan.assets,
        evidence=plan.evidence,
    )
    return answer._replace(working=lambda: working(plan, discount, answer))


def _columns(plan: Revaluation, discount: Discount) -> Columns:
    found = plan.on(discount) if isinstance(discount, OnCurve) else plan.at(discount.per_case)
    caveats = {**plan.evidence.caveats, _SCALED: plan.is_scaled & plan.evidence.has_bounds}
    if plan.payments:
        caveats |= plan.payments.caveats()
    return {
        RATE: found.rate,
        VALUE: found.value,
        CHANGE: found.value - plan.start,
        **dict(zip(OF_VALUES.likely, found.likely, strict=True)),
        **dict(zip(OF_VALUES.bounds, found.bounds, strict=True)),
        DURATION: found.duration,
        CAVEATS: with_caveats(np.full(len(found.value), "", object), caveats),
        **funding_of(plan, found),
    }


def heading(plan: Revaluation, discount: Discount) -> list[str]:
    what = "entry-age liability" if plan.evidence.is_entry_age else "liability"
    if plan.known.assets:
        what += " net of assets"
    if np.ndim(plan.start):
        return [capitalised(what)]
    start = f"{plan.known.money.text(float(plan.start))} at {percent(_first(plan.start_rate))}"
    lines = [capitalised(f"{what}, moved from {start}")]
    if plan.known.assets and not plan.asked.apply_to:  # The gross figure is easily typed instead.
        gross = plan.known.money.text(float(plan.start) + _first(plan.assets))
        lines.append(f"The figures are taken as net, so the liability before assets is {gross}")
    lines += _steps(plan, discount)
    if plan.evidence.is_entry_age:
        lines.append("It has no bounds, and its likely range is calibrated on modelled plans")
    elif plan.is_scaled:
        lines.append("A scaled result has no bounds")
    elif plan.evidence.has_bounds.all():
        bounds = f"Bounds: for any positive payments within {plan.evidence.span.horizon:g} years"
        if plan.inexactness.applies:
            bounds += ", if the figures are exact"
        lines.append(bounds)
        if plan.payments and plan.payments.are_in_bounds.any():
            lines.append("They also take the expected payments as those of this liability alone")
    if isinstance(discount, OnCurve):
        lines.append("rate is the one flat rate that gives the same value")
    return lines


def working(plan: Revaluation, discount: Discount, answer: Answer) -> list[Section]:
    evidence, (columns,) = plan.evidence, answer.methods
    method = [_PAYMENT_FIT if plan.payments else explanation.SCHEME_FIT]
    if isinstance(discount, OnCurve):
        method += ["Each payment is discounted at the rate for its own term.", *answer.basis]
    method += _steps(plan, discount)
    assumed = explanation.assumptions(evidence, has_likely_range=True, is_scheme=True)
    if plan.is_scaled:
        assumed[-1] = "There are no bounds, since the scaling is a rule of thumb."
    if plan.payments and not plan.is_scaled:
        assumed.append(_bounds_and_payments(plan.payments))
    if plan.inexactness.is_allowed_for:
        assumed.append(_INEXACT.format(rounding=option("rounding")))
    if plan.asked.apply_to:
        assumed.append("The range leaves out any difference in shape between the two measures.")
    if plan.roll.years.any():
        assumed.append("Both leave out gains and losses from experience while time passes.")
    return [
        Section(heading(plan, discount)[0], []),
        explanation.figures(evidence, plan.known),
        *_expected_payments(plan),
        Section("The method", method),
        explanation.result(answer, plan.by_duration_rule(columns[RATE])),
        Section(explanation.ASSUMED, assumed),
    ]


def _expected_payments(plan: Revaluation) -> list[Section]:
    if not plan.payments:
        return []
    expected, money = plan.payments.fit.expected, plan.known.money
    fitted = expected.sums(plan.payments.fit.payments, TIMES)[0]
    table = {
        text("years"): words(map(str, expected.runs)),
        text("expected"): words(map(money.text, expected.amounts[0])),
        text("fitted"): words(map(money.roughly, fitted)),
    }
    said = []
    if expected.are_present_values.any():
        said.append("They add up to the liability, and so are taken as present values.")
    if expected.is_forecast:
        said.append(
            "Such a forecast usually includes service that is not yet earned, and the liability "
            "does not. So the fitted payments may differ a little from it."
        )
    results = Results([], table, [], figures=list(table)[1:])
    return [Section("The expected payments", said, [results])]


def _bounds_and_payments(payments: FittedPayments) -> str:
    if payments.are_in_bounds.all():
        return (
            "They also take the expected payments to be those of the liability itself. If these "
            "include future service or other plans, the bounds may not hold."
        )
    return "They leave out the expected payments, which do not fit the other figures."


def _steps(plan: Revaluation, discount: Discount) -> list[str]:
    """What is done besides the move, in that order."""
    asked, money = plan.asked, plan.known.money
    steps = []
    if asked.apply_to:
        steps.append("That other measure moves in proportion to the known figures")
    for (name, (shift, is_rate)), scaling in zip(asked.assume, plan.scalings, strict=True):
        size = f"{100 * _first(shift):+.6g}%" if is_rate else f"{_first(shift):+.6g}"
        effect = np.expm1(_first(scaling.logarithm))
        steps.append(f"A move of {size} in {name} scales it by {effect:+.2%}")
    if asked.years is not None:
        years, cost = _first(plan.roll.years), asked.service_cost or (plan.roll.years * 0,)
        paid = money.text(abs(_first(asked.paid[0]))) if asked.paid else "the expected benefits"
        interest = "the curve's one-year rate" if isinstance(discount, OnCurve) else "the new rate"
        steps.append(
            f"It is then rolled forward {counted(years, 'year')} at {interest}, with "
            f"{paid} paid and a service cost of {money.text(_first(cost[0]))} a year, both at "
            "mid-year"
        )
        if isinstance(discount, OnCurve):
            steps[-1] += "; the curve is that of the later date"
    if plan.known.plan_assets:
        assets, duration = money.text(_first(plan.known.plan_assets[0])), plan.known.asset_duration
        moves = f"move with a duration of {_first(duration[0]):g}" if duration else "stay put"
        steps.append(f"The plan's assets of {assets} {moves}")
    return steps


def _first(figures: Floats) -> float:
    return float(np.ravel(figures)[0])
