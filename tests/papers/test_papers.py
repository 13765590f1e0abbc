"""`reproduce`: every cell keeps its recorded status, and the check can fail."""

from collections import Counter

import pytest
from pytest import approx

from zinsfuss.papers import lah1952
from zinsfuss.papers.printed import PrintedTable, printed_tables


def test_every_cell_has_its_recorded_status(run):
    rows = run("reproduce all").rows
    assert list(rows[0]) == ["table", "row", "column", "printed", "computed", "status", "note"]
    counts = Counter(row["status"] for row in rows)
    explained = counts["match"] + counts["close"] + counts["misprint"]
    assert explained >= 0.95 * (explained + counts["unexplained"])
    assert all(row["note"] for row in rows if row["status"] in ("close", "misprint"))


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
