"""In a long sheet most rows are passed over by a pattern. The odd ones must still be seen."""

import pickle

import pytest
import xlsxwriter
from pytest import approx

from zinsfuss.files.workbooks import usual_rows
from zinsfuss.files.workbooks.reading import workbook_sheets

ROWS, ODD = 2500, 2100
ODDITIES = {
    "none": lambda sheet, style: None,
    "no format": lambda sheet, style: sheet.write(ODD, 1, 4),
    "another format": lambda sheet, style: sheet.write(ODD, 2, 0.5, style("0.0%")),
    "a quoted sign": lambda sheet, style: sheet.write(ODD, 1, 4, style('0.0"%"')),
    "an error": lambda sheet, style: sheet.write_formula(ODD, 2, "=1/0", None, "#DIV/0!"),
    "no result": lambda sheet, style: sheet.write_formula(ODD, 2, "=1+1"),
    "hidden": lambda sheet, style: sheet.set_row(ODD, None, None, {"hidden": True}),
    "merged": lambda sheet, style: sheet.merge_range(ROWS + 1, 0, ROWS + 2, 0, "both"),
    "text": lambda sheet, style: sheet.write(ODD, 1, "n/a"),
    "blank": lambda sheet, style: sheet.write_blank(ODD, 1, None, style("0%")),
    "a flag": lambda sheet, style: sheet.write(ODD, 2, True),
    "a further column": lambda sheet, style: sheet.write(ODD, 30, 7.5, style("0.00")),
    "blanks far below": lambda sheet, style: sheet.write_blank(900_000, 1, None, style("0%")),
}


def made(path, oddity):
    with xlsxwriter.Workbook(path) as book:
        sheet, share = book.add_worksheet(), book.add_format({"num_format": "0.00%"})
        sheet.write_row(0, 0, ["id", "rate", "term"])
        sheet.write_column(1, 0, [f"M{row}" for row in range(ROWS)])
        sheet.write_column(1, 1, [0.04] * ROWS, share)
        sheet.write_column(1, 2, [1] * ROWS)
        ODDITIES[oddity](sheet, lambda code: book.add_format({"num_format": code}))
    return path.read_bytes()


def as_read(content):
    (sheet,) = workbook_sheets(content, "long.xlsx", None)
    survey = sheet.appearance
    cells = [(line, [(type(cell), cell) for cell in cells]) for line, cells in sheet.rows]
    return cells, survey.hidden_lines, survey.merges, survey.height, survey.width


@pytest.mark.parametrize("oddity", ODDITIES)
def test_the_pattern_and_the_parser_read_the_same(tmp_path, monkeypatch, oddity):
    content = made(tmp_path / "long.xlsx", oddity)
    patterns, usual_row = [], usual_rows._usual_row
    monkeypatch.setattr(usual_rows, "_usual_row", lambda *x: patterns.append(1) or usual_row(*x))
    monkeypatch.setattr(usual_rows, "_BLOCK_BYTES", 2**17)
    quickly = as_read(content)
    monkeypatch.setattr(usual_rows, "_SAMPLE_BYTES", len(content) * 1000)
    assert quickly == as_read(content) and len(patterns) == 1


def test_a_quoted_sign_among_shares_is_four_percent_too(run, tmp_path):
    made(tmp_path / "long.xlsx", "a quoted sign")
    assert run("annuity --certain --input long.xlsx").numbers("value") == approx([1 / 1.04] * ROWS)


@pytest.mark.parametrize("odd, shown", [(True, "True"), (False, "False"), ("1", "1"), (-0.0, "0")])
def test_a_cell_that_equals_its_neighbours_is_not_taken_for_them(tmp_path, odd, shown):
    with xlsxwriter.Workbook(tmp_path / "flags.xlsx") as book:
        book.add_worksheet().write_column(0, 0, [odd, *[0, 1] * 50])
    (sheet,) = workbook_sheets((tmp_path / "flags.xlsx").read_bytes(), "flags.xlsx", None)
    assert [row.cells for row in sheet.rows] == [[shown], *[["0"], ["1"]] * 50]


def test_shares_are_passed_on_in_percent(run, tmp_path):
    shares = [0.04, 0.0405, 0.005, 0.000125, 1e-5, 0.1, 0.125, 0, -0.0125, 0.07900000000000001]
    with xlsxwriter.Workbook(tmp_path / "rates.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["rate", *shares], book.add_format({"num_format": "0.00%"}))
    found = run("annuity --certain --term 1 --input rates.xlsx")
    assert found.numbers("value") == approx([1 / (1 + share) for share in shares], rel=1e-14)
    shown = [line.split(",")[0] for line in found.out.split()[1:10]]
    assert " ".join(shown) == "4% 4.05% 0.5% 0.0125% 0.001% 10% 12.5% 0% -1.25%"


def test_cells_can_be_pickled_with_a_result(tmp_path):
    (sheet,) = workbook_sheets(made(tmp_path / "long.xlsx", "none"), "long.xlsx", None)
    assert pickle.loads(pickle.dumps(list(sheet.rows)[1].cells)) == ["M0", "0.04", "1"]


def test_an_error_far_down_is_named(run, tmp_path):
    made(tmp_path / "long.xlsx", "an error")
    found = run("annuity --certain --input long.xlsx")
    assert found.code == 1 and "#DIV/0!" in found.err and f"C{ODD + 1}" in found.err
