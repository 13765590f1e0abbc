"""Files that mislead: each gives the right value, or a refusal with a way through."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z

CASES = Path(__file__).with_name("cases")
D = "annuity --age 65 --rate 3% --timing due --table"
IN_ARREAR = "annuity --age 65 --rate 4% --table"
SHORT = 1 + 0.8 / 1.03 + 0.4 / 1.03**2  # on q = 0.2, 0.5, 1
US = z.load_table("us-2000-male")
Q, L = US.qx[:-1], US.lx[:-1]
E = np.array([US.lx[age + 1 :].sum() / US.lx[age] + 0.5 for age in range(110)])
ON_US = 1 + sum(US.lx[65 + t] / US.lx[65] / 1.03**t for t in range(1, 46))


def csv(header, *columns, first=0):
    rows = enumerate(zip(*columns, strict=True), first)
    return f"{header}\n" + "".join(f"{age},{','.join(map(str, row))}\n" for age, row in rows)


@pytest.fixture(autouse=True)
def among_the_cases(tmp_path):
    shutil.copytree(CASES, tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize(
    "line, right",
    [
        (f"{D} percent-in-header-en.csv", SHORT),
        (f"{IN_ARREAR} pct.xlsx", 10.566603),
        (f"{D} sex-dummy.csv --where male=1", 4.116081),
        (f"{D} sex-dummy.csv --sex male", 4.116081),
        (f"{D} insgesamt.csv --sex female", 2.467622),
        (f"{D} contingent-survivor.csv --column 'Healthy Retiree'", SHORT),
        (f"{D} interest-column.csv", SHORT),
        ("annuity --table open.csv --age 80 --rate 3% --timing due", 7.622018),
        (
            f"{IN_ARREAR} soa:1439 --improvement soa:1441 --base-year 2006 --birth-year 1960",
            14.251451,
        ),
        (f"{D} hidden-columns-two-sexes.csv --sex male", SHORT),
        (f"{D} age-ou-mais.csv", SHORT),
        (f"{D} age-korean-cp949.csv", SHORT),
        (f"{D} age-korean-cp949.csv --encoding cp949", SHORT),
        (f"{D} age-in-column-name.csv --column AT_MALE", 2.839754),
        (f"{D} no-age-column.csv --column GKM --first-age 65", SHORT),
        (f"{D} leading-zeros.csv --year 1960", SHORT),
        (f"{D} last-q-zero.csv", SHORT),
        (f"{D} select-0-1-2.csv --selected-at 65 --select-rows attained", 2.382788),
        ("annuity --table long.csv --selected-at 61 --age 61 --rate 3% --timing due", 2.518522),
        (
            f"{D} scale-sheets.xlsx --sheet Rates --improvement scale-sheets.xlsx "
            "--improvement-sheet Scale --base-year 2020 --birth-year 1957",
            2.170731,
        ),
        (f"{IN_ARREAR} macos.zip", 10.566603),
        (f"{IN_ARREAR} toml.zip", 7.870304),
        (f"{IN_ARREAR} far.ods", 10.566603),
    ],
)
def test_the_right_value(run, line, right):
    assert run(line).number() == approx(right, abs=5e-7)


@pytest.mark.parametrize("file", ["m-zero", "m-gap", "m-big"])
def test_raw_rates_end_where_they_turn_to_noise(run, file):
    found = run(f"annuity --age 100 --rate 3% --table {file}.csv")
    assert found.number() == approx(0.887055, abs=5e-7) and "ended at age 101" in found.err


@pytest.mark.parametrize(
    "line, words",
    [
        (f"{IN_ARREAR} err_tail.xlsx", "line 62, column 'qx': '#REF!' in cell B62 is not"),
        (f"{D} sex-dummy.csv", "sex-dummy.csv --sex female"),
        (f"{D} insgesamt.csv --sex both", "no table with sex both"),
        (f"{D} contingent-survivor.csv", '--column "Contingent Survivor"\n'),
        (f"{D} contingent-survivor.csv --measure q", '--column "Contingent Survivor"\n'),
        (f"{D} interest-column.csv --year 2023", "the same q"),
        (f"{D} no-age-column.csv", "--first-age"),
        ("annuity --table factors.csv --age 60 --rate 3%", "--factors"),
        (f"{D} hm --improvement soa:2963 --base-year 2001 --birth-year 1960", "AVÖ 2005 R"),
        (f"{D} leading-zeros.csv --birth-year 1960", "--year 1960"),
        (f"{D} hm --also 60:insgesamt.csv", "zinsfuss tables insgesamt.csv"),
        (
            f"{D} hm --improvement scale-sheets.xlsx --base-year 2020 --birth-year 1957",
            "--improvement-sheet",
        ),
    ],
)
def test_refusals(run, line, words):
    found = run(line)
    assert (found.code, found.out) == (1, "") and words in found.err


def test_published_factors_are_no_life_table(run, real_files):
    for pattern in "bewg*", "irs_tableS*", "ogden*":
        for path in (real_files / "factors").glob(pattern):
            found = run(f"{D} {path}")
            assert found.code == 1 and "--factors" in found.err, path


def test_a_cohort_along_the_diagonal(run, real_files):
    table = real_files / "factors" / "ons2018_period_M_UK.csv"
    options = "--unit per-100000 --birth-year 1982 --age 40 --rate 0.5% --timing continuous"
    assert run(f"annuity --table {table} {options}").number() == approx(39.819119, abs=5e-7)


@pytest.mark.parametrize(
    "content",
    [
        "age,2020,2021\n64,0.1,0.15\n65,0.2,0.3\n66,0.4,0.5\n67,0.9,1\n",
        "Year,Age,qx\n2020,65,0.2\n2020,66,0.4\n2020,67,0.9\n2021,65,0.3\n2021,66,0.5\n2021,67,1\n",
    ],
)
def test_a_diagonal_keeps_the_last_years_rates(run, save, content):
    found = run(f"{D} {save(content)} --birth-year 1955")
    assert found.number() == approx(SHORT) and "rates of 2021 for later years" in found.err


@pytest.mark.parametrize(
    "content",
    [
        csv("age,qx (%)", Q),
        csv("age,qx mit 34 % Zuschlag", Q),
        csv("age,qx,lx", 1000 * Q, L),
        csv("Wiek,Liczba,Prawdopodobienstwo,Zmarli,Trwanie", L, Q, L * Q, E),
        csv("Wiek,Prawdopodobienstwo,Trwanie", 1000 * Q, E),
        csv("age,flag,share,rate", np.arange(110) % 2, np.linspace(0.03, 0.02, 110), Q),
        csv("age,Survivor pension,Pensioners", np.full(110, 0.6), Q),
        csv("age,qx,Survivors", 0 * Q, US.lx[:-1]) + f"110,0,{US.lx[-1]}\n",
        csv("age,qx", [*Q, 0, 0, 0]),
        csv("age,qx", [*Q, "", "."]),
        csv("age,lx", [*[0] * 20, *US.lx[20:], 0, 0]),
        csv("age,qx", [*Q, 1.3, 0, 0.5]),
    ],
    ids=lambda content: content[:40],
)
def test_figures_are_weighed_as_well_as_words(run, save, content):
    assert run(f"{D} {save(content)}").number() == approx(ON_US, rel=1e-12)


@pytest.mark.parametrize(
    "header, figures, words",
    [
        ("age,qx", 100 * Q[:60], "--unit percent"),
        ("age,qx", 1000 * Q[:81], "--unit per-mille"),
        ("age,qx", 1 - Q, "--measure p"),
        ("age,value", Q / 100, "life expectancy of 4"),
        ("age,value", np.full(110, 0.02), "the same q"),
        ("age,value", np.arange(110) > 80, "0 and 1"),
        ("age,value", np.linspace(0.04, 0.02, 110), "does not rise"),
        ("age,Survivor's annuity", E.round(3), "--factors"),
    ],
)
def test_an_absurd_guess_is_refused(load, header, figures, words):
    with pytest.raises(z.TableError, match=words):
        load(csv(header, figures * 1))


@pytest.mark.parametrize(
    "content, options, words",
    [
        (csv("age,qx", np.full(110, 0.02)), "", "the same q"),
        (csv("age,qx", Q), "--unit percent", "life expectancy of 4"),
        (csv("age,value", Q / 100), "--measure q", "life expectancy"),
        (csv("age,qx,lx", Q / 2, L), "", "does not fit the column 'lx'"),
        ('"","GKM"\n' + csv("", Q, first=1)[1:], "", "--first-age"),
    ],
    ids=lambda value: value[:20],
)
def test_a_stated_absurdity_gets_a_warning_even_when_quiet(run, save, content, options, words):
    found = run(f"{D} {save(content)} {options} --quiet")
    assert found.code == 0 and re.fullmatch(f"Warning: .*{words}.*\n", found.err)


def test_no_column_is_hidden(run, save):
    assert "--column Smoker" in run(f"{D} {save(csv('age,qx,Smoker', Q, Q**0.9))}").err
    found = run(f"{D} {save(csv('age,qx smoker,Others', Q**0.9, Q))}")
    assert (
        found.code == 1 and '--column "qx smoker"' in found.err and "--column Others" in found.err
    )
    assert run(f"{D} {save(csv('age,active,disabled', Q[20:71], 4 * Q[20:71], first=20))}").code
    damaged = run(f"{D} {save(csv('age,A,B', [*Q[:50], 7, *Q[51:]], Q**0.9))}")
    assert damaged.code == 1 and "--column B" in damaged.err


def test_what_was_read_is_said_once(run, save):
    line = f"{D} {save(csv('age,lx,qx in ‰', L, 1000 * Q))} --term 9"
    said = "qx in ‰ as probabilities of death per mille, ages 0 to 109; life expectancy 16.1 at 65"
    piped, shown = run(line), run(f"{line} --format table")
    assert not piped.err and "Read" not in piped.out
    assert " ".join(shown.out.split()).count(said) == 1 and not shown.err
    assert not run(f"{line} --quiet --rate 30%").err
    assert not run(f"{D} {save(csv('age,qx', Q))} --term 9").err


def test_the_note_on_a_tables_end_gives_the_size(run):
    found = run("annuity --table soa:633 --age 60 --rate 3%")
    assert found.number() == approx(5.100748, abs=5e-7) and "about 12.3, not 5.1 (5" in found.err
    for age, said in (20, False), (100, True):
        line = f"annuity --table us-2000-male --age {age} --rate 6%"
        size = run(f"{line} --tail gompertz").number() / run(line).number() - 1
        assert (size > 1e-6) == said == bool(run(line).err)
    with pytest.warns(z.Note, match=r"about 12\.3"):
        z.annuity("soa:633", 60, 0.03)


@pytest.mark.parametrize("encoding", ["own", "utf-8"])
@pytest.mark.parametrize(
    "header, form, last, own",
    [
        ("Edad", "{} años", "67 años y más", "cp1252"),
        ("Wiek", "{} lat", "67 i więcej", "cp1250"),
        ("Возраст", "{} лет", "67 и старше", "cp1251"),
        ("年齢", "{}歳", "67歳以上", "shift_jis"),
        ("年龄", "{}岁", "67岁及以上", "gbk"),
        ("Ηλικία", "{} ετών", "67 και άνω", "cp1253"),
        ("Ålder", "{} år", "67+ år", "cp1252"),
        ("العمر", "{} سنة", "67 فأكثر", "cp1256"),
    ],
)
def test_ages_with_words(load, header, form, last, own, encoding):
    text = f"{header},qx\n{form.format(65)},0.2\n{form.format(66)},0.5\n{last},0.6\n"
    table = load(text.encode(own if encoding == "own" else encoding))
    assert (table.first_age, list(table.qx[:5])) == (65, [0.2, 0.5, 0.6, 0.6, 0.6])


@pytest.mark.parametrize("label", ["66½", "66 months", "66,5 Jahre"])
def test_words_that_make_no_whole_age(load, label):
    with pytest.raises(z.TableError, match="not a whole age"):
        load(f"age;qx\n65;0.2\n{label};0.5\n")


@pytest.mark.parametrize("header, last", [("qx,ex", "1,4"), ("qx,mx", "1,0.25")])
def test_an_open_group_lives_out_its_life_expectancy(load, header, last):
    first = "0.1,4.55" if "ex" in header else "0.1,0.105"
    table = load(f"age,{header}\n84,{first}\n85+,{last}\n")
    assert z.annuity(table, 85, 0, timing="continuous") == approx(4, rel=1e-9)


@pytest.mark.parametrize(
    "content",
    [
        '"age" "qx"\n"1" 65 0.2\n"2" 66 0.5\n"3" 67 1\n',
        '"age";"qx"\n"1";65;0,2\n"2";66;0,5\n"3";67;1\n',
        "age\tlx\tqx\n1\t65\t10\t0.2\n2\t66\t8\t0.5\n3\t67\t4\t1\n",
        "age qx\n8 65 0.2\n9 66 0.5\n10 67 1\n",
        '"qx"\n"65" 0.2\n"66" 0.5\n"67" 1\n',
    ],
)
def test_a_header_one_cell_short(run, save, content):
    assert run(f"{D} {save(content)}").number() == approx(SHORT)


@pytest.mark.parametrize(
    "content",
    [
        "0.2\n0.5\n1\n",
        "qx\n0,2\n0,5\n1\n",
        "Title\n\nlx\n100\n80\n40\n",
        '"","GKM"\n"1",0.2\n"2",0.5\n"3",1\n',
        "age,qx\n63,x1\n64,7\n65,0.2\n66,0.5\n67,1\n",
    ],
)
def test_first_age_numbers_rows_or_cuts_them(run, save, content):
    assert run(f"{D} {save(content)} --first-age 65").number() == approx(SHORT)


@pytest.mark.parametrize(
    "content, options",
    [
        ("Issue Age,Duration,q\n65,1,0.2\n65,2,0.5\n66,1,0.3\n66,2,1\n", ""),
        ("sex,entry_age,duration,qx\nM,65,0,0.2\nM,65,1+,0.5\nM,66,0,0.3\nM,66,1+,1\n"
         "F,65,0,0.1\nF,65,1+,0.4\nF,66,0,0.2\nF,66,1+,1\n", "--sex male"),
        ("age,duration,qx\n65,0,0.2\n65,1,0.4\n66,0,0.3\n66,1,0.5\n67,0,0.6\n67,1,1\n",
         "--select-rows attained"),
        ("issue_age,attained_age,qx\n65,65,0.2\n66,66,0.3\n,66,0.5\n,67,1\n", ""),
        ("Issue age,1,2\n65,0.2,0.5\n66,0.3,1\n", ""),
    ],
)  # fmt: skip
def test_select_tables_in_other_forms(run, save, content, options):
    assert run(f"{D} {save(content)} --selected-at 65 {options}").number() == approx(SHORT)


def test_table_2010cm_is_the_irs_own(real_files):
    published = np.loadtxt(real_files / "factors" / "irs_2010CM_lx.csv", delimiter=",", skiprows=1)
    assert z.load_table("us-2010cm").lx == approx(published[:-1, 1], rel=1e-12)


def test_an_open_group_that_all_but_nobody_survives(load):
    assert z.annuity(load("age,px\n66,0.8\n67+,1e-320\n"), 66, 0) == approx(0.8)
