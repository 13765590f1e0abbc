"""Every approximation's order of convergence, and every exact transformation."""

import numpy as np
import pytest
from pytest import approx

from zinsfuss.estimation import registry

HM = "--table hm --age 30"
ORDERS = {
    **dict.fromkeys(
        [
            "steffensen-21",
            "meidell-24",
            "vaz-dias",
            "palmqvist",
            "poukka",
            "duration",
            "log-linear",
        ],
        2,
    ),
    **dict.fromkeys(
        [
            "poukka-35",
            "christen-61",
            "guettinger",
            "parabola",
            "duration-convexity",
            "log-parabola",
        ],
        3,
    ),
    **dict.fromkeys(
        ["taylor-parabola-4", "palmqvist-parabola", "poukka-parabola", "christen-61-parabola"], 2
    ),
    **{f"{name}-{n}": n + 1 for name in ("taylor", "meikle", "reciprocal") for n in (1, 2, 3)},
    "meidell-23": 1,
    "guettinger-2": 4,
}
LAWS = {
    "dormoy": 'kind = "dormoy"\ns = 0.95',
    "moivre": 'kind = "de-moivre"\nomega = 86',
    "achard": 'kind = "achard"\nomega = 100.5\nm = 1.7\ns = 0.004',
    "gompertz": 'kind = "gompertz"\nB = 5e-5\nc = 1.1',
}


@pytest.fixture(autouse=True)
def laws(save):
    for name, law in LAWS.items():
        save(f"format_version = 1\nfirst_age = 0\n[law]\n{law}\n", f"{name}.toml")


def order_of(run, line, step=1e-4, base=0.04):
    wide, narrow = run(f"{line} --rate {base + 2 * step:.6f},{base + step:.6f}").numbers("error")
    return np.log2(wide / narrow)


@pytest.mark.parametrize("contract", ["annuity", "annuity --term 25 --timing due", "insurance"])
@pytest.mark.parametrize("method", ORDERS)
def test_order_of_convergence(run, contract, method):
    step = 1e-5 if ORDERS[method] < 3 else 2e-4
    line = f"{contract} {HM} --from 4% --method {method}"
    assert order_of(run, line, step) == approx(ORDERS[method], abs=0.12)


@pytest.mark.parametrize(
    "method, terms, order, step",
    [
        ("guettinger-3", HM, 5, 1e-3),
        ("guettinger-2", f"{HM} --increasing", 4, 5e-4),
        ("lah-55-2", f"{HM} --increasing", 3, 2e-4),
        ("steffensen-19", HM, 2, 1e-4),
        ("weber", f"{HM} --term 30", 1, 1e-5),
        ("christen-42", f"{HM} --timing continuous", 1, 1e-6),
        ("christen-43-lower", f"{HM} --timing continuous --term 20", 1, 1e-5),
        ("christen-43-upper", f"{HM} --timing continuous --term 20", 1, 1e-5),
        ("christen-44", "--table af-makeham --age 30 --term 20", 1, 1e-5),
    ],
)
def test_order_of_the_special_methods(run, method, terms, order, step):
    assert order_of(run, f"annuity {terms} --from 4% --method {method}", step) == approx(
        order, abs=0.2
    )


def test_steffensen_16_is_of_the_second_order_about_zero(run):
    line = f"annuity {HM} --from 4% --method steffensen-16"
    assert order_of(run, line, 1e-5, base=0) == approx(2, abs=0.05)


def test_fontaine_gains_an_order_with_each_rate(run):
    errors = [
        run(
            f"interpolate {HM} --from {h},{2 * h},{3 * h} --rate {1.5 * h} --method fontaine"
        ).number("error")
        for h in (2**-10, 2**-11)
    ]
    assert np.log2(errors[0] / errors[1]) == approx(4, abs=0.1)


@pytest.mark.parametrize(
    "method, line",
    [
        ("time-shift", "annuity --certain --term 20 --timing due"),
        ("time-shift", "annuity --certain --term 7.5 --frequency 4 --defer 3"),
        ("dormoy", "annuity --table dormoy.toml --age 30 --timing due"),
        ("dormoy", "annuity --table dormoy.toml --age 30 --term 9 --frequency 12 --fractional law"),
        ("dormoy", "insurance --table dormoy.toml --age 30 --via annuity"),
        ("achard", "annuity --table moivre.toml --age 30 --timing continuous"),
        (
            "poterin-du-motel",
            "annuity --table achard.toml --age 30 --timing continuous --fractional law",
        ),
        (
            "achard",
            "annuity --table achard.toml --age 30 "
            "--timing continuous --fractional law --term 9 --defer 4",
        ),
        ("hochart", "annuity --table af-makeham --age 35"),
        ("hochart", "annuity --table rf-makeham --age 35 --timing due --term 20 --increasing"),
        ("hochart", "insurance --table ilt --age 35 --term 20 --via annuity"),
        ("blaschke-gram", "annuity --table sult --age 35 --timing continuous --fractional law"),
        (
            "blaschke-gram",
            "annuity --table gompertz.toml --age 35 --term 20 "
            "--timing continuous --fractional law --standard ilt",
        ),
        ("sos,meyer", f"annuity {HM} --term 20 --timing due"),
        (
            "sos,meyer",
            f"insurance {HM} --frequency 12 --defer 5 --term 9 --kind endowment --via annuity",
        ),
        ("sos,meyer", f"premium {HM} --term 20 --premium-term 10"),
        ("sos,meyer", f"reserve {HM} --term 20 --kind fixed-term"),
        ("sos,meyer", f"reserve {HM} --via direct"),
    ],
)
def test_exact_transformations(run, method, line):
    found = run(f"{line} --from 4% --rate 3.95%,4%,5%,8% --method {method}")
    assert found.numbers("value") == approx(found.numbers("exact"), rel=1e-11, abs=1e-13)


def test_fontaine_on_christens_four_values(run):
    known = "--known 3.5%=8.114,4%=7.850,4.5%=7.599,5%=7.361"
    assert run(f"interpolate {known} --rate 6% --method fontaine").number() == approx(6.924)


def test_dormoy_is_the_closed_form(run):
    found = run("annuity --table dormoy.toml --age 30 --timing due --rate 4%")
    assert found.number() == approx(1 / (1 - 0.95 / 1.04), rel=1e-13)


def test_inequalities_hold(run):
    line = f"annuity {HM} --timing continuous --term 25 --from 3% --rate 3.5%:9%:0.5% --method"
    assert max(run(f"{line} christen-43-lower,meidell-24").numbers("error")) < 0
    assert min(run(f"{line} christen-43-upper").numbers("error")) > 0


def test_one_rate_without_a_table(run):
    """Christen's a_20 at 4%, whose Macaulay duration is 16.465."""
    typed = "interpolate --known 4%=18.662 --rate 5% --method palmqvist"
    expected = 18.662 * (1 + 0.01 / 1.04 * 16.465 / 2) ** -2
    assert run(f"{typed} --beta 2 --duration 16.465").number() == approx(expected)
    assert run(f"{typed} --beta 2 --modified-duration {16.465 / 1.04}").number() == approx(expected)
    second = (
        "interpolate --kind liability --known 4%=100 "
        "--duration 10.4 --rate 5% --method duration-convexity"
    )
    assert run(f"{second} --convexity 150").number() == approx(100 * (1 - 0.1 + 0.0075))
    assert run(f"{second} --macaulay-convexity {150 * 1.04**2 - 10.4}").number() == approx(90.75)


@pytest.mark.parametrize(
    "line, reason",
    [
        (f"annuity {HM} --from 4% --method hochart", "Makeham's law"),
        (f"annuity {HM} --from 4% --method weber", "temporary"),
        (f"annuity {HM} --from 4% --method AH", "two rates"),
        (f"annuity {HM} --from 3%,4% --method poukka", "one rate"),
        (f"insurance {HM} --from 4% --method steffensen", "--via annuity"),
        ("interpolate --known 4%=18.662 --duration 16.465 --method guettinger", "--convexity"),
    ],
)
def test_a_method_that_does_not_suit_says_why_and_all_passes_over_it(run, line, reason):
    refusal = run(f"{line} --rate 5%")
    assert refusal.code == 1 and reason in refusal.err
    start, name = line.rsplit(" ", 1)
    assert registry.find(name).name not in {
        row["method"] for row in run(f"{start} all --rate 5%").rows
    }


@pytest.mark.parametrize("command", ["annuity", "insurance", "premium", "reserve --term 2"])
@pytest.mark.parametrize(
    "terms", ["--age 20 --from 4%", "--age 96,97 --from 0%", "--age 50 --from 1%,9%"]
)
def test_out_of_range_is_empty_with_a_reason_and_never_negative(run, command, terms):
    for row in run(f"{command} --table hm {terms} --rate -60%,0,300% --method all").rows:
        assert row["note"] if row["value"] == "" else abs(float(row["value"])) < np.inf
        assert "reserve" in command or not row["value"].startswith("-")


def test_methods_lists_and_explains_each(run):
    rows = run("methods").rows
    assert len(rows) == len(registry.FAMILIES) and all(
        all(list(row.values())[:4]) and row["explanation"] for row in rows
    )
    assert "Palmqvist 1921" in run("methods PALMQVIST --format table").out
    assert "did you mean palmqvist" in run("methods palmquist").err


@pytest.mark.parametrize(
    "terms, is_beyond", [("--term 10", False), ("--term 60", True), ("", True)]
)
def test_christens_limits_say_when_they_leave_his_scope(run, terms, is_beyond):
    line = f"annuity {HM} --timing continuous {terms} --from 4% --rate 4.5% --method christen-43"
    assert ("Christen states" in run(line).err) == is_beyond
