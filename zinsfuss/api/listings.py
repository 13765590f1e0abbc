"""Answers that are tables of their own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.api import keywords as k
from zinsfuss.api.argument_types import Dates, GivenCurve, Names, OneOrMany, Rates, Tables
from zinsfuss.api.calls import answered, contract, framed, interest, with_lives
from zinsfuss.api.docstrings import OF_CONTRACTS, RATE_OR_CURVE, documented
from zinsfuss.api.frames import Frame, frame_of
from zinsfuss.base.arrays import common_shape
from zinsfuss.base.backports import Unpack
from zinsfuss.base.errors import UsageError
from zinsfuss.base.wording import renamed
from zinsfuss.files.choices import Location, Table
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.curve import Curve
from zinsfuss.jobs import (
    cashflows,
    commutation_columns,
    comparison,
    curves,
    k_numbers,
    lifetimes,
    reserves,
    riders,
)
from zinsfuss.output.charts.canvas import Chart
from zinsfuss.output.charts.lookups import plot_curve, plot_k, plot_survival
from zinsfuss.output.charts.values import plot_reserves, plot_values
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import OF_CURVES, CurveSource
from zinsfuss.request.estimates import RateChange
from zinsfuss.request.policies import PolicyTerms, RiskMeasures
from zinsfuss.request.question import Question
from zinsfuss.request.terms import AnnuityTerms, AtRates, Measures, PremiumTerms
from zinsfuss.results.answers import Results

Payments = Location | CashFlow | Mapping[Any, float] | Sequence[tuple[Any, float]]
_UNPREFIXED = {field.name.removeprefix("curve_"): field for field in OF_CURVES}


# The formatter would give each keyword a line of its own.
# fmt: off


@documented(PremiumTerms, *OF_CONTRACTS, rate=RATE_OR_CURVE)
def reserve(
    table: Table, age: ArrayLike, rate: Rates = None, *, old_rates: OneOrMany = None,
    method: Names = None, sensitivity: bool | None = None, variance: bool | None = None,
    **more: Unpack[k.ReserveKeywords],
) -> Frame:
    """A policy's reserve in each year, exactly or from `old_rates`.

    The terms are those of `premium`. Each reserve is taken just before that year's premium.

    >>> reserve("sult", 60, 0.05, kind="endowment", term=3)["value"].round(3)
    array([0.   , 0.316, 0.649, 1.   ])
    """
    how = RateChange.picked_from({"old_rates": old_rates, "method": method, **more})
    cases, curve = interest(age, rate, more)
    measures = RiskMeasures.picked_from({"sensitivity": sensitivity, "variance": variance, **more})
    basis, terms = contract(table, more, "premium", ["premium"])
    request = cases, basis, terms, PolicyTerms.picked_from(more), how, measures, curve
    return framed(Question(reserves.reserve, *request), plot_reserves)


@documented(lifetimes.Periods, lifetimes.SurvivalTerms, Basis)
def survival(
    table: Tables, age: OneOrMany, term: OneOrMany = None, *, defer: OneOrMany = None,
    start_age: OneOrMany = None, end_age: OneOrMany = None, **more: Unpack[k.SurvivalKeywords],
) -> Frame:
    """The chances of surviving and of dying within a term, and the expectations of life.

    >>> survival("sult", 60, [10, 20])["survival"].round(4)
    array([0.9425, 0.7829])
    """
    cases = lifetimes.Periods(age=age, term=term)
    basis = Basis.picked_from({"table": table, **more})
    period = {"defer": defer, "start_age": start_age, "end_age": end_age}
    terms = lifetimes.SurvivalTerms.picked_from(with_lives({**period, **more}))
    return framed(Question(lifetimes.survival, cases, basis, terms), plot_survival)


@documented(
    cashflows.Payments, *OF_CONTRACTS, rate=RATE_OR_CURVE,
    payments="Give a path, a `CashFlow`, or a mapping of times, dates or years to amounts.",
)
def cashflow(
    payments: Payments,
    rate: Rates = None, *, value: OneOrMany = None, near: float | None = None,
    curve: GivenCurve | None = None, valuation_date: Dates = None,
    input_sheet: str | None = None, hidden_rows: str | None = None,
    sensitivity: bool | None = None, key_rates: bool | None = None, sums: int | None = None,
    old_rates: OneOrMany = None, method: Names = None, likely: bool | None = None,
    map: Mapping[str, str] | None = None, **more: Unpack[k.CashflowKeywords],
) -> Frame:
    """Value your own payments at a rate or on a curve, or find the rate that gives a `value`.

    >>> cashflow({"2025-01-01": -1000, "2026-01-01": 1050}, value=0)["rate"].round(9)
    array([0.05])
    """
    given = cashflows.Payments(
        payments=payments, value=None if value is None else (np.ravel(value), 0), near=near,
        valuation_date=valuation_date, date_order=more.get("date_order"), input_sheet=input_sheet,
        input_decimal=more.get("input_decimal"), hidden_rows=hidden_rows, map=map,
    )
    cases, source = interest(None, rate, {**more, "curve": curve, "valuation_date": valuation_date})
    shape = common_shape(cases.arrays())
    cases = cases.mapped(lambda array: np.broadcast_to(array, shape).ravel())
    named = {"old_rates": old_rates, "method": method, "likely": likely}
    how = RateChange.picked_from({**named, **more})
    measures = Measures(sensitivity=sensitivity, key_rates=key_rates, sums=sums)
    asked = Question(cashflows.cashflow, cases, given, how, measures, source)
    # The payments are arrays too, but are no cases, so the chart's question must not hold them.
    by_rate = Question(lambda at: cashflows.cashflow(at, given, how, measures, source), cases)
    return frame_of(by_rate, answered(asked, by_row=False), plot_values)


@documented(
    riders.Rider, *OF_CONTRACTS, rate=RATE_OR_CURVE,
    also="The event is the death of this other life. Give a (table, age) pair.",
)
def rider(
    table: Table | None, age: OneOrMany, rate: Rates = None, *, term: int, event: str | None = None,
    incidence: float | None = None, incidence_table: Table | None = None,
    also: tuple[Table | None, float] | None = None, change: str | None = None,
    paid: str | None = None, share: float | None = None, probability: bool = False,
    **more: Unpack[k.RiderKeywords],
) -> Frame:
    """The price of a rider on an endowment or, with no table and age, on a savings contract.

    >>> rider("hm", 30, 0.03, term=20, incidence=0.005)["extra"].round(4)
    array([0.0029])
    """
    terms = riders.Rider(
        term=term, event=event, incidence=incidence, incidence_table=incidence_table, also=also,
        change=change, paid=paid, share=share, probability=probability,
    )
    cases, curve = interest(age, rate, more)
    asked = Question(riders.rider, cases, Basis(table=table), terms, curve)
    return framed(asked)


@documented(commutation_columns.CommutationOptions, AtRates, Basis)
def commutation(
    table: Table, rate: ArrayLike, *, age: OneOrMany = None, order: int = 2,
    radix: float | None = None, compounding: float | str | None = None,
) -> Frame:
    """The commutation columns D, N, S and C, M, R, for each rate and each age.

    >>> commutation("hm-textbook", 0.04, age=20)["R"].round()
    array([310719.])
    """
    options = commutation_columns.CommutationOptions(order=order, radix=radix)
    request = AtRates(age=age, rate=rate, compounding=compounding), Basis(table=table), options
    return _of_lists(Question(commutation_columns.commutation, *request))


@documented(k_numbers.KTableOptions, AtRates, Basis)
def k_table(
    table: Table, age: OneOrMany = None, rate: OneOrMany = None, *, order: OneOrMany = None,
    old_rate: float | None = None, terms: OneOrMany = None, coefficients: bool = False,
    recursion: bool = False, show: str | None = None, compounding: float | str | None = None,
) -> Frame:
    """Poukka's numbers for each order, age and rate; or by their series about `old_rate`.

    >>> k_table("hm-textbook", 21, 0.04)["k"].round(4)
    array([0.848])
    """
    options = k_numbers.KTableOptions(
        order=order, old_rate=old_rate, terms=terms, coefficients=coefficients,
        recursion=recursion, show=show,
    )
    request = AtRates(age=age, rate=rate, compounding=compounding), Basis(table=table), options
    return _of_lists(Question(k_numbers.k_table, *request), plot_k)


@documented(
    comparison.Comparison, AnnuityTerms,
    old_rates="The methods start from each of these lists of rates in turn.",
)
def compare(
    tables: Table | Sequence[Table] | None = None, *, age: OneOrMany = None, rate: OneOrMany = None,
    old_rates: Sequence[ArrayLike] | None = None, method: Names = None,
    decimals: int | None = None, by_rate: bool = False, timing: str | None = None,
    term: float | None = None, defer: float | None = None, guarantee: float | None = None,
    frequency: int | None = None, increasing: bool | None = None, decreasing: bool | None = None,
    growth: float | None = None, fractional: str | None = None,
) -> Frame:
    """Rank the methods by their relative errors, over many ages and tables.

    >>> compare("hm", old_rates=[[0.03, 0.05]], method=["A", "G"])["method"].tolist()
    ['G', 'A']
    """
    cases = comparison.Comparison(
        tables=tables, age=age, rate=rate, old_rates=old_rates, method=method, decimals=decimals,
        by_rate=by_rate,
    )
    terms = AnnuityTerms(
        timing=timing, term=term, defer=defer, guarantee=guarantee, frequency=frequency,
        increasing=increasing, decreasing=decreasing, growth=growth, fractional=fractional,
    )
    return _of_lists(Question(comparison.compare, cases, Basis(), terms))


def _of_lists(asked: Question[Results], chart: Chart[Results] | None = None) -> Frame:
    """The job's arguments are lists to be combined, and not a value for each case."""
    for name, value in asked.given().items():
        if np.iterable(value) and not list(value):
            raise UsageError(f"{name} is empty", name)
    return frame_of(asked, answered(asked, by_row=False), chart)

# The formatter would give each keyword a line of its own.
# fmt: off


@documented(CurveSource, curve="Give a path, or text such as \"1y=2%,10y=3%\".", **_UNPREFIXED)
def load_curve(
    curve: Location, *, sheet: str | None = None, column: int | str | None = None,
    date: Dates = None, kind: str | None = None, unit: str | None = None,
    compounding: float | str | None = None, valuation_date: Dates = None,
    date_order: str | None = None, input_decimal: str | None = None, member: str | None = None,
    extrapolate: str | None = None, ultimate_rate: float | None = None,
    last_liquid: float | None = None, convergence: float | None = None, alpha: float | None = None,
) -> Curve:
    """Read a yield curve from a file, or from text as the option --curve takes it.

    >>> print(load_curve("6m=2%,10y=3%", compounding="continuous").discount(10).round(6))
    0.740818
    """
    with renamed({field.name: name for name, field in _UNPREFIXED.items()}):
        source = CurveSource(
            curve=curve, curve_sheet=sheet, curve_column=column, curve_date=date, curve_kind=kind,
            curve_unit=unit, curve_compounding=compounding, valuation_date=valuation_date,
            date_order=date_order, input_decimal=input_decimal, curve_member=member,
            extrapolate=extrapolate, ultimate_rate=ultimate_rate, last_liquid=last_liquid,
            convergence=convergence, alpha=alpha,
        )
        return answered(Question(CurveSource.load, source), by_row=False)


@documented(curves.CurveTerms, CurveSource)
def curve(
    curve: GivenCurve, term: OneOrMany = None, *, spread: OneOrMany = None,
    **more: Unpack[k.CurveKeywords],
) -> Frame:
    """A curve's spot rates, one-year forward rates and discount factors, by default at its terms.

    >>> curve({1: 0.02, 2: 0.03})["forward"].round(4)
    array([0.02  , 0.0401])
    """
    request = curves.CurveTerms(term=term, spread=spread), CurveSource.picked_from(
        {"curve": curve, **more}
    )
    asked = Question(curves.listing, *request)
    return frame_of(asked, answered(asked, by_row=False), plot_curve)
