"""Select rates, generations, loadings, tails, the TOML format and the catalogue."""

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from zinsfuss.files.tables import finding
from zinsfuss.files.tables.catalogue import bundled
from zinsfuss.files.tables.soa import soa_entries

ALONG = "50,0.01,0.02,0.03\n51,0.011,0.021,0.031\n52,0.012,0.022,0.032\n53,0.013,0.023,0.5\n"
FIRST_FORMAT = 'format_version = 1\nname = "x"\nsource = "y"\ncaveats = "z"\nfirst_age = 5\n'


@pytest.mark.parametrize(
    "header, options, expected",
    [
        ("x,q[x],q[x]+1,qx+2", {}, [0.011, 0.021, 0.031, 0.032, 0.5, 1]),
        ("Issue age,1,2,Ultimate", {}, [0.011, 0.021, 0.031, 0.032, 0.5, 1]),
        ("x,q[x],q[x-1]+1,qx", {}, [0.011, 0.022, 0.5, 1]),
        (
            "Age,Duration 0,Duration 1,Durations 2+",
            {"select_rows": "attained"},
            [0.011, 0.022, 0.5, 1],
        ),
    ],
)
def test_select_rows_by_either_age(load, header, options, expected):
    assert list(load(f"{header}\n{ALONG}", selected_at=51, **options).qx) == expected


def test_select_rows_that_do_not_say_their_age_are_asked_about(load):
    with pytest.raises(z.TableError, match="--select-rows"):
        load(f"Age,Duration 0,Duration 1,Durations 2+\n{ALONG}")


def test_am92_is_read_down_the_diagonal():
    for rows, value in (None, 17.454), ("selection", 17.459):
        table = z.load_table("soa:2360", selected_at=50, select_rows=rows)
        assert z.annuity(table, 50, 0.04, timing="due") == approx(value, abs=5e-4)


def test_trailing_blank_select_cells_do_not_lengthen_the_table():
    assert z.load_table("soa:1152", selected_at=98).last_age == 120
    assert list(z.load_table("soa:1152", selected_at=100).qx[-2:]) == [0.897, 1]


def test_xtbml_and_the_csv_export_load_alike(real_files):
    for options in {}, {"selected_at": 40}:
        csv, xml = (
            z.load_table(name, **options) for name in (real_files / "soa_t428.csv", "soa:428")
        )
        assert list(csv.qx) == list(xml.qx)


@pytest.mark.parametrize(
    "table, reason",
    [
        ("924", "Projection Scale"),
        ("2979", "abridged"),
        ("3123", "--where table="),
        ("1501", "--year"),
        ("3139", "factors"),
        ("0", "no table"),
    ],
)
def test_soa_tables_are_refused_with_their_reason(table, reason):
    with pytest.raises(z.TableError, match=reason):
        z.load_table(f"soa:{table}")


def test_soa_tables_of_other_shapes(run):
    assert z.load_table("soa:2817").qx[0] == approx(1 - 0.767525)
    assert z.load_table("soa:1578", year=1900).qx[0] == approx(1 - 0.73481)
    assert z.load_table("soa:2760").lx[0] == 487
    assert z.load_table("soa:1501", year=1900).qx[0] == 0.145957
    assert z.load_table("soa:2979", expand=True).lx[5] == approx(1e5 * (1 - 0.128) * (1 - 0.05752))
    assert list(z.load_table("soa:2024").qx) == list(z.load_table("us-2000", sex="male").qx)
    assert "soa:2360" in [row["table"] for row in run("tables --search 'am92 assured'").rows]


def test_generational_rates(save):
    base = z.load_table("sult")
    years = 1960 + base.ages[:-1] - 2020
    by_age = save("age,improvement (%)\n" + "".join(f"{x},{1 + x / 100}\n" for x in range(131)))
    found = z.load_table("sult", improvement=by_age, base_year=2020, birth_year=1960)
    assert found.qx[:-1] == approx(base.qx[:-1] * (0.99 - base.ages[:-1] / 1e4) ** years)

    by_year = save("age,2021,2022,2023\n60,0.1,0.2,0.3\n61,0.01,0.02,0.03\n")
    found = z.load_table("sult", improvement=by_year, base_year=2020, birth_year=1961)
    assert found.qx[39:44] / base.qx[39:44] == approx(
        [1, 0.9, 0.99 * 0.98, 0.99 * 0.98 * 0.97, 0.99 * 0.98 * 0.97**2]
    )


def test_a_scale_from_the_catalogue():
    found = z.load_table("soa:835", improvement="soa:924", base_year=1994, birth_year=1950)
    assert found.qx[64] == approx(
        z.load_table("soa:835").qx[64] * (1 - 0.014) ** 21
    )  # Scale AA at 65


def test_loadings_hold_through_a_change_of_rate(run):
    base = z.load_table("hm")
    expected = z.annuity(z.LifeTable(np.minimum(1.2 * base.qx, 1), 7), 40, 0.05)
    found = run(
        "annuity --table hm --loading 120% --age-shift 3 --age 40 --from 4% --rate 5% --method sos"
    )
    assert [found.number(), found.number("exact")] == approx([expected, expected])


def test_a_gompertz_tail_continues_a_gompertz_table(run, save):
    qx = -np.expm1(-1e-4 * 1.1 ** np.arange(130))
    save("age,qx\n" + "".join(f"{x},{q}\n" for x, q in enumerate(qx[:86])))
    line = "annuity --table table.csv --age 80 --rate 2%"
    assert run(f"{line} --tail gompertz").number() == approx(z.annuity(z.LifeTable(qx), 80, 0.02))
    assert run(line).err.count("Note") == 1
    assert not run(f"{line} --tail gompertz").err and not run(f"{line} --term 5").err


@pytest.mark.parametrize(
    "body, first_q",
    [
        ("qx = [0.25, 0.5]", 0.25),
        ("radix = 1000\nlast_age = 6\nlx = [80, 60]", 0.25),
        (
            '[law]\nkind = "makeham"\nA = 0.001\nB = 0.01\nc = 1.1',
            1 - np.exp(-0.001 - 0.01 * 1.1**5 * 0.1 / np.log(1.1)),
        ),
        (
            '[law]\nkind = "makeham"\ns = 0.99\ng = 0.9\nc = 1.1',
            1 - 0.99 * 0.9 ** (1.1**6 - 1.1**5),
        ),
        ('[law]\nkind = "gompertz"\ng = 0.9\nc = 1.1', 1 - 0.9 ** (1.1**6 - 1.1**5)),
        ('[law]\nkind = "dormoy"\ns = 0.9', 0.1),
        ('[law]\nkind = "de-moivre"\nomega = 85', 1 / 80),
        ('[law]\nkind = "achard"\nomega = 85\nm = 2\ns = 0.01', 1 - np.exp(-0.01) * (79 / 80) ** 2),
    ],
)
def test_format_version_1_opens_and_survives_export(run, load, body, first_q):
    """These files must open in every later release."""
    table = load(FIRST_FORMAT + body)
    assert (table.name, table.source, table.first_age, table.qx[0]) == (
        "x",
        "y",
        5,
        approx(first_q),
    )
    assert list(load(run("tables table.csv --format toml").out).qx) == list(table.qx)


@pytest.mark.parametrize(
    "content, complaint",
    [
        (FIRST_FORMAT + "qx = [\n0.1, # five\n0.2,\n1.2]", "line 9.*age 7"),
        (FIRST_FORMAT + "lx = [5,\n6]", "line 7.*rises"),
        (FIRST_FORMAT + "qx = [0.1]\nfirstage = 3", "unknown key"),
        (FIRST_FORMAT + '[law]\nkind = "makeham"\nA = 1\ng = 1\nc = 2', "takes"),
        (FIRST_FORMAT.replace("= 1", "= 2") + "qx = [0.1]", "upgrade"),
        ("first_age = 0\nqx = [0.1]", "format_version"),
    ],
)
def test_bad_toml(load, content, complaint):
    with pytest.raises(z.TableError, match=complaint):
        load(content)


@pytest.mark.parametrize("name", bundled())
@pytest.mark.parametrize("suffix", ["csv", "toml"])
def test_bundled_tables_have_sources_and_survive_export(run, name, suffix):
    table = z.load_table(name)
    assert table.source and table.remarks
    assert run(f"tables {name} --output copy.{suffix}").code == 0
    assert list(z.load_table(f"copy.{suffix}").qx) == list(table.qx)


def test_every_scale_of_the_catalogue_lowers_mortality_or_is_refused_by_name():
    base, refused = z.load_table("sult"), []
    for entry in (entry for entry in soa_entries() if "Projection" in entry.content):
        try:
            table = z.load_table(base, improvement=entry.table, base_year=2000, birth_year=1980)
        except z.TableError as error:
            assert entry.name in str(error)
            refused.append(entry.table)
        else:
            assert 0.1 < table.qx[45] / base.qx[45] < 0.95, entry
    assert refused == ["soa:2953", "soa:2963", "soa:2964"]


def test_doubts_about_a_scale(run, save):
    years = "--base-year 2012 --birth-year 1960"
    assert "scale for the female sex" in run(f"tables soa:2585 --improvement soa:2584 {years}").err
    assert "scale for" not in run(f"tables soa:2585 --improvement soa:2583 {years}").err
    save("age,change\n0,-0.01\n1,-0.01\n")
    line = f"tables sult --improvement table.csv {years}"
    assert "Warning" in run(line).err and "--improvement-sign negative" in run(line).err
    turned = run(f"{line} --improvement-sign negative")
    assert "Warning" not in turned.err
    assert turned.numbers("qx")[45] == approx(z.load_table("sult").qx[45] * 0.99**13)


def test_each_file_is_parsed_once_whatever_the_rows_pick(run, save, monkeypatch):
    parsed, original = [], finding.contents_of
    monkeypatch.setattr(finding, "contents_of", lambda *a: parsed.append(1) or original(*a))
    years = range(1950, 1980)
    save("year,age,qx\n" + "".join(f"{y},65,{y / 4000}\n{y},66,1\n" for y in years))
    save("age,improvement\n0,0\n1,0\n", "scale.csv")
    cases = "year,birth_year\n" + "".join(f"{y},{y - 60}\n" for y in years)
    line = "annuity --table table.csv --improvement scale.csv --base-year 2000 --age 65 --rate 0"
    assert run(f"{line} --input -", cases).numbers("value") == approx([1 - y / 4000 for y in years])
    assert len(parsed) == 2
