"""Exact values on a life table."""

from numpy.typing import ArrayLike

from zinsfuss.api import keywords as k
from zinsfuss.api.calls import Frame, answered, answered_in, as_frame, contract, interest, policy_in
from zinsfuss.api.keywords import Each, Tables, refusing_others
from zinsfuss.api.one_case import exact_value
from zinsfuss.backports import Unpack
from zinsfuss.errors import warn
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.jobs.worth import values
from zinsfuss.mortality.table import LifeTable
from zinsfuss.numerics.arrays import Floats
from zinsfuss.readers.notation import MOST_BARE_LOADING
from zinsfuss.readers.parsers import Location, Table
from zinsfuss.readers.tables.basis import Basis
from zinsfuss.request.groups import (
    Ages,
    AnnuityTerms,
    CurveSource,
    KnownOfAnyKind,
    OfValues,
    RateChange,
)
from zinsfuss.request.policy_groups import RiskMeasures
from zinsfuss.request.question import Question
from zinsfuss.results.columns import RATE, SPREAD, Column

# The formatter would give each keyword a line of its own.
# fmt: off


@refusing_others
def load_table(
    table: Location, *, sex: str | None = None, year: int | str | None = None,
    selected_at: int | None = None, tail: str | None = None, improvement: Location | None = None,
    base_year: int | None = None, birth_year: int | None = None, age_shift: int = 0,
    loading: float = 1.0, **more: Unpack[k.OfReading],
) -> LifeTable:
    """A life table by its bundled name, its path, `-` or `soa:ID`.

    `sex`, `year` and `selected_at` pick within a file, and the other keywords adjust the table.

    >>> load_table("hm", loading=1.2)
    <LifeTable 'hm, 120% of q', ages 10 to 97>
    """
    basis = Basis(
        table=table, sex=sex, year=year, selected_at=selected_at, tail=tail,
        improvement=improvement, base_year=base_year, birth_year=birth_year, age_shift=age_shift,
        loading=loading, **more,
    )
    loaded = basis.load()
    if (share := basis.loading) > MOST_BARE_LOADING:
        warn(f"a loading of {share:g} multiplies each q by that; {share:g}% is {share / 100:g}")
    return loaded


@refusing_others
def annuity(
    table: Tables, age: Each, rate: k.Rates = None, *, timing: Each = None, term: Each = None,
    defer: Each = None, frequency: Each = None, growth: Each = None, guarantee: Each = None,
    amount: k.ByYears = None, count: Each = None, **more: Unpack[k.ForAnnuity],
) -> Floats:
    """The exact value of a life annuity of 1 a year, or of `amount` a year for `count` lives.

    `timing` is "immediate" (in arrear), "due" or "continuous". Payments start after `defer` years
    and last for `term` years, or for life. There are `frequency` of them a year, and they rise by
    `growth` each year. Those of the first `guarantee` years are paid even after death. `rate`
    may be a `Curve`; `spread` is added to it, and `compounding` says that it is nominal.

    >>> annuity("sult", [20, 80], 0.05, timing="due").round(3)
    array([19.966,  8.548])
    """
    usual = k.OfAnnuity(
        timing=timing, term=term, defer=defer, frequency=frequency, growth=growth,
        guarantee=guarantee,
    )
    return exact_value("annuity", table, age, rate, {**usual, **more}, amount=amount, count=count)


@refusing_others
def insurance(
    table: Tables, age: Each, rate: k.Rates = None, *, kind: Each = None, timing: Each = None,
    term: Each = None, defer: Each = None, frequency: Each = None, growth: Each = None,
    amount: k.ByYears = None, count: Each = None, **more: Unpack[k.ForInsurance],
) -> Floats:
    """The exact value of an insurance of 1, or of `amount` for `count` lives.

    `kind` is "whole-life", "term", "endowment", "pure-endowment" or "fixed-term". The sum is paid
    at the end of the period of death, of which a year has `frequency`, or at death if `timing` is
    "continuous". `term`, `defer` and `growth` are as for `annuity`.

    >>> print(insurance("sult", 57, 0.05, kind="endowment", term=20).round(5))
    0.40118
    """
    usual = k.OfInsurance(
        kind=kind, timing=timing, term=term, defer=defer, frequency=frequency, growth=growth
    )
    return exact_value("insurance", table, age, rate, {**usual, **more}, amount=amount, count=count)


@refusing_others
def premium(
    table: Tables, age: Each, rate: k.Rates = None, *, premium_term: Each = None,
    premium_frequency: Each = None, kind: Each = None, timing: Each = None, term: Each = None,
    defer: Each = None, frequency: Each = None, growth: Each = None, amount: k.ByYears = None,
    expense: k.ByYears = None, lapse: k.ByYears = None, **more: Unpack[k.ForPremium],
) -> Floats:
    """The annual premium for `insurance` with the same terms, or for the `kind` "annuity".

    It is paid for `premium_term` years, or throughout, in `premium_frequency` instalments a year.
    `amount`, `expense` and `lapse` are typed as on the command line, or are mappings by policy
    year. With `percentile` it is the premium that suffices with that chance.

    >>> print(premium("sult", 57, 0.05, kind="endowment", term=20).round(5))
    0.0319
    >>> costs = {"first": "19%", "renewal": "4%"}
    >>> print(premium("sult", 35, 0.05, amount=100_000, expense=costs).round(2))
    534.41
    """
    usual = k.OfInsurance(
        kind=kind, timing=timing, term=term, defer=defer, frequency=frequency, growth=growth
    )
    return exact_value(
        "premium", table, age, rate, {**usual, **more}, premium_term=premium_term,
        premium_frequency=premium_frequency, amount=amount, expense=expense, lapse=lapse,
    )


@refusing_others
def premium_rate(
    table: Tables, age: Each, premium: ArrayLike, **more: Unpack[k.ForPremiumRate]
) -> Floats:
    """The exact rate at which `premium`, with the same keywords, is the one quoted.

    >>> print(premium_rate("sult", 35, 534.41, amount="100k", expense="first=15%; 4%").round(4))
    0.05
    """
    cases = OfValues(age=age, compounding=more.get("compounding"))
    return _behind_premium(RATE, table, cases, CurveSource(), {**more, "premium": premium})


def _behind_premium(
    sought: Column, table: Tables, cases: OfValues, curve: CurveSource, more: dict[str, object]
) -> Floats:
    from zinsfuss.jobs.other_rates.premium_rates import rate_behind

    basis, terms = contract(table, {**more, "kind": None}, "annuity")
    assert isinstance(terms, AnnuityTerms)
    known = KnownOfAnyKind.picked_from({"kind": more.get("kind")})
    asked = Question(rate_behind, cases, basis, terms, known, RateChange(), curve, policy_in(more))
    return answered_in(sought, asked)


@refusing_others
def annuity_rate(
    table: Tables, age: Each, value: ArrayLike, **more: Unpack[k.ForAnnuityRate]
) -> Floats:
    """The exact rate at which `annuity`, with the same keywords, is worth `value`.

    >>> print(annuity_rate("hm-textbook", 20, 17.278).round(5))
    0.045
    """
    cases = OfValues(age=age, value=(value, 0))
    request = cases, *contract(table, more, "annuity"), policy_in(more)
    return answered(Question(values.exact_rates, *request))


@refusing_others
def variance(
    table: Tables, age: Each, rate: k.Rates = None, *, of: str = "annuity",
    **more: Unpack[k.ForVariance],
) -> Floats:
    """The variance of the present value of an annuity or an insurance (`of`), with its keywords.

    >>> print(variance("sult", 65, 0.05, of="insurance").round(5))
    0.02834
    """
    (cases, curve), (basis, terms) = interest(age, rate, more), contract(table, more, of)
    return answered(Question(values.variances, cases, basis, terms, curve))


@refusing_others
def value_on_curve(
    table: Tables, age: Each, curve: k.GivenCurve, *, of: str = "annuity",
    sensitivity: bool | None = None, key_rates: bool | None = None, variance: bool | None = None,
    **more: Unpack[k.ForValueOnCurve],
) -> Frame:
    """An annuity, an insurance or a premium (`of`) on a curve, with its single equivalent rate.

    >>> value_on_curve("sult", 80, {1: 0.05, 60: 0.05}, timing="due")["value"].round(3)
    array([8.548])
    """
    measures = RiskMeasures(
        sensitivity=sensitivity, key_rates=key_rates, variance=variance, **k.subset(more, k.OfRisk)
    )
    cases, source = interest(age, None, {**more, "curve": curve})
    basis, terms = contract(table, more, of, ("annuity", "insurance", "premium"))
    request = cases, basis, terms, policy_in(more), RateChange(), measures, source
    return as_frame(answered(Question(values.value, *request).flat()).with_keys())


@refusing_others
def implied_spread(
    table: Tables, age: Each, value: ArrayLike, curve: k.GivenCurve, *, of: str = "annuity",
    **more: Unpack[k.ForSpread],
) -> Floats:
    """The spread over the curve at which an annuity or an insurance (`of`) is worth `value`.

    Or `of` is "premium", and `value` the one that is quoted.

    >>> print(implied_spread("hm-textbook", 20, 17.278, {1: 0.03, 90: 0.03}).round(5))
    0.015
    """
    _, source = interest(age, None, {**more, "curve": curve})
    if of == "premium":
        return _behind_premium(SPREAD, table, OfValues(age=age), source, {**more, "premium": value})
    cases, (basis, terms) = OfValues(age=age, value=(value, 0)), contract(table, more, of)
    return answered(Question(values.exact_spreads, cases, basis, terms, policy_in(more), source))


@refusing_others
def payments(
    table: Table, age: float, *, kind: str | None = "annuity", **more: Unpack[k.ForOneContract]
) -> CashFlow:
    """One contract's expected payments: an annuity's, or those of an insurance of this `kind`.

    >>> print(payments("hm-textbook", 20).duration(0.04).round(3))
    16.465
    """
    of, keywords = ("annuity", more) if kind == "annuity" else ("insurance", {**more, "kind": kind})
    asked = Question(values.payments, Ages(age=age), *contract(table, keywords, of))
    return answered(asked, by_row=False)


@refusing_others
def total_payments(
    table: Tables, age: Each, amount: k.ByYears = 1, *, of: str = "annuity",
    count: Each = None, **more: Unpack[k.ForPayments],
) -> CashFlow:
    """The expected payments of many annuities or insurances (`of`) together, as `--payments`.

    >>> print(total_payments("sult", [20, 80], [100, 1000], timing="due").value(0.05).round())
    10545.0
    """
    policy = policy_in({**more, "amount": amount, "count": count})
    request = Ages(age=age), *contract(table, more, of), policy
    return answered(Question(values.total_payments, *request))
