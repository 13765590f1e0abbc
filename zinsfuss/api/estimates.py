"""Values and rates from those at other rates."""

from typing import cast

from zinsfuss.api import keywords as k
from zinsfuss.api.calls import Frame, answered, as_frame, contract, interest, policy_in
from zinsfuss.api.keywords import Each, refusing_others
from zinsfuss.api.typed_figures import as_typed
from zinsfuss.backports import Unpack
from zinsfuss.errors import MethodError
from zinsfuss.jobs.other_rates import interpolation
from zinsfuss.jobs.worth import values
from zinsfuss.methods.estimates import Estimate
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.groups import (
    AnnuityTerms,
    AtRates,
    CurveSource,
    KnownFigures,
    OfValues,
    RateChange,
)
from zinsfuss.request.policy_groups import RiskMeasures
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import NOTE

# The formatter would give each keyword a line of its own.
# fmt: off


@refusing_others
def interpolate(
    known: k.ValuesByRate | None = None, rate: Each = None, *, method: str = "auto",
    likely: bool | None = None, **more: Unpack[k.ForEstimate],
) -> Estimate:
    """The value at `rate`, from values at other rates, with bounds that must hold.

    `rounding` is half a unit of the figures' last digit. Without it a number is exact, and text
    such as "€121.9m" is as precise as its digits. `change`, `duration` (Macaulay) and `convexity`
    (modified) go with one known value. `factors` and `age` take the place of `known`.

    >>> found = interpolate({0.03: 22.775, 0.05: 16.454}, 0.04, method="AH", k1=0.844)
    >>> print(found.value.round(3), found.lower < 19.183 < found.upper)
    19.185 True
    """
    _, request = _request(known, None, method, likely, more)
    cases = AtRates(age=more.get("age"), rate=rate, compounding=more.get("compounding"))
    return _estimate(Question(interpolation.interpolate, cases, *request), request[1])


@refusing_others
def invert_rate(
    known: k.ValuesByRate | None = None, value: Each = None, *, method: str = "auto",
    likely: bool | None = None, **more: Unpack[k.ForEstimate],
) -> Estimate:
    """The rate behind `value`, with bounds. The keywords are those of `interpolate`.

    >>> print(invert_rate({0.03: 22.775, 0.05: 16.454}, 19.183, rounding=0.0005).value.round(4))
    0.04
    """
    typed, request = _request(known, value, method, likely, more)
    cases = OfValues(age=more.get("age"), value=typed, compounding=more.get("compounding"))
    asked = Question(interpolation.invert_rate, cases, *request, CurveSource())
    return _estimate(asked, request[1])


@refusing_others
def move(
    table: k.Tables, age: Each, rate: k.Rates = None, old_rates: Each = None, *,
    of: str = "annuity", method: k.Names = None, likely: bool | None = None,
    bounds: str | None = None, sensitivity: bool | None = None, sums: int | None = None,
    variance: bool | None = None, **more: Unpack[k.ForMove],
) -> Frame:
    """An annuity, an insurance or a premium (`of`), moved from `old_rates` by each method.

    Without `old_rates` it is exact, and may have its `sensitivity`, `sums`, `variance` and
    `percentile`. It takes a policy's `amount`, `expense` and `lapse`, as `premium` does.

    >>> move("hm", 40, 0.03, 0.04, method=["palmqvist", "poukka"])["error"].round(4)
    array([0.0031, 0.0066])
    """
    basis, terms = contract(table, more, of, ("annuity", "insurance", "premium"))
    settings = k.subset(more, k.OfTableMethods)
    how = RateChange(old_rates=old_rates, method=method, likely=likely, bounds=bounds, **settings)
    measures = RiskMeasures(
        sensitivity=sensitivity, sums=sums, variance=variance, **k.subset(more, k.OfRisk)
    )
    cases, curve = interest(age, rate, more)
    request = cases, basis, terms, policy_in(more), how, measures, curve
    return as_frame(answered(Question(values.value, *request).flat()).with_keys())


def _request(
    known: object, value: object, method: str, likely: bool | None, more: k.ForEstimate
) -> tuple[object, tuple[Basis, AnnuityTerms, KnownFigures, RateChange]]:
    """The `value` as it was typed, and the request but for its cases."""
    given = k.subset(more, k.OfFigures)
    fields = KnownFigures.fields | OfValues.fields
    figures = as_typed({**given, "known": known, "value": value}, fields)
    return figures.pop("value", None), (
        Basis(sex=more.get("sex"), **k.subset(more, k.OfFile)),
        AnnuityTerms(**k.subset(more, k.OfAnnuity)),
        KnownFigures(**cast(k.OfFigures, figures)),
        RateChange(
            old_rates=more.get("old_rates"), method=method, likely=likely,
            bounds=more.get("bounds"), **k.subset(more, k.OfMethods),
        ),
    )


# fmt: on
def _estimate(asked: Question[Answer], terms: AnnuityTerms) -> Estimate:
    # Unless the terms vary, the arrays keep their shapes, so that each curve is fitted once.
    varies = "factors" in asked.given() or any(array.ndim for array in terms.arrays())
    answer = answered(asked.flat() if varies else asked)
    (columns, *others), of = answer.methods, answer.estimates
    if others or of is None:
        raise MethodError("ask for one method at a time", "method")
    found = {c: (x.reshape(asked.shape()) if varies else x)[()] for c, x in columns.items()}
    estimate = Estimate(found[of.result], found[of.bounds[0]], found[of.bounds[1]], found[NOTE])
    estimate.likely_lower, estimate.likely_upper = map(found.get, of.likely)
    return estimate
