"""The first sentence is true by plain sums, and the answer fits on a screen."""

import re

import numpy as np
import pytest
from pytest import approx

from tests.cases.samples import typed
from tests.pensions.plain_sums import Offer, flat
from tests.pensions.test_values import KINDS, TABLE, drawn_terms

ME = "pension --table us-2010cm --age 65"


def lines_of(run, line):
    found = run(f"{line} --format table")
    assert found.code == 0, found.err
    return (found.err + found.out).splitlines()


def verdict(run, line):
    return " ".join(run(f"{line} --format table").out.partition("\n\n")[0].split())


def figure(text):
    return float(text.replace(",", ""))


@pytest.mark.parametrize("seed", range(10))
def test_the_leader_and_where_it_stops_leading(run, seed):
    random = np.random.default_rng(seed)
    person = {"age": 62, "spouse_age": 60}
    each = [drawn_terms(random, 62, kind) for kind in random.choice(KINDS[:2], 2 + seed % 2)]
    for terms in each:
        terms.pop("pop_up", None)
        value = Offer(TABLE, **person, **terms).value(1000, flat(0.04))
        terms["monthly"] = round(random.uniform(0.97, 1.03) * 2e8 / value)

    def values(rate=0.04, **more):
        return [Offer(TABLE, **person, **more, **x).value(x["monthly"], flat(rate)) for x in each]

    choices = " --or ".join(map(typed, each))
    said = verdict(run, f"pension --table us-2010cm {typed(person)} --rate 4% {choices}")
    found = re.match(r"At 4%, choice (\d) is worth most, ([\d,]+) more than choice (\d);", said)
    *_, second, best = np.argsort(values())
    assert (int(found[1]) - 1, int(found[3]) - 1) == (best, second)
    assert figure(found[2]) == approx(values()[best] - values()[second], abs=0.5)
    rates = re.findall(r"(below|above) (-?[\d.]+)%", said)
    ages = re.findall(r"(under|over) (\d+\.\d)", said)
    assert rates or ages
    for word, rate in rates:
        lower, higher = (np.argmax(values(float(rate) / 100 + step)) for step in (-6e-5, 6e-5))
        assert (lower == best, higher == best) == (word == "above", word == "below")
    for word, age in ages:
        years = (float(age) - 62 + step for step in (-0.06, 0.06))
        shorter, longer = (np.argmax(values(life_expectancy=x)) for x in years)
        assert (shorter == best, longer == best) == (word == "over", word == "under")


@pytest.mark.parametrize(
    "terms, said",
    [
        ("--monthly 900 --rate 4%", "At 4%, the pension is worth 137,545 today."),
        ("--yearly 9k --rate 4% --or --yearly 9k", "choice 1 and choice 2 are both worth 114,621."),
        ("--yearly 9k --rate 4% --or --yearly 8k", "neither with the rate nor with your length"),
        ("--yearly 9k --or --yearly 8k", "Choice 1 is worth most at every rate from -10% to 100%."),
        ("--monthly 700 --lump-sum 180k", "The lump sum is worth most at every rate from -"),
        ("--lump-sum 137,545 --rate 4%", "as much as the lump sum if it pays 900"),
        ("--yearly 9k --rate 4% --or --cash 12,736", "if it pays 7,999.9"),
        (
            "--monthly 1200 --lump-sum 180k --or --monthly 1000 --cola 1.6%",
            "% a year, choice 1 from there to 4.21%, and the lump sum if it earns more.",
        ),
    ],
)
def test_each_kind_of_question_has_its_sentence(run, terms, said):
    assert said in verdict(run, f"{ME} {terms}")


def test_in_the_last_year_of_the_table_there_is_a_verdict_too(run):
    line = "pension --table us-2010cm --age 109.5 --rate 4% --yearly 9k --or --yearly 8k"
    assert verdict(run, line).startswith("At 4%, choice 1 is worth most")


@pytest.mark.parametrize("table, age", [("uk-2022-2024", 101.9), ("us-2000", 110), ("rf", 106.5)])
def test_after_the_last_figure_of_the_table_there_is_one_too(run, table, age):
    line = f"pension --table {table} --sex f --age {age} --rate 4% --yearly 9k --or --yearly 8k"
    assert verdict(run, line).startswith("At 4%, choice 1 is worth most")


@pytest.mark.parametrize("table", ["iam-2012 --sex male", "sult"])
def test_the_option_that_is_named_gives_the_answer_that_is_stated(run, table):
    line = f"pension --table {table} --age 65 --monthly 1200 --lump-sum 180k"
    said = " ".join(lines_of(run, line))
    options, rate = re.search(
        r"not projected; with (.*), the answer turns at (.*?%)", said
    ).groups()
    assert f"{run(f'{line} {options}').number('break_even_rate'):.2%}" == rate
    for allowed_for in options, "--life-expectancy 20":
        assert "not projected" not in " ".join(lines_of(run, f"{line} {allowed_for}"))


def test_improvement_may_turn_the_verdict(run):
    line = "pension --table iam-2012 --sex male --age 65 --monthly 1200 --lump-sum 180k --rate 5.4%"
    said = " ".join(lines_of(run, line))
    assert "the lump sum is worth most" in said and "the pension leads by" in said


@pytest.mark.parametrize(
    "line",
    [
        "--table iam-2012 --sex male --age 65 --monthly 1200 --lump-sum 180k --rate 5%",
        "--table de-2022-2024 --sex f --age 63 --monthly €1400 --or --monthly €1700 --start-age 67",
        "--table iam-2012 --sex male --age 65 --rate 4% --monthly 2000 --or --monthly 1750 "
        "--spouse-age 62 --survivor 50% --pop-up 2000",
        "--table uk-2022-2024 --sex female --birth-date 1963-05-04 --valuation-date 2026-01-01 "
        "--rate 4% --tax 20% --cola 2.5% --yearly £12,000 --start-age 65 --name full "
        "--or --cola 2.5% --yearly 9,000 --cash 45,000 --start-age 65 --name 'with cash'",
    ],
)
def test_two_choices_fit_on_a_screen(run, line):
    lines = lines_of(run, f"pension {line}")
    assert len(lines) <= 20 and max(map(len, lines)) <= 80
    assert "chance ahead" in " ".join(lines) and not re.search("should|recommend", " ".join(lines))


def test_a_name_stays_as_it_was_typed(run, tmp_path):
    line = f"{ME} --rate 4% --monthly 900 --name '=a*b* $1 $2' --or --monthly 800 --name _late"
    assert '"=a*b* $1 $2" is worth most' in verdict(run, line)
    assert [row["name"] for row in run(line).rows] == ["'=a*b* $1 $2", "_late"]
    assert run(f"{line} --plot a.svg").code == 0
    drawn = (tmp_path / "a.svg").read_text()
    assert "=a*b* $1 $2" in drawn and "_late" in drawn
