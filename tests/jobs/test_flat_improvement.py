"""`--improvement 1.25%` is a scale with one rate, on every command that takes a table."""

import pytest

import zinsfuss

LINES = [
    "annuity --age 60 --rate 4%",
    "insurance --age 60 --rate 4%",
    "premium --age 60 --rate 4%",
    "reserve --age 60 --term 3 --rate 4%",
    "rider --age 50 --term 10 --rate 4% --incidence 1%",
    "survival --age 60 --term 10",
    "commutation --age 60 --rate 4%",
    "k-table --age 60 --rate 4%",
    "interpolate --age 60 --from 3%,5% --rate 4%",
    "invert-rate --age 60 --value 15",
    "pension --age 60 --monthly 100 --rate 4%",
    "compare --age 60 --from 4% --rate 5% --method poukka",
]


@pytest.mark.parametrize("line", LINES)
def test_it_is_the_same_as_a_file_of_that_rate(run, save, line):
    save("age,improvement\n" + "".join(f"{age},0.0125\n" for age in range(121)), "scale.csv")
    line += " --table hm --digits 9"
    flat, file = (
        run(f"{line} --improvement {scale} --base-year 2012 --birth-year 1965").rows
        for scale in ("1.25%", "scale.csv")
    )
    assert flat == file != run(line).rows


def test_q_falls_by_that_share_each_year(run):
    expected = zinsfuss.load_table("hm").qx[60] * 0.9875 ** (1965 + 70 - 2012)
    table = zinsfuss.load_table("hm", improvement=0.0125, base_year=2012, birth_year=1965)
    assert table.qx[60] == pytest.approx(expected, rel=1e-13)
    line = "tables hm --base-year 2012 --birth-year 1965 --sex male --improvement"
    by_sex = run(f"{line} male=1.25% --improvement female=1%")
    assert by_sex.numbers("qx")[60] == pytest.approx(expected, rel=1e-13)
    for typed, words in ("1.25", "did you mean 1.25%"), ("25%", "not credible"):
        assert words in run(f"{line} {typed}").err
    assert "needs a scale's file" in run(f"{line} 1% --improvement-sheet a").err
