"""The fitted stream: its parts against plain sums, and its range on plans it was not tuned on."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import zinsfuss as z
from benchmarks import liabilities
from tests.liabilities.plans import PAYMENTS, TIMES, value
from zinsfuss.estimation.fits import humps
from zinsfuss.estimation.fits.scheme_fit import Regression

CURVES = [
    z.Curve.segments(0.0475, 0.05, 0.057),
    z.Curve.segments(0.06, 0.03, 0.01),
    z.Curve({0.3: -0.005, 7.7: 0.035, 22: 0.02}),
]


@pytest.fixture
def payments(real_files):
    return liabilities.filed_streams(sizes=3)


def as_printed_and_as_exact(values, *options):
    """Where the range allows for inexact reports, it is wider than exact figures need."""
    trials = liabilities.by_kind(values, *options)
    assert all(trials[name].held.mean() >= 0.9 for name in liabilities.UNCHECKED)
    return trials | liabilities.as_exact(values, *options)


def assert_honest(trials):
    for name, trial in trials.items():
        assert min(trial.held_by_band()) >= 0.8 and trial.width <= 6, name
    whole = liabilities.together(list(trials.values()))
    assert 0.85 <= whole.held.mean() <= 0.97 and whole.refused < 0.02
    assert not whole.is_outside_bounds.any()


def test_the_range_is_honest_on_filed_plans(payments):
    assert_honest(as_printed_and_as_exact(liabilities.of_streams(payments)))


def test_the_range_is_honest_on_modelled_entry_age_plans():
    trials = as_printed_and_as_exact(liabilities.entry_age_plans(300), "--entry-age")
    whole = liabilities.together(list(trials.values()))
    assert 0.85 <= whole.held.mean() <= 0.97 and min(whole.held_by_band()) >= 0.8
    assert all(trial.held.mean() >= 0.8 and trial.width <= 6 for trial in trials.values())


@pytest.mark.parametrize("digits", [4, 7])
def test_on_curves_and_a_year_later(payments, digits):
    trials = [liabilities.on_curve(payments, c, digits) for c in liabilities.CURVES.values()]
    assert all(trial.median_error <= 0.0015 for trial in trials)
    trials.append(liabilities.rolled_forward(payments, digits))
    assert trials[-1].median_error <= 0.001
    assert all(t.held.mean() >= 0.8 and not t.is_outside_bounds.any() for t in trials)


def test_each_change_leaves_the_lower_moments_alone():
    for times, amounts in humps.in_detail(), humps.in_brief():
        moments = np.einsum("wnd,wdp->wnp", amounts, times[..., None] ** np.arange(4))
        assert moments[:, 0, :2] == approx(1) and np.tril(moments, -1) == approx(0, abs=1e-7)
        assert np.sqrt(moments[:, 0, 2] - 1) == approx(humps.WIDTHS, rel=0.01)


def test_the_regression_is_the_textbook_one():
    random = np.random.default_rng(1951)
    slopes, misfits = random.normal(size=(3, 6, 20)), random.normal(size=(3, 20))
    noise, asked = random.uniform(0.01, 1, (3, 20)), random.normal(size=(6, 20))
    found, exact = (Regression(slopes, misfits, size * noise) for size in (1, 0))
    for case in range(20):
        a, g = slopes[..., case], asked[:, case]
        weights = np.linalg.solve(a @ a.T + np.diag(noise[:, case] ** 2), misfits[:, case])
        assert found.causes[:, case] == approx(a.T @ weights)
        left = g @ g - a @ g @ np.linalg.solve(a @ a.T, a @ g)
        assert exact.deviation(np.arange(20), asked)[case] == approx(left**0.5)


def test_typed_values_hold_and_the_duration_is_the_slope():
    known = {0.06: 112, 0.07: 100, 0.08: 90}
    assert z.liability(known, list(known)).value == approx(list(known.values()), rel=1e-12)
    exact = {rate: value("A", rate) for rate in known}
    for rolled in {}, {"years": 1, "paid": 4e7, "service_cost": 1e7}:
        low, middle, high = z.liability(exact, [0.04 - 1e-5, 0.04, 0.04 + 1e-5], **rolled).value
        found = z.liability(exact, 0.04, **rolled).duration
        assert found == approx(1.04 * (low - high) / middle / 2e-5, rel=1e-5)


@pytest.mark.parametrize("count", [4, 6, 30])
def test_more_values_give_a_nearer_estimate(count):
    def error(rates):
        return abs(
            z.liability({r: round(value("A", r)) for r in rates}, 0.02).value / value("A", 0.02) - 1
        )

    assert error(np.linspace(0.05, 0.09, count)) < error([0.05, 0.07, 0.09]) / 2


@pytest.mark.parametrize("curve", CURVES, ids=repr)
@pytest.mark.parametrize("years", [0, 1.5])
def test_bounds_on_a_curve_hold_for_any_payments(curve, years):
    """A few dates give the extremes. Some lie at the jumps, and the rest between the grid's."""
    random = np.random.default_rng(1953)
    times = random.uniform(years, 60, (300, 3))
    times[::3, 0] = years + random.choice([5 - 1e-7, 5, 20 - 1e-7, 20], 100)
    amounts = random.lognormal(10, 1, times.shape)
    truth = (amounts * curve.discount(times - years)).sum(axis=1)
    at = {rate: (amounts * (1 + rate) ** -times).sum(axis=1) for rate in (0.03, 0.04, 0.05)}
    duration = (amounts * times * 1.04**-times).sum(axis=1) / at[0.04]
    for known, more in (
        (at, {}),
        ({0.03: at[0.03], 0.05: at[0.05]}, {}),
        ({0.04: at[0.04]}, {"duration": duration}),
    ):
        found = z.liability(known, curve, years=years, paid=0, **more)
        assert ((found.lower <= truth) & (truth <= found.upper)).all()


@pytest.mark.parametrize("curve", CURVES, ids=repr)
def test_bounds_on_a_curve_are_those_of_a_linear_programme(curve):
    rates, times = (
        np.array([0.06, 0.07, 0.08]),
        np.append(np.arange(6001) / 50, [5 - 1e-9, 20 - 1e-9]),
    )
    values = np.array([value("A", rate) for rate in rates])
    weights = (1 + rates[:, None]) ** -times / values[:, None] * values[0] / 1.06**-times
    worth = curve.discount(times) / 1.06**-times
    ends = [s * linprog(s * worth, A_eq=weights, b_eq=np.ones(3)).fun * values[0] for s in (1, -1)]
    found = z.liability(dict(zip(rates, values, strict=True)), curve)
    assert [found.lower, found.upper] == approx(ends, rel=2e-4)


def test_a_curve_beats_the_spot_rate_at_the_duration():
    for plan in "ABCD":
        found = z.liability({rate: value(plan, rate) for rate in (0.06, 0.07, 0.08)}, CURVES[0])
        truth = PAYMENTS[plan] @ CURVES[0].discount(TIMES)
        at_the_duration = value(plan, CURVES[0].spot(found.duration))
        assert abs(found.value - truth) < abs(at_the_duration - truth) / 5
        assert found.likely_lower < truth < found.likely_upper
        assert found.at(found.rate).value == approx(found.value, rel=1e-9)
