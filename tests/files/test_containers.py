"""Workbooks, archives and XML: nothing changes a value unseen, and nothing exhausts the memory."""

import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text
from pytest import approx

import zinsfuss as z
from tests.files.test_fuzz import zipped
from tests.files.test_tables import AGES, PLAIN, Q


def book(kind, path, style="General", last=None, far=False):
    """Q under a header that says percent; `last` is an error in place of its last figure."""
    rows = [["Age", "qx (%)"], *([x, q] for x, q in zip(AGES, Q, strict=True))]
    if kind == "xlsx":
        made = openpyxl.Workbook()
        for row in rows:
            made.active.append(row)
            made.active.cell(made.active.max_row, 2).number_format = style
        made.active["B9"] = last or 1
        made.active["ZZ90000" if far else "C1"] = "x"
    elif kind == "xls":
        made = xlwt.Workbook()
        sheet = made.add_sheet("a", cell_overwrite_ok=True)
        for row, (age, q) in enumerate(rows):
            sheet.write(row, 0, age), sheet.write(row, 1, q, xlwt.easyxf(num_format_str=style))
        if last:
            sheet.row(8).set_cell_error(1, last)
        sheet.write(*((65535, 255) if far else (0, 2)), "x")
    else:
        made = opendocument.OpenDocumentSpreadsheet()
        made.spreadsheet.addElement(sheet := table.Table(name="a"))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row:
                number = "percentage" if isinstance(cell, float) and style[-2:] == "0%" else "float"
                how = {} if isinstance(cell, str) else {"valuetype": number, "value": cell}
                if last and cell == 1:
                    cell, how = last, {"formula": "of:=1/0", "valuetype": "float", "value": 0}
                line.addElement(element := table.TableCell(**how))
                element.addElement(text.P(text=str(cell)))
    made.save(str(path := path / f"book.{kind}"))
    return path


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_percent_formats_and_errors(tmp_path, kind):
    # With --unit, the figures cannot correct a misreading: only the format can.
    for style, divisor in ("0.000%", 1), ("0%", 1), ('0.0"%"', 100), ("General", 100):
        found = z.load_table(book(kind, tmp_path, style), unit="percent")
        assert found.qx[:7] * divisor == approx(Q[:7])
    with pytest.raises(z.TableError, match=r"line 9.*#DIV/0!"):
        z.load_table(book(kind, tmp_path, "0.0%", last="#DIV/0!"))


def test_a_formula_that_was_never_calculated(tmp_path):
    with pytest.raises(z.TableError, match=r"line 9.*no stored result"):
        z.load_table(book("xlsx", tmp_path, "0.0%", last="=B8*2"))


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_a_far_cell_is_refused_before_it_is_laid_out(tmp_path, kind):
    with pytest.raises(z.TableError, match="stray one"):
        z.load_table(book(kind, tmp_path, far=True))


@pytest.mark.parametrize(
    "content",
    [
        "<XTbML>" + "<a/>" * 1_000_001,
        "format_version = 1\nqx = [" + "0," * 2**21,
        "<XTbML><Table><Values>"
        + "".join(f'<Axis t="{n}"><Y t="{n}">1</Y></Axis>' for n in range(2000))
        + "</Values></Table></XTbML>",
    ],
    ids=["tags", "items", "sparse"],
)
def test_documents_that_would_fill_the_memory(load, content):
    with pytest.raises(z.TableError, match=r"400,000|1,500,000|4 MB"):
        load(content)


def test_archives(load):
    files = {"t/": "", "t/life.csv": PLAIN, "t/.DS_Store": "x", "__MACOSX/t/._life.csv": "x"}
    assert load(zipped(files | {"t/About.pdf": "x", "t/README.txt": "x"})).qx == approx(Q)
    sound = zipped({"life.csv": PLAIN})
    with pytest.raises(z.TableError, match="CRC"):
        load(sound.replace(b"0.008", b"0.009"))
    at = sound.index(zipfile.stringCentralDir) + 10
    with pytest.raises(z.TableError, match="compression"):
        load(sound[:at] + b"\x62" + sound[at + 1 :])
