"""Worked answers, and offers drawn at random against plain sums."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from tests.pensions.plain_sums import Offer, catching_up, expectancy, flat, segments

HERE = Path(__file__).parent
CASES = list(csv.DictReader((HERE / "pensions.csv").read_text().splitlines()))
TABLE = z.load_table("us-2010cm")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_worked_answers_hold_to_their_last_digit(run, tmp_path, case):
    shutil.copy(HERE / "members.csv", tmp_path)
    found = run(case["command"].removeprefix("zinsfuss "))
    *_, cell = (row[case["column"]] for row in found.rows if row[case["column"]])
    assert f"{float(cell):.{len(case['answer'].partition('.')[2])}f}" == case["answer"]
    assert "Warning" not in found.err


def drawn_person(random):
    age = round(random.uniform(45, 78), random.choice([0, 0, 2]))
    person = {"age": age, "spouse_age": round(age + random.uniform(-9, 6), random.choice([0, 1]))}
    return person | ({"life_expectancy": random.uniform(12, 25)} if random.random() < 0.3 else {})


def drawn_terms(random, age, kind):
    def maybe(**terms):
        return terms if random.random() < 0.5 else {}

    terms = maybe(start_age=round(age + random.uniform(0.6, 9), random.choice([0, 1])))
    start = terms.get("start_age", age)
    terms |= maybe(cola_before_start=random.uniform(0, 0.04)) if terms else {}
    rise = maybe(cola_from=round(start + random.uniform(0.6, 6), random.choice([0, 1])))
    terms |= maybe(cola=random.uniform(-0.005, 0.04), **rise)
    if kind != "instalments":
        terms |= maybe(bridge=random.uniform(50, 300), bridge_until=round(start + 4))
    if kind in ("cash", "instalments"):
        return terms | {"refund": kind}
    terms |= maybe(guarantee=random.choice([2.5, 5, 10, 20]))
    if kind == "two lives":
        terms |= {"survivor": random.choice([0.5, 0.75, 1])} | maybe(pop_up=2900)
        terms |= maybe(death_before_start="survivor")
    return terms


KINDS = "one life", "two lives", "cash", "instalments"
pytestmark = pytest.mark.filterwarnings("ignore::zinsfuss.Note")


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", KINDS)
def test_any_terms_beside_a_lump_sum(kind, seed):
    random = np.random.default_rng([seed, len(kind)])
    person = drawn_person(random)
    terms = person | drawn_terms(random, person["age"], kind)
    rate, discount = [(0.04, flat(0.04)), ("3%/4%/4.5%", segments)][seed % 2]
    offer = Offer(TABLE, **terms)
    found = z.pension(TABLE, rate=rate, monthly=1100, lump_sum=170_000, **terms)
    assert found.value == approx(offer.value(1100, discount, 170_000), rel=1e-10)
    assert offer.value(1100, flat(found.break_even_rate), 170_000) == approx(170_000, rel=1e-10)
    years = catching_up(offer.payments(1100), [(0, 170_000)])
    assert found.break_even_age == approx(person["age"] + years)
    assert found.chance == approx(offer.alive(years))
    bought = z.pension(TABLE, rate=rate, lump_sum=170_000, **terms).monthly
    assert offer.value(bought, discount, 170_000) == approx(170_000, rel=1e-10)


@pytest.mark.parametrize("seed", range(24))
def test_any_two_choices(seed):
    random = np.random.default_rng(seed)
    person = drawn_person(random)
    both = [drawn_terms(random, person["age"], kind) for kind in KINDS[:2]]
    if both[1].pop("pop_up", None):  # It must lie a little above the amount that is to be found.
        values = (Offer(TABLE, **person, **terms).value(1500, flat(0.03)) for terms in both)
        both[1]["pop_up"] = 1800 * np.divide(*values)
    first, second = (Offer(TABLE, **person, **terms) for terms in both)
    found = z.pension(TABLE, rate=0.03, monthly=1500, alternatives=both[1:], **person, **both[0])
    assert second.value(found.monthly[1], flat(0.03)) == approx(first.value(1500, flat(0.03)))
    assert found.break_even_rate == approx([np.nan, 0.03], nan_ok=True)
    years = catching_up(second.payments(found.monthly[1]), first.payments(1500))
    age = person["age"] + years
    assert found.break_even_age[1] == approx(age if age < 110 else np.nan, nan_ok=True)


@pytest.mark.parametrize("kind", KINDS)
def test_many_offers_at_once_have_their_own_terms(kind):
    random, count = np.random.default_rng(len(kind)), 40

    def each(low, high, decimals=3):
        return random.uniform(low, high, count).round(decimals)

    ages, rates, monthly = each(50, 70, 1), each(0.01, 0.06), each(900, 1400)
    terms = {"start_age": each(55, 68, 0), "cola": each(0, 0.03, 2), "cola_from": each(71, 73, 1)}
    terms |= {"cola_before_start": each(0, 0.03), "life_expectancy": each(15, 25)}
    terms |= {} if kind == "instalments" else {"bridge": each(0, 200), "bridge_until": 72}
    terms |= {"refund": kind} if kind in KINDS[2:] else {"guarantee": each(0, 12, 0)}
    if kind == "two lives":
        terms |= {"spouse_age": each(50, 70, 1), "survivor": each(0, 1), "pop_up": monthly + 99}
    found = z.pension(TABLE, ages, rates, monthly=monthly, lump_sum=200_000, **terms)
    for row in range(count):
        own = {name: term[row] if np.ndim(term) else term for name, term in terms.items()}
        offer = Offer(TABLE, ages[row], **own)
        assert found.value[row] == approx(
            offer.value(monthly[row], flat(rates[row]), 2e5), rel=1e-9
        )
        assert offer.value(monthly[row], flat(found.break_even_rate[row]), 2e5) == approx(2e5)
        years = catching_up(offer.payments(monthly[row]), [(0, 2e5)])
        assert found.break_even_age[row] == approx(ages[row] + years)


@pytest.mark.parametrize("word, years", [("shorter", -3), ("longer", 3)])
def test_three_years_less_or_more_of_life(run, word, years):
    line = "pension --table us-2010cm --age 64.5 --monthly 1150 --lump-sum 180k --rate 4%"
    (row,) = run(f"{line} --sensitivity").rows
    offer = Offer(TABLE, 64.5, expectancy(Offer(TABLE, 64.5).alive, 64.5) + years)
    value, rate = (float(row[f"{name}_if_{word}"]) for name in ("value", "break_even_rate"))
    assert value == approx(offer.value(1150, flat(0.04)))
    assert offer.value(1150, flat(rate)) == approx(180_000)
    assert float(row[f"chance_if_{word}"]) == approx(offer.alive(13))
    for way in "--explain", "--sensitivity --format table":
        shown = " ".join(run(f"{line} {way}").out.split())
        assert f"the pension is worth {value:,.0f} and the lump sum must earn {rate:.2%}" in shown


def test_with_no_rate_all_is_valued_at_the_one_that_the_lump_sum_implies():
    found = z.pension(TABLE, 65, monthly=1150, lump_sum=180_000, alternatives={"guarantee": 10})
    assert found.value == approx([180_000] * 2)
    at = flat(found.break_even_rate[0])
    assert Offer(TABLE, 65, guarantee=10).value(found.monthly[1], at) == approx(180_000)


def test_two_amounts_and_no_rate_give_the_rate_between_them():
    later = {"monthly": 2480, "start_age": 70, "cola": 0.02}
    found = z.pension(TABLE, 62, monthly=1400, cola=0.02, alternatives=[later])
    assert found.break_even_rate[1] == approx(0.014734, abs=5e-7) and np.isnan(found.value).all()


def test_of_two_rates_of_equal_value_the_nearer_is_given():
    """A bridge pays first and rises pay last, so the level pension wins only in between."""
    terms = {"bridge": 1200, "bridge_until": 64, "cola": 0.04}
    found = z.pension(TABLE, 60, [0, 0.2], monthly=2000, alternatives=[{"monthly": 1000, **terms}])
    low, high = found.break_even_rate[:, 1]
    assert low < high - 0.05 and "another rate" in found.note[0, 1]
    for rate in low, high:
        level = Offer(TABLE, 60).value(2000, flat(rate))
        assert Offer(TABLE, 60, **terms).value(1000, flat(rate)) == approx(level)


@pytest.mark.parametrize("sex, identity", [("male", 2581), ("female", 2582)])
def test_the_pensioners_table_is_the_published_one(sex, identity):
    table = z.load_table("IAM-2012", sex=sex)
    assert list(table.qx) == list(z.load_table(f"soa:{identity}").qx)
    assert f"Society of Actuaries table {identity}" in table.source


@pytest.mark.parametrize("given, sex", [({}, "male"), ({"spouse_sex": "f"}, "female")])
def test_a_spouse_is_of_the_other_sex_unless_told(given, sex):
    terms = {"monthly": 1000, "spouse_age": 60, "survivor": 1}
    found = z.pension("us-2000", 65, 0.04, sex="female", **terms, **given)
    offer, table = (
        Offer(z.load_table("us-2000-female"), 65, **terms),
        z.load_table(f"us-2000-{sex}"),
    )
    offer.spouse = Offer(table, 60).alive
    assert found.value == approx(offer.value(1000, flat(0.04)))
    assert ("us-2000-male" in str(found)) == (sex == "male")
