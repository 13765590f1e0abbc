"""What people type, and what they are told."""

import json
import os
import re
import subprocess
import sys

import pytest
from pytest import approx

import zinsfuss as z

ME = "pension --table us-2010cm --age 65"
COLUMNS = ["choice", "monthly", "value", "break_even_rate", "break_even_age", "chance", "note"]


def shown(run, line):
    found = run(f"{line} --format table")
    assert found.code == 0, found.err
    assert max(map(len, found.out.splitlines())) <= 80 and found.out.count("\n─") == 1
    return " ".join(found.out.split())


def test_the_answer_is_in_sentences_and_in_the_currency_typed(run):
    said = shown(run, f"{ME} --monthly '$1,150' --lump-sum 180k")
    assert "pension $1,150.00 $180,000 3.74% 78.0 74%" in said
    assert said.startswith("The pension is worth most if money earns less than 3.74% a year")
    assert "catches up if you live to 78." in said and said.count("Tax and") == 1
    assert not re.search("[_äā=]", said)
    memo = " ".join(run(f"{ME} --monthly '$1,150' --lump-sum 180k --explain").out.split())
    assert "The lump sum must earn 3.74% a year" in memo and memo.count("three years more") == 1
    assert "catches up with the lump sum at age 78. Your chance of living so long is 74%." in memo


@pytest.mark.parametrize(
    "typed, number, again",
    [
        ("1,200", 1200, "1,200"),
        ("1.200,50", 1200.5, "1.200,50"),
        ("1200,5", 1200.5, "1.200,50"),
        ("1.2k", 1200, "1,200"),
        ("£1.2k", 1200, "£1,200"),
        ("$1,200.25", 1200.25, "$1,200.25"),
        ("€1.200", 1200, "€1.200"),
        ("1 200 €", 1200, "1,200 €"),
        ("CHF 1'200.-", 1200, "CHF 1,200"),
        ("1.2k EUR", 1200, "1,200 EUR"),
    ],
)
def test_amounts_as_money_is_written(run, typed, number, again):
    line = f'{ME} --rate 4% --monthly "{typed}"'
    found = run(line)
    assert found.number("monthly") == number and "Warning" not in found.err
    assert f"pays {again} a month" in run(f"{line} --explain").out


def test_a_currency_that_is_spelt_out_leaves_the_table_in_line():
    line = [
        sys.executable,
        "-m",
        "zinsfuss",
        *f"{ME} --monthly £900 --rate 3% --format table".split(),
    ]
    out = subprocess.check_output(line, env=os.environ | {"PYTHONIOENCODING": "ascii"}, text=True)
    header, row = (text for text in out.splitlines() if "|" in text)
    assert "GBP900" in row and len(header) == len(row)


def test_one_currency_may_be_written_in_two_ways(run):
    for monthly, lump_sum in ("$900", "'USD 150k'"), ("€900", "'150k EUR'"):
        assert run(f"{ME} --monthly {monthly} --lump-sum {lump_sum}").number() == approx(150_000)


def test_one_amount_does_not_change_how_another_is_read(run):
    assert run(f"{ME} --monthly 1,200 --lump-sum 180.000,00").number("monthly") == 1200


def test_data_has_the_columns_and_a_list_adds_its_key(run):
    found = run(f"{ME} --monthly 900 --rate 4% --lump-sum 99k")
    assert list(found.rows[0]) == COLUMNS and "Chance ahead" not in found.err
    rows = json.loads(run(f"{ME} --monthly 900 --rate 3%,4% --or --cola 2% --format json").out)
    assert [list(row) for row in rows] == [[*COLUMNS, "rate"]] * 4
    assert [(r["rate"], r["choice"]) for r in rows] == [(0.03, 1), (0.03, 2), (0.04, 1), (0.04, 2)]


@pytest.mark.parametrize(
    "interest", ["--curve 1y=4%,99y=4%", "--rate 4%/4%/4%", "--rate 3.2% --spread 80bp"]
)
def test_any_way_to_give_interest(run, interest):
    line = f"{ME} --monthly 900 --or --guarantee 10"
    level = run(f"{line} --rate 4%")
    for column in "monthly", "value":
        assert run(f"{line} {interest}").numbers(column) == approx(level.numbers(column))
    assert f"{level.numbers('value')[0]:,.0f} " in shown(run, f"{line} {interest}")


def test_one_life_expectancy_serves_a_list_of_rates(run):
    line = f"{ME} --life-expectancy 12 --monthly 900 --lump-sum 99k --odds --or --cola 1%"
    both, alone = run(f"{line} --rate 3%,5%"), run(f"{line} --rate 5%")
    for column in "break_even_rate", "chance_ahead":
        assert both.numbers(column)[2:] == approx(alone.numbers(column))


def test_a_list_may_mix_flat_and_segment_rates(run):
    first, second = run(f"{ME} --monthly 900 --rate 4%,4%/4%/4%").numbers("value")
    assert first == approx(second)


@pytest.mark.parametrize(
    "line",
    [
        "--lump-sum 180k --or --monthly 1150",
        "--monthly=1150 --or --lump-sum=180k",
        "--monthly 1150 --lump-sum 180k",
    ],
)
def test_the_lump_sum_may_stand_on_either_side_of_or(run, line):
    assert run(f"{ME} {line}").number("break_even_rate") == approx(0.037356, abs=5e-7)


def test_the_person_holds_for_all_choices_and_the_terms_for_one(run):
    line = "pension --monthly 900 --cola 2% --guarantee 5 --or --monthly 900 --age 65 --rate 4%"
    found = run(f"{line} --or --table sult --rate 4% --quiet")
    plain = 12 * 900 * z.annuity("sult", 65, 0.04, timing="due", frequency=12)
    first, second, third = found.numbers("value")
    assert second == approx(plain) and first > plain and third == approx(first) and not found.err


def test_the_heading_says_what_an_early_death_leads_to(run):
    line = f"{ME} --start-age 67 --monthly 900 --rate 4% --spouse-age 60 --survivor 50%"
    assert "nothing is paid, not even to your spouse" in shown(run, line)
    assert "not even to your spouse" in run(line).err
    assert "is still paid" in shown(run, f"{line} --death-before-start survivor")


@pytest.mark.parametrize(
    "line, code, said",
    [
        ("--monthly 1200 --lump-sum 180", 1, "no rate of interest explains"),
        ("--monthly 1200 --lump-sum 1200", 1, "no rate of interest explains"),
        ("--monthly 100 --lump-sum 10m", 1, "more than the pension would pay"),
        ("--monthly 100 --lump-sum 1e17", 1, "more than the pension would pay"),
        ("--monthly 1200 --rate 4% --survivor 50%", 2, "give --spouse-age"),
        ("--monthly 1200 --rate 4% --or --pop-up 1500", 2, "give --spouse-age"),
        ("--monthly 1200 --rate 4% --spouse-age 60 --survivor 50", 1, "from 0% to 100%"),
        ("--monthly 100 --yearly 1200 --rate 4%", 2, "does not go with --monthly"),
        ("--yearly 9k --or --yearly 8k --fractional law", 1, "not given by a law"),
        ("--yearly 9k --rate 4% --fractional law --life-expectancy 9", 2, "scales the table"),
        ("--yearly 0 --rate 4%", 1, "--yearly cannot be 0"),
        ("--yearly 9k --rate 4% --cash -1", 1, "--cash cannot be -1"),
        ("--yearly 9k --rate 4% --or --cash 900k", 1, "the cash alone"),
        ("--lump-sum 99k --rate 4% --refund cash --cash 5k", 1, "separate choices"),
        ("--yearly 9k --rate 4% --tax 20", 1, "under 100%"),
        ("--yearly 9k --lump-sum 99k --lump-sum-tax 100%", 1, "under 100%"),
        ("--yearly 9k --rate 4% --name a --or --name a", 1, "give each its own"),
        ("--yearly 9k --rate 4% --birth-date 1930-01-01", 1, "not the one stated"),
        ("--yearly 9k --rate 4% --survivor 1 --spouse-birth-date 2999-01-01", 1, "birth is after"),
        ("--yearly 9k --rate 4% --fractional woolhouse --guarantee 2.5", 1, "whole number"),
        ("--lump-sum 99k --rate 4% --fractional woolhouse --refund cash", 1, "whole years"),
        ("--yearly 9k --rate 4% --fractional woolhouse --cola 1% --cola-from 66.5", 1, "use udd"),
        ("--monthly 1200 --rate 4% --spouse-age 160 --survivor 1", 1, "age 160 is outside"),
        ("--monthly 1200", 2, "give two of"),
        ("--monthly 1200 --or --cola 2%", 2, "give two of"),
        ("--monthly -5 --rate 4%", 1, "--monthly cannot be -5"),
        ("--monthly 1.200 --rate 4%", 2, "write 1200"),
        ("--monthly $1.200 --rate 4%", 2, "write 1200"),
        ("--monthly 1000,1200 --rate 4%", 2, "is not one amount"),
        ("--monthly £900 --lump-sum $150k", 1, "give them all in one"),
        ("--monthly £900 --rate 4% --or --monthly €800", 1, "give them all in one"),
        ("--rate 4% --cola 1% --or --monthly £900 --or --monthly €800", 1, "give them all in one"),
        ("--monthly 900 --rate 4% --refund cash", 2, "needs --lump-sum"),
        ("--lump-sum 99k --rate 0% --refund cash", 1, "the refund alone"),
        ("--lump-sum 99k --rate -1% --refund instalments", 1, "the refund alone"),
        ("--lump-sum 99k --rate 4% --refund cash --guarantee 5", 1, "separate choices"),
        ("--lump-sum 9k --rate 4% --bridge 900 --bridge-until 70", 1, "the bridge"),
        ("--monthly 900 --rate 4% --bridge 100", 2, "--bridge-until is missing"),
        ("--monthly 900 --rate 4% --bridge 100 --bridge-until 62", 1, "before the pension starts"),
        ("--monthly 900 --rate 4% --cola-from 70", 2, "needs --cola"),
        ("--monthly 900 --rate 4% --cola-before-start 2%", 2, "needs --start-age"),
        ("--monthly 900 --rate 4% --start-age 115", 1, "would never start"),
        ("--monthly 900 --rate 4% --life-expectancy 85", 1, "to live to 85, give 20"),
        ("--monthly 900 --rate 4% --or --age 70", 2, "give --start-age"),
        ("--monthly 900 --rate 4% --or --rate 5%", 2, "holds for all the choices"),
        ("--monthly 900 --rate 4% --or --cola 1% --cola 2%", 2, "its own --or"),
        ("--monthly 900 --rate 4% --or --cola two", 2, "'--cola'"),
        ("--monthly 900 --rate 4% --or --cola", 2, "needs a value"),
    ],
)
def test_nonsense_gets_a_sentence_and_no_number(run, line, code, said):
    found = run(f"{ME} {line}")
    assert (found.code, found.out) == (code, "") and said in " ".join(found.err.split())


@pytest.mark.parametrize(
    "line, said",
    [
        ("--monthly 14,400 --lump-sum 180k", "give --monthly 1200"),
        ("--monthly 6000 --lump-sum 40k --start-age 80", "give --monthly 500"),
        ("--monthly 1200 --lump-sum 180 --start-age 80", "very high beside the lump sum"),
        ("--monthly $24,000 --rate 4%", "give --monthly 2000"),
        ("--monthly 500 --rate 4% --or --monthly 5400 --cola 1%", "give --monthly 450"),
        ("--monthly 1200 --lump-sum 180 --rate 4%", "no rate of interest explains"),
        ("--monthly 900 --rate 4% --guarantee 120", "for 120 months, give 10"),
        ("--monthly 900 --rate 4% --spouse-age 60", "unless --survivor"),
        ("--monthly 900 --or --monthly 700 --lump-sum 90k", "is not paid with any"),
        ("--yearly 12k --or --yearly 9k --lump-sum 45k", "is --cash"),
        ("--yearly 9k --lump-sum 30k", "9,000 a year is very high"),
        ("--monthly 1200 --rate 4% --spouse-age 60 --pop-up 200", "the whole pension"),
        ("--yearly 12k --rate 4% --spouse-age 60 --pop-up 14k", "--pop-up is for a month"),
        ("--yearly 12k --rate 4% --bridge 5k --bridge-until 67", "--bridge is for a month"),
    ],
)
def test_likely_slips_get_a_warning(run, line, said):
    found = run(f"{ME} {line} --quiet")
    assert found.rows and said in found.err


@pytest.mark.parametrize(
    "line",
    ["--monthly ¥150,000 --rate 1%", "--monthly 30k --lump-sum 4.5m", "--yearly 200k --rate 4%"],
)
def test_large_amounts_alone_are_no_slip(run, line):
    found = run(f"{ME} {line} --quiet")
    assert found.rows and not found.err


def test_a_later_choice_may_name_the_currency(run):
    assert "pays £859" in shown(run, f"{ME} --rate 4% --guarantee 10 --or --monthly £900")


def test_a_rate_of_no_meaning_is_not_given_for_another_life_either(run):
    (row,) = run(f"{ME} --rate 4% --monthly 100 --lump-sum 10m --sensitivity").rows
    assert {cell for name, cell in row.items() if name.startswith("break_even_rate")} == {""}


def test_a_table_is_never_chosen_silently(run):
    found = run("pension --age 65 --monthly 900 --rate 4%")
    assert found.code == 2 and "iam-2012" in found.err and "us-2010cm" in found.err
    assert re.search("Germany +de-2022-2024", found.err) and "pensioners live longer" in found.err
    assert "--sex" in run("pension --table iam-2012 --age 65 --monthly 900 --rate 4%").err


def test_a_file_named_like_the_new_table_is_still_read(run, save):
    save("age,qx\n65,0.5\n66,1\n", "iam-2012")
    assert run("annuity --table iam-2012 --age 65 --rate 0").number() == approx(0.5)


def test_the_working_adds_up_to_the_value(run):
    line = f"{ME} --monthly 900 --rate 4% --spouse-age 60 --survivor 50% --pop-up 990 --guarantee 5"
    memo = run(f"{line} --explain --format markdown").out
    parts = re.findall(r"^\| pension \| [a-z].* \| ([\d,]+) \|$", memo, re.MULTILINE)
    assert len(parts) == 4
    assert sum(int(part.replace(",", "")) for part in parts) == approx(run(line).number(), abs=2)
    assert f"| 70 | {z.survival('us-2010cm', 65, 5)['survival'][0]:.0%} | {61 * 900:,} |" in memo
    terms = {"spouse_age": 60, "survivor": "50%", "pop_up": 990, "guarantee": 5}
    in_python = memo.replace("--improvement 1.25%", 'improvement="1.25%"')
    assert z.pension("us-2010cm", 65, "4%", monthly=900, **terms).explain() == in_python


def test_the_chart_shows_each_choice_and_the_chance_of_being_alive(run, tmp_path):
    assert run(f"{ME} --monthly $1150 --lump-sum 180k --or --cola 2% --plot a.svg").code == 0
    drawn = (tmp_path / "a.svg").read_text()
    for label in "lump sum", "choice 1: crosses at 78.0, which 74%", "choice 2", "being alive":
        assert label in drawn


OFFERS = """name,sex,age,start_age,monthly,lump_sum,rate,spouse_age,survivor
A,F,65,,"1,200",180k,,,
B,M,58,65,$900,,3%/4%/4.5%,55,50%
C,M,62,,,"250,000",4%,,
"""


def test_a_file_of_offers_gives_what_each_gives_alone(run):
    found = run("pension --table iam-2012 --input - --or --guarantee 10", OFFERS)
    assert "Warning" not in found.err and found.err.count("Tax and") == 1
    assert found.err.count("not projected") == 1
    lines = [
        "--sex f --age 65 --monthly 1200 --lump-sum 180000",
        "--sex m --age 58 --start-age 65 --monthly 900 --rate 3%/4%/4.5% --spouse-age 55 "
        "--survivor 0.5",
        "--sex m --age 62 --lump-sum 250000 --rate 4%",
    ]
    alone = [run(f"pension --table iam-2012 {line} --or --guarantee 10") for line in lines]
    for theirs, ours in ("monthly_2", "monthly"), ("value", "value"):
        assert found.numbers(theirs) == approx([x for one in alone for x in one.numbers(ours)])


def test_a_file_keeps_its_currency_and_is_warned_of_two_in_a_row(run):
    line, content = "pension --table sult --input -", "name,age,monthly,lump_sum\nA,65,£900,£150k\n"
    assert "A 1 £900.00 £150,000" in " ".join(run(f"{line} --format table", content).out.split())
    assert "Warning" not in run(line, content + "B,65,$900,$150k\n").err
    assert "Warning" not in run(line, content + "B,65,€900,150000 EUR\n").err
    assert "line 3 has $ and £" in run(line, content + "B,65,$900,£150k\n").err


@pytest.mark.parametrize(
    "typed, plain",
    [
        ("--survivor 2/3", "--survivor 0.66666666666"),
        ("--survivor '66 2/3%'", "--survivor 0.66666666666"),
        ("--refund installments", "--refund instalments"),
    ],
)
def test_terms_as_offers_word_them(run, typed, plain):
    line = f"{ME} --rate 4% --lump-sum 180k --spouse-age 60"
    assert run(f"{line} {typed}").number("monthly") == approx(
        run(f"{line} {plain}").number("monthly")
    )


def test_a_bad_offer_is_named_by_its_line(run):
    content = "age,monthly,lump_sum\n" + "65,1200,180000\n" * 20 + "65,1200,180\n"
    found = run("pension --table sult --input - --skip-bad-rows", content)
    assert "line 22, column lump_sum: no rate" in found.err and found.out.count("\n") == 21


def test_other_headers_are_taken_or_warned_of(run):
    content = "Age,Monthly pension,Lump sum offer,Retirement age,Escalation\n55,900,90000,65,2%\n"
    line = "pension --table sult --input -"
    alone = run(
        "pension --table sult --age 55 --monthly 900 --lump-sum 90k --start-age 65 --cola 2%"
    )
    assert run(line, content).number("break_even_rate") == approx(alone.number("break_even_rate"))
    doubted = run(f"{line} --rate 4% --lump-sum 80k --quiet", content.replace("Monthly", "Annual"))
    assert doubted.err.count("Warning") == 4 and "if it is for a month" in doubted.err


def test_python_broadcasts_and_names_the_row_at_fault():
    found = z.pension("sult", [[60], [65]], [0.03, 0.04, 0.05], monthly=900, alternatives=[{}])
    assert found.value.shape == (2, 3, 2) and found.monthly == approx(900)
    assert list(found.columns()) == [*COLUMNS, "age", "rate"]
    with pytest.raises(z.ZinsfussError, match=r"lump_sum: no rate .* \(row 1\)"):
        z.pension("sult", 65, monthly=900, lump_sum=[150_000, 150])
    with pytest.raises(z.ZinsfussError, match="alternatives must be"):
        z.pension("sult", 65, 0.04, monthly=900, alternatives=[{"age": 70}])
