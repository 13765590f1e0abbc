"""Surrender values, against a sum by hand and the plain outcomes of random policies."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from tests.policies.plain_sums import Plain, drawn, flat, least, moments
from tests.policies.test_values import DISCOUNTS, TABLE

POLICY = "--table sult --age 40 --rate 5% --kind endowment --term 10 --amount 100k"
KEYWORDS = {"kind": "endowment", "term": 10, "amount": 100_000, "lapse": 0.05}
V = flat(0.05)


def endowment(surrenders, age=40, **more):
    terms = {"maturity": 1e5, "premium_years": 10, "shares": [0] * 10, "fees": [0] * 10} | more
    qx = TABLE.qx[age - TABLE.first_age :].tolist()
    return Plain(
        qx, 10, [1e5] * 10, "endowment", lapses=[0.05] * 10, surrenders=surrenders, **terms
    )


def each_year(paid=0, share=0):
    return dict.fromkeys(range(10), (paid, share))


def test_the_premium_with_four_fifths_of_the_premiums_paid_back(run):
    line = f"premium {POLICY} --lapse 5% --surrender-value 80%"
    assert round(run(line).number(), 2) == 6940.18
    assert run(line).number() == approx(endowment(each_year(share=0.8)).premium(V), rel=1e-12)
    shown = run(f"{line} --format table")
    assert "Paid on a lapse: 80% of the premiums so far" in shown.out and shown.err == ""


def test_an_insurance_has_the_sum_in_its_value_and_its_variance(run):
    found = run(f"insurance {POLICY} --lapse 5% --surrender-value 3-=20k --variance")
    chances, outgo, _ = endowment(dict.fromkeys(range(2, 10), (20_000, 0))).outcomes(V)
    assert (found.number(), found.number("variance")) == approx(moments(chances, outgo), rel=1e-10)


def test_a_lapse_that_pays_the_reserve_leaves_the_premium_as_it_was():
    terms = KEYWORDS | {"lapse": None}
    reserves = z.reserve(TABLE, 40, 0.05, **terms)["value"]
    paid = {year: reserves[year] for year in range(1, 10)}
    with_lapses = z.premium(TABLE, 40, 0.05, **KEYWORDS, surrender_value=paid)
    assert with_lapses == approx(z.premium(TABLE, 40, 0.05, **terms), rel=1e-12)


def test_premiums_that_stop_within_a_year_count_as_far_as_they_were_paid():
    terms = KEYWORDS | {"premium": 9000, "premium_term": 2.5, "premium_frequency": 12}
    as_sums = {1: 4500, 2: 9000, "3-": 11_250}
    assert z.insurance(TABLE, 40, 0.05, **terms, surrender_value="50%") == approx(
        z.insurance(TABLE, 40, 0.05, **terms, surrender_value=as_sums), rel=1e-12
    )


@pytest.mark.parametrize("seed", range(12))
def test_premiums_reserves_and_their_risk_are_those_of_the_plain_outcomes(seed):
    age, terms, plain = drawn(TABLE, seed)
    rate = list(DISCOUNTS)[seed // 4 % 2]
    terms["surrender_value"] = "2=1500; 3-=70%"
    later = dict.fromkeys(range(2, plain.years), (0, 0.7))
    plain, v = replace(plain, surrenders={1: (1500, 0)} | later), DISCOUNTS[rate]
    premium = plain.premium(v)
    assert z.premium(TABLE, age, rate, **terms) == approx(premium, rel=1e-11)
    found = z.reserve(TABLE, age, rate, variance=True, percentile=0.9123, **terms)
    reserves = z.reserve(TABLE, age, rate, **terms)["value"]
    for year in found["year"]:
        losses = plain.losses(v, premium, year)
        mean, variance = moments(*losses)
        assert (found["value"][year], reserves[year]) == approx((mean, mean), 1e-9, 1e-6)
        assert found["variance"][year] == approx(variance, 1e-9, 1e-6)
        assert found["percentile"][year] == approx(least(0.9123, *losses), 1e-10, 1e-7)


@pytest.mark.parametrize("count", [3, 40, 5000])
def test_many_policies_at_once_have_their_own_values(count):
    random = np.random.default_rng(count)
    ages, years = random.integers(30, 60, count), random.integers(2, 11, count)
    sums, shares = random.choice([0, 900.0], count), random.choice([0.5, 0.9], count)
    values = {"1-3": {"surrender_sum": sums}, "4-": {"surrender_share": shares}}
    found = z.premium(TABLE, ages, 0.05, **KEYWORDS, premium_term=years, surrender_value=values)
    for row in range(3):
        surrenders = each_year(share=shares[row]) | dict.fromkeys(range(3), (sums[row], 0))
        plain = endowment(surrenders, ages[row], premium_years=years[row])
        assert found[row] == approx(plain.premium(V), rel=1e-11)


@pytest.mark.parametrize("naming", ["--strict", "--map surrender_value=surrender_value"])
def test_a_file_has_it_as_a_column(run, save, naming):
    save('surrender_value\n80%\n5k\n""\n"1-2=0;3-=60%"\n', "book.csv")
    later = dict.fromkeys(range(2, 10), (0, 0.6))
    plain = [each_year(share=0.8), each_year(paid=5000), later]
    found = run(f"premium {POLICY} --lapse 5% --input book.csv {naming}").numbers("value")
    assert found[:2] + found[-1:] == approx([endowment(x).premium(V) for x in plain], rel=1e-12)


def test_a_file_that_a_release_valued_keeps_its_values_with_a_warning(run, save):
    save("id,surrender_value\nA,80%\n", "book.csv")
    found = run(f"premium {POLICY} --lapse 5% --input book.csv")
    assert found.number() == approx(endowment({}).premium(V), rel=1e-12)
    assert "surrender_value is not used" in found.err and "--strict" in found.err


def test_an_estimate_from_another_rate_keeps_within_its_bounds(run):
    (row,) = run(f"premium {POLICY} --lapse 5% --surrender-value 80% --from 4%").rows
    assert float(row["lower"]) < endowment(each_year(share=0.8)).premium(V) < float(row["upper"])


@pytest.mark.parametrize(
    "command, options, said",
    [
        ("premium", "--surrender-value 80%", "needs --lapse"),
        ("insurance", "--lapse 5% --surrender-value 80%", "needs --premium"),
        ("premium", "--lapse 5% --surrender-value 80% --preliminary-term", "does not go with"),
        ("premium", "--lapse 5% --surrender-value 1-4=500,4-=80%", "year 4 a value twice"),
        ("premium", "--lapse 5% --surrender-value 11-=80%", "past the term"),
        ("premium", "--lapse 5% --surrender-value -5%", "cannot be -0.05"),
        ("premium", "--lapse 5% --surrender-value 900%", "no premium suffices"),
    ],
)
def test_what_cannot_be_meant_is_refused(run, command, options, said):
    refused = run(f"{command} {POLICY} {options}")
    assert refused.code and said in refused.err


def test_a_share_without_its_sign_gets_a_warning(run):
    assert "write 80%" in run(f"premium {POLICY} --lapse 5% --surrender-value 0.8").err
