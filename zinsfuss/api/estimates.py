"""Values and rates from those at other rates."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from zinsfuss.api.arguments import Dates, Each, EachTable, Lives, Names, Tables, ValuesByRate
from zinsfuss.api.calls import answered, as_typed, question, values_of
from zinsfuss.errors import MethodError
from zinsfuss.jobs.answers import LIKELY, Columns
from zinsfuss.jobs.other_rates import interpolation
from zinsfuss.jobs.request import (
    Ages,
    AnnuityTerms,
    AtRates,
    KnownFigures,
    OfValues,
    RateChange,
)
from zinsfuss.methods.estimates import Estimate
from zinsfuss.readers.parsers import Location, Table
from zinsfuss.readers.tables.basis import Basis

# fmt: off


def interpolate(
    known: ValuesByRate | None = None, rate: Each = None, *, method: str = "auto",
    likely: bool | None = None, bounds: str | None = None, change: ValuesByRate | None = None,
    assets: Each = None, factors: Location | None = None, age: Each = None, old_rates: Each = None,
    period: bool | None = None, sex: str | None = None, sheet: str | None = None,
    column: int | str | None = None, where: Mapping[str, object] | None = None,
    rounding: Each = None, duration: Each = None, modified_duration: Each = None,
    convexity: Each = None, macaulay_convexity: Each = None, kind: str | None = None,
    k1: Each = None, k2: Each = None, beta: Each = None, first_payment: float | None = None,
    horizon: float | None = None, timing: Each = None, term: Each = None, defer: Each = None,
    start_age: Each = None, end_age: Each = None, guarantee: Each = None, complete: Each = None,
    frequency: Each = None, increasing: Each = None, decreasing: Each = None, growth: Each = None,
) -> Estimate:
    """The value at `rate`, from values at other rates, with bounds that must hold.

    `rounding` is half a unit of the figures' last digit. Without it a number is exact, and text
    such as "€121.9m" is as precise as its digits. `change`, `duration` (Macaulay) and `convexity`
    (modified) go with one known value. `factors` and `age` take the place of `known`.

    >>> found = interpolate({0.03: 22.775, 0.05: 16.454}, 0.04, method="AH", k1=0.844)
    >>> print(found.value.round(3), found.lower < 19.183 < found.upper)
    19.185 True
    """
    return _estimate(locals(), AtRates)


def invert_rate(
    known: ValuesByRate | None = None, value: Each = None, *, method: str = "auto",
    likely: bool | None = None, bounds: str | None = None, change: ValuesByRate | None = None,
    assets: Each = None, factors: Location | None = None, age: Each = None, old_rates: Each = None,
    period: bool | None = None, sex: str | None = None, sheet: str | None = None,
    column: int | str | None = None, where: Mapping[str, object] | None = None,
    rounding: Each = None, duration: Each = None, modified_duration: Each = None,
    convexity: Each = None, macaulay_convexity: Each = None, kind: str | None = None,
    k1: Each = None, k2: Each = None, beta: Each = None, first_payment: float | None = None,
    horizon: float | None = None, timing: Each = None, term: Each = None, defer: Each = None,
    start_age: Each = None, end_age: Each = None, guarantee: Each = None, complete: Each = None,
    frequency: Each = None, increasing: Each = None, decreasing: Each = None, growth: Each = None,
) -> Estimate:
    """The rate behind `value`, with bounds. The keywords are those of `interpolate`.

    >>> print(invert_rate({0.03: 22.775, 0.05: 16.454}, 19.183, rounding=0.0005).value.round(4))
    0.04
    """
    return _estimate(locals(), OfValues)


def move(
    table: Tables, age: Each, rate: ArrayLike, old_rates: Each = None, *, of: str = "annuity",
    method: Names = None, likely: bool | None = None, bounds: str | None = None,
    via: str | None = None, k1: Each = None, k2: Each = None, k_from: Table | None = None,
    beta: Each = None, degree: float | None = None, parabola_age: int | None = None,
    pivot: float | None = None, parabola_column: str | None = None, standard: Table | None = None,
    first_payment: float | None = None, horizon: float | None = None, kind: Each = None,
    premium_term: Each = None, premium_frequency: Each = None, timing: Each = None,
    term: Each = None, defer: Each = None, start_age: Each = None, end_age: Each = None,
    guarantee: Each = None, complete: Each = None, frequency: Each = None, increasing: Each = None,
    decreasing: Each = None, growth: Each = None, fractional: str | None = None, also: Lives = None,
    status: Each = None, reversion: Each = None, sex: Each = None, birth_year: Each = None,
    improvement: Location | Mapping[str, Table] | None = None, base_year: int | None = None,
    valuation_date: Dates = None, birth_date: Dates = None, also_age: Each = None,
    also_birth_date: Dates = None, also_sex: Each = None, also_table: EachTable | None = None,
    also_birth_year: Each = None, sensitivity: bool | None = None, sums: int | None = None,
    variance: bool | None = None,
) -> Columns:
    """An annuity, an insurance or a premium (`of`), moved from `old_rates` by each method.

    Without `old_rates` it is exact, and may have its `sensitivity`, `sums` and `variance`.

    >>> move("hm", 40, 0.03, 0.04, method=["palmqvist", "poukka"])["error"].round(4)
    array([0.0031, 0.0066])
    """
    return values_of(locals())


# fmt: on
def _estimate(arguments: dict[str, Any], cases: type[Ages]) -> Estimate:
    given = as_typed(arguments)
    job = interpolation.interpolate if cases is AtRates else interpolation.invert_rate
    asked = question(job, given, cases, Basis, AnnuityTerms, KnownFigures, RateChange)
    # Unless the terms vary, the arrays keep their shapes, so that each curve is fitted once.
    varies = "factors" in asked.given() or any(a.ndim for a in AnnuityTerms(**given).arrays())
    found, *others = answered(asked.flat() if varies else asked).methods
    if others:
        raise MethodError("ask for one method at a time", "method")
    own = {name: (c.reshape(asked.shape()) if varies else c)[()] for name, c in found.items()}
    estimate = Estimate(
        own["value" if cases is AtRates else "rate"], own["lower"], own["upper"], own["note"]
    )
    estimate.likely_lower, estimate.likely_upper = map(own.get, LIKELY)
    return estimate
