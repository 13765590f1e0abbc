"""A basis and its member file are strict. Each refusal says where its cause is, and what to do."""

import pytest

RATE, BANDS = 'rate = "4.75%/5.2%/5.6%"', "20-34=8%,35-54=3%"
GROUP = '[[group]]\nname = "g{}"\n'


@pytest.mark.parametrize(
    "old, new, words",
    [
        ("2001,D", "2001,X", ["line 5", "'X'", "no group takes it"]),
        ('"Pensioner"]', '"Pensioner", "D"]', ["lines 5, 6", "pensioners and deferred"]),
        ("salary_growth", "salary_grwth", ["whole.toml", "salary_grwth", "mean salary_growth"]),
        ("1997\n1001", "1997,Branch\n1001", ['"Branch" = "copy"']),
        ("format = 1", "", ["write format = 1"]),
        ("format = 1", "format = 2", ["format is 2"]),
        (RATE, "rate = 5", ["whole.toml, rate", "did you mean 5%"]),
        (RATE, "rate = 5%", ["not valid TOML", "line 4"]),
        (RATE, 'rate = "4%,5%"', ["one value"]),
        (RATE, "", ["rate is missing"]),
        (RATE, f'{RATE}\ncurve = "1y=2%"', ["rate does not go with curve"]),
        ('"iam-2012"', '"sult"\nimprovement = "1%"', ["needs base_year"]),
        (RATE, f'{RATE}\nexpense = "1%"', ["expense", "is for policies"]),
        (RATE, f"{RATE}\nage = 60", ["must be a column"]),
        ('"iam-2012"', '"iam-2102"', ["whole.toml, table", "iam-2012"]),
        ('"iam-2012"', '["hm", "sult"]', ["male=NAME"]),
        ("valuation_date = 2025-12-31", "", ["dates need valuation_date"]),
        ("frequency = 12", "frequency = 12.5", ["whole.toml, frequency", "12.5"]),
        ('"80%"', "80", ["married", "0% to 100%"]),
        ('"50%"', '"120%"', ["reversion", "not 120%"]),
        ("age_gap = 3", 'age_gap = 3\ngrowth = "2%"', ["move it above [spouse]"]),
        ('"Gender" = "sex"', '"Gender" = "copy"', ["age_gap", "sex"]),
        ('"Gender" = "sex"', '"Gendre" = "sex"', ["did you mean Gender"]),
        ('"Pay" = "salary"', '"Pay" = "salry"', ["did you mean salary"]),
        ('"Pay" = "salary"', '"Pay" = "pension"', ["lines 7, 8, 9", "money is an amount"]),
        ("retirement_age = 65", "", ["needs retirement_age"]),
        ("retirement_age = 65", "retirement_age = 65.5", ["not a whole age"]),
        ("retirement_age = 65", 'retirement_age = "60=30%,65=70%"', ["65=100%"]),
        (BANDS, "20-35=8%,35-54=3%", ["overlaps"]),
        (BANDS, "20-34=8,35-54=3", ["withdrawal", "8%"]),
        (BANDS, "20-34: 8%", ["as 20-34=8% is"]),
        ("vesting = 2", "vesting = -2", ["group active, benefit 1, vesting"]),
        ("vesting = 2", 'withdrawal = "2%"', ["benefit 1, withdrawal", "move it above"]),
        ("vesting = 2", 'reduction = "2%"', ["unreduced_age"]),
        ("vesting = 2", 'cap = "1,250"', ["cap", "two readings"]),
        ("vesting = 2", "lump_sum = 3", ["either a pension or a lump_sum"]),
        ('["death"]', '["deaths"]', ["benefit 2, on", "'deaths'"]),
        ('["death"]', "[]", ["benefit 2, on", "empty"]),
        ("lump_sum = 4", "lump_sum = 4\nstart_age = 65", ["benefit 2, start_age", "no effect"]),
        ('name = "deferred"', 'name = "deferred"\nvesting = 2', ["deferred, vesting", "no effect"]),
        ('name = "deferred"', 'name = "total"', ["is taken"]),
        ('Category = "D"', 'Categry = "D"', ["did you mean Category"]),
        ('before 1997"', 'before 1998"', ["did you mean Pension before 1997"]),
        ("1953-12-31", "01/02/1953", ["date_order"]),
        ("1002,Pensioner,F", "1002,Pensioner,", ["line 3", "Gender is empty"]),
        ("2024-12-31", "2026-01-31", ["line 7", "begins after the valuation date"]),
        ("1998-12-31", "1960-12-31", ["line 9", "longer than the member's life"]),
        (",3700,", ",,", ["line 5", "no amount"]),
        (",3700,", ",-3700,", ["line 5", "Deferred pension is negative"]),
        ("format = 1", "format = 1\n#" + "x" * 2**20, ["limit of 1 MB"]),
        ("[[group]]", "".join(map(GROUP.format, range(198))) + "[[group]]", ["limit of 200"]),
        ("[[group.benefit]]", "[[group.benefit]]\n" * 20, ["limit of 20"]),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_fault_is_refused(scheme, old, new, words):
    found = scheme("whole", "", (old, new))
    assert found.code == 1 and not found.out
    assert [word for word in words if word not in found.err] == []


@pytest.mark.parametrize(
    "options, words",
    [
        ("--set salary_grwth=1%", "did you mean salary_growth"),
        ("--set growth=1% --set growth=2%", "one value"),
        ("--rate 4% --rate 5%", "one value"),
        ("--vary rate=1", "did you mean 1%"),
        ("--vary reduction=1%", "no member has a reduction"),
        ("--vary age_shift=0.5", "whole years"),
        ("--members --sensitivity", "one at a time"),
        ("--trace Category=P", "--trace line=2"),
        ("--trace Member=1", "did you mean Member no"),
        ("--against whole.csv", "is no basis"),
        ("--output whole.toml", "would overwrite"),
        ("--output whole.csv", "would overwrite"),
        ("--payments whole.csv", "would overwrite"),
        ("--init", "takes no BASIS"),
    ],
)
def test_options_that_cannot_be_meant(scheme, tmp_path, options, words):
    before = [(tmp_path / name).read_text() for name in ("whole.toml", "whole.csv")]
    found = scheme("whole", options)
    assert found.code and not found.out and words in found.err
    assert before == [(tmp_path / name).read_text() for name in ("whole.toml", "whole.csv")]


def test_a_column_that_no_benefit_uses_is_refused(scheme):
    found = scheme("pensioners", "", ("id,", "salary,"))
    assert found.code == 1 and '"salary" = "copy"' in found.err


@pytest.mark.parametrize(
    "old, new, words",
    [
        ('reversion = "50%"', "", "married: it has no effect"),
        ('"1/60"', "1.5", "150% of pay"),
        ("3002,A", "3001,A", "2 rows (lines 7, 8): Member no is the same"),
        ("54000", "5400000", "1 row (line 8): pay is far from the median of group active"),
        ("4100,8800", "41,88", "1 row (line 2): the pension is far"),
        (",,,,900", ",,,77,900", "(line 4): Deferred pension is filled"),
        ("1998-12-31", "1975-12-31", "(line 9): service began before the age of 14"),
        ("6300,1200", ",", "(line 3): there is no pension"),
    ],
)
def test_what_looks_odd_is_valued_with_a_warning(scheme, old, new, words):
    found = scheme("whole", "", (old, new))
    assert found.numbers("members")[-1] == 8
    assert found.err.count("Warning") == 1 and words in found.err


def test_a_row_of_totals_is_no_member(scheme):
    found = scheme("pensioners", "", ("6500\n", "6500\nTotal,M,73,15200,19400\n"))
    assert found.numbers("value")[-1] == pytest.approx(447_257.65) and "line 6 is a" in found.err


def test_a_group_may_have_its_own_interest(scheme):
    own = 'name = "pensioners"', 'name = "pensioners"\ncurve = "1y=5.25,9y=5.25"'
    found = scheme("pensioners", "", own, ("timing", 'curve_unit = "percent"\ntiming'))
    assert found.numbers("value")[-1] == pytest.approx(416_900.89)
    assert "rate: it has no effect" in found.err and "curve_unit" not in found.err
    assert scheme("pensioners", "--rate 4.5%").numbers("value")[-1] == pytest.approx(447_257.65)


def test_one_summary_has_all_the_findings_and_skipping_is_never_silent(scheme):
    edits = ("3002,A,M,1981", "3001,A,M,1891"), ("36000", "abc"), ("1977-12", "2077-12")
    found = scheme("whole", "", *edits)
    lines = "1 row (line 7): Pay: 'abc'", "2 rows (lines 5, 8): the age", "2 rows (lines 7, 8)"
    assert found.code == 1 and not found.out and all(line in found.err for line in lines)
    found = scheme("whole", "--skip-bad-rows --members")
    assert found.code == 1 and all(line in found.err for line in lines)
    assert [line[:4] for line in found.out.split()[2:]] == ["1001", "1002", "1003", "2002", "3003"]
