"""Where releases 1.1.0 and 1.2.0 read a file in two ways, the later stands, with a warning."""

import pytest
from pytest import approx

DEFERRED, PREMIUM = "annuity --table sult --rate 5% --defer 5", "premium --table sult --rate 5%"


@pytest.mark.parametrize(
    "command, column, cell, option",
    [
        (DEFERRED, "growth_before_start", "2%", "--growth-before-start 2%"),
        (DEFERRED, "table_before_start", "hm", "--table-before-start hm"),
        (PREMIUM, "preliminary_term", "no", ""),
        (f"{PREMIUM} --term 10", "return_premiums", "yes", "--return-premiums"),
    ],
)
def test_the_warning_leads_to_the_earlier_reading(run, save, command, column, cell, option):
    save(f"age,count,{column}\n60,5,{cell}\n", "m.csv")
    later = run(f"{command} --input m.csv")
    assert later.number() == approx(5 * run(f"{command} --age 60 {option}").number())
    assert later.err.count("Warning") == 1 and f"--pass-through {column}" in later.err
    earlier = run(f"{command} --input m.csv --pass-through {column}")
    assert earlier.number() == approx(run(f"{command} --age 60").number())
