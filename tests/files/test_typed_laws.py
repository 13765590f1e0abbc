"""A law of mortality that is typed in place of a table's name."""

import pytest
from pytest import approx

import zinsfuss as z


def test_a_typed_law_gives_its_closed_form(run):
    def value(command, law, more=""):
        return run(f"{command} --table {law} --age 65 --rate 5% {more}").number()

    standard = value("annuity", "makeham:A=0.00022,B=2.7e-6,c=1.124", "--timing due")
    assert standard == approx(13.5498, abs=5e-5)
    assert value("insurance", "de-moivre:omega=100") == approx((1 - 1.05**-35) / 0.05 / 35)
    assert z.annuity("Dormoy:s=0.9", 65, 0.05, timing="due") == approx(1 / (1 - 0.9 / 1.05))


@pytest.mark.parametrize(
    "law, fault",
    [
        ("makeham", "makeham:A=NUMBER,B=NUMBER,c=NUMBER"),
        ("gompertz:B=0,0001,c=1,1", "decimal points"),
        ("gompertz:B=1e-4", "takes 'B c' or 'g c'"),
        ("de-moivre:omega=90,omega=100", "twice"),
        ("de-moivre:omega=nan", "must be numbers"),
    ],
)
def test_a_law_that_is_mistyped_is_refused(run, law, fault):
    found = run(f"annuity --table {law} --age 65 --rate 5%")
    assert found.code == 1 and fault in found.err


def test_a_file_of_that_name_still_wins(run, save):
    save("age,qx\n65,0.5\n66,1\n", "makeham")
    assert run("annuity --table makeham --age 65 --rate 0").number() == approx(0.5)
