"""Survival, variances, decreasing cover, instalments, reserves and shifts of a curve."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import dblquad, quad

import zinsfuss as z

SULT = z.load_table("sult")
SHORT, OTHER = z.LifeTable([0.2, 0.3, 0.5, 1], 65), z.LifeTable([0.1, 0.1, 0.4, 0.6, 1], 60)
FLAT = 'format_version = 1\nfirst_age = 0\n[law]\nkind = "dormoy"\ns = 0.98\n'
MU, DELTA = -math.log(0.98), math.log(1.03)


def test_survival_by_hand(run, save):
    save("age,qx\n65,0.2\n66,0.3\n67,0.5\n68,1\n")
    found = run("survival --table table.csv --age 65 --term 1/2,2")
    assert list(found.rows[0]) == [
        *("age", "term", "survival", "death", "expectancy", "complete_expectancy")
    ]
    assert found.numbers("survival") == approx([0.9, 0.56])
    assert found.numbers("death") == approx([0.1, 0.44])
    assert found.numbers("expectancy") == approx([0, 1.36])
    assert found.numbers("complete_expectancy") == approx([0.475, 0.9 + 0.68])
    (for_life,) = run("survival --table table.csv --age 65").rows
    assert for_life["term"] == "" and float(for_life["complete_expectancy"]) == approx(2.14)
    assert run("survival --table table.csv --age 65 --defer 1 --term 1").number("death") == approx(
        0.24
    )
    by_row = run("survival --table table.csv --input -", "age,term,amount\n65,2,\n66,,5\n65,3/12,")
    assert by_row.numbers("survival") == approx([0.56, 0, 0.95])


def test_survival_of_two_lives():
    joint, last = (
        z.survival(SHORT, 65, 2, also=[(OTHER, 60)], status=own)
        for own in ("joint", "last-survivor")
    )
    assert joint["survival"] == approx([0.56 * 0.81]) and last["death"] == approx([0.44 * 0.19])
    assert joint["expectancy"] == approx([0.8 * 0.9 + 0.56 * 0.81])


def test_survival_of_many_follows_the_law():
    ages, terms = np.random.default_rng(0).uniform([[20], [0]], [[90], [30]], (2, 50))
    hazard = 0.00022 * terms + 2.7e-6 * 1.124**ages * (1.124**terms - 1) / math.log(1.124)
    found = z.survival(SULT, ages, terms, fractional="law")
    assert found["survival"] == approx(np.exp(-hazard), rel=1e-12)
    assert found["death"] == approx(-np.expm1(-hazard), rel=1e-12)


def outcomes(table, per_year):
    """Each period of death, as a time within it, with its chance."""
    deaths = np.repeat(-np.diff(table.lx, append=0) / table.lx[0] / per_year, per_year)
    return [((period + 0.5) / per_year, chance) for period, chance in enumerate(deaths)]


def paid_to(x, y, terms):
    """The present value at 4%, from the years that the two lives last."""
    m, defer, total = terms.get("frequency", 1), terms.get("defer", 0), 0
    for period in range(int(min(terms.get("term", 9), 9) * m)):
        start, year = defer + period / m, period // m
        t = start + (terms.get("timing") != "due") / m
        lasts = {"joint": min(x, y), "last-survivor": max(x, y)}.get(terms.get("status"), x)
        own = lasts > (defer if period < terms.get("guarantee", 0) * m else t)
        own = own or terms.get("complete", 0) * (lasts > start) / 2
        share = terms.get("reversion", 0)
        if terms.get("status") == "reversionary":
            own, share = 0, 1
        amount = terms["term"] - year if terms.get("decreasing") else 1
        amount *= (1 + terms.get("growth", 0)) ** year
        total += (own + share * (x < t < y)) * amount / m * 1.04**-t
    return total


@pytest.mark.parametrize(
    "lives",
    [
        {},
        {"status": "joint"},
        {"status": "last-survivor"},
        {"status": "reversionary"},
        {"reversion": 0.6},
    ],
)
@pytest.mark.parametrize(
    "terms",
    [
        {"timing": "due"},
        {"frequency": 2, "defer": 0.5, "growth": 0.1},
        {"term": 3, "decreasing": True},
        {"guarantee": 2, "defer": 1, "frequency": 2},
        {"complete": True},
    ],
)
def test_an_annuitys_variance_over_every_outcome(lives, terms):
    if lives.get("status") == "reversionary" and terms.keys() & {"guarantee", "complete"}:
        terms = {}
    pairs = list(itertools.product(outcomes(SHORT, 2), outcomes(OTHER, 2)))
    values = np.array([paid_to(x, y, terms | lives) for (x, _), (y, _) in pairs])
    chances = np.array([p * q for (_, p), (_, q) in pairs])
    given = terms | lives | ({"also": [(OTHER, 60)]} if lives else {})
    assert z.annuity(SHORT, 65, 0.04, **given) == approx(chances @ values, rel=1e-13)
    expected = chances @ (values - chances @ values) ** 2
    assert z.variance(SHORT, 65, 0.04, **given) == approx(expected, rel=1e-12)


def test_variances_under_a_constant_force(load):
    flat, law = load(FLAT), {"timing": "continuous", "fractional": "law"}
    of_insurance = MU / (MU + 2 * DELTA) - (MU / (MU + DELTA)) ** 2
    assert z.variance(flat, 35, 0.03, of="insurance", **law) == approx(of_insurance, rel=1e-12)
    assert z.variance(flat, 35, 0.03, **law) == approx(of_insurance / DELTA**2, rel=1e-12)

    def moment(n):  # of a guaranteed annuity with a reversion, both for ten years
        def value(y, x):
            own, after = (math.exp(-DELTA * min(t, 10)) for t in (max(x, 3), x))
            after -= math.exp(-DELTA * min(max(x, y), 10))
            return ((1 - own + 0.6 * after) / DELTA) ** n * MU**2 * math.exp(-MU * (x + y))

        pieces = [(0, 3), (3, 10)]
        spans = [(0, lambda x: x), (lambda x: x, 10), (10, np.inf)]
        within = sum(dblquad(value, *x, *y, epsabs=1e-12)[0] for x in pieces for y in spans)
        return within + value(0, 10) / MU**2

    found = z.variance(
        flat, 35, 0.03, **law, term=10, guarantee=3, also=[(None, 30)], reversion=0.6
    )
    assert found == approx(moment(2) - moment(1) ** 2, rel=1e-8)


@pytest.mark.parametrize("kind", ["term", "endowment", "pure-endowment", "fixed-term"])
def test_an_insurances_variance_by_the_doubled_force(kind):
    rates, terms = np.linspace(0, 0.1, 100), {"kind": kind, "term": 20, "frequency": 4}
    first, second = (z.insurance(SULT, 50.5, own, **terms) for own in (rates, (1 + rates) ** 2 - 1))
    found = z.variance(SULT, 50.5, rates, of="insurance", **terms)
    assert found == approx(second - first**2, abs=1e-14)


def test_variance_by_row_grows_with_the_square_of_the_amount(run):
    line, rows = "insurance --table sult --rate 5% --variance --input -", "age,amount\n65,1\n65,10"
    one = z.insurance(SULT, 65, 0.1025) - z.insurance(SULT, 65, 0.05) ** 2
    assert run(line, rows).numbers("variance") == approx([one, 100 * one])
    assert run(f"{line} --total", rows).number("variance") == approx(101 * one)


@pytest.mark.parametrize("function", [z.annuity, z.insurance])
def test_decreasing_and_increasing_make_a_level_one(function):
    ages, terms = np.linspace(20, 80, 30), np.arange(30) + 1
    down, up, level = (
        function(SULT, ages, 0.05, term=terms, **{name: True} if name else {})
        for name in ("decreasing", "increasing", "")
    )
    assert down + up == approx((terms + 1) * level, rel=1e-12)
    with pytest.raises(z.ZinsfussError, match="need a term"):
        function(SULT, ages, 0.05, decreasing=True)


def test_premiums_in_instalments(run, save):
    save("age,qx\n65,0.2\n66,1\n")
    v, line = 1 / 1.04, "premium --table table.csv --rate 4% --term 1 --input -"
    found = run(line, "age,premium_frequency,premium_term\n65,2,\n65,,\n65,monthly,0.0833")
    assert found.numbers("value") == approx([0.2 * v / (0.5 + 0.45 * v**0.5), 0.2 * v, 2.4 * v])


@pytest.mark.parametrize(
    "terms, sums_insured, paid_at",
    [
        ({"increasing": True}, [1, 2, 3], 1),
        ({"decreasing": True}, [3, 2, 1], 1),
        ({"growth": 0.1, "kind": "endowment"}, [1, 1.1, 1.21], 1),
        ({"decreasing": True, "premium_frequency": 2}, [3, 2, 1], 1),
        ({"defer": 0.5}, [1, 1, 1], 1.5),
        ({"defer": 0.5, "increasing": True}, [1, 2, 3], 1.5),
    ],
)
def test_reserves_from_what_is_still_to_come(terms, sums_insured, paid_at):
    def alive(t):
        return np.interp(t, range(6), [*OTHER.lx, 0])

    def still_to_come(now):
        ends = paid_at + np.arange(3)
        deaths = alive(np.maximum(ends - 1, now)) - alive(np.maximum(ends, now))
        benefits = (deaths * sums_insured) @ 1.04**-ends
        benefits += ("kind" in terms) * sums_insured[-1] * alive(3) * 1.04**-3
        m = terms.get("premium_frequency", 1)
        dates = np.arange(now, paid_at + 2, 1 / m)
        return np.array([benefits, alive(dates) @ 1.04**-dates / m]) * 1.04**now / alive(now)

    premium = np.divide(*still_to_come(0))
    expected = [still_to_come(year) @ [1, -premium] for year in range(4)]
    assert z.reserve(OTHER, 60, 0.04, term=3, **terms)["value"] == approx(expected, abs=1e-14)
    moved = z.reserve(OTHER, 60, 0.04, term=3, old_rates=0.041, method="taylor-3", **terms)
    assert moved["value"] == approx(expected, abs=1e-9)


def test_a_radix(run):
    found = run("commutation --table sult --rate 5% --age 20,21 --radix 1000")
    assert found.numbers("l")[0] == 1000 and found.numbers("D")[0] == approx(1000 / 1.05**20)
    assert run("commutation --table sult --rate 5% --radix 0").code == 1


@pytest.mark.parametrize("count", [1, 20])
@pytest.mark.parametrize("terms", [{"frequency": 12, "defer": 2.3}, {"timing": "continuous"}])
def test_shifts_of_a_curve_against_differences(count, terms):
    ages, terms_of_curve, spots = (
        np.linspace(50.5, 80, count),
        [1, 7.5, 30],
        np.array([1, 3, 2]) / 100,
    )

    def valued(shift, **extras):
        curve = dict(zip(terms_of_curve, spots + shift, strict=True))
        return z.value_on_curve(SULT, ages, curve, **terms, **extras)

    def slope(direction):
        down, up = (valued(h * np.array(direction))["value"] for h in (-1e-6, 1e-6))
        return approx((down - up) / 2e-6 / found["value"], rel=1e-6)

    found = valued(0, key_rates=True)
    keys = [found[f"key_rate_{term}"] for term in terms_of_curve]
    assert keys == list(map(slope, np.eye(3))) and found["modified_duration"] == slope([1, 1, 1])
    assert sum(keys) == approx(found["modified_duration"], rel=1e-13)
    bend = valued(1e-4)["value"] + valued(-1e-4)["value"] - 2 * found["value"]
    assert found["convexity"] == approx(bend / 1e-8 / found["value"], rel=1e-5)


def test_a_flat_curve_is_one_rate():
    extras = {"sensitivity": True, "variance": True}
    flat, curved = z.move(SULT, 60, 0.03, **extras), z.value_on_curve(SULT, 60, {1: 0.03}, **extras)
    assert list(flat) == list(curved)
    assert np.hstack(list(curved.values())) == approx(np.hstack(list(flat.values())))


@pytest.mark.parametrize("term", ["3.583333", "3.583", "43/12"])
def test_months_as_they_are_typed(run, term):
    expected = sum(1.04 ** (-month / 12) for month in range(1, 44)) / 12
    line = "annuity --certain --frequency 12 --rate 4%"
    assert run(f"{line} --term {term}").number() == approx(expected, rel=1e-14)
    assert run(f"{line} --input -", f"term\n{term}").number() == approx(expected, rel=1e-14)
    assert run(f"{line} --term 3.58").code == 1


def test_a_pure_endowment_has_no_periods(run):
    line = "insurance --table sult --age 95.6 --kind pure-endowment --term 0.1 --rate 0%"
    assert run(line).number() == approx(0.980622, abs=5e-7)


def test_a_list_of_rates_that_reads_two_ways(run):
    found = run("annuity --table sult --age 60 --rate 0,2%,4%")
    assert found.numbers("rate") == [0.002, 0.04] and "0%,2%" in found.err
    assert "0%,2%" in run("annuity --table sult --age 60 --rate 0,2%:4%").err
    assert not run("annuity --table sult --age 60 --rate 0,2%").err


@pytest.mark.parametrize("fractional", ["law", "constant-force"])
@pytest.mark.parametrize("others", [0, 1])
def test_a_constant_force(load, fractional, others):
    flat, mu = load(FLAT), MU * (1 + others)
    lives = {"fractional": fractional, "also": [(None, 70.25)] * others or None}
    for ages in 35, np.linspace(0, 100, 15):
        insured = z.insurance(flat, ages, 0.03, timing="continuous", **lives)
        assert insured == approx(mu / (mu + DELTA), rel=1e-12)
        monthly = z.annuity(flat, ages, 0.03, timing="due", frequency=12, **lives)
        assert monthly == approx(1 / 12 / -math.expm1(-(mu + DELTA) / 12), rel=1e-12)
        temporary = z.survival(flat, ages, 7.5, **lives)["complete_expectancy"]
        assert temporary == approx(quad(lambda t: math.exp(-mu * t), 0, 7.5)[0], rel=1e-12)


def test_a_constant_force_goes_on_as_its_own_tail(load):
    short = load(FLAT.replace("first_age = 0", "first_age = 0\nlast_age = 99"), tail="gompertz")
    assert short.qx[:-1] == approx([0.02] * len(short.qx[:-1])) and short.last_age >= 200
    assert load(FLAT, tail="gompertz").last_age == 1000


@pytest.mark.parametrize("ages", [[80], np.linspace(70, 85, 40)])
def test_a_decreasing_annuity_that_outlasts_the_table_is_moved_rightly(ages):
    terms = {"term": 60, "decreasing": True, "bounds": "survival"}
    found = z.move("hm", ages, 0.04, [0.03, 0.05], **terms)
    assert ((found["lower"] <= found["exact"]) & (found["exact"] <= found["upper"])).all()
    assert set(found["note"]) == {"makeham-fit"} and found["value"] == approx(found["exact"], 1e-4)
