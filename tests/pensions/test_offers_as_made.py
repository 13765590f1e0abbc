"""Cash, tax, dates of birth and the odds, against plain sums."""

import datetime

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from tests.pensions.plain_sums import Offer, catching_up, chance_ahead, flat, segments
from tests.pensions.test_values import KINDS, TABLE, drawn_person, drawn_terms

ME = "pension --table us-2010cm --age 65"
UK = f"{ME} --rate 4% --yearly 12,000 --name full --or --yearly 9,000 --cash 45k --name 'with cash'"


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", KINDS)
def test_cash_and_tax_beside_a_lump_sum(kind, seed):
    random = np.random.default_rng([seed, len(kind), 1])
    person = drawn_person(random) | {"tax": 0.2, "lump_sum_tax": 0.1}
    terms = person | drawn_terms(random, person["age"], kind)
    terms |= {} if "refund" in terms else {"cash": 20_000}
    rate, discount = [(0.04, flat(0.04)), ("3%/4%/4.5%", segments)][seed % 2]
    offer = Offer(TABLE, **terms)
    found = z.pension(TABLE, rate=rate, yearly=13_200, lump_sum=170_000, **terms)
    assert found.value == approx(offer.value(1100, discount, 170_000), rel=1e-10)
    assert offer.value(1100, flat(found.break_even_rate), 170_000) == approx(153_000, rel=1e-10)
    years = catching_up(offer.payments(1100), [(0, 153_000)])
    assert found.break_even_age == approx(person["age"] + years)
    bought = z.pension(TABLE, rate=rate, lump_sum=170_000, **terms).monthly
    assert offer.value(bought, discount, 170_000) == approx(153_000, rel=1e-10)


@pytest.mark.parametrize("seed", range(12))
def test_the_odds_run_over_every_pair_of_deaths(seed):
    random = np.random.default_rng([seed, 2])
    person = {"age": round(random.uniform(70, 82), seed % 2), "spouse_age": 74.5, "tax": 0.1}
    both = [drawn_terms(random, person["age"], kind) for kind in random.choice(KINDS[:2], 2)]
    both[1] |= {"cash": 9000} | ({"pop_up": 700} if "pop_up" in both[1] else {})
    rate, discount = [(0.03, flat(0.03)), ("3%/4%/4.5%", segments), (None, flat(0))][seed % 3]
    first, second = (Offer(TABLE, **person, **terms) for terms in both)
    other = 1000 * first.value(1200, discount) / second.value(1000, discount)
    terms = {"monthly": 1200, "odds": True, **person, **both[0]}
    found = z.pension(TABLE, rate=rate, alternatives=[both[1] | {"monthly": other}], **terms)
    odds = chance_ahead(second, other, first, 1200, discount)
    assert found.chance_ahead == approx([np.nan, odds], nan_ok=True, abs=1e-9) and 0 < odds < 1
    found = z.pension(TABLE, rate=rate, lump_sum=90_000, **terms)
    assert found.chance_ahead == approx(chance_ahead(first, 1200, None, 90_000, discount))


def test_a_tie_is_not_ahead():
    """The 150th payment draws level, and only the next one passes the lump sum."""
    found = z.pension(TABLE, 65, monthly=1200, lump_sum=180_000, odds=True)
    assert [found.chance, found.chance_ahead] == approx(
        Offer(TABLE, 65).alive([149, 150] / np.float64(12))
    )
    same = z.pension(TABLE, 65, 0.04, monthly=1200, alternatives=[{"yearly": 14_400}], odds=True)
    assert same.chance_ahead[1] == 0
    refunded = z.pension(TABLE, 65, monthly=1200, lump_sum=180_000, refund="cash", odds=True)
    assert refunded.chance_ahead == approx(found.chance_ahead)


def test_each_row_has_its_own_odds():
    ages, rates = np.arange(60, 75), np.linspace(0.01, 0.05, 15)
    spouses = np.where(ages % 2, ages - 3, np.nan)
    terms = {"monthly": 1000, "lump_sum": 160_000, "odds": True}
    found = z.pension(TABLE, ages, rates, spouse_age=spouses, survivor=ages % 2 / 2, **terms)
    for row in 0, 7, 14:
        own = {"spouse_age": spouses[row], "survivor": 0.5} if row % 2 else {}
        odds = chance_ahead(Offer(TABLE, ages[row], **own), 1000, None, 160_000, flat(rates[row]))
        assert found.chance_ahead[row] == approx(odds)


def test_what_is_given_for_each_1_a_year_and_what_that_is_worth(run):
    full, smaller = run(UK).rows
    assert list(full)[7:] == ["name", "yearly", "cash", "cash_per_1", "value_per_1"]
    assert (full["cash_per_1"], smaller["cash_per_1"], smaller["name"]) == ("", "15.0", "with cash")
    factor = Offer(TABLE, 65).value(1 / 12, flat(0.04))
    assert float(smaller["value_per_1"]) == approx(factor)
    said = " ".join(run(f"{UK} --format table").out.split())
    assert f"15.00 cash for each 1 a year given up; that 1 is worth {factor:.2f}" in said
    assert "with the change of terms" in " ".join(run(f"{UK} --cola 1%").err.split())


def test_both_are_as_at_the_start_and_the_cash_may_come_first():
    later = {"start_age": 65, "cola_before_start": 0.02}
    found = z.pension(
        TABLE, 55, 0.04, yearly=9000, cash=60_000, tax="20%", **later,
        alternatives=[{"yearly": 12_000, **later}],
    )  # fmt: skip
    assert found.cash_per_1 == approx([20 / 1.02**10, np.nan], nan_ok=True)
    assert found.value_per_1[0] == approx(0.8 * Offer(TABLE, 65).value(1 / 12, flat(0.04)))


@pytest.mark.parametrize("fractional", ["constant-force", "balducci", "woolhouse", "law"])
def test_fractional_is_as_on_annuity(fractional):
    ages, terms = np.linspace(55.2, 70, 15), {"guarantee": 5, "fractional": fractional}
    same = {"timing": "due", "frequency": 12, "growth": 0.02, "amount": 9000, **terms}
    found = z.pension("sult", ages, 0.04, yearly=9000, cola=0.02, lump_sum=170_000, **terms)
    assert found.value == approx(z.annuity("sult", ages, 0.04, **same))
    assert z.annuity("sult", ages, found.break_even_rate, **same) == approx(170_000)
    assert "is worth most" in str(found) and "three years more" in found.explain()


def test_dates_of_birth_count_from_the_valuation_date_or_else_from_today(run):
    line = "pension --table sult --rate 4% --yearly 9k --survivor 50%"
    dates = "--birth-date 1961-01-01 --spouse-birth-date 1964-01-01"
    found = run(f"{line} {dates} --valuation-date 2026-01-01")
    assert found.rows == run(f"{line} --age 65 --spouse-age 62").rows
    today = datetime.date.today()
    assert run(f"{line} {dates}").rows == run(f"{line} {dates} --valuation-date {today}").rows
    assert f"On {today} you are" in run(f"{line} {dates} --format table").out
    terms = {"birth_date": "1961-01-01", "spouse_age": 62, "valuation_date": "2026-01-01"}
    assert z.pension("sult", rate=0.04, yearly=9e3, survivor=0.5, **terms).value == found.number()


def test_a_spouse_has_a_generation_of_their_own():
    born = {"male": 1961, "female": 1968}
    member, spouse = (z.load_table("uk-projection-2024", sex=x, birth_year=born[x]) for x in born)
    terms = {"spouse_age": 58, "survivor": 1}
    offer = Offer(member, 65, **terms)
    offer.spouse = Offer(spouse, 58).alive
    found = z.pension(
        "uk-projection-2024", 65, 0.04, sex="m", monthly=500, valuation_date="2026-03-01", **terms
    )
    assert found.value == approx(offer.value(500, flat(0.04))) and "not projected" not in str(found)


FILE = """name,birth_date,yearly,cash,lump_sum,tax,lump_sum_tax,fractional
=A1,1961-01-01,9000,45000,200000,20%,25%,woolhouse
B,1956-01-01,12000,,150000,,,
"""


@pytest.mark.parametrize("rule", ["", "--strict"])
def test_all_the_terms_are_columns(run, rule):
    line = "pension --table us-2010cm --valuation-date 2026-01-01 --odds"
    found = run(f"{line} --input - {rule}", FILE)
    lines = [
        "--age 65 --yearly 9000 --cash 45k --lump-sum 200k --tax 20% --lump-sum-tax 25% "
        "--fractional woolhouse",
        "--age 70 --yearly 12000 --lump-sum 150k",
    ]
    for column in "value", "break_even_rate", "chance_ahead":
        alone = [run(f"{line} {terms}").number(column) for terms in lines]
        assert found.numbers(column) == approx(alone)
    assert "Warning" not in found.err and ",=A1" not in found.out


@pytest.mark.parametrize(
    "header, cell",
    [("cash", "30000"), ("tax", "20%"), ("fractional", "woolhouse"), ("lump_sum_tax", "30%")],
)
def test_a_file_that_was_valued_before_is_valued_so_with_a_warning(run, header, cell):
    line = "pension --table sult --input -"
    content = f"age,monthly,lump_sum,{header}\n65,1200,180000,{cell}\n"
    plain = run(line, "age,monthly,lump_sum\n65,1200,180000\n").number("break_even_rate")
    found = run(line, content)
    assert found.number("break_even_rate") == plain and "--strict" in found.err
    assert run(f"{line} --strict", content).number("break_even_rate") != plain
