"""A user's own payments, and spot curves."""

from pytest import approx

import zinsfuss as z


def test_cash_flows(run, save):
    save("Zeit;Betrag\n1;5\n2;5\n3;100\n3;5\n", "bond.csv")
    found = run("cashflow bond.csv --rate 5%")
    assert [found.number(), found.number("duration")] == approx([100, 21 * (1 - 1.05**-3)])
    assert run("cashflow bond.csv --value 100").number("rate") == approx(0.05)
    moved = run("cashflow bond.csv --rate 6% --from 5% --method all")
    assert all(float(r["lower"]) <= float(r["exact"]) <= float(r["upper"]) for r in moved.rows)


def test_a_spot_curve_and_its_equivalent_rate(run, save):
    save("1,5\n2,5\n4,105\n", "bond.csv"), save("term,rate (%)\n1,2\n3,4\n", "curve.csv")
    found = run("cashflow bond.csv --curve curve.csv")
    assert found.number() == approx(5 / 1.02 + 5 / 1.03**2 + 105 / 1.04**4)
    assert run(f"cashflow bond.csv --rate {found.number('rate')}").number() == approx(
        found.number()
    )
    annuity = run("annuity --table hm --age 40 --term 2 --curve curve.csv")
    assert annuity.number() == approx(
        z.payments("hm", 40, term=2).amounts @ [1 / 1.02, 1 / 1.03**2]
    )


def test_payments_of_mixed_sign(run, save):
    save("time,amount\n0,-100\n1,230\n2,-132\n", "pump.csv")
    found = run("cashflow pump.csv --value 0")
    assert found.number("rate") == approx(0.1) and "10%, 20%" in found.err
    (row,) = run("cashflow pump.csv --rate 5% --from 4% --method taylor-3").rows
    assert "lower" not in row and float(row["exact"]) == approx(-100 + 230 / 1.05 - 132 / 1.05**2)
    assert len(run("cashflow pump.csv --rate 5% --from 4%").rows) == 1
