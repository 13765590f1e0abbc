"""Reading a curve, and looking at it."""

import re

from zinsfuss.api import keywords as k
from zinsfuss.api.calls import Frame, answered, as_frame
from zinsfuss.api.keywords import Each, refusing_others
from zinsfuss.backports import Unpack
from zinsfuss.errors import ZinsfussError
from zinsfuss.interest.curve import Curve
from zinsfuss.jobs.common.interest import curve_of
from zinsfuss.jobs.lookups import curves
from zinsfuss.readers.parsers import Location
from zinsfuss.request.groups import CurveSource
from zinsfuss.request.question import Question

# The formatter would give each keyword a line of its own.
# fmt: off


def load_curve(
    curve: Location, *, sheet: str | None = None, column: int | str | None = None,
    date: k.Dates = None, kind: str | None = None, unit: str | None = None,
    compounding: float | str | None = None, valuation_date: k.Dates = None,
    date_order: str | None = None, input_decimal: str | None = None,
) -> Curve:
    """A curve from its path, or from text as `--curve` takes it.

    `sheet`, `column` and `date` pick within a file. `kind` ("spot", "forward", "par" or
    "discount"), `unit` ("fraction", "percent" or "bp") and `compounding` (1, 2, 4, 12 or
    "continuous") say what the file does not. Dates of maturity count from `valuation_date`.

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


@refusing_others
def curve(
    curve: k.GivenCurve, term: Each = None, *, spread: Each = None, **more: Unpack[k.ForCurve]
) -> Frame:
    """A curve's spot rates, one-year forward rates and discount factors, by default at its terms.

    >>> curve({1: 0.02, 2: 0.03})["forward"].round(4)
    array([0.02  , 0.0401])
    """
    request = curves.CurveTerms(term=term, spread=spread), CurveSource(curve=curve, **more)
    return as_frame(answered(Question(curves.listing, *request), by_row=False).columns)
