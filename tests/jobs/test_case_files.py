"""--input."""

import json

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z

ANNUITY = "annuity --table hm --input -"
VALUES = z.annuity("hm", [20, 65.5], [0.04, 0.035])


@pytest.mark.parametrize(
    "content",
    [
        "id,age,rate\nä,20,0.04\nb,65.5,0.035\n",
        "id,age,rate\rä,20,4%\r\rb,65.5,3.5 %",
        '"id","Age","Rate"\r\n"ä","20","4%"\r\n,,\r\n"b","65,5","3,5%"\r\n',
        "id;age;rate\nä;20;0,04\nb;65,5;3,5%\n".encode("cp1252"),
        "id\tage\trate\nä\t20\t0.04\nb\t65.5\t0.035\n".encode("utf-16"),
        "\ufeffPolicies by age\n\nid  age  rate\nä   20   0.04\nb  65.5  0.035\n",
    ],
)
def test_files_as_people_save_them(run, content):
    found = run(ANNUITY, content)
    assert [row["id"] for row in found.rows] == ["ä", "b"]
    assert found.numbers("value") == approx(VALUES, rel=1e-14)


def test_columns_override_options_row_by_row(run):
    content = (
        "age,term,timing,frequency,table,sex,amount,defer\n30,,,,,,1,\n"
        "40,10,due,12,us-2000,F,1000,\n50,,continuous,,sult,,-2,5\n"
    )
    expected = [
        z.annuity("hm", 30, 0.03, term=20),
        1000 * z.annuity("us-2000-female", 40, 0.03, term=10, timing="due", frequency=12),
        -2 * z.annuity("sult", 50, 0.03, term=20, timing="continuous", defer=5),
    ]
    assert run(f"{ANNUITY} --rate 3% --term 20", content).numbers("value") == approx(expected)


def test_insurances_and_premiums(run):
    content = "age,kind,term,premium_term\n30,endowment,20,10\n40,,,\n"
    first = {"kind": "endowment", "term": 20}
    found = run("insurance --table hm --rate 3% --input -", content)
    assert found.numbers("value") == approx(
        [z.insurance("hm", 30, 0.03, **first), z.insurance("hm", 40, 0.03)]
    )
    found = run("premium --table hm --rate 3% --input - --from 4% --method sos", content)
    assert found.numbers("value") == approx(
        [z.premium("hm", 30, 0.03, premium_term=10, **first), z.premium("hm", 40, 0.03)]
    )


def test_many_chunks_keep_their_order_and_feed_the_next_command(run):
    random = np.random.default_rng(6)
    ages, rates = random.integers(10, 90, 30_000), random.uniform(-0.02, 0.1, 30_000)
    notes = np.where(np.arange(30_000) % 9000 == 8999, '"two\nlines"', "x")
    content = "note,age,rate,amount\n" + "".join(map("{},{},{},250\n".format, notes, ages, rates))
    valued = run(ANNUITY, content)
    assert valued.numbers("value") == approx(250 * z.annuity("hm", ages, rates), rel=1e-13)
    back = run("invert-rate --table hm --input -", valued.out)
    assert list(back.rows[0]) == ["note", "age", "rate", "amount", "value", "rate_2"]
    assert back.numbers("rate_2") == approx(rates, abs=1e-12)
    assert "line 30005, column age" in run(ANNUITY, content + "x,9,0.01,1\n").err


def test_known_values_in_columns(run):
    content = (
        "rate0,value0,rate1,value1,rate2,value2,rate\n"
        "3%,22.775,5%,16.454,,,4%\n3%,22.775,5%,16.45,4%,19.183,2%\n"
    )
    known = [
        "3%=22.775 --known 5%=16.454 --rate 4%",
        "3%=22.775 --known 5%=16.45 --known 4%=19.183 --rate 2%",
    ]
    found = run("interpolate --input - --method auto,AH", content)
    for column in "value", "lower", "upper":
        alone = [
            n
            for own in known
            for n in run(f"interpolate --method auto,AH --known {own}").numbers(column)
        ]
        assert found.numbers(column) == approx(alone, rel=1e-12)
    back = run("invert-rate --input -", run("interpolate --input -", content).out)
    assert back.numbers("rate_2") == approx([0.04, 0.02], abs=1e-12)


@pytest.mark.parametrize(
    "row, complaint",
    [
        ("x,200,4%,1", "line 3, column age: age 200 is outside"),
        ("x,abc,4%,1", "line 3, column age: 'abc' is not a number"),
        ("x,nan,4%,1", "line 3, column age"),
        ("x,2_0,4%,1", "line 3, column age"),
        ("x,,4%,1", "line 3, column age: the cell is empty"),
        ("x,20,4,1", "line 3, column rate: 4 would be 400%"),
        ("x,20,4%,", "line 3, column amount"),
        ("x,20,4%,5%x", "line 3, column amount"),
        ("x,20,4%", "line 3: 3 cells"),
        ("x,20,3,5%,1", "line 3: 5 cells"),
    ],
)
def test_a_bad_row_stops_the_run_or_is_skipped(run, save, row, complaint):
    content, kept = f"id,age,rate,amount\na,20,4%,1\n{row}\nb,30,4%,1\n", save("kept", "out.csv")
    stopped = run(f"{ANNUITY} --output out.csv", content)
    assert stopped.code == 1 and complaint in stopped.err
    assert kept.read_text() == "kept" and len(list(kept.parent.iterdir())) == 1
    skipped = run(f"{ANNUITY} --skip-bad-rows --output out.csv", content)
    assert skipped.code == 1 and complaint in skipped.err
    assert [line[0] for line in kept.read_text().splitlines()] == ["i", "a", "b"]


def test_a_fault_of_the_command_is_not_blamed_on_a_row(run):
    content = "age,rate\n20,4%\n30,4%\n"
    assert "line" not in run("annuity --table nope --input - --skip-bad-rows", content).err
    assert run(f"{ANNUITY} --beta 2", content).code == 2
    by_row = run(f"{ANNUITY} --skip-bad-rows", "age,rate,table\n20,4%,nope\n30,4%,\n")
    assert "line 2, column table" in by_row.err and by_row.out.count("\n") == 2


def test_an_amount_that_reads_two_ways(run):
    unit = z.annuity("hm", 20, 0.04)
    assert "--input-decimal" in run(ANNUITY, "age;rate;amount\n20;4%;1.000\n").err
    assert run(ANNUITY, "age;rate;amount\n20;0,04;1.000\n").number() == approx(1000 * unit)
    assert run(ANNUITY, 'age,rate,amount\n20,0.04,"1,000"\n').number() == approx(1000 * unit)
    assert run(
        f"{ANNUITY} --input-decimal point", "age;rate;amount\n20;4%;1.000\n"
    ).number() == approx(unit)


@pytest.mark.parametrize(
    ("command", "content"),
    [
        ("invert-rate --table hm --input -", 'age,value\n20,"17,262"\n'),
        ("invert-rate --table hm --input -", 'age\tvalue\n20\t"17,262"\n'),
        ("invert-rate --table hm --input -", 'age,value\n"20,5",17.262\n'),
        ("cashflow - --rate 0", 'time,amount\n1,"1,250"\n'),
        ("cashflow - --rate 0", 'time,amount\n"0,5",1.250\n'),
    ],
)
def test_a_mark_that_the_file_leaves_open_is_asked_for(run, command, content):
    found = run(command, content)
    assert (found.code, found.out) == (1, "")
    assert "line 2" in found.err
    assert "--input-decimal" in found.err


@pytest.mark.parametrize("chunk", [64, 2**18])
def test_a_default_mark_does_not_outlast_its_rows(run, monkeypatch, chunk):
    monkeypatch.setattr("zinsfuss.cases.run.CHUNK_CHARACTERS", chunk)
    start = "age\tamount\n" + "20\t1\n" * 400
    command, unit = f"{ANNUITY} --rate 4%", VALUES[0]
    assert "--input-decimal" in run(command, start + "20\t1,250\n").err
    last = run(command, start + "20\t0,5\n20\t1,250\n").rows[-1]
    assert float(last["value"]) == approx(1.25 * unit)


@pytest.mark.parametrize("skip", ["", "--skip-bad-rows"])
@pytest.mark.parametrize("late", ["20\t0,5", "20,5\t1"])
def test_an_assumed_point_that_later_rows_contradict(run, monkeypatch, late, skip):
    monkeypatch.setattr("zinsfuss.cases.run.CHUNK_CHARACTERS", 64)
    content = "age\tamount\n20\t1\n20\t1.250\n" + "20\t1\n" * 400 + f"{late}\n"
    command = f"{ANNUITY} --rate 4% {skip}"
    found = run(command, content)
    assert found.code == 1
    assert all(part in found.err for part in ("line 3", "amount", "'1.250'", "--input-decimal"))
    told = run(f"{command} --input-decimal comma", content)
    assert float(told.rows[1]["value"]) == approx(1250 * VALUES[0])


def test_an_assumed_point_that_later_rows_confirm(run, monkeypatch):
    monkeypatch.setattr("zinsfuss.cases.run.CHUNK_CHARACTERS", 64)
    filler = "20\t1\n" * 400
    content = f"age\tamount\n20\t1.250\n{filler}20\t0.5\n{filler}20,5\t1\n"
    found = run(f"{ANNUITY} --rate 4%", content)
    assert found.code == 0
    assert float(found.rows[0]["value"]) == approx(1.25 * VALUES[0])


@pytest.mark.parametrize("output", ["", "--european", "--digits 3", "--european --digits 3"])
@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("age;rate\n20,5;0,045\n", ""),
        ("age;amount;rate\n20;1.000;0,045\n", ""),
        ("age;amount;rate\n20;1,250;0,045\n", ""),
        ("age;amount;rate\n20;1.000;4,5%\n", ""),
        ("age;amount;rate\n20;1.000;4.5%\n", "--input-decimal comma"),
        ("age;amount;rate\n20;1.000,5;0,045\n", ""),
        ('age,amount,rate\n20,"1,000",0.045\n', ""),
        ("age;amount;rate\n20;1,000;0.045\n", ""),
        ("age,amount,rate\n20,1.250,0.045\n", ""),
    ],
)
def test_the_next_command_reads_numbers_as_this_one_did(run, content, told, output):
    valued = run(f"{ANNUITY} {told} {output}", content).out
    back = run("invert-rate --table hm --input -", valued)
    if (
        back.code and "--input-decimal" in back.err
    ):  # three decimals after a comma, and nothing else to go by
        assert output == "--european --digits 3"
        back = run("invert-rate --table hm --input - --input-decimal comma", valued)
    assert back.number("rate_2") == approx(0.045, abs=1e-5 if "digits" in output else 1e-12)


@pytest.mark.parametrize("output", ["csv", "json"])
def test_only_columns_that_were_read_change_their_mark(run, output):
    content = "id;age;amount;rate\n1,5;20,5;1.000;4,5%\n"
    found = run(f"{ANNUITY} --format {output}", content)
    (row,) = json.loads(found.out) if output == "json" else found.rows
    assert list(row.values())[:4] == ["1,5", "20.5", "1000", "4.5%"]


@pytest.mark.parametrize("quote", ["", '"'])
def test_formulas_are_neutralised_and_numbers_are_not(run, quote):
    cells = ["=1+1", "+SUM(A1)", "-2+3", "@x", "\tx", "-5", "-0.5%", "a-b", "007"]
    content = "=name,age\n" + "".join(f"{quote}{cell}{quote},20\n" for cell in cells)
    found = run(f"{ANNUITY} --rate 4%", content)
    assert [row["'=name"] for row in found.rows] == [f"'{cell}" for cell in cells[:5]] + cells[5:]
    assert [
        row["=name"] for row in run(f"{ANNUITY} --rate 4% --keep-formulas", content).rows
    ] == cells


def test_other_output_forms(run):
    content = "id,age,rate\n0.10,65.5,0.035\n"
    european = run(f"{ANNUITY} --european --digits 3", content).out
    assert european == f"\ufeffid;age;rate;value\n0.10;65,5;0,035;{VALUES[1]:.3f}\n".replace(
        "8.", "8,"
    ).replace("7.", "7,")
    assert run("invert-rate --table hm --input -", european).number("rate_2") == approx(
        0.035, abs=1e-4
    )
    (row,) = json.loads(run(f"{ANNUITY} --format json", content).out)
    assert (row["id"], row["value"]) == ("0.10", approx(VALUES[1]))
    assert run(ANNUITY, "id,age,rate\n").out == "id,age,rate,value\n"


def test_a_table_written_to_a_file_holds_every_chunk(run, tmp_path, monkeypatch):
    monkeypatch.setattr("zinsfuss.cases.run.CHUNK_CHARACTERS", 64)
    content = "id,age\n" + "".join(f"p{row},20\n" for row in range(100))
    assert run(f"{ANNUITY} --rate 4% --format table --output out.txt", content).code == 0
    assert (tmp_path / "out.txt").read_text(encoding="utf-8").count(f"{VALUES[0]:.6f}") == 100


def test_a_column_can_be_kept_from_being_an_option(run):
    found = run(f"{ANNUITY} --pass-through term", "age,rate,term\n20,4%,spring\n")
    assert found.number() == approx(VALUES[0])
