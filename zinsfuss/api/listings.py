"""Answers that are tables of their own."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.api.arguments import Dates, Each, EachTable, Lives, Names, Tables
from zinsfuss.api.calls import answered, as_table, named_columns, question
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.jobs.answers import Columns
from zinsfuss.jobs.lookups.commutation import CommutationOptions
from zinsfuss.jobs.lookups.commutation import commutation as commutation_job
from zinsfuss.jobs.lookups.k_table import KNumbers
from zinsfuss.jobs.lookups.k_table import k_table as k_table_job
from zinsfuss.jobs.lookups.survival import Periods, SurvivalTerms
from zinsfuss.jobs.lookups.survival import survival as survival_job
from zinsfuss.jobs.other_rates.compare import Comparison
from zinsfuss.jobs.other_rates.compare import compare as compare_job
from zinsfuss.jobs.request import (
    AnnuityTerms,
    AtRates,
    CurveSource,
    Measures,
    PremiumTerms,
    RateChange,
)
from zinsfuss.jobs.worth import cashflows, reserves, riders
from zinsfuss.readers.fields import FieldGroup, field
from zinsfuss.readers.parsers import PAYMENTS, Location, Table
from zinsfuss.readers.tables.basis import Basis

# fmt: off


def reserve(
    table: Table, age: ArrayLike, rate: ArrayLike, *, premium_term: Each = None,
    premium_frequency: Each = None, kind: Each = None, timing: Each = None, term: Each = None,
    defer: Each = None, start_age: Each = None, end_age: Each = None, frequency: Each = None,
    increasing: Each = None, decreasing: Each = None, growth: Each = None,
    fractional: str | None = None, also: Lives = None, status: str | None = None,
    old_rates: Each = None, method: Names = None, via: str | None = None, k1: Each = None,
    k2: Each = None, k_from: Table | None = None, beta: Each = None, degree: float | None = None,
    parabola_age: int | None = None, pivot: float | None = None, parabola_column: str | None = None,
    standard: Table | None = None, first_payment: float | None = None, horizon: float | None = None,
    sex: Each = None, birth_year: Each = None,
    improvement: Location | Mapping[str, Table] | None = None, base_year: int | None = None,
    valuation_date: Dates = None, birth_date: Dates = None, also_age: Each = None,
    also_birth_date: Dates = None, also_sex: Each = None, also_table: EachTable | None = None,
    also_birth_year: Each = None,
) -> Columns:
    """Net reserves by year, exactly or from `old_rates`.

    >>> reserve("sult", 60, 0.05, kind="endowment", term=3)["value"].round(3)
    array([0.   , 0.316, 0.649, 1.   ])
    """
    asked = question(reserves.reserve, locals(), AtRates, Basis, PremiumTerms, RateChange)
    return named_columns(answered(asked.flat()).columns)


def survival(
    table: Tables, age: Each, term: Each = None, *, defer: Each = None, start_age: Each = None,
    end_age: Each = None, fractional: str | None = None, also: Lives = None, status: Each = None,
    sex: Each = None, birth_year: Each = None,
    improvement: Location | Mapping[str, Table] | None = None, base_year: int | None = None,
    valuation_date: Dates = None, birth_date: Dates = None, also_age: Each = None,
    also_birth_date: Dates = None, also_sex: Each = None, also_table: EachTable | None = None,
    also_birth_year: Each = None,
) -> Columns:
    """The chances of surviving and of dying within a term, and the expectations of life.

    >>> survival("sult", 60, [10, 20])["survival"].round(4)
    array([0.9425, 0.7829])
    """
    asked = question(survival_job, locals(), Periods, Basis, SurvivalTerms)
    return named_columns(answered(asked.flat()).with_keys())


def cashflow(
    payments: Location | CashFlow | Mapping[Any, float] | Sequence[tuple[Any, float]],
    rate: Each = None, *, value: Each = None, near: float | None = None,
    curve: Location | Mapping[float, float] | None = None, valuation_date: Dates = None,
    date_order: str | None = None, input_sheet: str | None = None, input_decimal: str | None = None,
    sensitivity: bool | None = None, key_rates: bool | None = None, sums: int | None = None,
    old_rates: Each = None, method: Names = None, likely: bool | None = None, k1: Each = None,
    k2: Each = None, beta: Each = None, first_payment: float | None = None,
    horizon: float | None = None,
) -> Columns:
    """Your own payments, by time, date or calendar year: at rates, on a curve, or for a `value`.

    >>> cashflow({"2025-01-01": -1000, "2026-01-01": 1050}, value=0)["rate"].round(9)
    array([0.05])
    """
    given = dict(locals())
    given["file"] = given.pop("payments")
    _Argument(payments=payments)
    given["rate"], given["value"] = _listed(rate), None if value is None else (_listed(value), 0)
    asked = question(cashflows.cashflow, given, AtRates, cashflows.Payments, RateChange, Measures, CurveSource)
    return named_columns(answered(asked, by_row=False).with_keys())


def rider(
    table: Table | None, age: Each, rate: ArrayLike, *, term: int, event: str | None = None,
    incidence: float | None = None, incidence_table: Table | None = None,
    also: tuple[Table | None, float] | None = None, change: str | None = None,
    paid: str | None = None, share: float | None = None, probability: bool = False,
) -> Columns:
    """The price of a rider on an endowment or, with no table and age, on a savings contract.

    >>> rider("hm", 30, 0.03, term=20, incidence=0.005)["extra"].round(4)
    array([0.0029])
    """
    asked = question(riders.rider, locals(), AtRates, Basis, riders.Rider)
    return named_columns(answered(asked.flat()).columns)


def commutation(
    table: Table, rate: ArrayLike, *, age: Each = None, order: int = 2, radix: float | None = None,
) -> Columns:
    """The columns D, N, S, … and C, M, R, …, for each rate and each age.

    >>> commutation("hm-textbook", 0.04, age=20)["R"].round()
    array([310719.])
    """
    return as_table(commutation_job, locals(), AtRates, Basis, CommutationOptions)


def k_table(
    table: Table, age: Each = None, rate: Each = None, *, order: Each = None,
    old_rate: float | None = None, terms: Each = None, coefficients: bool = False,
    recursion: bool = False, show: str | None = None,
) -> Columns:
    """Poukka's numbers for each order, age and rate; or by their series about `old_rate`.

    >>> k_table("hm-textbook", 21, 0.04)["k"].round(4)
    array([0.848])
    """
    return as_table(k_table_job, locals(), AtRates, Basis, KNumbers)


def compare(
    tables: Table | Sequence[Table] | None = None, *, age: Each = None, rate: Each = None,
    old_rates: Sequence[ArrayLike] | None = None, method: Names = None, decimals: int | None = None,
    by_rate: bool = False, timing: str | None = None, term: float | None = None,
    defer: float | None = None, guarantee: float | None = None, frequency: int | None = None,
    increasing: bool | None = None, decreasing: bool | None = None, growth: float | None = None,
    fractional: str | None = None,
) -> Columns:
    """The methods ranked by their relative errors. `old_rates` is a list of sets of rates.

    >>> compare("hm", old_rates=[[0.03, 0.05]], method=["A", "G"])["method"].tolist()
    ['G', 'A']
    """
    return as_table(compare_job, locals(), Comparison, Basis, AnnuityTerms)


class _Argument(FieldGroup):
    """So that a refusal has Python's name for the command's FILE."""

    payments = field(PAYMENTS, "")


def _listed(figures: Each) -> Each:
    return None if figures is None else np.ravel(figures)
