"""Answers that are tables of their own."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.api import keywords as k
from zinsfuss.api.calls import Frame, answered, as_frame, contract, interest, lives_in, policy_in
from zinsfuss.api.keywords import Each, refusing_others
from zinsfuss.backports import Unpack
from zinsfuss.errors import UsageError
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.jobs.lookups import commutation_columns, k_numbers, lifetimes
from zinsfuss.jobs.other_rates import comparison
from zinsfuss.jobs.worth import cashflows, reserves, riders
from zinsfuss.numerics.arrays import common_shape
from zinsfuss.readers.parsers import Location, Table
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.groups import AnnuityTerms, AtRates, Measures, RateChange
from zinsfuss.request.policy_groups import RiskMeasures
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Results

# The formatter would give each keyword a line of its own.
# fmt: off


@refusing_others
def reserve(
    table: Table, age: ArrayLike, rate: k.Rates = None, *, old_rates: Each = None,
    method: k.Names = None, sensitivity: bool | None = None, variance: bool | None = None,
    **more: Unpack[k.ForReserve],
) -> Frame:
    """Reserves by year, exactly or from `old_rates`. The terms are those of `premium`.

    >>> reserve("sult", 60, 0.05, kind="endowment", term=3)["value"].round(3)
    array([0.   , 0.316, 0.649, 1.   ])
    """
    how = RateChange(old_rates=old_rates, method=method, **k.subset(more, k.OfTableMethods))
    cases, curve = interest(age, rate, more)
    measures = RiskMeasures(sensitivity=sensitivity, variance=variance, **k.subset(more, k.OfRisk))
    basis, terms = contract(table, more, "premium", ["premium"])
    request = cases, basis, terms, policy_in(more), how, measures, curve
    return as_frame(answered(Question(reserves.reserve, *request).flat()).with_keys())


@refusing_others
def survival(
    table: k.Tables, age: Each, term: Each = None, *, defer: Each = None, start_age: Each = None,
    end_age: Each = None, **more: Unpack[k.ForLives],
) -> Frame:
    """The chances of surviving and of dying within a term, and the expectations of life.

    >>> survival("sult", 60, [10, 20])["survival"].round(4)
    array([0.9425, 0.7829])
    """
    cases, lives = lifetimes.Periods(age=age, term=term), lives_in(more)
    basis = Basis(table=table, **k.subset(more, k.OfTable))
    terms = lifetimes.SurvivalTerms(defer=defer, start_age=start_age, end_age=end_age, **lives)
    return as_frame(answered(Question(lifetimes.survival, cases, basis, terms).flat()).with_keys())


@refusing_others
def cashflow(
    payments: Location | CashFlow | Mapping[Any, float] | Sequence[tuple[Any, float]],
    rate: k.Rates = None, *, value: Each = None, near: float | None = None,
    curve: k.GivenCurve | None = None, valuation_date: k.Dates = None,
    input_sheet: str | None = None, hidden_rows: str | None = None,
    sensitivity: bool | None = None, key_rates: bool | None = None, sums: int | None = None,
    old_rates: Each = None, method: k.Names = None, likely: bool | None = None,
    **more: Unpack[k.ForCashflow],
) -> Frame:
    """Your own payments, by time, date or calendar year: at rates, on a curve, or for a `value`.

    >>> cashflow({"2025-01-01": -1000, "2026-01-01": 1050}, value=0)["rate"].round(9)
    array([0.05])
    """
    given = cashflows.Payments(
        payments=payments, value=None if value is None else (np.ravel(value), 0), near=near,
        valuation_date=valuation_date, date_order=more.get("date_order"), input_sheet=input_sheet,
        input_decimal=more.get("input_decimal"), hidden_rows=hidden_rows,
    )
    cases, source = interest(None, rate, {**more, "curve": curve, "valuation_date": valuation_date})
    shape = common_shape(cases.arrays())
    cases = cases.mapped(lambda array: np.broadcast_to(array, shape).ravel())
    settings = k.subset(more, k.OfMethods)
    how = RateChange(old_rates=old_rates, method=method, likely=likely, **settings)
    measures = Measures(sensitivity=sensitivity, key_rates=key_rates, sums=sums)
    asked = Question(cashflows.cashflow, cases, given, how, measures, source)
    return as_frame(answered(asked, by_row=False).with_keys())


@refusing_others
def rider(
    table: Table | None, age: Each, rate: k.Rates = None, *, term: int, event: str | None = None,
    incidence: float | None = None, incidence_table: Table | None = None,
    also: tuple[Table | None, float] | None = None, change: str | None = None,
    paid: str | None = None, share: float | None = None, probability: bool = False,
    **more: Unpack[k.ForRider],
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
    return as_frame(answered(asked.flat()).columns)


def commutation(
    table: Table, rate: ArrayLike, *, age: Each = None, order: int = 2, radix: float | None = None,
    compounding: float | str | None = None,
) -> Frame:
    """The columns D, N, S, … and C, M, R, …, for each rate and each age.

    >>> commutation("hm-textbook", 0.04, age=20)["R"].round()
    array([310719.])
    """
    options = commutation_columns.CommutationOptions(order=order, radix=radix)
    request = AtRates(age=age, rate=rate, compounding=compounding), Basis(table=table), options
    return _of_lists(Question(commutation_columns.commutation, *request))


def k_table(
    table: Table, age: Each = None, rate: Each = None, *, order: Each = None,
    old_rate: float | None = None, terms: Each = None, coefficients: bool = False,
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
    return _of_lists(Question(k_numbers.k_table, *request))


def compare(
    tables: Table | Sequence[Table] | None = None, *, age: Each = None, rate: Each = None,
    old_rates: Sequence[ArrayLike] | None = None, method: k.Names = None,
    decimals: int | None = None, by_rate: bool = False, timing: str | None = None,
    term: float | None = None, defer: float | None = None, guarantee: float | None = None,
    frequency: int | None = None, increasing: bool | None = None, decreasing: bool | None = None,
    growth: float | None = None, fractional: str | None = None,
) -> Frame:
    """The methods ranked by their relative errors. `old_rates` is a list of sets of rates.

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


def _of_lists(asked: Question[Results]) -> Frame:
    """The job's arguments are lists to be combined, and not a value for each case."""
    for name, value in asked.given().items():
        if np.iterable(value) and not list(value):
            raise UsageError(f"{name} is empty", name)
    return as_frame(answered(asked, by_row=False).columns)
