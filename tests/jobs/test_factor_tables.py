"""Published tables of factors: in any layout, at any age and rate."""

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from tests.files.test_tables import workbook

AGES, RATES = np.arange(50, 91), [0.01, 0.02, 0.03, 0.04, 0.05, 0.06]
GRID = z.annuity("sult", AGES[:, None], RATES).round(3)


def wide(header, grid=GRID, ages=AGES, gap=","):
    rows = (gap.join([str(age), *map(str, row)]) for age, row in zip(ages, grid, strict=True))
    return "\n".join([header, *rows, ""])


def long(header, form):
    cells = ((x, i, GRID[r, c]) for c, i in enumerate(RATES) for r, x in enumerate(AGES))
    return "\n".join([header, *(form.format(x=x, i=i, p=100 * i, a=a) for x, i, a in cells), ""])


def down(corner, rate="{p:g}%", age="{}", grid=GRID):
    """With the rates down the side."""
    rows = ([rate.format(i=i, p=100 * i), *map(str, grid[:, c])] for c, i in enumerate(RATES))
    return "".join(",".join(row) + "\n" for row in [[corner, *map(age.format, AGES)], *rows])


def with_ages_at(place, header, grid=GRID):
    rows = [
        [*header.split(",")],
        *([str(x), *map(str, row)] for x, row in zip(AGES, grid, strict=True)),
    ]
    return "".join(
        ",".join([*row[1 : place + 1], row[0], *row[place + 1 :]]) + "\n" for row in rows
    )


PLAIN = wide("age,1%,2%,3%,4%,5%,6%")
LAYOUTS = {
    "percent signs": PLAIN,
    "fractions": wide("Age,0.01,0.02,0.03,0.04,0.05,0.06"),
    "bare percents": wide("age,1.0,2.0,3.0,4.0,5.0,6.0"),
    "blank corner": wide(",1.0,2.0,3.0,4.0,5.0,6.0"),
    "two header rows": wide(
        "Multipliers, 2024\n\nAge at trial,Rate of return\n,1.00%,2.00%,3.00%,4.00%,5.00%,6.00%"
    ),
    "words": wide("x\t" + "\t".join(f"a_x at {n} %" for n in range(1, 7)), gap="\t"),
    "german": wide("Alter;1.0 %;2.0 %;3.0 %;4.0 %;5.0 %;6.0 %", gap=";").replace(".", ","),
    "falling rates": wide("age,6%,5%,4%,3%,2%,1%", GRID[:, ::-1]),
    "long": long("age,rate,factor", "{x},{i},{a}"),
    "long, in percent": long("Interest rate (%),Age,Remainder,Annuity", "{p},{x},0.5,{a}"),
    "rates down the side": down("Rate"),
    "the same with a blank corner and a title": "Annuity factors\n\n" + down(""),
    "the same with a gap below the ages": down("Rate").replace("\n", "\n , ,\n\n", 1),
    "the same in fractions": down("Interest rate", "{i}", "Age {}"),
    "the same under two headers": ",Age\n" + down("Rate (%)", "{p:g}"),
    "the same with both names in the corner": down("Rate \\ Age", "{p:g}"),
    "ages in the middle": with_ages_at(2, "age,1%,2%,3%,4%,5%,6%"),
    "ages last": with_ages_at(6, "age,1%,2%,3%,4%,5%,6%"),
    "a page a rate": "".join(
        wide(f"\nInterest at {100 * i:g} percent\nAge,Annuity", GRID[:, [c]])
        for c, i in enumerate(RATES)
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(run, save, layout):
    save(LAYOUTS[layout], "f.csv")
    found = run("interpolate --factors f.csv --rate 3.5%")
    assert found.numbers("age") == list(AGES) and not found.err
    assert found.numbers("value") == approx(z.annuity("sult", AGES, 0.035), abs=7e-4)


OLDER = z.annuity("sult", AGES[:, None] + 3, RATES).round(3)
BOTH, PERCENTS = np.hstack([OLDER, GRID]), PLAIN.partition("\n")[0].removeprefix("age")
MEN, WOMEN = (down("Rate", grid=grid).splitlines() for grid in (OLDER, GRID))
SEXES = {
    "two header rows": wide(f",Male,,,,,,Female\nAge{PERCENTS * 2}", BOTH),
    "letters": wide("Age" + PERCENTS.replace(",", ",M_") + PERCENTS.replace("%", "% (F)"), BOTH),
    "ages between them": "Males,,,,,,,Females\n" + with_ages_at(6, f"Age{PERCENTS * 2}", BOTH),
    "rates down the side": f",Male{',' * len(AGES)}Female\n"
    + "".join(f"{m},{w.partition(',')[2]}\n" for m, w in zip(MEN, WOMEN, strict=True)),
    "the same, one below the other": "\n".join(["Males", *MEN, "", "Females", *WOMEN]),
    "the same under one header": "\n".join(["Males", *MEN, "Females", *WOMEN[1:]]),
    "the same with a column for the sex": "\n".join(
        [
            f"Sex,{MEN[0]}",
            *(f"{s},{row}" for s, rows in [("m", MEN), ("f", WOMEN)] for row in rows[1:]),
        ]
    ),
}


@pytest.mark.parametrize("layout", SEXES)
def test_both_sexes_in_one_table(run, save, layout):
    save(SEXES[layout], "f.csv")
    for sex, ages in ("male", AGES + 3), ("female", AGES):
        found = run(f"interpolate --factors f.csv --rate 3.5% --sex {sex}")
        assert found.numbers("value") == approx(z.annuity("sult", ages, 0.035), abs=7e-4)
    shown = run("interpolate --factors f.csv --rate 3.5% --sex male --format table").out
    assert "6 rates from 1% to 6%" in " ".join(shown.split())
    assert "--sex female" in run("interpolate --factors f.csv --rate 3.5%").err


@pytest.mark.parametrize("over", [",Women,,,Men,,", ",,Women,,,Men,"])
def test_each_sex_may_have_its_own_ages_across_the_top(run, save, over):
    ages = np.array([50, 55, 60, 55, 60, 65])
    grid = z.annuity("sult", (ages + np.repeat([0, 3], 3))[:, None], RATES).round(3)
    rows = (",".join([f"{rate:.0%}", *map(str, grid[:, c])]) for c, rate in enumerate(RATES))
    save("\n".join([over, ",".join(["Rate", *map(str, ages)]), *rows]), "f.csv")
    for sex, own in ("female", slice(3)), ("male", slice(3, 6)):
        found = run(f"interpolate --factors f.csv --rate 3% --sex {sex}")
        assert found.numbers("age") == list(ages[own]) and found.numbers("value") == approx(
            grid[own, 2]
        )


def test_a_damaged_rate_or_age_of_a_turned_table_is_named(run, save):
    save(down("Rate").replace("\n3%", "\n3o/o"), "f.csv")
    assert "line 4: '3o/o' is not a rate" in run("interpolate --factors f.csv --rate 3%").err
    save(down("Rate").replace(",60,", ",6o,"), "f.csv")
    assert "line 1: '6o' is not an age" in run("interpolate --factors f.csv --rate 3%").err


def test_a_workbook_and_picks(run, save, tmp_path):
    rows = [
        ["age", *RATES],
        *([int(x), *map(float, row)] for x, row in zip(AGES, GRID, strict=True)),
    ]
    workbook(
        "xlsx",
        {"Men": rows, "Women": [rows[0], *([x + 3, *row] for x, *row in rows[1:])]},
        tmp_path / "f.xlsx",
    )
    assert "--rate 3% --sex female" in run("interpolate --factors f.xlsx --age 63 --rate 3%").err
    save("sex,age\nm,63\nf,63\n", "in.csv")
    found = run("interpolate --factors f.xlsx --input in.csv --rate 3%")
    assert found.numbers("value") == approx(GRID[[13, 10], 2])


@pytest.mark.parametrize("bounds", ["payments", "survival"])
def test_any_age_and_rate_and_back(save, bounds):
    ages, rates = np.array([[50], [61.25], [89.5]]), np.array([0.005, 0.03, 0.047])
    facts = {"factors": save(PLAIN), "age": ages, "bounds": bounds, "likely": True}
    found, exact = z.interpolate(rate=rates, **facts), z.annuity("sult", ages, rates)
    assert found.value == approx(exact, rel=0.003)
    assert found.value[0] == approx(exact[0], abs=0.002)
    assert ((found.lower <= exact) & (exact <= found.upper)).all()
    assert ((found.lower <= found.likely_lower) & (found.likely_upper <= found.upper)).all()
    assert z.invert_rate(value=found.value, **facts).value == approx(rates + 0 * ages, abs=1e-9)


@pytest.mark.parametrize(
    "terms",
    [
        {"timing": "due", "end_age": 91},
        {"timing": "continuous", "end_age": 95},
        {"frequency": 12, "growth": 0.02},
        {"complete": True},
        {"timing": "due", "start_age": 55},
    ],
    ids=str,
)
def test_terms(save, terms):
    path = save(
        wide("age,1%,2%,3%,4%,5%,6%", z.annuity("sult", AGES[:, None], RATES, **terms).round(5))
    )
    exact = z.annuity("sult", AGES, 0.025, **terms)
    found = z.interpolate(factors=path, age=AGES, rate=0.025, **terms)
    assert found.value == approx(exact, abs=2e-5) and (found.lower <= exact).all()
    found = z.interpolate(factors=path, age=AGES, rate=0.025, period=True, old_rates=0.05, **terms)
    assert found.value[:25] == approx(exact[:25], abs=0.002) and found.note[0] == "period-table"


def test_a_cell_that_contradicts_its_row_is_named_and_left_out(run, save):
    grid = GRID.copy()
    grid[10, 2] += 0.9
    grid[20, [1, 4]] = 1, 99
    save(wide("age,1%,2%,3%,4%,5%,6%", grid).replace(f",{GRID[30, 3]},", ",,"), "f.csv")
    found = run("interpolate --factors f.csv --rate 3.5%")
    assert f"age 60: {grid[10, 2]:g} at 3% contradicts" in found.err and "age 70" in found.err
    values = np.array([float(row["value"] or "nan") for row in found.rows])
    assert np.isnan(values[20]) and "contradict" in found.rows[20]["note"]
    assert np.delete(values, 20) == approx(np.delete(z.annuity("sult", AGES, 0.035), 20), abs=0.002)


@pytest.mark.parametrize(
    "content, options, code, why",
    [
        ("age,factor\n60,12.798\n61,12.538\n", "", 1, "--from"),
        ("age,qx\n60,0.01\n61,0.02\n", "--from 3%", 1, "--table"),
        (PLAIN, "--from 3.1%", 1, "nearest is 3%"),
        (PLAIN, "--age 20", 1, "covers ages 50 to 90"),
        (PLAIN, "--end-age 80", 1, "do not end at 80"),
        (PLAIN, "--period --term 10", 2, "--term"),
        (PLAIN, "--table hm", 2, "--table"),
        (PLAIN, "--known 3%=12", 2, "--known"),
        (wide("age,6%,5%,4%,3%,2%,1%"), "", 1, "any row"),
    ],
    ids=lambda own: str(own)[:20],
)
def test_refusals(run, save, content, options, code, why):
    save(content, "f.csv")
    found = run(f"interpolate --factors f.csv --rate 2% {options}")
    assert found.code == code and why in found.err


def published(real_files, name):
    header, *rows = (real_files / "factors" / name).read_text().splitlines()
    return header.split(",")[1:], np.array([row.split(",") for row in rows], float)


@pytest.mark.parametrize(
    "name, terms, hidden, within",
    [
        *(
            ("ogden8_table17_male_to80.csv", "--timing continuous --end-age 80", c, 0.01)
            for c in (1, 8, 12)
        ),
        *(("irs_tableS_2010CM_annuity.csv", "--complete", c, 0.001) for c in (1, 22)),
    ],
)
def test_a_hidden_column_of_a_real_table(run, save, real_files, name, terms, hidden, within):
    rates, grid = published(real_files, name)
    header = ",".join(["age", *np.delete(rates, hidden)])
    save(wide(header, np.delete(grid[:, 1:], hidden, 1), grid[:, 0].astype(int)), "f.csv")
    found = run(f"interpolate --factors f.csv {terms} --rate {rates[hidden].strip('%')}%")
    assert found.numbers("value") == approx(grid[:, hidden + 1], abs=within)
    assert "Warning" not in found.err


@pytest.mark.parametrize("step, within", [(1, 0.0002), (5, 0.01)])
def test_one_column_of_a_period_table(run, save, real_files, step, within):
    rates, grid = published(real_files, "irs_tableS_2010CM_annuity.csv")
    column = grid[::step, [rates.index("4.6%") + 1]]
    save(wide("Age,Annuity", column, grid[::step, 0].astype(int)), "f.csv")
    found = run("interpolate --factors f.csv --from 4.6% --period --complete --age 0:105 --rate 2%")
    assert found.numbers("value") == approx(grid[:106, rates.index("2.0%") + 1], abs=within)
    assert "Warning" not in found.err


@pytest.mark.parametrize("name", ["1_male_0.5.csv", "17_male_to80.csv --end-age 80"])
def test_a_cohorts_factors_get_a_warning(run, real_files, name):
    path = real_files / "factors" / f"ogden8_table{name}"
    found = run(f"interpolate --factors {path} --from 0.5% --period --timing continuous --rate 2%")
    assert found.code == 0 and "look like a cohort's" in found.err


def test_the_complete_annuity_gives_all_of_table_s(real_files):
    rates, grid = published(real_files, "irs_tableS_2010CM_annuity.csv")
    ours = z.annuity("us-2010cm", grid[:, :1], [float(i[:-1]) / 100 for i in rates], complete=True)
    assert ours == approx(grid[:, 1:], abs=0.00005001)


def test_complete_and_ages_for_the_start_and_end():
    for m in 1, 12:
        half = z.insurance("hm", [40, 71.5], 0.04, frequency=m, term=20) / (2 * m)
        plain, complete = (
            z.annuity("hm", [40, 71.5], 0.04, frequency=m, term=20, complete=c) for c in (0, 1)
        )
        assert complete == approx(plain + half, rel=1e-12)
    ages = [40, 64.5, 70, 85]
    for timing, terms in ("due", [15, 15, 10, 0]), ("immediate", [15, 15, 10, 0]):
        by_years = z.annuity("hm", ages, 0.04, timing=timing, defer=[25, 0.5, 0, 0], term=terms)
        assert z.annuity("hm", ages, 0.04, timing=timing, start_age=65, end_age=80) == approx(
            by_years
        )
    for timing, term in ("due", 10), ("immediate", 9), ("continuous", 9.5):
        by_years = z.annuity("hm", 70.5, 0.04, timing=timing, term=term)
        assert z.annuity("hm", 70.5, 0.04, timing=timing, end_age=80) == approx(by_years)
