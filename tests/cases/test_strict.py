"""The one rule for columns, and the warning where a released reading differs from it."""

import math
import shlex

import pytest
from pytest import approx

import zinsfuss as z

COUNTED = "age,amount,count\n60,1000,5\n"
GROWING = "age,start_age,growth_before_start\n50,65,2%\n"
SULT = "--table sult --input members.csv"


def sult_survival(age, years):
    """Makeham's law of Dickson, Hardy and Waters."""
    c = 1.124
    return math.exp(-0.00022 * years - 2.7e-6 * c**age * (c**years - 1) / math.log(c))


def annuity(age, rate, defer=0):
    return sum(sult_survival(age, t) / (1 + rate) ** t for t in range(defer + 1, 131 - age))


def premium(age, rate):
    due = 1 + annuity(age, rate)
    return 1 / due - rate / (1 + rate)


DIFFERENCES = [
    (COUNTED, "annuity --rate 5% --total", 1000 * annuity(60, 0.05), 5000 * annuity(60, 0.05)),
    (COUNTED, "annuity --rate 5%", 1000 * annuity(60, 0.05), 5000 * annuity(60, 0.05)),
    (
        "age,amount,expense\n40,100000,4%\n",
        "premium --rate 5%",
        100_000 * premium(40, 0.05),
        100_000 * premium(40, 0.05) / 0.96,
    ),
    ("age,rate,spread\n60,4%,1%\n", "annuity", annuity(60, 0.04), annuity(60, 0.05)),
]


@pytest.mark.parametrize("text, line, released, strict", DIFFERENCES)
def test_a_column_named_like_a_field_is_read(run, save, text, line, released, strict):
    save(text, "members.csv")
    found = run(f"{line} {SULT} --strict")
    assert found.number() == approx(strict, rel=1e-9)
    assert "Warning" not in found.err
    lenient = run(f"{line} {SULT}")
    assert lenient.number() == approx(released, rel=1e-9)
    assert lenient.err.count("Warning") == lenient.err.count("--strict would") == 1


@pytest.mark.parametrize(
    "text, line, switch",
    [
        (COUNTED, "annuity --rate 5% --total", "--by age"),
        ("age,amount,expense\n40,100000,4%\n", "premium --rate 5%", "--lapse 0"),
        ("age,rate,spread\n60,4%,1%\n", "annuity", "--compounding 1"),
    ],
)
def test_no_other_option_decides_whether_a_column_is_read(run, save, text, line, switch):
    save(text, "members.csv")
    alone, switched = (run(f"{line} {SULT} --strict {more}") for more in ("", switch))
    assert alone.number() == approx(switched.number(), rel=1e-12)


def test_no_warning_where_the_rules_agree(run, save):
    save("age,amount,count,spread\n60,1000,1,0\n", "members.csv")
    assert "--strict" not in run(f"annuity --rate 5% {SULT}").err


def test_a_sound_file_is_valued_in_silence(run, save):
    save("Age,Start age,GROWTH-BEFORE-START\n50,65,2%\n", "members.csv")
    found = run(f"annuity --rate 5% {SULT} --strict")
    assert found.number() == approx(1.02**15 * annuity(50, 0.05, defer=15), rel=1e-9)
    assert found.err == ""


@pytest.mark.parametrize("setting, count", [("1", 5), ("0", 1), ("", 1)])
def test_the_environment_may_ask_for_it(run, save, monkeypatch, setting, count):
    save(COUNTED, "members.csv")
    monkeypatch.setenv("ZINSFUSS_STRICT", setting)
    assert run(f"annuity --rate 5% {SULT}").number() == approx(count * 1000 * annuity(60, 0.05))


def suggested(error):
    lines = (line.strip() for line in error.splitlines())
    commands = (line for line in lines if line.startswith("zinsfuss "))
    return [shlex.join(shlex.split(line, comments=True)[1:]) for line in commands]


def test_other_columns_must_be_named_and_the_printed_options_work(run, save):
    save("Name,age,Pension,No. of kids\nAnn,60,1000,2\n", "members.csv")
    refused = run(f"annuity --rate 5% {SULT} --strict")
    assert (refused.code, refused.out) == (2, "")
    mapped, copied = map(run, suggested(refused.err))
    assert mapped.number() == approx(1000 * annuity(60, 0.05))
    assert copied.number() == approx(annuity(60, 0.05))
    assert copied.rows[0]["Name"] == "Ann"


@pytest.mark.parametrize(
    "naming", ["--pass-through team", "--pass-through '*'", "--keep team=A", "--total --by team"]
)
def test_ways_to_name_a_column(run, save, naming):
    save("team,age\nA,60\n", "members.csv")
    assert run(f"annuity --rate 5% {SULT} --strict {naming}").number() == approx(annuity(60, 0.05))


def test_a_star_does_not_hide_a_setting_that_no_row_can_give(run, save):
    save("age,valuation_date\n60,2020-01-01\n", "members.csv")
    assert run(f"annuity --rate 5% {SULT} --strict --pass-through '*'").code == 2


@pytest.mark.parametrize("total", ["", "--total"])
def test_an_option_fills_the_empty_cells_of_its_column(run, save, total):
    save("age,rate,amount\n60,4%,\n65,,10\n", "members.csv")
    found = run(f"annuity --rate 5% --amount 100 {SULT} --strict {total}").numbers("value")
    assert sum(found) == approx(100 * annuity(60, 0.04) + 10 * annuity(65, 0.05))


@pytest.mark.parametrize(
    "text, options, value",
    [
        (GROWING, "--rate 5% --growth-before-start 4%", 1.04**15 * annuity(50, 0.05, defer=15)),
        ("age,rate\n60,4%\n", "--rate 5%", annuity(60, 0.05)),
        ("age,rate\n60,4%\n", "--rate 5% --total", annuity(60, 0.05)),
        ("age,rate\n60,4%\n", "--curve 1y=5%,10y=5%", annuity(60, 0.05)),
    ],
)
def test_an_option_that_would_fill_no_cell_is_refused(run, save, text, options, value):
    save(text, "members.csv")
    refused = run(f"annuity {SULT} --strict {options}")
    assert (refused.code, refused.out) == (2, "")
    (remedy,) = suggested(refused.err)
    assert run(remedy).number() == approx(value)


def test_without_strict_an_overruled_option_is_named(run, save):
    save(GROWING, "members.csv")
    found = run(f"annuity --rate 5% --growth-before-start 4% {SULT}")
    assert found.number() == approx(1.02**15 * annuity(50, 0.05, defer=15))
    assert "--growth-before-start has no effect" in found.err and "--strict" in found.err


@pytest.mark.parametrize(
    "text, options, named",
    [
        ("age,growth_before_start\n60,2%\n", "", "growth"),
        ("age\n60\n", "--growth-before-start 2%", "--growth-before-start"),
        ("age,k1\n60,0.8\n", "", "k1"),
        ("age,fractional\n60,balducci\n", "", "fractional cannot change"),
        ("age\n60\n", "--fractional balducci", "--fractional cannot change"),
    ],
)
def test_a_field_that_cannot_change_the_result_is_refused(
    run, save, tmp_path, text, options, named
):
    save(text, "members.csv")
    refused = run(f"annuity --rate 5% {SULT} --strict {options} --output valued.csv")
    assert refused.code == 2 and named in refused.err
    assert not (tmp_path / "valued.csv").exists()


@pytest.mark.parametrize("cell", ["1,250", "1.250", "1.250 Mio", "1,250k"])
def test_a_number_with_two_readings_is_refused_typed_or_in_a_cell(run, save, cell):
    save(f'age,amount\n60,"{cell}"\n', "members.csv")
    in_a_cell = run(f"annuity --rate 5% {SULT} --strict")
    save("age\n60\n", "members.csv")
    typed = run(f"annuity --rate 5% {SULT} --strict --amount '{cell}'")
    for refused in in_a_cell, typed:
        assert refused.code != 0 and cell in refused.err and "decimal" in refused.err


@pytest.mark.parametrize(
    "cells, options, first",
    [
        (["1,250", "7.5"], "", 1250),
        (["1,250", "7,5"], "", 1.25),
        (["1.250", "1.000.000"], "", 1250),
        (["1,250"], "--input-decimal point", 1250),
        (["1,250"], "--input-decimal comma", 1.25),
        (["1=1,250;2-=1,250"], "--input-decimal point", 1250),
    ],
)
def test_the_file_or_the_user_settles_two_readings(run, save, cells, options, first):
    save("age,amount\n" + "".join(f'60,"{cell}"\n' for cell in cells), "members.csv")
    found = run(f"annuity --rate 5% {SULT} --strict {options}").numbers("value")
    assert found[0] == approx(first * annuity(60, 0.05))


def test_a_strict_run_reads_its_own_output(run, save):
    save(COUNTED, "members.csv")
    first = run(f"annuity --rate 5% {SULT} --strict --output valued.csv")
    again = run("annuity --rate 4% --table sult --input valued.csv --strict --pass-through value")
    assert first.code == 0
    assert float(list(again.rows[0].values())[-1]) == approx(5000 * annuity(60, 0.04))


KNOWN = {0.04: 121.9, 0.045: 113.6}


@pytest.mark.parametrize(
    "call",
    [
        lambda **more: z.annuity("sult", [50, 60], 0.05, defer=5, growth=0.01, **more),
        lambda **more: z.insurance("sult", 40, 0.05, term=10, kind="endowment", **more),
        lambda **more: z.premium("sult", 40, 0.05, lapse="1=10%,2-=4%", expense="4%", **more),
        lambda **more: z.reserve("sult", 40, 0.05, term=10, **more)["value"],
        lambda **more: z.annuity_rate("sult", 60, 13.9, timing="due", **more),
        lambda **more: z.survival("sult", 60, 10, **more)["survival"],
        lambda **more: z.move("sult", 60, 0.04, 0.05, term=20, **more)["value"],
        lambda **more: z.interpolate(KNOWN, 0.05, kind="liability", **more).value,
        lambda **more: z.liability(KNOWN, 0.05, **more).value,
        lambda **more: z.pension("sult", 65, 0.05, monthly=1000, cola=0.02, **more).value,
        lambda **more: z.payments("sult", 60, term=5, **more).value(0.05),
        lambda **more: z.total_payments("sult", [60, 70], term=5, **more).value(0.05),
        lambda **more: z.variance("sult", 60, 0.05, term=5, **more),
    ],
)
def test_python_gives_a_sound_call_the_same_answer(call):
    assert call(strict=True) == approx(call(), rel=1e-14)


def test_python_refuses_an_idle_keyword():
    with pytest.raises(z.ZinsfussError, match="fractional cannot change") as refusal:
        z.annuity("sult", 60, 0.05, fractional="balducci", strict=True)
    assert refusal.value.field == "fractional"


def test_python_refuses_text_with_two_readings():
    with pytest.raises(z.ZinsfussError, match="decimal or thousands"):
        z.annuity("sult", 60, 0.05, amount="1,250", strict=True)
