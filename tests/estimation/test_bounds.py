"""The bounds hold, and nothing tighter would."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import zinsfuss as z


def streams(random, count):
    """From one payment to twelve, often on the ends of the span, where bounds are tightest."""
    times = np.clip(
        random.uniform(-15, 135, (count, 12)) * random.random((count, 1)) ** 0.5, 0, 120
    )
    paid = np.arange(12) < random.integers(1, 13, (count, 1))
    amounts = paid * random.lognormal(0, 1.5, (count, 12))
    return times, amounts


def moment(times, amounts, rate, weight=1):
    return (weight * amounts * (1 + rate[:, None]) ** -times).sum(axis=1)


def typed(figures, decimals):
    return figures if decimals is None else figures.round(decimals)


@pytest.mark.parametrize("decimals", [None, 6, 3])
@pytest.mark.parametrize("known, count", [(1, 1000), (2, 12_000), (3, 12_000), (4, 300), (6, 60)])
def test_no_violation_from_values(known, count, decimals):
    random = np.random.default_rng(known)
    times, amounts = streams(random, count)
    rates = random.uniform(-0.03, 0.06, count) + np.cumsum(
        random.uniform(0.002, 0.02, (known, count)), 0
    )
    amounts *= 10 / moment(times, amounts, rates[-1])[:, None]
    wanted = np.where(random.random(count) < 0.05, rates[0], random.uniform(-0.05, 0.15, count))
    pairs = [(rate, typed(moment(times, amounts, rate), decimals)) for rate in rates]
    found = z.interpolate(
        pairs,
        wanted,
        kind="liability" if known > 1 else "annuity",
        first_payment=0,
        method="log-linear" if known > 1 else "auto",
        rounding=0 if decimals is None else 0.5 * 10.0**-decimals,
        **({} if known > 1 else {"increasing": True}),
    )
    exact = moment(times, amounts, wanted)
    assert ((found.lower <= exact) & (exact <= found.upper)).all()


@pytest.mark.parametrize("decimals", [None, 2])
@pytest.mark.parametrize("with_convexity", [False, True])
def test_no_violation_from_duration_and_convexity(with_convexity, decimals):
    random = np.random.default_rng(7)
    times, amounts = streams(random, 7000)
    rate, wanted = random.uniform(-0.03, 0.1, (2, 7000))
    amounts *= 10 / moment(times, amounts, rate)[:, None]
    value = moment(times, amounts, rate)
    facts = {"duration": typed(moment(times, amounts, rate, times) / value, decimals)}
    if with_convexity:
        second = moment(times, amounts, rate, times * (times + 1)) / value / (1 + rate) ** 2
        facts["convexity"] = typed(second, decimals)
    found = z.interpolate(
        [(rate, value)],
        wanted,
        kind="liability",
        method="log-linear",
        rounding=0.005 * bool(decimals),
        **facts,
    )
    exact = moment(times, amounts, wanted)
    assert ((found.lower <= exact) & (exact <= found.upper)).all()


def linear_programme(rows, figures, rounding, wanted, times):
    scale = np.abs(rows).max(axis=0)
    limits = np.concatenate([figures + rounding, rounding - figures])
    tight = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    return [
        sign
        * linprog(
            sign * (1 + wanted) ** -times / scale,
            np.vstack([rows, -rows]) / scale,
            limits,
            options=tight,
        ).fun
        for sign in (1, -1)
    ]


@pytest.mark.parametrize(
    "rates",
    [
        [0.03, 0.05],
        [0.03, 0.04, 0.05],
        [-0.01, 0.035, 0.04],
        [0.035, 0.04, 0.045],
        [0, 0.02, 0.04, 0.06],
        [0.02, 0.03, 0.04, 0.05, 0.06],
    ],
)
@pytest.mark.parametrize("age, decimals", [(20, 9), (20, 3), (85, 3)])
def test_sharp_against_a_linear_programme(rates, age, decimals):
    values, rounding = z.annuity("hm", age, rates).round(decimals), 0.5 * 10.0**-decimals
    wanted, times = [0.01, 0.0375, 0.08], np.linspace(1, 100, 3961)
    found = z.interpolate(
        dict(zip(rates, values, strict=True)), wanted, rounding=rounding, horizon=100
    )
    rows = (1 + np.array(rates)[:, None]) ** -times
    for rate, *bounds in zip(wanted, found.lower, found.upper, strict=True):
        assert bounds == approx(linear_programme(rows, values, rounding, rate, times), rel=1e-6)


@pytest.mark.parametrize("count", [2, 3])
def test_sharp_from_duration_and_convexity(count):
    times, figures = np.linspace(1, 120, 4761), np.array([18.662, 16.465, 420])[:count]
    rows = (np.array([times**0, times, times * (times + 1) / 1.04**2]) * 1.04**-times)[:count]
    facts = dict(zip(("duration", "convexity"), figures[1:], strict=False))
    moments = figures * [1, 18.662, 18.662][:count]
    for rate in 0.02, 0.05:
        found = z.interpolate({0.04: 18.662}, rate, **facts)
        assert [found.lower, found.upper] == approx(
            linear_programme(rows, moments, 1e-9, rate, times), rel=1e-6
        )


@pytest.mark.parametrize(
    "terms, first, last",
    [
        ({}, 1, 120),
        ({"defer": 30, "guarantee": 100}, 31, 130),
        ({"defer": 10, "term": 1, "timing": "due"}, 10, 10),
    ],
)
def test_one_value_is_bounded_by_one_payment_at_either_end(terms, first, last):
    """A guarantee may outlast the 120 years that are allowed for a life."""
    value, wanted = z.annuity("hm", 20, 0.04, **terms), np.array([0.03, 0.05])
    found = z.interpolate({0.04: value}, wanted, **terms)
    ends = value * (1.04 / (1 + wanted)) ** np.array([[first], [last]])
    assert found.lower == approx(ends.min(axis=0)) and found.upper == approx(ends.max(axis=0))


def test_typed_digits_widen_the_bounds(run):
    found = run("interpolate --known 3%=22.775 --known 5%=16.45 --rate 3%,5%")
    assert found.numbers("value") == approx([22.775, 16.45], rel=1e-13)
    assert found.numbers("lower") + found.numbers("upper") == approx(
        [22.7745, 16.445, 22.7755, 16.455]
    )
    rounded = run("interpolate --known 3%=22.775 --known 5%=16.45 --rate 3% --digits 1")
    assert (rounded.number("lower"), rounded.number("upper")) == (22.7, 22.8)


@pytest.mark.parametrize("rates", [[0.03, 0.05], [0.03, 0.04, 0.05], [0.02, 0.03, 0.04, 0.05]])
def test_bounds_on_a_rate_are_where_those_on_the_value_meet_it(rates):
    known = {rate: z.annuity("hm", 40, rate).round(3) for rate in rates}
    truth = np.array([-0.01, 0.045, 0.07])
    values = z.annuity("hm", 40, truth).round(3)
    found = z.invert_rate(known, values, rounding=0.0005)
    assert (found.lower < truth).all() and (truth < found.upper).all()
    assert z.interpolate(known, found.lower, rounding=0.0005).lower == approx(values + 0.0005)
    assert z.interpolate(known, found.upper, rounding=0.0005).upper == approx(values - 0.0005)
    assert z.interpolate(known, found.value, rounding=0.0005).value == approx(values, rel=1e-11)


@pytest.mark.parametrize(
    "known, why",
    [
        ("3%=16.454 --known 5%=22.775", "falls as the rate rises"),
        ("3%=22.775 --known 4%=19.813 --known 5%=16.454", "at 4% must lie between"),
        ("3%=22.775 --known 5%=1.6454", "at 5% must lie between"),
        ("2%=27.636 --known 3%=22.775 --known 4%=19.183 --known 5%=16.054", "must lie between"),
        ("4%=18.662 --duration 164.65", "duration must lie between"),
        ("4%=18.662 --duration 16.465 --convexity 42", "convexity must lie between"),
        ("3%=-1 --known 5%=2", "above 0"),
        ("3%=22.775 --known 0.03=22.775", "known twice"),
    ],
)
def test_figures_that_no_stream_could_give_are_refused(run, known, why):
    refusal = run(f"interpolate --known {known} --rate 4.5%")
    assert refusal.code == 1 and why in refusal.err


def test_a_refusal_gives_the_range_of_possible_convexities(run):
    """The least is that of one payment at the duration, and the most that of both ends."""
    refusal = run(
        "interpolate --kind liability --known 25%=100 --duration 3.000000 "
        "--convexity 1 --horizon 12 --rate 5%"
    )
    low, high = map(float, re.search(r"between (\S+) and (\S+),", refusal.err).groups())
    assert [low, high] == approx([3 * 4 / 1.25**2, 3 / 12 * 12 * 13 / 1.25**2], rel=1e-5)
