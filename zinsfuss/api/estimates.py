"""Values and rates from those at other rates."""

from __future__ import annotations

from typing import cast

from zinsfuss.api import keywords as k
from zinsfuss.api.calls import answered, contract, framed, interest, policy_in, rate_of
from zinsfuss.api.docstrings import OF_CONTRACTS, OF_THREE, RATE_OR_CURVE, documented
from zinsfuss.api.estimate import Estimate, estimate_of
from zinsfuss.api.frames import Frame
from zinsfuss.api.keywords import Names, OneOrMany, Rates, Tables, ValuesByRate
from zinsfuss.api.typed_figures import as_typed
from zinsfuss.backports import Unpack
from zinsfuss.errors import MethodError
from zinsfuss.jobs.other_rates import interpolation
from zinsfuss.jobs.worth import values
from zinsfuss.output.charts.values import plot_values
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.estimate_groups import KnownFigures, RateChange
from zinsfuss.request.groups import AnnuityTerms, AtRates, CurveSource, OfValues
from zinsfuss.request.policy_groups import RiskMeasures
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer

_GROUPS = KnownFigures, AtRates, OfValues, AnnuityTerms, RateChange, Basis
_ONE_METHOD = 'This method makes the estimate: "auto", or any one that `zinsfuss methods` lists.'
_PICKS = "Only these rates of the `factors` are used."

# The formatter would give each keyword a line of its own.
# fmt: off


@documented(*_GROUPS, method=_ONE_METHOD, old_rates=_PICKS)
def interpolate(
    known: ValuesByRate | None = None, rate: OneOrMany = None, *, method: str = "auto",
    likely: bool | None = None, **more: Unpack[k.ForEstimate],
) -> Estimate:
    """Estimate a value at `rate` from its values at other rates, with bounds that must hold.

    No life table is needed. A number counts as exact unless you give `rounding`, while text such as
    "22.775" is as precise as its digits. One known value needs a `duration` or a `change` too.

    >>> found = interpolate({0.03: 22.775, 0.05: 16.454}, 0.04, method="AH", k1=0.844)
    >>> print(found.value.round(3), found.lower < 19.183 < found.upper)
    19.185 True
    """
    _, request = _request(known, None, method, likely, more)
    cases = AtRates(age=more.get("age"), rate=rate_of(rate), compounding=more.get("compounding"))
    return _estimate(Question(interpolation.interpolate, cases, *request), request[1])


@documented(*_GROUPS, method=_ONE_METHOD, old_rates=_PICKS)
def invert_rate(
    known: ValuesByRate | None = None, value: OneOrMany = None, *, method: str = "auto",
    likely: bool | None = None, **more: Unpack[k.ForEstimate],
) -> Estimate:
    """Estimate the rate behind `value` from values at known rates, with bounds on that rate.

    The `value` of the result is the rate. With a life table, `annuity_rate` gives it exactly.

    >>> print(invert_rate({0.03: 22.775, 0.05: 16.454}, 19.183, rounding=0.0005).value.round(4))
    0.04
    """
    typed, request = _request(known, value, method, likely, more)
    cases = OfValues(age=more.get("age"), value=typed, compounding=more.get("compounding"))
    asked = Question(interpolation.invert_rate, cases, *request, CurveSource())
    return _estimate(asked, request[1])


@documented(*OF_CONTRACTS, rate=RATE_OR_CURVE, of=OF_THREE)
def move(
    table: Tables, age: OneOrMany, rate: Rates = None, old_rates: OneOrMany = None, *,
    of: str = "annuity", method: Names = None, likely: bool | None = None,
    bounds: str | None = None, sensitivity: bool | None = None, sums: int | None = None,
    variance: bool | None = None, **more: Unpack[k.ForMove],
) -> Frame:
    """Value a contract with all the columns of its command, exactly or from `old_rates`.

    With `old_rates`, each method estimates the value from those, and you see its error. Without
    them the value is exact, and you may ask for its `sensitivity`, `variance` or `percentile`.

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
    return framed(Question(values.value, *request), plot_values)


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
    varies = "factors" in asked.given() or terms.differs_by_case
    answer = answered(asked.flat() if varies else asked)
    if len(answer.methods) > 1 or answer.estimates is None:
        raise MethodError("ask for one method at a time", "method")
    return estimate_of(asked, answer, asked.shape() if varies else None)
