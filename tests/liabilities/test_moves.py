"""Shifts, curves, other measures, other assumptions and time; and how the results are shown."""

import json
import re

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from tests.liabilities.plans import PAYMENTS, TIMES, A, holds, is_bounded, value

COLUMNS = [
    "rate",
    "value",
    "change",
    "likely_lower",
    "likely_upper",
    "lower",
    "upper",
    "duration",
    "note",
]
EUROS = "--known 4%=€121.9m --change +0.5%=-8.3m --change -0.5%=+9.3m"
REPORT = {"known": {0.052: "840.3m"}, "change": {0.005: "-47.6m", -0.005: "52.5m"}}


@pytest.mark.parametrize("where", ["--rate 4%", "--shift -1%", "--curve 1y=3%,30y=4%"])
def test_the_columns_are_always_the_same(run, where):
    (row,) = run(f"liability {A} {where}").rows
    assert list(row) == COLUMNS and float(row["change"]) == approx(float(row["value"]) - 840.3e6)


@pytest.mark.parametrize(
    "known", [A, "--known 5.7%=792.7m --known 4.7%=892.8m --known 5.2%=840.3m"]
)
def test_a_shift_is_from_the_central_rate(run, known):
    for shifts in "-1%,+1%", "±1%", "-100bp:100bp:200bp", "'1% decrease, 1% increase'":
        assert (
            run(f"liability {known} --shift {shifts}").rows
            == run(f"liability {known} --rate 4.2%,6.2%").rows
        )


@pytest.mark.parametrize("more", ["", "--years 2 --paid 40m", "--apply-to 6%=500m", "--assets 7m"])
def test_a_flat_curve_gives_what_its_rate_gives(run, more):
    flat, curve = (
        run(f"liability {A} {more} --rate {rate}") for rate in ("4.5%", "4.5%/4.5%/4.5%")
    )
    for column in COLUMNS[:5] + COLUMNS[5:7] * ("apply" not in more) + ["duration"]:
        assert curve.number(column) == approx(flat.number(column), rel=2e-5)


def test_rolling_forward_is_the_formula(run):
    moved = run(f"liability {A} --rate 5%").number()
    line = f"liability {A} --rate 5% --paid 61.0m --service-cost 20.0m --years"
    first = moved * 1.05 - 41e6 * 1.05**0.5
    assert run(f"{line} 1").number() == approx(first, rel=1e-12)
    assert run(f"{line} 2").number() == approx(first * 1.05 - 41e6 * 1.05**0.5, rel=1e-12)
    assert run(f"{line.replace('61.0m', '(61.0m)')} 1").number() == approx(first, rel=1e-12)


@pytest.mark.parametrize("curve", ["4%/4%/4%", "3%/4%/5%", "1y=2%,30y=5%"])
def test_a_year_later_the_rest_of_the_payments_is_valued(run, curve):
    truth = PAYMENTS["A"][1:] @ z.load_curve(curve).discount(TIMES[:-1])
    found = run(f"liability {A} --curve {curve} --years 1 --paid {PAYMENTS['A'][0]:.0f}")
    assert holds(found.rows[0], truth) and is_bounded(found.rows[0], truth)


def test_a_spread_counts_until_the_later_date_and_after_it(run):
    line = f"liability {A} --years 3 --paid 40m --service-cost 5m --curve"
    raised = run(f"{line} 1y=3.5%,30y=6.5%")
    with_spread = run(f"{line} 1y=2%,30y=5% --spread 1.5%")
    for column in COLUMNS[:-1]:
        assert with_spread.number(column) == approx(raised.number(column), rel=1e-9)
    # On a flat curve that comes to the known rate, the result is the formula's.
    rolled = 840.3e6 * 1.052**3 - 35e6 * sum(1.052 ** (year + 0.5) for year in range(3))
    assert run(f"{line} 1y=4%,30y=4% --spread 1.2%").number() == approx(rolled, rel=1e-9)


@pytest.mark.parametrize("change, net", [("+10%", 220e6), ("+20m", 220e6), ("-5%", 190e6)])
def test_beside_assets_a_percentage_is_one_of_the_net_figure(run, change, net):
    report = "--known 5%=200.0m --change +0.5%=-47.6m --change -0.5%=52.5m --assets 640m"
    line = f"liability {report} --other pay:+0.5%={change} --assume"
    assert run(f"{line} pay=+0.5%").number() == approx(net, rel=1e-9)
    # A second step scales the liability before assets by the same factor again.
    twice = 840e6 * ((net + 640e6) / 840e6) ** 2 - 640e6
    assert run(f"{line} pay=+1%").number() == approx(twice, rel=1e-9)


def test_another_measure_takes_the_shape(run):
    other = 0.8 * value("A", 0.065)
    (row,) = run(f"liability {A} --apply-to 6.5%={other:.0f} --rate 5%").rows
    assert holds(row, 0.8 * value("A", 0.05)) and not row["lower"]
    assert float(row["change"]) == approx(float(row["value"]) - other)
    at_its_own = run(f"liability {A} --apply-to 6.5%=93.1m --shift 0%")
    assert at_its_own.number() == approx(93.1e6, rel=1e-12)
    assert at_its_own.number("likely_upper") == approx(93.15e6, rel=1e-4)


def test_another_sensitivity_scales_the_result(run):
    def indexed(growth, rate):
        return PAYMENTS["A"] * (1 + growth) ** TIMES @ (1 + rate) ** -TIMES

    published = [
        f"inflation:{s:+.1%}={indexed(s, 0.052) - value('A', 0.052):+.0f}" for s in (0.005, -0.005)
    ]
    line = f"liability {A} --other {' --other '.join(published)}"
    for shift in 0.005, -0.005:
        assert run(f"{line} --assume Inflation={shift:.1%}").number() == approx(
            indexed(shift, 0.052), rel=1e-4
        )
    (row,) = run(f"{line} --assume inflation=+0.2% --rate 4%").rows
    assert holds(row, indexed(0.002, 0.04)) and not row["upper"] and "no bounds" in row["note"]
    longer = run(f"liability {A} --other 'life expectancy:+1 year=+3%' --assume life-expectancy=2y")
    assert longer.number() == approx(840.3e6 * 1.03**2)


@pytest.mark.parametrize(
    "options, code, said",
    [
        ("", 2, "say where to go"),
        ("--rate 4% --shift 1%", 2, "does not go with"),
        ("--years 1", 2, "needs --paid"),
        ("--rate 4% --service-cost 2m", 2, "needs --years"),
        ("--years 1 --paid 900m", 1, "more is paid"),
        ("--years 1 --paid 6.1", 0, "same unit"),
        ("--years 1 --paid 6m --assets 100m", 0, "the assets earn nothing"),
        ("--other inflation:0.5%=4m", 2, "needs --assume"),
        ("--assume inflation=1%", 2, "with --other"),
        ("--other inflation:0.5%=4m --assume inflation=0.2", 1, "must all have %"),
        ("--other inflation:0.5%=4m --assume inflation=20%", 1, "40 times"),
        ("--other mortality:±10%=4m --assume mortality=5%", 2, "give one sign"),
        ("--other inflation:0.5%=4m --assume inflation=±0.2%", 2, "give one sign"),
        ("--apply-to 5%=1m --apply-to 6%=1m", 2, "give one"),
    ],
)
def test_what_cannot_be_meant_is_named(run, options, code, said):
    found = run(f"liability {A} {options}")
    assert found.code == code and said in found.err


@pytest.mark.parametrize(
    "known, change, shown",
    [
        ("€121.9m", "-8.3m", r"3\.1% +€139\.\dm +\+€17\.\dm +€13\d\.\dm to €1\d\d\.\dm"),
        ("$121,912", "-8,311", r"3\.1% +\$139,\d00 +\+\$17,\d00 +\$13\d,\d00 to"),
        (
            "1.219,1 Mio. EUR",
            "-83,1 Mio.",
            r"(?s)Amounts in Mio\. EUR.*3\.1% +1\.39\d(,\d)? +\+17\d",
        ),
        ("£1.219bn", "-83m", r"3\.1% +£1\.39\dbn"),
        ("121912345", "-8311111", r"(?s)Amounts in millions.*3\.1% +139\.\d"),
    ],
)
def test_results_keep_the_currency_and_the_scale(run, known, change, shown):
    line = f"liability --known '4%={known}' --change '0.5%={change}' --rate 3.1% --format table"
    table = re.sub(r"(\.\d)\d(?=m)", r"\1", run(line).out)
    assert re.search(shown, table) and max(map(len, table.splitlines())) <= 80


def test_no_more_digits_are_shown_than_the_range_supports(run):
    near, far = (
        run(f"liability {EUROS} --rate {rate} --format table").out for rate in ("4%", "0%")
    )
    assert "€121.90m" in near and re.search(r"0% +€24\dm ", far)


def test_a_comma_before_three_digits_separates_thousands(run, save):
    save('rate0,value0,rate1,value1\n4%,"1,219",5%,"1,061"\n', "in.csv")
    for given in "--known 4%=1,219 --known 5%=1,061", "--input in.csv":
        assert run(f"liability {given} --rate 4%").number() == approx(1219)
    assert z.liability({0.04: "1,219", 0.05: "1,061"}).value == approx(1219)


def test_the_working_is_fit_for_a_memo(run, tmp_path):
    line = f"liability {EUROS} --rate 3.1% --explain"
    text, markdown = run(line).out, run(f"{line} --format markdown").out
    rule = f"€{121.9 + 0.9 * (131.2 - 113.6):.2f}m"
    for words in "€131.2m", "€113.6m", rule, "nine true values in ten", "any positive payments":
        assert words in " ".join(text.split()) and words in markdown
    assert markdown.startswith("# Liability") and markdown.count("\n## ") == 4
    assert run(f"{line} --output memo.md").code == 0
    assert (tmp_path / "memo.md").read_text(encoding="utf-8") == markdown
    change = {0.005: "-8.3m", -0.005: "+9.3m"}
    assert z.liability({0.04: "€121.9m"}, 0.031, change=change).explain() == markdown
    data = run(f"{line} --format json")
    assert list(json.loads(data.out)[0]) == COLUMNS and "nine true values" in data.err
    assert "modelled plans" in run(f"{line} --entry-age --format markdown").out


@pytest.mark.parametrize(
    "options, words",
    [
        ("--known 3%=22.775 --known 5%=16.454 --rate 4%", ["22.775", "Makeham", "19.614"]),
        ("--known 4%=18.662 --duration 16.465 --rate 5% --method palmqvist", ["Macaulay's"]),
        (f"--kind liability {EUROS} --rate 3%", ["€131.2m", "US plans"]),
        ("--table hm --age 20,40 --from 3%,5% --rate 4% --method AH,auto", ["AH:", "exact"]),
    ],
)
def test_interpolate_explains_itself_too(run, options, words):
    text = run(f"interpolate {options} --explain --format markdown").out
    assert all(word in text for word in words)


@pytest.mark.parametrize("more", ["--rate 3.1%", "--curve 3%/4%/5% --years 1 --paid 6m"])
def test_the_chart_has_money_on_its_axis(run, tmp_path, monkeypatch, more):
    import matplotlib

    monkeypatch.setitem(matplotlib.rcParams, "svg.fonttype", "none")
    found = run(f"liability {EUROS.replace('€', '$')} {more} --plot chart.svg")
    chart = (tmp_path / "chart.svg").read_text(encoding="utf-8")
    assert re.search(r">\$1[12]\dm<", chart) and "likely range" in chart and "report" in chart
    assert f"${found.number() / 1e6:.0f}"[:3] in re.search(r">(\$[\d.]+m at [\d.]+%)<", chart)[1]


def test_python_gives_what_the_command_gives(run):
    plan = z.liability(**REPORT)
    assert (plan.rate, plan.change) == (0.052, approx(0, abs=1e-3))
    adjustments = {
        "apply_to": {"6%": "500m"},
        "other": {"inflation": {"+0.5%": "+4.1%"}},
        "assume": {"inflation": "0.2%"},
        "years": 1,
        "paid": "30m",
    }
    typed = "--apply-to 6%=500m --years 1 --paid 30m "
    typed += "--other inflation:+0.5%=+4.1% --assume inflation=0.2%"
    for found, options in [
        (plan.at([0.03, 0.04]), "--rate 3%,4%"),
        (plan.at("4%"), "--rate 4%"),
        (plan.at(shift="±1%"), "--shift -1%,1%"),
        (plan.at(shift=-0.01), "--shift -1%"),
        (plan.at("3%/4%/5%", spread=0.001), "--rate 3%/4%/5% --spread 0.1%"),
        (plan.at(0.05, **adjustments).at(0.04), f"--rate 4% {typed}"),
    ]:
        printed = run(f"liability {A} {options}")
        assert list(found.columns()) == list(printed.rows[0])
        for name in "rate", "value", "likely_lower", "duration":
            assert np.ravel(getattr(found, name)) == approx(printed.numbers(name), rel=1e-12)


def test_python_numbers_are_as_precise_as_their_digits():
    text = z.liability(**REPORT, rate=0.04)
    numbers = z.liability({0.052: 840.3}, 0.04, change={"+50bp": -47.6, -0.005: 52.5})
    assert 1e6 * numbers.likely_lower == approx(text.likely_lower, rel=1e-12)
    sizes = z.liability(
        {0.052: [840.3, 310.4]}, [[0.03], [0.04], [0.05]], change={"±0.5%": [50.1, 10.7]}
    )
    assert sizes.value.shape == (3, 2) and len(repr(sizes).splitlines()) == 2 + 6
    with pytest.raises(z.ZinsfussError, match=r"other sign \(row 1\)"):
        z.liability({0.052: 840.3}, 0.04, change={0.005: [-47.6, 47.6]})


def test_the_heading_shows_what_assets_make_of_a_gross_figure(run):
    line = "liability --known 5.1%=£412m --change +0.5%=-27m --assets 380m --rate 4.6%"
    assert "liability before assets is £792m" in run(f"{line} --format table").out
