"""The bundled tables of today's populations, and improvement from a bundled table's own year."""

import csv
import datetime

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from tests.conftest import ROOT

DUE = "--age 65 --rate 3% --timing due"
PROJECTION = "uk-projection-2024"


# The life expectancies at 65 are the publishers'. The annuities are from plain sums.
@pytest.mark.parametrize(
    "name, publisher, expectancies, annuities",
    [
        ("uk-2022-2024", "Open Government Licence", (18.73, 21.16), (14.264828, 15.628826)),
        ("de-2022-2024", "Destatis", (17.71, 20.91), (13.658938, 15.517904)),
        ("ca-2022-2024", "Statistics Canada", (19.43, 22.15), (14.645036, 16.134098)),
        ("us-2023", "Social Security", (18.12, 20.66), (13.854649, 15.320400)),
        ("au-2021-2023", "CC BY 4.0", (20.07677, 22.70445), (15.047352, 16.489129)),
        ("fr-2017-2019", "Source : Insee", (19.4601, 23.3324), (14.643160, 16.797458)),
    ],
)
def test_each_country_has_its_published_figures(run, name, publisher, expectancies, annuities):
    for sex, years, value in zip(("male", "female"), expectancies, annuities, strict=True):
        assert run(f"annuity --table {name} --sex {sex} {DUE}").number() == approx(value, abs=5e-7)
        # A table that stops at 100 falls short by what is lived after that.
        assert z.annuity(name, 65, 0, sex=sex) + 0.5 == approx(years, abs=0.04)
        assert publisher in z.load_table(name, sex=sex).source


@pytest.mark.parametrize(
    "sex, period, cohort", [("male", 14.453215, 15.011882), ("female", 15.834517, 16.477514)]
)
def test_the_projection_follows_a_generation_or_gives_one_year(run, sex, period, cohort):
    line = f"annuity --table {PROJECTION} --sex {sex} {DUE}"
    assert run(f"{line} --year 2026").number() == approx(period, abs=5e-7)
    for how in "--valuation-date 2026-06-30", "--birth-year 1961":
        found = run(f"{line} {how}")
        assert found.number() == approx(cohort, abs=5e-7) and not found.err


def test_the_projection_is_shown_with_its_credit_for_the_year_it_starts_from(run):
    found = run(f"tables {PROJECTION} --sex male")
    assert found.rows == run(f"tables {PROJECTION}-male --year 2024").rows
    assert "the rates of 2024" in found.err and "Open Government Licence" in found.err


def test_each_life_has_its_own_diagonal():
    with (ROOT / "tables" / f"{PROJECTION}-female.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(line for line in file if not line.startswith("#")))

    def alive(age):
        qx = [float(rows[x][str(min(2030 + x - age, 2074))]) for x in range(age, 126)]
        return np.pad(np.cumprod(1 - np.array(qx)), (0, age))

    terms = {"sex": "female", "valuation_date": "2030-01-01"}
    alone = z.annuity(PROJECTION, [30, 70], 0, **terms)
    assert alone == approx([alive(30).sum(), alive(70).sum()])
    joint = z.annuity(PROJECTION, 70, 0, also_age=30, also_sex="female", **terms)
    assert joint == approx(alive(30) @ alive(70))


def test_a_file_may_mix_the_projection_with_a_plain_table(run):
    content = f"table,age\n{PROJECTION},65\nuk-2022-2024,65\n"
    line = "annuity --input - --sex male --rate 3% --timing due --valuation-date 2026-01-01"
    assert run(line, content).numbers("value") == approx([15.011882, 14.264828], abs=5e-7)


@pytest.mark.parametrize(
    "table, year", [("iam-2012", 2012), ("us-2000", 2000), ("de-2022-2024", 2023), ("hm", 1869)]
)
def test_a_bundled_table_knows_its_base_year(run, table, year):
    line = f"annuity --table {table} --sex male {DUE} --improvement 1.25%"
    spelt_out = run(f"{line} --base-year {year} --birth-year 1961").number()
    dated = f"{line} --valuation-date 2026-01-01"
    assert run(dated).number() == spelt_out
    assert f"from {year}, born 1961" in " ".join(run(f"{dated} --format table").out.split())


def test_with_no_date_the_ages_are_taken_as_todays_and_a_note_says_so(run):
    line = f"annuity --table us-2010cm {DUE} --improvement 1%"
    found, today = run(line), datetime.date.today()
    assert found.number() == run(f"{line} --birth-year {today.year - 65}").number()
    assert str(today) in found.err and "--valuation-date" in found.err


def test_a_year_of_birth_under_another_header_is_still_taken(run):
    line = "annuity --table us-2010cm --rate 3% --improvement 1% --base-year 2010"
    alone = run(f"{line} --age 65 --birth-year 1940").number()
    assert run(f"{line} --input -", "age,Year of birth\n65,1940\n").number() == approx(alone)


@pytest.mark.parametrize(
    "line, said",
    [
        (f"annuity --table sult {DUE} --improvement 1%", "needs --base-year"),
        (f"annuity --table {PROJECTION}-male {DUE} --improvement 1%", "takes no improvement"),
        (f"annuity --table {PROJECTION}-male {DUE} --year 2080", "1981 to 2074"),
        (f"annuity --table {PROJECTION} {DUE}", "--sex"),
        (f"annuity --table uk {DUE}", "did you mean"),
        (f"tables {PROJECTION}-male --year 2030 --birth-year 1960", "give either"),
        ("tables hm --birth-year 1960", "needs --improvement"),
    ],
)
def test_what_is_lacking_or_too_much_is_named(run, line, said):
    found = run(line)
    assert found.code == 1 and said in " ".join(found.err.split())


def test_a_file_of_such_a_name_still_wins(run, save):
    for name in "us-2023", f"{PROJECTION}-male":
        save("age,qx\n65,0.5\n66,1\n", name)
        assert run(f"annuity --table {name} --age 65 --rate 0").number() == approx(0.5)


@pytest.mark.parametrize("table", [f'"{PROJECTION}"', '"uk-2022-2024"\nimprovement = "1%"'])
def test_a_scheme_takes_them_too(run, save, table):
    save("age,sex,amount\n65,m,1\n70,f,1\n", "members.csv")
    basis = f'format = 1\nrate = "3%"\ntable = {table}\n[[group]]\nname = "all"\n'
    save(basis, "basis.toml")
    line = "scheme basis.toml --input members.csv --members"
    assert "need valuation_date" in run(line).err
    save(f"valuation_date = 2026-01-01\n{basis}", "basis.toml")
    terms = {"improvement": 0.01, "base_year": 2023} if "improvement" in table else {}
    alone = z.annuity(
        table.split('"')[1], [65, 70], 0.03, sex=["m", "f"], birth_year=[1961, 1956], **terms
    )
    assert run(line).numbers("value") == approx(alone)
