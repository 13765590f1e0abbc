"""`cashflow` by dates and calendar years."""

import datetime

import openpyxl
import pytest
from pytest import approx
from scipy.optimize import brentq

import zinsfuss as z

DATES = [(2008, 1, 1), (2008, 3, 1), (2008, 10, 30), (2009, 2, 15), (2009, 4, 1)]
XIRR = dict(zip((datetime.date(*d) for d in DATES), [-10000, 2750, 4250, 3250, 2750], strict=True))
DAYS = [0, 60, 303, 411, 456]
RATE = approx(
    brentq(
        lambda i: sum(c * (1 + i) ** (-d / 365) for d, c in zip(DAYS, XIRR.values(), strict=True)),
        0,
        1,
    )
)


@pytest.mark.parametrize(
    "header, form",
    [
        ("date,amount", "{:%Y-%m-%d},{}"),
        ("", "{:%Y-%m-%d},{}"),
        ("Datum;Betrag", "{:%d.%m.%Y};{},00 €"),
        ("Paid on,Sum", "{:%m/%d/%Y},{}"),
        ("year,amount,date", "{0:%Y},{1},{0:%Y%m%d}"),
    ],
)
def test_dates_as_a_spreadsheet_counts_them(run, header, form):
    content = "\n".join([header, *(form.format(*pair) for pair in reversed(XIRR.items()))])
    found = run("cashflow - --value 0", content)
    assert found.number("rate") == RATE and "2008-01-01" in found.err


def test_a_workbook_and_python(run, tmp_path):
    book = openpyxl.Workbook()
    for row in [("Date", "Amount"), *XIRR.items()]:
        book.active.append(row)
    book.save(tmp_path / "flows.xlsx")
    assert run("cashflow flows.xlsx --value 0").number("rate") == RATE
    assert z.cashflow(XIRR, value=0)["rate"][0] == RATE
    assert z.cashflow(z.CashFlow([2], [121]), 0.1)["value"] == approx([100])
    with pytest.raises(z.ZinsfussError, match=r"^payments must be"):
        z.cashflow({}, 0.1)


@pytest.mark.parametrize(
    "rows, options, years",
    [
        ("2027-12-31,100", "--valuation-date 2026-12-31", 1),
        ("2028-12-31,100", "--valuation-date 2026-12-31", 731 / 365),
        ("2027,0\n2029,100", "", 2),
        ("2027,0\n2029,100", "--valuation-date 2026-12-31", 3),
        ("3,100", "", 3),
    ],
)
def test_where_time_starts(run, rows, options, years):
    found = run(f"cashflow - --rate 5% {options}", f"date,amount\n{rows}")
    assert found.number() == approx(100 / 1.05**years, rel=1e-14)


@pytest.mark.parametrize(
    "rows, options, words",
    [
        (
            "2027-01-01,1\n2020-01-01,1",
            "--valuation-date 2026-12-31",
            "line 3: the payment is before",
        ),
        ("01/02/2027,1", "", "--date-order"),
        ("2027-01-01,1\nsoon,1", "", "line 3, column date"),
        ("1,1\n2027,1", "", "0 to 1000"),
        ("1,1", "--valuation-date 2026-12-31", "needs dates"),
        ("1,1", "--key-rates", "needs --curve"),
    ],
)
def test_refusals(run, rows, options, words):
    refusal = run(f"cashflow - --rate 5% {options}", f"date,amount\n{rows}")
    assert refusal.code and words in refusal.err


def test_near_picks_among_several_rates(run):
    content = "time,amount\n0,-100\n1,230\n2,-132"  # nil at 10% and at 20%
    found = run("cashflow - --value 0", content)
    assert found.number("rate") == approx(0.1) and "--near" in found.err
    assert run("cashflow - --value 0 --near 16%", content).number("rate") == approx(0.2)
