"""Each kind of quote gives itself back from the discount factors."""

import math

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z


def drawn(seed):
    random = np.random.default_rng(seed)
    choices = [1 / 12, 0.25, 0.5, 0.8, 1, 1.3, 2, 3, 5, 7, 7.25, 10, 20, 30]
    terms = np.sort(random.choice(choices, random.integers(1, 10), replace=False))
    return terms, random.uniform(-0.01, 0.06) + random.uniform(0, 0.01, len(terms))


@pytest.mark.parametrize("coupons", [1, 2, 4, 12])
@pytest.mark.parametrize("seed", range(12))
def test_each_par_bond_prices_at_par(seed, coupons):
    terms, yields = drawn(seed)
    curve = z.Curve(terms, yields, kind="par", compounding=coupons)
    between = np.arange(1, int(terms[-1] * coupons) + 1) / coupons
    for term in (*terms, *between):
        dates = sorted(term - n / coupons for n in range(math.ceil(term * coupons - 1e-9)))
        paid = np.interp(term, terms, yields) * np.diff([0, *dates])
        assert paid @ curve.discount(dates) + curve.discount(term) == approx(1, abs=1e-13)


@pytest.mark.parametrize("compounding", [1, 2, 4, 12, "continuous"])
@pytest.mark.parametrize("seed", range(5))
def test_spot_and_forward_rates_accumulate_as_quoted(seed, compounding):
    def growth(rate, years):
        if compounding == "continuous":
            return np.exp(rate * years)
        return (1 + rate / compounding) ** (compounding * years)

    terms, rates = drawn(seed)
    spot = z.Curve(terms, rates, compounding=compounding)
    assert spot.discount(terms) * growth(rates, terms) == approx(1, rel=1e-13)
    forward = z.Curve(terms, rates, kind="forward", compounding=compounding)
    accumulated = np.cumprod(growth(rates, np.diff(terms, prepend=0)))
    assert forward.discount(terms) * accumulated == approx(1, rel=1e-13)
    factors = z.Curve(terms, 1 / accumulated, kind="discount")
    assert factors.discount(terms) * accumulated == approx(1, rel=1e-13)


def test_forward_rates_hold_through_their_periods():
    curve = z.Curve({1: 0.02, 4: 0.05}, kind="forward")
    assert curve.forward([0, 0.5, 1, 2, 3, 4]) == approx([0.02] * 3 + [0.05] * 3)
    from_now = z.Curve({0: 0.02, 1: 0.04, 2: 0.06}, kind="forward")
    assert from_now.discount(3) == approx(1 / (1.02 * 1.04 * 1.06))


def test_instantaneous_rates_are_integrated():
    curve = z.Curve({0: 0.01, 10: 0.05}, kind="instantaneous", compounding="continuous")
    years = np.arange(11)
    assert curve.discount(years) == approx(np.exp(-0.01 * years - 0.002 * years**2), rel=1e-14)


@pytest.mark.parametrize("kind", ["spot", "forward", "discount"])
def test_the_listing_is_read_back_by_each_of_its_columns(run, save, kind):
    save(run("curve 1=2%,10=4% --curve-kind par --term 1:10").out, "listed.csv")
    again = run(f"curve listed.csv --curve-column {kind}")
    assert again.numbers("discount") == approx(
        z.Curve({1: 0.02, 10: 0.04}, kind="par").discount(range(1, 11)), rel=1e-13
    )


def test_the_listing_with_spreads(run):
    found = run("curve 1=2%,2=3% --spread 0,100bp --term 6m,2")
    assert list(found.rows[0]) == ["term", "spot", "forward", "discount", "spread"]
    assert found.numbers("discount") == approx([1.02**-0.5, 1.03**-2, 1.03**-0.5, 1.04**-2])
    assert found.numbers("forward") == approx([0.02, 1.03**2 / 1.02 - 1, 0.03, 1.04**2 / 1.03 - 1])


@pytest.mark.parametrize("curve", ["1=2%,10=4%", "3%/4%/5% --spread 1%", "5=3% --term 0"])
def test_the_plot_has_spot_and_forward_rates(run, tmp_path, curve):
    assert run(f"curve {curve} --plot curve.svg").code == 0
    drawing = (tmp_path / "curve.svg").read_text(encoding="utf-8")
    assert "<!-- spot -->" in drawing and "<!-- forward" in drawing


@pytest.mark.parametrize(
    "make, said",
    [
        (lambda: z.Curve([1, 2], [0.02]), "one number for each term"),
        (lambda: z.Curve({}), "at least one term"),
        (lambda: z.Curve([1, 1], [0.02, 0.03]), "row 1: term 1 is repeated"),
        (lambda: z.Curve({1: math.nan}), "finite"),
        (lambda: z.Curve({1: 0.02}, kind="swap"), "kind must be"),
        (lambda: z.Curve({1: 0.02}, compounding=3), "1, 2, 4, 12 or continuous"),
        (lambda: z.Curve({0: 0.02}, kind="par"), "a term after 0"),
        (lambda: z.Curve({1: 0.02}).discount(1, spread=-1.02), "above -100%"),
        (lambda: z.annuity("sult", 65, z.Curve({1: 0.02}), curve_kind="par"), "read already"),
        (lambda: z.annuity("sult", 65, z.Curve({1: 0.02}), compounding=2), "typed rates"),
        (lambda: z.annuity("sult", 65), "rate is missing"),
    ],
)
def test_refusals_in_python(make, said):
    with pytest.raises(z.ZinsfussError, match=said):
        make()
