"""A file that is written over its input keeps what it held, and every command reads its output."""

import csv
import io
import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from pytest import approx

ROOT = Path(__file__).parents[2]
VALUE = "annuity --table sult --rate 5% --timing due --digits 1"
AT_65 = "13549.8"  # Dickson, Hardy and Waters print 13.5498.
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX's signals and limits")
NAMES = [
    ("Łukasz Żółć", "cp1250"),
    ("見本 花子", "shift_jis"),
    ("홍길동", "cp949"),
    ("Пётр", "koi8-r"),
]


@pytest.mark.parametrize("name, encoding", NAMES)
def test_the_encoding_holds_for_the_input(run, save, name, encoding):
    content = f"name,age,amount\n{name},65,1000\n".encode(encoding)
    save(content, "m.csv")
    expected = f"name,age,amount,value\n{name},65,1000,{AT_65}\n"
    assert run(f"{VALUE} --input m.csv --encoding {encoding}").out == expected
    assert run(f"{VALUE} --input - --encoding {encoding}", content).out == expected


def test_every_command_with_an_input_takes_an_encoding(run, save):
    save("Plan,rate0,value0,duration\nŁódź,4%,100,12\n".encode("cp1250"), "m.csv")
    for command in "liability", "interpolate --kind liability":
        (row,) = run(f"{command} --rate 4% --input m.csv --encoding cp1250").rows
        assert row["Plan"] == "Łódź" and float(row["value"]) == approx(100)


@pytest.mark.parametrize("written_in", ["utf-8", "utf-16", "cp1252"])
def test_the_encoding_of_a_table_does_not_garble_the_input(run, save, written_in):
    save("연령,qx\n60,0.1\n61,0.2\n62,1\n".encode("cp949"))
    save("name,age\nRené,60\n".encode(written_in), "m.csv")
    (row,) = run("annuity --table table.csv --encoding cp949 --rate 0% --input m.csv").rows
    assert row["name"] == "René" and float(row["value"]) == approx(0.9 + 0.72)


@pytest.mark.parametrize("told", [True, False])
@pytest.mark.parametrize(
    "name, encoding",
    [
        *NAMES,
        ("René", "cp1252"),
        *(("\ufeffŻ", f"utf-{n}") for n in ("8", "16-le", "16-be", "32-be")),
    ],
)
def test_a_file_keeps_its_encoding(run, save, name, encoding, told):
    mark, name = name[: name.count("\ufeff")], name.lstrip("\ufeff")
    path = save(f"{mark}name,age,amount\n{name},65,1000\n".encode(encoding), "m.csv")
    option = f"--encoding {encoding}" if told else ""
    assert run(f"{VALUE} --input m.csv --output m.csv {option}").code == 0
    assert path.read_bytes() == f"{mark}name,age,amount,value\n{name},65,1000,{AT_65}\n".encode(
        encoding
    )


@pytest.mark.parametrize(
    "before, after",
    [
        ("age;amount\r\n65;1.000,00\r\n", "age;amount;value\r\n65;1.000,00;13549,8\r\n"),
        ("age;amount\n65;1000\n", "age;amount;value\n65;1000;13549,8\n"),
        ("age;amount\n65;1000.0\n", "age;amount;value\n65;1000.0;13549.8\n"),
        ('age,amount\n65,"1000,0"\n', 'age,amount,value\n65,"1000,0","13549,8"\n'),
        ("age\tamount\tx\n65\t£1,000\ta,b\n", "age\tamount\tx\tvalue\n65\t£1,000\ta,b\t13549.8\n"),
        ("age|amount|@\n65|1000|=1+1\n", "age|amount|@|value\n65|1000|=1+1|13549.8\n"),
        ('age,amount,x\n65,1k,"a\r\n""b"\n', 'age,amount,x,value\n65,1k,"a\r\n""b",13549.8\n'),
    ],
)
def test_a_file_keeps_its_separator_its_line_ends_and_its_cells(run, save, before, after):
    path = save(before, "m.csv")
    assert run(f"{VALUE} --input m.csv --output m.csv").code == 0
    assert path.read_bytes() == after.encode()
    assert run(f"{VALUE} --input m.csv").out.endswith(f",{AT_65}\n")


def test_columns_parted_by_spaces_are_left_alone(run, save):
    path = save("age amount\n65 1000\n", "m.csv")
    assert run(f"{VALUE} --input m.csv --output m.csv").code == 2
    assert path.read_text() == "age amount\n65 1000\n"


SHEETS = [
    "Plan,DBO,Discount rate,+50bp,-50bp\nX,1000,5%,-60,66\n",
    "Plan,value,rate,+50bp,-50bp\nX,1000,5%,-60,66\n",
    "Plan,DBO (m),Discount rate,+50bp (%),-50bp (%)\nX,1000,5%,-6,6.6\n",
    "Plan,DBO (bn),Discount rate,+50bp (m)\nX,1.000,5%,-60\n",
    "Plan,Discount Rate,1% Decrease,Current,1% Increase\nA,7%,766.2,687.8,622.1\n",
    "Plan,DBO at 6%,DBO at 7%,DBO at 8%\nA,766.2,687.8,622.1\n",
    "Plan,DBO,Discount rate,Duration\nX,1000,5%,12\n",
    "Plan,Rate,DBO\nA,5.2%,840.3\nA,4.7%,892.8\n",
    "Plan,rate0,value0,shift1,change1\nX,5%,1000m,+50bp,-60m\n",
    "Plan,rate0,value0,rate1,value1\nX,5%,1000,6%,890\n",
]
OWN_OUTPUT = [
    *(("liability --rate 4%", sheet) for sheet in SHEETS),
    ("interpolate --kind liability --rate 4%", SHEETS[0]),
    ("insurance --table sult --rate 4% --percentile 90%", "age\n40\n"),
    ("annuity --table sult --rate 4% --sensitivity --variance", "age;amount\n65;1000,50\n"),
    ("premium --table sult --rate 4%", "age,amount,expense\n40,100k,first=25%+30\n"),
    ("invert-rate --table sult", "age,value\n65,13.5\n"),
    ("pension --table sult --rate 4%", "age,monthly\n65,1000\n"),
    ("survival --table sult", "age,term\n65,10\n"),
]


@pytest.mark.parametrize("is_in_place", [True, False])
@pytest.mark.parametrize("command, content", OWN_OUTPUT)
def test_a_command_reads_its_own_output(run, save, command, content, is_in_place):
    path = save(content, "m.csv")
    first = run(f"{command} --input m.csv --digits 4").out
    if not is_in_place:
        save(first, "m.csv")
    elif run(f"{command} --input m.csv --output m.csv").code:
        assert path.read_text() == content and content.count("\n") > 2  # Its rows would be joined.
    again = run(f"{command} --input m.csv --digits 4")
    assert again.code == 0, again.err
    (header, row), (_, new_row) = (list(csv.reader(io.StringIO(x))) for x in (first, again.out))
    results = next(
        n for n, name in enumerate(header) if n >= len(header) - 7 and name not in content
    )
    assert new_row[results - len(header) :] == row[results:]


@pytest.mark.parametrize("cell", [" =1+1", "  @SUM(A1)", "\xa0+cmd", " -2+3"])
def test_a_formula_after_spaces_stays_text(run, save, cell):
    save(f"name,age\n{cell},65\n", "m.csv")
    assert run(f"{VALUE} --input m.csv").rows[0]["name"] == f"'{cell}"


@pytest.mark.parametrize(
    "line",
    [
        "liability --known 4%=100 --duration 12 --rate 3% --plot old.svg --output missing/x.csv",
        "curve 1y=2%,10y=3% --plot old.svg --output missing/x.csv",
        f"{VALUE} --input m.csv --total --payments old.csv --output missing/x.csv",
        f"{VALUE} --input m.csv --output old.csv --payments missing/x.csv",
    ],
)
def test_no_file_is_replaced_unless_all_are(run, save, tmp_path, line):
    files = {"old.svg": "old", "old.csv": "old", "m.csv": "age\n65\n"}
    for name, content in files.items():
        save(content, name)
    refused = run(line)
    assert refused.code == 1 and "cannot write missing/x.csv" in refused.err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


def test_a_file_is_put_back_if_a_later_one_cannot_be_replaced(run, save, tmp_path, monkeypatch):
    chart, replace = save("old", "old.svg"), Path.replace

    def locked(path, target):
        if target.suffix == ".csv":
            raise PermissionError(13, "Permission denied")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    assert run("curve 1y=2%,10y=3% --plot old.svg --output new.csv").code == 1
    assert list(tmp_path.iterdir()) == [chart] and chart.read_text() == "old"


def started(line, folder, **more):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "TMPDIR": str(folder)}
    # On a full disk Python would cache half of a module, and break every later test.
    arguments = [sys.executable, "-B", "-m", "zinsfuss", *line.split()]
    return subprocess.Popen(arguments, cwd=folder, env=environment, **more)


@posix_only
@pytest.mark.parametrize("name", ["old.csv", "old.xlsx"])
@pytest.mark.parametrize("ages", ["65", "20:100:0.01"])
def test_a_full_disk_gives_a_message(save, tmp_path, name, ages):
    path = save("old", name)
    with started(
        f"{VALUE} --age {ages} --output {name}",
        tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20)),
    ) as process:
        assert process.stderr.read() == f"Error: cannot write {name}: File too large\n"
    assert process.returncode == 1 and list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


@posix_only
def test_a_signal_leaves_nothing_of_a_workbook(tmp_path):
    with started(f"{VALUE} --input - --output x.xlsx", tmp_path, stdin=subprocess.PIPE) as process:
        process.stdin.write(b"age,x\n" + (b"65," + b"x" * 500 + b"\n") * 2000)
        process.stdin.flush()
        for _ in range(600):
            if len(list(tmp_path.iterdir())) > 1:
                break
            time.sleep(0.05)
        assert len(list(tmp_path.iterdir())) == 2
        process.send_signal(signal.SIGTERM)
        assert process.wait(30) == -signal.SIGTERM
    assert not list(tmp_path.iterdir())
