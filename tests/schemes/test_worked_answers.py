"""The answers in `cases/` come from plain sums, and are good to their last digit.

Those of ias19.toml are also the example under paragraph 68 of IAS 19.
"""

import csv
import io

import pytest

TOTALS = [
    ("pensioners", "", "total", 4, 447_257.65, 0, 10.048694),
    ("deferred", "", "total", 5, 264_213.94, 0, None),
    ("deferred", "--set death_before_start=nothing", "total", 5, 256_519.86, 0, None),
    ("final-salary", "", "total", 5, 842_472.43, 33_373.88, None),
    ("mid-year", "", "total", 5, 1_583_615.38, 43_863.56, None),
    ("mid-year", "--set exits=year-end", "total", 5, 1_567_228.21, 44_421.68, None),
    ("gratuity", "", "total", 5, 1_724_759.35, 96_874.74, None),
    ("current-unit", "", "total", 4, 693_074.39, 33_610.57, None),
    ("current-unit", "--set attribution=projected-unit", "total", 4, 743_594.23, 35_383.41, None),
    ("whole", "", "pensioners", 3, 422_275.56, 0, 9.525085),
    ("whole", "", "deferred", 2, 97_362.58, 0, 17.538456),
    ("whole", "", "active", 3, 407_146.44, 21_498.14, 19.945122),
    ("whole", "", "total", 8, 926_784.58, 21_498.14, 14.944558),
    ("whole", "--rate 5%", "total", 8, 983_693.32, 24_415.46, None),
]
MEMBERS = {
    "pensioners": ([174_690.66, 107_144.64, 37_546.81, 127_875.54], [0] * 4),
    "deferred": ([36_563.10, 59_286.15, 94_918.93, 42_605.54, 30_840.21], [0] * 5),
    "ias19": (
        [0, 89.53, 196.96, 324.99, 476.65, 655.40],
        [81.39, 89.53, 98.48, 108.33, 119.16, 0],
    ),
    "final-salary": (
        [0, 2_748.98, 153_466.10, 435_013.78, 251_243.58],
        [3_144.39, 5_497.96, 10_231.07, 14_500.46, 0],
    ),
    "mid-year": (
        [57_262.38, 455_241.36, 257_624.28, 251_264.51, 562_222.85],
        [5_605.89, 13_669.94, 12_762.46, 11_825.26, 0],
    ),
    "gratuity": (
        [0, 21_638.44, 346_434.32, 1_356_307.28, 379.31],
        [6_821.54, 12_364.82, 28_869.53, 48_439.55, 379.31],
    ),
    "current-unit": (
        [39_843.22, 311_212.61, 39_782.40, 302_236.16],
        [4_563.38, 12_448.50, 4_509.25, 12_089.45],
    ),
}
PAYMENTS = {
    "pensioners": ({1: 34_138.43, 2: 33_592.62, 20: 21_250.95}, 744_482.17),
    "deferred": ({1: 1_789.06, 7: 1_916.81, 8: 8_914.97}, 696_889.44),
    "ias19": ({1: 1_179.72, 2: 393.24, 5: 0}, 1_966.19),
    "whole": ({1: 32_542.01, 2: 32_793.36, 10: 69_860.40, 40: 28_396.63}, 2_453_513.12),
}


def to_the_cent(expected):
    return pytest.approx(expected, abs=0.0051)


@pytest.mark.parametrize("name, options, group, members, value, cost, duration", TOTALS)
def test_totals(scheme, name, options, group, members, value, cost, duration):
    found = scheme(name, options)
    (row,) = (row for row in found.rows if row["group"] == group)
    assert list(row) == ["group", "members", "value", "service_cost", "duration"]
    assert found.rows[-1]["group"] == "total" and "Warning" not in found.err
    figures = [float(row[column]) for column in ("members", "value", "service_cost")]
    assert figures == to_the_cent([members, value, cost])
    assert duration is None or float(row["duration"]) == pytest.approx(duration, abs=5.1e-7)


@pytest.mark.parametrize("name", MEMBERS)
def test_members(scheme, name):
    found, (values, costs) = scheme(name, "--members"), MEMBERS[name]
    assert found.numbers("value") == to_the_cent(values)
    assert found.numbers("service_cost") == to_the_cent(costs)


def test_members_follow_their_copied_columns(scheme):
    rows = scheme("whole", "--members").rows
    assert list(rows[0]) == ["Member no", "Category", "group", "value", "service_cost"]
    values = {row["Member no"]: float(row["value"]) for row in rows}
    wanted = [values[number] for number in ("1001", "2001", "3002")]
    assert wanted == to_the_cent([170_913.68, 27_932.48, 97_432.10])


@pytest.mark.parametrize("name", PAYMENTS)
def test_payments(scheme, tmp_path, name):
    assert scheme(name, "--payments out.csv").code == 0
    rows = list(csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text())))
    amounts, (some, in_all) = {int(r["year"]): float(r["amount"]) for r in rows}, PAYMENTS[name]
    assert list(rows[0]) == ["year", "amount", "time"]
    assert {year: amounts[year] for year in some} == to_the_cent(some)
    assert sum(amounts.values()) == to_the_cent(in_all)


def test_sensitivities(scheme):
    def table(name, options=""):
        rows = scheme(name, f"--sensitivity {options}").rows
        return {
            (row["assumption"], float(row["shift"])): [float(row["value"]), float(row["change"])]
            for row in rows
        }

    assert table("pensioners")["growth", 0.005] == to_the_cent([464_915.95, 17_658.30])
    found = table("whole", "--vary growth_before_start=+1%")
    assert found == {
        ("rate", 0.005): to_the_cent([864_485.91, -62_298.67]),
        ("rate", -0.005): to_the_cent([996_216.97, 69_432.39]),
        ("salary_growth", 0.005): to_the_cent([943_736.68, 16_952.10]),
        ("salary_growth", -0.005): to_the_cent([910_720.41, -16_064.17]),
        ("growth", 0.005): to_the_cent([942_265.40, 15_480.82]),
        ("growth", -0.005): to_the_cent([912_372.06, -14_412.52]),
        ("age_shift", 1): to_the_cent([904_162.68, -22_621.90]),
        ("age_shift", -1): to_the_cent([948_943.28, 22_158.70]),
        ("growth_before_start", 0.01): to_the_cent([938_899.88, 12_115.30]),
    }


def test_steps_from_an_old_basis(scheme):
    first, second = scheme("pensioners", "--against pensioners-old.toml").rows
    assert (second["step"], first["change"]) == ("rate", "")
    figures = map(float, (first["value"], second["value"], second["change"]))
    assert list(figures) == to_the_cent([416_900.89, 447_257.65, 30_356.76])
    found = scheme("whole", "--against whole-old.toml")
    assert [row["step"] for row in found.rows[1:]] == ["rate", "table", "salary_growth"]
    assert found.numbers("value")[::3] == to_the_cent([830_566.49, 926_784.58])
