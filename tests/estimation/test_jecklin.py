"""Premiums, reserves, riders and Jecklin's rules."""

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z

HM = z.load_table("hm")
D = 0.03 / 1.03


def due(age, table=HM, term=20, **terms):
    return z.annuity(table, age, 0.03, timing="due", term=term, **terms)


def test_jecklins_two_lives(run):
    lives = "--table seventeen-offices --age 35 --also 45 --term 20 --rate 3.5%"
    found = run(f"premium {lives} --kind endowment --method jecklin-product")
    assert [found.number("exact"), found.number()] == approx([0.05107, 0.05175], abs=5e-6)


def test_the_rule_without_commutation_numbers(run):
    found = run(
        "annuity --table hm --age 30 --also 40 --timing due "
        "--term 20 --rate 3% --method jecklin-expectation"
    )
    shares = [HM.lx[age - 10 :][:20].mean() / HM.lx[age - 10] for age in (30, 40)]
    assert found.number() == approx((1 - 1.03**-20) / D * np.prod(shares))


@pytest.mark.parametrize(
    "terms, on_death, last",
    [
        ("--kind endowment --term 15", lambda t: 1, 1),
        ("--term 15 --premium-term 15", lambda t: 1, 0),
        ("--kind fixed-term --term 15", lambda t: 1.03 ** (t - 14), 1),
        ("", lambda t: 1, None),
    ],
)
def test_reserves_follow_the_yearly_recursion(run, terms, on_death, last):
    line = f"--table hm --age 40 --rate 3% {terms}"
    premium, reserves = run(f"premium {line}").number(), run(f"reserve {line}").numbers("value")
    assert reserves[0] == 0 and reserves[-1] == approx(1 / 1.03 - premium if last is None else last)
    for t, q in enumerate(HM.qx[30 : 29 + len(reserves)]):
        assert (reserves[t] + premium) * 1.03 == approx(q * on_death(t) + (1 - q) * reserves[t + 1])


def test_a_premium_moves_through_its_annuity(run):
    line = "--table hm --age 30 --rate 3% --from 4% --method palmqvist"
    found = run(f"premium {line}")
    assert found.number() == approx(1 / run(f"annuity {line} --timing due").number() - D)
    assert found.number("lower") < found.number("exact") < found.number("upper")


def test_a_recurring_event_splits_as_jecklin_says(run, save):
    rates = {age: 0.001 * age for age in range(30, 50)}
    save(
        "age,incidence\n" + "".join(f"{age},{rate:.3f}\n" for age, rate in rates.items()), "ops.csv"
    )
    found = run(
        "rider --event recurring --table hm --age 30 --term 20 "
        "--rate 3% --incidence-table ops.csv --share 25%"
    )
    paid = [
        rates[30 + t] * z.insurance(HM, 30, 0.03, kind="pure-endowment", term=t + 1)
        for t in range(20)
    ]
    early = D * sum(value * due(31 + t, term=19 - t) for t, value in enumerate(paid)) / due(30)
    assert found.number("premium") == approx(sum(paid) / due(30))
    assert [found.number("interest_part"), found.number("extra")] == approx([early, early / 4])


def test_a_recurring_event_on_a_savings_contract(run):
    found = run(
        "rider --event recurring --term 20 --rate 3% --incidence 10% --probability --paid start"
    )
    assert found.number("premium") == approx(-np.log(0.9))
    assert found.number("interest_share") == approx(0.2774, abs=5e-5)


def test_an_event_that_happens_once(run):
    active = due(30, z.LifeTable(1 - (1 - HM.qx) * 0.995, 10))
    found = run("rider --table hm --age 30 --term 20 --rate 3% --incidence 0.5%")
    assert found.number("single_premium") == approx(D * (due(30) - active))
    assert found.number("extra") == approx(1 / active - 1 / due(30))


@pytest.mark.parametrize(
    "change, before, after",
    [
        ("fixed-term-to-endowment", "n/x", "x/x"),
        ("waiver-to-advance", "x/xy", "xy/xy"),
        ("child-waiver", "x/x", "x/xy"),
        ("disability-waiver", "x/x", "x/xy"),
        ("joint-lives", "x/x", "xy/xy"),
        ("fixed-term-to-child", "n/y", "x/xy"),
    ],
)
def test_the_six_decompositions(run, change, before, after):
    joint = {"also": [(HM, 45)]}
    cover = {
        "n": 1.03**-20,
        **{
            k: z.insurance(HM, 12, 0.03, kind="endowment", term=20, **v)
            for k, v in (("x", {}), ("xy", joint))
        },
    }
    paying = {"x": due(12), "y": due(45), "xy": due(12, **joint)}
    other = "--also 45" * ("y" in before + after)
    found = run(f"rider --table hm --age 12 --term 20 --rate 3% --change {change} {other}")
    first, second = (
        cover[side.split("/")[0]] / paying[side.split("/")[1]] for side in (before, after)
    )
    assert [found.number("before"), found.number("after")] == approx([first, second])
    assert found.number("interest_part") + found.number("premium_part") == approx(second - first)
