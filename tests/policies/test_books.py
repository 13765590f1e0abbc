"""Whole books of policies on the array engine, against each policy's plain outcomes."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from tests.policies.plain_sums import drawn, flat, moments
from zinsfuss.contracts import reserves
from zinsfuss.contracts.arrays import shared_streams

pytestmark = pytest.mark.filterwarnings("ignore::zinsfuss.Note")
TABLE = z.load_table("sult")
DISCOUNTS = {
    0.03: flat(0.03),
    "1y=1%,6y=3%,9y=3.5%": lambda t: (1 + np.interp(t, [1, 6, 9], [0.01, 0.03, 0.035])) ** -t,
    "2%/3%/5%": lambda t: (1.02 if t < 5 - 1e-9 else 1.03) ** -t,
}


@pytest.mark.parametrize("seed", range(16))
def test_own_rates_and_lapses_give_each_policys_plain_premium(seed, monkeypatch):
    age, terms, plain = drawn(TABLE, seed, returns=False)
    random, count, calls = np.random.default_rng(seed), 2400, []
    values_of = shared_streams.values_of
    monkeypatch.setattr(shared_streams, "values_of", lambda *x: calls.append(1) or values_of(*x))
    older, rates = random.integers(0, 3, count), random.uniform(-0.01, 0.08, count)
    first, later = random.uniform(0, 0.2, (2, count))
    terms |= {"lapse": {"1": first, "2-": later}, "surrender_value": "2-=300"}
    found = z.premium(TABLE, age + older, rates, **terms)
    assert calls
    for row in 0, 1, 2, 1200, count - 1:
        lapses = [first[row], *[later[row]] * (plain.years - 1)]
        surrenders = dict.fromkeys(range(1, plain.years), (300, 0))
        own = replace(plain, qx=list(TABLE.qx[age + older[row] - 20 :]), lapses=lapses)
        own = replace(own, surrenders=surrenders)
        assert found[row] == approx(own.premium(flat(rates[row])), rel=1e-11)


@pytest.mark.parametrize("figure, said", [(1.2, "lapse rate must be"), (-0.1, "lapse rate must")])
def test_a_bad_lapse_among_thousands_is_refused_with_its_row(figure, said):
    lapses = np.where(np.arange(3000) == 2900, figure, np.linspace(0, 0.1, 3000))
    with pytest.raises(z.ZinsfussError, match=rf"{said}.*\(row 2900\)"):
        z.premium(TABLE, np.arange(3000) % 9 + 30, 0.03, amount=1000, lapse=lapses)


@pytest.mark.parametrize("rate", DISCOUNTS)
@pytest.mark.parametrize("seed", range(8))
def test_reserves_and_their_variances_are_those_of_the_plain_outcomes(seed, rate, monkeypatch):
    age, terms, plain = drawn(TABLE, seed, returns=False)
    for plain_engine in "exact_reserves", "_variances_plainly":
        monkeypatch.setattr(reserves, plain_engine, None)
    found = z.reserve(TABLE, age - np.arange(13), rate, variance=True, **terms)
    premium = plain.premium(DISCOUNTS[rate])
    for year in range(plain.years + 1):
        right = moments(*plain.losses(DISCOUNTS[rate], premium, year))
        assert (found["value"][year], found["variance"][year]) == approx(right, 1e-9, 1e-6)


@pytest.mark.parametrize("interest", ["--rate 3%/4%/5%", "--curve 1y=2%,20y=4% --spread 0%,1%"])
def test_a_long_files_total_has_the_flat_rate_that_gives_it(run, save, interest):
    ages = np.random.default_rng(7).uniform(30, 90, 3000).round(2)
    save("age\n" + "\n".join(map(str, ages)), "members.csv")
    found = run(f"annuity --table sult --start-age 65 {interest} --input members.csv --total")
    for rate, value in zip(found.numbers("rate"), found.numbers("value"), strict=True):
        assert z.annuity("sult", ages, rate, start_age=65).sum() == approx(value, rel=1e-11)
