"""--wide, --heading, and tables that fit 80 columns."""

import csv
import io
import json
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx

GRID = "annuity --table sult --age 70,60 --rate 5%,3.5% --timing due"
ENDOWMENT = "--table sult --age 40 --term 3 --kind endowment --amount 100k --expense first=25%+180"
DOLLARS = "--known 6%=$112,345,678 --known 7%=$100,123,456 --known 8%=$90,212,345"


@pytest.fixture(autouse=True)
def examples(tmp_path):
    shutil.copytree(Path(__file__).parents[2] / "docs" / "examples", tmp_path, dirs_exist_ok=True)


def due(age, rate):
    """The Standard Ultimate Life Table, summed from its law."""
    years = np.arange(132 - age)
    hazards = 0.00022 * years + 2.7e-6 * 1.124**age * (1.124**years - 1) / np.log(1.124)
    return np.exp(-hazards) @ (1 + rate) ** -years


def read_grid(run, kind):
    if kind == "xlsx":
        assert run(f"{GRID} --wide --output grid.xlsx").code == 0
        return list(openpyxl.load_workbook("grid.xlsx")["Results"].values)
    text = run(f"{GRID} --wide --format {kind}").out
    if kind == "json":
        return [list(json.loads(text)[0]), *(row.values() for row in json.loads(text))]
    if kind == "csv":
        return list(csv.reader(io.StringIO(text)))
    header, _, *rows = text.replace("|", " ").splitlines()[-4:]
    return [line.split() for line in (header, *rows)]


@pytest.mark.parametrize("kind", ["table", "csv", "json", "markdown", "xlsx"])
def test_ages_run_down_and_rates_across_in_every_format(run, kind):
    header, *rows = read_grid(run, kind)
    assert list(header) == ["age", "5%", "3.5%"]
    figures = np.array([list(map(float, row)) for row in rows])
    assert figures == approx(np.array([[x, due(x, 0.05), due(x, 0.035)] for x in (70, 60)]), 1e-7)


@pytest.mark.parametrize(
    "line, down, across, figure",
    [
        ("annuity --certain --term 5,10,15 --rate -1%:1%", "term", "rate", "value"),
        (f"{GRID} --from 4% --method poukka,auto", "age method", "rate", "value"),
        (f"{GRID} --compounding 12", "age", "nominal_rate", "value"),
        (
            "annuity --table hm --age 30,40 --curve curve.csv --spread 0%,1%",
            "age",
            "spread",
            "value",
        ),
        (f"reserve {ENDOWMENT} --rate 3%,4%", "age year", "rate", "value"),
        ("survival --table sult --age 60,70 --term 5:15:5", "age", "term", "survival"),
        ("invert-rate --table hm --age 30,40 --value 12:14", "age method", "value", "rate"),
        ("interpolate --factors factors.csv --rate 2.5%,3.5%", "age method", "rate", "value"),
        ("k-table --table hm --age 21,41 --rate 3%,4% --order 1,2", "age order", "rate", "k"),
        (
            "rider --table hm --age 30,40 --rate 3%,4% --term 9 --incidence 1%",
            "age",
            "rate",
            "extra",
        ),
        (
            "pension --table sult --age 60,65 --rate 3%,4% --monthly 900",
            "choice age",
            "rate",
            "value",
        ),
        (
            "pension --table hm --age 60,65 --rate 3%,4% --lump-sum 90k",
            "choice age",
            "rate",
            "monthly",
        ),
        ("annuity --input scheme.csv --table hm --rate 3%,4% --by sex", "sex", "rate", "value"),
    ],
)
def test_a_grid_has_each_figure_of_the_long_form_once(run, line, down, across, figure):
    def number(head):
        return round(float(head.rstrip("%")) / (100 if "%" in head else 1), 12)

    keys = down.split()
    long = {(*map(row.get, keys), number(row[across])): row[figure] for row in run(line).rows}
    wide = {
        (*map(row.get, keys), number(head)): cell
        for row in run(f"{line} --wide").rows
        for head, cell in row.items()
        if head not in keys
    }
    assert wide == long


@pytest.mark.parametrize("dialect", ["", "--european"])
def test_a_grid_reads_back_as_a_table_of_factors(run, dialect):
    run(f"annuity --table sult --age 55:70 --rate 3%:5%:0.5% --wide {dialect} --output grid.csv")
    found = run("interpolate --factors grid.csv --age 60 --rate 4.25%").number()
    assert found == approx(due(60, 0.0425) - 1, rel=1e-7)


def test_a_grid_says_what_it_leaves_out_and_why_a_cell_is_empty(run):
    assert "leaves out duration, modified" in run(f"{GRID} --wide --sensitivity").err
    found = run("annuity --table hm --age 20 --rate 5%,50% --from 4% --method duration --wide")
    assert found.rows[0]["50%"] == "" and "a cell is empty: " in found.err


@pytest.mark.parametrize(
    "line",
    [
        "annuity --table sult --age 60,70 --curve curve.csv --wide",
        "annuity --table sult --input policies.csv --wide",
        "pension --table sult --age 65 --rate 3%,4% --monthly 900 --wide --explain",
        *(f"{GRID} --heading {form}" for form in ("--format csv", "--european", "--output a.json")),
    ],
)
def test_a_layout_that_cannot_be_is_refused(run, line):
    found = run(line)
    assert (found.code, found.out) == (2, "") and ("--wide" in found.err or "--head" in found.err)


@pytest.mark.parametrize(
    "line, said",
    [
        (f"{GRID} --amount 12k", ["**Whole-life annuity-due ä_x on sult**", "- For 12,000 a year"]),
        ("annuity --table tafel.csv --sex male --age 97 --rate 3%", ["- Read tafel.csv"]),
        ("annuity --table sult --age 65 --curve curve.csv", ["- On the curve curve.csv"]),
        ("annuity --table sult --input policies.csv", ["policies.csv**", "- The first row: "]),
        ("liability --known 4%=$121.9m --duration 14 --rate 3%", [r"moved from \$121.9m at 4%"]),
        ("pension --table sult --age 65 --rate 4% --monthly 900", ["- You are 65", "- Tax and"]),
    ],
)
def test_a_heading_stands_above_the_same_markdown(run, line, said):
    table, whole = run(f"{line} --format markdown").out, run(f"{line} --heading").out
    assert table.startswith("| ") and whole.endswith(f"\n\n{table}")
    assert all(words in whole.removesuffix(table) for words in said)
    assert run(f"{line} --heading --format markdown").out == whole


@pytest.mark.parametrize(
    "line",
    [
        "annuity --table sult --age 60:70:5 --rate 2%:6%:0.5% --wide",
        "annuity --table sult --age 60,70 --rate 3%,5% --from 4%,6% --method AH",
        "annuity --table sult --age 60,70 --rate 3%,5% --sensitivity --variance --amount £120k",
        "annuity --table sult --input policies.csv --sensitivity",
        "cashflow payments.csv --curve curve.csv --key-rates",
        "commutation --table sult --rate 5%",
        "commutation --table hm-textbook --rate 4%",
        f"reserve {ENDOWMENT} --rate 3% --from 5%",
        "reserve --table sult --rate 5% --input book.csv",
        "premium --table sult --rate 5% --input book.csv",
        f"liability {DOLLARS} --rate 4%",
        f"liability {DOLLARS} --rate 4%,5%",
        "pension --table sult --age 60,65 --rate 3%,4% --monthly $1000 --lump-sum 180k",
        "pension --table sult --age 65 --rate 4% --monthly 1000 --lump-sum 180k --sensitivity",
    ],
)
def test_a_common_table_is_one_table_within_80_columns(run, line):
    text = run(f"{line} --format table").out
    assert text.count("\n─") == 1 and max(map(len, text.splitlines())) <= 80


def test_what_gives_way_is_named_and_digits_that_were_asked_for_stay(run):
    text = run("premium --table sult --rate 5% --input book.csv --format table").out
    assert "no room for expense, lapse" in text and "3,154.39" in text
    wide = "annuity --table sult --age 60,70 --rate 2%:6%:0.5% --wide --timing due --format table"
    assert f" {due(60, 0.06):.3f}\n" in run(wide).out
    assert f" {due(60, 0.06):.6f}\n" in run(f"{wide} --digits 6").out


def test_markdown_for_a_report_keeps_its_final_zeros(run):
    line = "annuity --certain --term 1 --rate 25% --digits 3 --format markdown"
    assert run(line).out.endswith("| 0.8 |\n")
    assert all(run(f"{line} {more}").out.endswith(" 0.800 |\n") for more in ("--wide", "--heading"))


@pytest.mark.parametrize(
    "command", ["invert-rate", "interpolate --from 3%,5%", "reserve", "annuity"]
)
def test_a_heading_says_nothing_false_of_rows_with_their_own_terms(run, save, command):
    save("age,rate,value,term\n30,4%,9.5,\n60,4%,2.2,3\n", "cases.csv")
    heading, table = run(f"{command} --table hm --input cases.csv --heading").out.split("| age", 1)
    assert "cases.csv" in heading and "-year" not in heading and "| 60 |" in table
