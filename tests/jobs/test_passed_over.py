"""Nothing in a file of members that could change its total is passed over in silence."""

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z

TOTAL = "annuity --table sult --rate 3% --total --input -"


def members(header, *cells):
    rows = zip(["a1,65,1000", "a2,70,2500", "a3,58,1700"], cells, strict=True)
    return f"id,age,amount,{header}\n" + "".join(f"{row},{cell}\n" for row, cell in rows)


@pytest.mark.parametrize(
    "column",
    [
        ("count", 1, 2, 3),
        ("No. of members", 12, 5, 20),
        ("Anzahl", 1, 1, 4),
        ("n", 40, 7, 40),
        ("policy_count", 3, 1, 1),
        ("paid", "monthly", "yearly", "yearly"),
        ("Einheit", "pro Monat", "pro Monat", "pro Monat"),
        ("period", "M", "A", "Q"),
        ("monthly pension", 50, 0, 20),
        ("Status", "P", "P", "D"),
        ("Member Status", "Deferred", "Deferred", "Deferred"),
        ("category", "Pensioner", "Pensioner", "Active"),
        ("remark", "", "deceased", ""),
        ("Date of death", "", "2024-03-01", ""),
        ("alive", "Y", "N", "Y"),
        ("unit", "EUR/month", "EUR/year", "EUR/year"),
        ("currency", "EUR", "USD", "EUR"),
        ("years to retirement", 0, 0, 7),
        ("form", "Life", "J&S 50%", "Life"),
        ("NRA", 65, 65, 65),
        ("Ret. age", 60, 60, 60),
        ("retirement date", "2020-01-01", "2015-06-01", "2093-01-01"),
        ("Spouse DOB", "1962-01-01", "", ""),
        ("widow's pension", 500, 0, 0),
        ("married", "Y", "N", "N"),
        ("escalation", "3%", "0%", "0%"),
        ("Payment frequency", 12, 12, 1),
        ("Guarantee period", 5, 0, 0),
    ],
    ids=str,
)
def test_a_column_that_could_change_the_total_gets_a_warning(run, column):
    found, plain = run(f"{TOTAL} --quiet", members(*column)), run(TOTAL, members("x", "", "", ""))
    assert found.number() == plain.number()
    assert found.err.startswith(f"Warning: standard input: the column {column[0]} is not used")
    assert not run(f'{TOTAL} --quiet --pass-through "{column[0]}"', members(*column)).err


@pytest.mark.parametrize(
    "column, options",
    [
        (("name", "Ann Dead Reckoning Smith", "Total Energy Ltd", "Sumner"), ""),
        (("number", 1, 2, 3), ""),
        (("number", 70432, 10988, 55120), ""),
        (("count", 1, 1, 1), ""),
        (("per", "year", "year", "year"), ""),
        (("monthly pension", 83.33, 208.33, 141.67), ""),
        (("status", "retired", "Widow", "in payment"), ""),
        (("status", "P", "P", "P"), ""),
        (("status", "pensioner", "pensioner", "deferred"), "--start-age 65"),
        (("alive", "Y", "Y", "Y"), ""),
        (("currency", "EUR", "EUR", "EUR"), ""),
        (("state", "TX", "NY", "CA"), ""),
        (("retirement age", 60, 65, 55), ""),
        (("retirement age", 65, 65, 65), "--start-age 65"),
        (("retirement date", "2020-01-01", "2015-06-01", "2021-01-01"), ""),
        (("spouse age", "", "", ""), ""),
        (("spouse name", "Bo", "", ""), ""),
        (("married", "N", "no", ""), ""),
        (("gender", "m", "f", "f"), ""),
        (("date of birth", "1960-01-01", "1955-01-01", "1967-01-01"), ""),
        (("escalation", "0%", "0", ""), ""),
        (("Payment frequency", 12, "monthly", 12), "--frequency 12"),
        (("salary", 52000, 61000, 47000), ""),
        (("note", "lump sum", "total disability", ""), ""),
    ],
    ids=str,
)
def test_a_sound_file_gets_none(run, column, options):
    found = run(f"{TOTAL} {options}", members(*column))
    assert "Warning" not in found.err and "3 rows, aged 58 to 70" in found.err


def test_the_note_before_a_total(run):
    found = run(f"{TOTAL} --map Rente=amount", "Nr,age,Rente\n1,65.5,1000.25\n2,70,12000\n")
    assert found.err == (
        "Note: standard input: 2 rows, aged 65.5 to 70, with amounts that sum to 13,000.25 a year. "
        "The columns used are age, Rente as amount. Only passed through: Nr\n"
    )


@pytest.mark.parametrize(
    "content, words",
    [
        ("id,age,AB2024\n1,65,12000\n2,70,9000\n", "--map AB2024=amount"),
        ("age,monthly benefit\n65,100\n", "benefit=monthly_amount"),
        ("Pensions in £000\nage,amount\n65,12\n", "'Pensions in £000'"),
        ("age,Rente (TEUR)\n65,12\n", "column Rente (TEUR)"),
        ("age,amount,note\n65,900,early\n70,1,250\n", "1,250 is read as 1"),
        ("id,age,amount\n1,65,10\n2,70,20\nAll (2 rows),67.5,30\n", "line 4 looks like"),
        ("age,amount in k€\n65,12\n", "looks like the amount"),
        ("age,amount\n", "no row to value"),
        ("id,age,amount\nScheme,67,30\na1,65,10\na2,70,20\n", "line 2 looks like the sum"),
        ("name,age,amount\nAnn,60,10\nBo,70,20\nEveryone,65,30\n", "line 4 looks like the sum"),
        ("id,age,amount\na1,65,10\nNorth total,65,11\n", "line 3 looks like the sum"),
        ("id,age,amount\na1,60,10\na2,70,20\nTotal Energy,80,30\n", "line 4 looks like the sum"),
    ],
)
def test_other_doubts(run, content, words):
    found = run(f"{TOTAL} --quiet", content)
    assert found.code == 0 and words in found.err


@pytest.mark.parametrize(
    "content, members, warns",
    [
        ("sex,age,amount\nm,65,10\nTotal,,10\n", {65: 10}, False),
        ("sex,age,amount\nm,65,10\ntotal,70,10\n", {65: 10, 70: 10}, False),
        ("id,age,amount\na,65,10\nb,70,20\nAverage,,15\n", {65: 10, 70: 20}, False),
        ("health,age,amount\ngood,65,10\naverage,70,20\n", {65: 10, 70: 20}, False),
        (
            "health,age,amount\ngood,60,10\npoor,70,20\naverage,65,5\n",
            {60: 10, 70: 20, 65: 5},
            True,
        ),
        ("age,amount,health\n65,10,good\n70,10,average\n", {65: 10, 70: 10}, False),
        ("age,amount,cover\n65,10,partial\n70,20,total\n", {65: 10, 70: 20}, False),
        ("age,amount,cover\n65,10,partial\n70,10,total\n", {65: 10, 70: 10}, True),
        ("age,amount,cover\n60,1,half\n62,2,half\n70,3,total\n", {60: 1, 62: 2, 70: 3}, True),
        ("cover,age,amount\npartial,65,10\ntotal,70,20\n", {65: 10}, True),
        ("sex,age,amount\nm,60,1\nf,70,2\nTotal,65,3\n", {60: 1, 70: 2, 65: 3}, True),
    ],
)
def test_a_word_for_a_total_may_describe_a_member(run, content, members, warns):
    found = run(TOTAL, content)
    value = sum(amount * z.annuity("sult", age, 0.03) for age, amount in members.items())
    assert found.number() == approx(value) and ("Warning" in found.err) == warns


def test_a_spouse_with_no_share_gets_a_warning(run):
    found = run(f"{TOTAL} --map auto --quiet", "age,amount,spouse age\n65,1000,62\n")
    assert "until the first death" in found.err


def test_h_and_m_matter_only_where_the_sex_does(run):
    content = "age,sex\n65,H\n65,M\n"
    assert run(TOTAL, content).number() == approx(2 * z.annuity("sult", 65, 0.03))
    assert run(TOTAL.replace("sult", "us-2000"), content).code == 1
    assert "both are taken as male" in run(TOTAL.replace("sult", "us-2000"), content + "65,F").err


@pytest.mark.parametrize("seed", range(5))
def test_subtotals_are_left_out_wherever_the_chunks_end(run, monkeypatch, seed):
    monkeypatch.setattr("zinsfuss.cases.run.CHUNK_CHARACTERS", 100)
    random, lines, total = np.random.default_rng(seed), ["id,term,amount"], 0
    for group in range(12):
        amounts = random.integers(1, 1000, random.integers(1, 9))
        lines += [
            *(f"m{n},1,{a}" for n, a in enumerate(amounts)),
            f"G{group} Total,1,{sum(amounts)}",
        ]
        total += sum(amounts)
    lines.append(f"Scheme total,1,{total}")
    found = run("annuity --certain --rate 0% --total --input -", "\n".join(lines))
    assert found.number() == total and "Warning" not in found.err


@pytest.mark.parametrize(
    "content, value, warns",
    [
        ("time,amount\n1,100\n2,100\n3,200\n", 400, False),
        ("time,amount,note\n1,100,\n2,100,\n3,200,lump sum\n", 400, False),
        ("time,amount\n1,100\n2,100\nTotal,200\n", 200, False),
        ("time,amount\n1,100\n2,100\n2,200\n", 400, True),
        ("time,amount\n1,1.500\n2,2.500\n", 4, True),
    ],
)
def test_payments_are_weighed_too(run, content, value, warns):
    found = run("cashflow - --rate 0%", content)
    assert found.number() == value and ("Warning" in found.err) == warns
