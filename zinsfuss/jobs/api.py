"""The public functions. Rates are fractions, and a keyword is the option of the same name.

Each hands its arguments to the facts that the command line and `--input` also fill.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.errors import MethodError, UsageError
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.jobs import interpolation, reserves, riders, values
from zinsfuss.jobs.commutation import Summing
from zinsfuss.jobs.commutation import commutation as commutation_job
from zinsfuss.jobs.compare import Contest
from zinsfuss.jobs.compare import compare as compare_job
from zinsfuss.jobs.k_table import KNumbers
from zinsfuss.jobs.k_table import k_table as k_table_job
from zinsfuss.jobs.portfolios import portfolio_of
from zinsfuss.jobs.python_calls import answered, as_table, as_typed, named_columns, question
from zinsfuss.jobs.request import (
    Ages,
    AnnuityTerms,
    AtRates,
    Cover,
    Curve,
    Extras,
    Known,
    Move,
    OfValues,
    Policy,
    Terms,
)  # fmt: skip
from zinsfuss.jobs.results import LIKELY, Columns
from zinsfuss.methods.estimates import Estimate
from zinsfuss.mortality.table import LifeTable
from zinsfuss.numerics.arrays import Floats
from zinsfuss.readers.forms import Location, Table
from zinsfuss.readers.tables.basis import Basis

Each = ArrayLike | None  # one value for all cases, or an array with one for each
Lives = Sequence[tuple[Table | None, float]] | None
KnownValues = Mapping[float, ArrayLike] | Sequence[tuple[ArrayLike, ArrayLike]]
Names = str | Sequence[str] | None
_CONTRACTS: dict[str, type[Terms]] = {
    "annuity": AnnuityTerms,
    "insurance": Cover,
    "premium": Policy,
}

# The formatter would give each keyword a line of its own.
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
    table: Table, age: ArrayLike, rate: ArrayLike, *, timing: Each = None, term: Each = None,
    defer: Each = None, start_age: Each = None, end_age: Each = None, guarantee: Each = None,
    complete: Each = None, frequency: Each = None, increasing: Each = None, growth: Each = None,
    fractional: str | None = None, also: Lives = None, status: str | None = None,
) -> Floats:
    """The exact value of a life annuity of 1 a year.

    >>> annuity("sult", [20, 80], 0.05, timing="due").round(3)
    array([19.966,  8.548])
    """
    return answered(question(values.exact_values, locals(), AtRates, Basis, AnnuityTerms))


def insurance(
    table: Table, age: ArrayLike, rate: ArrayLike, *, kind: Each = None, timing: Each = None,
    term: Each = None, defer: Each = None, start_age: Each = None, end_age: Each = None,
    frequency: Each = None, increasing: Each = None, growth: Each = None,
    fractional: str | None = None, also: Lives = None, status: str | None = None,
) -> Floats:
    """The exact value of an insurance of 1.

    >>> print(insurance("sult", 57, 0.05, kind="endowment", term=20).round(5))
    0.40118
    """
    return answered(question(values.exact_values, locals(), AtRates, Basis, Cover))


def premium(
    table: Table, age: ArrayLike, rate: ArrayLike, *, premium_term: Each = None, kind: Each = None,
    timing: Each = None, term: Each = None, defer: Each = None, start_age: Each = None,
    end_age: Each = None, frequency: Each = None, increasing: Each = None, growth: Each = None,
    fractional: str | None = None, also: Lives = None, status: str | None = None,
) -> Floats:
    """The net annual premium for `insurance` with the same terms.

    >>> print(premium("sult", 57, 0.05, kind="endowment", term=20).round(5))
    0.0319
    """
    return answered(question(values.exact_values, locals(), AtRates, Basis, Policy))


def annuity_rate(
    table: Table, age: ArrayLike, value: ArrayLike, *, timing: Each = None, term: Each = None,
    defer: Each = None, start_age: Each = None, end_age: Each = None, guarantee: Each = None,
    complete: Each = None, frequency: Each = None, increasing: Each = None, growth: Each = None,
    fractional: str | None = None, also: Lives = None, status: str | None = None,
) -> Floats:
    """The exact rate at which `annuity` is worth `value`.

    >>> print(annuity_rate("hm-textbook", 20, 17.278).round(5))
    0.045
    """
    given = locals() | {"value": (value, 0)}
    return answered(question(values.exact_rates, given, OfValues, Basis, AnnuityTerms))


def payments(
    table: Table, age: float, *, kind: str | None = "annuity", timing: str | None = None,
    term: float | None = None, defer: float | None = None, start_age: float | None = None,
    end_age: float | None = None, guarantee: float | None = None, complete: bool | None = None,
    frequency: int | None = None, increasing: bool | None = None, growth: float | None = None,
    fractional: str | None = None, also: Lives = None, status: str | None = None,
) -> CashFlow:
    """One contract's expected payments: an annuity, or an insurance of the given kind.

    >>> print(payments("hm-textbook", 20).duration(0.04).round(3))
    16.465
    """
    given = locals() | ({"kind": None} if kind == "annuity" else {})
    terms = AnnuityTerms if kind == "annuity" else Cover
    return answered(question(_payments, given, Ages, Basis, terms), by_row=False)


def interpolate(
    known: KnownValues | None = None, rate: Each = None, *, method: str = "auto",
    likely: bool | None = None, bounds: str | None = None, change: KnownValues | None = None,
    assets: Each = None, factors: Location | None = None, age: Each = None, old_rates: Each = None,
    period: bool | None = None, sex: str | None = None, sheet: str | None = None,
    column: int | str | None = None, where: Mapping[str, object] | None = None,
    rounding: Each = None, duration: Each = None, modified_duration: Each = None,
    convexity: Each = None, macaulay_convexity: Each = None, kind: str | None = None,
    k1: Each = None, k2: Each = None, beta: Each = None, first_payment: float | None = None,
    horizon: float | None = None, timing: Each = None, term: Each = None, defer: Each = None,
    start_age: Each = None, end_age: Each = None, guarantee: Each = None, complete: Each = None,
    frequency: Each = None, increasing: Each = None, growth: Each = None,
) -> Estimate:
    """The value at `rate`, from values at other rates, with bounds that must hold.

    `rounding` is half a unit of the figures' last digit. Without it a number is exact, and text
    such as "€121.9m" is as precise as its digits. `change`, `duration` (Macaulay) and `convexity`
    (modified) go with one known value. `factors` and `age` take the place of `known`.

    >>> found = interpolate({0.03: 22.775, 0.05: 16.454}, 0.04, method="AH", k1=0.844)
    >>> print(found.value.round(3), found.lower < 19.183 < found.upper)
    19.185 True
    """
    return _estimate(locals(), AtRates)


def invert_rate(
    known: KnownValues | None = None, value: Each = None, *, method: str = "auto",
    likely: bool | None = None, bounds: str | None = None, change: KnownValues | None = None,
    assets: Each = None, factors: Location | None = None, age: Each = None, old_rates: Each = None,
    period: bool | None = None, sex: str | None = None, sheet: str | None = None,
    column: int | str | None = None, where: Mapping[str, object] | None = None,
    rounding: Each = None, duration: Each = None, modified_duration: Each = None,
    convexity: Each = None, macaulay_convexity: Each = None, kind: str | None = None,
    k1: Each = None, k2: Each = None, beta: Each = None, first_payment: float | None = None,
    horizon: float | None = None, timing: Each = None, term: Each = None, defer: Each = None,
    start_age: Each = None, end_age: Each = None, guarantee: Each = None, complete: Each = None,
    frequency: Each = None, increasing: Each = None, growth: Each = None,
) -> Estimate:
    """The rate behind `value`, with bounds. The keywords are those of `interpolate`.

    >>> print(invert_rate({0.03: 22.775, 0.05: 16.454}, 19.183, rounding=0.0005).value.round(4))
    0.04
    """
    return _estimate(locals(), OfValues)


def move(
    table: Table, age: ArrayLike, rate: ArrayLike, old_rates: Each = None, *, of: str = "annuity",
    method: Names = None, likely: bool | None = None, bounds: str | None = None,
    via: str | None = None, k1: Each = None, k2: Each = None, k_from: Table | None = None,
    beta: Each = None, degree: float | None = None, parabola_age: int | None = None,
    pivot: float | None = None, parabola_column: str | None = None, standard: Table | None = None,
    first_payment: float | None = None, horizon: float | None = None, kind: Each = None,
    premium_term: Each = None, timing: Each = None, term: Each = None, defer: Each = None,
    start_age: Each = None, end_age: Each = None, guarantee: Each = None, complete: Each = None,
    frequency: Each = None, increasing: Each = None, growth: Each = None,
    fractional: str | None = None, also: Lives = None, status: str | None = None,
) -> Columns:
    """An annuity, an insurance or a premium (`of`), moved from `old_rates` by each method.

    >>> move("hm", 40, 0.03, 0.04, method=["palmqvist", "poukka"])["error"].round(4)
    array([0.0031, 0.0066])
    """
    return _values(locals())


def value_on_curve(
    table: Table, age: ArrayLike, curve: Location | Mapping[float, float], *, of: str = "annuity",
    kind: Each = None, timing: Each = None, term: Each = None, defer: Each = None,
    start_age: Each = None, end_age: Each = None, guarantee: Each = None, complete: Each = None,
    frequency: Each = None, increasing: Each = None, growth: Each = None,
    fractional: str | None = None, also: Lives = None, status: str | None = None,
) -> Columns:
    """An annuity or an insurance (`of`) on spot rates by term, with its single equivalent rate.

    >>> value_on_curve("sult", 80, {1: 0.05, 60: 0.05}, timing="due")["value"].round(3)
    array([8.548])
    """
    return _values(locals())


def reserve(
    table: Table, age: ArrayLike, rate: ArrayLike, *, premium_term: Each = None, kind: Each = None,
    timing: Each = None, term: Each = None, defer: Each = None, start_age: Each = None,
    end_age: Each = None, frequency: Each = None, increasing: Each = None, growth: Each = None,
    fractional: str | None = None, also: Lives = None, status: str | None = None,
    old_rates: Each = None, method: Names = None, via: str | None = None, k1: Each = None,
    k2: Each = None, k_from: Table | None = None, beta: Each = None, degree: float | None = None,
    parabola_age: int | None = None, pivot: float | None = None, parabola_column: str | None = None,
    standard: Table | None = None, first_payment: float | None = None, horizon: float | None = None,
) -> Columns:
    """Net reserves by year, exactly or from `old_rates`.

    >>> reserve("sult", 60, 0.05, kind="endowment", term=3)["value"].round(3)
    array([0.   , 0.316, 0.649, 1.   ])
    """
    asked = question(reserves.reserve, locals(), AtRates, Basis, Policy, Move)
    return named_columns(answered(asked.flat()).columns)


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


def commutation(table: Table, rate: ArrayLike, *, age: Each = None, order: int = 2) -> Columns:
    """The columns D, N, S, … and C, M, R, …, for each rate and each age.

    >>> commutation("hm-textbook", 0.04, age=20)["R"].round()
    array([310719.])
    """
    return as_table(commutation_job, locals(), AtRates, Basis, Summing)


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
    old_rates: Sequence[ArrayLike] | None = None, method: Names = None,
    decimals: int | None = None, by_rate: bool = False, timing: str | None = None,
    term: float | None = None, defer: float | None = None, guarantee: float | None = None,
    frequency: int | None = None, increasing: bool | None = None, growth: float | None = None,
    fractional: str | None = None,
) -> Columns:
    """The methods ranked by their relative errors. `old_rates` is a list of sets of rates.

    >>> compare("hm", old_rates=[[0.03, 0.05]], method=["A", "G"])["method"].tolist()
    ['G', 'A']
    """
    return as_table(compare_job, locals(), Contest, Basis, AnnuityTerms)


# fmt: on
def _payments(cases: Ages, basis: Basis, terms: Terms) -> CashFlow:
    portfolio = portfolio_of(cases, basis, terms)
    for name in (name for name, own in portfolio.terms.items() if np.size(own) != 1):
        raise UsageError(f"{name} must be one value: these are one contract's payments", name)
    contract, status = portfolio.case(portfolio.terms)
    return contract.payments(status)


def _values(arguments: dict[str, Any]) -> Columns:
    given = dict(arguments)
    offered = list(_CONTRACTS)[: 2 if "curve" in given else 3]
    if (of := given.pop("of")) not in offered:
        raise UsageError(f"of must be {' or '.join(offered)}, not {of!r}", "of")
    asked = question(values.value, given, AtRates, Basis, _CONTRACTS[of], Move, Extras, Curve)
    return named_columns(answered(asked.flat()).with_keys())


def _estimate(arguments: dict[str, Any], cases: type[Ages]) -> Estimate:
    given = as_typed(arguments)
    job = interpolation.interpolate if cases is AtRates else interpolation.invert_rate
    asked = question(job, given, cases, Basis, AnnuityTerms, Known, Move)
    # Unless the terms vary, the arrays keep their shapes, so that each curve is fitted once.
    varies = "factors" in asked.given() or any(a.ndim for a in AnnuityTerms(**given).arrays())
    found, *others = answered(asked.flat() if varies else asked).methods
    if others:
        raise MethodError("ask for one method at a time", "method")
    own = {name: (c.reshape(asked.shape()) if varies else c)[()] for name, c in found.items()}
    estimate = Estimate(
        own["value" if cases is AtRates else "rate"], own["lower"], own["upper"], own["note"]
    )
    estimate.likely_lower, estimate.likely_upper = map(own.get, LIKELY)
    return estimate
