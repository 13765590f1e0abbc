"""What a workbook shows, hides or has failed to calculate is seen alike in every format."""

import datetime
import re
import struct
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
from pytest import approx

import zinsfuss as z
from tests.files.workbooks import KINDS, Page, Shown, workbook

RATES = [[x, round(0.01 * 1.1 ** (x - 60), 5)] for x in range(60, 101)]
# At 0%, an annuity-certain is worth its term.
TOTAL = "annuity --certain --rate 0% --total --input"
SAVED = Path(__file__).parent / "libreoffice"  # It converted tests/faults/files/filtered.xlsx.
LIVES = "annuity --table sult --rate 3% --valuation-date 2025-01-01 --input"


@pytest.fixture(params=KINDS)
def book(tmp_path, request):
    return lambda *pages, **options: workbook(tmp_path, request.param, *pages, **options)


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!"])
@pytest.mark.parametrize("ages_too", [False, True])
def test_errors_do_not_end_a_table(book, error, ages_too):
    tail = [[error if ages_too else x, error] for x, _ in RATES[30:]]
    path = book([["age", "qx"], *RATES[:30], *tail])
    with pytest.raises(z.TableError, match=f"{re.escape(error)}' in cell {'BA'[ages_too]}32"):
        z.load_table(path)
    assert z.load_table(path, last_age=89).qx[:30] == approx([q for _, q in RATES[:30]])


def test_an_error_for_an_age_is_seen_beside_an_empty_cell(book):
    with pytest.raises(z.TableError, match="#REF!' in cell A32"):
        z.load_table(book([["age", "qx"], *RATES[:30], ["#REF!"], ["#REF!"]]))


def test_a_lookup_may_fail_before_the_first_age_and_after_the_last_death(book):
    table = z.load_table(book([["age", "qx"], [59, "#N/A"], *RATES, [101, 1], [102, "#N/A"]]))
    assert (table.first_age, table.last_age) == (60, 101)


def test_an_error_in_a_member_names_its_cell(run, book):
    found = run(f"{TOTAL} {book([['id', None, 'term', 'amount'], ['a', None, '#REF!', 5]])}")
    assert found.code == 1 and "(cell C2): '#REF!'" in found.err


def test_hidden_rows_are_counted_with_a_warning_or_skipped(run, book):
    path = book(
        Page([["term", "amount"], [1, 1], [1, 20], [1, 300], [1, 4000]], hidden_lines=(3, 4))
    )
    kept, skipped = run(f"{TOTAL} {path}"), run(f"{TOTAL} {path} --hidden-rows skip")
    assert kept.number() == 4321 and "Warning" in kept.err and "(lines 3, 4)" in kept.err
    assert skipped.number() == 4001 and "Warning" not in skipped.err


def test_a_hidden_sheet_is_read_only_with_a_warning(run, book):
    old = Page([["age", "qx"], *RATES], "Old", is_hidden=True)
    path = book(Page([["Read me"]], "Notes"), old)
    assert "sheet Old is hidden" in run(f"tables {path} --quiet").err
    assert not run(f"tables {path} --quiet --sheet Old").err


def test_a_second_sheet_of_members_is_not_left_out_in_silence(run, book):
    pages = (Page([["term", "amount"], [1, 5]], title) for title in ("Staff", "Works"))
    assert "only the sheet Staff is read" in run(f"{TOTAL} {book(*pages)} --quiet").err


def test_a_merged_cell_holds_for_each_of_its_rows(run, book):
    rows = [["term", "amount"], [10, 1], [None, 20], [2, 300]]
    assert run(f"{TOTAL} {book(Page(rows, merges=['A2:A3']))}").number() == 810
    rows = [["term", "amount"], [10, 1], [5, None]]
    found = run(f"{TOTAL} {book(Page(rows, merges=['B2:B3']))}")
    assert found.code == 1 and "B2:B3 are merged" in found.err


@pytest.mark.parametrize("last", [("amount", None), (None, "amount")])
def test_a_heading_of_two_rows(run, book, last):
    rows = [
        ["Member", "Spouse", None, last[0]],
        ["age", "age", "share", last[1]],
        [65, 62, 0.5, 10],
    ]
    path = book(Page(rows, merges=["B1:C1", *["D1:D2"] * bool(last[0])]))
    found = run(f"{LIVES} {path} --map auto")
    both = z.annuity("sult", 65, 0.03, also=[("sult", 62)], reversion=0.5)
    assert found.number() == approx(10 * both)


@pytest.mark.parametrize("in_1904", [False, True])
def test_dates_and_counts_of_days(run, book, in_1904):
    rows = [["birth_date"], [datetime.date(1960, 1, 1)], [20454 if in_1904 else 21916]]
    found = run(f"{LIVES} {book(rows, in_1904=in_1904)}")
    assert found.numbers("value") == approx([z.annuity("sult", 65, 0.03)] * 2)


@pytest.mark.parametrize("held, shown", [(0.005, "0.0%"), (0.5, '0.0"%"'), (5, '0.0"‰"')])
def test_a_rate_is_read_as_it_is_shown(run, book, held, shown):
    path = book([["term", "rate"], [1, Shown(held, shown)]])
    assert run(f"annuity --certain --input {path}").number() == approx(1 / 1.005)


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
@pytest.mark.parametrize(
    "held, shown",
    [
        (0.005, '[<0.1]0.0%;0.0"%"'),
        (0.5, '[<0.1]0.0%;0.0"%"'),
        (0.005, '[>=1]0.0"%";[Red]0.0%'),
        (0.5, '[>100]0%;[>0.1]0.0"%";0%'),
        (0.005, '0.000;-0.0"%";"-"'),
    ],
)
def test_a_conditional_format_is_judged_by_the_part_that_applies(run, tmp_path, kind, held, shown):
    path = workbook(tmp_path, kind, [["term", "rate"], [1, Shown(held, shown)]])
    assert run(f"annuity --certain --input {path}").number() == approx(1 / 1.005)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_formulas_that_were_never_calculated(tmp_path, kind):
    path = workbook(tmp_path, kind, [["age", "qx"], *RATES[:30], ["=A31+1", "=B31*1.1"]])
    with pytest.raises(z.TableError, match="no stored result' in cell A32"):
        z.load_table(path)


@pytest.mark.parametrize("stored", [0, 7])
def test_a_stored_0_stands_for_no_result_where_the_workbook_asks_to_be_calculated(run, stored):
    with xlsxwriter.Workbook("members.xlsx") as made:
        sheet = made.add_worksheet()
        sheet.write_row(0, 0, ["term", "amount"])
        sheet.write(1, 0, 1), sheet.write_formula(1, 1, "=3+4", None, stored)
    found = run(f"{TOTAL} members.xlsx")
    assert found.number() == 7 if stored else "(cell B2): '=formula with no" in found.err


@pytest.mark.parametrize(
    "change",
    [
        # Excel itself adds the first. Some libraries write a prefix before each tag.
        lambda xml: xml.replace("</workbook>", '<x15:workbookPr xmlns:x15="x"/></workbook>'),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
    ],
)
def test_1904_dates_that_some_versions_of_calamine_misread(run, tmp_path, change):
    rows = [["birth_date"], [datetime.date(1960, 1, 1)]]
    source = zipfile.ZipFile(workbook(tmp_path, "xlsx", rows, in_1904=True))
    with source, zipfile.ZipFile("changed.xlsx", "w") as changed:
        for name in source.namelist():
            text = source.read(name).decode()
            changed.writestr(name, change(text) if name == "xl/workbook.xml" else text)
    assert run(f"{LIVES} changed.xlsx").rows[0]["birth_date"] == "1960-01-01"


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_filter_as_libreoffice_saves_it(run, kind):
    found = run(f"{TOTAL} {SAVED}/filtered.{kind} --term 1 --hidden-rows skip --pass-through age")
    assert found.number() == 4000


def test_small_sectors_in_a_circle(load):
    content = bytearray((SAVED / "filtered.xls").read_bytes())
    table = 512 * (1 + struct.unpack_from("<I", content, 60)[0])
    struct.pack_into("<I", content, table + 4, 0)  # The second sector now leads back to the first.
    with pytest.raises(z.TableError, match="in a circle"):
        load(bytes(content))
