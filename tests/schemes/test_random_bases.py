"""Seeded bases against plain sums. FUZZ_RUNS and FUZZ_SEED give more of them, and others."""

import math
import os
import random

import numpy as np
import pytest

import zinsfuss
from tests.schemes import plain_sums

RUNS, SEED = int(os.environ.get("FUZZ_RUNS", "12")), os.environ.get("FUZZ_SEED", "")
OF_THE_FILE = {
    "table_before_start": ["us-2000"],
    "improvement": [0.0125, 0.02],
    "timing": ["due", "immediate"],
    "frequency": [1, 2, 4],
    "age_shift": [-1, 2],
    "loading": [0.9, 1.2],
    "growth": [0.02],
    "death_before_start": ["nothing"],
}
OF_PENSIONS = {
    "start_age": [60, 65],
    "growth_before_start": [0.025],
    "growth": [0, 0.03],
    "guarantee": [5],
    "term": [15],
    "reversion": [0, 0.6],
}
OF_ACTIVES = {
    "salary_growth": [0, 0.035],
    "exits": ["mid-year"],
    "attribution": ["current-unit"],
    "withdrawal": [[(20, 49, 0.08), (52, 63, 0.03)]],
    "withdrawal_by_service": [[(0, 0, 0.25), (1, 2, 0.15), (30, 31, 0)]],
    "disability": [[(40, 70, 0.004)]],
    "retirement": [[(55, 70, 0.1)]],
}
OF_FORMULAS = {
    "vesting": [2, 5, 12],
    "max_service": [10, 25.5],
    "cap": [9_000, 150_000],
    "average_years": [2, 5],
    "per_year_of_service": [False],
}
CELLS = {"start_age": [62], "growth": [0.01], "salary_growth": [0.05], "vesting": [8]}


def some_of(draw, choices):
    return {name: draw.choice(values) for name, values in choices.items() if draw.random() < 0.5}


def random_scheme(draw):
    top = {"table": "iam-2012", **some_of(draw, OF_THE_FILE)}
    top["rate"] = draw.choice([(0.04,) * 3, (0.03, 0.045, 0.055)])
    top |= {"married": draw.choice([0.8, 1]), "age_gap": draw.choice([0, 3]), "reversion": 0.5}
    shares = draw.choice([{65: 1}, {58: 1}, {60: 0.3, 62: 0.5, 67: 1}])
    active = {"retirement_age": shares, **some_of(draw, OF_ACTIVES)}
    benefits = []
    for kind in "pension", draw.choice(["pension", "lump_sum"]):
        on = draw.sample(plain_sums.CAUSES, draw.randint(1, 4))
        benefits.append({"on": on, kind: 1 / 60, **some_of(draw, OF_FORMULAS)})
        if kind == "pension":
            benefits[-1] |= some_of(draw, OF_PENSIONS)
            benefits[-1] |= draw.choice([{}, {"reduction": 0.04, "unreduced_age": 63}])
    tranches = [{"amount": 1000, **some_of(draw, OF_PENSIONS)}, {"amount": 70}]
    return top, {"active": (active, benefits), "retired": ({}, tranches)}


def random_member(draw, group):
    age = draw.randint(44, 68) + draw.choice([0, 0, 0.25, 0.7])
    member = {"kind": group, "sex": draw.choice(["male", "female"]), "age": age}
    if draw.random() < 0.3:
        member["also_age"] = age + draw.choice([-6, 2, 1.5])
    if group == "active":
        member |= {"salary": draw.randint(20, 90) * 1000, "service": draw.choice([0, 1, 4.5, 29])}
    return member | (some_of(draw, CELLS) if draw.random() < 0.3 else {})


def as_typed(settings):
    typed = dict(settings)
    for name, value in settings.items():
        if name == "rate":
            typed[name] = "/".join(f"{100 * rate:g}%" for rate in dict.fromkeys(value))
        elif name == "retirement_age":
            typed[name] = ",".join(f"{age}={share}" for age, share in value.items())
        elif isinstance(value, list) and name != "on":
            typed[name] = ",".join(f"{first}-{last}={rate}" for first, last, rate in value)
    return typed | ({"base_year": 2012} if "improvement" in typed else {})


def neighbours(years):
    below = math.floor(years + 1e-9)
    pairs = (below, below + 1 - years), (below + 1, years - below)
    return [pair for pair in pairs if pair[1] > 1e-9]


def by_plain_sums(s):
    """An active member is a straight mix of whole ages, and of whole gaps to the spouse's."""
    born = 2025 - math.floor(s["age"])
    also_born = 2025 - math.floor(s["age"] + plain_sums.spouse_of(s)[1])
    s = s | {"born": born, "also_born": also_born}
    if "on" not in s:
        return np.array(plain_sums.figures(s))
    total = 0
    for age, of_age in neighbours(s["age"]):
        for gap, of_gap in neighbours(s.get("also_age", s["age"]) - s["age"]):
            whole = {"age": age} | ({"also_age": age + gap} if "also_age" in s else {})
            total += of_age * of_gap * np.array(plain_sums.figures(s | whole))
    return total


@pytest.mark.parametrize("number", range(RUNS))
def test_a_basis_agrees_with_plain_sums(number):
    draw = random.Random(f"{SEED}{number}")
    top, groups = random_scheme(draw)
    members = [random_member(draw, group) for group in ["active"] * 3 + ["retired"] * 2]
    basis = {"format": 1, "valuation_date": "2025-12-31", **as_typed(top), "group": []}
    for name, (settings, benefits) in groups.items():
        own = {"name": name, "rows": {"kind": name}, "benefit": benefits}
        basis["group"].append(own | as_typed(settings))
    columns = {name: [m.get(name) for m in members] for member in members for name in member}

    def expected(shift=lambda settings: settings):
        return np.array([
            sum(
                by_plain_sums(shift(top | groups[member["kind"]][0] | benefit | member))
                for benefit in groups[member["kind"]][1]
            )
            for member in members
        ])  # fmt: skip

    valued, plain = zinsfuss.scheme(basis, columns), expected()
    close = {"rtol": 1e-10, "atol": 1e-7}
    np.testing.assert_allclose(valued.members()["value"], plain[:, 0], **close)
    np.testing.assert_allclose(valued.members()["service_cost"], plain[:, 1], **close)
    assert valued.duration == pytest.approx(plain[:, 2].sum() / plain[:, 0].sum(), rel=1e-10)
    amounts = valued.payments()["amount"]
    np.testing.assert_allclose(
        np.pad(amounts, (0, 130 - len(amounts))), plain[:, 3:].sum(0), **close
    )
    for line in 2, 5:
        if plain[line - 2, 0]:
            traced = valued.trace({"line": line})["value"].sum()
            assert traced == pytest.approx(plain[line - 2, 0], rel=1e-10)

    table = valued.sensitivity()
    row = draw.randrange(8)
    name, size = table["assumption"][row], table["shift"][row]

    def shift(s):
        if name == "rate":
            return s | {name: [rate + size for rate in s[name]]}
        if name == "age_shift":
            return s | {name: s.get(name, 0) + int(size)}
        return s | {name: s[name] + size} if name in s else s

    assert table["value"][row] == pytest.approx(expected(shift)[:, 0].sum(), rel=1e-10)
