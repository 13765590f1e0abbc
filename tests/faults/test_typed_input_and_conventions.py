"""What is typed is read as it was meant, or is questioned. The figures come from plain sums."""

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z

INVERT = "invert-rate --table sult --age 65 --amount 12000 --value"
REPORT = "liability --known 4%=£140.3m --duration 15 --rate 3%"
MONTHLY = {"timing": "due", "frequency": 12, "fractional": "woolhouse"}
WIFE = "pension --table iam-2012 --sex male --age 65 --monthly 2000 --spouse-age 62 --rate 4%"
WIFE += " --survivor 50% --base-year 2012 --birth-year 1961 --improvement"


def sult(age, years):
    """The chance of living so long, by Makeham's law."""
    return np.exp(-0.00022 * years - 2.7e-6 * 1.124**age * (1.124**years - 1) / np.log(1.124))


@pytest.mark.parametrize(
    "typed, value", [("170.000", 170_000), ("170.000,50", 170_000.5), ("1,70,000", 170_000)]
)
def test_a_sum_with_marks_is_one_number(run, typed, value):
    years = np.arange(1, 66)
    rate = run(f"{INVERT} {typed}").number("rate")
    assert 12_000 * sum(sult(65, years) / (1 + rate) ** years) == approx(value)


@pytest.mark.parametrize(
    "line, words",
    [
        (f"{INVERT} 170.000", "if it is 170,"),
        (f"{INVERT} 170", "over 100%"),
        (f"{INVERT} 12,34,567", "one number"),
        (f"{REPORT} --assets 700", "the same unit"),
        (f"{REPORT} --years 1 --paid £4m --service-cost (£2m)", "--service-cost"),
        ("annuity --table sult --age 65 --rate 0.3", "30%"),
        ("annuity --table soa:3289 --birth-date 1960-07-01 --valuation-date 2026-01-01 --rate 4%",
         "last birthday"),
    ],
)  # fmt: skip
def test_a_doubtful_figure_gets_a_warning_that_quiet_keeps(run, line, words):
    found = run(f"{line} --quiet")
    assert found.code == 0 and found.err.startswith("Warning") and words in found.err


@pytest.mark.parametrize(
    "line, words",
    [
        ("liability --known 0.9=100 --duration 15 --rate 1.5%", "was 0.9% meant?"),
        (f"{REPORT} --years 1 --paid '$41m'", "£ and $"),
        ("liability --apply-to 3%=7 --rate 2%", "--known"),
        ("invert-rate --table sult --age 65 --value 7 --term 10 --certain", "--certain"),
        ("annuity --table sult --age 65 --rate 4% --amount 10,20,300", "repeat the option"),
        *((f"methods --output x.{suffix}", suffix) for suffix in ("html", "xml", "tsv", "toml")),
    ],
)
def test_what_nobody_could_have_wanted_is_refused(run, line, words):
    found = run(line)
    assert found.code and not found.out and words in found.err


def test_an_annuity_certain_has_its_own_rate(run):
    rate = run("invert-rate --value 7 --term 10 --certain").number("rate")
    assert (1 - (1 + rate) ** -10) / rate == approx(7)


def test_woolhouse_leaves_guaranteed_years_exact():
    certain = (1 - 1.05**-10) / (12 * (1 - 1.05 ** (-1 / 12)))
    years = np.arange(10, 66)
    yearly = sult(65, years) / 1.05**years
    whole = certain + sum(yearly) - 11 / 24 * yearly[0]
    assert (certain, whole) == approx((7.929306, 13.382098), abs=6e-7)
    assert z.annuity("sult", 65, 0.05, guarantee=10, **MONTHLY) == approx(whole)
    assert z.annuity("sult", 65, 0.05, guarantee=10, term=10, **MONTHLY) == approx(certain)
    # Many rows take another path, whether they share their terms or not.
    for guarantee, rate in (10, 0.05), (np.full(3000, 10), 0.05), (10, np.full(3000, 0.05)):
        found = z.annuity("sult", np.full(3000, 65), rate, guarantee=guarantee, **MONTHLY)
        assert found == approx(whole)


@pytest.mark.parametrize(
    "day, days, rate",
    [
        ("2030-12-31", 1825, 0.03),
        ("2031-01-01", 1826, 0.04),
        ("2045-12-31", 7304, 0.04),
        ("2046-01-01", 7305, 0.045),
    ],
)
def test_a_segment_begins_on_an_anniversary(run, day, days, rate):
    line = "cashflow - --valuation-date 2026-01-01 --rate 3%/4%/4.5%"
    found = run(line, f"date,amount\n{day},1000000\n")
    assert found.number() == approx(1e6 / (1 + rate) ** (days / 365))


def test_a_wife_keeps_her_own_table_beside_a_scale_for_men(run):
    found = run(f"{WIFE} soa:2583")
    assert found.number() == approx(393_114, abs=0.5) and "no female table" not in found.err
    assert found.out == run(f"{WIFE} male=soa:2583 --improvement female=soa:2584").out


def test_a_pensioner_who_would_be_valued_as_deferred_gets_a_warning(run):
    line = "annuity --table sult --rate 4% --start-age 65 --input -"
    members = "age,amount,member type\n58,10000,{}\n50,5000,deferred\n"
    assert "in payment in 1 row" in run(line, members.format("pensioner")).err
    assert "Warning" not in run(line, members.format("deferred")).err


def test_a_spouse_may_be_younger_than_the_table_of_retirees(run):
    early, late = z.load_table("soa:3532"), z.load_table("soa:3534")

    def alive(age, switch):
        qx = [*early.qx[age - early.first_age : switch - early.first_age]]
        qx += [*late.qx[switch - late.first_age :]]
        return np.cumprod([1, *(1 - np.array(qx)), *[0] * 9])[:83]

    member, spouse = alive(45, 65), alive(42, late.first_age)
    paid = (member + 0.5 * spouse * (1 - member)) / 1.05 ** np.arange(83)
    found = run(
        "annuity --table soa:3534 --table-before-start soa:3532 --age 45 --also 42 "
        "--reversion 50% --start-age 65 --rate 5%"
    )
    assert found.number() == approx(sum(paid[21:]))


def test_the_other_life_may_have_a_table_for_each_sex(run):
    line = "annuity --table sult --age 65 --also-age 60 --rate 4% --also-sex"
    for sex, table in ("male", "hm"), ("female", "ilt"):
        found = run(f"{line} {sex} --also-table male=hm --also-table female=ilt")
        assert found.number() == approx(z.annuity("sult", 65, 0.04, also=[(table, 60)]))


def test_amounts_of_zero_may_stand_for_the_deferral(run):
    found = run(
        "annuity --table sult --age 65 --rate 4% --amount 1-2=0,3=100,4=110 --defer 2 --term 2"
    )
    assert found.number() == approx(100 * sult(65, 3) / 1.04**3 + 110 * sult(65, 4) / 1.04**4)


def test_a_spread_says_what_it_is_added_to(run):
    found = run("annuity --certain --term 1 --rate 4% --compounding 2 --spread 1%")
    assert found.number() == approx(1 / (1.02**2 + 0.01))
    assert "--spread is added to the yearly effective rates" in found.err


@pytest.mark.parametrize(
    "content, options, times",
    [
        ("when,net,gross\n1,5,9\n2,5,9\n", "--map when=time", [1, 2]),
        ("n,net,gross\n6,5,9\n18,5,9\n", "--map n=month", [0.5, 1.5]),
        (
            "due,n,net\n2026-01-01,3,5\n2027-01-01,4,5\n",
            "--map due=date",
            [0, 1],
        ),
    ],
)
def test_map_names_the_time_of_a_cash_flow(run, content, options, times):
    found = run(f"cashflow - --rate 4% --map net=amount {options}", content)
    assert found.number() == approx(sum(5 / 1.04**time for time in times))
