"""Exact values on a life table."""

from __future__ import annotations

from numpy.typing import ArrayLike

from zinsfuss.api import keywords as k
from zinsfuss.api.argument_types import ByYears, GivenCurve, OneOrMany, Rates, Tables
from zinsfuss.api.calls import answered, answered_in, contract, framed, interest
from zinsfuss.api.docstrings import OF_CONTRACTS, OF_THREE, OF_TWO, RATE_OR_CURVE, documented
from zinsfuss.api.frames import Frame
from zinsfuss.api.one_case import exact_value
from zinsfuss.base.arrays import Floats
from zinsfuss.base.backports import Unpack
from zinsfuss.base.errors import warn
from zinsfuss.base.wording import one_of
from zinsfuss.files.choices import Location, Table
from zinsfuss.files.tables import catalogue
from zinsfuss.interest.cashflow import CashFlow
from zinsfuss.jobs.values import values
from zinsfuss.lives.table import LifeTable
from zinsfuss.output.charts.values import plot_values
from zinsfuss.request.basis import Basis
from zinsfuss.request.curves import CurveSource
from zinsfuss.request.estimates import KnownOfAnyKind, RateChange
from zinsfuss.request.policies import PolicyTerms, RiskMeasures
from zinsfuss.request.question import Question
from zinsfuss.request.terms import Ages, AnnuityTerms, AtValues, InsuranceTerms, PremiumTerms
from zinsfuss.results.columns import RATE, SPREAD, Column
from zinsfuss.text.notation import MOST_BARE_LOADING

_WHICH_TABLE = (
    'Give a path, "soa:ID" for a table of the Society of Actuaries, a law such as '
    f'"de-moivre:omega=100", or a bundled name: {one_of(catalogue.pair_names())}.'
)

# The formatter would give each keyword a line of its own.
# fmt: off


@documented(Basis, table=_WHICH_TABLE)
def load_table(
    table: Location, *, sex: str | None = None, year: int | str | None = None,
    selected_at: int | None = None, tail: str | None = None,
    improvement: Location | float | None = None, base_year: int | None = None,
    birth_year: int | None = None, age_shift: int = 0, loading: float = 1.0,
    **more: Unpack[k.TableKeywords],
) -> LifeTable:
    """Read a life table, and adjust it if you wish.

    >>> load_table("hm", loading=1.2)
    <LifeTable 'hm, 120% of q', ages 10 to 97>
    """
    basis = Basis.picked_from({
        "table": table, "sex": sex, "year": year, "selected_at": selected_at, "tail": tail,
        "improvement": improvement, "base_year": base_year, "birth_year": birth_year,
        "age_shift": age_shift, "loading": loading, **more,
    })
    loaded = basis.load()
    share = basis.loading
    if share > MOST_BARE_LOADING:
        warn(f"a loading of {share:g} multiplies each q by that; {share:g}% is {share / 100:g}")
    return loaded


@documented(*OF_CONTRACTS, rate=RATE_OR_CURVE)
def annuity(
    table: Tables, age: OneOrMany, rate: Rates = None, *, timing: OneOrMany = None,
    term: OneOrMany = None, defer: OneOrMany = None, frequency: OneOrMany = None,
    growth: OneOrMany = None, guarantee: OneOrMany = None, amount: ByYears = None,
    count: OneOrMany = None, **more: Unpack[k.AnnuityKeywords],
) -> Floats:
    """The exact present value of a life annuity of 1 a year, or of `amount` a year.

    Unless you say otherwise, it is paid at the end of each year, for life. Any figure may be an
    array, and arrays broadcast as in numpy. For durations or a chart, call `move`.

    >>> annuity("sult", [20, 80], 0.05, timing="due").round(3)
    array([19.966,  8.548])
    """
    usual = {
        "timing": timing, "term": term, "defer": defer, "frequency": frequency, "growth": growth,
        "guarantee": guarantee,
    }
    return exact_value("annuity", table, age, rate, {**usual, **more}, amount=amount, count=count)


@documented(InsuranceTerms, *OF_CONTRACTS, rate=RATE_OR_CURVE)
def insurance(
    table: Tables, age: OneOrMany, rate: Rates = None, *, kind: OneOrMany = None,
    timing: OneOrMany = None, term: OneOrMany = None, defer: OneOrMany = None,
    frequency: OneOrMany = None, growth: OneOrMany = None, amount: ByYears = None,
    count: OneOrMany = None, **more: Unpack[k.InsuranceKeywords],
) -> Floats:
    """The exact present value of a life insurance of 1, or of `amount`.

    Any figure may be an array, and arrays broadcast as in numpy.

    >>> print(insurance("sult", 57, 0.05, kind="endowment", term=20).round(5))
    0.40118
    """
    usual = {
        "kind": kind, "timing": timing, "term": term, "defer": defer, "frequency": frequency,
        "growth": growth,
    }
    return exact_value("insurance", table, age, rate, {**usual, **more}, amount=amount, count=count)


@documented(PremiumTerms, *OF_CONTRACTS, rate=RATE_OR_CURVE)
def premium(
    table: Tables, age: OneOrMany, rate: Rates = None, *, premium_term: OneOrMany = None,
    premium_frequency: OneOrMany = None, kind: OneOrMany = None, timing: OneOrMany = None,
    term: OneOrMany = None, defer: OneOrMany = None, frequency: OneOrMany = None,
    growth: OneOrMany = None, amount: ByYears = None, expense: ByYears = None,
    lapse: ByYears = None, **more: Unpack[k.PremiumKeywords],
) -> Floats:
    """The yearly premium for an insurance or an annuity, net or with expenses.

    Any figure may be an array, and arrays broadcast as in numpy.

    >>> print(premium("sult", 57, 0.05, kind="endowment", term=20).round(5))
    0.0319
    >>> costs = {"first": "19%", "renewal": "4%"}
    >>> print(premium("sult", 35, 0.05, amount=100_000, expense=costs).round(2))
    534.41
    """
    usual = {
        "kind": kind, "timing": timing, "term": term, "defer": defer, "frequency": frequency,
        "growth": growth,
    }
    return exact_value(
        "premium", table, age, rate, {**usual, **more}, premium_term=premium_term,
        premium_frequency=premium_frequency, amount=amount, expense=expense, lapse=lapse,
    )


@documented(PremiumTerms, *OF_CONTRACTS)
def premium_rate(
    table: Tables, age: OneOrMany, premium: ArrayLike, **more: Unpack[k.PremiumRateKeywords]
) -> Floats:
    """The exact rate of interest at which a policy's premium is the one quoted.

    >>> print(premium_rate("sult", 35, 534.41, amount="100k", expense="first=15%; 4%").round(4))
    0.05
    """
    cases = AtValues(age=age, compounding=more.get("compounding"))
    return _behind_premium(RATE, table, cases, CurveSource(), {**more, "premium": premium})


def _behind_premium(
    sought: Column, table: Tables, cases: AtValues, curve: CurveSource, more: dict[str, object]
) -> Floats:
    from zinsfuss.jobs.interpolation.premium_rates import rate_behind

    basis, terms = contract(table, {**more, "kind": None}, "annuity")
    assert isinstance(terms, AnnuityTerms)
    known = KnownOfAnyKind.picked_from({"kind": more.get("kind")})
    policy = PolicyTerms.picked_from(more)
    asked = Question(rate_behind, cases, basis, terms, known, RateChange(), curve, policy)
    return answered_in(sought, asked)


@documented(AtValues, *OF_CONTRACTS)
def annuity_rate(
    table: Tables, age: OneOrMany, value: ArrayLike, **more: Unpack[k.AnnuityRateKeywords]
) -> Floats:
    """The exact rate of interest at which a life annuity is worth `value`.

    >>> print(annuity_rate("hm-textbook", 20, 17.278).round(5))
    0.045
    """
    cases = AtValues(age=age, value=(value, 0))
    request = cases, *contract(table, more, "annuity"), PolicyTerms.picked_from(more)
    return answered(Question(values.exact_rates, *request))


@documented(*OF_CONTRACTS, rate=RATE_OR_CURVE, of=OF_TWO)
def variance(
    table: Tables, age: OneOrMany, rate: Rates = None, *, of: str = "annuity",
    **more: Unpack[k.VarianceKeywords],
) -> Floats:
    """The variance of the present value of an annuity or an insurance of 1.

    >>> print(variance("sult", 65, 0.05, of="insurance").round(5))
    0.02834
    """
    (cases, curve), (basis, terms) = interest(age, rate, more), contract(table, more, of)
    return answered(Question(values.variances, cases, basis, terms, curve))


@documented(*OF_CONTRACTS, of=OF_THREE)
def value_on_curve(
    table: Tables, age: OneOrMany, curve: GivenCurve, *, of: str = "annuity",
    sensitivity: bool | None = None, key_rates: bool | None = None, variance: bool | None = None,
    **more: Unpack[k.ValueOnCurveKeywords],
) -> Frame:
    """Value a contract on a yield curve, and find the one flat `rate` that gives the same value.

    >>> value_on_curve("sult", 80, {1: 0.05, 60: 0.05}, timing="due")["value"].round(3)
    array([8.548])
    """
    asked = {"sensitivity": sensitivity, "key_rates": key_rates, "variance": variance}
    measures = RiskMeasures.picked_from({**asked, **more})
    cases, source = interest(age, None, {**more, "curve": curve})
    basis, terms = contract(table, more, of, ("annuity", "insurance", "premium"))
    request = cases, basis, terms, PolicyTerms.picked_from(more), RateChange(), measures, source
    return framed(Question(values.value, *request), plot_values)


@documented(*OF_CONTRACTS, of=OF_THREE, value="The value, or the quoted premium.")
def implied_spread(
    table: Tables, age: OneOrMany, value: ArrayLike, curve: GivenCurve, *, of: str = "annuity",
    **more: Unpack[k.SpreadKeywords],
) -> Floats:
    """The spread over a curve at which a contract has this value, or this premium.

    >>> print(implied_spread("hm-textbook", 20, 17.278, {1: 0.03, 90: 0.03}).round(5))
    0.015
    """
    _, source = interest(age, None, {**more, "curve": curve})
    if of == "premium":
        return _behind_premium(SPREAD, table, AtValues(age=age), source, {**more, "premium": value})
    cases, (basis, terms) = AtValues(age=age, value=(value, 0)), contract(table, more, of)
    policy = PolicyTerms.picked_from(more)
    return answered(Question(values.exact_spreads, cases, basis, terms, policy, source))


@documented(*OF_CONTRACTS, kind='It is "annuity", or any `kind` of `insurance`.')
def payments(
    table: Table, age: float, *, kind: str | None = "annuity", **more: Unpack[k.OneContractKeywords]
) -> CashFlow:
    """The expected payments of one annuity or insurance of 1, as a `CashFlow`.

    >>> print(payments("hm-textbook", 20).duration(0.04).round(3))
    16.465
    """
    of, keywords = ("annuity", more) if kind == "annuity" else ("insurance", {**more, "kind": kind})
    asked = Question(values.payments, Ages(age=age), *contract(table, keywords, of))
    return answered(asked, by_row=False)


@documented(*OF_CONTRACTS, of=OF_TWO)
def total_payments(
    table: Tables, age: OneOrMany, amount: ByYears = 1, *, of: str = "annuity",
    count: OneOrMany = None, **more: Unpack[k.PaymentsKeywords],
) -> CashFlow:
    """The expected payments of many annuities or insurances together, as a `CashFlow`.

    >>> print(total_payments("sult", [20, 80], [100, 1000], timing="due").value(0.05).round())
    10545.0
    """
    policy = PolicyTerms.picked_from({**more, "amount": amount, "count": count})
    request = Ages(age=age), *contract(table, more, of), policy
    return answered(Question(values.total_payments, *request))
