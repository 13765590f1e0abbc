"""A plan's assets beside a gross liability, and within a net one."""

import math

import pytest
from pytest import approx

import zinsfuss as z

PLAN = "liability --known 2.2%=4954 --duration 13 --rate 4%"
HEADER = "rate0,value0,duration,plan_assets,asset_duration\n"
ROWS = "2.2%,4954,13,5097,9\n3%,1000,15,800,\n"
MOVED = 5097 * math.exp(-9 * 0.018)


@pytest.mark.parametrize("more, assets", [("", 5097), ("--asset-duration 9", MOVED)])
def test_the_funded_status_is_appended(run, more, assets):
    plain, found = run(PLAN), run(f"{PLAN} --plan-assets 5097 {more}")
    assert list(found.rows[0]) == [*plain.rows[0], "funded_status", "funded_ratio"]
    assert found.rows[0].items() >= plain.rows[0].items() and not found.err
    assert found.number("funded_status") == approx(assets - plain.number())
    assert found.number("funded_ratio") == approx(assets / plain.number())


def test_python_keeps_the_assets_at_another_rate():
    found = z.liability({0.022: 4954}, duration=13, plan_assets=5097, asset_duration=9)
    assert found.funded_status == approx(143)
    assert found.at(0.04).funded_ratio == approx(MOVED / found.at(0.04).value)


def test_a_total_has_all_the_assets_over_all_the_liabilities(run):
    total = run("liability --input - --rate 4% --total --strict", HEADER + ROWS)
    assert total.number("funded_status") == approx(MOVED + 800 - total.number())
    assert total.number("funded_ratio") == approx((MOVED + 800) / total.number())


def test_a_plan_without_assets_has_no_funded_status_and_nor_has_its_total(run):
    line, rows = "liability --input - --rate 4% --strict", f"{HEADER}3%,100,15,,\n{ROWS}"
    assert [bool(row["funded_ratio"]) for row in run(line, rows).rows] == [False, True, True]
    total = run(f"{line} --total", rows)
    assert not (total.rows[0]["funded_status"] or total.rows[0]["funded_ratio"])
    assert "type 0" in total.err


def test_a_column_is_read_on_request_and_in_its_own_unit(run):
    unread = run("liability --input - --rate 4%", HEADER + ROWS)
    assert "funded_status" not in unread.rows[0] and "--map plan_assets=plan_assets" in unread.err
    sheet = "Plan,DBO (£m),Discount rate,Duration,Assets (£bn)\nX,4954,2.2%,13,5.097\n"
    found = run("liability --input - --rate 4% --map 'Assets (£bn)=plan_assets'", sheet)
    assert found.number("funded_ratio") == approx(5097 / run(PLAN).number())


@pytest.mark.parametrize(
    "options, code, said",
    [
        ("--asset-duration 9", 2, "needs --plan-assets"),
        ("--plan-assets 5097 --assets 5097", 2, "give one of them"),
        ("--plan-assets -5", 1, "cannot be -5"),
        ("--plan-assets 5097 --asset-duration 900", 1, "900 years"),
        ("--plan-assets 5097m", 0, "same unit"),
        ("--plan-assets 5097 --years 1 --paid 200", 0, "pay no benefits"),
    ],
)
def test_doubtful_assets_are_named(run, options, code, said):
    found = run(f"{PLAN} {options}")
    assert found.code == code and said in found.err


def test_a_value_that_may_be_gross_gets_both_readings(run):
    readings = "becomes 3,027 at 4%. If it is the whole liability, it becomes 4,004"
    row = "name,rate0,value0,assets,duration\nX,2.2%,4954,5097,13\n"
    for found in run(f"{PLAN} --assets 5097"), run("liability --input - --rate 4%", row):
        assert found.number() == approx(3027.14, abs=0.01) and readings in found.err
    with pytest.warns(z.Note, match=readings):
        z.liability({0.022: 4954}, 0.04, duration=13, assets=5097)
    assert not run("liability --input - --rate 4% --map assets=assets", row).err


@pytest.mark.parametrize(
    "figures",
    ["5.2%=140.3m --duration 12 --assets 700m", "5.2%=300.3m --change +0.5%=-47.6m --assets 540m"],
)
def test_a_value_that_cannot_well_be_gross_gets_no_warning(run, figures):
    found = run(f"liability --rate 4% --known {figures}")
    assert found.code == 0 and not found.err


@pytest.mark.parametrize("kind", ["", "--entry-age"])
@pytest.mark.parametrize("values", [(747014, -797622, -2115454), (97567, 61084, 30856)])
def test_net_figures_without_assets_say_why_those_are_needed(run, values, kind):
    known = " ".join(f"--known {6 + n}%={net}" for n, net in enumerate(values))
    said = run(f"liability --rate 5% {known} {kind}").err
    assert "--assets: only the whole liability moves with the rate" in said
