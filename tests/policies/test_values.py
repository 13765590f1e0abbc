"""Worked answers, and policies drawn at random against plain sums and the reserve's recursion."""

import csv
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from tests.policies.plain_sums import drawn, flat, least, moments
from zinsfuss.interest.crossings import crossings

pytestmark = pytest.mark.filterwarnings("ignore::zinsfuss.Note")
CASES = list(csv.DictReader((Path(__file__).parent / "policies.csv").read_text().splitlines()))
TABLE = z.load_table("sult")
CURVE = z.Curve([1, 4, 12], [0.01, 0.035, 0.05])
DISCOUNTS = {
    0.04: flat(0.04),
    CURVE: lambda t: (1 + np.interp(t, [1, 4, 12], [0.01, 0.035, 0.05])) ** -t,
}
# The keys are rounded to these units. The monthly one is 86 times 12, and one key used a rounded
# premium, which moves it by a unit of its last digit.
KEY_UNITS = {
    "gross-commission": 10,
    "gross-short-pay": 10,
    "gross-monthly": 12,
    "schedule-reserve": 10,
    "reserve-given-monthly": 100,
    "percentile-insurance": 100,
    "annuity-premium": 100,
    "annuity-single-refund": 100,
    "continuous-loss": 10,
    "reserve-variance": 2e-5,
}


def decimals(text):
    return len(text.partition(".")[2])


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_worked_answers_hold_to_their_last_digit_and_round_to_the_published_keys(run, case):
    found = run(case["command"].removeprefix("zinsfuss "))
    column, _, year = case["column"].partition(" where year=")
    (figure,) = (float(row[column]) for row in found.rows if row.get("year", "") == year)
    assert f"{figure:.{decimals(case['answer'])}f}" == case["answer"]
    assert "Warning" not in found.err
    if key := case["published"]:
        assert abs(figure - float(key)) <= KEY_UNITS.get(case["id"], 10 ** -decimals(key)) / 2


@pytest.mark.parametrize("seed", range(32))
def test_premiums_reserves_and_their_risk_are_those_of_the_plain_outcomes(seed):
    age, terms, plain = drawn(TABLE, seed)
    rate = list(DISCOUNTS)[seed // 4 % 2]
    v, chance = DISCOUNTS[rate], [0.5123, 0.9123, 0.9951][seed % 3]
    premium = plain.premium(v)
    assert z.premium(TABLE, age, rate, **terms) == approx(premium, rel=1e-11)
    given = {"premium": 0.9 * premium} if seed % 5 < 2 else {}
    found = z.reserve(TABLE, age, rate, variance=True, percentile=chance, **terms, **given)
    assert list(found["year"]) == list(range(plain.years + 1))
    for year in found["year"]:
        losses = plain.losses(v, given.get("premium", premium), year)
        assert (found["value"][year], found["variance"][year]) == approx(
            moments(*losses), 1e-9, 1e-6
        )
        assert found["percentile"][year] == approx(least(chance, *losses), 1e-10, 1e-7)


@pytest.mark.parametrize("frequency, per_year", [(0, 0), (0, 12), (1, 0), (0, 1)])
@pytest.mark.parametrize("seed", range(4))
def test_so_are_those_of_continuous_payments(seed, frequency, per_year):
    """The plain sums take 720 steps a year, which limits how closely the two can agree."""
    age, terms, plain = drawn(TABLE, seed, frequency=frequency, per_year=per_year)
    premium, size = plain.premium(flat(0.04)), max(plain.sums)
    assert z.premium(TABLE, age, 0.04, **terms) == approx(premium, rel=1e-6)
    found = z.reserve(TABLE, age, 0.04, variance=True, percentile=0.9951, **terms)
    for year in 0, 3:
        losses = plain.losses(flat(0.04), premium, year)
        assert (found["value"][year], found["variance"][year]) == approx(
            moments(*losses), 1e-5, 0.01
        )
        assert found["percentile"][year] == approx(least(0.9951, *losses), abs=size / 720)


@pytest.mark.parametrize("seed", range(24))
def test_the_reserve_keeps_its_recursion_with_every_part_present(seed):
    """(V + premium − expenses − annuity)(1 + i) = q·claim + p·(1 − lapse)·V', from year to year."""
    kinds = "endowment", "annuity", "term"
    age, terms, plain = drawn(TABLE, seed, kinds, frequency=1, per_year=1, returns=True)
    rate = np.random.default_rng(seed).uniform(-0.01, 0.09)
    premium = z.premium(TABLE, age, rate, **terms) * [1, 1.2][seed % 2]
    reserves = z.reserve(TABLE, age, rate, **terms, **{"premium": premium} if seed % 2 else {})
    held, (fee, per_1000) = reserves["value"], plain.claim
    for year in range(plain.years):
        q, is_running = plain.qx[year], year >= plain.defer
        annuity = plain.sums[year] * (plain.kind == "annuity" and is_running)
        paid = premium * (year < plain.premium_years) * (1 - plain.shares[year])
        opening = held[year] + paid - plain.fees[year] - annuity * plain.in_advance
        claim = (plain.sums[year] * (1 + per_1000 / 1000) + fee) * is_running
        returned = premium * min(year + 1, plain.premium_years)
        at_death = returned * (not is_running) if plain.kind == "annuity" else claim + returned
        staying = 1 - plain.lapses[year] * (year < plain.years - 1)
        alive = staying * held[year + 1] + annuity * (not plain.in_advance)
        assert opening * (1 + rate) == approx(q * at_death + (1 - q) * alive, 1e-10, 1e-7)
    final = plain.maturity * (1 + per_1000 / 1000) + fee
    assert held[-1] == approx(final * (plain.kind == "endowment"))
    assert (held[0] == 0) == (seed % 2 == 0)


@pytest.mark.parametrize("seed", range(16))
def test_a_percentile_premium_is_the_least_that_suffices(seed):
    age, terms, plain = drawn(TABLE, seed, returns=False)
    chances, outgo, income = plain.outcomes(flat(0.04))
    chance = [0.3123, 0.6123][seed % 2]
    premium = z.premium(TABLE, age, 0.04, percentile=chance, **terms)
    enough, short = (
        chances[outgo <= p * income].sum() for p in premium * (1 + np.array([1e-9, -1e-9]))
    )
    assert short < chance <= enough
    for chance in 0.2, 0.5, 0.99:
        premium = z.premium(TABLE, age, 0.04, percentile=chance, policies=5000, **terms)
        mean, variance = moments(chances, outgo - premium * income)
        assert NormalDist(5000 * mean, (5000 * variance) ** 0.5).cdf(0) == approx(chance, abs=1e-9)


@pytest.mark.parametrize("chance", [0.03, 0.5, 0.95, 0.999])
def test_continuous_percentiles_follow_from_the_time_of_death(chance):
    """Under de Moivre's law, the share `chance` lives for longer than (1 − chance)·60 years."""
    table, delta = z.LifeTable(1 / np.arange(60.0, 0, -1), 40), np.log(1.05)
    terms = {"timing": "continuous", "percentile": chance}
    present = np.exp(-delta * 60 * (1 - chance))
    assert z.move(table, 40, 0.05, of="insurance", **terms)["percentile"] == approx(present, 1e-10)
    annuity = -np.expm1(-delta * 60 * chance) / delta
    assert z.move(table, 40, 0.05, **terms)["percentile"] == approx(annuity, rel=1e-10)
    premium = z.premium(table, 40, 0.05, premium_frequency="continuous", **terms)
    assert premium == approx(delta * present / (1 - present), rel=1e-9)


@pytest.mark.parametrize("chance", [0.1, 0.5, 0.9])
def test_a_pension_with_a_survivor_has_the_percentiles_of_all_pairs_of_deaths(chance):
    def deaths(age):
        qx = TABLE.qx[age - TABLE.first_age :]
        return np.cumprod([1, *(1 - qx[:-1])]) * qx

    own, other = deaths(80), deaths(75)
    paid = np.cumsum(1.03 ** -np.arange(len(other)))
    pairs = [
        (p * q, paid[i] + 0.6 * max(paid[j] - paid[i], 0))
        for i, p in enumerate(own)
        for j, q in enumerate(other)
    ]
    terms = {"timing": "due", "also": [(None, 75)], "reversion": 0.6, "percentile": chance}
    assert z.move(TABLE, 80, 0.03, **terms)["percentile"] == approx(
        least(chance, *np.array(pairs).T)
    )


@pytest.mark.parametrize("seed", range(8))
def test_preliminary_term_solves_for_the_premium_a_year_later(seed):
    age, terms, plain = drawn(TABLE, seed, returns=False)
    rate = list(DISCOUNTS)[seed // 4]
    premium = plain.premium(DISCOUNTS[rate], since=1)
    assert z.premium(TABLE, age, rate, preliminary_term=True, **terms) == approx(premium)
    later = [
        moments(*plain.losses(DISCOUNTS[rate], premium, t))[0] for t in range(2, plain.years + 1)
    ]
    found = z.reserve(TABLE, age, rate, preliminary_term=True, **terms)["value"]
    assert found == approx([0, 0, *later], 1e-10, 1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_many_rows_agree_with_each_row_alone(seed):
    """Their ages, terms, sums, costs, lapses and rates all differ, on the array engine."""
    _, terms, _ = drawn(TABLE, seed)
    random, count = np.random.default_rng(seed), 14
    rate = [random.uniform(0, 0.07, count), 0.03, CURVE, "3%/4%/5%"][
        seed % 4 if seed < 8 else seed // 2 % 4
    ]
    ages = random.uniform(30, 70, count).round(seed % 2)
    rows = {"term": random.integers(11, 16, count), "premium_term": random.integers(2, 12, count)}
    figures = random.uniform(0.5, 1.5, (3, count))

    def asked(function, row):
        sums, costs, lapses = figures[:, row]
        own = {name: column[row] for name, column in rows.items()} | {
            "amount": {when: amount * sums for when, amount in terms["amount"].items()},
            "expense": [
                *terms["expense"],
                {"renewal": {"share": costs / 50, "per_policy": 9 * costs}},
            ],
            "lapse": {when: x * lapses ** (seed % 3) for when, x in terms["lapse"].items()}
            if seed % 3
            else terms["lapse"],
        }
        return function(TABLE, ages[row], rate[row] if np.ndim(rate) else rate, **terms | own)

    alone = [asked(z.premium, row) for row in range(count)]
    assert asked(z.premium, slice(None)) == approx(alone, rel=1e-9)
    if not (
        isinstance(rate, str | z.Curve)
        or (terms["return_premiums"] and terms["premium_frequency"] > 1)
    ):
        alone = np.hstack([asked(z.reserve, row)["value"] for row in range(3)])
        assert asked(z.reserve, slice(None))["value"][: len(alone)] == approx(alone, 1e-9, 1e-7)


@pytest.mark.parametrize("of", ["premium", "reserve"])
@pytest.mark.parametrize("seed", range(8))
def test_durations_are_the_slopes_of_the_plain_results(seed, of):
    age, terms, plain = drawn(TABLE, seed)
    rate, step = list(DISCOUNTS)[seed // 4], 1e-4
    given = {"premium": 500.0} if seed % 2 else {}

    def result(shift):
        def v(t):
            return (DISCOUNTS[rate](t) ** (-1 / t) + shift) ** -t if t else 1

        premium = given.get("premium") or plain.premium(v)
        if of == "premium" and not given:
            return premium
        return moments(*plain.losses(v, premium, 2 * (of == "reserve")))[0]

    if of == "reserve":
        found = z.reserve(TABLE, age, rate, sensitivity=True, **terms, **given)
    else:
        found = z.move(TABLE, age, rate, of=of, sensitivity=True, **terms, **given)
    row, (low, middle, high) = 2 * (of == "reserve"), map(result, (-step, 0, step))
    assert found["modified_duration"][row] == approx((low - high) / 2 / step / middle, 1e-5, 1e-6)
    assert found["convexity"][row] == approx(
        (low - 2 * middle + high) / step**2 / middle, 1e-4, 1e-3
    )


@pytest.mark.parametrize("old_rates", [0.04, [0.03, 0.05]])
@pytest.mark.parametrize("seed", range(8))
def test_gross_results_from_other_rates_lie_within_their_bounds(seed, old_rates):
    age, terms, plain = drawn(TABLE, seed)
    rates = np.array([0.02, 0.045, 0.06])
    premiums = [plain.premium(flat(rate)) for rate in rates]
    found = z.move(TABLE, age, rates, old_rates, of="premium", **terms)
    assert found["exact"] == approx(premiums)
    assert (found["lower"] <= premiums).all() and (premiums <= found["upper"]).all()
    assert found["value"] == approx(premiums, rel=0.02)
    assert found["upper"][1] < 1.05 * found["lower"][1]
    found = z.reserve(TABLE, age, 0.02, old_rates=old_rates, **terms)
    truth = [moments(*plain.losses(flat(0.02), premiums[0], year))[0] for year in found["year"]]
    assert (found["lower"] - 1e-7 <= truth).all() and (truth <= found["upper"] + 1e-7).all()


@pytest.mark.parametrize("seed", [1, 2, 3, 5, 6, 7])
def test_a_quoted_premium_gives_its_rate_back(seed):
    age, terms, plain = drawn(TABLE, seed)
    rates = [-0.004, 0.0312, 0.08]
    quoted = [plain.premium(flat(rate)) for rate in rates]
    assert z.premium_rate(TABLE, age, quoted, **terms) == approx(rates, abs=1e-10)
    on_curve = z.value_on_curve(TABLE, age, CURVE, of="premium", **terms)
    assert plain.premium(flat(on_curve["rate"][0])) == approx(plain.premium(DISCOUNTS[CURVE]))


def test_a_round_rate_is_found_again_where_many_rows_round_otherwise():
    random = np.random.default_rng(1)
    ages, years, sums = random.integers([20, 5, 10**4], [60, 40, 10**6], (30_000, 3)).T
    terms = {"kind": "endowment", "term": years, "amount": sums, "expense": "first=25%+180; 10"}
    quoted = z.premium(TABLE, ages, 0.04, **terms)
    assert np.abs(z.premium_rate(TABLE, ages, quoted, **terms) - 0.04).max() < 1e-11


def test_two_rates_that_lie_close_together_are_both_found():
    terms = {"term": 20, "amount": 1e5, "expense": "first=300"}
    rates = np.linspace(0, 0.3, 3001)
    cheapest = rates[z.premium(TABLE, 40, rates, **terms).argmin()]
    assert 0.05 < cheapest < 0.25
    quoted = z.premium(TABLE, 40, [cheapest - 0.0004, 0.02], **terms)
    with pytest.warns(z.Note, match="is also given by a rate of about"):
        found = z.premium_rate(TABLE, 40, quoted, **terms)
    assert found == approx([cheapest - 0.0004, 0.02], abs=1e-9)
    with pytest.warns(z.Note, match="is also given by a rate of about 25%"):
        assert z.premium_rate(TABLE, 40, z.premium(TABLE, 40, 0.25, **terms), **terms) < cheapest
    with pytest.warns(z.Note, match="is also given by a rate of about 100%"):
        cheap = terms | {"kind": "endowment"}
        z.premium_rate(TABLE, 40, z.premium(TABLE, 40, 1, **cheap), **cheap)
    with pytest.raises(z.ZinsfussError, match="at each of them the policy needs more"):
        z.premium_rate(TABLE, 40, quoted[0] - 0.01, **terms)


@pytest.mark.parametrize(
    "nearer, farther", [(0.0301, 0.0251), (0.0251, 0.035), (0.041, 0.016), (0.181, 0.183)]
)
def test_of_two_rates_the_nearer_comes_first(nearer, farther):
    found = crossings(lambda rate: (rate - nearer) * (rate - farther), 0.03)
    assert [*found.nearest, *found.other] == approx([nearer, farther], abs=1e-12)


@pytest.mark.parametrize("function", [z.insurance, z.premium, z.reserve])
def test_a_premium_that_looks_like_one_instalment_is_doubted_in_python(function):
    with pytest.warns(z.Note, match="if it is one instalment, give 660"):
        function(TABLE, 40, 0.05, amount=1e5, premium=55, premium_frequency=12)


def test_the_payments_of_policies_are_worth_their_loss():
    terms = {"term": 9, "amount": [1e4, 3e4] * 7, "premium": 300, "return_premiums": True}
    terms |= {"expense": "first=130%+20; 2%", "lapse": 0.05, "count": 2}
    ages = np.arange(50, 64)
    flow = z.total_payments(TABLE, ages, of="insurance", **terms)
    assert flow.value(0.03) == approx(z.insurance(TABLE, ages, 0.03, **terms).sum())
    assert flow.amounts.min() < 0 < flow.amounts.max()
    for own in {}, {"amount": 1e4, "premium": [100, 200]}:
        flow = z.total_payments(TABLE, 50, of="insurance", **terms | own)
        assert flow.value(0.03) == approx(z.insurance(TABLE, 50, 0.03, **terms | own).sum())


def test_premiums_for_a_pension_with_a_survivor_rest_on_the_member_alone():
    terms = {"timing": "due", "defer": 10, "also": [(None, 52)], "reversion": 0.5, "amount": 1000}
    paying = z.annuity(TABLE, 55, 0.03, timing="due", term=10)
    loss = z.annuity(TABLE, [55] * 12, 0.03, premium=900, **terms)
    assert loss == approx([z.annuity(TABLE, 55, 0.03, **terms) - 900 * paying] * 12)


COSTS = "first=40%+90+2/1000; renewal=4%+12; 1-=0.5/1000; claim=70"


def test_two_lives_are_priced_like_one_with_their_joint_table():
    px = 1 - TABLE.qx
    joint = z.LifeTable(1 - px[30:] * px[25:-5], 50)
    terms = {"amount": "1-3=9000,4-=5000", "expense": COSTS, "lapse": 0.03, "return_premiums": True}
    one = z.reserve(joint, 50, 0.04, variance=True, term=30, **terms)
    two = z.reserve(TABLE, 50, 0.04, variance=True, term=30, also=[(None, 45)], **terms)
    assert two["value"] == approx(one["value"]) and two["variance"] == approx(one["variance"])


@pytest.mark.parametrize("defer", [0, 2])
@pytest.mark.parametrize("step, sums", [("increasing", [1, 2, 3]), ("decreasing", [3, 2, 1])])
def test_stepped_sums_cost_what_the_same_sums_by_year_do(step, sums, defer):
    terms = {"kind": "endowment", "term": 3, "defer": defer, "expense": COSTS, "lapse": 0.05}
    by_year = {defer + year + 1: 1000 * size for year, size in enumerate(sums)}
    assert z.premium(TABLE, 60, 0.04, amount=1000, **terms, **{step: True}) == approx(
        z.premium(TABLE, 60, 0.04, amount=by_year, **terms)
    )


def test_a_fixed_term_sum_and_a_whole_life_have_the_textbook_premiums():
    paying = z.annuity(TABLE, 47.5, 0.04, timing="due", term=12)
    fixed = z.premium(TABLE, 47.5, 0.04, kind="fixed-term", term=12, amount=1e4, expense="5%+9")
    assert fixed == approx((1e4 / 1.04**12 + 9 * paying) / (0.95 * paying))
    # A level rate of lapse acts as further interest, but for a year's lag in the claims.
    steeper = 1.04 / 0.9 - 1
    lapsing = (
        z.insurance(TABLE, 47.5, steeper) / 0.9 / z.annuity(TABLE, 47.5, steeper, timing="due")
    )
    assert z.premium(TABLE, 47.5, 0.04, lapse=0.1) == approx(lapsing)


@pytest.mark.parametrize("seed", range(12))
def test_thousands_of_policies_that_differ_in_their_money_agree_with_each_alone(seed):
    _, terms, _ = drawn(
        TABLE, seed, per_year=[1, 12][seed // 8], **{"returns": False} if seed > 7 else {}
    )
    random, count = np.random.default_rng(seed), 2400
    ages, sums, costs = random.integers(40, 44, count), *random.uniform(0, 1.5, (2, count))
    rows = {
        "term": random.integers(11, 14, count),
        "defer": terms["defer"] - (ages % 2) * (seed % 4 == 3),
    }
    rows |= {"premium": 900 * costs} if seed % 3 == 0 else {}
    terms |= {"increasing": True, "growth": 0} if seed % 5 < 2 else {}
    rates = np.full(count, 0.03) + (ages % 3) * (seed % 2) / 100

    def premiums(row):
        own = {name: column[row] for name, column in rows.items()}
        own["amount"] = {when: x * sums[row] for when, x in terms["amount"].items()}
        if terms["kind"] == "annuity":
            own["amount"] = 1000 * sums[row]
        own["expense"] = [
            *terms["expense"],
            {"1": {"share": costs[row] / 5, "per_1000": costs[row]}},
        ]
        return z.premium(TABLE, ages[row], rates[row] if seed % 2 else 0.03, **terms | own)

    assert premiums(slice(None))[:15] == approx([premiums(row) for row in range(15)], rel=1e-10)


def test_among_thousands_a_bad_figure_is_still_refused_with_its_row():
    amounts = np.where(np.arange(3000) == 2900, -1, 1000)
    with pytest.raises(z.ZinsfussError, match=r"amount cannot be -1 \(row 2900\)"):
        z.premium(TABLE, np.arange(3000) % 9 + 30, 0.03, amount=amounts, expense="5%")


def test_the_rate_and_the_spread_behind_gross_results_in_python():
    money = {"amount": "1-5=1000,6-=500", "expense": "20", "lapse": "1=5%,2-=0"}
    value = z.annuity(TABLE, 60, 0.035, **money)
    assert z.annuity_rate(TABLE, 60, value, **money) == approx(0.035)
    assert z.annuity_rate(TABLE, 60, 7 * z.annuity(TABLE, 60, 0.035), amount=7) == approx(0.035)
    for of in "annuity", "premium":
        value = getattr(z, of)(TABLE, 60, CURVE, spread=0.007, **money)
        assert z.implied_spread(TABLE, 60, value, CURVE, of=of, **money) == approx(0.007)


def test_a_list_of_like_expenses_is_added_up_with_a_warning():
    with pytest.warns(z.Note, match="a list of expenses is added up"):
        found = z.premium(TABLE, [40, 50], 0.03, expense=["5%", "15%"])
    assert found == approx(z.premium(TABLE, [40, 50], 0.03) / 0.8)
    assert z.premium(TABLE, [], 0.03, expense={"first": {"share": []}}).shape == (0,)


def endings(age, years, lapse):
    """How a policy's first life leaves it: chances, years of death or lapse, and which it was."""
    found, in_force = [], 1.0
    for year, q in enumerate(TABLE.qx[age - TABLE.first_age :][:years]):
        lapsing = in_force * (1 - q) * lapse * (year < years - 1)
        found += [(in_force * q, year, False), (lapsing, year, True)]
        in_force -= in_force * q + lapsing
    return [*found, (in_force, years, False)]


@pytest.mark.parametrize("count", [1, 12])
def test_a_death_saves_a_fixed_term_sum_from_later_lapses(count):
    kept = sum(chance for chance, _, lapsed in endings(80, 9, 0.07) if not lapsed)
    terms = {"of": "insurance", "kind": "fixed-term", "term": 9, "lapse": 0.07, "variance": True}
    found = z.move(TABLE, [80] * count, 0.03, **terms)
    assert found["value"] == approx([kept / 1.03**9] * count)
    assert found["variance"] == approx([kept * (1 - kept) / 1.03**18] * count)


@pytest.mark.parametrize("early", ["survivor", "nothing"])
def test_and_so_a_guarantee_and_a_survivors_share(early):
    outcomes = []
    for chance, last, lapsed in endings(85, 10, 0.07):
        for other, widowed_until, _ in endings(82, 10, 0):
            own = [t for t in range(2, 10) if t <= last or (2 <= last < t < 6 and not lapsed)]
            is_owed = not lapsed and (early == "survivor" or last >= 2)
            shares = [t for t in range(2, 10) if last < t <= widowed_until and is_owed]
            paid = sum(1.03**-t for t in own) + 0.6 * sum(1.03**-t for t in shares)
            outcomes.append((chance * other, paid))
    terms = {"timing": "due", "defer": 2, "term": 8, "guarantee": 4, "lapse": 0.07}
    terms |= {"also": [(None, 82)], "reversion": 0.6, "death_before_start": early}
    found = z.move(TABLE, 85, 0.03, variance=True, percentile=0.55, **terms)
    outcomes = np.array(outcomes).T
    assert (found["value"][0], found["variance"][0]) == approx(moments(*outcomes))
    assert found["percentile"] == approx(least(0.55, *outcomes))
