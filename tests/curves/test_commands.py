"""Curves, spreads and compounding on each command, in files of cases and in Python."""

import re

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z

SULT = z.load_table("sult")
TYPED, YEARS = "1y=2%,10y=3%,30y=3.2%", np.arange(len(SULT.lx) - 20)
FACTORS = (1 + np.interp(YEARS, [1, 10, 30], [0.02, 0.03, 0.032])) ** -YEARS
ALIVE = SULT.lx[20:] / SULT.lx[20]  # These are the chances from age 40.
COMMANDS = [
    "annuity --table sult --age 40,65 --frequency 12 --variance",
    "insurance --table sult --age 40 --timing continuous --sensitivity",
    "premium --table sult --age 40,50 --term 20 --kind endowment",
    "reserve --table sult --age 40 --term 5 --kind endowment",
    "rider --table sult --age 40 --term 20 --incidence 1%",
    "rider --event recurring --term 20 --incidence 1%",
    "cashflow bond.csv --sensitivity",
]
FLAT_ONLY = [
    "commutation --table sult --age 40",
    "k-table --table sult --age 40",
    "interpolate --table sult --age 40 --method AH --from {},{}",
    "interpolate --known {}=20 --known {}=16 --method A",
    "premium --table sult --age 40 --method poukka --from {}",
]


@pytest.fixture(autouse=True)
def files(save):
    (
        save("time,amount\n1,5\n2,5\n7.5,105\n", "bond.csv"),
        save("term,rate\n1,2%\n30,4%\n", "curve.csv"),
    )


def same_figures(found, expected):
    shared = found.rows[0].keys() & expected.rows[0].keys() - {"method", "note"}
    return shared - {"age", "rate"} and all(
        found.numbers(name) == approx(expected.numbers(name), rel=1e-9, abs=1e-12)
        for name in shared
    )


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    "interest",
    [
        "--rate 4.04%/4.04%/4.04%",
        "--curve 1=4%,200=4% --curve-kind par --curve-compounding 2",
        "--curve 1=4%,200=4% --compounding 2",
        "--curve 200=3% --spread 104bp",
        "--rate 3% --spread 1.04%",
        "--rate 4% --compounding 2",
    ],
)
def test_every_way_to_type_one_rate(run, command, interest):
    assert same_figures(run(f"{command} {interest}"), run(f"{command} --rate 4.04%"))


@pytest.mark.parametrize("command", FLAT_ONLY)
def test_compounding_where_the_rate_must_be_flat(run, command):
    found = run(f"{command.format('2%', '6%')} --rate 4% --compounding 2")
    assert same_figures(found, run(f"{command.format('2.01%', '6.09%')} --rate 4.04%"))


def test_a_nominal_rate_and_its_columns(run):
    found = run("annuity --certain --term 10 --rate 6% --compounding 12")
    assert list(found.rows[0]) == ["rate", "value", "nominal_rate"]
    assert found.number() == approx(sum(1.005 ** (-12 * t) for t in range(1, 11)), rel=1e-14)
    assert [found.number("rate"), found.number("nominal_rate")] == [approx(1.005**12 - 1), 0.06]
    back = run(f"invert-rate --certain --term 10 --value {found.number()} --compounding 12")
    assert back.number("nominal_rate") == approx(0.06)
    changed = "interpolate --kind liability --rate 4% --method A --known {}=100 --change {}=-20"
    assert run(
        changed.format("2%", "+4%").replace("--rate 4%", "--rate 4% --compounding 2")
    ).number() == approx(100 - 20 * 2.03 / 4.08)


def test_premiums_and_reserves_follow_the_forward_rates(run):
    policy = f"--table sult --age 40 --term 20 --kind endowment --curve {TYPED}"
    benefit = -np.diff(ALIVE[:21]) @ FACTORS[1:21] + ALIVE[20] * FACTORS[20]
    found = run(f"premium {policy}")
    premium = benefit / (ALIVE[:20] @ FACTORS[:20])
    assert found.number() == approx(premium, rel=1e-13)
    assert z.premium(SULT, 40, found.number("rate"), term=20, kind="endowment") == approx(
        premium, rel=1e-12
    )
    reserves, q = np.array(run(f"reserve {policy}").numbers("value")), SULT.qx[20:40]
    grown = (reserves[:-1] + premium) * FACTORS[:20] / FACTORS[1:21]
    assert grown == approx(q + (1 - q) * reserves[1:], rel=1e-12)


def test_a_rider_on_a_curve_is_the_difference_of_two_premiums(run):
    found = run(f"rider --table sult --age 40 --also 45 --term 20 --curve {TYPED}")
    policy = {"term": 20, "kind": "endowment"}
    assert found.number("before") == approx(z.premium(SULT, 40, TYPED, **policy), rel=1e-12)
    assert found.number("after") == approx(
        z.premium(SULT, 40, TYPED, also=[(None, 45)], **policy), rel=1e-12
    )


def test_spreads_give_a_row_each_and_come_last(run):
    found = run(f"annuity --table sult --age 40,65 --curve {TYPED} --spread -1%:1%")
    assert list(found.rows[0]) == ["age", "rate", "value", "spread"]
    assert found.numbers("spread") == [-0.01, 0, 0.01] * 2
    spots = np.interp(YEARS, [1, 10, 30], [0.02, 0.03, 0.032])
    plain = [ALIVE[1:] @ (1 + spots + spread)[1:] ** -YEARS[1:] for spread in (-0.01, 0, 0.01)]
    assert found.numbers("value")[:3] == approx(plain, rel=1e-13)
    assert run("cashflow bond.csv --rate 1%,2% --spread 0,50bp").numbers("rate") == [
        0.01,
        0.015,
        0.02,
        0.025,
    ]
    assert "for two spreads" in run("cashflow bond.csv --rate 1% --spread 0,1% --quiet").err


KINDS = [
    z.Curve({1: 0.02, 10: 0.03, 30: 0.032}, kind=kind, compounding=2)
    for kind in ("spot", "forward", "par")
] + [z.Curve({1: 0.98, 30: 0.4}, kind="discount"), z.Curve.segments(0.03, 0.04, 0.05)]


@pytest.mark.parametrize("curve", KINDS, ids=repr)
@pytest.mark.parametrize("ages", [65, np.linspace(30, 90, 15)], ids=["one", "many"])
def test_durations_and_spreads_on_every_kind(curve, ages):
    terms, step = {"frequency": 12, "start_age": 65}, 1e-5
    found = z.value_on_curve(SULT, ages, curve, key_rates=True, **terms)
    low, middle, high = (z.annuity(SULT, ages, curve, spread=s, **terms) for s in (-step, 0, step))
    assert found["modified_duration"] == approx((low - high) / (2 * step * middle), rel=1e-6)
    assert found["convexity"] == approx((low + high - 2 * middle) / (step**2 * middle), rel=1e-5)
    keys = [found[f"key_rate_{term:g}"] for term in curve.terms]
    assert sum(keys) == approx(found["modified_duration"], rel=1e-12)
    assert z.annuity(SULT, ages, found["rate"], **terms) == approx(middle, rel=1e-13)
    spreads = np.resize([0.008, -0.2, 0, 0.9], np.shape(ages))
    values = z.annuity(SULT, ages, curve, spread=spreads, **terms)
    assert z.implied_spread(SULT, ages, values, curve, **terms) == approx(spreads, abs=1e-12)


def test_key_rates_of_segments_move_one_segment_each():
    rates = np.array([0.03, 0.04, 0.05])
    found = z.value_on_curve(SULT, 60, z.Curve.segments(*rates), key_rates=True)
    for start, bump in zip([0, 5, 20], 1e-6 * np.eye(3), strict=True):
        low, high = (z.annuity(SULT, 60, z.Curve.segments(*rates + b)) for b in (-bump, bump))
        assert found[f"key_rate_{start}"] == approx((low - high) / 2e-6 / found["value"], rel=1e-7)


def test_the_spread_behind_a_value(run, save):
    line = "--table sult --age 65 --curve curve.csv"
    found = run(f"invert-rate {line} --value 14 --value 12")
    assert list(found.rows[0]) == ["value", "method", "rate", "spread"]
    spreads = ",".join(map(str, found.numbers("spread")))
    assert run(f"annuity {line} --spread {spreads}").numbers("value") == approx([14, 12], rel=1e-13)
    assert found.numbers("rate") == approx(z.annuity_rate(SULT, 65, [14, 12]))
    save("age,value,amount\n65,1400,100\n", "priced.csv")
    assert run("invert-rate --table sult --input priced.csv --curve curve.csv").number(
        "spread"
    ) == approx(found.numbers("spread")[0])
    save("time,amount\n0,-100\n1,230\n2,-132\n", "pump.csv")
    for near, spread in ("0", 0.07), ("30%", 0.17):
        assert run(f"cashflow pump.csv --value 0 --curve 9=3% --near {near}").number(
            "spread"
        ) == approx(spread)


@pytest.mark.parametrize(
    "line, code, said",
    [
        (
            "invert-rate --known 3%=20 --known 5%=16 --value 18 --curve curve.csv",
            2,
            "needs the payments",
        ),
        (
            "invert-rate --table sult --age 65 --timing due --value 1 --curve curve.csv",
            1,
            "no rate gives",
        ),
        (
            "invert-rate --certain --term 1 --value 99 --curve 1=5%,2=1%",
            1,
            "no spread over this curve",
        ),
        ("cashflow bond.csv --curve curve.csv --compounding 2", 2, "--curve-compounding"),
        ("cashflow bond.csv --rate 3% --curve-kind par", 2, "needs --curve"),
        ("cashflow bond.csv --rate 3% --compounding 3", 2, "1, 2, 4, 12 or continuous"),
        ("cashflow bond.csv --curve curve.csv --spread 80", 2, "would be 8000%"),
        ("cashflow bond.csv --curve 1=-50% --spread -60%", 1, "above -100%"),
        ("cashflow bond.csv --curve 1y=2%,1x=3%", 2, "'1x' is not a term"),
        ("cashflow bond.csv --curve curve.csv --valuation-date 2026-01-01", 2, "needs dates"),
    ],
)
def test_refusals(run, line, code, said):
    found = run(line)
    assert found.code == code and said in found.err


def test_each_row_may_have_its_own_interest(run, save):
    save(
        "age,rate,curve,spread,compounding\n65,4%,,,\n65,3%/4%/5%,,,\n65,,curve.csv,80bp,\n"
        '65,4%,,1%,2\n65,,"1y=2%,10y=3%",,\n65,,,,\n',
        "cases.csv",
    )
    alone = [
        "--rate 4%", "--rate 3%/4%/5%", "--curve curve.csv --spread 0.8%", "--rate 5.04%",
        "--curve 1y=2%,10y=3%", "--rate 1%/2%/3%",
    ]  # fmt: skip
    expected = [run(f"annuity --table sult --age 65 {one}").number() for one in alone]
    found = run("annuity --table sult --input cases.csv --rate 1%/2%/3%")
    assert found.numbers("value") == approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    "column, cell, options, taken",
    [
        ("spread", "1%", "--curve curve.csv", "--curve curve.csv --spread 1%"),
        ("compounding", "12", "--rate 4%", "--rate 4% --compounding 12"),
        ("curve", "curve.csv", "--rate 4%", "--curve curve.csv"),
    ],
)
def test_columns_that_1_1_0_passed_through_are_taken_when_named(
    run, save, column, cell, options, taken
):
    save(f"age,{column}\n65,{cell}\n", "cases.csv")
    line, remedy = f"annuity --table sult --input cases.csv {options}", f"--map {column}={column}"
    for kept in run(f"{line} --quiet"), run(f"{line} --map auto --quiet"):
        assert kept.number() == run(f"annuity --table sult --age 65 {options}").number()
        assert remedy in kept.err
    assert (
        run(f"{line} {remedy}").number() == run(f"annuity --table sult --age 65 {taken}").number()
    )


def test_totals_at_each_spread(run, save):
    save("age,amount\n40,100\n65,10\n", "members.csv")
    line = "annuity --table sult --input members.csv --total --spread 0%,1%"
    for options, rate in (
        ("--curve curve.csv", z.Curve({1: 0.02, 30: 0.04})),
        ("--rate 4% --compounding 2", 0.0404),
    ):
        found = run(f"{line} {options}")
        totals = z.annuity(SULT, [40, 65], rate, spread=[[0], [0.01]]) @ [100, 10]
        assert found.numbers("value") == approx(totals) and found.numbers("spread") == [0, 0.01]
        assert z.total_payments(SULT, [40, 65], [100, 10]).value(found.numbers("rate")) == approx(
            totals
        )


def test_python_takes_a_curve_in_place_of_a_rate():
    curve = z.load_curve(TYPED)
    value = ALIVE[1:] @ FACTORS[1:]
    assert z.annuity(SULT, 40, curve) == approx(value, rel=1e-14)
    assert z.payments(SULT, 40).value(curve) == approx(value, rel=1e-14)
    assert z.cashflow(z.payments(SULT, 40), curve)["value"] == approx(value, rel=1e-14)
    assert z.move(SULT, 40, curve)["value"] == approx(value, rel=1e-14)
    deaths = -np.diff(ALIVE[:21])
    spread = deaths @ FACTORS[1:21] ** 2 - (deaths @ FACTORS[1:21]) ** 2
    assert z.variance(SULT, 40, curve, of="insurance", term=20) == approx(spread, rel=1e-12)
    assert z.reserve(SULT, 40, curve, term=3, kind="endowment")["value"][-1] == approx(1)
    assert z.rider(None, None, curve, term=1, incidence=0.01)["before"] == approx(1 / 1.02)


@pytest.mark.parametrize(
    "content, options, times, said",
    [
        ("time (months),amount\n6,1\n18,1\n", "", [0.5, 1.5], "in months from now"),
        ("id,policy month,amount\na,6,1\nb,18,1\n", "", [0.5, 1.5], "in months from now"),
        ("Quartal;Betrag\n1;1\n6;1\n", "", [0.25, 1.5], "in quarters from now"),
        ("days,amount\n73,1\n1825,1\n", "", [0.2, 5], "in days from now, 365 to a year"),
        ("month,amount\n1800,1\n2400,1\n", "", [150, 200], "in months from now"),
        ("term,amount\n6m,1\n2y,1\n", "", [0.5, 2], "in years from now"),
        ("month,amount\n2026-01,1\n2027-07,1\n", "", [0, 1.5], "--valuation-date 2025-12-31"),
        (
            "month,amount\nJun 2026,1\n12/2026,1\n",
            "--valuation-date 2025-12-31",
            [0.5, 1],
            "2025-12 is",
        ),
        ("year,month,amount\n2026,6,1\n2027,6,1\n", "", [0, 1], "Warning: .* not from month"),
    ],
)
def test_times_of_payment(run, save, content, options, times, said):
    save(content, "paid.csv")
    found = run(f"cashflow paid.csv --rate 1% {options}")
    assert found.number() == approx(sum(1.01**-time for time in times))
    shown = run(f"cashflow paid.csv --rate 1% {options} --format table")
    assert re.search(said, " ".join((shown.out + shown.err).split()))


def test_rows_with_curves_of_their_own_have_the_columns_of_release_1_2_0(run):
    content = 'age,curve\n60,"1y=2%,10y=3%"\n61,"2y=2%,5y=3%"\n'
    first, _ = run("annuity --table sult --input - --key-rates", content).rows
    assert list(first)[-3:] == ["convexity", "key_rate_1", "key_rate_10"]
