"""Curves in every layout give the right value, or a refusal that names the cause.

The right values were computed apart from zinsfuss. Most files hold 2%, 2.5%, 3% and 3.5% at 1, 2, 5
and 10 years, on which 1000 at each of those terms is worth 3503.734151.
"""

import math
import os
import re
import shlex
import shutil
from pathlib import Path
from random import Random

import pytest
from pytest import approx

import zinsfuss as z

RIGHT = 3503.734151
SPOTS = [1.02**-1, 1.025**-2, 1.03**-5, 1.035**-10]


@pytest.fixture(autouse=True)
def files(tmp_path):
    shutil.copytree(Path(__file__).with_name("files"), tmp_path, dirs_exist_ok=True)


def offered(found):
    return re.findall(r"(?m)^  zinsfuss (.*?)(?:  #.*)?$", found.err)


@pytest.mark.parametrize(
    "line, value, said",
    [
        ("flows.csv --curve spot.csv", RIGHT, "4 terms from 1 year to 10 years"),
        ("flows.csv --curve percent-low.csv", 2568.211095, "Warning: .* 0.18 is 18%"),
        ("flows.csv --curve percent-low.csv --curve-unit percent", 3974.100632, "spot rates"),
        ("flows.csv --curve term-months.csv", RIGHT, "1 year to 10 years"),
        ("flows-one.csv --curve term-days.csv", 961.538462, "30 days to 1 year"),
        ("flows-near.csv --curve forward.csv", 2812.402174, "period that ends at its term"),
        ("flows-near.csv --curve kind-column.csv", 2812.402174, "forward rates"),
        ("flows-near.csv --curve par.csv", 2739.833234, "par yields, with yearly coupons"),
        ("flows.csv --curve continuous.csv", 3496.824164, "compounded continuously"),
        ("flows.csv --curve semiannual.csv", 3500.312134, "compounded half-yearly"),
        ("flows-months.csv --curve spot.csv", RIGHT, "Time is in months"),
        ("flows.csv --curve percent-under-one.csv --curve-unit percent", 3871.977437, "linear"),
        ("flows.csv --curve percent-negative.csv --curve-unit percent", 4056.582861, "flat beyond"),
        ("flows.csv --curve discount.csv", 3503.734, "discount factors"),
        ("flows.csv --curve percent-plain.csv", RIGHT, "read in percent"),
        ("flows.csv --curve basis-points.csv", RIGHT, "compounded yearly"),
        ("flows.csv --curve term-labels.csv", RIGHT, "6 months to 10 years"),
        ("flows.csv --curve two-columns.csv --curve-column EUR", RIGHT, "two-columns.csv, EUR"),
        ("flows.csv --curve two-dates.csv --curve-date 2025-12-31", RIGHT, "dated 2025-12-31"),
        ("flows.csv --curve two-dates.csv --curve-date 2026-01-07", RIGHT, "that of 2025-12-31"),
        ("flows.csv --curve terms-across.csv", RIGHT, "4 terms"),
        ("flows.csv --curve maturity-dates.csv --valuation-date 2025-12-31", RIGHT, "to 10 years"),
        ("flows.csv --curve two-sheets.xlsx", RIGHT, "not stressed; --curve-sheet"),
        ("flows.csv --curve two-sheets.xlsx --curve-sheet stressed", 3370.239276, "sheet stressed"),
        ("flows-years.csv --curve spot.csv", 3614.795443, "--valuation-date 2025-12-31"),
        ("flows-years.csv --curve spot.csv --valuation-date 2025-12-31", RIGHT, "2025 is time 0"),
        ("flows.csv --curve 12m=2%,2y=2,5%,5=0.03,10y=350bp", RIGHT, "4 terms"),
    ],
)
def test_payments_on_each_curve(run, line, value, said):
    found = run(f"cashflow {line}")
    assert found.number() == approx(value, abs=6e-7)
    shown = run(f"cashflow {line} --format table")
    assert re.search(said, " ".join((shown.out + shown.err).split()))


def test_annuities_on_them(run):
    assert run("annuity --certain --term 10 --curve term-months.csv").number() == approx(8.468223)
    found = run("annuity --certain --term 40 --curve short.csv")
    assert found.number() == approx(17.159086)
    assert "ends at 1 year, and 94% of the value lies past" in found.err


@pytest.mark.parametrize(
    "file, values",
    [
        ("percent-under-one.csv", [3871.977437, 1393.602536]),
        ("percent-negative.csv", [4056.582861, 34056.005642]),
        ("two-columns.csv", [RIGHT, 1000 * (1.04**-1 + 1.041**-2 + 1.042**-5 + 1.044**-10)]),
        ("two-dates.csv", [RIGHT]),
    ],
)
def test_a_question_offers_commands_that_work(run, file, values):
    asked = run(f"cashflow flows.csv --curve {file}")
    assert asked.code == 1 and not asked.out
    assert [run(line).number() for line in offered(asked)] == approx(values, abs=6e-7)


def lines(template, rows=((1, 2.0), (2, 2.5), (5, 3.0), (10, 3.5))):
    return "".join(template.format(t=term, r=rate, m=12 * term) + "\n" for term, rate in rows)


LAYOUTS = {
    "no header": (lines("{t},{r}%"), ""),
    "rates first": ("rate,term\n" + lines("{r}%,{t}"), ""),
    "any two headers": ("x\ty\n" + lines("{t}\t{r}%"), ""),
    "spaces": ("Tenor   Yield\n" + lines("{t} Yr   {r}"), ""),
    "titles and a footnote": (
        "Zero curve, in %\n\nterm;rate\n" + lines("{t};{r}").replace(".", ",") + "\nSource: us\n",
        "",
    ),
    "an index before it": (
        ",id,maturity,zero rate\n" + lines("{t},{m},{t},{r}%"),
        "--curve-column 'zero rate'",
    ),
    "months beside years": ("months,years,spot\n" + lines("{m},{t},{r}%"), ""),
    "dates beside terms": (
        "term,date,rate\n" + lines("{t},20{m:.2}-01-01,{r}%".replace("{m:.2}", "{t:02}")),
        "",
    ),
    "our own listing": ("term,spot,forward,discount\n" + lines("{t},{r}%,9%,0.{m}"), ""),
    "a forward-looking title": ("Forward-looking basis\nterm,rate\n" + lines("{t},{r}%"), ""),
    "a title with a word for terms": ("Maturity profile\nx,y\n" + lines("{t},{r}%"), ""),
    "a title with figures": ("Basis 2025\t30 years\nt\tr\n" + lines("{t}\t{r}%"), ""),
    "one date that reads two ways": ("date,term,rate\n" + lines("03/04/25,{t},{r}%"), ""),
    "a remark on one row": ("term,rate,comment\n" + lines("{t},{r}%,") + "11,4%,forward\n", ""),
    "parameters under the header": (
        ",Menu,Euro,Other\n,,E_1,O_1\n,LLP,20,20\n,UFR,3.3,3.3\n,CRA,10,10\n"
        + lines(",{t},{r}%,9%"),
        "--curve-column Euro",
    ),
    "lists side by side": (
        "term,USD,term,EUR\n3,9%,1,2%\n4,9%,2,2.5%\n6,9%,5,3%\n7,9%,10,3.5%\n8,9%,,\n",
        "--curve-column EUR",
    ),
    "one list in two blocks": ("Maturity,Yield,Maturity,Yield\n1,2,5,3\n2,2.5,10,3.5\n", ""),
    "the unit of terms in a title": ("Terms in months\nterm,rate\n" + lines("{m},{r}%"), ""),
    "a column of units": ("term,unit,rate\n12,M,2%\n24,months,2.5%\n5,Y,3%\n10,Y,3.5%\n", ""),
    "terms within titles": (
        "Title," + ",".join(f"Zero yield – {t} yrs (F.{t}Y)" for t in (1, 2, 5, 10)) + "\n"
        "Series,ZY100D,ZY200D,ZY500D,ZY1000D\n31-Dec-2025,2,2.5,3,3.5\n",
        "--curve-compounding 1",
    ),
    "a title that names its source": (
        "Bootstrapped from par yields\nterm,rate\n" + lines("{t},{r}%"),
        "",
    ),
    "factors under a title in percent": (
        "Spot rates in %\nterm,spot,discount\n"
        + lines("{t},9,{r}", zip([1, 2, 5, 10], SPOTS, strict=True)),
        "--curve-column discount",
    ),
    "lists with headers of their own": (
        "term (years),USD,term (months),EUR\n" + lines("1{t},9%,{m},{r}%"),
        "--curve-column EUR",
    ),
    "a title that denies a kind": (
        "Our curve (not par yields)\nterm,rate\n" + lines("{t},{r}%"),
        "",
    ),
    "French": ("Maturité;Taux par an (en %)\n" + lines("{t} ans;{r}"), ""),
    "calendar years": ("year,rate\n" + lines("20{t:02},{r}%"), "--valuation-date 2000-12-31"),
    "curves one below another": (
        "currency,term,rate\n" + lines("USD,{t},9%") + lines("EUR,{t},{r}%"),
        "--curve-column eur",
    ),
    "numbered scenarios": (
        "scenario,term,rate\n" + lines("1,{t},9%") + lines("2,{t},{r}%"),
        "--curve-column 2",
    ),
    "dates and currencies": (
        "date,ccy,tenor,value\n"
        + "".join(lines(f"{d}.12.2025,{c},{{t}}Y,9") for d, c in [(30, "EUR"), (31, "USD")])
        + lines("31.12.2025,EUR,{t}Y,{r}"),
        "--curve-column EUR --curve-date 2025-12-31",
    ),
    "series in the codes of terms": (
        "key,period,obs_value\n" + lines("IF_{t}Y,2025-12-31,9") + lines("SR_{t}Y,2025-12-31,{r}"),
        "--curve-column SR --curve-kind spot",
    ),
    "two rows of headers": (
        ",USD,,EUR,\nterm,spot,forward,spot,forward\n" + lines("{t},9%,9%,{r}%,9%"),
        "--curve-column 'EUR spot'",
    ),
    "one column ends early": (
        "term,EUR,USD\n" + lines("{t},{r}%,9%") + "30,,9%\n",
        "--curve-column EUR",
    ),
    "dates across": (
        "Maturity,2025-11-30,2025-12-31\n" + lines("{t},9,{r}"),
        "--curve-date 2025-12-31 --curve-kind spot --curve-compounding 1",
    ),
    "months across, with labels": ("months,12,24,60,120\nrate,2%,2.5%,3%,3.5%\n", ""),
    "curves across": (",1Y,2Y,5Y,10Y\nUSD,9,9,9,9\nEUR,2,2.5,3,3.5\n", "--curve-column EUR"),
    "a history that says all": (
        "Spot rates in percent, compounded annually\nDate,Y1,Y2,Y5,Y10\n"
        "2025-12-30,9,9,9,9\n2025-12-31,2,2.5,3,3.5\n2026-01-01,NA,NA,NA,NA\n",
        "--curve-date 2026-01-01",
    ),
    "codes with a legend": (
        "Par yield,Coupon-Equivalent,PYXX\nZero-coupon yield,Annually Compounded,ZYXX\n"
        "Date,BETA0,BETA1,BETA2,PY01,PY02,PY05,ZY01,ZY02,ZY05,ZY10\n"
        "2025-12-31,1,1,1,9,9,9,2,2.5,3,3.5\n",
        "--curve-column ZY",
    ),
    "hundredths of a year": (
        "Date, ZC025YR, ZC100YR, ZC200YR, ZC500YR, ZC1000YR, \n"
        "2025-12-31, 0.01, .02, .025, .03, .035,\n",
        "--curve-compounding 1",
    ),
    "Shift JIS and an era": (
        "金利,(単位 : %)\n基準日,1年,2年,5年,10年\nH31.4.26,9\nR1.5.7,2,2.5,3,3.5\n".encode(
            "cp932"
        ),
        "--curve-date 2019-05-07 --curve-kind spot --curve-compounding 1",
    ),
    "dates that read two ways": (
        "Date,1Y,2Y,5Y,10Y\n01/02/2025,2,2.5,3,3.5\n02/01/2025,9,9,9,9\n",
        "--curve-date 2025-01-02 --date-order month-first --curve-kind spot --curve-compounding 1",
    ),
    "prices of zero bonds": (
        "term,zero-coupon discount factor\n0,100\n"
        + lines("{t},{r}", zip([1, 2, 5, 10], [100 * price for price in SPOTS], strict=True)),
        "",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(run, save, layout):
    content, options = LAYOUTS[layout]
    save(content, "curve.csv")
    assert run(f"curve curve.csv --term 1,2,5,10 {options}").numbers("discount") == approx(
        SPOTS, rel=1e-13
    )


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_damaged_file_gives_a_curve_or_a_refusal(run, save, layout):
    content, options = LAYOUTS[layout]
    content = content if isinstance(content, bytes) else content.encode()
    pieces = re.split(rb"([,;\t\n])", content)
    scraps = [b"", b"\n", b",", b'"', b"0", b"-1", b"1e999", b"6m", b"2025-13-01", b"NA", b"\xff"]
    random = Random(f"{layout}{os.environ.get('FUZZ_SEED', 1952)}")
    for _ in range(int(os.environ.get("FUZZ_RUNS", 400)) // 40):
        damaged = list(pieces)
        for _ in range(random.randint(1, 3)):
            damaged[random.randrange(len(pieces))] = random.choice([*scraps, *pieces])
        save(b"".join(damaged), "curve.csv")
        found = run(f"curve curve.csv {options}")
        assert "Error: " in found.err if found.code else min(found.numbers("discount")) >= 0


HISTORY = "Date,1 Mo,1 Yr,10 Yr\n12/31/2025,4,4,5\n12/15/2025,4,4,5\n"


@pytest.mark.parametrize(
    "content, options, code, said",
    [
        ("term,rate\n1,2%\n1,3%\n", "", 1, "line 3, column rate: term 1 is repeated"),
        ("term,rate\n1,2%\n12m,3%\n", "", 1, "term 1 is repeated"),
        ("term,rate\n1,2%\n2,\n3,3%\n", "", 1, "line 3, column rate: the cell is empty"),
        ("term,rate\n,2%\n2,3%\n", "", 1, "line 2, column term: the cell is empty"),
        ("l,2%\n2,3%\n", "", 1, "line 1, column 1: 'l' is not a term"),
        ("term,rate\n1,#REF!\n2,3%\n", "", 1, "line 2, column rate: '#REF!' is not a rate"),
        ("term,rate\n1,2%\n2,#REF!\n", "", 1, "'#REF!' is not a rate"),
        ("term,rate\n1,2%\n5-10 years,3%\n", "", 1, "line 3, column term: '5-10 years' is not"),
        ("term,rate\n1,2%\n2,3%\nAverage,2.5%\n", "", 1, "'Average' is not a term"),
        ("term,rate\n1,2,5%\n2,3,5%\n", "", 1, "3 cells under a header of 2"),
        ("segment,rate\n1,4%\n2,5%\n3,6%\n", "", 1, "type them as in 3%/4%/4.5%"),
        ("from,to,rate\n0,5,4%\n5,20,5%\n", "", 1, "spans of years"),
        ("term,accumulation factor\n1,1.02\n5,1.2\n", "", 1, "accumulation factors"),
        ("term,rate\n-1,2%\n", "", 1, "not -1"),
        ("term,rate\n1,-100%\n", "", 1, "above -100%"),
        ("term,rate\n1,200\n2,250\n", "", 1, "--curve-unit bp"),
        ("term,value\n0,1\n1,0.98\n2,0.95\n", "", 1, "--curve-kind discount"),
        ("term,discount factor\n1,0\n", "", 1, "factor above 0"),
        ("term,rate,kind\n1,2%,spot\n2,3%,forward\n", "", 1, "forward and spot of one curve"),
        ("term,one-year forward\n1,2%\n5,3%\n", "", 1, "need every year"),
        ("term,par yield\n1,1%\n30,90%\n", "", 1, "no spot rate fits"),
        ("term,par yield\n1,2%\n", "--curve-compounding continuous", 1, "coupons 1, 2, 4 or 12"),
        ("term,rate\n1,2%\n", "--curve-date 2025-12-31", 1, "has no dates"),
        ("term,rate\n1,2%\n", "--curve-column EUR", 1, "no curve 'EUR'"),
        ("term,rate\n1,2%\n", "--curve-sheet EUR", 1, "not a workbook"),
        ("maturity,rate\n2030-12-31,2%\n", "", 2, "give --valuation-date"),
        ("term,rate\n", "", 1, "holds no curve"),
        ("", "", 1, "holds no curve"),
        ("day,code,value\n2025-12-31,1J,2\n2025-12-31,2J,3\n", "", 1, "what kind of rates"),
        (
            "Spot rates\n,2025,,2026\nMaturity,Jan,Feb,Jan\n1,2,2,3\n",
            "--curve-column '2026 Jan'",
            1,
            "how its rates",
        ),
        (HISTORY, "--curve-date 2025-12-23", 1, "or in the week before"),
        (HISTORY, "--curve-date 2025-12-31", 1, "what kind of rates it holds, or how"),
        (HISTORY, "--curve-date 2025-12-31 --curve-kind par", 1, "how its rates are compounded"),
        (
            HISTORY + "12/31/2025,4,4,6\n",
            "--curve-date 2025-12-31 --curve-kind spot --curve-compounding 1",
            1,
            "repeated",
        ),
        (HISTORY + "12/32/2025,4,4,6\n", "--curve-date 2025-12-31", 1, "line 4, column Date"),
    ],
)
def test_refusals(run, save, content, options, code, said):
    save(content, "curve.csv")
    found = run(f"curve curve.csv {options}")
    assert found.code == code and said in found.err and not found.out


@pytest.mark.parametrize(
    "content, options, said",
    [
        ("term,swap rate\n1,2%\n", "", "may hold par yields"),
        ("term,rate\n12,2%\n24,3%\n60,3%\n", "--term 12", "if they are months or days"),
        ("Forward rates\nterm,rate\n1,2%\n", "", "as its title says; if not so"),
        ("term,monthly rate\n1,2%\n", "", "--curve-compounding 12"),
        ("term,forward rate\n1,2%\n", "--curve-kind spot", "says forward, but it is read as spot"),
        ("Rates in %\nterm,rate\n1,0.02\n", "", "speaks of percent, but is read as fractions"),
        ("1Y,2Yx,5Y\n2%,3%,2%\n", "--term 1", "figures for 2Yx have no term"),
    ],
)
def test_a_possible_reading_is_kept_with_a_warning(run, save, content, options, said):
    save(content, "curve.csv")
    found = run(f"curve curve.csv --quiet {options}")
    # A forward rate passes through a logarithm, whose last bit depends on numpy's version.
    assert abs(found.number("spot") - 0.02) <= math.ulp(0.02) and said in found.err


def test_forward_rates_for_periods_that_are_spelt_out(run, save):
    save("from,to,forward\n0,1,2%\n1,5,4%\n", "curve.csv")
    assert run("curve curve.csv").numbers("discount") == approx([1 / 1.02, 1.04**-4 / 1.02])


def test_a_sheet_of_the_curve_is_not_one_of_the_input(run):
    for line in "cashflow flows.csv", "annuity --certain --term 5":
        found = run(f"{line} --curve two-sheets.xlsx --input-sheet stressed")
        assert found.code and "--curve-sheet" in found.err


def test_python_names_its_own_keywords():
    folder = Path(__file__).with_name("files")
    with pytest.raises(z.ZinsfussError, match='\n  column="USD"'):
        z.load_curve(folder / "two-columns.csv")
    with pytest.raises(z.ZinsfussError, match='\n  curve_column="USD"'):
        z.annuity("sult", 65, curve=folder / "two-columns.csv")
    assert z.load_curve(folder / "two-columns.csv", column="EUR").discount([1, 2, 5, 10]) == approx(
        SPOTS
    )


EIOPA = "eiopa_RFR_20240331_Term_Structures.xlsx --curve-sheet RFR_spot"
BANK_OF_ENGLAND = "boe_GLC_Nominal_daily_2026-05.xlsx --curve-sheet '4. spot curve' --curve-date"
TREASURY, FED = "ust_daily-treasury-rates_2023.csv --curve-date", "fed_feds200628.csv --curve-date"
PAR, CONTINUOUS = "--curve-kind par --curve-compounding 2", "--curve-compounding continuous"


@pytest.mark.parametrize(
    "picked, told, factors",
    [
        (f"{EIOPA}_no_VA --curve-column Euro", "", {10: 0.783489, 60: 0.184704}),
        (f"{EIOPA}_no_VA --curve-column Switzerland", "", {10: 0.891863}),
        (f"{EIOPA}_with_VA --curve-column Euro", "", {10: 0.770608}),
        (f"{BANK_OF_ENGLAND} 2026-05-08", CONTINUOUS, {10: 0.609295}),
        (f"{BANK_OF_ENGLAND} 2026-05-04", CONTINUOUS, {10: 0.605581}),
        (f"{TREASURY} 2023-09-29", PAR, {10: 0.636218, 30: 0.251242}),
        (f"{TREASURY} 2023-10-09", PAR, {10: 0.624030}),
        (f"{FED} 2024-02-22 --curve-column SVENY", "", {10: 0.647375}),
        (f"{FED} 2024-02-22 --curve-column SVENPY", "", {10: 0.647382}),
        ("ecb_YC_spot_2026-08-12.csv", "", {10: 0.728665}),
        ("boc_zero_curve_1986.csv --curve-date 1986-01-03", CONTINUOUS, {10: 0.379553}),
        ("mof_jgbcm_2025-10.csv --curve-date 2025-10-16", PAR, {10: 0.845103}),
        ("mof_jgbcme_all.csv --curve-date 2024-07-31", PAR, {10: 0.897336}),
        ("mof_jgbcme_all.csv --curve-date 2019-08-30", PAR, {10: 1.028006}),
        ("snb_rendoblid.csv --curve-date 2025-07-31", "--curve-unit percent", {10: 0.962974}),
        (
            "snb_rendoblid.csv --curve-date 2025-07-31",
            f"--curve-unit percent {CONTINUOUS}",
            {10: 0.962906},
        ),
    ],
)
def test_publishers_files(run, real_files, picked, told, factors):
    line = (
        f"curve {shlex.quote(str(real_files))}/curves/{picked} --term {','.join(map(str, factors))}"
    )
    assert run(f"{line} {told}").numbers("discount") == approx(list(factors.values()), abs=5e-7)
    if told:  # What the file leaves open is asked for.
        asked = run(line)
        assert asked.code == 1 and told.removesuffix(f" {CONTINUOUS}") in asked.err
