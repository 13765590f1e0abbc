"""`reproduce`: every cell keeps its recorded status, and the check can fail."""

import re
from collections import Counter
from pathlib import Path

import pytest
from pytest import approx

from zinsfuss.papers import lah1952
from zinsfuss.papers.printed import STATUSES, PrintedTable, Retraced, printed_tables
from zinsfuss.papers.reproduce import PAPERS

ROOT = Path(__file__).parents[2]


def test_every_cell_has_its_recorded_status(run):
    rows = run("reproduce all").rows
    assert list(rows[0]) == ["table", "row", "column", "printed", "computed", "status", "note"]
    assert all(row["note"] for row in rows if row["status"] in ("close", "misprint", "fitted"))
    for row in (row for row in rows if row["status"] == "close"):
        printed, computed = float(row["printed"]), float(row["computed"])
        assert abs(computed - printed) < abs(printed)
    assert {row["status"] for row in rows if row["table"].startswith("lah1951")} == {"extra"}


def test_the_manual_counts_as_the_command_does(run):
    counts = Counter((row["table"].split()[0], row["status"]) for row in run("reproduce all").rows)
    errata, readme = ((ROOT / page).read_text("utf-8") for page in ("docs/errata.md", "README.md"))
    for status in STATUSES:
        cells = re.search(rf"^\| `{status}` .*", errata, re.MULTILINE)[0].split("|")[3:-1]
        assert [int(cell.strip() or 0) for cell in cells] == [counts[p, status] for p in PAPERS]
    explained, counted = (
        sum(counts[paper, status] for paper in PAPERS for status in own)
        for own in (["match", "close", "misprint"], ["fitted", "unexplained"])
    )
    words = f"{explained} of the {explained + counted} printed results"
    errata, readme = (" ".join(page.split()) for page in (errata, readme))
    assert words in readme and f"{words}, or {explained / (explained + counted):.1%}" in errata


def test_a_tolerance_as_large_as_the_figure_explains_nothing():
    data = {"name": "t", "title": "", "columns": ["c"], "rows": "big | 0.020\nsmall | 0.002"}
    table = PrintedTable(data | {"close": {"all": {"within": 0.004, "because": "b"}}}, {"b": "."})
    cells = table.judge({"big": [0.017], "small": [-0.001]}, False)
    assert [cell.status for cell in cells] == ["close", "unexplained"]


def test_a_cell_is_retraced_only_if_the_authors_way_gives_it():
    data = {"name": "t", "title": "", "columns": ["c"], "rows": "r | 1.58!"}
    table = PrintedTable(data | {"retraced": {"r": {"as": "misprint", "because": "b"}}}, {"b": "."})
    cells = [table.judge({"r": [Retraced(1.5, his)]}, False)[0] for his in (1.58, 1.55)]
    assert [(own.status, own.computed) for own in cells] == [
        ("misprint", 1.5),
        ("unexplained", 1.5),
    ]


def test_another_table_does_not_pass_for_jecklins(run):
    rows = run("reproduce jecklin k-lives --table hm").rows
    assert {row["status"] for row in rows} == {"unexplained"}


def test_a_changed_status_exits_1(run, monkeypatch):
    monkeypatch.setattr(lah1952, "k1_from_three", lambda *_: 0.9)
    found = run("reproduce lah1952 3")
    assert found.code == 1 and "match is now unexplained" in found.err


def test_a_result_cannot_be_used_as_an_input():
    with pytest.raises(LookupError):
        printed_tables("lah1952")[1]["1"].given("A")


def test_a_misprint_counts_only_if_its_correction_is_computed():
    data = {"name": "t", "title": "", "columns": ["c"], "rows": "r | 1.58!"}
    table = PrintedTable(data | {"misprints": {"c": {"reads": "1.53", "because": "b"}}}, {"b": "."})
    statuses = [table.judge({"r": [figure]}, False)[0].status for figure in (1.53, 1.58, 1.7)]
    assert statuses == ["misprint", "match", "unexplained"]


@pytest.mark.parametrize("paper", ["christen1930", "jecklin", "lah1951", "lah1952", "lah1953"])
def test_on_a_users_table(run, paper):
    rows = run(f"reproduce {paper} --table us-2000-male").rows
    assert sum(row["computed"] != "" for row in rows) > 0.8 * len(rows)


def test_a_users_table_supplies_the_inputs(run):
    first = run("reproduce lah1952 inputs --table hm-textbook").rows[0]
    assert float(first["computed"]) == approx(22.064, abs=1e-3)  # Christen's a_20 at 3%
    assert "NOT Lah's Slovenian" in run("reproduce lah1951").err
