"""A report's expected payments, against plans whose payments and true values are known."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import zinsfuss as z
from benchmarks import liabilities
from tests.liabilities.plans import PAYMENTS, TIMES, holds, is_bounded, value

BASE = "liability --known 5.2%=840.3m"
TEN_YEARS, BUCKETS = "1 2 3 4 5 6-10", "1 2-5 6-10 11-20 21-30 31-"
CURVE = z.Curve.segments(0.03, 0.04, 0.05)


def sums(runs, payments=PAYMENTS["A"]):
    found = {}
    for run in runs.split():
        first, _, last = (run if "-" in run else f"{run}-{run}").partition("-")
        found[run] = payments[int(first) - 1 : int(last or 999)].sum()
    return found


def typed(runs, payments=PAYMENTS["A"]):
    return " ".join(f"--expected {r}={paid / 1e6:.2f}m" for r, paid in sums(runs, payments).items())


def test_the_errors_on_filed_plans(real_files):
    trials = liabilities.with_payments(liabilities.filed_streams(sizes=1)).values()
    for trial, most in zip(trials, (0.003, 0.0004, 0.0002), strict=True):
        assert trial.median_error <= most and trial.held.mean() >= 0.9
        assert not (trial.refused or trial.is_outside_bounds.any())
    assert np.median(trial.bounds_width) <= 0.01
    exact = liabilities.with_payments(liabilities.filed_streams(sizes=1), are_exact=True)
    assert all(trial.held.mean() >= 0.85 and trial.width <= 6 for trial in exact.values())


@pytest.mark.parametrize(
    "more, error",
    [
        (typed(TEN_YEARS), 0.01),
        (f"{typed(TEN_YEARS)} --duration 12.5", 0.001),
        (f"{typed(TEN_YEARS)} --change +0.5%=-47.6m", 0.001),
        (f"{typed(BUCKETS)} --change +0.5%=-47.6m --change -0.5%=52.5m", 0.0003),
        (typed(BUCKETS), 0.001),
    ],
)
def test_sound_payments_are_valued_in_silence(run, more, error):
    for where, truth in [
        ("--rate 4%", value("A", 0.04)),
        ("--curve 3%/4%/5%", PAYMENTS["A"] @ CURVE.discount(TIMES)),
        ("--rate 4% --years 3", PAYMENTS["A"][3:] @ 1.04 ** -TIMES[:-3]),
    ]:
        found = run(f"{BASE} {more} {where}")
        (row,) = found.rows
        assert holds(row, truth) and is_bounded(row, truth) and "Warning" not in found.err
        assert found.number() == approx(truth, rel=error * (1 + 3 * ("years" in where)))
        assert row["note"] == "the bounds rest on the expected payments"


def test_the_typed_value_holds_at_its_own_rate(run):
    line = f"{BASE} {typed(TEN_YEARS)} --change +0.5%=-47.6m --rate 5.2%,5.7%"
    assert run(line).numbers("value") == approx([840.3e6, 792.7e6], rel=1e-9)


@pytest.mark.parametrize("runs", [TEN_YEARS, BUCKETS])
def test_the_bounds_are_those_of_a_linear_programme(runs):
    times = np.append(np.arange(2401) / 20, np.arange(1, 31) - 1e-9)
    known, expected = {rate: value("A", rate) for rate in (0.052, 0.057)}, sums(runs)
    years = np.eye(121)[times.astype(int)].T  # A payment falls in the year of its date.
    in_runs = [years[np.flatnonzero(x)].sum(axis=0) for x in runs_of_years(runs)]
    rows = np.array([*((1 + rate) ** -times for rate in known), *in_runs])
    wanted = np.array([*known.values(), *expected.values()]) / 1e6
    ends = [s * linprog(s * 1.04**-times, A_eq=rows, b_eq=wanted).fun * 1e6 for s in (1, -1)]
    found = z.liability(known, 0.04, expected=expected, rounding=0)
    assert [found.lower, found.upper] == approx(ends, rel=1e-4)


def runs_of_years(runs):
    return np.array([list(sums(runs, year).values()) for year in np.eye(121)]).T


def test_the_bounds_hold_for_any_payments():
    random = np.random.default_rng(715)
    times = random.uniform(0, 1, (60, 8)) * [1, 5, 5, 10, 20, 30, 60, 110]
    amounts = random.lognormal(10, 1, times.shape)
    known = {rate: (amounts * (1 + rate) ** -times).sum(axis=1) for rate in (0.04, 0.05)}
    runs = {"1": (0, 1), "2-5": (1, 5), "6-20": (5, 20), "21-": (20, 120)}
    paid = {run: (amounts * ((a <= times) & (times < b))).sum(1) for run, (a, b) in runs.items()}
    with pytest.warns(z.Note):  # No plan pays in so few lumps.
        found = z.liability(known, CURVE, expected=paid, rounding=0)
    truth = (amounts * CURVE.discount(times)).sum(axis=1)
    assert ((found.lower <= truth) & (truth <= found.upper)).all()


def test_every_way_in_gives_the_same(run):
    plain = run(f"{BASE} --rate 4% --expected 1=39m --expected 2-5=180m --expected 6-=1.9bn")
    for years in ("2026", "2027-2030", "2031-"), ("FY2026", "2027–30", "2031+"):
        words = "--expected '{2}=1.9bn' --expected '{0}=39m; {1}=180m'".format(*years)
        assert run(f"{BASE} --rate 4% {words}").number() == plain.number()
    found = z.liability({"5.2%": "840.3m"}, 0.04, expected={1: "39m", "2-5": "180m", "6-": "1.9bn"})
    assert found.value == plain.number()
    for names in (
        "expected_1,expected_2_5,expected_6_",
        "Expected 2026,Expected 2027-30,expected_2031+",
    ):
        for strict in "", "--strict":
            rows = f"rate0,value0,{names}\n5.2%,840.3m,39m,180m,1.9bn\n"
            row = run(f"liability --input - --rate 4% {strict}", rows)
            assert row.number() == approx(plain.number()) and not row.err


def test_each_row_has_its_own_figures(run):
    header = "rate0,value0,shift1,change1,expected_1_5,expected_6_10\n"
    rows = ["5.2%,840.3,,,219,270\n", "5.2%,840.3,+0.5%,-47.6,,\n", "5%,310,+1%,-21,170,140\n"]
    alone = [run("liability --input - --rate 4% --strict", header + row).number() for row in rows]
    assert run("liability --input - --rate 4%", header + "".join(rows)).numbers("value") == approx(
        alone
    )


def test_a_file_that_was_valued_without_its_payments_still_is(run):
    header, row = "rate0,value0,shift1,change1", "5.2%,840.3,+0.5%,-47.6"
    without = run("liability --input - --rate 4%", f"{header}\n{row}\n")
    beside = run("liability --input - --rate 4%", f"{header},expected_1_5\n{row},219\n")
    assert beside.number() == without.number() and "--strict" in beside.err


def test_buckets_that_add_up_to_the_liability_are_present_values(run):
    found = run(f"{BASE} --rate 4% {typed(BUCKETS, PAYMENTS['A'] * 1.052**-TIMES)}")
    assert "present values" in found.err and "present values" in found.rows[0]["note"]
    assert found.number() == approx(value("A", 0.04), rel=0.001)
    assert is_bounded(found.rows[0], value("A", 0.04))


def test_years_that_pay_nothing(run):
    deferred = PAYMENTS["C"] * (TIMES > 5) * (TIMES < 40)
    known = f"--known 4.5%={deferred @ 1.045**-TIMES:.0f}"
    found = run(
        f"liability {known} {typed('1-5 6-10 11-20 21-40 41-', deferred)} --rate 3% --years 2"
    )
    assert found.number() == approx(deferred @ 1.03 ** (2 - TIMES), rel=0.002) and not found.err


def test_rolling_forward_pays_what_is_expected(run):
    line = f"{BASE} --rate 4% --expected 1=39m --expected 2=42m --expected 3=46m"
    now = run(line).number()
    later = now * 1.04**3 - 39e6 * 1.04**2.5 - 42e6 * 1.04**1.5 - 46e6 * 1.04**0.5
    assert run(f"{line} --years 3").number() == approx(later)
    assert run(f"{line} --years 1 --paid 50m").number() == approx(now * 1.04 - 50e6 * 1.04**0.5)


@pytest.mark.parametrize(
    "options, code, said",
    [
        # At their latest, these are worth 700/1.052^5 + 800/1.052^10 = 1,025.
        ("1-5=700.0m --expected 6-10=800.0m", 1, "at least 1,025m, which is 22.0% more"),
        # At their earliest, 200 + 400/1.052^5 = 510.
        ("1-5=200.0m --expected 6-=400.0m", 1, "39.2% less"),
        ("1=39 --expected 2-5=180", 1, "same unit"),
        ("1=39bn", 1, "another unit"),
        ("1=39m --expected 1-5=180m", 1, "share a year"),
        ("0-5=219m", 1, "not 0"),
        ("1=39m --expected 2027=41m", 1, "not both"),
        ("thereafter=1bn", 2, "11- for the years"),
        ("5-2=180m", 2, "is not a year"),
        ("1=39m --entry-age", 2, "does not go with"),
        ("1=39m --years 2", 1, "needs --paid"),
        ("1=39m --expected 2-5=180", 0, "same unit"),
        ("1-5=219m --expected 6=270m", 0, "type that sum for 6-10"),
        ("1-5=400m --expected 6-10=440m", 0, "taken as undiscounted"),
        ("1-5=420m --expected 6-10=450m --change +0.5%=-47.6m", 0, "other plans"),
        ("1-5=219m --expected 6-=4.00bn --change +0.5%=-47.6m", 0, "little weight"),
    ],
)
def test_payments_that_cannot_be_right_are_named(run, options, code, said):
    found = run(f"{BASE} --rate 4% --expected {options}")
    assert found.code == code and said in found.err
    if "--change" in options:
        assert holds(found.rows[0], value("A", 0.04)) and is_bounded(
            found.rows[0], value("A", 0.04)
        )


def test_the_memo_shows_the_payments_and_what_rests_on_them(run):
    memo = " ".join(
        run(f"{BASE} {typed(TEN_YEARS)} --rate 4% --explain --format table").out.split()
    )
    assert f"6-10 {sums('6-10')['6-10'] / 1e6:.2f}m" in memo and "future service" in memo
    assert "does not give the payments" not in memo
