"""Random portfolios on arrays, against each contract's own payments."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from zinsfuss.base.arrays import take_rows
from zinsfuss.base.per_row import PerRow
from zinsfuss.contracts.arrays.batch import layouts_of
from zinsfuss.contracts.contract import INSURANCE_KINDS, Annuity, Insurance
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.cashflow import upfront
from zinsfuss.interest.curve import Curve
from zinsfuss.interest.discount import OnCurve
from zinsfuss.interest.flat_mix import flat_mix
from zinsfuss.interest.long_end import SmithWilsonCurve
from zinsfuss.lives.statuses import FRACTIONAL, Lives

TABLES = [z.load_table(name) for name in ("sult", "hm", "us-2000-female")]
CURVE = Curve([0.5, 3.25, 10, 40], [-0.005, 0.01, 0.03, 0.025])
CLOSE = {"rel": 1e-11, "abs": 1e-14}


def random_portfolio(seed, count):
    random = np.random.default_rng(seed)

    def one_of(*options):
        return options[random.integers(len(options))]

    def by_row(low, high, steps=None):
        figures = random.uniform(low, high, one_of(count, count, None))
        return figures if steps is None else np.ceil(figures * steps) / steps

    contract = one_of(Annuity, Annuity, Insurance)
    timing = one_of("immediate", "continuous", "due" if contract is Annuity else "immediate")
    fractional = one_of("udd", "udd", "udd", *FRACTIONAL)
    if (fractional, timing) == ("law", "continuous") or (fractional, contract) == (
        "woolhouse",
        Insurance,
    ):
        fractional = "udd"
    frequency = 1 if timing == "continuous" else one_of(1, 1, 4, 12)
    steps = 1 if fractional == "woolhouse" else None if timing == "continuous" else frequency
    tables = TABLES[: 1 if fractional == "law" else one_of(1, 3)]
    lives = [
        Lives(PerRow(tables, random.integers(len(tables), size=count)), ages)
        for _ in range(one_of(1, 1, 2, 2, 3))
        for ages in [np.broadcast_to(by_row(20, 97, one_of(1, None)), count)]
    ]
    terms = {
        "timing": timing,
        "frequency": frequency,
        "term": one_of(np.inf, by_row(6, 40, steps)),
        "defer": one_of(0, by_row(0, 30, one_of(1, None))),
        "growth": one_of(0, 0, by_row(-0.02, 0.05)),
        "increasing": one_of(False, False, True),
    }
    terms["decreasing"] = np.all(terms["term"] < np.inf) and not terms["increasing"] and seed % 2
    statuses = ["joint", "last-survivor"]
    if contract is Insurance:
        terms["kind"] = None if np.all(terms["term"] == np.inf) else one_of(*INSURANCE_KINDS[1:])
    elif one_of(True, False):
        terms["guarantee"] = by_row(0, 5, steps)
        terms["complete"] = timing == "immediate" and fractional != "woolhouse" and one_of(0, 1)
    elif len(lives) == 2:
        statuses.append("reversionary")
    if contract is Annuity and len(lives) == 2 and one_of(True, False):
        terms["reversion"] = by_row(0, 1)
    elif len(lives) > 1:
        terms["status"] = one_of(*statuses)
    terms = {name: np.asarray(term) for name, term in terms.items()}
    return Portfolio(lives, contract, terms, fractional), by_row(-0.02, 0.1)


@pytest.mark.parametrize("seed", range(56))
def test_everything_asked_of_a_portfolio(seed):
    cases, rates = random_portfolio(seed, count := 24)
    assert list(layouts_of(cases, count)), "it must not fall back on the plain way"
    together, each_rate = Valuation(cases), np.broadcast_to(rates, count)
    flows = [cases.rows(row).first_payments() for row in range(count)]
    sums = [flow.higher_sums(rate, 2) for flow, rate in zip(flows, each_rate, strict=True)]
    assert approx(np.array(sums), **CLOSE) == together.higher_sums(rates, 2).T
    ends = [
        (*np.percentile(flow.times if flow.times.size else 0, [0, 100]), upfront(flow))
        for flow in flows
    ]
    if cases.terms["timing"] != "continuous":
        assert approx(np.array(ends), **CLOSE) == together.payment_span().T
    amounts = np.arange(count) + 1.0
    total = sum((paid * 1.03**-times).sum() for times, paid in together.payments(amounts))
    assert total == approx(amounts @ [flow.value(0.03) for flow in flows], **CLOSE)


@pytest.mark.parametrize("seed", range(56))
def test_a_portfolio_on_curves_and_on_segment_rates(seed):
    cases, spreads = random_portfolio(seed, count := 24)
    twice = np.arange(3 * count) % count  # Rows that recur share a table of discount factors.
    for curve in CURVE, Curve.segments(0.01, 0.04, 0.055):
        dated = cases.dated_for(OnCurve(curve))
        flows = [dated.rows(row).first_payments(curve.kinks) for row in range(count)]
        for discount, order in [
            (OnCurve(curve, np.asarray(0.002)), 0),
            (OnCurve(curve, np.broadcast_to(spreads, count)), 2),
            (OnCurve(curve, key_rates=True), 2),
        ]:
            each = np.broadcast_to(discount.spreads, count)
            plain = [
                discount.for_cases(s).sums_of(f, order) for s, f in zip(each, flows, strict=True)
            ]
            found = Valuation(cases.rows(twice)).sums(
                discount.for_cases(take_rows(discount.spreads, twice)), order
            )
            np.testing.assert_allclose(found.T, np.array(plain)[twice], CLOSE["rel"], CLOSE["abs"])


SMOOTH = [
    Curve({1: 0.02, 2: 0.031, 10: 0.03, 30: 0.042}),
    Curve({1 / 12: 0.052, 0.25: 0.05, 1: 0.047, 5: 0.038, 20: 0.045}, kind="par", compounding=2),
    SmithWilsonCurve(Curve({1: 0.01, 5: 0.025, 20: 0.03}), 0.033),
    Curve.segments(0.03, 0.03, 0.045),
]


@pytest.mark.parametrize("seed", range(200, 240))
def test_a_portfolio_on_a_mix_of_flat_rates(seed):
    cases, _ = random_portfolio(seed, count := 24)
    discount = OnCurve(SMOOTH[seed % 4], np.asarray(0.002), origin=3 * (seed % 3))
    dated, many = cases.dated_for(discount), np.arange(1200) % count
    flows = [dated.rows(row).first_payments(discount.kinks) for row in range(count)]
    assert flat_mix(discount, 0, 120)
    for order in 0, 2:
        plain = np.array([discount.sums_of(flow, order) for flow in flows])
        found = Valuation(cases.rows(many)).sums(discount, order).T
        np.testing.assert_allclose(found, plain[many], CLOSE["rel"], CLOSE["abs"])


def test_a_curve_on_which_later_payments_are_worth_nothing_at_all():
    values = z.annuity("sult", np.linspace(30, 80, 300), Curve({4.5: 1e198}), timing="due")
    assert values == approx(np.ones(300), **CLOSE)


@pytest.mark.parametrize("quotes", [{1: 0.02, 7.25: 0.03}, {1: -0.5, 2: 0.9, 3: -0.5}])
def test_no_mix_stands_in_for_a_curve_with_odd_kinks_or_wild_rates(quotes):
    assert flat_mix(OnCurve(Curve(quotes)), 0, 50) is None


@pytest.mark.parametrize("seed", range(80, 110))
def test_so_many_rows_that_a_lattice_of_rates_is_used(seed):
    few, _ = random_portfolio(seed, 12)
    few = replace(few, fractional="udd").changed(growth=0.01)
    rates = np.random.default_rng(seed).uniform(-0.02, 0.1, 6000)
    many = Valuation(few.rows(np.arange(6000) % 12))
    flows = [few.rows(row).first_payments() for row in range(12)]
    sums = np.array([flow.higher_sums(rates[row::12], 1) for row, flow in enumerate(flows)])
    expected = sums.transpose(1, 2, 0).reshape(2, -1)
    allowed = np.maximum(CLOSE["rel"] * np.abs(expected), CLOSE["abs"])
    assert (np.abs(many.higher_sums(rates, 1) - expected) <= allowed).all()


@pytest.mark.parametrize("lowest, highest", [(0, 0.08), (-0.3, -0.28), (-0.9, 3), (0.5, 0.6)])
@pytest.mark.parametrize(
    "terms", [{}, {"frequency": 12, "defer": 2.5, "growth": 0.3}, {"timing": "continuous"}]
)
def test_one_contract_at_every_whole_age(terms, lowest, highest):
    random = np.random.default_rng(1)
    ages, rates = random.integers(10, 95, 9000), random.uniform(lowest, highest, 9000)
    values = z.annuity(TABLES[1], ages, rates, **terms)
    alone = [z.payments(TABLES[1], ages[row], **terms).value(rates[row]) for row in range(60)]
    assert values[:60] == approx(alone, rel=1e-13, abs=0)
    assert np.abs(z.annuity_rate(TABLES[1], ages, values, **terms) - rates).max() <= 1e-11


@pytest.mark.parametrize("function", [z.annuity, z.insurance, z.premium])
@pytest.mark.parametrize(
    "terms", [{}, {"term": 10, "defer": 1.5, "frequency": 4, "growth": 0.02, "increasing": True}]
)
def test_a_call_with_plain_numbers_equals_one_with_arrays(function, terms):
    ages, rates = [20, 64.3, 96.99, 97, 50], [0.04, -0.01, 0.0, 0.1, -0.5]
    alone = [function("hm", *case, **terms) for case in zip(ages, rates, strict=True)]
    assert alone == approx(function("hm", ages, rates, **terms), rel=1e-13, abs=0)
