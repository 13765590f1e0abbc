"""Exact values on a life table."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.api.arguments import Dates, Each, EachTable, Lives, Tables
from zinsfuss.api.calls import answered, question, terms_of, values_of
from zinsfuss.api.one_case import exact_value
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.errors import UsageError
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.interest.payment_totals import PaymentTotals
from zinsfuss.jobs.answers import Columns
from zinsfuss.jobs.common.lives import with_ages
from zinsfuss.jobs.common.portfolios import portfolio_of
from zinsfuss.jobs.request import (
    Ages,
    AnnuityTerms,
    AtRates,
    InsuranceTerms,
    OfValues,
    PremiumTerms,
    Terms,
)
from zinsfuss.jobs.worth import values
from zinsfuss.mortality.table import LifeTable
from zinsfuss.numerics.arrays import Floats, require
from zinsfuss.readers.fields import FieldGroup, field
from zinsfuss.readers.parsers import NUMBERS, Location, Table
from zinsfuss.readers.tables.basis import Basis

# fmt: off


def load_table(
    table: Location, *, sex: str | None = None, year: int | str | None = None,
    sheet: str | None = None, column: int | str | None = None,
    where: Mapping[str, object] | None = None, measure: str | None = None, unit: str | None = None,
    decimal: str | None = None, select_rows: str | None = None, expand: bool = False,
    selected_at: int | None = None, tail: str | None = None, improvement: Location | None = None,
    base_year: int | None = None, birth_year: int | None = None, age_shift: int = 0,
    loading: float = 1.0, first_age: int | None = None, last_age: int | None = None,
    encoding: str | None = None, member: str | None = None, improvement_sheet: str | None = None,
    improvement_column: int | str | None = None,
    improvement_where: Mapping[str, object] | None = None, improvement_member: str | None = None,
    improvement_unit: str | None = None, improvement_decimal: str | None = None,
    improvement_sign: str | None = None,
) -> LifeTable:
    """A bundled name, a path, `-` or `soa:ID`.

    >>> load_table("hm", loading=1.2)
    <LifeTable 'hm, 120% of q', ages 10 to 97>
    """
    return Basis(**locals()).load()


def annuity(
    table: Tables, age: Each, rate: ArrayLike, *, timing: Each = None, term: Each = None,
    defer: Each = None, start_age: Each = None, end_age: Each = None, guarantee: Each = None,
    complete: Each = None, frequency: Each = None, increasing: Each = None, decreasing: Each = None,
    growth: Each = None, fractional: str | None = None, also: Lives = None, status: Each = None,
    reversion: Each = None, sex: Each = None, birth_year: Each = None,
    improvement: Location | Mapping[str, Table] | None = None, base_year: int | None = None,
    valuation_date: Dates = None, birth_date: Dates = None, also_age: Each = None,
    also_birth_date: Dates = None, also_sex: Each = None, also_table: EachTable | None = None,
    also_birth_year: Each = None,
) -> Floats:
    """The exact value of a life annuity of 1 a year.

    >>> annuity("sult", [20, 80], 0.05, timing="due").round(3)
    array([19.966,  8.548])
    """
    return exact_value(locals(), AnnuityTerms)


def insurance(
    table: Tables, age: Each, rate: ArrayLike, *, kind: Each = None, timing: Each = None,
    term: Each = None, defer: Each = None, start_age: Each = None, end_age: Each = None,
    frequency: Each = None, increasing: Each = None, decreasing: Each = None, growth: Each = None,
    fractional: str | None = None, also: Lives = None, status: Each = None, sex: Each = None,
    birth_year: Each = None, improvement: Location | Mapping[str, Table] | None = None,
    base_year: int | None = None, valuation_date: Dates = None, birth_date: Dates = None,
    also_age: Each = None, also_birth_date: Dates = None, also_sex: Each = None,
    also_table: EachTable | None = None, also_birth_year: Each = None,
) -> Floats:
    """The exact value of an insurance of 1.

    >>> print(insurance("sult", 57, 0.05, kind="endowment", term=20).round(5))
    0.40118
    """
    return exact_value(locals(), InsuranceTerms)


def premium(
    table: Tables, age: Each, rate: ArrayLike, *, premium_term: Each = None,
    premium_frequency: Each = None, kind: Each = None, timing: Each = None, term: Each = None,
    defer: Each = None, start_age: Each = None, end_age: Each = None, frequency: Each = None,
    increasing: Each = None, decreasing: Each = None, growth: Each = None,
    fractional: str | None = None, also: Lives = None, status: Each = None, sex: Each = None,
    birth_year: Each = None, improvement: Location | Mapping[str, Table] | None = None,
    base_year: int | None = None, valuation_date: Dates = None, birth_date: Dates = None,
    also_age: Each = None, also_birth_date: Dates = None, also_sex: Each = None,
    also_table: EachTable | None = None, also_birth_year: Each = None,
) -> Floats:
    """The net annual premium for `insurance` with the same terms.

    >>> print(premium("sult", 57, 0.05, kind="endowment", term=20).round(5))
    0.0319
    """
    return exact_value(locals(), PremiumTerms)


def annuity_rate(
    table: Tables, age: Each, value: ArrayLike, *, timing: Each = None, term: Each = None,
    defer: Each = None, start_age: Each = None, end_age: Each = None, guarantee: Each = None,
    complete: Each = None, frequency: Each = None, increasing: Each = None, decreasing: Each = None,
    growth: Each = None, fractional: str | None = None, also: Lives = None, status: Each = None,
    reversion: Each = None, sex: Each = None, birth_year: Each = None,
    improvement: Location | Mapping[str, Table] | None = None, base_year: int | None = None,
    valuation_date: Dates = None, birth_date: Dates = None, also_age: Each = None,
    also_birth_date: Dates = None, also_sex: Each = None, also_table: EachTable | None = None,
    also_birth_year: Each = None,
) -> Floats:
    """The exact rate at which `annuity` is worth `value`.

    >>> print(annuity_rate("hm-textbook", 20, 17.278).round(5))
    0.045
    """
    given = locals() | {"value": (value, 0)}
    return answered(question(values.exact_rates, given, OfValues, Basis, AnnuityTerms))


def variance(
    table: Tables, age: Each, rate: ArrayLike, *, of: str = "annuity", kind: Each = None,
    timing: Each = None, term: Each = None, defer: Each = None, start_age: Each = None,
    end_age: Each = None, guarantee: Each = None, complete: Each = None, frequency: Each = None,
    increasing: Each = None, decreasing: Each = None, growth: Each = None,
    fractional: str | None = None, also: Lives = None, status: Each = None, reversion: Each = None,
    sex: Each = None, birth_year: Each = None,
    improvement: Location | Mapping[str, Table] | None = None, base_year: int | None = None,
    valuation_date: Dates = None, birth_date: Dates = None, also_age: Each = None,
    also_birth_date: Dates = None, also_sex: Each = None, also_table: EachTable | None = None,
    also_birth_year: Each = None,
) -> Floats:
    """The variance of the present value of an annuity or an insurance (`of`).

    >>> print(variance("sult", 65, 0.05, of="insurance").round(5))
    0.02834
    """
    given = dict(locals())
    return answered(question(values.variances, given, AtRates, Basis, terms_of(given)))


def value_on_curve(
    table: Tables, age: Each, curve: Location | Mapping[float, float], *, of: str = "annuity",
    kind: Each = None, timing: Each = None, term: Each = None, defer: Each = None,
    start_age: Each = None, end_age: Each = None, guarantee: Each = None, complete: Each = None,
    frequency: Each = None, increasing: Each = None, decreasing: Each = None, growth: Each = None,
    fractional: str | None = None, also: Lives = None, status: Each = None, reversion: Each = None,
    sex: Each = None, birth_year: Each = None,
    improvement: Location | Mapping[str, Table] | None = None, base_year: int | None = None,
    valuation_date: Dates = None, birth_date: Dates = None, also_age: Each = None,
    also_birth_date: Dates = None, also_sex: Each = None, also_table: EachTable | None = None,
    also_birth_year: Each = None, sensitivity: bool | None = None, key_rates: bool | None = None,
    variance: bool | None = None,
) -> Columns:
    """An annuity or an insurance (`of`) on spot rates by term, with its single equivalent rate.

    >>> value_on_curve("sult", 80, {1: 0.05, 60: 0.05}, timing="due")["value"].round(3)
    array([8.548])
    """
    return values_of(locals())


def payments(
    table: Table, age: float, *, kind: str | None = "annuity", timing: str | None = None,
    term: float | None = None, defer: float | None = None, start_age: float | None = None,
    end_age: float | None = None, guarantee: float | None = None, complete: bool | None = None,
    frequency: int | None = None, increasing: bool | None = None, decreasing: bool | None = None,
    growth: float | None = None, fractional: str | None = None, also: Lives = None,
    status: Each = None, reversion: float | None = None,
) -> CashFlow:
    """One contract's expected payments: an annuity, or an insurance of the given kind.

    >>> print(payments("hm-textbook", 20).duration(0.04).round(3))
    16.465
    """
    given = locals() | ({"kind": None} if kind == "annuity" else {})
    terms = AnnuityTerms if kind == "annuity" else InsuranceTerms
    return answered(question(_payments, given, Ages, Basis, terms), by_row=False)


def total_payments(
    table: Tables, age: Each, amount: ArrayLike = 1, *, of: str = "annuity", kind: Each = None,
    timing: Each = None, term: Each = None, defer: Each = None, start_age: Each = None,
    end_age: Each = None, guarantee: Each = None, complete: Each = None, frequency: Each = None,
    increasing: Each = None, decreasing: Each = None, growth: Each = None,
    fractional: str | None = None, also: Lives = None, status: Each = None, reversion: Each = None,
    sex: Each = None, birth_year: Each = None,
    improvement: Location | Mapping[str, Table] | None = None, base_year: int | None = None,
    valuation_date: Dates = None, birth_date: Dates = None, also_age: Each = None,
    also_birth_date: Dates = None, also_sex: Each = None, also_table: EachTable | None = None,
    also_birth_year: Each = None,
) -> CashFlow:
    """The expected payments of many annuities or insurances (`of`) together, as `--payments`.

    >>> print(total_payments("sult", [20, 80], [100, 1000], timing="due").value(0.05).round())
    10545.0
    """
    given = dict(locals())
    return answered(question(_total, given, _Holdings, Basis, terms_of(given)))


# fmt: on
def _payments(cases: Ages, basis: Basis, terms: Terms) -> CashFlow:
    portfolio = portfolio_of(with_ages(cases, terms), basis, terms)
    for name in (
        n for fields in (cases, basis, terms) for n in fields.given() if _is_many(fields, n)
    ):
        raise UsageError(f"{name} must be one value: these are one contract's payments", name)
    return portfolio.first_payments()


def _is_many(fields: FieldGroup, name: str) -> bool:
    return any(own.size != 1 for own in type(fields)(**{name: getattr(fields, name)}).arrays())


class _Holdings(Ages):
    amount = field(NUMBERS, "A year's payments, or the sum insured.", 1)


def _total(cases: _Holdings, basis: Basis, terms: Terms) -> CashFlow:
    amounts, tally = cases.amount, PaymentTotals()
    require(np.isfinite(amounts), amounts, lambda bad: f"amount cannot be {bad}", "amount")
    tally.add(Valuation(portfolio_of(with_ages(cases, terms), basis, terms)).payments(amounts))
    return tally.flow()
