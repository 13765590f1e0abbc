"""One table, saved in many ways, must load alike; what is wrong or unclear must be refused."""

import gzip
import io
import zipfile

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z

AGES = range(60, 68)
Q = [0.008, 0.0125, 0.025, 0.05, 0.2, 0.25, 0.5, 1.0]
L = [1000000, 992000, 979600, 955110, 907354.5, 725883.6, 544412.7, 272206.35]
HALF = [q / 2 for q in Q[:-1]] + [1.0]


def lines(form, end="\n", ages=AGES):
    return "".join(
        form.format(x=x, y=x + 1, q=q, h=h, l=n, p=1 - q, d=n * q, m=q / (1 - q / 2), k=1000 * q)
        + end
        for x, q, h, n in zip(ages, Q, HALF, L, strict=False)
    )


def commas(text):
    return text.replace(".", ",")


PLAIN = "age,qx\n" + lines("{x},{q}")
GERMAN = "Alter;Überlebende\n" + commas(lines("{x} Jahre;{l}"))
FORMS = {
    "plain": PLAIN,
    "mark": b"\xef\xbb\xbf" + PLAIN.encode(),
    "utf-16": GERMAN.encode("utf-16"),
    "utf-16 unmarked": GERMAN.encode("utf-16-be"),
    "windows-1252": GERMAN.encode("cp1252"),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "gzip": gzip.compress(PLAIN.encode()),
    "tabs": "Âge\tSurvivants\n" + commas(lines("{x} ans\t{l:,.2f}").replace(",", "\u202f")),
    "spaces": "Life table, 2019\n\n  Age     q(x)   e(x)\n" + lines("{x:5} {q:8.4f}  12.30"),
    "one space, decimal commas": "x qx\n" + commas(lines("{x} {q}")),
    "spaces and spaced thousands": "Exact age   Number living\n"
    + lines("{x}   {l:,.2f}").replace(",", " "),
    "spaces and words": "Alter qx\n" + lines("{x} Jahre {q}"),
    "swiss thousands": "x;lx\n" + lines("{x};{l:,.2f}").replace(",", "'"),
    "german thousands": "x;lx\n" + lines("{x};{l:,.2f}").translate(str.maketrans(",.", ".,")),
    "quoted thousands": "x,lx\n" + lines('{x},"{l:,.2f}"'),
    "quoted decimal commas": "x,qx\n" + lines('{x},"{q}"').replace(".", ","),
    "capitals": "AGE,LX\n" + lines("{x},{l}"),
    "lx before Lx": "x,Lx,lx,Tx\n" + lines("{x},{d},{l},{y}"),
    "q before a rounded l": "x,lx,qx\n" + lines("{x},{l:.1e},{q}"),
    "subscripts": "x,qₓ\n" + lines("{x},{q}"),
    "words": "Age,Probability of dying between ages x to x+1,Expectation of life at age x\n"
    + lines("{x}-{y},{q},9.5"),
    "age from and to": "age_from,age_to,nqx\n" + lines("{x},{y},{q}"),
    "zeros": "age,q\n" + lines("{x:03},{q:e}"),
    "numpy": lines("{x:.18e} {q:.18e}"),
    "per mille": "Alter;q(x) in ‰\n" + commas(lines("{x};{k}")),
    "1000 q": "Age,1000qx\n" + lines("{x},{k}"),
    "unit row": "Age,qx\n,(per 1000)\n" + lines("{x},{k}"),
    "unit in the title": "Rates of mortality per 1,000\nAge,Rate\n" + lines("{x},{k}"),
    "percent signs": "Age,qx\n" + lines("{x},{q:.2%}"),
    "per 100 000": "Âge;Quotient de mortalité pour 100 000\n" + lines("{x};{k:.1f}e2"),
    "insee": "Âge x;Survivants S(x) à l'âge x;Espérance de vie E(x)\n" + lines("{x};{l};9"),
    "french words": "Âge;Quotient de x à x+1\n" + lines("{x};{q}"),
    "a total that is no sex": "Males\nx,qx,Total years lived\n" + lines("{x},{q},{l}"),
    "eurostat": "indic_de,sex,age,geo,TIME_PERIOD,OBS_VALUE\n"
    + lines("PROBDEATH,F,Y{x},DE,2020,{q}").replace("Y67", "Y_GE67"),
    "figures before the ages": "OBS_VALUE,age,indic_de\n" + lines("{q},Y{x},PROBDEATH"),
    "p": "age,px\n" + lines("{x},{p}"),
    "d": "age,dx\n" + lines("{x},{d}").replace("67,", "67+,"),
    "m": "age,mx\n" + lines("{x},{m}"),
    "no header, q": lines("{x},{q}"),
    "no header, l": lines("{x}\t{l}"),
    "unknown header": "Edad,Tasa\n" + lines("{x},{q}"),
    "row numbers": ",age,qx\n" + lines("{d:.0f},{x},{q}"),
    "r": '"","age","qx"\n' + lines('"{y}",{x},{q}'),
    "figures first": "qx,age\n" + lines("{q},{x}"),
    "falling ages": "age,qx\n" + "".join(reversed(lines("{x},{q}").splitlines(True))),
    "titles and footers": "Table 3,,,\nVersion,2,,\n,,,\n,Age,,q(x)\n,(1),,(2)\n"
    + lines(",{x},,{q}\n,,,")
    + ",Total,,2.0455\n1) Provisional,,,\nSource: Office,2020,,\n",
    "numbered columns": "Age,lx,qx\n1,2,3\n" + lines("{x},{l},{q}"),
    "comments": "# made in 2020, by age\n" + PLAIN + "# end\n",
    "pages": PLAIN.replace("64,", "\nPage 2\nage,qx\n64,"),
    "folded": "x,qx,x,qx\n" + "".join(f"{60 + i},{Q[i]},{64 + i},{Q[4 + i]}\n" for i in range(4)),
    "across": "age," + ",".join(map(str, AGES)) + "\nqx," + ",".join(map(str, Q)),
    "long": "Age,Element,VALUE\n"
    + lines("{x} years,Number of survivors (lx),{l:.0f}\n{x} years,Death probability (qx),{q}"),
    "markdown": "| age | qx |\n|---|---|\n" + lines("| {x} | {q} |"),
    "excel's sep line": "sep=;\n" + PLAIN.replace(",", ";"),
    "padded with ones": PLAIN + "68,1\n69,1\n",
}
TWO = {
    "side by side": "age,qx_male,qx_female\n" + lines("{x},{q},{h}"),
    "letters": "age,M,F\n" + lines("{x},{q},{h}"),
    "french letters": "age;qx H;qx F\n" + commas(lines("{x};{q};{h}")),
    "merged cells": ",Männer,,Frauen,\nAlter,ex,qx,ex,qx\n" + lines("{x},1,{q},1,{h}"),
    "centred cells": ",,Males,,,Females,\nAge,qx,ex,Tx,qx,ex,Tx\n" + lines("{x},{q},1,1,{h},1,1"),
    "measure above": ",lx,,qx,\nAge,Male,Female,Male,Female\n" + lines("{x},{l},{l},{q},{h}"),
    "own ages": "Hommes,,,Femmes,\nx,qx,,x,qx\n" + lines("{x},{q},,{x},{h}"),
    "spaced": "          Males          Females\nAge     qx     ex      qx     ex\n"
    + lines("{x}  {q:.5f}  10.0  {h:.5f}  11.0"),
    "interleaved": "sex,age,qx\n" + lines("F,{x},{h}\nM,{x},{q}"),
    "coded": "Age,Sex,q(x)\n" + lines("{x},1,{q}") + lines("{x},2,{h}"),
    "unnamed key": lines("male,{x},{q}") + lines("female,{x},{h}"),
    "key written once": "Geschlecht;Alter;qx\nmännlich"
    + lines(";{x};{q}")
    + "weiblich"
    + lines(";{x};{h}"),
    "stacked": "Males\n" + PLAIN + "\nFemales\nage,qx\n" + lines("{x},{h}"),
    "stacked under one header": "age,qx\nMen,\n" + lines("{x},{q}") + "Women,\n" + lines("{x},{h}"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_table(load, form):
    table = load(FORMS[form])
    assert (table.first_age, list(table.qx)) == (60, approx(Q, rel=1e-9))


@pytest.mark.parametrize("form", TWO)
def test_two_sexes_are_picked_and_never_guessed(load, form):
    assert load(TWO[form], sex="male").qx == approx(Q)
    assert load(TWO[form], sex="female").qx == approx(HALF)
    with pytest.raises(z.TableError, match=r"(?s)(?=.*--sex male)(?=.*--sex female)"):
        load(TWO[form])


@pytest.mark.parametrize(
    "content, offer, options",
    [
        ("age,2018,2019\n" + lines("{x},{q},{h}"), "--year 2018\n  --year 2019", {"year": 2019}),
        ("Year Age qx\n" + lines("2018 {x} {q}") + lines("2019 {x} {h}"), "--year", {"year": 2019}),
        ("age,A,B\n" + lines("{x},{q},{h}"), "--column A\n  --column B", {"column": "b"}),
        (lines("{x},{q},{h}"), "--column 2\n  --column 3", {"column": 3}),
        (
            "Land,age,qx\n" + lines("CH,{x},{q}\nAT,{x},{h}"),
            "--where Land=CH\n  --where Land=AT",
            {"where": {"land": "at"}},
        ),
        (
            "age,qx,class\n" + lines("{x},{q},smoker\n{x},{h},other"),
            "--where class=",
            {"where": {"class": "other"}},
        ),
        (PLAIN + lines("{x},{h}"), "--where table=2", {"where": {"table": 2}}),
        (
            "Staff\n" + PLAIN + "Pensioners\nage,qx\n" + lines("{x},{h}"),
            "Pensioners",
            {"where": {"table": "pension"}},
        ),
    ],
)
def test_other_choices_are_listed_with_their_option(load, content, offer, options):
    with pytest.raises(z.TableError) as refusal:
        load(content)
    assert offer in str(refusal.value)
    assert load(content, **options).qx == approx(HALF)


@pytest.mark.parametrize(
    "content",
    [
        "age,male,female\n0,0.1,0.2\n1,0.5,0.3\n2,,0.4\n3,-,0.9\n",
        "age  male  female\n0    0.1   0.2\n1    0.5   0.3\n2          0.4\n3          0.9\n",
    ],
)
def test_ragged_ends(load, content):
    assert list(load(content, sex="male").qx) == [0.1, 0.5, 1]
    assert list(load(content, sex="female").qx) == [0.2, 0.3, 0.4, 0.9, 1]


def test_a_point_that_can_only_be_thousands(load):
    table = load("Alter;lx\n0;100.000\n1;50.000\n2;1.000\n3;800\n4;0\n")
    assert table.qx == approx([0.5, 0.98, 0.2, 1])


def test_a_point_that_may_be_either_is_asked_about(load):
    content = "x;lx\n0;100.000\n1;50.000\n2;40\n"
    with pytest.raises(z.TableError, match=r"line 2.*--decimal"):
        load(content)
    assert load(content, decimal="point").qx[1] == approx(0.2)


def test_an_open_age_group_leaves_the_end_open(load):
    assert load(PLAIN.replace("67,", "67+,")).open_ended and not load(PLAIN).open_ended


@pytest.mark.parametrize(
    "content, complaint",
    [
        (PLAIN.replace("0.05", "1.05"), "line 5.*outside 0..1"),
        (PLAIN.replace("0.05", "-0.05"), "line 5.*impossible"),
        (PLAIN.replace("0.05", "0.O5"), "line 5.*not a number"),
        (PLAIN.replace("67,1.0", "67,#DIV/0!"), "line 9.*not a number"),
        (PLAIN.replace("0.05", "1"), "line 6.*nobody reaches"),
        (PLAIN.replace("63,0.05\n", ""), "line 5.*age 63 is missing"),
        (PLAIN.replace("0.05", ""), "line 6.*age 63 is missing"),
        (PLAIN.replace("63,", "62,"), "line 5: age 62 is repeated"),
        (PLAIN.replace("67,", "6T,"), "line 9: .*not a whole age"),
        (PLAIN.replace("67,", "#REF!,"), "line 9: '#REF!' is not a number"),
        (PLAIN.replace("67,", ","), "line 9: .*not a whole age"),
        (PLAIN.replace("63,", "62.5,"), "line 5: .*not a whole age"),
        (PLAIN.replace("67,", "6700000,"), "line 9: .*limit"),
        (PLAIN.replace("63,", '63,"'), "line 5.*quotation"),
        (PLAIN.replace(".", ","), "line 2.*cells under a header"),
        (PLAIN.replace("\n", ",\n").replace("0.0", "0,0"), "line 2"),
        ("age,lx\n0,1000\n1,900\n2,950\n", "line 4.*rises"),
        ("age,qx\n" + lines("{x},{k}"), "line 2.*--unit"),
        ("age,figure\n" + lines("{x},{k}"), "--measure"),
        ("age,ex\n" + lines("{x},{k}"), "no life table can be built"),
        ("age,Dx,Nx\n" + lines("{x},{l},{l}"), "no life table can be built"),
        ("age,dx\n60,5\n61,6\n62,7\n", "deaths stop"),
        ("0,20,0.1\n1,21,0.2\n2,22,0.3\n", "two columns could be the ages"),
        ("", "holds no table"),
        (b"\x00\x01\x02\x03binary" * 99, "not a text file|not valid"),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-12], "cut short"),
        ('<!DOCTYPE x [<!ENTITY a "b">]><XTbML>&a;</XTbML>', "entities"),
        ("<html><body></body></html>", "not XTbML"),
    ],
)
def test_refusals_name_the_line_and_the_cause(load, content, complaint):
    with pytest.raises(z.TableError, match=complaint):
        load(content)


def test_a_file_for_the_other_sex_is_refused(load):
    with pytest.raises(z.TableError, match="no table with sex female"):
        load("Life table, males\n" + PLAIN, sex="female")
    with pytest.raises(z.TableError, match="not a table for sex female"):
        z.load_table("us-2000-male", sex="female")


@pytest.mark.parametrize("measure", ["lx", "qx"])
def test_abridged_tables_are_refused_or_expanded(load, measure):
    full, ages = z.load_table("us-2000-female"), [0, 1, *range(5, 101, 5)]
    living = full.lx[ages]
    figures = living if measure == "lx" else 1 - np.append(living[1:], 0) / living
    content = f"age,{measure}\n" + "".join(f"{x},{n}\n" for x, n in zip(ages, figures, strict=True))
    with pytest.raises(z.TableError, match=r"abridged.*--expand"):
        load(content)
    expanded = load(content, expand=True)
    assert expanded.lx[ages] == approx(living)
    assert z.annuity(expanded, [22, 63], 0.03, term=35) == approx(
        z.annuity(full, [22, 63], 0.03, term=35), rel=1e-4
    )


def test_the_human_life_table_databases_layout(load):
    header = "Country,Region,Ref-ID,Year1,Year2,TypeLT,Sex,Age,AgeInt,m(x),q(x),l(x),L(x)\n"
    content = header + "".join(
        lines(f"{land},0,10.01,1931,1933,1,{sex},{{x}},1,{{m}},{{{rate}}},{{l}},{{d}}")
        for land in ("AAA", "BBB")
        for sex, rate in ((1, "q"), (2, "h"))
    )
    content += "".join(f"BBB,0,10.01,1931,1933,2,2,{x},5,0.1,0.1,9,9\n" for x in (60, 65, 70, 75))
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as folder:
        folder.writestr("res", content)
    assert load(archive.getvalue(), where={"Country": "BBB"}, year=1931, sex="female").qx == approx(
        HALF
    )
    assert load(content, where={"Country": "AAA", "Sex": 1}).qx == approx(Q)


def test_a_file_too_large_to_hold_is_narrowed_as_it_streams(load, monkeypatch):
    monkeypatch.setattr("zinsfuss.files.tables.blocks.MAX_CELLS", 200)
    content = "Year,Age,qx\n" + "".join(lines(f"{year},{{x}},{{q}}") for year in range(1900, 1950))
    assert load(content, year=1931).qx == approx(Q)
    with pytest.raises(z.TableError, match="--where Year=1900"):
        load(content)


def test_where_follows_a_key_that_is_written_once(load):
    assert load(TWO["key written once"], where={"Geschlecht": "weiblich"}).qx == approx(HALF)


def workbook(kind, sheets, path):
    if kind == "xlsx":
        import openpyxl

        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
    elif kind == "xls":
        import xlwt

        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for (row, column), cell in np.ndenumerate(np.array(rows, object)):
                sheet.write(row, column, cell)
    else:
        from odf import opendocument, table, text

        book = opendocument.OpenDocumentSpreadsheet()
        for name, rows in sheets.items():
            book.spreadsheet.addElement(sheet := table.Table(name=name))
            for row in rows:
                sheet.addElement(line := table.TableRow())
                for cell in row:
                    kinds = (
                        {"valuetype": "string"}
                        if isinstance(cell, str)
                        else {"valuetype": "float", "value": cell}
                    )
                    line.addElement(element := table.TableCell(**kinds))
                    element.addElement(text.P(text=str(cell)))
    book.save(str(path))
    return path


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks(tmp_path, kind):
    sheets = {
        name: [["Age", "qx"], *map(list, zip(AGES, rates, strict=True))]
        for name, rates in (("Males", Q), ("Females", HALF))
    }
    path = workbook(
        kind, {"Notes": [["About", "these tables"]], **sheets}, tmp_path / f"book.{kind}"
    )
    assert z.load_table(path, sheet="males").qx == approx(Q)
    assert z.load_table(path, sex="female").qx == approx(HALF)
    with pytest.raises(z.TableError, match=r"--sex male\n  --sex female"):
        z.load_table(path)


def test_standard_input(run):
    assert run("annuity --table - --age 65 --rate 0", FORMS["gzip"]).number() == approx(
        0.75 + 0.375
    )


def test_the_size_limit_counts_after_decompression(load, monkeypatch):
    monkeypatch.setattr("zinsfuss.files.source.MAX_FILE_BYTES", 2**20)
    with pytest.raises(z.TableError, match="limit of 1 MB"):
        load(gzip.compress((PLAIN + (" " * 999 + "\n") * 2000).encode()))


@pytest.mark.parametrize(
    "file, options, rate, right",
    [
        ("destatis_Sterbetafel2022-2024.csv", {"sex": "male"}, 0.03, 13.658938),
        ("destatis_Sterbetafel2022-2024.csv", {"sex": "female"}, 0.03, 15.517904),
        ("hmd_USA_mltper_1x1.txt", {"year": 2019}, 0.03, 13.975027),
        ("ssa_PerLifeTables_M_Hist_TR2020.csv", {"year": 2017}, 0.023, 14.634416),
        (
            "ons_nationallifetables3yearuk.xlsx",
            {"sheet": "2017-2019", "sex": "male"},
            0.03,
            14.283473,
        ),
        (
            "ons_nationallifetables3yearuk.xlsx",
            {"year": "2017-2019", "sex": "female"},
            0.03,
            15.614028,
        ),
        ("fr_TH00-02.csv", {}, 0.03, 13.165908),
        ("soa_t17.csv", {}, 0.03, 14.224853),
        ("soa_t428.csv", {}, 0.03, 12.874442),
        ("soa_t428.csv", {"selected_at": 65}, 0.03, 14.072571),
        ("soa_t1152.csv", {}, 0.03, 15.609196),
        ("soa_t1152.csv", {"selected_at": 65}, 0.03, 16.699589),
    ],
)
def test_publishers_files(real_files, file, options, rate, right):
    table = z.load_table(real_files / file, **options)
    assert z.annuity(table, 65, rate, timing="due") == approx(right, abs=5e-7)
