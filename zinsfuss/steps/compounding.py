"""--compounding: typed rates become yearly effective before a job sees them."""

from collections.abc import Callable, Mapping
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

from zinsfuss.base.errors import UsageError
from zinsfuss.base.wording import option
from zinsfuss.interest.curve import Curve
from zinsfuss.interest.rates import checked_rates, effective, nominal, percent
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.estimates import KnownFigures, TypedFigures
from zinsfuss.request.fields import FieldGroup
from zinsfuss.results.answers import Answer, Results
from zinsfuss.results.columns import NOMINAL_RATE, RATE, Columns

P = ParamSpec("P")
T = TypeVar("T")


def takes_compounding(job: Callable[P, T]) -> Callable[P, T]:
    """The job's column `rate` stays yearly effective, and `nominal_rate` is added at the end."""

    @wraps(job)
    def run(*groups: P.args, **keywords: P.kwargs) -> T:
        cases, *others = cast(tuple[FieldGroup, ...], groups)
        compounding = cases.given().get("compounding")
        if compounding is None:
            return job(*groups, **keywords)
        changed = (
            _effective(g, compounding) for g in (cases.with_values({"compounding": None}), *others)
        )
        found = cast(Callable[..., T], job)(*changed)
        if isinstance(found, Answer | Results):
            return cast(T, _as_nominal(found, compounding, cases.given()))
        return found

    return run


def as_typed(source: CurveSource, compounding: float | None) -> CurveSource:
    """A typed curve has the compounding of the other typed rates."""
    if compounding is None or source.curve is None:
        return source
    if source.is_file or isinstance(source.curve, Curve) or source.curve_compounding:
        message = (
            f"{option('compounding')} is for typed rates; the curve's own is "
            f"{option('curve_compounding')}"
        )
        raise UsageError(message, "compounding")
    return source.changed(curve_compounding=compounding)


def _effective(group: FieldGroup, compounding: float) -> FieldGroup:
    if isinstance(group, CurveSource):
        return as_typed(group, compounding)
    applied = group.given().get("apply_to")
    if applied:
        return group.changed(apply_to=[(effective(rate, compounding), x) for rate, x in applied])
    if isinstance(group, TypedFigures):
        group.refuse(f"does not go with {option('compounding')}", KnownFigures.factors)
        known = [(effective(rate, compounding), figure) for rate, figure in group.known]
        change = [
            (effective(rate + shift, compounding) - effective(rate, compounding), *by)
            for rate, _ in group.known[:1]
            for shift, *by in group.change
        ]
        return group.changed(known=known or None, change=change or None)
    typed = group.given().items()
    names = "rate", "old_rates", "old_rate"
    return group.changed(
        **{n: effective(checked_rates(x), compounding) for n, x in typed if n in names}
    )


def with_nominal_rate(columns: Columns, compounding: float) -> Columns:
    if RATE not in columns:
        return columns
    return columns | {NOMINAL_RATE: nominal(columns[RATE], compounding).round(15)}


def _as_nominal(
    found: Answer | Results, compounding: float, typed: Mapping[str, Any]
) -> Answer | Results:
    from zinsfuss.results.curve_headings import compounded

    added = partial(with_nominal_rate, compounding=compounding)
    line = f"Typed rates and nominal_rate are {compounded(compounding)}"
    if "rate" in typed:
        first = float(np.ravel(typed["rate"])[0])
        line += f": {percent(first)} is {100 * effective(first, compounding):.6g}% a year"
    if "spread" in typed:
        line += f". {option('spread')} is added to the yearly effective rates, and not to those"
    found = found._replace(basis=[*found.basis, f"{line}. All else goes by yearly effective rates"])
    if isinstance(found, Answer):
        return found._replace(keys=added(found.keys), methods=list(map(added, found.methods)))
    return found if found.is_grid else found._replace(columns=added(found.columns))
