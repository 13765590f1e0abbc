"""No command writes over a file that it reads, or writes two outputs to one file."""

import gzip
import json
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

ROOT = Path(__file__).parents[2]
TABLE = "age,qx\n" + "".join(f"{age},{0.01 * 1.1 ** (age - 60):.5f}\n" for age in range(60, 101))
FILES = {
    "table.csv": TABLE,
    "other.csv": TABLE,
    "members.csv": "id,age,amount\nA1,65,1000\nA2,70,2000\n",
    "bad-row.csv": "id,age\nA1,65\nA2,old\n",
    "titled.csv": "Members on 1 January\nid,age\nA1,65\n",
    "only-total.csv": "id,age,amount\nTotal,,3000\n",
    "by-row.csv": "age,table\n65,hm\n70,other.csv\n",
    "curve.csv": "term,rate\n1,2%\n30,3%\n",
    "flows.csv": "time,amount\n1,5\n2,105\n",
    "scale.csv": "age,improvement\n0,0.01\n1,0.01\n",
    "factors.csv": (ROOT / "docs/examples/factors.csv").read_text(),
}
ONE = "annuity --table table.csv --rate 3% --age 65"
MANY = "annuity --table table.csv --rate 3% --input"
BINARY = "xls", "XLSM", "ods", "pdf", "parquet", "csv.gz", "sqlite"
BY_SEX = "annuity --table male=table.csv --table female=other.csv --rate 3%"


@pytest.fixture
def contents(tmp_path):
    """Lays out the files, and gives a function that reads them all."""
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "packed.csv").write_bytes(gzip.compress(FILES["members.csv"].encode()))
    book = openpyxl.Workbook()
    book.active.append(["age"])
    book.active.append([65])
    for name in "members.xlsx", "book.bak":
        book.save(tmp_path / name)
    for name in "link.csv", "link.svg":
        (tmp_path / name).symlink_to("table.csv")
    (tmp_path / "here").symlink_to(".")
    os.link(tmp_path / "table.csv", tmp_path / "hard.csv")
    return lambda: {path: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "line, words",
    [
        (f"{ONE} --output ./table.csv", "--output would overwrite table.csv"),
        (f"{ONE} --output link.csv", "overwrite table.csv"),
        (f"{ONE} --output hard.csv", "overwrite table.csv"),
        (f"{ONE} --output here/table.csv", "overwrite table.csv"),
        (f"{ONE} --also 60:other.csv --output other.csv", "overwrite other.csv"),
        (f"{ONE} --from 4% --plot link.svg", "--plot would overwrite table.csv"),
        (f"{ONE} --from 4% --plot out.svg --output here/out.svg --format csv", "a file of its own"),
        (
            f"{ONE} --improvement scale.csv --base-year 2020 --birth-year 1960 --output scale.csv",
            "overwrite scale.csv",
        ),
        ("annuity --table hm --age 65 --curve curve.csv --output curve.csv", "overwrite curve.csv"),
        ("cashflow flows.csv --rate 3% --output flows.csv", "overwrite flows.csv"),
        ("interpolate --factors factors.csv --rate 3% --output factors.csv", "overwrite factors"),
        ("tables table.csv --format toml --output table.csv", "overwrite table.csv"),
        (f"{BY_SEX} --age 65 --sex male --output other.csv", "overwrite other.csv"),
        (f"{BY_SEX} --input members.csv --sex male --payments other.csv", "overwrite other.csv"),
        (f"{ONE} --from 4% --method exact --k-from other.csv --output other.csv", "overwrite oth"),
        ("compare --table table.csv --output table.csv", "overwrite table.csv"),
        (f"{MANY} members.csv --payments table.csv", "--payments would overwrite table.csv"),
        (f"{MANY} members.csv --payments members.csv", "--payments would overwrite members.csv"),
        (f"{MANY} members.csv --payments new.csv --output new.csv", "a file of its own"),
        (f"{MANY} members.csv --payments -", "a file of its own"),
        (f"{MANY} by-row.csv --skip-bad-rows --output other.csv", "overwrite other.csv"),
        (f"{MANY} table.csv --output table.csv", "overwrite table.csv"),
        (f"{MANY} members.csv --total --output members.csv", "--total would replace its rows"),
        (f"{MANY} members.csv --format json --output members.csv", "no longer be CSV"),
        (f"{MANY} titled.csv --output titled.csv", "lines above its header"),
        (f"{MANY} packed.csv --output packed.csv", "overwrite packed.csv"),
        (f"{MANY} members.xlsx --output members.xlsx", "overwrite members.xlsx"),
        (f"{ONE} --output book.bak", "workbook"),
        (f"{ONE} --format csv --output members.xlsx", "ask for text"),
        (f"{ONE} --european --output new.XLSX", "ask for text"),
        *((f"{ONE} --output new.{end}", "cannot be written") for end in BINARY),
        (f"{MANY} members.csv --payments new.ods", "cannot be written"),
    ],
)
def test_it_is_refused_and_no_file_changes(run, contents, line, words):
    before, refused = contents(), run(line)
    assert (refused.code, refused.out) == (2, "") and words in refused.err
    assert contents() == before


@pytest.mark.parametrize("name", ["bad-row.csv", "only-total.csv"])
def test_a_file_is_not_written_back_with_a_row_missing(run, contents, name):
    before, refused = contents(), run(f"{MANY} {name} --skip-bad-rows --output {name}")
    assert refused.code == 1 and "left as it was" in refused.err and contents() == before


@pytest.mark.parametrize("options", ["", "--skip-bad-rows", "--payments new.csv"])
def test_a_csv_may_be_written_back_whole(run, contents, tmp_path, options):
    expected = run(f"{MANY} members.csv").out
    assert run(f"{MANY} members.csv --output ./members.csv {options}").code == 0
    assert (tmp_path / "members.csv").read_text() == expected and "A2,70,2000," in expected


def test_an_output_may_be_named_like_a_bundled_table(run, tmp_path):
    (tmp_path / "hm").write_text("an earlier result")
    assert run("annuity --table hm --age 65 --rate 3% --output hm").code == 0
    assert (tmp_path / "hm").read_text().startswith("age,rate,value\n")


def test_payments_are_written_as_the_ending_says(run, contents, tmp_path):
    for ending in "json", "md", "txt":
        assert run(f"{MANY} members.csv --payments new.{ending}").code == 0
    assert json.loads((tmp_path / "new.json").read_text())[0]["time"] == 1
    assert (tmp_path / "new.md").read_text().startswith("| time | amount |")
    assert (tmp_path / "new.txt").read_text().startswith("time,amount\n")


@pytest.mark.skipif(os.name != "posix", reason="it needs a POSIX shell")
@pytest.mark.parametrize(
    "line",
    [
        "annuity --table - --age 65 --rate 3% --output table.csv < table.csv",
        f"{MANY} - --total --output members.csv < members.csv",
        f"{MANY} members.csv >> members.csv",
        f"{MANY} members.csv --output /dev/stdout >> members.csv",
        f"{MANY} members.csv --output - >> members.csv",
        f"{MANY} members.csv --payments flows.csv >> flows.csv",
    ],
)
def test_a_redirected_stream_counts_as_its_file(contents, tmp_path, line):
    before = contents()
    done = subprocess.run(
        ["bash", "-c", f'"{sys.executable}" -m zinsfuss {line}'],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
    )
    assert done.returncode == 2 and contents() == before


@pytest.mark.parametrize("ending", ["json", "md"])
def test_an_ending_in_capitals_means_the_same(run, contents, tmp_path, ending):
    names = f"small.{ending}", f"capital.{ending.upper()}"
    for name in names:
        run(f"{ONE} --output {name}")
    small, capital = ((tmp_path / name).read_text() for name in names)
    assert small == capital and not small.startswith("age,")
