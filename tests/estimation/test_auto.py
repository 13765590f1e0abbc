"""auto against its rivals, on tables that its constants were not tuned on."""

import contextlib

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from benchmarks import accuracy


@pytest.fixture(scope="module")
def held_out():
    lives = []
    for name in accuracy.held_out_tables()[::6]:
        with contextlib.suppress(z.TableError):
            lives += accuracy.survival_curves(z.load_table(name))
    assert len(lives) > 400
    return np.array(lives)


@pytest.mark.parametrize("contest", accuracy.CONTESTS, ids=str)
def test_required_gains(held_out, contest):
    exact, rounded = (accuracy.annuity_trial(held_out, contest, own) for own in (None, 3))
    median, p99 = exact.gains(0.5, 0.99)
    assert median >= contest.required and p99 >= 1 and rounded.gains(0.5) >= 1
    for held, width in exact.likely(), rounded.likely():
        assert 0.85 <= held <= 0.97 and width <= 5


@pytest.mark.parametrize("terms", [{"timing": "due"}, {"term": 20}, {"term": 10, "timing": "due"}])
def test_it_serves_annuities_due_and_temporary_ones(held_out, terms):
    for contest in accuracy.CONTESTS:
        median, p99 = accuracy.annuity_trial(held_out, contest, **terms).gains(0.5, 0.99)
        assert median >= contest.required and p99 >= 1


@pytest.mark.parametrize("source", ["synthetic", "real"])
@pytest.mark.parametrize("disclosure", accuracy.DISCLOSURES, ids=lambda own: own.words)
def test_liabilities_against_the_best_simple_rule(request, source, disclosure):
    if source == "real":
        request.getfixturevalue("real_files")
    flows = accuracy.real_streams() if source == "real" else accuracy.pension_schemes(150)
    for digits in None, 4:
        trial = accuracy.liability_trial(flows, disclosure, digits)
        (median, worst), (held, width) = trial.gains(0.5, 1), trial.likely()
        required = 3 if digits is None and len(disclosure.shifts) == 3 else 1
        assert median >= required and worst >= 1 / 1.1 and held >= 0.75 and width <= 5


def test_the_likely_range_of_a_rate(held_out):
    flows = z.CashFlow(accuracy.YEARS[1:], held_out[:, 1:])
    known = {rate: flows.value(rate).round(3) for rate in (0.03, 0.05)}
    found = z.invert_rate(known, flows.value(0.02).round(3), rounding=0.0005, likely=True)
    assert 0.85 <= ((found.likely_lower <= 0.02) & (found.likely_upper >= 0.02)).mean() <= 0.97
    assert np.median(found.likely_upper - found.likely_lower) / 2 <= 5 * np.median(
        abs(found.value - 0.02)
    )
    assert not ((found.likely_lower < found.lower) | (found.likely_upper > found.upper)).any()
    assert len(tuple(found)) == 4


def test_more_figures_do_not_make_it_worse(held_out):
    flows, errors = z.CashFlow(accuracy.YEARS[1:], held_out[::4, 1:]), []
    for count in 3, 5, 12, 60:
        known = {rate: flows.value(rate).round(2) for rate in np.linspace(-0.02, 0.025, count)}
        found = z.interpolate(known, 0.05, rounding=0.005).value
        errors.append(np.quantile(np.abs(found / flows.value(0.05) - 1), [0.5, 0.95]))
    assert (np.array(errors[2:]) < errors[0]).all()
    assert (errors[1] < 1.05 * errors[0]).all()  # so few more gain less than the sample varies


def test_twelve_ogden_like_values(run):
    rates = -2, -1.5, -1, -0.75, -0.5, -0.25, 0, 0.5, 1, 1.5, 2, 2.5
    values = "211.93 162.34 126.46 112.33 100.20 89.76 80.74 66.14 55.04 46.50 39.84 34.59"
    known = " ".join(f"--known {i}%={v}" for i, v in zip(rates, values.split(), strict=True))
    assert run(f"interpolate {known} --timing continuous --rate 5%").number() == approx(
        19.936, abs=0.003
    )


@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"frequency": 12, "defer": 10},
        {"timing": "continuous", "guarantee": 10},
        {"increasing": True, "term": 25},
    ],
)
def test_it_lies_within_the_bounds_and_near_the_truth(terms):
    ages, rates = np.arange(20, 90, 7)[:, None], np.array([-0.05, 0.02, 0.045, 0.3])
    known = {
        rate: z.annuity("us-2000-female", ages, rate, **terms).round(6)
        for rate in (0.03, 0.04, 0.05)
    }
    found = z.interpolate(known, rates, rounding=5e-7, **terms)
    assert (found.lower <= found.value).all() and (found.value <= found.upper).all()
    assert (found.note == "makeham-fit").all()
    assert found.value[:, 1:3] == approx(
        z.annuity("us-2000-female", ages, rates[1:3], **terms), rel=5e-5
    )


def test_many_close_rounded_values_do_not_throw_it():
    ages, rates = np.arange(20, 95)[:, None], np.array([0.01, 0.06])
    known = {i: z.annuity("af", ages, i).round(3) for i in (0.035, 0.0375, 0.04, 0.0425, 0.045)}
    found = z.interpolate(known, rates, rounding=0.0005)
    assert found.value == approx(z.annuity("af", ages, rates), rel=2e-3)


def test_our_own_fast_values_count_as_exact_figures():
    """One payment leaves the bounds no room, so they must allow for the last digits."""
    ages, rates = np.tile(np.arange(20, 110), 4), np.linspace(-0.2, 0.3, 360)
    known = {rate: z.annuity("ilt", ages, rate, term=1) for rate in (0.079, 0.0815)}
    exact = z.annuity("ilt", ages, rates, term=1)
    found = z.interpolate(known, rates, term=1)
    assert ((found.lower <= exact) & (exact <= found.upper)).all()
    assert z.invert_rate(known, exact, term=1).value == approx(rates, abs=1e-10)


def test_values_that_are_no_unit_annuity_are_a_liability(run):
    known = "--known 3.5%=131.2e6 --known 4%=121.9e6 --known 4.5%=113.6e6 --rate 3.1%"
    guessed, told = run(f"interpolate {known}"), run(f"interpolate {known} --kind liability")
    assert guessed.rows == told.rows and told.rows[0]["note"] == "liability-fit"
    assert "treated as a liability" in guessed.err and not told.err


def test_a_failed_fit_falls_back_and_says_so(run):
    """One payment in 60 years looks like neither a life annuity nor a pension scheme."""
    found = run(
        "interpolate "
        + "".join(f"--known {i}={50 * (1 + i) ** -60:.9f} " for i in (0.02, 0.04, 0.06))
        + "--rate 5%"
    )
    assert "fell back" in found.err and "failed" in found.rows[0]["note"]
    assert found.number() == approx(50 * 1.05**-60)


def test_compare_ranks_within_groups_of_inputs(run):
    rows = run("compare --table hm --table af --age 30,50 --from 4% --from 3%,5% --rate 4.5%").rows
    groups = {row["inputs"]: [] for row in rows}
    for row in rows:
        groups[row["inputs"]].append(row)
    assert len(groups) == 5
    for group in groups.values():
        medians = [float(row["median"] or "inf") for row in group]
        assert medians == sorted(medians)
    (poukka,) = (row for row in rows if row["method"] == "poukka")
    errors = [
        run(f"annuity --table {t} --age 30,50 --from 4% --rate 4.5% --method poukka")
        for t in ("hm", "af")
    ]
    worst = max(np.abs(np.divide(e.numbers("error"), e.numbers("exact"))).max() for e in errors)
    assert (poukka["inputs"], poukka["cases"]) == ("value and duration at 4%", "4")
    assert float(poukka["worst"]) == approx(worst)
