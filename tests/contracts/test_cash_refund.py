"""An annuity with a cash refund, against a sum over every period in which its holder may die."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import zinsfuss as z
from zinsfuss.contracts.contract import Annuity
from zinsfuss.contracts.portfolio import Portfolio
from zinsfuss.contracts.valuation import Valuation
from zinsfuss.interest.discount import FlatRates

TABLE = z.load_table("us-2010cm")


def valuation(ages, **terms):
    return Valuation(Portfolio.of(Annuity(**terms), TABLE, ages))


def alive(age, years):
    living = np.append(TABLE.lx[: len(TABLE.ages)], 0)
    ages = np.arange(len(living)) + TABLE.first_age
    return np.interp(age + years, ages, living) / np.interp(age, ages, living)


def by_period_of_death(age, rate, timing, frequency, cash_refund, defer=0, growth=0, term=99):
    """The chance of dying in each period, and the present value of all that is then paid."""
    ends = np.arange(1, 60 * frequency) / frequency
    number = np.arange(term * frequency)
    dates = defer + (number + (timing == "immediate")) / frequency
    instalments = (1 + growth) ** (number // frequency) / frequency
    values = []
    for end in ends:
        is_paid = dates < end - 1e-9
        refund = max(cash_refund - instalments[is_paid].sum(), 0) * (end < defer + term + 1e-9)
        values.append(instalments[is_paid] @ (1 + rate) ** -dates[is_paid])
        values[-1] += refund * (1 + rate) ** -end
    return alive(age, ends - 1 / frequency) - alive(age, ends), np.array(values)


@pytest.mark.parametrize("count", [1, 12, 1000])
@pytest.mark.parametrize(
    "terms",
    [
        {"timing": "due", "frequency": 12, "cash_refund": 12.04},
        {"timing": "immediate", "frequency": 12, "cash_refund": 12.04},
        {"timing": "immediate", "frequency": 1, "cash_refund": 9.5, "growth": 0.03},
        {"timing": "due", "frequency": 4, "cash_refund": 8, "defer": 5, "growth": 0.02},
        {"timing": "due", "frequency": 1, "cash_refund": 14, "term": 10},
    ],
)
def test_value_and_variance(terms, count):
    chances, values = by_period_of_death(70.5, 0.045, **terms)
    found, mean = valuation(np.full(count, 70.5), **terms), chances @ values
    assert found.value(0.045) == approx([mean] * count, rel=1e-12)
    assert found.variance(FlatRates(0.045)) == approx([chances @ (values - mean) ** 2] * count)


def test_paid_continuously_it_comes_at_the_moment_of_death():
    def refund(t):
        deaths = alive(70, t // 1) - alive(70, t // 1 + 1)
        return (7.3 - t) * 1.04**-t * deaths

    expected = quad(refund, 0, 7.3, points=range(1, 8))[0]
    with_refund = valuation(70, timing="continuous", cash_refund=7.3).value(0.04)
    assert with_refund - z.annuity(TABLE, 70, 0.04, timing="continuous") == approx(expected)


def test_200_000_at_70_buys_1383_60_a_month():
    def cost(monthly):
        terms = {"timing": "due", "frequency": 12, "cash_refund": 200_000 / (12 * monthly)}
        return 12 * monthly * valuation(70, **terms).value(0.045)

    assert brentq(lambda monthly: cost(monthly) - 200_000, 1000, 2000) == approx(1383.60, abs=0.005)


@pytest.mark.parametrize(
    "terms",
    [
        {"guarantee": 5},
        {"complete": True},
        {"reversion": 0.5},
        {"status": "reversionary"},
        {"woolhouse": True},
        {"cash_refund": -1},
    ],
)
def test_it_is_refused_beside_payments_that_it_does_not_count(terms):
    with pytest.raises(z.ZinsfussError, match="a cash refund needs"):
        Annuity(**{"cash_refund": 10, **terms})
