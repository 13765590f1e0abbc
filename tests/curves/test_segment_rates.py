"""Segment rates, against the examples of 26 CFR 1.430(d)-1(f)(9) and 1.417(e)-1(d)(7)(v)."""

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z

OF_430, OF_417 = "5.07%/6.09%/6.56%", "1.76%/4.15%/5.13%"
MONTHLY = {"timing": "due", "frequency": 12}
REGULATIONS = {**MONTHLY, "fractional": "woolhouse"}
RATES = 0.03, 0.04, 0.055


def test_430_example_7_and_its_three_parts(run):
    line = f"annuity --table soa:3161 --age 72 --rate {OF_430} --timing due --frequency 12"
    found = run(f"{line} --fractional woolhouse")
    assert 1200 * found.number() == approx(10_535.79, abs=0.005) and "US regulations" in found.err
    parts = z.annuity("soa:3161", 72, OF_430, defer=[0, 5, 20], term=[5, 15, np.inf], **REGULATIONS)
    assert 1200 * parts == approx([5_029.99, 5_322.26, 183.54], abs=0.005)
    assert 1200 * run(line).number() == approx(10_527.65, abs=0.005)  # Deaths are spread evenly.


@pytest.mark.parametrize(
    "later, change, published",
    [(3161, 65, 68_396.75), (3166, 65, 70_052.30), (3166, 50, 68_908.39)],
)
def test_430_examples_8_to_10_on_a_table_joined_here(later, change, published):
    before, after = z.load_table("soa:3160"), z.load_table(f"soa:{later}")
    table = z.LifeTable(
        [*before.qx[before.ages < change], *after.qx[after.ages >= change]], before.first_age
    )
    for ages in 46, np.full(20, 46):  # Twenty rows go to the array engine.
        value = 23_000 * z.annuity(table, ages, OF_430, start_age=65, **REGULATIONS)
        assert value == approx(published, abs=0.005)


def test_417e_examples():
    at_62, at_60 = z.annuity("soa:3159", [62, 60], OF_417, **REGULATIONS)
    assert 12_000 * round(at_62, 3) == approx(168_516) and round(at_60, 3) == 14.632
    table = z.load_table("soa:3159")
    spared = z.LifeTable(np.where(table.ages < 65, 0, table.qx), table.first_age)
    assert round(z.annuity(spared, 60, OF_417, start_age=65, **REGULATIONS), 3) == 10.209


@pytest.mark.parametrize(
    "basis",
    [
        {"table": "sult"},
        {"table": "soa:1152", "selected_at": 57},
        {"table": "soa:2585", "improvement": "soa:2583", "base_year": 2012, "birth_year": 1969},
    ],
    ids=["period", "select", "generational"],
)
@pytest.mark.parametrize("age, months", [(57, 0), (57.3, 55), (58.1, 60), (60.75, 239)])
def test_monthly_payments_against_a_plain_sum(basis, age, months):
    table = z.load_table(**basis)
    due = np.arange(months, 12 * 80)
    alive = np.interp(age + due / 12, [*table.ages, table.last_age + 1], [*table.lx, 0])
    rates = np.select([due < 60, due < 240], RATES[:2], RATES[2])
    value = (alive * (1 + rates) ** (-due / 12)).sum() / 12 / np.interp(age, table.ages, table.lx)
    for ages in age, np.full(20, age):
        found = z.annuity(
            table, ages, z.Curve.segments(*RATES), start_age=age + months / 12, **MONTHLY
        )
        assert found == approx(value, rel=1e-12)


@pytest.mark.parametrize("fractional", ["udd", "woolhouse"])
def test_a_yearly_payment_at_5_or_20_has_the_later_rate(fractional):
    found = z.annuity("sult", 40, "3%/4%/5.5%", defer=[4, 19], term=1, fractional=fractional)
    assert found == approx(z.annuity("sult", 40, RATES[1:], defer=[4, 19], term=1), rel=1e-14)


def test_a_list_gives_a_row_each_and_a_flat_rate_may_be_among_them(run):
    found = run("annuity --certain --term 6 --rate 3%/4%/5%,2,5% --rate 1%/1%/9%")
    first = sum(1.03**-t for t in range(1, 5)) + 1.04**-5 + 1.04**-6
    assert found.numbers("value") == approx([first, (1 - 1.025**-6) / 0.025, (1 - 1.01**-6) / 0.01])
    assert [row["curve"] for row in found.rows] == ["3%/4%/5%", "2.5%", "1%/1%/9%"]
    assert run("annuity --certain --term 6 --curve 3%/4%/5%").number() == approx(first)


def test_a_total_on_each_set(run, save):
    save("age,amount\n60,1000\n70,10\n", "two.csv")
    found = run("annuity --table sult --input two.csv --total --rate 3%/4%/5%,4%")
    totals = [z.annuity("sult", [60, 70], rate) @ [1000, 10] for rate in ("3%/4%/5%", 0.04)]
    assert found.numbers("value") == approx(totals, rel=1e-13)
    line = "annuity --table sult --input two.csv --total --rate 3%/4%/5% --compounding 2"
    nominal = run(f"{line} --format table")
    assert "On segment rates, compounded half-yearly" in nominal.out


def test_written_payments_stay_on_their_side_of_a_segment(run, save):
    save("age,defer,amount\n60,4.9997,1000\n60,5,1\n", "two.csv")
    line = "annuity --table sult --input two.csv --timing due --rate 1%/9%/2% --total"
    total = run(f"{line} --payments paid.csv").number()
    assert run("cashflow paid.csv --rate 1%/9%/2%").number() == approx(total, rel=1e-8)


@pytest.mark.parametrize(
    "line, said",
    [
        ("annuity --certain --term 5 --rate 3%/4%", "segment rates are three"),
        ("annuity --certain --term 5 --rate 3/4/5", "did you mean 3%"),
        ("annuity --certain --term 5 --rate 3%/4%/5% --curve 1=2%", "does not go with --curve"),
        ("annuity --table hm --age 40 --rate 3%/4%/5% --from 3%", "or with segment rates"),
        ("annuity --certain --term 5 --rate 3%/4%/5% --curve-kind par", "with segment rates"),
        ("commutation --table hm --rate 3%/4%/5%", "segment rates do not serve here"),
    ],
)
def test_refusals(run, line, said):
    found = run(line)
    assert found.code == 2 and said in found.err


@pytest.mark.parametrize("cell", ["n/a", "#DIV/0!", "#N/A", "3%//4%"])
def test_a_cell_with_a_slash_that_is_no_rate_is_named_whole(run, save, cell):
    save(f"age,rate\n60,{cell}\n", "cases.csv")
    found = run("annuity --table sult --input cases.csv")
    assert found.code == 1 and f"'{cell}' is not a rate" in found.err


@pytest.mark.parametrize("ending", ["/", "/."])
def test_a_slash_after_the_name_of_a_file_is_forgiven(run, save, ending):
    save("age\n60\n", "cases.csv")
    line = "annuity --table sult --rate 3%/4%/5%,4%/5%/6% --total --input cases.csv"
    found = run(line + ending)
    assert len(found.rows) == 2 and found.out == run(line).out
