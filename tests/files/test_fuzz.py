"""Damaged files give a table or our own error; every option that an error suggests leads on."""

import io
import os
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from tests.files import workbooks
from tests.files.test_odd_tables import CASES
from tests.files.test_tables import FORMS, PLAIN, TWO, lines, workbook
from zinsfuss.files.tables.catalogue import bundled
from zinsfuss.files.tables.soa import soa_file

SCRAPS = [
    *(b"", b"\n", b",", b";", b'"', b" ", b"-", b"9" * 400, b"1e999", b"\xff", b"\0", b"nan"),
    *(b"0", b"1", b"[", b"age", b"+", b"%", b"1e-320", b"duration", b"2020", b"male", b"lx", b"."),
]
OPTIONS = [
    *({}, {}, {}, {"sex": "male"}, {"expand": True}, {"selected_at": 61}, {"first_age": 61}),
    *({"birth_year": 1955}, {"measure": "l"}, {"unit": "percent"}, {"encoding": "cp949"}),
    *({"last_age": 65}, {"column": 2}, {"tail": "gompertz"}, {"select_rows": "attained"}),
]
SHEET = {"a": [["x", "qx"], [0, 0.25], [1, 0.5]]}
RUNS, SEED = (int(os.environ.get(f"FUZZ_{n}", v)) for n, v in (("RUNS", 1000), ("SEED", 1930)))
TEXTS = [form if isinstance(form, bytes) else form.encode() for form in (FORMS | TWO).values()]


def damaged(content, random):
    content = bytearray(content)
    for _ in range(random.integers(1, 4)):
        start, scrap = random.integers(len(content) + 1), SCRAPS[random.integers(len(SCRAPS))]
        content[start : start + random.choice([0, 1, 3, 40, len(scrap)])] = scrap
    return bytes(content)


def damaged_within(content, random):
    """A sound archive, with a fault in one of its files."""
    source, packed = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    chosen = random.choice(
        [n for n in source.namelist() if re.search(r"sheet|book|content|^t\.", n)]
    )
    with zipfile.ZipFile(packed, "w") as archive:
        for name in source.namelist():
            own = source.read(name)
            archive.writestr(name, damaged(own, random) if name == chosen else own)
    return packed.getvalue()


def test_damaged_files_give_a_table_or_our_own_error(load, save, tmp_path):
    random, outcomes = np.random.default_rng(SEED), set()
    samples = TEXTS + 2 * [path.read_bytes() for path in sorted(CASES.iterdir())]
    samples += 6 * [
        Path(p).read_bytes() for p in (soa_file("2372"), bundled()["hm"], bundled()["sult"])
    ]
    samples += 3 * [workbook(k, SHEET, tmp_path / f"b.{k}").read_bytes() for k in ("xlsx", "ods")]
    for _ in range(RUNS):
        sample = samples[random.integers(len(samples))]
        within = sample.startswith(b"PK") and random.random() < 0.6
        content = (damaged_within if within else damaged)(sample, random)
        try:
            if random.random() < 0.1:
                table = z.load_table(
                    "hm", improvement=save(content), base_year=2000, birth_year=1960
                )
            else:
                table = load(content, **OPTIONS[random.integers(len(OPTIONS))])
        except z.TableError:
            outcomes.add("refused")
        else:
            outcomes.add("loaded")
            assert z.insurance(table, table.first_age, 0) == approx(1)
    assert outcomes == {"refused", "loaded"}


@pytest.mark.parametrize("kind", ["xls", "xlsb"])
def test_a_damaged_binary_workbook_is_read_or_refused_and_never_loops(tmp_path, load, kind):
    random, outcomes = np.random.default_rng(SEED), set()
    sample = workbooks.workbook(tmp_path, kind, SHEET["a"]).read_bytes()
    for _ in range(RUNS // 4):
        try:
            outcomes.add(load((damaged if kind == "xls" else damaged_within)(sample, random)).name)
        except z.TableError:
            outcomes.add("refused")
    assert "refused" in outcomes and len(outcomes) > 1


def suggestions(line, message):
    """Each command that a message offers. Those that it lists are taken as they stand."""
    listed = re.findall(r"^  zinsfuss (.+?)(?:  # .*)?$", message, re.MULTILINE)
    if listed or "--factors" in message:
        return listed
    offered = re.findall(r"(?: --expand| --[a-z-]+ [\w-]+)+", message)
    return [line + options.replace("AGE", "60") for options in offered]


def follow(run, line, seen=(), ends=2):
    """The number of tables that the first and the last few suggestions lead to."""
    found = run(line, follow=False)
    if found.code == 0:
        assert not (seen and re.search("Warning.*(gives a life|same q|rise|0 and 1)", found.err)), (
            line
        )
        return 1
    assert found.code == 1 and found.err not in seen, line
    assert not (seen and "tables; pick" in seen[-1] and "tables; pick" in found.err), line
    ways = suggestions(line, found.err)
    assert ways or not seen, (line, found.err)
    tried = ways[:ends] + ways[ends:][-ends:]
    return sum(follow(run, way, (*seen, found.err), ends) for way in tried)


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return packed.getvalue()


def test_every_suggestion_leads_to_a_table(run, save):
    more = [
        "age,figure\n" + lines("{x},{k}"),
        "age,A,B\n" + lines("{x},{k},{k}"),
        "age,male,Other\n" + lines("{x},{q},{h}"),
        "age,2019,Other,Other\n" + lines("{x},{q},{h},{q}"),
        "my key,age,qx\n" + lines("a b,{x},{q}\nc,{x},{h}"),
        "age,qx\n0,0.1\n1,0.05\n5,0.02\n10,0.02\n15,0.03\n",
        "x;lx\n0;100.000\n1;50.000\n2;40\n",
        "Age,Duration 0,Durations 1,2+\n" + lines("{x},{h},{h},{q}"),
        PLAIN + lines("{x},{h}"),
        zipped({"a/one.csv": PLAIN, "a/two.csv": TWO["letters"], "README.txt": "x"}),
    ]
    for content in [*TEXTS, *more]:
        assert follow(run, f"tables {save(content)}"), content
    refused = [p.name for p in sorted(CASES.iterdir()) if not follow(run, f"tables {p}")]
    assert refused == ["err_tail.xlsx", "factors.csv"]
    scale = save("age,M,F\n" + lines("{x},1.5,1.2"), "scale.csv")
    assert follow(run, f"tables hm --improvement {scale} --base-year 2000 --birth-year 1960") == 2


@pytest.mark.parametrize("pattern", ["*.csv", "*.txt", "*.xlsx", "factors/ons*"])
def test_suggestions_on_publishers_files(run, real_files, pattern):
    assert all(follow(run, f"tables {path}", ends=1) for path in real_files.glob(pattern))
