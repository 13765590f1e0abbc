"""Lah's formulas against his printed weights, error terms and polynomials."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from zinsfuss.estimation.lah.guettinger import growth
from zinsfuss.estimation.lah.means import error_series
from zinsfuss.estimation.lah.mixes import mean_values, weights_of
from zinsfuss.interest import knumbers

K1, K2, K3, ALPHA = map(np.array, (0.83, 0.86, 0.88, 0.3))
PHI, PSI = ALPHA * (1 - ALPHA), ALPHA * (1 - ALPHA) * (2 * ALPHA - 1)
SECOND = {  # 1952, eqs. 21 and 22: the first mean's weight, and f
    "AH": (1 - K1, K1),
    "AG": (1 - 2 * K1, 2 * K1 / 3),
    "AA'": (1 + K1, 0),
    "HG": (2 * K1 - 1, (4 * K1 - 1) / 3),
    "HA'": ((1 + K1) / 2, (1 + K1) / 2),
    "GA'": ((2 + 2 * K1) / 3, (2 + 2 * K1) / 9),
}
FLOW = z.payments("hm-textbook", 39)
LAH = "--known 3%=22.775 --known 5%=16.454"


@pytest.mark.parametrize("name", SECOND)
def test_second_level_weights_and_error_terms(name):
    weight, f = SECOND[name]
    weights = weights_of(name, K1)
    assert list(weights.values()) == approx([weight, 1 - weight])
    expected = [0, 0, 0, (f - 2 * K1**2 + K1**2 * K2) * PSI]
    assert error_series(weights, ALPHA, [K1, K2]) == approx(expected, abs=1e-14)


def test_the_fourth_order_term_of_1951():
    inner = 4 - 11 * K1 + 4 * K1**2 + 6 * K1**2 * K2 - 3 * K1**2 * K2**2 * K3
    r4 = (PHI * inner - 1 + 3 * K1 - K1**2 - 2 * K1**2 * K2 + K1**2 * K2**2 * K3) * K1 * PHI
    assert error_series(weights_of("AH", K1), ALPHA, [K1, K2, K3])[4] == approx(r4)


@pytest.mark.parametrize("name", [*map("+".join, combinations(SECOND, 2))])
def test_third_level_errors_are_of_the_fourth_order_and_predicted(run, name):
    wide, narrow = (
        run(f'interpolate --table hm --age 30 --from {low},{high} --rate 4% --method "{name}"')
        for low, high in (("4.05%", "4.15%"), ("4.025%", "4.075%"))
    )
    assert np.log2(wide.number("error") / narrow.number("error")) == approx(4, abs=0.1)
    assert narrow.number("predicted_error") == approx(narrow.number("error"), rel=0.05)


def test_typed_values_give_table_2_and_say_which_k1(run):
    found = run(f"interpolate {LAH} --rate 4% --k1 0.844 --method ah,AG,AQ,HG,hq,GQ")
    assert found.numbers("value") == approx(
        [19.185, 19.182, 19.185, 19.184, 19.185, 19.183], abs=1e-3
    )
    assert "k_1 = 0.844, as typed" in found.err
    assert "0.84, Poukka's" in run(f"interpolate {LAH} --rate 4% --method AH").err


def test_annuities_due_are_one_more(run):
    due = run(
        "interpolate --known 3%=23.775 --known 5%=17.454 --timing due --rate 6% --method AH,G,auto"
    )
    plain = run(f"interpolate {LAH} --rate 6% --method AH,G,auto")
    assert due.numbers("value") == approx([1 + value for value in plain.numbers("value")], abs=1e-4)


def test_borrowed_k1_is_that_of_the_k_table(run):
    k1 = run("k-table --table af --age 21 --rate 4%").number("k")
    borrowed = run(f"interpolate {LAH} --rate 4% --method AH --k-from af --age 20")
    assert borrowed.number() == approx(
        run(f"interpolate {LAH} --rate 4% --method AH --k1 {k1}").number()
    )
    assert "borrowed" in borrowed.err


@pytest.mark.parametrize(
    "estimator, k1", [("", 0.847), ("-AG", 0.841), ("-HG", 0.846), ("-GQ", 0.843)]
)
def test_estimates_of_k1_are_those_of_table_3(run, estimator, k1):
    found = run(
        f"interpolate {LAH} --known 4%=19.183 --rate 4.5% --method AH --k1 estimate{estimator}"
    )
    assert float(found.err.split("k_1 = ")[1].split()[0]) == approx(k1, abs=1e-3)
    assert "cannot support" not in found.err


def test_an_estimate_from_too_few_digits_says_so(run):
    known = "--known 3.9%=18.96 --known 4%=18.66 --known 4.1%=18.37"
    assert "cannot support" in run(f"interpolate {known} --rate 4.05% --method AH").err


def test_the_joint_estimate_solves_eqs_36_and_38(run):
    low, middle, high = z.annuity("hm", 20, [0.03, 0.035, 0.05])
    a, h, g, q = mean_values(low, high, 0.25).values()
    # The unknowns are k_1 and Y = 2·k_1² − k_1²·k_2.
    left = [[3 - (a - h) / (2 * g - a - h), -3], [-(q - a) / (h + q - 2 * a), 1]]
    k1, y = np.linalg.solve(left, [(middle - a) / (2 * g - a - h), (middle - a) / (h + q - 2 * a)])
    said = run(
        "interpolate --table hm --age 20 --from 3%,3.5%,5% --rate 4% --method AH+AG --k1 joint"
    ).err
    assert f"k_1 = {k1:.5g}" in said and f"k_2 = {2 - y / k1**2:.5g}" in said


def test_lahs_quadratic_inverts_ah(run):
    for rate in 0.01, 0.04, 0.07:
        value = run(f"interpolate {LAH} --rate {rate} --k1 0.844 --method AH").number()
        found = run(f"invert-rate {LAH} --value {value!r} --k1 0.844 --method AH")
        assert found.number("rate") == approx(rate, abs=1e-13)
    both = run("invert-rate --table hm-textbook --age 20 --from 3%,5% --value 17.278 --method AH")
    assert both.number("exact") == approx(0.045, abs=2e-6)
    assert both.number("error") == both.number("rate") - both.number("exact") != 0


def test_singular_weights_give_an_empty_cell_and_a_reason(run):
    (row,) = run(f"interpolate {LAH} --rate 4% --k1 1 --k2 1 --method AH+HG").rows
    assert row["value"] == "" and "singular" in row["note"]


def test_k_table_is_the_ratio_of_commutation_columns(run):
    (c,) = run("commutation --table hm --age 10 --rate 3%").rows
    d, n, s, s2 = (float(c[name]) for name in ("D", "N", "S", "S2"))
    found = run("k-table --table hm --age 10 --rate 3% --order 0,1")
    assert found.numbers("k") == approx([s * d / n**2, s2 * n / s**2])
    assert [row["h"] for row in found.rows] == ["", repr(2 * found.numbers("k")[1])]
    assert sorted(set(run("k-table --table hm").numbers("age"))) == list(range(11, 97, 5))


@pytest.mark.parametrize("n", [1, 2])
def test_series_of_h_against_the_polynomials_of_eq_9(n):
    h, h1, h2, h3 = (knumbers.k_number(FLOW, 0.03, m) * (m + 1) / m for m in range(n, n + 4))
    sums = FLOW.higher_sums(0.03, n + 1)
    ratio = -(n + 1) * sums[n + 1] / sums[n] / 1.03
    third = h3 * h2**2 * h1**3 * h - 8 * h2 * h1**2 * h + 3 * h2 * h1**2 - 6 * h1**2 * h
    derivatives = [
        h,
        ratio * (h1 * h - 2 * h + 1),
        ratio**2 * (h2 * h1**2 * h - 6 * h1 * h + 2 * h1 + 6 * h - 3),
        ratio**3 * (third + 36 * h1 * h - 14 * h1 - 24 * h + 12),
    ]
    found = knumbers.k_series(FLOW, 0.03, n, 3) * (n + 1) / n * [1, 1, 2, 6]
    assert found == approx(derivatives, rel=1e-9)


def test_series_of_k0_against_eq_24():
    k0, k1, k2 = (knumbers.k_number(FLOW, 0.03, n) for n in range(3))
    h1, h2, scale = 2 * k1, 1.5 * k2, k0 * FLOW.value(0.03) / FLOW.amounts[0]
    expected = [k0, k0 * scale * (2 - h1), k0 * scale**2 * (6 - 6 * h1 + h1**2 * h2) / 2]
    assert knumbers.k_series(FLOW, 0.03, 0, 2) == approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    "options", ["--order 0", "--order 1", "--order 3", "--order 3 --recursion"]
)
def test_k_series_errors_shrink_with_their_order(run, options):
    found = run(f"k-table --table hm --age 40 --from 3% --rate 3.1%,3.05% --terms 1:3 {options}")
    wide, narrow = np.reshape(found.numbers("error"), (2, 3))
    assert np.log2(wide / narrow) == approx([2, 3, 4], abs=0.1)


def test_a_long_k_series_feeds_the_formulas_like_the_own_k(run):
    line = "interpolate --table hm --age 30 --from 3%,5% --rate 3.5% --method AH+AG --k1"
    assert run(f"{line} series-10").number() == approx(run(f"{line} own").number(), rel=1e-11)


@pytest.mark.parametrize(
    "kernel, integral",
    [
        ([2, 3, 1], lambda x: np.log(2 * (x + 1) / (x + 2))),  # two real roots
        ([1, 2, 1], lambda x: x / (1 + x)),  # a double root
        ([1 + 1e-13, 2, 1], lambda x: x / (1 + x)),  # nearly so
        ([1, 0, 1], np.arctan),  # complex roots
        ([1, 3, 3, 1], lambda x: (1 - (1 + x) ** -2.0) / 2),  # a triple root
    ],
)
def test_guettingers_integral_in_every_root_case(kernel, integral):
    steps = np.array([-0.7, 0, 0.1, 2])
    assert growth(np.array(kernel, float), steps) == approx(np.exp(-integral(steps)), rel=1e-10)


@pytest.mark.parametrize("kernel", [[2, 3, 1], [1, 2, 1], [1, 3, 3, 1]])
def test_a_root_on_the_way_ends_the_range(kernel):
    assert np.isnan(growth(np.array(kernel, float), np.array([-1.3, -2.7]))).all()


def test_guettinger_in_closed_form(run):
    """Eq. 34, and eq. 46 for the increasing annuity."""
    b0, b1, b2, b3 = FLOW.higher_sums(0.03, 3)
    h1, h2, u = 2 * b2 * b0 / b1**2, 1.5 * b3 * b1 / b2**2, 0.02 / 1.03
    line = "annuity --table hm-textbook --age 39 --from 3% --rate 5% --method guettinger"
    assert run(line).number() == approx(
        b0 * (1 + (h1 - 1) * u * b1 / b0) ** (1 / (1 - h1)), rel=1e-12
    )
    increasing = b1 * 1.05 / 1.03 * (1 + (h2 - 1) * u * 2 * b2 / b1) ** (1 / (1 - h2))
    assert run(f"{line} --increasing").number() == approx(increasing, rel=1e-12)


def test_the_fourth_derivative_of_eq_9_with_its_first_term_corrected():
    h, h1, h2, h3, h4 = (knumbers.k_number(FLOW, 0.03, m) * (m + 1) / m for m in range(1, 6))
    _, first, second = FLOW.higher_sums(0.03, 2)
    polynomial = h4 * h3**2 * h2**3 * h1**4 * h - (10 * h - 4) * h3 * h2**2 * h1**3
    polynomial += -20 * h2 * h1**3 * h + (60 * h - 25) * h2 * h1**2 + (90 * h - 20) * h1**2
    polynomial += (100 - 240 * h) * h1 + 120 * h - 60
    expected = (2 * second / first / 1.03) ** 4 * polynomial
    assert 48 * knumbers.k_series(FLOW, 0.03, 1, 4)[4] == approx(expected, rel=1e-8)


def test_the_recursion_against_eq_22():
    a0, a1, a2, a3, a4 = h = np.array([1.6, 4.1, -9.0, -94.0, 501.0])
    constant = 0.0728
    printed = [
        (2 * a0 - 1) / a0 - constant * a1 / a0**2,
        a1 * (2 - a0) / a0**2 - 2 * constant * (a2 / a0**2 - a1**2 / a0**3),
        (2 * a0 * a2 * (3 - 2 * a0) + 3 * a1**2 * (a0 - 2)) / (2 * a0**3)
        - 3 * constant * (a3 / a0**2 - 2 * a1 * a2 / a0**3 + a1**3 / a0**4),
        (2 * a0 * a1 * a2 * (7 * a0 - 12) + 3 * a0**2 * a3 * (4 - 3 * a0) + 6 * a1**3 * (2 - a0))
        / (3 * a0**4)
        - 4
        * constant
        * (a4 / a0**2 - (2 * a1 * a3 + a2**2) / a0**3 + 3 * a1**2 * a2 / a0**4 - a1**4 / a0**5),
    ]
    assert knumbers.next_h_series(h, constant) == approx(printed)


def test_k_from_christens_parabola(run):
    line = "interpolate --rate 4% --method AH"
    typed = run(f"{line} --known 3%=22.775,5%=16.454 --k1 parabola --degree 4")
    assert typed.number() == approx(5 / 6 / (0.5 / 22.775 + 0.5 / 16.454) + 19.6145 / 6)
    # His Table I has the degree 4.020 on this table, so k = 5.02/6.02.
    fitted = run(f"{line} --table hm-textbook --age 20 --from 3%,5% --k1 parabola")
    assert "k_1 = 0.834" in fitted.err
    assert "--degree" in run(f"{line} --known 3%=22.775,5%=16.454 --k1 parabola").err
