"""Several methods on a terminal."""

import re

import pytest
from pytest import approx

EVERY_METHOD = "annuity --table hm --age 40 --from 4% --rate 5% --method all"


def groups_of(text):
    """By title, the cells of each row."""
    parts = re.split(r"^Given (.*)\n", text.partition("\n\nauto: ")[0], flags=re.MULTILINE)[1:]
    return {
        title: [row.split() for row in rows.splitlines()]
        for title, rows in zip(parts[::2], parts[1::2], strict=True)
    }


def test_what_is_shared_is_said_once_and_rivals_are_ranked(run):
    shown = run(f"{EVERY_METHOD} --format table").out
    piped = {row["method"]: row for row in run(EVERY_METHOD).rows}
    assert shown.count("13.460606") == 1 and max(map(len, shown.splitlines())) <= 80
    groups = groups_of(shown)
    assert sorted(row[0] for rows in groups.values() for row in rows) == sorted(piped)
    for rows in groups.values():
        errors = [abs(float(piped[row[0]]["error"])) for row in rows]
        assert errors == sorted(errors)
        assert [float(row[3]) for row in rows] == approx([e / 13.466 for e in errors], rel=0.05)
    assert {"palmqvist", "taylor-1"} <= {row[0] for row in groups["value and duration"]}
    assert {"auto", "guettinger"} <= {row[0] for row in groups["value, duration and convexity"]}


@pytest.mark.parametrize(
    "options, given",
    [
        ("--table hm --age 40 --from 3%,5%", "two values and k_1"),
        ("--known 3%=22.775,4%=19.183,5%=16.454", "three values"),
        ("--known 3%=22.775,4%=19.183,5%=16.454 --k1 0.85", "two values and k_1"),
    ],
)
def test_lahs_formula_is_grouped_by_where_its_k_comes_from(run, options, given):
    shown = run(f"interpolate {options} --rate 3.5% --method A,AH --format table").out
    assert {title: rows[0][0] for title, rows in groups_of(shown).items()} == {
        "two values": "A",
        given: "AH",
    }


def test_without_an_exact_value_the_impossible_ones_are_marked(run):
    line = "invert-rate --known 3%=22.775,5%=16.454 --value 19.183 --method A,AH --format table"
    assert re.findall(r"^(\S+) .*outside the bounds", run(line).out, re.MULTILINE) == ["A"]


def test_an_estimate_of_k_that_rounding_drowns(run):
    found = run("interpolate --known 3%=22,4%=19,5%=16 --rate 4.5% --method AH --format table")
    assert "k_1 is lost in the rounding" in found.out and "-0" not in found.out


def test_a_line_for_each_table_and_method(run):
    tables, methods = (run(f"{name} --format table").out for name in ("tables", "methods"))
    names = [row["table"] for row in run("tables").rows if not row["table"].endswith("-female")]
    assert len(tables.splitlines()) == 4 + len(names) and "reconstruction" in tables
    assert len(re.findall("^  ", methods, re.MULTILINE)) == len(run("methods").rows)
    assert max(map(len, (tables + methods).splitlines())) <= 80
