"""Figures that read two ways, and options that are given more than once."""

import pytest
from pytest import approx

import zinsfuss as z

CERTAIN = "annuity --certain --rate 0%"  # At 0%, it is worth its term.
LIFE = "annuity --table sult --age 65 --rate 3%"


def test_each_value_gets_a_row_and_a_last_column(run):
    found = run(f"{CERTAIN} --term 10 --term 25 --growth 0% --growth 100%").rows
    assert list(found[0]) == ["rate", "value", "term", "growth"]
    assert [(row["term"], float(row["value"])) for row in found] == [
        *(("10", 10), ("10", approx(2**10 - 1)), ("25", 25), ("25", approx(2**25 - 1)))
    ]


@pytest.mark.parametrize("terms", ["5,10,15", "'5;10;15'", "5:15:5", "5:10:5 --term 15"])
def test_lists_that_cannot_be_one_figure(run, terms):
    found = run(f"{CERTAIN} --term {terms}")
    assert found.numbers("value") == [5, 10, 15] and not found.err


def test_the_same_value_twice_changes_nothing(run):
    assert run(f"{CERTAIN} --term 10 --term 10").out == run(f"{CERTAIN} --term 10").out


@pytest.mark.parametrize(
    "line, option, values",
    [
        (LIFE, "timing", ["due", "continuous"]),
        (LIFE, "loading", ["100%", "120%"]),
        (f"{LIFE} --from 4% --method poukka,auto", "defer", ["0", "5"]),
        (LIFE.replace("sult", "us-2000"), "sex", ["male", "female"]),
        ("reserve --table sult --age 40 --rate 3%", "term", ["2", "3"]),
        ("rider --rate 3% --term 10", "incidence", ["0.01", "0.02"]),
        ("invert-rate --table sult --age 65 --value 10", "frequency", ["1", "12"]),
    ],
)
def test_the_rows_are_those_of_single_runs(run, line, option, values):
    both = f"{line} --{option} {values[0]} --{option} {values[1]}"
    alone = [row for value in values for row in run(f"{line} --{option} {value}").rows]
    assert [{name: row[name] for name in list(row)[:-1]} for row in run(both).rows] == alone
    assert option in run(f"{both} --format table").out


@pytest.mark.parametrize("more", ["--digits 2 --digits 3", "--term 5 --term 9 --input -"])
def test_where_only_one_can_count_the_last_does_with_a_warning(run, more):
    found = run(f"{CERTAIN} --term 9 {more} --quiet", "id\n1\n")
    assert found.number() == 9 and "only the last is used" in found.err


def test_too_many_combinations_are_refused_at_once(run):
    assert "past the limit" in run(f"{CERTAIN} --term 1:100 --defer 1:100").err


@pytest.mark.parametrize(
    "more, words",
    [
        ("--defer 0,5", "Warning: --defer 0,5 is read as 0.5"),
        ("--end-age 80,90", "--end-age 80 --end-age 90"),
        ("--age 62,25", "Note: --age 62,25 is read as a list"),
        ("--loading 20%", "give 120%"),
        ("--loading 5", "5 times q"),
    ],
)
def test_the_reading_is_said(run, more, words):
    assert words in run(f"{LIFE} {more}").err


@pytest.mark.parametrize("more", ["--defer 5.1", "--defer 5,05", "--age 60,70", "--loading 1.2"])
def test_one_reading_needs_no_word(run, more):
    assert not run(f"{LIFE} {more}").err


def test_a_loading_in_percent_with_no_sign(run):
    assert "line 2, column loading: 120 would be" in run(f"{LIFE} --input -", "loading\n120").err
    with pytest.warns(z.Note, match="120% is 1.2"):
        z.load_table("sult", loading=120)
