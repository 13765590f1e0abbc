"""Values and rates from those at other rates."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from zinsfuss.api import keywords as k
from zinsfuss.api.argument_types import Names, OneOrMany, Rates, Tables, ValuesByRate
from zinsfuss.api.calls import answered, contract, framed, interest, rate_of
from zinsfuss.api.docstrings import OF_CONTRACTS, OF_THREE, RATE_OR_CURVE, documented
from zinsfuss.api.frames import Frame, frame_of
from zinsfuss.api.typed_figures import as_typed
from zinsfuss.base.arrays import Floats
from zinsfuss.base.backports import Unpack
from zinsfuss.base.errors import MethodError
from zinsfuss.files.choices import Location
from zinsfuss.jobs.interpolation import interpolation
from zinsfuss.jobs.values import values
from zinsfuss.output.charts.values import plot_values
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.estimates import KnownFigures, RateChange
from zinsfuss.request.policies import PolicyTerms, RiskMeasures
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AnnuityTerms, AtRates, AtValues
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import NOTE, OF_VALUES

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_GROUPS = KnownFigures, AtRates, AtValues, AnnuityTerms, RateChange, Basis
_ONE_METHOD = 'This method makes the estimate: "auto", or any one that `zinsfuss methods` lists.'
_PICKS = "Only these rates of the `factors` are used."


class _Four(NamedTuple):
    value: Floats
    lower: Floats
    upper: Floats
    note: Any


class Estimate(_Four):
    """A method's answer, with bounds that always hold. It unpacks into its first four attributes.

    Attributes
    ----------
    value
        The estimate. It is NaN where `note` says why there is none.
    lower, upper
        The true value lies between these, for any positive payments.
    note
        It names the fit that "auto" chose, or gives the reason for a NaN.
    likely_lower, likely_upper
        A range that should hold nine true values in ten. They are None unless you ask for `likely`.

    Examples
    --------
    >>> import zinsfuss
    >>> found = zinsfuss.interpolate({0.03: 22.775, 0.05: 16.454}, 0.04)
    >>> value, lower, upper, note = found
    >>> print(value.round(3), note)
    19.181 makeham-fit
    """

    likely_lower: Floats | None = None
    likely_upper: Floats | None = None
    _frame: Callable[[], Frame] | None = None

    def columns(self) -> Frame:
        """The command's columns, with a row for each case. A data frame takes them as they are."""
        if self._frame is None:
            return Frame(zip(self._fields, map(np.ravel, self), strict=True))
        return self._frame()

    def plot(self, path: Location | None = None) -> Axes:
        """Draw the estimate by rate, within its bounds. See `Frame.plot`."""
        return self.columns().plot(path)

    def __repr__(self) -> str:
        return repr(self.columns()) if self._frame else super().__repr__()

    def _repr_html_(self) -> str | None:
        return self.columns()._repr_html_()

    def __getstate__(self) -> dict[str, object]:
        """A request cannot be pickled."""
        return {name: value for name, value in vars(self).items() if name != "_frame"}


def estimate_of(asked: Question[Answer], answer: Answer, shape: tuple[int, ...] | None) -> Estimate:
    """The answer's arrays are flat if there is a `shape` to give them."""
    (columns,), of = answer.methods, answer.estimates
    assert of
    found = {c: (x if shape is None else x.reshape(shape))[()] for c, x in columns.items()}
    estimate = Estimate(found[of.result], found[of.bounds[0]], found[of.bounds[1]], found[NOTE])
    estimate.likely_lower, estimate.likely_upper = map(found.get, of.likely)
    estimate._frame = partial(_as_rows, asked, answer)
    return estimate


def _as_rows(asked: Question[Answer], answer: Answer) -> Frame:
    (columns,), of = answer.methods, answer.estimates
    assert of
    keys, figures = (
        {c: np.broadcast_to(x, columns[of.result].shape).ravel() for c, x in some.items()}
        for some in (answer.keys, columns)
    )
    chart = plot_values if of is OF_VALUES else None
    return frame_of(asked, answer._replace(keys=keys, methods=[figures]), chart)


# The formatter would give each keyword a line of its own.
# fmt: off


@documented(*_GROUPS, method=_ONE_METHOD, old_rates=_PICKS)
def interpolate(
    known: ValuesByRate | None = None, rate: OneOrMany = None, *, method: str = "auto",
    likely: bool | None = None, **more: Unpack[k.EstimateKeywords],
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
    likely: bool | None = None, **more: Unpack[k.EstimateKeywords],
) -> Estimate:
    """Estimate the rate behind `value` from values at known rates, with bounds on that rate.

    The `value` of the result is the rate. With a life table, `annuity_rate` gives it exactly.

    >>> print(invert_rate({0.03: 22.775, 0.05: 16.454}, 19.183, rounding=0.0005).value.round(4))
    0.04
    """
    typed, request = _request(known, value, method, likely, more)
    cases = AtValues(age=more.get("age"), value=typed, compounding=more.get("compounding"))
    asked = Question(interpolation.invert_rate, cases, *request, CurveSource())
    return _estimate(asked, request[1])


@documented(*OF_CONTRACTS, rate=RATE_OR_CURVE, of=OF_THREE)
def move(
    table: Tables, age: OneOrMany, rate: Rates = None, old_rates: OneOrMany = None, *,
    of: str = "annuity", method: Names = None, likely: bool | None = None,
    bounds: str | None = None, sensitivity: bool | None = None, sums: int | None = None,
    variance: bool | None = None, **more: Unpack[k.MoveKeywords],
) -> Frame:
    """Value a contract with all the columns of its command, exactly or from `old_rates`.

    With `old_rates`, each method estimates the value from those, and you see its error. Without
    them the value is exact, and you may ask for its `sensitivity`, `variance` or `percentile`.

    >>> move("hm", 40, 0.03, 0.04, method=["palmqvist", "poukka"])["error"].round(4)
    array([0.0031, 0.0066])
    """
    basis, terms = contract(table, more, of, ("annuity", "insurance", "premium"))
    given = {
        "old_rates": old_rates, "method": method, "likely": likely, "bounds": bounds,
        "sensitivity": sensitivity, "sums": sums, "variance": variance, **more,
    }
    how, measures = RateChange.picked_from(given), RiskMeasures.picked_from(given)
    cases, curve = interest(age, rate, more)
    request = cases, basis, terms, PolicyTerms.picked_from(more), how, measures, curve
    return framed(Question(values.value, *request), plot_values)


def _request(
    known: object, value: object, method: str, likely: bool | None, more: k.EstimateKeywords
) -> tuple[object, tuple[Basis, AnnuityTerms, KnownFigures, RateChange]]:
    """The `value` as it was typed, and the request but for its cases."""
    given = {name: figure for name, figure in more.items() if name in KnownFigures.fields}
    fields = KnownFigures.fields | AtValues.fields
    figures = as_typed({**given, "known": known, "value": value}, fields)
    return figures.pop("value", None), (
        Basis.picked_from(more),
        AnnuityTerms.picked_from(more),
        KnownFigures.picked_from(figures),
        RateChange.picked_from({"method": method, "likely": likely, **more}),
    )


# fmt: on
def _estimate(asked: Question[Answer], terms: AnnuityTerms) -> Estimate:
    # Unless the terms vary, the arrays keep their shapes, so that each curve is fitted once.
    varies = "factors" in asked.given() or terms.differs_by_case
    answer = answered(asked.flat() if varies else asked)
    if len(answer.methods) > 1 or answer.estimates is None:
        raise MethodError("ask for one method at a time", "method")
    return estimate_of(asked, answer, asked.shape() if varies else None)
