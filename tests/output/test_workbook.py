"""--output x.xlsx, as another library reads it."""

import datetime

import openpyxl
import pytest
from pytest import approx

from tests.files.workbooks import Shown, workbook

ONE = "annuity --table hm --age 60,65 --rate 3.25%"
MANY = "annuity --table hm --rate 3% --input - --output out.xlsx"


def written(name="out.xlsx"):
    book = openpyxl.load_workbook(name)
    return book, [list(row) for row in book["Results"].iter_rows()]


def test_numbers_percent_cells_a_frozen_header_and_the_basis(run):
    assert run(f"{ONE} --timing due --output out.XLSX --quiet").out == ""
    book, (header, *rows) = written("out.XLSX")
    assert book.sheetnames == ["Results", "Basis"] and book["Results"].freeze_panes == "A2"
    assert [cell.value for cell in header] == ["age", "rate", "value"]
    assert [row[2].value for row in rows] == approx(run(f"{ONE} --timing due").numbers("value"))
    assert (rows[0][0].value, rows[0][1].value) == (60, 0.0325) and "%" in rows[0][1].number_format
    basis = list(book["Basis"].values)
    assert basis[0] == ("Basis", "Whole-life annuity-due ä_x on hm")
    assert dict(basis)["Command"].startswith(f"zinsfuss {ONE}")


@pytest.mark.parametrize(
    "text", ["=1+1", "007", "http://a.example", "<r>&</r>", "{=A1}", "1e5", "1234567890123456789"]
)
def test_text_stays_text(run, text):
    assert run(MANY, f"age,note\n65,{text}\n").code == 0
    cell = written()[1][1][1]
    assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)


def test_the_columns_of_a_text_file_get_their_types(run):
    content = (
        'id;birth_date;amount;growth;salary\n1;01.02.1960;"1.200,50 €";2 %;52000\nTotal;;9;;\n'
    )
    assert run(f"{MANY} --valuation-date 2026-01-01 --quiet", content).code == 0
    book, (_, member, total) = written()
    born = datetime.datetime(1960, 2, 1)
    assert [cell.value for cell in member[:5]] == ["1", born, 1200.5, 0.02, 52000]
    assert "€" in member[2].number_format
    assert [cell.value for cell in total] == ["Total", None, 9, None, None, None]
    basis = " ".join(text for _, text in book["Basis"].values)
    assert "1 row, aged 65.92" in basis and "rowing 2% a year" in basis and "is a total" in basis


def test_the_cells_of_a_workbook_keep_theirs(run, tmp_path):
    row = [65, "12", 12, Shown(0.035, "0.0%"), datetime.date(2001, 2, 3)]
    source = workbook(tmp_path, "xlsx", [["age", "a", "b", "c", "d"], row])
    assert run(MANY.replace("--input -", f"--input {source}")).code == 0
    cells = [cell.value for cell in written()[1][1][:5]]
    assert cells == [65, "12", 12, 0.035, datetime.datetime(2001, 2, 3)]


def test_the_next_command_reads_it(run):
    total = run(f"{MANY} --total --payments flows.xlsx", "age,amount\n65,1000\n70,500\n")
    assert total.code == 0
    assert run("cashflow flows.xlsx --rate 3%").number() == approx(written()[1][1][1].value)


def test_a_failure_leaves_the_old_workbook_and_no_draft(run, tmp_path, monkeypatch):
    monkeypatch.setattr("zinsfuss.cases.run.CHUNK_CHARACTERS", 64)
    monkeypatch.setattr("zinsfuss.output.workbook._MOST_ROWS", 100)
    run(f"{ONE} --output out.xlsx")
    before = (tmp_path / "out.xlsx").read_bytes()
    assert "line 62" in run(MANY, "age\n" + "65\n" * 60 + "x\n").err
    assert "at most 100 rows" in run(MANY, "age\n" + "65\n" * 100).err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


@pytest.mark.parametrize(
    "line",
    ["tables hm", "methods", "reproduce lah1952", f"{ONE} --from 4% --method all --digits 2"],
)
def test_any_command_writes_the_cells_of_its_csv(run, line):
    assert run(f"{line} --output out.xlsx").code == 0
    for cells, row in zip(written()[1][1:], run(line).rows, strict=True):
        for cell, text in zip(cells, row.values(), strict=True):
            is_text = cell.value is None or isinstance(cell.value, str)
            assert (
                (cell.value or "") == text.lstrip("'")
                if is_text
                else cell.value == approx(float(text))
            )
