"""The fast path against one valuation at a time, and exact inversion."""

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z

TABLE = z.load_table("us-2000-male")


def mixed_cases(seed, count=3000):
    random = np.random.default_rng(seed)
    return random, {
        "age": random.integers(0, 111, count) + random.choice([0, 0, 0, 0.5], count),
        "rate": np.where(
            random.random(count) < 0.9,
            random.uniform(-0.03, 0.1, count),
            random.uniform(-0.4, 0.8, count),
        ),
        "term": random.choice([np.inf, 1, 5, 30, 200], count),
        "defer": random.choice([0, 0, 3, 40, 0.5], count),
        "frequency": random.choice([1, 1, 12], count),
    }


def one_by_one(function, cases, count=250, **terms):
    return [
        function(TABLE, **{k: v[row] for k, v in cases.items()}, **terms) for row in range(count)
    ]


@pytest.mark.parametrize("fractional", ["udd", "balducci", "woolhouse"])
def test_many_annuities_equal_each_alone(fractional):
    random, cases = mixed_cases(1)
    cases |= {
        "timing": random.choice(["due", "immediate"], 3000),
        "guarantee": np.minimum(random.choice([0, 0, 5], 3000), cases["term"]),
        "growth": random.choice([0, 0.02], 3000),
    }
    expected = one_by_one(z.annuity, cases, fractional=fractional)
    assert z.annuity(TABLE, **cases, fractional=fractional)[:250] == approx(
        expected, rel=1e-12, abs=0
    )


@pytest.mark.parametrize("kind", ["term", "endowment", "pure-endowment", "fixed-term"])
def test_many_insurances_equal_each_alone(kind):
    _, cases = mixed_cases(2)
    cases["term"] = np.minimum(cases["term"], 120)
    expected = one_by_one(z.insurance, cases, kind=kind)
    assert z.insurance(TABLE, **cases, kind=kind)[:250] == approx(expected, rel=1e-12, abs=0)


def test_arrays_broadcast():
    grid = z.annuity(TABLE, np.arange(100)[:, None], [0.01, 0.02, 0.03])
    assert grid.shape == (100, 3)
    assert grid[40, 1] == approx(z.annuity(TABLE, 40, 0.02), rel=1e-14)
    assert z.annuity(TABLE, np.tile(np.arange(100), 3), 0.02)[:100] == approx(grid[:, 1], rel=1e-14)
    assert z.annuity(TABLE, 40, np.full(300, 0.02), term=10) == approx(
        z.annuity(TABLE, 40, 0.02, term=10)
    )
    assert z.annuity(TABLE, [], 0.02).shape == (0,)


@pytest.mark.parametrize(
    "name, bad",
    [
        ("age", 111),
        ("age", np.nan),
        ("rate", -1),
        ("rate", np.nan),
        ("term", -1),
        ("term", 2.5),
        ("defer", np.nan),
        ("frequency", 0),
    ],
)
def test_one_bad_row_among_many_is_refused(name, bad):
    cases = {
        key: np.full(500, good)
        for key, good in {
            "age": 50.0,
            "rate": 0.03,
            "term": 9.0,
            "defer": 1.0,
            "frequency": 1.0,
        }.items()
    }
    cases[name][321] = bad
    with pytest.raises(z.ZinsfussError) as refusal:
        z.annuity(TABLE, **cases)
    assert refusal.value.field == name


@pytest.mark.parametrize("count", [40, 3000])
@pytest.mark.parametrize("mixed", [False, True])
def test_inversion_gives_back_the_rate(count, mixed):
    _, cases = mixed_cases(3, count)
    rates, ages = cases.pop("rate"), cases.pop("age") % 60
    terms = cases if mixed else {}
    found = z.annuity_rate(TABLE, ages, z.annuity(TABLE, ages, rates, **terms), **terms)
    assert found == approx(rates, abs=1e-12)


@pytest.mark.parametrize(
    "command, terms",
    [
        ("annuity", "--timing due --frequency 12 --growth 2% --guarantee 5"),
        ("annuity", "--timing continuous --increasing --also 50:af --status last-survivor"),
        ("insurance", "--kind endowment --term 20 --timing continuous"),
    ],
)
@pytest.mark.parametrize("rate", [-0.3, 0, 0.045])
def test_invert_rate_for_any_contract(run, command, terms, rate):
    value = run(f"{command} --table hm --age 40 --rate {rate} {terms}").number()
    found = run(f"invert-rate --table hm --age 40 --value {value!r} {terms}")
    assert found.number("rate") == approx(rate, abs=1e-12)


def test_an_unreachable_value_is_refused_with_the_range(run):
    refusal = run("invert-rate --table hm --age 40 --timing due --value 0.9")
    assert refusal.code == 1 and "every value above 1" in refusal.err
