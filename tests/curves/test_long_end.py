"""What goes on past a curve's last term."""

import math
import re

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z

FORWARDS = "--curve 1y=4%,2y=5% --curve-kind forward"
WILSON = "--extrapolate smith-wilson --ultimate-rate 3.3%"
RISING = "--curve 1y=2%,5y=2.5%,9y=3%,10y=3.2%"


def wilson(times, dates, alpha, ultimate):
    """The Wilson function, as EIOPA's documentation prints it."""
    low, high = np.minimum.outer(times, dates), np.maximum.outer(times, dates)
    heart = alpha * low - np.exp(-alpha * high) * np.sinh(alpha * low)
    return (1 + ultimate) ** -np.add.outer(times, dates) * heart


def plain_discounts(times, dates, prices, alpha, ultimate):
    zeta = np.linalg.solve(wilson(dates, dates, alpha, ultimate), prices - (1 + ultimate) ** -dates)
    return (1 + ultimate) ** -times + wilson(times, dates, alpha, ultimate) @ zeta


def test_the_last_forward_goes_on(run):
    deaths = -np.diff(z.load_table("sult").lx[30:]) / z.load_table("sult").lx[30]
    right = 1000 * deaths @ (1.05 ** -np.arange(len(deaths)) / 1.04)
    line = f"insurance --table sult --age 50 {FORWARDS} --amount 1000"
    chosen, default = run(f"{line} --extrapolate forward"), run(line)
    assert chosen.number() == approx(right, rel=1e-12) and round(right, 2) == 191.13
    assert round(default.number(), 2) == 219.72 and "13.0% lower" in default.err
    spot = run(f"{line} --extrapolate spot")
    assert spot.number() == default.number() and spot.err == chosen.err == ""


@pytest.mark.parametrize("kind", ["spot", "par", "forward"])
def test_the_forward_column_stays_at_its_last_figure(kind):
    found = z.curve(
        {1: 0.02, 5: 0.03, 10: 0.034}, [10, 11, 37.5], curve_kind=kind, extrapolate="forward"
    )
    assert found["forward"] == approx(found["forward"][0], rel=1e-12)


@pytest.mark.parametrize("late, is_noted", [(5.1, False), (5.4, True)])
def test_the_note_comes_above_half_a_percent(run, save, late, is_noted):
    """The forward rate of the second year is 10.25%, against a spot rate of 5%."""
    save(f"time,amount\n0,{100 - late}\n4,{late * 1.05**4}\n", "late.csv")
    assert (late * (1 - (1.05 / 1.1025) ** 2) > 0.5) == is_noted
    assert ("would be" in run("cashflow late.csv --curve 1=0%,2=5%").err) == is_noted


@pytest.mark.parametrize(
    "line, column",
    [
        ("annuity --table sult --age 40 --frequency 12", "value"),
        ("premium --table sult --age 40 --amount 1000 --expense renewal=5%", "value"),
        ("liability --known 4%=1000 --duration 15", "value"),
        ("pension --table sult --age 60 --monthly 1000", "value"),
    ],
)
def test_the_note_gives_the_true_effect(run, line, column):
    default, forward = run(f"{line} {RISING}"), run(f"{line} {RISING} --extrapolate forward")
    (said,) = re.findall(r"([\d.]+)% lower", default.err)
    assert float(said) == approx(
        100 - 100 * forward.number(column) / default.number(column), abs=0.06
    )
    assert "would be" not in forward.err


def test_the_euro_curve_follows_from_its_first_twenty_years(real_files):
    path = real_files / "curves" / "eiopa_RFR_20240331_Term_Structures.xlsx"
    picked = {"sheet": "RFR_spot_no_VA", "column": "Euro"}
    with pytest.warns(z.Note, match="left out"):
        published = z.load_curve(path, **picked)
        fitted = z.load_curve(
            path, **picked, extrapolate="smith-wilson", ultimate_rate=0.033, last_liquid=20
        )
    assert len(published.terms) == 150 and len(fitted.terms) == 20
    assert np.abs(fitted.spot(published.terms) - published.quotes).max() < 1e-4
    assert fitted.fit.alpha == approx(0.114013, abs=0.001)


def test_par_yields_are_fitted_as_coupon_bonds(run):
    line = "curve 1=1%,2=2%,3=2.6%,5=3.4% --curve-kind par --extrapolate smith-wilson"
    found = run(f"{line} --ultimate-rate 4.2% --alpha 0.1 --term 1:5").numbers("discount")
    assert found[3] == approx(0.885004, abs=5e-7)
    assert 0.034 * sum(found) + found[4] == approx(1, abs=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_smith_wilson_is_its_formula_and_alpha_is_the_least(seed):
    random = np.random.default_rng(seed)
    dates = np.sort(random.choice([0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30], 5, replace=False))
    spots = random.uniform(-0.005, 0.05) + random.uniform(-0.01, 0.02) * -np.expm1(-dates / 6)
    typed = ",".join(f"{date}={spot:.12%}" for date, spot in zip(dates, spots, strict=True))
    ultimate, converged = random.uniform(0.02, 0.05), max(60, dates[-1] + 40)
    curve = z.load_curve(typed, extrapolate="smith-wilson", ultimate_rate=ultimate)

    def discounts(times, alpha):
        return plain_discounts(np.array(times), dates, (1 + spots) ** -dates, alpha, ultimate)

    def gap(alpha):
        before, after = np.log(discounts([converged - 1e-3, converged + 1e-3], alpha))
        return abs((before - after) / 2e-3 - math.log1p(ultimate))

    times, alpha = random.uniform(0, 150, 30), curve.fit.alpha
    assert curve.discount(times) == approx(discounts(times, alpha), rel=1e-9)
    assert curve.spot(dates) == approx(spots, abs=1e-11)
    assert gap(alpha) < 1.0001e-4 and (alpha == 0.05 or gap(alpha - 1e-4) > 1e-4)


@pytest.mark.parametrize("rule", ["--extrapolate forward", WILSON])
def test_a_file_and_a_basis_take_the_same_curve(run, save, rule):
    ages = range(30, 90, 2)
    discounts = run(f"curve {RISING[8:]} {rule} --term 0:101").numbers("discount")
    lx = z.load_table("sult").lx
    right = [lx[age - 20 :] @ discounts[: len(lx) + 20 - age] / lx[age - 20] for age in ages]
    save("age,amount\n" + "".join(f"{age},1\n" for age in ages), "members.csv")
    found = run(f"annuity --table sult --timing due {RISING} {rule} --input members.csv")
    assert found.numbers("value") == approx(right, rel=1e-12)
    keys = "".join(
        f'{name.replace("-", "_")} = "{value}"\n'
        for name, value in re.findall(r"--(\S+) (\S+)", f"{RISING} {rule}")
    )
    basis = f'format = 1\ntable = "sult"\ntiming = "due"\n{keys}[[group]]\nname = "all"\n'
    save(basis, "basis.toml")
    assert run("scheme basis.toml --input members.csv").numbers("value")[-1] == approx(sum(right))


@pytest.mark.parametrize(
    "options, said",
    [
        ("--rate 3% --extrapolate forward", "needs --curve"),
        ("--rate 3%/4%/5% --extrapolate forward", "segment rates"),
        (f"{RISING} --ultimate-rate 3%", "needs --extrapolate smith-wilson"),
        (f"{RISING} --extrapolate forward --last-liquid 5", "needs --extrapolate smith-wilson"),
        (f"{RISING} --extrapolate smith-wilson", "--ultimate-rate"),
        (f"{RISING} --extrapolate smith-wilson --ultimate-rate 3.3", "3.3%"),
        (f"{RISING} {WILSON} --alpha 0.1 --convergence 60", "does not go with --alpha"),
        (f"{RISING} {WILSON} --alpha 0", "alpha must be"),
        (f"{RISING} {WILSON} --convergence 10", "counted from today"),
        (f"{RISING} {WILSON} --convergence 10.01", "later --convergence"),
        (f"{RISING} {WILSON} --last-liquid 6m", "needs a quoted term"),
        (f"--curve 9=5%,10=8% {WILSON} --alpha 0.05", "not positive"),
        (f"--curve 1=2%,1.000000001=3% {WILSON}", "cannot fit"),
    ],
)
def test_refusals(run, options, said):
    found = run(f"annuity --table sult --age 60 {options}", follow=False)
    assert found.code and said in " ".join(found.err.split())


def test_a_last_liquid_term_that_is_not_quoted_is_told(run):
    assert "fitted to 5" in run(f"curve {RISING[8:]} {WILSON} --last-liquid 7").err


@pytest.mark.parametrize("last", [2, 5, 10, 15])
def test_forward_rates_that_start_at_their_terms_are_fitted_to_the_last_liquid_term(run, last):
    line = f"curve 0=2%,1=2%,2=3%,5=3.5%,10=4% --curve-kind forward {WILSON} --alpha 0.1"
    found = run(f"{line} --last-liquid {last} --term 1:30")
    prices = 1 / np.cumprod([1.02] * 2 + [1.03] * 3 + [1.035] * 5 + [1.04] * 5)[:last]
    right = plain_discounts(np.arange(1.0, 31), np.arange(1.0, last + 1), prices, 0.1, 0.033)
    assert found.numbers("discount") == approx(right, rel=1e-10) and "no term" not in found.err


def test_the_chart_marks_the_end_of_the_quotes():
    panel = z.curve({1: 0.02, 12: 0.03}, extrapolate="forward").plot()
    (line,) = (x for x in panel.lines if x.get_label() == "end of the quotes")
    assert line.get_xdata()[0] == 12 and panel.get_xlim()[1] >= 100
