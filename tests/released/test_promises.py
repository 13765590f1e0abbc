"""What a release answered, every later one answers; what it wrote, every later one opens."""

import csv
import io
import json
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from tests.released.record import asked, called, options_of, parameters_of

HERE = Path(__file__).parent
PROSE = {"note", "source", "caveats", "needs", "suits", "explanation"}  # wording may change
LISTINGS = {"tables", "methods"}  # may grow
EXACT = 1e-9
FITTED = 1e-7  # A release's own fit differs by 1.3e-9 between processors.
# Release 1.2.0 fits liabilities otherwise than these did. Its own record has no such allowance.
BEFORE_THE_REFIT, REFIT = {"1.0.0", "1.1.0"}, 2e-3
# The refit moved these two by more. One has no bounds, and the other is net of large assets.
MOVED_FURTHER = {
    "interpolate --kind entry-age --known 6%=112m --known 7%=100m --known 8%=90m --rate 5%": 4.3e-3,
    "interpolate --known 4%=21.9m --assets 100m --change +0.5%=-8.3m --rate 3%": 5.7e-3,
}
OF_THE_FIT = {"value", "error", "change", "duration", "rate", "likely_lower", "likely_upper"}
# Later releases warn where a released reading stays, though it may not be the one that was meant.
LATER_WARNINGS = "--strict", "--pass-through", "assets=plan_assets", "still says CHECK"
# Their likely range held too seldom on real reports. It is now wider, and all else is as it was.
WIDENED = "liability --known 5.2%=840m --change ±25bp", "liability --known 5.2%=840m --duration"
NOW_ANSWERED = {"annuity --table hm --input policies.csv --curve curve.csv"}
# These give a liability's fitted estimate, or its likely range.
REFITTED = {
    'interpolate({0.04: "€121.9m"}, 0.031, change={0.005: "-8.3m", -0.005: "+7.6%"}, '
    'kind="liability", likely=True).likely_upper',
    "invert_rate({0.04: 21.9}, 30, assets=100, modified_duration=14, macaulay_convexity=330)[:3]",
}


def recorded(part):
    return [
        pytest.param(path.parent, key, value, id=f"{path.parent.name} {part} {key}")
        for path in sorted(HERE.glob(f"*/{part}.json"))
        for key, value in json.loads(path.read_text()).items()
    ]


WARNED = {case.values[:2]: case.values[2] for case in recorded("warnings")}


def parsed(line, out):
    """The header, and then the rows."""
    if "--format json" in line and out:
        rows = json.loads(out)
        return [list(rows[0]), *(list(row.values()) for row in rows)]
    if "--format markdown" in line:
        return [row.removesuffix(" |").split(" | ") for row in out.splitlines()]
    return list(csv.reader(io.StringIO(out), delimiter=";" if "--european" in line else ","))


def expected(cell, share):
    """An unrounded figure may differ in its last digits, and so be long or short by chance."""
    if isinstance(cell, float):
        return approx(cell, rel=share, abs=1e-9)
    number = isinstance(cell, str) and re.fullmatch(r"-?\d+([.,])(\d+)(e-\d+)?", cell)
    return Near(cell, number[1], share) if number else cell


def is_long(text):
    return len(text) >= 16 or bool(re.search(r"[.,]\d{9}", text))


class Near:
    def __init__(self, text, mark, share):
        self.text, self.mark, self.share = text, mark, share

    def __eq__(self, other):
        if not (is_long(self.text) or is_long(other)):
            return other == self.text
        ours, theirs = (float(text.replace(self.mark, ".")) for text in (other, self.text))
        return self.mark in other and ours == expected(theirs, self.share)

    def __repr__(self):
        return self.text


def allowance(release, line, row, column):
    """The share by which a cell may differ from the released one."""
    is_of_liability = row.get("method") == "liability-fit" or "liability-fit" in row.get("note", "")
    if column not in OF_THE_FIT or (column == "rate" and not line.startswith("invert")):
        return EXACT
    if is_of_liability and release.name in BEFORE_THE_REFIT:
        if column == "error":  # It moves by as much as the value does.
            return REFIT * float(row["value"]) / abs(float(row["error"]))
        return MOVED_FURTHER.get(line, REFIT)
    is_fitted = line.startswith("liability") or "-fit" in f"{row.get('method')} {row.get('note')}"
    return FITTED if is_fitted else EXACT


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch):
    monkeypatch.chdir(HERE / "files")


# Several releases have the same question, which is put only once.
asked_once = cache(asked)
QUESTIONS = sorted(recorded("commands") + recorded("member_files"), key=lambda one: one.values[1])


@pytest.mark.parametrize("release, line, then", QUESTIONS)
def test_commands_keep_their_exit_codes_columns_figures_and_warnings(release, line, then):
    now = asked_once(line)
    if then.get("warned", WARNED.get((release, line))):
        assert now["warnings"]
    elif "warned" in then or (release, line) in WARNED:
        assert all(any(word in said for word in LATER_WARNINGS) for said in now["warnings"])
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
        if line.startswith(WIDENED) and release.name == "1.2.0":
            assert float(now.pop("likely_lower")) < float(then["likely_lower"])
            assert float(now.pop("likely_upper")) > float(then["likely_upper"])
        for name in now.keys() - PROSE:
            assert now[name] == expected(then[name], allowance(release, line, then, name)), name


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
    share = FITTED if "likely=True" in call else EXACT
    if call in REFITTED and release.name in BEFORE_THE_REFIT:
        share = 1e-4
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
