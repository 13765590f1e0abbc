"""From a public function's keywords to a request, and from its answer or refusal back."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np

from zinsfuss.api import strictness
from zinsfuss.api.argument_types import OneOrMany, Rates, Tables
from zinsfuss.api.frames import Frame, frame_of
from zinsfuss.base.arrays import Floats, scalar_or_array
from zinsfuss.base.errors import UsageError, ZinsfussError, note, warn
from zinsfuss.base.per_row import PerRow
from zinsfuss.interest.curve import Curve
from zinsfuss.output.charts.canvas import Chart
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AnnuityTerms, AtAnyRates, InsuranceTerms, PremiumTerms, Terms
from zinsfuss.results.answers import Answer
from zinsfuss.results.columns import Column
from zinsfuss.text.notation import is_path, parse_rate

T = TypeVar("T")
_RATES = (
    *("rate", "spread", "old_rates", "old_rate"),
    *("growth", "growth_before_start", "cola", "cola_before_start"),
)


_TERMS: dict[str, type[Terms]] = {
    "annuity": AnnuityTerms,
    "insurance": InsuranceTerms,
    "premium": PremiumTerms,
}
_OF_ANY_CONTRACT = AnnuityTerms.fields.keys() | InsuranceTerms.fields.keys()


def contract(
    table: Tables,
    keywords: Mapping[str, object],
    of: str,
    offered: Sequence[str] = ("annuity", "insurance"),
) -> tuple[Basis, Terms]:
    """The table and the terms of an annuity, an insurance or a premium."""
    if of not in offered:
        raise UsageError(f"of must be {' or '.join(offered)}, not {of!r}", "of")
    basis = Basis.picked_from({**keywords, "table": table})
    terms = _TERMS[of].picked_from(with_lives(keywords))
    for name in sorted(_OF_ANY_CONTRACT - terms.fields.keys()):
        if keywords.get(name) is not None:
            raise UsageError(f"{name} does not go with this contract", name)
    return basis, terms


def interest(
    age: OneOrMany, rate: Rates, keywords: Mapping[str, object]
) -> tuple[AtAnyRates, CurveSource]:
    """A curve may be given in place of the rate."""
    curve, rate = keywords.get("curve"), rate_of(rate)
    is_typed_curve = isinstance(rate, str) and re.search("[/=]", rate) and not is_path(rate)
    if isinstance(rate, Curve) or is_typed_curve:
        if curve is not None:
            raise UsageError("rate does not go with curve", "rate")
        curve, rate = rate, None
    given = {**keywords, "age": age, "rate": rate, "curve": curve}
    return AtAnyRates.picked_from(given), CurveSource.picked_from(given)


def rate_of(rate: T) -> T | float:
    """One rate may be text, such as "4%"."""
    is_typed = isinstance(rate, str) and rate.count("%") == 1 and "=" not in rate
    return float(parse_rate(str(rate))) if is_typed else rate


def with_lives(keywords: Mapping[str, object]) -> Mapping[str, object]:
    is_alone = all(keywords.get(name) is None for name in ("also", "also_age", "also_birth_date"))
    if is_alone and keywords.get("status") is not None:  # Release 1.0.0 took this, so it must stay.
        warn("status has no effect without also, so the single life is valued", field="status")
        return {**keywords, "also": []}
    return keywords


def answered(asked: Question[T], by_row: bool = True) -> T:
    """A refusal names its argument and, among many cases, the first row at fault."""
    _warn_about_rates(asked)
    try:
        answer = asked.answer()
        strictness.check(asked)
        return answer
    except ZinsfussError as error:
        fault = error
    if by_row and not isinstance(fault, UsageError) and math.prod(asked.shape()) > 1:
        fault = _first_fault(asked) or fault
    # A fault of usage is about the fields, and names them already.
    fault.names_field = bool(fault.field) and not isinstance(fault, UsageError)
    raise fault


def answered_in(column: Column, asked: Question[Answer]) -> Floats:
    """One column of an exact answer, in the shape of the cases."""
    return scalar_or_array(answered(asked.flat()).methods[0][column].reshape(asked.shape()))


def framed(asked: Question[T], chart: Chart[T] | None = None) -> Frame:
    """The answer with a row for each case, or more."""
    flat = asked.flat()
    return frame_of(flat, answered(flat), chart)


def _first_fault(asked: Question[T]) -> ZinsfussError | None:
    for rows, outcome in asked.flat().outcomes(np.arange(math.prod(asked.shape()))):
        if isinstance(outcome, ZinsfussError):
            given = asked.given().get(outcome.field or "", 0)
            varies = rows[0] or isinstance(given, list | tuple | PerRow) or np.ndim(given)
            if len(rows) == 1 and varies:
                outcome.row = int(rows[0])
            return outcome
    return None


def _warn_about_rates(asked: Question[T]) -> None:
    given = asked.given()
    for terms in given.get("alternatives", ()):
        given |= {name: np.append(given.get(name, 0), x) for name, x in terms if name in _RATES}
    typed = [(name, given[name]) for name in _RATES if name in given]
    for name, rates in typed + [("known", rate) for rate, _ in given.get("known", ())]:
        rates = np.hstack([0, *rates]) if isinstance(rates, list) else np.asarray(rates)
        if rates.size and 1 <= (rate := float(rates.max())) < np.inf:
            note(f"{name} {rate:g} is taken as {100 * rate:g}%; rates are fractions such as 0.04")
