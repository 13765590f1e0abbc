"""Exact values against published ones, rational sums, quadrature and identities."""

import csv
from fractions import Fraction
from math import comb
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import zinsfuss as z

TINY = z.LifeTable([0.1, 0.2, 0.5, 1])
ASSUMPTIONS = ["udd", "constant-force", "balducci"]
ASKED = {
    "whole-life annuity-due": "annuity --timing due",
    "monthly whole-life annuity-due": "annuity --timing due --frequency 12",
    "quarterly whole-life annuity-due": "annuity --timing due --frequency 4",
    "increasing whole-life annuity-due": "annuity --timing due --increasing",
    "whole-life annuity-immediate": "annuity",
    "10-year annuity-immediate": "annuity --term 10",
    "whole-life insurance": "insurance",
    "increasing whole-life insurance": "insurance --increasing",
    "10-year term insurance": "insurance --term 10",
    "20-year endowment insurance": "insurance --kind endowment --term 20",
}
PUBLISHED = Path(__file__).with_name("reference-values.csv").read_text().splitlines()


@pytest.mark.parametrize("row", list(csv.DictReader(PUBLISHED)), ids=lambda row: row["quantity"])
def test_published_values(run, row):
    what, age = row["quantity"].removesuffix(" (UDD)").split(" at ")
    select = f"--selected-at {age[1:-1]}" if "[" in age else ""
    table = row["table"].split()[0]
    found = run(
        f"{ASKED[what]} --table {table} --age {age.strip('[]')} --rate {row['rate']} {select}"
    )
    assert found.number() == approx(
        float(row["value"]), abs=10.0 ** -len(row["value"].split(".")[1])
    )


def rational_survival(table, age):
    alive = [Fraction(1)]
    for q in table.qx[age - table.first_age :]:
        alive.append(alive[-1] * (1 - Fraction(q)))
    return alive + [Fraction(0)] * 60


@pytest.mark.parametrize("name", ["hm-textbook", "us-2000-female", "sult"])
@pytest.mark.parametrize("rate", [-0.5, -0.02, 0, 1e-9, 0.04, 3])
def test_annual_values_agree_with_rational_sums(name, rate):
    table, v = z.load_table(name), 1 / (1 + Fraction(rate))
    for age in 20, 67, table.last_age - 1:
        p = rational_survival(table, age)
        paid = [v**t * p[t] for t in range(len(p))]
        claims = [v ** (t + 1) * (p[t] - p[t + 1]) for t in range(len(p) - 1)]
        sure = sum(v**t for t in range(6, 16)) * p[5]
        for function, terms, expected in [
            (z.annuity, {}, sum(paid[1:])),
            (z.annuity, {"timing": "due", "term": 10, "defer": 5}, sum(paid[5:15])),
            (z.annuity, {"defer": 5, "guarantee": 10}, sure + sum(paid[16:])),
            (z.annuity, {"increasing": True}, sum(t * x for t, x in enumerate(paid))),
            (
                z.annuity,
                {"growth": 0.5, "term": 9},
                sum(paid[t + 1] * Fraction(3, 2) ** t for t in range(9)),
            ),
            (z.insurance, {}, sum(claims)),
            (z.insurance, {"term": 1}, claims[0]),
            (z.insurance, {"term": 7, "defer": 1}, sum(claims[1:8])),
            (z.insurance, {"term": 7, "kind": "endowment"}, sum(claims[:7]) + paid[7]),
            (z.insurance, {"term": 7, "kind": "pure-endowment"}, paid[7]),
            (z.insurance, {"term": 7, "kind": "fixed-term"}, v**7),
            (z.insurance, {"increasing": True}, sum(t * x for t, x in enumerate(claims, 1))),
        ]:
            assert function(table, age, rate, **terms) == approx(float(expected), rel=1e-12, abs=0)
        sums = [
            float(sum(comb(t + n - 1, n) * paid[t] for t in range(1, len(p)))) for n in range(6)
        ]
        assert z.payments(table, age).higher_sums(rate, 5) == approx(sums, rel=1e-12)


def test_monthly_annuity_at_zero_and_in_the_last_year():
    found = z.annuity(TINY, 0, [0, 0.03], timing="due", frequency=12)
    assert found == approx([2.521667, 2.418853], abs=5e-7)


@pytest.mark.parametrize("fractional", ASSUMPTIONS)
@pytest.mark.parametrize("table", [TINY, z.LifeTable([0.1, 0.999, 0.5])])
def test_every_whole_life_insurance_is_1_at_zero(table, fractional):
    for terms in (
        {},
        {"frequency": 2},
        {"frequency": 12},
        {"frequency": 365},
        {"timing": "continuous"},
    ):
        found = z.insurance(table, [0, 0.3, 1.5, 2.99, 3, 3.7], 0, fractional=fractional, **terms)
        assert found == approx(1, abs=1e-13)


def test_a_table_that_ends_below_1_loses_nobody():
    assert z.annuity(z.LifeTable([0.1, 0.2, 0.5]), 0, 0) == approx(0.9 + 0.72 + 0.36)
    assert z.insurance("af", np.arange(105), 0) == approx(1, abs=1e-13)


@pytest.mark.parametrize("fractional", [*ASSUMPTIONS, "woolhouse"])
def test_deferral_splits_an_annuity_and_is_never_negative(fractional):
    terms = {"frequency": 12, "fractional": fractional}
    whole, years = z.annuity("hm", 90, 0.04, **terms), np.arange(12)
    deferred = z.annuity("hm", 90, 0.04, defer=years, **terms)
    assert abs(deferred[0] - whole) <= 4 * np.spacing(whole) and (deferred >= 0).all()
    assert deferred + z.annuity("hm", 90, 0.04, term=years, **terms) == approx(whole, rel=1e-13)


def test_woolhouse_is_the_textbook_correction():
    annual, endowment = (
        z.annuity("sult", 60, 0.05, timing="due", term=20),
        z.insurance("sult", 60, 0.05, kind="pure-endowment", term=20),
    )
    monthly = z.annuity(
        "sult", 60, 0.05, timing="due", term=20, frequency=12, fractional="woolhouse"
    )
    assert monthly == approx(annual - 11 / 24 * (1 - endowment), rel=1e-13)


@pytest.mark.parametrize(
    "fractional, within",
    [
        ("udd", lambda s, q: 1 - s * q),
        ("constant-force", lambda s, q: (1 - q) ** s),
        ("balducci", lambda s, q: (1 - q) / (1 - (1 - s) * q)),
    ],
)
def test_continuous_values_agree_with_adaptive_quadrature(fractional, within):
    table = z.LifeTable([0.1, 0.99, 0.5])

    def living(x):
        return table.lx[int(x)] * within(x % 1, table.qx[int(x)])

    expected, _ = quad(
        lambda t: 1.05**-t * living(0.4 + t) / living(0.4), 0, 2.5, points=[0.6, 1.6], epsabs=1e-13
    )
    terms = {"timing": "continuous", "term": 2.5, "fractional": fractional}
    assert z.annuity(table, 0.4, 0.05, **terms) == approx(expected, rel=1e-10)
    cover = z.insurance(table, 0.4, 0.05, kind="endowment", **terms)
    assert cover == approx(1 - np.log(1.05) * expected, rel=1e-10)


def test_annuities_certain(run):
    found = run("annuity --certain --term 20 --rate 5%,0,-1% --frequency 12 --timing due")
    expected = [
        (1 - (1 + i) ** -20) / (12 * (1 - (1 + i) ** (-1 / 12))) if i else 20
        for i in (0.05, 0, -0.01)
    ]
    assert found.numbers("value") == approx(expected, rel=1e-12)


def test_duration_and_convexity_are_the_derivatives(run):
    found = run("annuity --table hm --age 30 --rate 4% --sensitivity --sums 2")
    below, value, above = z.annuity("hm", 30, [0.0399, 0.04, 0.0401])
    assert found.number("modified_duration") == approx((below - above) / 2e-4 / value, rel=1e-5)
    assert found.number("duration") == approx(1.04 * found.number("modified_duration"))
    assert found.number("convexity") == approx((below - 2 * value + above) / 1e-8 / value, rel=1e-5)
    assert found.number("B1") == approx(z.annuity("hm", 30, 0.04, increasing=True))


def test_commutation_columns_give_christens_temporary_sums(run):
    """Eqs. 50a to 50c, with x = 30 and n = 15; and his printed R_20."""
    rows = run("commutation --table hm-textbook --rate 4% --order 3 --age 20,30,31,46").rows
    young, at, start, end = ({name: float(cell) for name, cell in row.items()} for row in rows)
    sums = [
        start["N"] - end["N"],
        start["S"] - end["S"] - 15 * end["N"],
        start["S2"] - end["S2"] - 15 * end["S"] - 120 * end["N"],
        start["S3"] - end["S3"] - 15 * end["S2"] - 120 * end["S"] - 680 * end["N"],
    ]
    assert z.payments("hm-textbook", 30, term=15).higher_sums(0.04, 3) * at["D"] == approx(
        sums, rel=1e-11
    )
    assert young["R"] == approx(310718.5, abs=1)
    assert young["M"] == approx(young["D"] - 0.04 / 1.04 * young["N"])


@pytest.mark.parametrize(
    "terms", [{}, {"frequency": 12, "timing": "due"}, {"timing": "continuous"}]
)
def test_two_lives_on_tables_of_unequal_length(terms):
    short, long = z.LifeTable([0.3, 0.5]), z.LifeTable([0.1, 0.1, 0.2, 0.2, 0.4])
    x, y = (z.annuity(table, 0.25, 0.03, **terms) for table in (short, long))
    joint, last, reversionary = (
        z.annuity(short, 0.25, 0.03, also=[(long, 0.25)], status=status, **terms)
        for status in ("joint", "last-survivor", "reversionary")
    )
    assert last == approx(x + y - joint, rel=1e-13)
    assert reversionary == approx(y - joint, rel=1e-13)


@pytest.mark.parametrize("status", ["joint", "last-survivor"])
def test_insurance_on_three_lives_is_1_less_interest(status):
    lives = {"also": [("af", 70.5), ("sult", 80)], "status": status, "timing": "continuous"}
    expected = 1 - np.log(1.04) * z.annuity("hm", 60, 0.04, **lives)
    assert z.insurance("hm", 60, 0.04, **lives) == approx(expected, rel=1e-12)


@pytest.mark.parametrize("name, caveats", [("af", [37, 56, 92]), ("rf", [])])
def test_makeham_tables_follow_the_published_ones_but_for_the_caveats(name, caveats):
    law, published = (z.load_table(own).qx[25:101] for own in (f"{name}-makeham", name))
    assert list(25 + np.flatnonzero(np.abs(law - published) > 1.5e-5)) == caveats
