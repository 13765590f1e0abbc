"""A curve as it was read: its spot rates, forward rates and discount factors."""

import numpy as np

from zinsfuss.base.arrays import Floats, floats, require
from zinsfuss.base.limits import check_row_count
from zinsfuss.contracts.contract import check_years
from zinsfuss.interest.curve import Curve
from zinsfuss.request import parsers as p
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.fields import Field, FieldGroup, MaybeFigures
from zinsfuss.request.terms import SPREADS
from zinsfuss.results import curve_headings
from zinsfuss.results.answers import Results
from zinsfuss.results.columns import SPREAD, Column, Kind

TERM, DISCOUNT = Column("term", Kind.AGE), Column("discount")
SPOT, FORWARD = Column("spot", Kind.RATE), Column("forward", Kind.RATE)
_YEARS_OF_SEGMENTS = 30
_LONG_TERMS = floats(range(10, 101, 10))


class CurveTerms(FieldGroup):
    term: MaybeFigures = Field(
        p.TERM_GRID,
        "Terms at which to show the curve. By default, its own.",
        hint="such as 1:30 or 6m,1y,10y.",
    )
    spread: MaybeFigures = Field(*SPREADS)


def listing(asked: CurveTerms, source: CurveSource) -> Results:
    curve = source.load()
    terms = _own_terms(curve) if asked.term is None else floats(asked.term).ravel()
    check_years(terms, "term")
    spreads = floats(0 if asked.spread is None else asked.spread).ravel()
    check_row_count(len(terms), len(spreads))
    terms, spreads = np.tile(terms, len(spreads)), spreads.repeat(len(terms))
    with np.errstate(over="ignore"):
        columns = {
            TERM: terms,
            SPOT: curve.spot(terms) + spreads,
            FORWARD: curve.forward(terms, spreads),
            DISCOUNT: curve.discount(terms, spreads),
        }
    is_finite = np.isfinite(columns[DISCOUNT] + columns[FORWARD])
    require(is_finite, terms, lambda bad: f"at {bad:g} years the figures are too large", "term")
    heading = [
        "Spot rates, forward rates and discount factors",
        "Rates are yearly effective; forward is for the year that ends at the term",
    ]
    keys = {} if asked.spread is None else {SPREAD: spreads}
    return Results(heading, columns | keys, [TERM, *keys], curve_headings.of_curve(curve))


def _own_terms(curve: Curve) -> Floats:
    """An extrapolated curve also shows where it goes."""
    if curve.jumps:
        return floats(range(1, _YEARS_OF_SEGMENTS + 1))
    if curve.extrapolation:
        return np.append(curve.terms, _LONG_TERMS[curve.terms[-1] < _LONG_TERMS])
    return curve.terms
