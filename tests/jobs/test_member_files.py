"""Lists of members as people keep them. The tables are so short that the sums are done by hand."""

import csv
import datetime
import json

import numpy as np
import openpyxl
import pytest
from pytest import approx

import zinsfuss as z

V = 1 / 1.03
MAN, WOMAN = 1 + 0.8 * V + 0.4 * V**2, 1 + 0.9 * V + 0.63 * V**2
WIDOW, WIDOWER = 0.2 * 0.9 * V + 0.6 * 0.63 * V**2, 0.1 * 0.8 * V + 0.37 * 0.4 * V**2
TODAY = "--valuation-date 2026-12-20"


@pytest.fixture
def value(run, save):
    save("age,qx\n65,0.2\n66,0.5\n67,1\n", "m.csv")
    save("age,qx\n65,0.1\n66,0.3\n67,1\n", "f.csv")
    save("age,male,female\n65,0.2,0.1\n66,0.5,0.3\n67,1,1\n", "mf.csv")

    def value(content, options="--table m.csv"):
        return run(f"annuity --timing due --input {save(content, 'list.csv').name} {options}")

    return value


@pytest.mark.parametrize(
    "content, options, expected",
    [
        ("age,gender,rate\n65,F,3%", "--table mf.csv", [WOMAN]),
        ("age,sex,rate\n65,M,3%\n65,F,3%", "--table male=m.csv --table female=f.csv", [MAN, WOMAN]),
        ("Age,Rate (%),Amount\n65,3,1000", "--table m.csv", [1000 * MAN]),
        ("Alter;Zins in %;Rente\n65;3,0;1.000,50 €", "--table m.csv", [1000.5 * MAN]),
        ('age,rate,amount\n65,3%,"$1,000.00"\n65,3%,CHF 2', "--table m.csv", [1000 * MAN, 2 * MAN]),
        ("Police;Alter;Geschlecht;Zins;Rente\nA1;65;w;3%;10", "--table mf.csv", [10 * WOMAN]),
        ("Âge;Sexe;Taux\n65;homme;3%\n65;Femme;3%", "--table mf.csv", [MAN, WOMAN]),
        ("age,sex,rate\n65,männlich,3%\n65,weiblich,3%", "--table mf.csv", [MAN, WOMAN]),
        ("age,sex,rate\n65,1,3%\n65,2,3%", "--table mf.csv", [MAN, WOMAN]),
        ("age,table,rate\n65,f.csv,3%\n65,,3%", "--table m.csv", [WOMAN, MAN]),
        ("x,rate\n65,3%", "--table m.csv --map x=age", [MAN]),
        ("age,start_age,rate\n65,66,3%\n65,60,3%", "--table m.csv", [MAN - 1, MAN]),
        ("age,end_age,rate\n65,66,3%\n65,,3%", "--table m.csv", [1, MAN]),
        (
            "age,sex,also_age\n65,m,65\n65,f,65\n65,m,",
            "--table mf.csv --rate 3% --reversion 60%",
            [MAN + 0.6 * WIDOW, WOMAN + 0.6 * WIDOWER, MAN],
        ),
        (
            "age,sex,also_age,also_sex,reversion\n65,m,65,m,50%\n65,m,65,,100%\n65,m,65,,",
            "--table mf.csv --rate 3%",
            [MAN + 0.5 * (0.2 * 0.8 * V + 0.6 * 0.4 * V**2), MAN + WIDOW, MAN],
        ),
        (
            "age,also_age,also_table,status\n65,65,f.csv,reversionary\n65,65,f.csv,last-survivor",
            "--table m.csv --rate 3%",
            [WIDOW, MAN + WIDOW],
        ),
    ],
)
def test_lists_as_people_keep_them(value, content, options, expected):
    assert value(content, options).numbers("value") == approx(expected, rel=1e-14)


def test_look_alikes_are_named_and_taken_only_on_request(value):
    content = "Policy,Age,Rate,Term (years),Amount (EUR)\nA1,65,3%,2,1000"
    found = value(content)
    assert found.number() == approx(MAN)
    assert all(word in found.err for word in ("Age, Rate", "Term (years)", "Amount (EUR)", "--map"))
    assert value(content, "--table m.csv --map auto").number() == approx(1000 * (1 + 0.8 * V))
    assert value(content, "--table m.csv --map 'Term (years)=term'").number() == approx(1 + 0.8 * V)


def test_a_look_alike_never_overrides_an_option_unasked(value):
    found = value("age,gender,rate\n65,F,3%", "--table mf.csv --sex male")
    assert found.number() == approx(MAN) and "gender (like sex)" in found.err


def test_a_spouse_under_another_name(run, save):
    save("age,rate,also,status\n60,3%,57,reversionary", "list.csv")
    found = run("annuity --table sult --input list.csv")
    assert found.number() == approx(17.5619, abs=5e-5) and "also (like also_age)" in found.err
    mapped = run("annuity --table sult --input list.csv --map auto")
    assert mapped.number() == approx(3.1605, abs=5e-5)


def test_a_repeated_plain_table_gets_a_note(value):
    found = value("age,sex,rate\n65,M,3%", "--table m.csv --table f.csv")
    assert found.number() == approx(WOMAN) and "male=NAME" in found.err


@pytest.mark.parametrize(
    "born",
    ["1961-12-20", "20.12.1961", "20/12/1961", "12/20/1961", "20 Dec 1961", "19611220", "22635"],
)
def test_dates_of_birth(value, born):
    found = value(f"date of birth,rate\n{born},3%", f"--table m.csv {TODAY}")
    assert found.number() == approx(MAN, rel=1e-14)


def test_day_and_month_are_asked_for_unless_another_row_tells(value):
    options, half = f"--table m.csv --rate 0% {TODAY}", "birth_date\n06/07/1961\n"
    refusal = value(half, options)
    assert refusal.code == 2 and "--date-order" in refusal.err

    def by_hand(born):
        past = (datetime.date(2026, 12, 20) - born.replace(year=2026)).days / 365
        return 1 + (0.8 - 0.4 * past + 0.4 * (1 - past)) / (1 - 0.2 * past)

    july, june = by_hand(datetime.date(1961, 7, 6)), by_hand(datetime.date(1961, 6, 7))
    assert value(half, f"{options} --date-order day-first").number() == approx(july)
    assert value(half + "12/20/1961", options).numbers("value")[0] == approx(june)


@pytest.mark.parametrize(
    "content, options, words",
    [
        ("birth_date\n20.12.61", TODAY, "century"),
        ("birth_date\n31.02.1961", TODAY, "not a date"),
        ("birth_date\n2027-01-01", TODAY, "after the valuation date"),
        ("birth_date,age\n1961-12-20,67", TODAY, "not the one stated"),
        ("birth_date\n1961-12-20", "", "--valuation-date"),
        ("age,sex\n65,0\n65,1", "", "which sex is which"),
        ("age,also_age,reversion\n65,65,60", "", "60"),
        ("age\n65", "--reversion 60%", "one other life"),
        ("age\n65", "--map years=age", "no column years"),
        ("age\n65", "--map age=nonsense", "HEADER=NAME"),
    ],
)
def test_refusals_name_the_cause(value, content, options, words):
    refusal = value(content, f"--table mf.csv --sex male --rate 3% {options}")
    assert refusal.code and words in refusal.err and not refusal.out


def test_a_workbook_with_a_title_dates_and_percentages(run, value, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Members")
    for row in (
        ["Pensions in payment"],
        ["Name", "Geburtsdatum", "Zins (%)", "Rente"],
        ["=1", datetime.date(1961, 12, 20), 0.03, 1000],
        ["Summe", None, None, 1000],
    ):
        sheet.append(row)
    sheet["A3"].data_type, sheet["C3"].number_format = "s", "0.0%"
    book.save(tmp_path / "list.xlsx")
    member, total = run(f"annuity --timing due --table m.csv --input list.xlsx {TODAY}").rows
    assert float(member["value"]) == approx(1000 * MAN) and member["Name"] == "'=1"
    assert total["value"] == ""


def test_a_total_row_is_no_member(value):
    content = "policy,age,amount\nTotal Energy Ltd,65,1000\nTotal,,1000"
    found = value(content, "--table m.csv --age 65 --rate 3%")
    assert [row["value"][:8] for row in found.rows] == ["2153.737", ""] and "line 3" in found.err
    assert value(content, "--table m.csv --rate 3% --total").number() == approx(1000 * MAN)


def test_a_sum_with_no_label_gets_a_warning(value):
    options = "--table m.csv --age 65 --rate 3%"
    found = value("id,age,amount\n1,65,10\n,,10", options)
    assert len(found.rows) == 2 and "line 3 has nothing but an amount" in found.err
    assert not value("age,amount\n65,10\n,10", options).err


def test_headers_that_are_blank_repeated_or_broken(value):
    content = 'id,note,age,note,,,"Policy\nnumber"\n1,a,65,b,c,d,e'
    found = value(content, "--table m.csv --rate 3%")
    assert found.out.startswith('id,note,age,note,,,"Policy\nnumber",value')
    (row,) = json.loads(value(content, "--table m.csv --rate 3% --format json").out)
    assert list(row.values()) == ["1", "a", "65", "b", "c", "d", "e", approx(MAN)]
    shown = value(content, "--table m.csv --rate 3% --format table").out
    assert shown.split()[-8:-1] == ["1", "a", "65", "b", "c", "d", "e"]


@pytest.mark.parametrize("quote", ["", '"'])
def test_a_cell_may_be_as_long_as_a_line(value, load, quote):
    long = quote + "x" * 900_000 + quote
    csv.field_size_limit(2**17)  # as a new process has it
    assert long.strip('"') in value(f"age,rate,memo\n65,3%,{long}").out
    csv.field_size_limit(2**17)
    assert list(load(f"age,qx,memo\n65,0.2,{long}\n66,0.5,\n67,1,").qx) == [0.2, 0.5, 1]


SCHEME = (
    "annuity --input members.csv --table male=soa:2585 --table female=soa:2586 "
    "--improvement male=soa:2583 --improvement female=soa:2584 --base-year 2012 "
    "--valuation-date 2026-12-31 --start-age 65 --reversion 60% --timing due --frequency 12 "
    "--growth 2%"
)


@pytest.fixture
def members(save):
    """Each member's payments, month by month, from the two published tables of each life."""
    random, today, lines, flows = np.random.default_rng(7), datetime.date(2026, 12, 31), [], []

    def life(sex, born):
        table, scale = {"M": ("soa:2585", "soa:2583"), "F": ("soa:2586", "soa:2584")}[sex]
        lx = z.load_table(table, improvement=scale, base_year=2012, birth_year=born.year).lx
        age = 2026 - born.year + (today - born.replace(year=2026)).days / 365
        alive = lambda t: np.interp(age + t, range(len(lx) + 1), [*lx, 0])  # noqa: E731
        return age, lambda t: alive(t) / alive(0)

    for number in range(40):
        born = [datetime.date(*random.integers([1935, 3, 1], [2000, 13, 29])) for _ in "xy"]
        sex, other = random.permutation(["M", "F"])
        (age, own), (_, spouse), is_wed = life(sex, born[0]), life(other, born[1]), number % 5 > 0
        months = np.arange(1300)
        times = max(65 - age, 0) + months / 12
        chance = own(times) + is_wed * 0.6 * (1 - own(times)) * spouse(times)
        flows.append((times, (number + 1) * 1.02 ** (months // 12) * chance / 12))
        lines.append(f"{sex},{born[0]:%d.%m.%Y},{born[1] if is_wed else ''},{number + 1}")
    save("\n".join(["sex,birth_date,also_birth_date,amount", *lines]), "members.csv")
    return flows


def test_a_scheme_by_member_and_in_total(run, members):
    expected = [paid @ 1.03**-times for times, paid in members]
    assert run(f"{SCHEME} --rate 3%").numbers("value") == approx(expected, rel=1e-12)
    total = run(f"{SCHEME} --total --rate 2%:4% --sensitivity --payments flows.csv")
    times, paid = map(np.concatenate, zip(*members, strict=True))
    present = paid * np.array([[1.02], [1.03], [1.04]]) ** -times
    assert total.numbers("value") == approx(present.sum(1), rel=1e-12)
    assert total.numbers("duration") == approx(present @ times / present.sum(1), rel=1e-12)
    again = run("cashflow flows.csv --rate 2%:4%")
    for column in "value", "duration", "modified_duration", "convexity":
        assert again.numbers(column) == approx(total.numbers(column), rel=1e-9)


def test_a_scheme_on_a_curve(run, save, members):
    save("term,rate\n1,1%\n30,4%\n", "curve.csv")
    expected = [paid @ (1 + np.interp(t, [1, 30], [0.01, 0.04])) ** -t for t, paid in members]
    found = run(f"{SCHEME} --curve curve.csv")
    assert found.numbers("value") == approx(expected, rel=1e-12)
    flat = [
        paid @ (1 + i) ** -t for (t, paid), i in zip(members, found.numbers("rate"), strict=True)
    ]
    assert flat == approx(expected, rel=1e-11)
    assert run(f"{SCHEME} --curve curve.csv --total").number() == approx(sum(expected), rel=1e-12)


def test_in_python_tables_and_other_lives_differ_by_row():
    men, women = z.LifeTable([0.2, 0.5, 1], 65), z.LifeTable([0.1, 0.3, 1], 65)
    terms = {"also": [([women, men, men], [65, 65, np.nan])], "reversion": 0.6, "timing": "due"}
    expected = [MAN + 0.6 * WIDOW, WOMAN + 0.6 * WIDOWER, MAN]
    assert z.annuity([men, women, men], 65, 0.03, **terms) == approx(expected)
    together = z.total_payments([men, women, men], 65, [1, 10, 100], **terms)
    assert together.value(0.03) == approx(np.dot(expected, [1, 10, 100]))


@pytest.mark.parametrize("old_rates", [[0.04], [0.03, 0.05], [0.03, 0.04, 0.05]])
@pytest.mark.parametrize("terms", [{}, {"timing": "due", "frequency": 12, "term": 20}])
def test_moves_of_many_ages_equal_each_alone(old_rates, terms):
    ages = np.random.default_rng(3).uniform(20, 90, 40)
    method = "auto,taylor-2,palmqvist" if len(old_rates) == 1 else "auto,A,G,AH"
    many = z.move("hm", ages, 0.045, old_rates, method=method, **terms)
    for row in range(0, 40, 13):
        alone = z.move("hm", ages[row], 0.045, old_rates, method=method, **terms)
        for name in "value", "exact", "lower", "upper":
            assert many[name][many["age"] == ages[row]] == approx(alone[name], rel=1e-9)
