"""The job of `liability`: from the request to its columns, its heading and its working."""

import math

import numpy as np

from zinsfuss.errors import UsageError
from zinsfuss.interest.discount import Discount, OnCurve
from zinsfuss.jobs.common import interest
from zinsfuss.jobs.common.compounding import takes_compounding
from zinsfuss.jobs.liabilities import wording
from zinsfuss.jobs.liabilities.revaluation import Revaluation, start_of
from zinsfuss.methods.estimates import with_caveats
from zinsfuss.numerics.arrays import common_shape
from zinsfuss.request.groups import CurveSource
from zinsfuss.request.liability_groups import Adjustments, Reported, Wanted
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import CAVEATS, CHANGE, DURATION, OF_VALUES, RATE, VALUE, Columns

_SCALED = "no bounds: the result is scaled"


def liability(cases: Wanted, known: Reported, asked: Adjustments, source: CurveSource) -> Answer:
    rate, _ = start_of(known, asked)
    has_rate = cases.rate is not None or source.curve is not None
    if cases.shift is not None and has_rate:
        raise UsageError("--shift does not go with --rate or --curve; see --spread", "shift")
    if cases.shift is None and not (has_rate or asked.given()):
        raise UsageError("say where to go, with --rate, --shift or --curve", "rate")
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
        lambda: wording.heading(plan, discount),
        interest.basis_of(discount),
        estimates=OF_VALUES,
        money=known.money,
        assets=plan.assets,
        evidence=plan.evidence,
    )
    return answer._replace(working=lambda: wording.working(plan, discount, answer))


def _columns(plan: Revaluation, discount: Discount) -> Columns:
    found = plan.on(discount) if isinstance(discount, OnCurve) else plan.at(discount.per_case)
    caveats = {**plan.evidence.caveats, _SCALED: plan.is_scaled & plan.evidence.has_bounds}
    return {
        RATE: found.rate,
        VALUE: found.value,
        CHANGE: found.value - plan.start,
        **dict(zip(OF_VALUES.likely, found.likely, strict=True)),
        **dict(zip(OF_VALUES.bounds, found.bounds, strict=True)),
        DURATION: found.duration,
        CAVEATS: with_caveats(np.full(len(found.value), "", object), caveats),
    }
