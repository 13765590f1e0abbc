"""A convention that may surprise gives the other figure. These come from plain sums."""

import re

import pytest
from pytest import approx

import zinsfuss as z

MEMBER, SPOUSE = [0.1, 0.2, 0.3, 0.5], [0.05, 0.1, 0.2, 0.4]
V = 1 / 1.03


def alive(rates, years):
    return alive(rates, years - 1) * (1 - [*rates, 1][years - 1]) if years else 1


def other_figure(**terms):
    member, spouse = (z.LifeTable(rates, 60) for rates in (MEMBER, SPOUSE))
    also = {"also": [(spouse, 60)]} if terms.keys() & {"reversion", "status"} else {}
    with pytest.warns(z.Note) as notes:
        z.annuity(member, 60, 0.03, **terms, **also)
    (figure,) = re.findall(r"would be worth ([\d.]+)", " ".join(str(n.message) for n in notes))
    return approx(float(figure), abs=1e-6)


def test_a_death_before_the_start():
    own = sum(V**t * alive(MEMBER, t) for t in (3, 4))
    widowed = sum(V**t * alive(SPOUSE, t) * (alive(MEMBER, 2) - alive(MEMBER, t)) for t in (3, 4))
    assert other_figure(defer=2, reversion=0.6) == own + 0.6 * widowed
    assert other_figure(defer=2, status="reversionary") == widowed


def test_a_reversion_beside_a_guarantee():
    later = (alive(MEMBER, t) + 0.6 * alive(SPOUSE, t) * (1 - alive(MEMBER, t)) for t in (3, 4))
    right = V + V**2 + sum(V**t * paid for t, paid in zip((3, 4), later, strict=True))
    assert other_figure(guarantee=2, reversion=0.6) == right


def test_growth_during_a_deferral():
    right = sum(V**t * alive(MEMBER, t) * 1.02 ** (t - 1) for t in (3, 4))
    assert other_figure(defer=2, growth=0.02) == right


def test_a_file_names_the_member_who_waits_longest(run):
    content = "age,also_age\n60,58\n30,\n45,44\n70,66\n"
    found = run("annuity --table sult --rate 3% --start-age 65 --reversion 50% --input -", content)
    assert "With --death-before-start nothing, 1 a year at age 45 " in found.err


@pytest.mark.parametrize("terms", ["--defer 5", "--growth 2%", "--also 60 --reversion 50%"])
def test_plain_contracts_get_no_note(run, terms):
    assert not run(f"annuity --table sult --age 65 --rate 3% {terms}").err
