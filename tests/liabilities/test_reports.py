"""Disclosures go in as annual reports print them."""

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from benchmarks import reports
from tests.liabilities.plans import A, holds, is_bounded, value

BASE = "--known 5.2%=840.3m"
SLOPE, HALVES = "one slope", "multiple of 0.5%"
ANSWERED = [
    ("A", f"{BASE} --change ±25bp=25.0m", SLOPE),
    ("A", f"{BASE} --change +/-25bp=-/+25.0m", SLOPE),
    ("A", f"{BASE} --change '+25 basis points=-24.4m' --change '-25 basis points=25.6m'", ""),
    ("A", "--known '5.2% p.a.=£840.3m' --change '-0.5% p.a.=£52.5m'", ""),
    ("D", "--known 5.2%=455.0m --duration '11 years'", ""),
    ("A", f"{BASE} --change +0.25%=-25.0m --change -0.25%=25.0m", SLOPE),
    ("A", f"{BASE} --change +0.5%=-6.0% --change -0.5%=6.0%", SLOPE),
    ("A", "--known 5.2%=840m --change +0.25%=-25m --change -0.25%=25m", SLOPE),
    ("A", f"{BASE} --change +0.5%=-5.5% --change -0.5%=6.0%", HALVES),
    ("A", f"{BASE} --change +0.5%=-5.5% --change -0.5%=6.0% --rounding 0.25%", ""),
    ("B", "--known 5.2%=310.4m --change +0.5%=-3.5% --change -0.5%=3.5%", HALVES),
    ("C", "--known 4.5%=96.5m --change +0.5%=-10.5% --change -0.5%=12.0%", HALVES),
    ("A", f"{BASE} --change -0.5%=52.5m --duration 12", ""),
    ("A", f"{BASE} --change -1%=110.6m --duration 11.9", "a modified one of 11.9"),
    ("A", "--known 6%=766,000,000 --known 7%=688,000,000", "multiples of 1,000,000"),
    ("A", "--known 5.2%=840,300,000 --change +0.5%=-47,600,000", "multiples of 100,000"),
    ("A", "--known 6%=766,222k --known 7%=687,799k --known 8%=622,025k", ""),
]


@pytest.mark.parametrize("plan, options, said", ANSWERED)
def test_the_range_and_the_bounds_hold(run, plan, options, said):
    found = run(f"liability --rate 4% {options}")
    assert holds(found.rows[0], value(plan, 0.04)) and is_bounded(found.rows[0], value(plan, 0.04))
    assert said in found.err if said else not found.err


@pytest.mark.parametrize(
    "changes",
    [
        "'0.50%=(47.6)m' --change '(0.50)%=52.5m'",
        "'50bp=(47.6m)' --change '(0.50%)=52.5m'",
        "+0.5pp=-47.6m --change -0.5pp=52.5m",
        "'+0.5 percentage points=-47.6m' --change '−0.5 %-points=52.5m'",
        "'0.5% increase=-47.6m' --change '0.5% decrease=52.5m'",
        "'+ 0.5%=- 47.6m' --change '- 0.5 %=+ 52.5m'",
        "+0.5%p=-47.6m --change -0.5%p=52.5m",
        "'50 basis point rise=(47.6m)' --change '50 basis point decline=52.5m'",
        "'Raise Discount Rate by 0.5%=-47.6m' --change 'Reduce Discount Rate by 0.5%=52.5m'",
        "'0.5%=reduces by approximately $47.6 million' --change '-0.5%=approx. 52.5m'",
        "'Increase of 0.5% a year=decrease by 47.6m' --change '50 bps lower=increase of 52.5m'",
    ],
)
@pytest.mark.parametrize("command", ["liability", "interpolate --kind liability --likely"])
def test_every_wording_gives_the_same(run, command, changes):
    found, plain = (
        run(f"{command} --rate 4% {BASE} --change {changes}"),
        run(f"liability --rate 4% {A}"),
    )
    for column in "value", "likely_lower", "likely_upper", "lower", "upper":
        assert found.number(column) == approx(plain.number(column), rel=1e-12)
    assert holds(found.rows[0], value("A", 0.04))


@pytest.mark.parametrize(
    "shift, change",
    [("plus or minus 25 basis points", "about 25m"), ("0.25% increase/decrease", "fall/rise 25m")],
)
def test_words_for_both_ways_are_the_sign_for_both(run, shift, change):
    plain = run(f"liability --rate 4% {BASE} --change ±25bp=25m").number()
    assert run(f"liability --rate 4% {BASE} --change '{shift}={change}'").number() == plain
    cells = f"rate0,value0,shift1,change1\n5.2%,approximately 840.3m,{shift},25m\n"
    assert run("liability --rate 4% --input -", stdin=cells).number() == approx(plain)
    assert z.liability({"5.2%": "840.3m"}, 0.04, change={shift: change}).value == approx(plain)


@pytest.mark.parametrize("duration", ["12~13", "12 about 13"])
def test_a_hedge_between_digits_does_not_join_them(run, duration):
    assert run(f"liability --rate 4% {BASE} --duration '{duration}'").code == 2
    assert run(f"liability --rate 4% --known '5%={duration}' --duration 12").code == 2


@pytest.mark.parametrize("rates", ["4.9%-5.3%", "4.9–5.3%", "4.9% to 5.3%"])
def test_a_range_of_rates_is_asked_about(run, rates):
    typed = run(f"liability --rate 4% --known '{rates}=840m' --duration 12")
    cell = run("liability --rate 4% --input -", stdin=f"rate0,value0,duration\n{rates},840,12\n")
    assert all(one.code and "range of rates; give one" in one.err for one in (typed, cell))


def test_a_shift_without_its_sign_is_asked_about_in_python_too():
    with pytest.raises(z.ZinsfussError, match=r"was \+0.5% meant"):
        z.liability({0.052: 8403}, 0.04, change={0.5: -476})


def test_the_brackets_of_a_heading_are_no_minus(run):
    known = "--known '{}(6.00%)=$766,222' --known '(7.00%)=$687,799' --known '(8.00%)=$622,025'"
    for heading in "", "1% Decrease ":
        found = run(f"liability --rate 4% {known.format(heading)}")
        assert holds(found.rows[0], value("A", 0.04) / 1000) and "not as a minus" in found.err
    unsure = run("liability --rate 4% --known '(0.10)%=100m' --duration 12")
    assert unsure.code == 2 and "0.10% or -0.10%" in unsure.err


def test_coarser_digits_give_no_narrower_range(run):
    fine, coarse = (
        run(f"liability --rate 4% --known 5.2%={base} --change ±25bp={size}")
        for base, size in [("840.3m", "25.1m"), ("840m", "25m")]
    )
    widths = [row.number("likely_upper") - row.number("likely_lower") for row in (fine, coarse)]
    assert widths[0] < widths[1]


@pytest.mark.parametrize("command", ["liability", "interpolate --kind liability --likely"])
def test_a_slight_contradiction_gets_a_range_and_no_bounds(run, command):
    figures = "--known '5.2%=$840,312' --change '+0.25%=$(24,612)' --change '-0.25%=$25,371'"
    found = run(f"{command} --rate 4% {figures}")
    (row,) = found.rows
    assert holds(row, value("A", 0.04) / 1000) and not (row["lower"] or row["upper"])
    assert "Warning" in found.err and "0.0025%" in found.err and "no bounds" in row["note"]


@pytest.mark.parametrize("shift, up, down", [("0.25%", "-24.9m", "23.6m"), ("1%", "-99m", "91m")])
def test_changes_that_contradict_each_other_get_a_range_that_holds_either(run, shift, up, down):
    up, down = f"--change +{shift}={up}", f"--change -{shift}={down}"
    found = run(f"liability --rate 4% {BASE} {up} {down}")
    assert "no positive payments give these" in found.err and not found.rows[0]["lower"]
    assert holds(found.rows[0], value("A", 0.04))


def test_the_range_holds_on_real_reports(real_files):
    for given in reports.other_change, reports.payments, reports.both, reports.duration:
        errors, reach, held = reports.results(reports.cases(given))
        assert held.mean() >= 0.85 and np.median(reach) < 4 * np.median(np.abs(errors))
        assert np.median(np.abs(errors)) < 0.06
    assert reports.results(reports.cases(reports.change_and_duration))[2].all()


@pytest.mark.parametrize("figure", ["--change +0.5%=-47.6m", "--duration 12.5"])
def test_a_stated_rounding_says_that_the_figures_are_exact(run, figure):
    line = f"liability --rate 4% {BASE} {figure}"
    (printed,), (exact,) = run(line).rows, run(f"{line} --rounding 0.05m").rows
    assert all(printed[name] == exact[name] for name in ("value", "lower", "upper"))
    assert float(printed["likely_upper"]) > float(exact["likely_upper"]) + 5e6
    assert holds(exact, value("A", 0.04))


def test_a_printed_duration_may_be_the_modified_one(run):
    """The truth then lies outside the bounds, which take the duration to be Macaulay's."""
    modified = (value("A", 0.0519) - value("A", 0.0521)) / 2e-4 / value("A", 0.052)
    (row,) = run(f"liability --rate 5.45% {BASE} --duration {modified:.1f}").rows
    assert holds(row, value("A", 0.0545)) and not is_bounded(row, value("A", 0.0545))


def test_the_range_for_an_odd_bend_holds_the_usual_one(run):
    found = run(f"liability --rate 4% {BASE} --change +0.25%=-23.5m --change -0.25%=26.6m")
    assert "unusual plan" in found.err and holds(found.rows[0], value("A", 0.04))
    assert not is_bounded(found.rows[0], value("A", 0.04))


@pytest.mark.parametrize(
    "first, multiple",
    [
        ("+0.25%=-24.4m", "+1%=-97.6m"),
        ("-0.25%=25.6m", "-1%=102.4m"),
        ("+0.1%=-9.9m", "+1%=-99.0m"),
    ],
)
def test_a_change_that_is_left_out_does_not_narrow_the_range(run, first, multiple):
    line = f"liability --rate 4% {BASE} --change {first}"
    (alone,), (both,) = run(line).rows, run(f"{line} --change {multiple}").rows
    assert "left out" in both["note"]
    assert all(both[end] == alone[end] for end in ("likely_lower", "likely_upper"))


def test_changes_that_are_multiples_of_others_are_left_out(run):
    pair = f"liability --rate 4% {BASE} --change +0.25%=-24.4m --change -0.25%=25.6m"
    found = run(f"{pair} --change +1%=-97.5m --change -1%=102.4m")
    assert found.number() == run(pair).number() and "only 4 times" in found.err
    moves = [(value("A", rate) - value("A", 0.052)) / 1e6 for rate in (0.062, 0.042)]
    true_ones = run(f"{pair} --change +1%={moves[0]:.1f}m --change -1%={moves[1]:.1f}m")
    assert not true_ones.err and holds(true_ones.rows[0], value("A", 0.04))


@pytest.mark.parametrize(
    "options, said",
    [
        ("--known 5.2%=£840.3m --change +0.5%=-47.6 --change -0.5%=52.5", "was £47.6m meant?"),
        ("--known 5.2%=840,312,000 --change +0.5%=-47,600", "same unit"),
        (f"{BASE} --change +0.5%=-47.6k", "same unit"),
        ("--known 5.2%=840.3 --change +0.5%=-47.6m", "same unit"),
        (
            "--known 5.2%=£840.3m --change +0.5%=792.7m --change -0.5%=892.8m",
            "--known 5.7%=792.7m --known 4.7%=892.8m",
        ),
        (f"{BASE} --change -0.5%=892.8m", "--known 4.7%=892.8m"),
        ("--known '5.2%=(840.3m)' --change +0.5%=47.6m --change '-0.5%=(52.5m)'", "every sign"),
        (f"{BASE} --change +0.5%=47.6m --change -0.5%=52.5m", "other sign"),
        ("--known 6%=112m --known 7%=105m --known 8%=90m", "typo"),
        (f"{BASE} --change -1%=111.2m --duration 25", "typo"),
        ("--known 5.2%=140.3m --change +0.5%=-47.6m --change -0.5%=52.5m", "--assets"),
        (BASE, "not enough"),
        ("--known 5.2%=11,840 --change '+0.50=(676)'", "was +0.5% meant?"),
        (f"{BASE} --change -0.1=9.9m", "was -0.1% meant?"),
    ],
)
def test_a_refusal_names_the_cause(run, options, said):
    found = run(f"liability --rate 4% {options}")
    assert found.code == 1 and said in found.err


@pytest.mark.parametrize("change", ["'-0.5% increase=5m'", "0.5%=±5m", "'1%=increase by (5m)'"])
def test_signs_that_disagree_are_refused(run, change):
    assert run(f"liability --rate 4% {BASE} --change {change}").code == 2


@pytest.mark.parametrize(
    "options, said",
    [
        ("--known 1.19%=59997794 --known 2.19%=55008094 --known 3.19%=50485216", "--entry-age"),
        ("--known 4%=121.9m --duration 0.15", "under a year"),
    ],
)
def test_figures_that_no_usual_plan_has_get_a_warning(run, options, said):
    found = run(f"liability --rate 3% {options}")
    assert found.code == 0 and "Warning" in found.err and said in found.err


def test_interpolate_takes_possible_figures_as_typed_and_warns(run):
    line = f"interpolate --kind liability --rate 4% {BASE} --change 0.5%=-5.5%,-0.5%=6.0%"
    found = run(line)  # These are the bounds of release 1.1.0.
    assert [found.number("lower"), found.number("upper")] == approx([966.4e6, 975.2e6], rel=1e-4)
    assert "Warning" in found.err and "--rounding 0.25%" in found.err
    assert is_bounded(run(f"{line} --rounding 0.25%").rows[0], value("A", 0.04))


def test_each_plan_of_an_array_gets_its_own_allowances():
    up, down = np.array([-24.4, -25.1, -24.61]), np.array([25.6, 25.1, 25.37])
    together = z.liability({0.052: 840.31}, 0.04, change={0.0025: up, -0.0025: down})
    for row in range(3):
        alone = z.liability({0.052: 840.31}, 0.04, change={0.0025: up[row], -0.0025: down[row]})
        for name in "value", "likely_lower", "upper":
            assert getattr(together, name)[row] == approx(getattr(alone, name), nan_ok=True)
        assert together.note[row] == alone.note
    assert len(set(together.note)) == 3
