"""Many plans, in the layouts that analysts keep."""

import csv
import io
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from benchmarks import liabilities
from tests.files.workbooks import Shown, workbook
from tests.liabilities.plans import A, holds, value

FILES = Path(__file__).parent / "files"
PLAIN = "Plan,DBO,Discount rate,+50bp,-50bp\n"
LAYOUTS = {
    "units in the headers": "Scheme,DBO (£m),Discount rate (%),+0.5% (£m),-0.5% (£m)\n"
    "A,840.3,5.2,-47.6,52.5",
    "two scales": "Scheme,DBO (£bn),Discount rate,+0.5% (£m),-0.5% (£m)\nA,0.8403,5.2%,-47.6,52.5",
    "percentages": "Company,PBO,Discount rate,+25bp (%),-25bp (%)\nA,840.3,5.2%,-2.91,3.05",
    "one size": "Company,PBO,Discount rate,±25bp\nA,840.3,5.2%,25.1",
    "a gross value beside its assets": f"{PLAIN.strip()},Assets\nA,840.3,5.2%,-47.6,52.5,700",
    "other sensitivities": "Plan,DBO,Rate,Discount rate +0.5%,Inflation +0.5%,Year,Service cost\n"
    "A,840.3,5.2%,-47.6,33,2025,12",
    "values after the shift": "Plan,DBO,Rate,0.5% increase in discount rate,Decrease of 0.5%\n"
    "A,840.3,5.2%,792.7,892.8",
    "one value after a fall": "Plan,DBO,Discount rate,-0.5%\nA,840.3,5.2%,892.8",
    "rates in the headers": "Plan,Liability at 6%,Liability at 7%,8%\nA,766.222,687.799,622.025",
    "GASB's own headings": "Plan,1% Decrease (6.00%),Current Discount Rate (7.00%),"
    "1% Increase (8.00%)\nA,766.222,687.799,622.025",
    "a row that is mostly percentages": "Plan,DBO,Disc. rate,DR +0.5%,DR -0.5%,Pay +0.5%,Life +1y\n"
    "A,840.3,5.2%,-5.7%,6.2%,1%,3%",
    "basis points in words": "Ticker,PBO,Discount rate,50 bp increase\nA,840.3,5.2%,(47.6)",
    "a duration": "Plan,Liability,Discount rate,Duration (years)\nA,840.3,5.2%,12.5 years",
    "the words of IAS 19": "Plan,Present value of obligation,Discount rate,"
    "Weighted average duration\nA,840.3,5.2%,12.5",
    "German": "Plan;DBO;Rechnungszins;+0,5%;-0,5%\nA;840,3;5,2%;-47,6;52,5",
    "a title": f"Survey of 2025\n\n{PLAIN}A,840.3,5.20%,(47.6),52.5",
    "long, with the name once": "Plan,Shift,Discount rate (%),Obligation\n"
    "A,0,5.2,840.3\n,0.5%,5.7,792.7",
    "our own, in words": "Plan,rate0,value0,shift0,change0\nA,5.2% p.a.,840.3,0.5% decrease,52.5",
}


@pytest.mark.parametrize("name, unit", [("wide-changes", 1e6), ("wide-levels", 1e3), ("long", 1e6)])
@pytest.mark.parametrize("command", ["liability", "interpolate --kind liability --likely"])
@pytest.mark.parametrize("as_workbook", [False, True])
def test_each_plan_gets_one_row_whose_range_holds(run, tmp_path, command, name, unit, as_workbook):
    path = FILES / f"{name}.csv"
    if as_workbook:
        path = workbook(tmp_path, "xlsx", list(csv.reader(io.StringIO(path.read_text()))))
    rows = run(f"{command} --rate 4% --input {path}").rows
    assert [row["Plan"] for row in rows] == list("ABCD")
    assert all(holds(row, value(row["Plan"], 0.04) / unit) for row in rows)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_other_layouts(run, save, layout):
    found = run(f"liability --rate 4% --input {save(LAYOUTS[layout])}")
    (row,) = found.rows
    assert holds(row, value("A", 0.04) / (1 if layout == "two scales" else 1e6))
    assert "Warning" not in found.err


def test_a_workbook_keeps_a_shift_in_its_header_as_a_number(run, tmp_path):
    header = ["Plan", "DBO", "Discount rate", Shown(0.005, "0.0%"), Shown(-0.005, "0.0%")]
    path = workbook(tmp_path, "xlsx", [header, ["A", 840.3, Shown(0.052, "0.0%"), -47.6, 52.5]])
    assert run(f"liability --rate 4% --input {path}").number() == approx(
        run(f"liability --rate 4% {A}").number() / 1e6
    )


def test_a_net_liability_takes_its_assets(run, save):
    header = "Employer,Discount rate,1% Decrease,Net pension liability,1% Increase,Plan assets"
    path = save(f"{header}\nA,7%,66222,(12201),(77975),700000\n")
    assert holds(run(f"liability --rate 4% --input {path}").rows[0], value("A", 0.04) / 1e3 - 7e5)
    path = save("Plan,Liability,Rate,+1%,Assets\nA,840,5%,-90,7")
    either = run(f"liability --rate 4% --input {path}")
    assert "Warning" in either.err and "--map Assets=assets" in either.err


def test_a_plan_that_is_listed_for_two_years_has_two_rows(run, save):
    rows = "A,2024,5.2%,840.3\nA,2025,5.2%,310.4\nA,2024,5.7%,792.7\nA,2025,6.2%,290.3\n"
    path = save(f"Plan,Year,Discount rate,Obligation\n{rows}")
    first, second = run(f"liability --rate 4% --input {path}").rows
    assert holds(first, value("A", 0.04) / 1e6) and holds(second, value("B", 0.04) / 1e6)
    kept = run(f"liability --rate 4% --input {path} --output {path}")
    assert kept.code == 2 and path.read_text().count("\n") == 5


@pytest.mark.parametrize(
    "sheet, code, said",
    [
        ("Plan,Deficit,Discount rate,+50bp\nA,140.3,5.2%,-47.6", 1, "column of assets"),
        ("Plan,DBO,Discount rate,0.5% change\nA,840.3,5.2%,50.1", 1, "other sign"),
        ("Plan,Basis,Rate,Liability\nA,IAS,5.2%,840\nA,Funding,4.2%,950", 0, "Basis differs"),
    ],
)
def test_a_sheet_that_may_mean_something_else(run, save, sheet, code, said):
    found = run(f"liability --rate 4% --input {save(sheet)}")
    assert found.code == code and said in found.err


def test_a_bad_cell_of_a_long_sheet_is_named_where_it_stands(run, save):
    path = save((FILES / "long.csv").read_text().replace("290.3", "n/a"))
    assert "line 7, column Obligation: 'n/a'" in run(f"liability --rate 4% --input {path}").err


def test_unknown_headers_get_options_that_work(run, save):
    path = save("Plan,Size,Basis,+50bp\nA,840.3,5.2%,-47.6")
    line = f"liability --rate 4% --input {path}"
    for _ in range(2):
        line = re.search(r"(?m)^  zinsfuss (.*)", run(line).err)[1]
    assert holds(run(line).rows[0], value("A", 0.04) / 1e6)


@pytest.mark.parametrize("command", ["liability", "interpolate --kind liability"])
def test_columns_that_are_mapped_by_hand_keep_their_shifts(run, command):
    line = f"{command} --rate 4% --input {FILES / 'wide-changes.csv'}"
    maps = "--map DBO=value0 --map 'Discount rate=rate0' --map +50bp=change0 --map=-50bp=change1"
    assert run(f"{line} {maps}").rows == run(line).rows


def test_a_mapped_change_with_no_shift_is_not_dropped(run, save):
    path = save("Plan,DBO,Discount rate,Up,-50bp\nA,840.3,5.2%,-47.6,52.5\n")
    maps = "--map DBO=value0 --map 'Discount rate=rate0' --map Up=change0"
    found = run(f"liability --rate 4% --input {path} {maps}")
    assert found.code == 1 and "shift0 is missing" in found.err


def test_interpolate_still_takes_a_mapped_value_row_by_row(run, save):
    path = save("Plan,V,i,duration,assets\nA,100,5%,12,50\nA,90,5%,11,50\n")
    found = run(
        f"interpolate --kind liability --rate 4% --input {path} --map V=value0 --map i=rate0"
    )
    typed = run("interpolate --kind liability --rate 4% --known 5%=90 --duration 11 --assets 50")
    assert found.numbers("value")[1] == approx(typed.number(), rel=1e-12)


def test_a_total_of_plans_at_their_own_rates_has_no_rate(run, save):
    path = save("rate0,value0,duration,rate\n5%,100,12,4%\n5%,90,11,3%/4%/5%\n")
    assert not run(f"liability --input {path} --total").rows[0]["rate"]


def test_a_row_may_say_all_that_the_options_say(run, save):
    options = {"shift": "-1%", "years": "1", "paid": "40m", "apply_to": "5%=500m"}
    options |= {"other": "inflation:+0.5%=+4%", "assume": "inflation=+0.25%"}
    known = "5.2%,840.3m,+0.5%,-47.6m,-0.5%,52.5m"
    path = save(
        f"rate0,value0,shift0,change0,shift1,change1,entry_age,{','.join(options)}\n{known},yes,{','.join(options.values())}\n"
    )
    typed = " ".join(f"--{name.replace('_', '-')} {text}" for name, text in options.items())
    row, command = run(f"liability --input {path}"), run(f"liability {A} --entry-age {typed}")
    assert [row.number(c) for c in ("rate", "value", "likely_lower")] == [
        command.number(c) for c in ("rate", "value", "likely_lower")
    ]


@pytest.mark.parametrize("where", ["--rate 4%", "--shift -1%", "--curve 3%/4%/5%"])
def test_a_total_adds_the_ranges_up(run, where):
    line = f"liability {where} --input {FILES / 'wide-changes.csv'}"
    each, total = run(line), run(f"{line} --total")
    for column in "value", "change", "likely_lower", "likely_upper", "lower", "upper":
        assert total.number(column) == approx(sum(each.numbers(column)), rel=1e-12)
    assert total.number("duration") == approx(
        np.average(each.numbers("duration"), weights=each.numbers("value"))
    )
    if "curve" in where:
        flat = run(f"{line.replace(where, '')} --rate {total.number('rate')} --total")
        off = (flat.number() / total.number() - 1) / flat.number("duration")
        assert abs(off) < 0.5e-4  # The total's rate is right to half a basis point.


def test_the_total_of_filed_plans_lies_in_its_range(real_files):
    values = liabilities.of_streams(liabilities.filed_streams(sizes=1))
    for kind in liabilities.KINDS.values():
        found = liabilities.answers(kind(values), "--rate", "4%", "--total")
        assert found["likely_lower"] <= values(0.04).sum() <= found["likely_upper"]


def test_a_total_of_net_values_has_the_duration_of_the_gross_ones(run, save):
    rows = "rate0,value0,duration,assets\n5%,{},10,{}\n5%,{},20,{}\n"
    net, gross = (
        run(f"liability --rate 5% --total --input {save(rows.format(*figures))}")
        for figures in [(1, 300, -9, 110), (301, 0, 101, 0)]
    )
    assert net.number("duration") == approx(gross.number("duration")) == approx(5030 / 402)


def test_a_total_keeps_the_currency_and_leaves_a_sum_out(run, save):
    plans = "A,£840.3m,5.2%,-47.6m,52.5m\nB,£310.4m,5.2%,-10.4m,11.0m\n"
    line = "liability --rate 5.2% --total --format table --input"
    found = run(f"{line} {save(f'{PLAIN}{plans}Total,£1150.7m,5.2%,-58.0m,63.5m')}")
    assert "£1,150.7" in found.out and "is a total" in found.err
    mixed = run(f"{line} {save(PLAIN + plans.replace('£3', '$3'))}")
    assert "Warning" in mixed.err and "$ and £" in mixed.err and "£" not in mixed.out


def test_a_terminal_says_which_plan_a_note_is_about(run, save):
    path = save(f"{PLAIN}A,840.3,5.2%,-47.6,52.5\nB,310.4,5.2%,-10.7,10.7\n")
    shown = run(f"liability --rate 4% --format table --input {path}").out
    assert "B: equal sizes" in shown and "A: " not in shown


def test_only_columns_that_could_serve_are_offered(run, save):
    save("Plan,DBO,Duration,Members,Basis,Valued on\nA,900,12,450,4.5%,2025-12-31\n", "plans.csv")
    found = run("liability --input plans.csv --rate 4%")
    assert [line.split()[-1] for line in found.suggestions] == ["Basis=rate0"]


def test_map_may_name_a_column_that_is_headed_like_a_date(run, save):
    save("Plan,DBO,Year end\nA,100,4%\nA,88,5%\n", "plans.csv")
    assert run("liability --input plans.csv --rate 5% --map 'Year end=rate0'").number() == approx(
        88
    )
