"""Reading a curve, and looking at it."""

from __future__ import annotations

import re

from zinsfuss.api import keywords as k
from zinsfuss.api.calls import answered
from zinsfuss.api.docstrings import documented
from zinsfuss.api.frames import Frame, frame_of
from zinsfuss.api.keywords import Dates, GivenCurve, OneOrMany
from zinsfuss.backports import Unpack
from zinsfuss.errors import ZinsfussError
from zinsfuss.interest.curve import Curve
from zinsfuss.jobs.common.interest import curve_of
from zinsfuss.jobs.lookups import curves
from zinsfuss.output.charts.lookups import plot_curve
from zinsfuss.readers.curves.choice import OF_CURVES
from zinsfuss.readers.parsers import Location
from zinsfuss.request.groups import CurveSource
from zinsfuss.request.question import Question

_UNPREFIXED = {field.name.removeprefix("curve_"): field for field in OF_CURVES}

# The formatter would give each keyword a line of its own.
# fmt: off


@documented(CurveSource, curve="Give a path, or text such as \"1y=2%,10y=3%\".", **_UNPREFIXED)
def load_curve(
    curve: Location, *, sheet: str | None = None, column: int | str | None = None,
    date: Dates = None, kind: str | None = None, unit: str | None = None,
    compounding: float | str | None = None, valuation_date: Dates = None,
    date_order: str | None = None, input_decimal: str | None = None,
) -> Curve:
    """Read a yield curve from a file, or from text as the option --curve takes it.

    >>> print(load_curve("6m=2%,10y=3%", compounding="continuous").discount(10).round(6))
    0.740818
    """
    try:
        source = CurveSource(
            curve=curve, curve_sheet=sheet, curve_column=column, curve_date=date, curve_kind=kind,
            curve_unit=unit, curve_compounding=compounding, valuation_date=valuation_date,
            date_order=date_order, input_decimal=input_decimal,
        )
        return answered(Question(curve_of, source), by_row=False)
    except ZinsfussError as error:  # Here the keywords lack the prefix that they have elsewhere.
        error.args = (re.sub(r"\bcurve_(?=sheet|column|date|kind|unit|comp)", "", str(error)),)
        raise


@documented(curves.CurveTerms, CurveSource)
def curve(
    curve: GivenCurve, term: OneOrMany = None, *, spread: OneOrMany = None,
    **more: Unpack[k.ForCurve],
) -> Frame:
    """A curve's spot rates, one-year forward rates and discount factors, by default at its terms.

    >>> curve({1: 0.02, 2: 0.03})["forward"].round(4)
    array([0.02  , 0.0401])
    """
    request = curves.CurveTerms(term=term, spread=spread), CurveSource(curve=curve, **more)
    asked = Question(curves.listing, *request)
    return frame_of(asked, answered(asked, by_row=False), plot_curve)
