"""Figures pasted from annual reports: money, changes, assets and entry-age liabilities."""

import csv

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from benchmarks import accuracy

TEXAS = "--known '6%=$97,566,906,778' --known '7%=$61,084,175,799'"
ASSETS = 210_543_258_495
ROSEVILLE = "--known 1%=1797729 --known 2%=1668186 --known 3%=1547048"
MONEY = [
    ("$97,566,906,778", 97_566_906_778, 0.5),
    ("€236.9 million", 236.9e6, 5e4),
    ("236.9m", 236.9e6, 5e4),
    ("1.2bn", 1.2e9, 5e7),
    ("1.234,5 Mio.", 1234.5e6, 5e4),
    ("12'501", 12_501, 0.5),
    ("CHF 12’501.–", 12_501, 0.5),
    ("1 234 567,89 €", 1_234_567.89, 0.005),
    ("£882,114", 882_114, 0.5),
    ("€882.114", 882_114, 0.5),
    ("TEUR 4.321,5", 4_321_500, 50),
    ("3,4 Mrd. EUR", 3.4e9, 5e7),
    ("US$ 75k", 75_000, 500),
    ("$1.234 billion", 1.234e9, 5e5),
]


@pytest.mark.parametrize("text, value, half", MONEY)
def test_money_is_as_precise_as_its_digits(run, save, text, value, half):
    save(f'rate0,value0\n4%,"{text}"\n', "in.csv")
    rest = "--kind liability --duration 15 --rate 4%"
    for found in (
        run(f'interpolate --known "4%={text}" {rest}'),
        run(f"interpolate --input in.csv {rest}"),
    ):
        assert [found.number(n) for n in ("value", "lower", "upper")] == approx(
            [value, value - half, value + half], rel=1e-11
        )
    found = z.interpolate({0.04: text}, 0.04, kind="liability", duration=15)
    assert found.upper == approx(value + half, rel=1e-11)


@pytest.mark.parametrize("text", ["(797,622)", "−797,622", "$(797,622)", "($ 797,622)", "–797622"])
def test_negative_amounts(run, text):
    found = run(
        f"interpolate --assets 17,104,070 --known 5.34%=747,014 --known '6.34%={text}' --rate 6.34%"
    )
    assert found.number() == approx(-797_622) and "decimal" not in found.err


@pytest.mark.parametrize(
    "text", ["12 apples", "$5€", "(-5)", "1,234,56,789", "5t", "5%", "1.2.3", "(5"]
)
def test_what_is_no_amount_is_refused(run, text):
    found = run(f"interpolate --known '4%={text}' --duration 10 --rate 5%")
    assert found.code == 2 and "not a number" in found.err


@pytest.mark.parametrize(
    "low, high, value, is_open",
    [
        ("882,114", "802,063", 882.114, True),
        ("882,114", "802,063.5", 882_114, False),
        ("882.114", "802.063,5", 882_114, False),
        ("1,050m", "987.5m", 1050e6, False),
        ("1,051", "987", 1051, False),
        ("22.775", "19,18", 22.775, False),
        ("22,775", "19,18", 22.775, False),
    ],
)
def test_figures_settle_each_others_mark(run, low, high, value, is_open):
    found = run(f"interpolate --kind liability --known 3%={low} --known 4%={high} --rate 3%")
    assert found.number() == approx(value)
    assert ("882.114" in found.err and "882114" in found.err) if is_open else not found.err


def test_round_figures_get_a_note(run):
    known = "interpolate --kind liability --known 3%=131200000 --known 4%=113600000 --rate 3%"
    assert "--rounding" in run(known).err
    told = run(f"{known} --rounding 50k")
    assert not told.err and told.number("upper") == approx(131.25e6)


def test_changes_are_values_at_shifted_rates(run, save):
    whole = run("interpolate --known 3.5%=1076000.1,4%=1000000.1,4.5%=932000.1 --rate 2%")
    changes = "--change +0.5%=-68000.0 --change -50bp=+7.60000%"
    save(
        "rate0,value0,shift0,change0,shift1,change1\n4%,1000000.1,+0.5%,-68000.0,-0.5%,+7.60000%\n",
        "in.csv",
    )
    python = z.interpolate(
        {0.04: "1000000.1"}, 0.02, change={0.005: "-68000.0", -0.005: "+7.60000%"}
    )
    typed, row = (
        run(f"interpolate --kind liability {given} --rate 2%")
        for given in (f"--known 4%=1000000.1 {changes}", "--input in.csv")
    )
    assert [typed.number(), row.number(), python.value] == approx([whole.number()] * 3, rel=1e-5)
    wrong = run("interpolate --known 4%=121.9m --change +0.5%=8.3m --rate 3%")
    assert wrong.code == 1 and "other sign" in wrong.err


@pytest.mark.parametrize("in_percent", [False, True])
@pytest.mark.parametrize("second", ["change", "duration"])
@pytest.mark.parametrize("funded", [0, 0.9])
def test_bounds_hold_for_rounded_reports(in_percent, second, funded):
    flows, rates = accuracy.pension_schemes(60), np.array([[0.01], [0.04], [0.043], [0.07]])
    unit = 1e6
    base = flows.value(0.04)
    assets = funded * base

    def printed(figures):
        return [f"{figure / unit:.1f}m" for figure in figures]

    for case in range(0, 60, 3):
        one = z.CashFlow(flows.times, flows.amounts[case])
        moves = {shift: one.value(0.04 + shift) - base[case] for shift in (0.005, -0.005)}
        net = base[case] - assets[case]
        change = {
            s: f"{100 * c / net:.2f}%" if in_percent else printed([c])[0] for s, c in moves.items()
        }
        facts = {"assets": printed(assets)[case]} if funded else {}
        if second == "duration":
            del change[-0.005]
            facts["duration"] = f"{one.duration(0.04):.1f}"
        found = z.interpolate(
            {0.04: printed([net])[0]}, rates, change=change, kind="liability", **facts
        )
        truth = one.value(rates) - assets[case]
        assert ((found.lower <= truth) & (truth <= found.upper)).all()


def test_a_duration_beside_two_changes_is_checked(run):
    line = "interpolate --kind liability --known 4%=121.9m --change 0.5%=-8.3m,-0.5%=9.3m --rate 3%"
    assert not run(f"{line} --duration 15").err
    assert "imply a Macaulay duration of 15.0, not 20" in run(f"{line} --duration 20").err


def test_net_values(run):
    total = run("interpolate --known 6%=308110165273 --known 7%=271627434294 --rate 4.86%")
    net = run(f"interpolate --kind liability {TEXAS} --assets '${ASSETS:,}' --rate 4.86%")
    for column in "value", "lower", "upper":
        assert net.number(column) == approx(total.number(column) - ASSETS, rel=1e-9)
    # Texas publishes 1.3222 times its liability at 7%, on a slightly different valuation.
    assert net.number() + ASSETS == approx(1.3222 * (61084175799 + ASSETS), rel=0.01)
    back = run(f"invert-rate {TEXAS} --assets {ASSETS} --value {net.number():,.0f}")
    assert back.number("rate") == approx(0.0486)
    assert (
        "Warning: the values imply a duration of 50" in run(f"interpolate {TEXAS} --rate 4.86%").err
    )


@pytest.mark.parametrize("known", [ROSEVILLE, "--known 5%=747014 --known '6%=(797622)'"])
def test_a_refusal_asks_what_the_figures_are(run, known):
    found = run(f"interpolate {known} --rate 4%")
    assert found.code == 1 and "--assets" in found.err and "--kind entry-age" in found.err


def test_an_entry_age_liability_has_no_bounds(run):
    (row,) = run(f"interpolate --kind entry-age {ROSEVILLE} --rate 4% --likely").rows
    assert float(row["value"]) == approx(1547048**3 * 1797729 / 1668186**3, rel=0.002)
    assert not (row["lower"] or row["upper"]) and "no bounds" in row["note"]
    assert float(row["likely_lower"]) < float(row["value"]) < float(row["likely_upper"])
    back = run(f"invert-rate --kind entry-age {ROSEVILLE} --value {row['value']}")
    assert back.number("rate") == approx(0.04)


def test_every_real_disclosure_gets_an_answer(run, real_files):
    path = real_files / "pensions" / "disclosures.csv"
    rows = run(f"interpolate --kind entry-age --input {path} --rate 4.86%").rows
    assert len(rows) == len(list(csv.DictReader(path.open())))
    for net, total in zip(rows[:2], rows[2:4], strict=True):
        assert float(net["value"]) + float(net["assets"]) == approx(float(total["value"]))


def test_the_likely_range_comes_last_and_leads_on_a_terminal(run):
    line = "interpolate --known 3%=22.775 --known 5%=16.454 --rate 4%"
    assert list(run(f"{line} --likely").rows[0]) == [
        *run(line).rows[0],
        "likely_lower",
        "likely_upper",
    ]
    shown = run(f"{line} --format table").out
    assert (
        "19.181  19.174 to 19.187  18.035 to 19.344" in shown
        and "--bounds survival" in " ".join(shown.split())
    )


def test_a_rounding_beyond_all_reason_leaves_only_the_bounds(run):
    line = "interpolate --known 4%=12.1 --change 1%=-9% --rate 3% --likely --rounding 1e300"
    (row,) = run(line).rows
    assert (row["likely_lower"], row["likely_upper"]) == (row["lower"], row["upper"])
