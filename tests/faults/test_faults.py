"""Small files that release 1.1.0 misread. The figures come from plain sums over those files."""

from pathlib import Path

import pytest
from pytest import approx

ON = "annuity --rate 3% --age 65 --table"
ONE = "annuity --table table.csv --rate 3%"
TOTAL = f"{ONE} --total --input"
RIGHT = 12.709200


@pytest.fixture(autouse=True)
def among_the_files(run, monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "files")


def near(figures):
    """To the last digit given: two decimals for money, and six for a factor."""
    return [approx(f, abs=0.006 if abs(f) > 20 else 6e-7) for f in figures]


@pytest.mark.parametrize(
    "line, right",
    [
        (f"{TOTAL} members.csv", [59719.58]),
        (f"{TOTAL} filtered.xlsx --hidden-rows skip", [38475.04]),
        (f"{TOTAL} filtered.xlsx --hidden-rows keep", [59719.58]),
        ("cashflow hidden-flows.xlsx --rate 3% --hidden-rows skip", [1103.74]),
        (f"{TOTAL} subtotals.xlsx", [59719.58]),
        ("cashflow subtotal-flows.xlsx --rate 3%", [1198.00]),
        (f"{TOTAL} merged-term.xlsx", [41894.75]),
        (f"{TOTAL} hidden-sheet.xlsx --input-sheet Current", [61455.86]),
        ("annuity --table table.csv --age 65 --curve percent-curve.xlsx", [17.097666]),
        (f"{ONE} --age 65 --defer 5 --defer 10", [8.354893, 5.029834]),
        (f"{ONE} --age 65 --term 10 --term 25 --frequency 12", [7.867824, 12.726474]),
        (f"{ONE} --age 60 --start-age 65 --start-age 70", [10.342465, 6.799027]),
        (f"{ONE} --age 65 --also-age 60 --also-age 65", [10.561904, 9.663220]),
        (f"{ON} sult --loading 120%", [14.720707]),
        (f"{TOTAL} count.csv --pass-through number", [33953.74]),
        (f"{TOTAL} pension.csv --map pension=amount", [33953.74]),
        (f"{TOTAL} retirement-age.csv --map 'retirement age=start_age'", [8821.33]),
        (f"{TOTAL} spouse.csv --map auto", [14945.50]),
        (f"{TOTAL} points.csv --input-decimal comma", [407444.84]),
        (f"{ON} table.csv", [RIGHT]),
        (f"{ON} survival.csv --measure p", [RIGHT]),
        (f"{ON} hazard.csv --measure force", [12.709082]),  # Its forces have five decimals.
        (f"{ON} per-10000.csv", [RIGHT]),
        (f"{ON} captions-below.csv --sex male", [RIGHT]),
        (f"{ON} captions-below.csv --sex female", [14.886299]),
        (f"{ON} long-form.csv", [RIGHT]),
        (f"{ON} select.csv --column ultimate --select-rows selection", [RIGHT]),
        (f"{ON} select.csv --column ultimate --select-rows attained", [11.872824]),
    ],
)
def test_the_right_value_comes_with_no_warning(run, line, right):
    found = run(line)
    assert found.numbers("value") == near(right) and "Warning" not in found.err


@pytest.mark.parametrize(
    "line, right, within",
    [
        # These files round what they hold to five decimals, or to whole lives.
        (f"{ON} cumulative-death.csv --measure cumulative", RIGHT, 1e-4),
        (f"{ON} long-form.csv --where indic_de=DEATHRATE", RIGHT, 1e-4),
        (f"{ONE.replace('table.csv', 'footnote-lx.csv')} --age 60", 14.7780, 1e-4),
        # These lack some of the ages.
        (f"{ON} cumulative-survival.csv --measure l", RIGHT, 0.01),
        (f"{ON} every-fifth-age.csv --expand --measure one-year-q", RIGHT, 0.01),
    ],
)
def test_other_measures_give_the_same_table(run, line, right, within):
    found = run(line)
    assert found.number() == approx(right, abs=within) and "Warning" not in found.err


@pytest.mark.parametrize(
    "line, value, words",
    [
        (f"{TOTAL} filtered.xlsx", 59719.58, "line 3 is hidden"),
        ("cashflow hidden-flows.xlsx --rate 3%", 1198.00, "line 3 is hidden"),
        (f"{TOTAL} hidden-sheet.xlsx", 59719.58, "sheet Old is hidden"),
        (f"{TOTAL} days-1904.xlsx --valuation-date 2026-01-01", 12291.17, "count of days"),
        (f"{ONE} --age 65 --defer 5,10", 8.278676, "--defer 5 --defer 10"),
        (f"{ONE} --age 65 --term 10,25 --frequency 12", 8.012595, "--term 10 --term 25"),
        (f"{ONE} --age 60 --start-age 65,70", 9.793857, "--start-age 65 --start-age 70"),
        (f"{ONE} --age 65 --also 60,65", 10.457198, "--also-age 60 --also-age 65"),
        (f"{ONE} --age 65 --loading +20%", 18.623424, "give 120%"),
        ("cashflow flows.csv --value 1.100", 1.1, "1100, write it so, and the rate is 6.2421%"),
        (f"{TOTAL} count.csv", 33953.74, "column number"),
        (f"{TOTAL} pension.csv", 23.33, "--map pension=amount"),
        (f"{TOTAL} per-month.csv", 26764.36, "column per is not used, but it says month"),
        (f"{TOTAL} thousands.csv --map auto", 33.95, "(thousands)"),
        (f"{TOTAL} status.csv", 48731.76, "dead (1), deferred (1)"),
        (f"{TOTAL} retirement-age.csv", 14778.03, "column retirement age"),
        (f"{TOTAL} spouse.csv", 12709.20, "column spouse_age"),
        (f"{TOTAL} negative.csv", -8535.34, "line 3, column amount: the amount is negative"),
        (f"{TOTAL} all-members.csv", 68950.93, "line 4 looks like the sum"),
        (f"{TOTAL} points.csv", 407.44, "if it is 12,000"),
        (f"{TOTAL} split-amounts.csv", 21.24, "1,000 is read as 1"),
        (f"{TOTAL} short-date.csv --valuation-date 2025-01-01", 1474.09, "two-digit year"),
        (f"{ON} person-years.csv", 12.501741, "years lived"),
        (f"{ON} hazard.csv", 12.576733, "1 − exp(−force)"),
        (f"{ON} every-fifth-age.csv --expand", 18.984007, "--measure one-year-q"),
        (f"{ON} footnote-qx.csv", 10.838186, "at age 70"),
        (f"{ON} select.csv --column ultimate", 11.872824, "--select-rows selection"),
    ],
)
def test_a_possible_reading_stays_with_a_warning_that_quiet_keeps(run, line, value, words):
    found = run(f"{line} --quiet")
    assert found.numbers("value") == near([value])
    assert found.err.startswith("Warning") and words in found.err


@pytest.mark.parametrize(
    "line, words",
    [
        (f"{ON} tail-na.xlsx", "'#N/A' in cell B27"),
        (f"{ON} tail-ref.xlsx", "'#REF!' in cell A27"),
        (f"{ON} tail-formulas.xlsx", "no stored result' in cell A27"),
        (f"{TOTAL} merged-header.xlsx", "Spouse age as also_age"),
        (f"{ON} sult --loading 120", "did you mean 120%?"),
        (f"{TOTAL} sex-h-m.csv --table male=table.csv --table female=female.csv", "both H and M"),
        (f"{ON} survival.csv", "--measure p  # life expectancy 17.9"),
        (f"{ON} cumulative-death.csv", "--measure cumulative  # life expectancy 17.9"),
        (f"{ON} cumulative-survival.csv", "--measure l  # life expectancy 17.9"),
        (f"{ON} five-year-q.csv", "for 5 years each"),
        (f"{ON} spaced-lx.csv", "split at the space"),
        (f"{ON} spaced-lx.csv --column 2", "split at the space"),
    ],
)
def test_what_nobody_could_have_wanted_is_refused(run, line, words):
    found = run(line)
    assert found.code and not found.out and words in found.err


def test_a_short_table_per_10000_is_the_start_of_the_whole_one(run):
    short, whole = (
        run(f"tables {name}.csv").numbers("qx") for name in ("per-10000-short", "table")
    )
    assert short == approx(whole[:21])


def test_a_reversion_after_a_death_before_the_start_gets_the_other_figure(run):
    found = run(f"{ONE} --age 60 --defer 7 --also 60:female.csv --reversion 60%")
    assert found.numbers("value") == near([11.172687]) and "10.612511" in found.err
