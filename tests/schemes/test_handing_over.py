"""The workbook, the trace, the first basis, other commands that read the results, and Python."""

import re

import openpyxl
import pandas as pd
import polars as pl
import pytest

import zinsfuss
from tests.schemes.conftest import CASES

TOTAL, AT_5 = 926_784.58, 983_693.32  # These are the worked answers of whole.toml.
NAMES = [path.stem for path in CASES.glob("*.toml") if not path.stem.endswith("-old")]


def total(found):
    return found.numbers("value")[-1]


def test_the_workbook_has_it_all_and_keeps_text_as_text(scheme, tmp_path):
    options = "--output all.xlsx --against whole-old.toml --trace line=9 --plot chart.svg"
    assert scheme("whole", options, ("1001,", "=1+1,"), ("1002,", "007,")).code == 0
    book = openpyxl.load_workbook(tmp_path / "all.xlsx")
    sheets = {sheet.title: list(sheet.values) for sheet in book}
    names = "Totals Sensitivities Payments Members Basis Movements Trace Notes"
    assert list(sheets) == names.split()
    assert [sheets["Totals"][-1][2], sheets["Members"][-1][3]] == pytest.approx([TOTAL] * 2)
    assert sheets["Payments"][-1][:2] == ("total", pytest.approx(2_453_513.12))
    ids = [(cell.value, cell.data_type) for cell in book["Members"]["A"][1:3]]
    assert ids == [("=1+1", "s"), ("007", "s")]
    assert ("group active, benefit 1", "vesting", "2", "benefit") in sheets["Basis"]
    assert ("group active, benefit 2", "exits", "year-end", "default") in sheets["Basis"]
    assert "pensioners" in (tmp_path / "chart.svg").read_text()


def test_an_auditor_can_redo_a_trace(scheme):
    rows = scheme("mid-year", "--trace id=M2").rows
    value = cost = 0
    for row in rows:
        figures = {name: float(cell) for name, cell in row.items() if name != "cause"}
        assert figures["discount"] == pytest.approx(1.05 ** -figures["time"])
        pay, service = figures["final_pay"], min(figures["service"], 35)
        assert figures["accrued"] == pytest.approx(0.015 * pay * service * 33 / service)
        each = figures["weight"] * figures["chance"] * figures["factor"] * figures["discount"]
        value, cost = value + each * figures["accrued"], cost + each * figures["accruing"]
    assert [value, cost] == pytest.approx([455_241.36, 13_669.94], abs=0.006)
    # This pension is paid yearly in arrear, so each year's chances are those of the next row.
    found = scheme("deferred", "--trace id=D3")
    alive, spouse, amounts = map(found.numbers, ("alive", "spouse_alive", "amount"))
    paid = [
        x * (a + 0.5 * (1 - a) * s) for x, a, s in zip(amounts, alive[1:], spouse[1:], strict=False)
    ]
    assert sum(x * 1.04 ** -(8 + n) for n, x in enumerate(paid)) == pytest.approx(94_918.93)


@pytest.mark.parametrize("form", ["", "--european", "--digits 2"])
def test_liability_reads_the_sensitivities(scheme, run, form):
    table = scheme("whole", f"--sensitivity {form}").out
    for strictly in "", "--strict":
        found = run(f"liability --input - --rate 5% {strictly}", table)
        assert found.number("lower") <= AT_5 <= found.number("upper")
        assert found.number() == pytest.approx(AT_5, rel=2e-6)
    moved = run("liability --input - --shift 0 --assume salary_growth=-0.5%", table)
    assert moved.number() == pytest.approx(910_720.41, abs=0.02)
    edited = table.replace("943736", "953736")
    assert "one value" in run("liability --input - --rate 5%", edited).err


def test_cashflow_reads_the_payments(scheme, run, save):
    scheme("ias19", "--payments paid.csv")
    exact = 89.53 + 196.96 + 324.99 + 476.65 + 655.40
    # The sum for the member who retires now shares its year with one a year later.
    assert run("cashflow paid.csv --rate 10%").number() == pytest.approx(exact, rel=1e-3)
    scheme("whole", "--output all.xlsx")
    assert run("cashflow all.xlsx --rate 5%").number() == pytest.approx(AT_5, rel=2e-4)
    save("year,amount,time\n1,100,0.5\n2,100,0.5\n", "other.csv")
    assert "--map" in run("cashflow other.csv --rate 5%", follow=False).err


@pytest.mark.parametrize("name", NAMES)
def test_a_first_basis_runs_once_it_has_a_rate_and_a_table(scheme, run, save, name):
    text = run(f"scheme --init --input {name}.csv").out
    assert "rate is missing" in run(f"scheme - --input {name}.csv", text).err
    text = text.replace("# rate =", "rate =").replace('# table = "iam-2012"', 'table = "sult"')
    unreviewed = run(f"scheme - --input {name}.csv --quiet", text)
    marked = [n for n, line in enumerate(text.splitlines(), 1) if "CHECK" in line][1:]
    assert re.findall(r"\d+", unreviewed.err) == list(map(str, marked)) and marked
    save(text.replace("# CHECK", "#"), "a.toml")
    found = run(f"scheme a.toml --input {name}.csv")
    rows = (CASES / f"{name}.csv").read_text().count("\n") - 1
    assert found.numbers("members")[-1] == rows and total(found) > 0 and "Warning" not in found.err


def test_a_first_basis_finds_the_kinds_of_member(run, save):
    save(
        "Ref;Status;Age;Annual salary;Years of service;Monthly pension\n"
        "1;Active;40;50.000,00;10;\n2;Retired;70;;;1.000,50\n3;Deceased;80;;;\n",
        "staff.csv",
    )
    assert run("scheme --init --input staff.csv --output a.toml").code == 0
    assert "is there already" in run("scheme --init --input staff.csv --output a.toml").err
    found = run("scheme a.toml --input staff.csv --rate 4% --set table=sult")
    assert [row["group"] for row in found.rows] == ["Active", "Retired", "total"]
    pension = zinsfuss.annuity("sult", 70, 0.04, timing="due", frequency=12, amount=12_006)
    assert found.numbers("value")[1] == pytest.approx(pension) and "2 of 3 rows" in found.err


def test_with_no_status_a_first_basis_goes_by_pay(run, save):
    save("age,years_of_service,avg_salary,annual_pension\n40,10,500,0\n70,30,0,200\n", "staff.csv")
    basis = run("scheme --init --input staff.csv").out.replace("CHECK", "")
    found = run("scheme - --input staff.csv --rate 4% --set table=sult", basis)
    assert found.numbers("members") == [1, 1, 2] and not found.err
    assert [cost > 0 for cost in found.numbers("service_cost")] == [True, False, True]


def test_pay_may_go_by_the_month(scheme, run, save):
    save("id,age,service,Monthly pay\nG1,24,0,30000\nG2,29,1.75,45000\n", "staff.csv")
    assert '"Monthly pay" = "monthly_salary"' in run("scheme --init --input staff.csv").out
    found = run("scheme gratuity.toml --input staff.csv --map 'Monthly pay=monthly_salary'")
    assert total(found) == pytest.approx(21_638.44) and not found.err


def test_an_old_basis_must_take_the_same_members(scheme, save):
    save((CASES / "whole-old.toml").read_text().replace('"P", ', ""), "old.toml")
    for more in "", "--skip-bad-rows":
        found = scheme("whole", f"--against old.toml {more}")
        assert found.code == 1 and not found.out and "on old.toml" in found.err


def test_paths_count_from_the_basis_and_rates_may_be_tables(scheme, run, tmp_path):
    folder = tmp_path / "year"
    folder.mkdir()
    rates = "".join(f"{age},{0.08 if age < 35 else 0.03}\n" for age in range(20, 55))
    (folder / "leavers.csv").write_text(f"age,qx\n{rates}")
    (folder / "all.csv").write_text(f"age,disability,withdrawal\n{rates.replace(',', ',0.001,')}")
    text = (tmp_path / "whole.toml").read_text()
    for typed in (
        '"leavers.csv"',
        '"all.csv"',
        '["20-34=8%", "35-54=3%"]',
        '{ 20-34 = "8%", 35-54 = 0.03 }',
    ):
        (folder / "basis.toml").write_text(text.replace('"20-34=8%,35-54=3%"', typed))
        assert total(run("scheme year/basis.toml --input whole.csv")) == pytest.approx(TOTAL)


def test_an_old_basis_may_have_another_date_and_other_groups(scheme, run, tmp_path):
    def steps(*edits):
        text = (tmp_path / "whole-old.toml").read_text()
        for old, new in edits:
            text = text.replace(old, new)
        (tmp_path / "old.toml").write_text(text)
        found = scheme("whole", "--against old.toml")
        assert total(found) == pytest.approx(TOTAL)
        return [row["step"] for row in found.rows[1:]], found.numbers("value")

    names, values = steps(("2025-12-31", "2024-12-31"))
    assert names[0] == "valuation_date" and values[1] == pytest.approx(830_566.49)
    names, values = steps(("2025-12-31", "2023-12-31"))  # One member has joined since.
    assert names[0] == "rate" and values[0] == pytest.approx(830_566.49)
    names, values = steps(('name = "active"', 'name = "staff"'))
    assert names == ["rate", "table", "group"] and values[0] == pytest.approx(830_566.49)


def test_a_shift_of_ages_reaches_every_life(scheme):
    """The member is at the table's first age, and the spouse has a table of her own."""
    basis = {"format": 1, "rate": "4%", "table": "sult", "also_table": "hm", "reversion": "50%"}
    table = zinsfuss.scheme(basis, {"age": [20], "also_age": [30], "amount": [1]}).sensitivity()
    sult = zinsfuss.load_table("sult").qx
    longer = zinsfuss.LifeTable([sult[0], *sult], 19)
    expected = [
        zinsfuss.annuity(longer, 20 + shift, 0.04, also=[("hm", 30 + shift)], reversion=0.5)
        for shift in (1, -1)
    ]
    assert table["value"][-2:] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("terms", ["continuous", "woolhouse", "curve"])
def test_an_exit_is_an_annuity_that_begins_later(terms):
    """With no other exit, an active member's pension is the deferred one of `annuity`."""
    settings = {
        "continuous": {"timing": "continuous", "rate": "3%/4%/5%"},
        "woolhouse": {
            "timing": "due",
            "frequency": 12,
            "fractional": "woolhouse",
            "rate": "3%/4%/5%",
        },
        "curve": {"fractional": "balducci", "frequency": 4, "rate": "1y=2%,12y=3%,30y=4%"},
    }[terms]
    benefit = {"on": "retirement", "pension": "1/50"}
    group = {"name": "active", "retirement_age": 65, "benefit": [benefit]}
    basis = {"format": 1, "table": "sult", "group": [group], **settings}
    for ages in [50], list(range(45, 66)):  # A few go to the plain engine, and more to the arrays.
        columns = {"age": ages, "service": [10] * len(ages), "salary": [5] * len(ages)}
        valued = zinsfuss.scheme(basis, columns)
        expected = zinsfuss.annuity("sult", ages, start_age=65, **settings)
        assert valued.members()["value"] == pytest.approx(expected, rel=1e-11)
    # Nobody is paid in the year before the one who retires next, but for the one who retires now.
    alone = zinsfuss.annuity("sult", 65, term=1, **settings | {"rate": 0})
    assert valued.payments()["amount"][0] == pytest.approx(alone, rel=1e-11)


def test_python_takes_data_frames_and_replaces_settings():
    basis, path = CASES / "whole.toml", CASES / "whole.csv"
    frames = (
        pd.read_csv(path, parse_dates=["Born", "Joined"]),
        pl.read_csv(path, try_parse_dates=True),
    )
    for members in path, *frames:
        valued = zinsfuss.scheme(basis, members, 0.05)
        assert [valued.value, valued.service_cost] == pytest.approx([AT_5, 24_415.46])
    assert list(pd.DataFrame(valued)["group"]) == ["pensioners", "deferred", "active", "total"]
    assert list(valued.members()["Member no"][:2]) == ["1001", "1002"]
    slower = zinsfuss.scheme(basis, path, set={"salary_growth": 0.03})
    assert slower.value == pytest.approx(910_720.41)
    assert slower.against(basis)["change"][1] == pytest.approx(-16_064.17)
    assert slower.sensitivity({"salary_growth": "+1%"})["value"][-1] == pytest.approx(943_736.68)


def test_a_count_multiplies_a_row_and_chunks_add_up(monkeypatch):
    monkeypatch.setattr("zinsfuss.jobs.schemes.member_file._CHUNK_CHARACTERS", 96)
    members = pd.read_csv(CASES / "whole.csv").assign(count=3)
    valued = zinsfuss.scheme(CASES / "whole.toml", members)
    assert (valued["members"][-1], valued.value) == (24, pytest.approx(3 * TOTAL))
    assert valued.payments()["amount"].sum() == pytest.approx(3 * 2_453_513.12)
    assert valued.trace({"Member no": 3002})["value"].sum() == pytest.approx(3 * 97_432.10)
    assert valued.members()["value"][-2] == pytest.approx(3 * 97_432.10)


def test_annuity_points_to_scheme(scheme, run):
    line = "annuity --table sult --rate 4% --input gratuity.csv"
    for more in "", "--strict":
        assert "zinsfuss scheme --init --input gratuity.csv" in run(f"{line} {more}").err
    assert "scheme" not in run(f"{line} --pass-through service --pass-through salary").err
