"""Reserves and variances of many policies, against sums over the years of death."""

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z

TABLE = z.load_table("hm")


@pytest.fixture
def on_arrays_alone(monkeypatch):
    def handed_on(*_):
        raise AssertionError("these policies must not go to the plain engine")

    monkeypatch.setattr("zinsfuss.contracts.distribution.distribution", handed_on)
    monkeypatch.setattr("zinsfuss.contracts.reserves.reserves", handed_on)


def alive(age, years):
    living = np.cumprod(np.append(1, 1 - TABLE.qx))
    ages = np.arange(len(living)) + TABLE.first_age
    return np.interp(age + years, ages, living) / np.interp(age, ages, living)


def policies(seed, count):
    random = np.random.default_rng(seed)
    ages = random.integers(25, 60, count) + (seed % 2) * random.random(count)
    rates = random.uniform(-0.01, 0.08, count) if seed % 4 > 1 else np.full(count, 0.03)
    return ages, rates, random.integers(5, 30, count)


def variance_of(chances, values):
    return (chances * (values - (chances * values).sum()) ** 2).sum()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["term", "endowment", "pure-endowment"])
def test_reserves_follow_the_recursion_from_year_to_year(on_arrays_alone, kind, seed):
    ages, rates, terms = policies(seed, 300)
    policy = {"kind": kind, "term": terms, "premium_term": terms - 3, "growth": 0.02}
    found = z.reserve(TABLE, ages, rates, **policy)
    by_policy = np.split(found["value"], np.flatnonzero(found["year"] == 0)[1:])
    for age, rate, term, reserves in zip(ages, rates, terms, by_policy, strict=True):
        years = np.arange(term)
        living, sums, v = alive(age, np.arange(term + 1)), 1.02**years, 1 / (1 + rate)
        claims = -np.diff(living) * sums * (kind != "pure-endowment")
        maturity, is_paying = sums[-1] * (kind != "term"), years < term - 3
        benefits = claims @ v ** (years + 1) + living[-1] * maturity * v**term
        premiums = is_paying * benefits / ((is_paying * living[:-1]) @ v**years)
        fund = (reserves[:-1] + premiums) * living[:-1] * (1 + rate) - claims
        np.testing.assert_allclose(reserves[1:], fund / living[1:], atol=1e-12)
        assert reserves[0] == 0 and reserves[-1] == approx(maturity, abs=1e-12)


@pytest.mark.parametrize(
    "terms",
    [
        {"frequency": 12, "premium_frequency": 4, "increasing": True},
        {"timing": "continuous", "kind": "endowment", "defer": 2},
        {"decreasing": True, "also": [("hm", 45.5)]},
        {"kind": "endowment", "also": [("hm", 45)], "status": "last-survivor"},
        {"kind": "fixed-term", "premium_term": 4},
    ],
)
def test_many_reserves_equal_each_alone(terms):
    ages, rates, years = policies(3, 14)
    alone = [
        z.reserve(TABLE, age, rate, term=term, **terms)["value"]
        for age, rate, term in zip(ages, rates, years, strict=True)
    ]
    together = z.reserve(TABLE, ages, rates, term=years, **terms)["value"]
    np.testing.assert_allclose(together, np.concatenate(alone), atol=1e-12)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["term", "endowment", "pure-endowment"])
def test_variances_of_insurances(on_arrays_alone, kind, seed):
    ages, rates, terms = policies(seed, 2000)
    policy = {"kind": kind, "term": terms, "defer": 2, "increasing": True}
    found = z.variance(TABLE, ages, rates, of="insurance", **policy)
    for age, rate, term, variance in zip(ages[:40], rates, terms, found, strict=False):
        years = np.arange(1, 100)
        on_death = (years - 2).clip(0) * (1 + rate) ** -years * (kind != "pure-endowment")
        maturity = term * (1 + rate) ** -(term + 2) * (kind != "term")
        values = np.where(years <= term + 2, on_death, maturity)
        assert variance == approx(variance_of(-np.diff(alive(age, np.arange(100))), values))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("guarantee, reversion", [(0, 0), (3, 0), (0, 0.6), (3, 0.6)])
def test_variances_of_pensions(on_arrays_alone, guarantee, reversion, seed):
    ages, rates, terms = policies(seed, 4000)
    policy = {"timing": "due", "frequency": 2, "defer": 4, "growth": 0.02, "guarantee": guarantee}
    spouse = {"also": [(TABLE, ages + 3)], "reversion": reversion} if reversion else {}
    found = z.variance(TABLE, ages, rates, term=terms, **policy, **spouse)
    for age, rate, term, variance in zip(ages[:10], rates, terms, found, strict=False):
        dates = np.arange(200) / 2
        due = (dates >= 4) * (dates < 4 + term) * 1.02 ** ((dates - 4) // 1) / 2
        paid = np.cumsum(due * (1 + rate) ** -dates)  # It goes by the last date that one sees.
        to_member = np.where(dates >= 4, np.maximum(paid, paid[7 + 2 * guarantee]), 0)
        values = to_member[:, None] + reversion * (paid - paid[:, None]).clip(0)
        member, other = (-np.diff(alive(x, dates), append=0) for x in (age, age + 3))
        assert variance == approx(variance_of(np.outer(member, other), values))


@pytest.mark.parametrize("count", [1, 14])
def test_variance_of_woolhouses_continuous_payments(count):
    """His formula pays half of a year's amount at each of its ends."""
    ages, rates, terms = policies(2, count)
    contract = {"timing": "continuous", "fractional": "woolhouse"}
    found = z.variance(TABLE, ages, rates, term=terms, **contract)
    for age, rate, term, variance in zip(ages, rates, terms, found, strict=True):
        years = np.arange(100)
        due = (years < term) / 2 + (years > 0) * (years <= term) / 2
        deaths = -np.diff(alive(age, years), append=0)
        expected = variance_of(deaths, np.cumsum(due * (1 + rate) ** -years))
        assert variance == approx(expected, rel=1e-9)


def test_a_tiny_variance_keeps_its_digits():
    """All is guaranteed, so only a death in the year of deferral changes what is paid."""
    q, rates = 1e-11, np.linspace(0.01, 0.05, 14)
    table = z.LifeTable([q] * 10 + [0.5, 1])
    found = z.variance(table, 0, rates, defer=1, term=5, guarantee=5)
    certain = (1 - (1 + rates) ** -5) / rates / (1 + rates)
    np.testing.assert_allclose(found, certain**2 * q * (1 - q), rtol=1e-9)


def test_variances_of_one_annuity_at_many_rates(on_arrays_alone):
    """So many rates on one run of years are summed from a lattice."""
    rates, years = np.linspace(-0.01, 0.08, 1000), np.arange(100)
    found = z.variance(TABLE, 40, rates, term=20, timing="due")
    deaths = -np.diff(alive(40, years), append=0)
    expected = [variance_of(deaths, np.cumsum((years < 20) * (1 + i) ** -years)) for i in rates]
    np.testing.assert_allclose(found, expected, rtol=1e-9)


@pytest.mark.parametrize("function", [z.premium, z.reserve])
@pytest.mark.parametrize("years", [0, 11])
def test_premiums_are_paid_at_least_once_and_within_the_cover(function, years):
    with pytest.raises(z.ZinsfussError, match=f"cannot be paid for {years} years"):
        function(TABLE, 40, 0.03, term=10, premium_term=years)
