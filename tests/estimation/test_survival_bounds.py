"""The bounds from survival hold on any survival curve, and nothing tighter would."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import zinsfuss as z

TERMS = [
    {},
    {"timing": "due", "defer": 7, "guarantee": 5, "term": 30},
    {"frequency": 4, "growth": 0.02, "term": 40},
    {"complete": True, "increasing": True, "term": 25},
    {"timing": "continuous", "term": 40},
    {"timing": "continuous", "defer": 3, "guarantee": 5, "growth": -0.03, "term": 30},
]


def certain(deaths, rate, moment=0, timing="immediate", term=120, defer=0, guarantee=0, **rest):
    """What is paid to a life that dies at each of these times, summed afresh."""
    m = rest.get("frequency", 1)
    lived = np.where(deaths < defer, 0, np.clip(deaths - defer, guarantee, term))[..., None]
    starts = np.arange(term * m) / m
    amounts = (1 + rest.get("growth", 0)) ** np.floor(starts) / m
    amounts = amounts * (np.floor(starts) + 1) ** rest.get("increasing", 0)
    delta = np.log1p(rate)[..., None]
    if timing == "continuous":
        paid = -np.expm1(-delta * np.clip(lived - starts, 0, 1)) / delta
        return (amounts * paid * np.exp(-delta * (defer + starts))).sum(-1)
    paid = 1.0 * (starts < lived if timing == "due" else starts + 1 / m <= lived)
    paid += 0.5 * rest.get("complete", 0) * (starts < lived) * (lived < starts + 1 / m)
    times = defer + starts + (timing != "due") / m
    return (amounts * paid * np.exp(-delta * times) * times**moment).sum(-1)


@pytest.mark.parametrize(
    "terms, known, count",
    [
        *((terms, known, 150) for terms in TERMS for known in (1, 3, 5)),
        ({"term": 40}, 1, 48_000),
        ({"term": 40}, 2, 40_000),
        ({"term": 60, "timing": "due"}, 3, 10_000),
    ],
    ids=str,
)
def test_no_violation(terms, known, count):
    """Mixes of up to three lifetimes, which is where the bounds are reached."""
    random = np.random.default_rng(known)
    deaths = random.uniform(0, 70, (count, 3)) + np.array([12, 0, 0])
    weights = random.dirichlet([1] * 3, count) * (random.random((count, 3)) < [1, 0.8, 0.5])
    weights = (weights + np.array([0.01, 0, 0])) / (weights.sum(axis=1, keepdims=True) + 0.01)

    def value(rate):
        return (weights * certain(deaths, np.asarray(rate)[..., None], **terms)).sum(axis=1)

    decimals = random.choice([2, 4, 9], count)
    pairs = [
        (i, np.rint(value(i) * 10.0**decimals) / 10.0**decimals)
        for i in np.linspace(-0.01, 0.06, known)
    ]
    wanted = random.uniform(-0.03, 0.12, count)
    method = "log-linear" if known > 1 else "auto"
    found = z.interpolate(
        pairs, wanted, rounding=0.5 / 10.0**decimals, bounds="survival", method=method, **terms
    )
    exact = value(wanted)
    assert ((found.lower <= exact) & (exact <= found.upper)).all()


def programme(rows, low, high, objective):
    limits = np.vstack([rows, -rows]), np.concatenate([high, -low])
    ones = np.ones((1, len(objective)))
    return [s * linprog(s * objective, *limits, ones, [1]).fun for s in (1, -1)]


@pytest.mark.parametrize("terms", TERMS, ids=str)
@pytest.mark.parametrize("rates", [[0.04], [0.03, 0.05], [0.01, 0.02, 0.04, 0.05]])
def test_sharp_against_a_linear_programme(terms, rates):
    step = 0.02 if terms.get("timing") == "continuous" else 0.25
    deaths = np.append(
        np.arange(step / 2, min(terms.get("term", 120) + 9, 121), step),
        [0, 3, 200] if step < 0.1 else [],
    )
    values = z.annuity("hm", 45, rates, **terms).round(3)
    rows = np.array([certain(deaths, np.array(rate), **terms) for rate in rates])
    for wanted in 0.005, 0.035, 0.08:
        known = dict(zip(rates, values, strict=True))
        found = z.interpolate(known, wanted, rounding=0.0005, bounds="survival", **terms)
        best = programme(
            rows, values - 0.0005, values + 0.0005, certain(deaths, np.array(wanted), **terms)
        )
        assert [found.lower, found.upper] == approx(best, rel=1e-5)


def test_with_a_duration():
    deaths, rate = np.arange(0.5, 121), np.array(0.04)
    rows = np.array([certain(deaths, rate, moment) for moment in (0, 1)])
    figures = np.array([18.662, 18.662 * 16.465])
    found = z.interpolate({0.04: 18.662}, 0.05, duration=16.465, bounds="survival")
    best = programme(rows, figures - 1e-9, figures + 1e-9, certain(deaths, np.array(0.05)))
    assert [found.lower, found.upper] == approx(best, rel=1e-7)


def test_they_are_much_narrower_and_serve_inversion():
    ages = np.array([20, 40, 60, 80])
    known = {rate: z.annuity("us-2000-male", ages, rate) for rate in (0.03, 0.05)}
    wide, narrow = (z.interpolate(known, 0.04, bounds=own) for own in ("payments", "survival"))
    assert np.median((wide.upper - wide.lower) / (narrow.upper - narrow.lower)) > 10
    assert z.invert_rate(known, narrow.lower, bounds="survival").lower == approx(0.04)
    assert z.invert_rate(known, narrow.upper, bounds="survival").upper == approx(0.04)


@pytest.mark.parametrize(
    "line, code",
    [
        ("interpolate --known 3%=131.2 --known 4%=113.6", 1),
        ("interpolate --known 3%=22.7 --known 4%=19.1 --kind liability", 2),
        ("insurance --table hm --age 40 --from 4%", 2),
        ("insurance --table hm --age 40 --from 4% --via annuity", 0),
        ("annuity --table hm --age 40 --also 50 --status reversionary --from 4%", 2),
        ("annuity --table hm --age 40 --also 50 --status last-survivor --from 4%", 0),
    ],
)
def test_they_are_for_life_annuities(run, line, code):
    found = run(f"{line} --rate 5% --bounds survival")
    assert found.code == code
    assert (
        "survival" in found.err
        if code
        else found.number("lower") < found.number("exact") < found.number("upper")
    )
