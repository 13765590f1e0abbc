"""What a release answered, every later one answers; what it wrote, every later one opens."""

import csv
import io
import json
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from tests.released.record import asked, called, options_of, parameters_of

HERE = Path(__file__).parent
PROSE = {"note", "source", "caveats", "needs", "suits", "explanation"}  # wording may change
LISTINGS = {"tables", "methods"}  # may grow
UNROUNDED = 1e-7
NOW_ANSWERED = {"annuity --table hm --input policies.csv --curve curve.csv"}
# These give a liability's fitted estimate, or its likely range.
REFITTED = {
    'interpolate({0.04: "€121.9m"}, 0.031, change={0.005: "-8.3m", -0.005: "+7.6%"}, '
    'kind="liability", likely=True).likely_upper',
    "invert_rate({0.04: 21.9}, 30, assets=100, modified_duration=14, macaulay_convexity=330)[:3]",
}


def recorded(part):
    return [
        pytest.param(path.parent, key, value, id=f"{path.parent.name} {key}")
        for path in sorted(HERE.glob(f"*/{part}.json"))
        for key, value in json.loads(path.read_text()).items()
    ]


def parsed(line, out):
    """The header, and then the rows."""
    if "--format json" in line and out:
        rows = json.loads(out)
        return [list(rows[0]), *(list(row.values()) for row in rows)]
    if "--format markdown" in line:
        return [row.removesuffix(" |").split(" | ") for row in out.splitlines()]
    return list(csv.reader(io.StringIO(out), delimiter=";" if "--european" in line else ","))


def expected(cell):
    """An unrounded figure may differ in its last digits, and so be long or short by chance."""
    if isinstance(cell, float):
        return approx(cell, rel=UNROUNDED, abs=1e-9)
    number = isinstance(cell, str) and re.fullmatch(r"-?\d+([.,])(\d+)(e-\d+)?", cell)
    return Near(cell, number[1]) if number else cell


def is_long(text):
    return len(text) >= 16 or bool(re.search(r"[.,]\d{9}", text))


class Near:
    def __init__(self, text, mark):
        self.text, self.mark = text, mark

    def __eq__(self, other):
        if not (is_long(self.text) or is_long(other)):
            return other == self.text
        ours, theirs = (float(text.replace(self.mark, ".")) for text in (other, self.text))
        return self.mark in other and ours == expected(theirs)

    def __repr__(self):
        return self.text


def likely_range(line, row):
    found = list(csv.DictReader(io.StringIO(asked(f"{line} --likely")["out"])))[row]
    return float(found["likely_lower"]), float(found["likely_upper"])


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch):
    monkeypatch.chdir(HERE / "files")


@pytest.mark.parametrize("release, line, then", recorded("commands"))
def test_commands_keep_their_exit_codes_columns_and_figures(release, line, then):
    now = asked(line)
    if line in NOW_ANSWERED and then["code"]:
        assert not now["code"]
        return
    assert now["code"] == then["code"]
    if "--format table" in line or not then["out"]:
        assert bool(now["out"]) == bool(then["out"])
        return
    (header, *rows), (old_header, *old_rows) = (parsed(line, run["out"]) for run in (now, then))
    assert header == old_header
    if line in LISTINGS:
        rows = [row for row in rows if row[0] in {old[0] for old in old_rows}]
    for row, old in zip(rows, old_rows, strict=True):
        now, then = (dict(zip(header, cells, strict=True)) for cells in (row, old))
        # A fitted estimate may get better, within the same bounds.
        if then.get("method") == "liability-fit" and "value" in then:
            assert float(now["value"]) == approx(float(then["value"]), rel=2e-3)
            row[:] = (now | {name: then[name] for name in {"value", "error"} & now.keys()}).values()
        elif then.get("note", "").startswith("liability-fit"):
            result = "rate" if line.startswith("invert") else "value"
            low, high = likely_range(line, rows.index(row))
            assert low <= float(then[result]) <= high
            refitted = {result, "likely_lower", "likely_upper"} & now.keys()
            row[:] = (now | {name: then[name] for name in refitted}).values()
    kept = [place for place, name in enumerate(header) if name not in PROSE]
    assert [[row[i] for i in kept] for row in rows] == [
        [expected(row[i]) for i in kept] for row in old_rows
    ]


@pytest.mark.parametrize("release, command, then", recorded("options"))
def test_commands_keep_their_options(release, command, then):
    now = options_of(command)
    for option, takes in then.items():
        assert set(takes) <= set(now[option]) if isinstance(takes, list) else takes == now[option]


@pytest.mark.parametrize("release, name, _", recorded("names"))
def test_public_names_stay(release, name, _):
    assert name in z.__all__ and getattr(z, name).__name__ == name


@pytest.mark.parametrize("release, call, then", recorded("calls"))
def test_python_calls_keep_their_answers(release, call, then):
    now = called(call)
    # A release's own likely range differs by 1.3e-9 between processors.
    share = UNROUNDED if "likely=True" in call else 1e-9
    share = 1e-4 if call in REFITTED else share
    if "raises" in then:
        assert now == then
    elif "columns" in then:
        assert list(now["columns"]) == list(then["columns"])
        for name in then["columns"].keys() - PROSE:
            assert_alike(now["columns"][name], then["columns"][name], share, dust=1e-9)
    else:
        assert_alike(now["value"], then["value"], share)


def assert_alike(now, then, share, dust=1e-12):
    if np.asarray(then).dtype.kind == "f":
        assert np.asarray(now) == approx(np.asarray(then), rel=share, abs=dust, nan_ok=True)
    else:
        assert now == then


@pytest.mark.parametrize("release, name, then", recorded("parameters"))
def test_functions_keep_their_parameters(release, name, then):
    now = parameters_of(getattr(z, name))
    assert now["positional"][: len(then["positional"])] == then["positional"]
    assert set(then["keywords"]) <= {*now["positional"], *now["keywords"]}


@pytest.mark.parametrize("release, name, then", recorded("tables"))
def test_written_tables_open_whole(release, name, then):
    table, (*facts, qx) = z.load_table(release / name), then
    assert [table.name, table.source, table.first_age, table.lx[0]] == facts
    assert table.qx == approx(qx, rel=1e-14) and table.remarks
