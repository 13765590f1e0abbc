"""Made-up files in the layouts of public ones. The figures come from plain sums over them."""

import re
from pathlib import Path

import pytest
from pytest import approx

import zinsfuss as z

ON = "annuity --age 65 --rate 4% --table"
OF = "annuity --table table.csv --rate 4% --input"
CURVE = "cashflow flows.csv --curve"
PLAN = "liability --rate 4% --input"
SHARES = f"{OF} share.csv --map reversion_pct=reversion"
PRODUCTS = "premium --table table.csv --rate 4% --input product.csv"
RIGHT = 11.5865


@pytest.fixture(autouse=True)
def among_the_files(run, monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "look_alikes")


def near(figures):
    """To the last digit given: two decimals for money, and four for a factor."""
    return [approx(f, abs=0.006 if abs(f) > 20 else 6e-5) for f in figures]


@pytest.mark.parametrize(
    "line, right",
    [
        (f"{ON} retiree-survivor.csv --column male_retiree", [RIGHT]),
        (f"{ON} escaped-age.csv", [RIGHT]),
        (f"{ON} footnotes.csv", [RIGHT]),
        (f"{ON} footnote-headers.csv --sex male", [RIGHT]),
        (f"{ON} ages-across.csv --sex male --year 2024", [RIGHT]),
        (f"{ON} footer.csv", [RIGHT]),
        (f"{ON} header-again.csv", [RIGHT]),
        (f"{ON} header-continued.csv", [RIGHT]),
        (f"{OF} average.csv --map 'Avg Benefits=amount'", [9810.20, 16064.12]),
        (f"{SHARES} --input-fractions reversion_pct", [11394.23]),
        (f"{OF} arrears.csv", [9810.20, 18064.12]),
        (f"{OF} years-months.csv", [6111.65]),
        (f"{OF} false.csv", [9810.20, 17119.61]),
        (f"{OF} birth-year.csv", [9810.20]),
        (f"{OF} text-box.ods", [9810.20]),
        (f"{OF} empty-formula.ods", [9810.20]),
        (f"{OF} moved-parts.xlsx", [9810.20]),
        (f"{CURVE} curves.zip --curve-member euro.csv", [1932.21]),
        (f"{CURVE} accounting.ods", [1922.99]),
        ("cashflow several-columns.csv --rate 4% --map net=amount", [1886.09]),
        (f"{PRODUCTS} --map Product=kind", [863.07, 138.01]),
    ],
)
def test_a_sound_file_is_valued_in_silence(run, line, right):
    found = run(line)
    assert found.numbers("value") == near(right) and not found.err


@pytest.mark.parametrize(
    "line, right",
    [
        (f"{ON} central-rates.csv --measure m", [RIGHT]),
        (f"{ON} long-export.csv --sex male --year 2024", [RIGHT]),
        (
            f"{OF} short-names.csv --map guar_years=guarantee --map surv_pct=reversion "
            "--map surv_age=also_age",
            [11025.34, 20271.39],
        ),
        (f"{OF} row-total.csv --total --map total_benefit=amount", [162358.54]),
        (f"{OF} annuity-year.csv --map payment=amount", [9810.20]),
        ("pension --table table.csv --rate 4% --input offer.csv", [84929.39]),
        (f"{PLAN} dash.csv", [840300]),
        (f"{PLAN} mio.csv --input-decimal comma", [1.25e9]),
        (f"{PLAN} dollar-point.csv --input-decimal comma", [15000]),
        ("liability --input two-years.csv --rate 5% --map 'DBO FY25=value0'", [1000]),
        (f"{CURVE} dates-across.csv --curve-compounding 1 --curve-date 2025-12-31", [1926.58]),
    ],
)
def test_the_right_value_comes_with_no_warning(run, line, right):
    found = run(line)
    assert found.numbers("value") == near(right) and "Warning" not in found.err


@pytest.mark.parametrize(
    "line, values, words",
    [
        (f"{ON} central-rates.csv", [11.4818], ["--measure m"]),
        (f"{OF} entry-age.csv", [12624.11], ["duration_mth"]),
        (f"{OF} short-names.csv", [9810.20, 16064.12], ["guar_years", "surv_pct", "surv_age"]),
        (f"{OF} cola.csv", [9810.20, 16064.12], ["cola_rate", "certain_months"]),
        (f"{OF} average.csv", [9.8102, 8.0321], ["Avg Benefits"]),
        (
            f"{OF} row-total.csv --total --map total_benefit=amount --map count=count",
            [1238046.44],
            ["total_benefit", "all the lives"],
        ),
        (f"{OF} annuity-year.csv --map auto", [19806.80], ["annuity_year", "calendar years"]),
        (SHARES, [9826.04], ["--input-fractions"]),
        (f"{OF} currencies.csv --total", [25874.33], ["£", "$"]),
        (PRODUCTS, [138.01] * 2, ["Product"]),
        ("cashflow currency-flows.csv --rate 4%", [2810.65], ["£", "€"]),
        (f"{PLAN} assets.csv", [3027.14], ["--map assets=plan_assets", "4,004"]),
        ("liability --input two-years.csv --rate 5%", [900], ["DBO FY25"]),
        (f"{PLAN} two-plans.csv", [1070.29], ["Country", "a name of its own"]),
        (f"{PLAN} mio.csv", [1.25e6], ["1,250,000,000"]),
        (f"{PLAN} dollar-point.csv", [15], ["--input-decimal"]),
        (f"{CURVE} per-month.csv", [1991.04], ["per month"]),
        (f"{CURVE} stale.xlsx", [1941.56], ["stored results"]),
    ],
)
def test_a_possible_reading_stays_with_a_warning_that_quiet_keeps(run, line, values, words):
    found = run(f"{line} --quiet")
    assert found.numbers("value") == near(values)
    assert found.err.startswith("Warning") and all(word in found.err for word in words)
    for warning in found.err.splitlines():
        for advice in re.findall(r'give (--[a-z-]+ (?:"[^"]+"|[\w=]+))', warning):
            followed = run(f"{line} {advice}")
            assert followed.code == 0 and warning not in followed.err


@pytest.mark.parametrize(
    "line, words",
    [
        (f"{ON} retiree-survivor.csv --sex male", ["male_employee", "male_retiree", "_survivor"]),
        (f"{ON} death-counts.csv", ["population"]),
        (f"{PLAN} header-only.xlsx", ["no rows"]),
        (f"{CURVE} betas.csv", ["Beta 1", "parameters"]),
        (f"{CURVE} curves.zip", ["--curve-member euro.csv"]),
        ("cashflow several-columns.csv --rate 4%", ["--map net=amount"]),
    ],
)
def test_what_a_file_leaves_open_is_asked(run, line, words):
    found = run(line)
    assert found.code and not found.out and all(word in found.err for word in words)


@pytest.mark.parametrize(
    "line, wrong",
    [
        (f"{ON} death-counts.csv", "--measure"),
        (f"{OF} salary.csv --total", "salary=amount"),
        (f"{OF} row-total.csv --total", "count=count"),
        (f"{CURVE} betas.csv", "--curve-kind"),
    ],
)
def test_a_wrong_reading_is_not_suggested(run, line, wrong):
    said = run(line).err
    assert said.startswith(("Error", "Warning")) and wrong not in said


def test_a_cell_is_rounded_as_it_is_shown(run):
    sheet, text = (
        run(f"liability --rate 2% --input printed-digits.{end}") for end in ("xlsx", "csv")
    )
    for bound in "likely_lower", "likely_upper":
        assert sheet.number(bound) == approx(text.number(bound))


def test_python_has_the_same_ways_to_pick():
    assert list(z.cashflow("several-columns.csv", 0.04, map={"net": "amount"})["value"]) == near(
        [1886.09]
    )
    euro = z.load_curve("curves.zip", member="euro.csv")
    assert list(z.cashflow("flows.csv", curve=euro)["value"]) == near([1932.21])


def test_a_trial_does_not_swallow_a_warning_about_the_table(run):
    """The year of birth is tried out in silence, which is when the table is first read."""
    found = run("annuity --table central-rates.csv --rate 4% --input birth-year.csv")
    assert "--measure m" in found.err


@pytest.mark.parametrize(
    "header, cell",
    [
        ("bene_age", 66),
        ("co_annuitant_age", 66),
        ("uplift", "3%"),
        ("stop_age", 85),
        ("ill_health_loading", "150%"),
        ("gtee_yrs", 10),
    ],
)
def test_other_short_names_get_a_warning_too(run, header, cell):
    found = run(f"{OF} - --quiet", f"age,amount,{header}\n70,1000,{cell}\n")
    assert found.numbers("value") == near([9810.20]) and f"column {header} is not" in found.err


def test_a_falling_population_is_not_taken_for_the_living_in_silence(run):
    rows = (
        f"{age};{round(100 * 1.05 ** (age - 60))};{44000 - 400 * age}" for age in range(60, 101)
    )
    found = run(f"{ON} - --quiet", "\n".join(["Alter;Gestorbene;Bevölkerung", *rows]))
    assert "population" in found.err


def test_a_column_of_currencies_is_heeded_in_a_cash_flow(run):
    flows = "time,amount,currency\n1,1000,EUR\n2,1000,{}\n"
    assert "EUR and USD" in run("cashflow - --rate 4%", flows.format("USD")).err
    assert not run("cashflow - --rate 4%", flows.format("EUR")).err


@pytest.mark.parametrize("file", ["header-again.csv", "header-continued.csv"])
@pytest.mark.parametrize("page", [1, 2])
def test_the_number_that_release_1_2_0_gave_a_page_still_finds_its_table(run, file, page):
    assert run(f"{ON} {file} --where table={page}").number() == approx(RIGHT, abs=1e-4)


def test_the_sexes_may_be_in_dutch(run):
    _, *rows = (line.split(",") for line in Path("table.csv").read_text().splitlines())
    lines = (f"{age},{qx},{1 if qx == '1' else float(qx) / 2}" for age, qx in rows)
    found = run(f"{ON} - --sex male", "\n".join(["age,Mannen,Vrouwen", *lines]))
    assert found.numbers("value") == near([RIGHT])
