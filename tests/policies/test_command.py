"""Policies on the command line and in files: what is refused, what is said, and what is kept."""

import shlex

import pytest
from pytest import approx

import zinsfuss as z

BASIS = "--table sult --age 40 --rate 5%"
FILE = "--table sult --rate 5% --input -"
ENDOWMENT = (
    "--term 20 --kind endowment --amount £100k --expense first=25%+30+1.5/1000 "
    "--expense renewal=5%+10 --expense claim=100"
)
GROSS = 3167.408  # This is its worked answer.
BOOK = """id,age,term,kind,amount,expense,lapse,premium_term
a,40,20,endowment,100k,first=25%+30+1.5/1000; renewal=5%+10; claim=100,,
b,40,20,term,250000,"first=50%+100,renewal=5%","1=10%,2-=4%",
c,45,20,endowment,"1-20=100k,maturity=40k",,,
d,30,10,,200k,first=35%+8 renewal=15% 2-10=4,0,5
e,40,20,term,125000,"first=50%+50,renewal=5%","1=10%,2-=4%",
"""
WORKED = [GROSS, 287.4891, 1297.524, 171.2237, 287.4891 / 2]


@pytest.mark.parametrize(
    "options, said",
    [
        ("--term 20 --amount 1-10=100k --amount 12-=50k", "leaves year 11 without an amount"),
        ("--term 20 --amount 1-10=100k --amount 10-=50k", "gives year 10 an amount twice"),
        ("--term 20 --amount 1-10=100k", "leaves year 11 without"),
        ("--amount 1-20=100k", "leaves year 21 without"),
        ("--amount 2-=100k", "leaves year 1 without"),
        ("--amount 100k --amount 3-5=50k", "year 3 an amount twice"),
        ("--term 20 --amount 1-25=100k", "has no year 21"),
        ("--term 20 --amount 1-20=100k,23-=5", "has no year 23"),
        ("--term 5 --kind endowment --amount maturity=5", "leaves year 1 without"),
        ("--defer 5 --amount 1-5=1,6-=2", "first pays, in year 6"),
        ("--defer 5.5 --amount 1-8=1,9-=2", "whole years, not 5.5"),
        ("--term 20 --lapse 1=10%", "leaves year 2 without a rate"),
        ("--term 20 --lapse 1=10%,3-=4%", "leaves year 2 without a rate"),
        ("--term 20 --lapse 1-3=10%,3-=4%", "gives year 3 a rate twice"),
        ("--term 20 --lapse 1=10%,2-25=4%", "has no year 21"),
        ("--term 20 --expense 2-21=4%", "has no year 21"),
        ("--lapse 120%", "not 120%"),
        ("--expense=-5%", "expense cannot be -0.05"),
        ("--amount=-5 --expense 1%", "amount cannot be -5"),
        ("--amount 1-5=£5,6-=$7", "in £ and $"),
        ("--expense 100%", "no premium suffices"),
        ("--return-premiums --rate 0%", "no premium suffices"),
        ("--percentile 95", "not 9500%"),
        ("--percentile 95% --policies 2.5", "policies cannot be 2.5"),
        ("--percentile 99.99% --expense first=100%", "no premium suffices with a chance of 99.99%"),
        ("--preliminary-term --premium-term 1", "premiums after the first year"),
        ("--expense 5% --from 4% --via annuity", "use --via direct"),
    ],
)
def test_a_policy_that_cannot_be_is_refused_with_its_cause(run, options, said):
    found = run(f"premium {BASIS} {options}")
    assert (found.code, found.out) == (1, "") and said in found.err


@pytest.mark.parametrize(
    "line, said",
    [
        ("premium --amount 0-5=1,6-=2", "the first policy year is 1"),
        ("premium --amount 5-1=1", "must run forwards"),
        ("premium --expense initial=5", "or first, or renewal, or claim"),
        ("premium --expense 1,2=40", "1,2 is no run of years"),
        ("premium --expense 1.5/100", "written like 25%+30+1.5/1000"),
        ("premium --lapse 4", "did you mean 4%"),
        ("premium --term 5 --amount 9 --amount maturity=5", "needs --kind endowment"),
        ("premium --timing due", "needs --kind annuity"),
        ("premium --kind annuity --expense claim=1%", "an annuity has no claim"),
        ("premium --policies 5", "needs --percentile"),
        ("premium --percentile 95% --count 5", "give --policies"),
        ("premium --percentile 95% --from 4%", "not with a method"),
        ("reserve --preliminary-term --premium 0.5", "needs a premium to solve for"),
        ("insurance --expense 5%", "needs --premium"),
        ("insurance --return-premiums", "needs --premium"),
        ("annuity --premium-term 5", "needs --premium"),
    ],
)
def test_options_that_do_not_go_together_are_bad_usage(run, line, said):
    found = run(f"{line} {BASIS}")
    assert found.code == 2 and said in found.err


@pytest.mark.parametrize(
    "options, said",
    [
        ("--expense first=30", "Warning: the policy is for an amount of 1"),
        ("--amount 100k --expense 0.05", "Warning: a cost of 0.05 is a sum"),
        ("--expense claim=1%", "Warning: a share in a claim's cost is of a year's premium"),
        ("--defer 5 --amount 1-8=1,9-=2", "count from today"),
        ("--kind annuity --defer 20", "paid in arrear"),
        ("--premium-term 10 --lapse 3%", "lapses go on after the last premium"),
        ("--term 10 --percentile 95%", "the premium is 0"),
        ("--term 10 --percentile 95% --policies 50", "it is skewed"),
        ("--premium 0.01", "value is the expected loss at issue"),
        ("--amount 100k --premium 55 --premium-frequency 12", "one instalment, give 660"),
        ("--preliminary-term", "from the second year on"),
    ],
)
def test_what_may_have_been_meant_otherwise_is_said(run, options, said):
    found = run(f"premium {BASIS} {options}")
    assert found.code == 0 and said in found.err


@pytest.mark.parametrize(
    "typed",
    [
        "first=25%+30+1.5/1000,renewal=5%+10,claim=100",
        "FIRST = 25 % + £30 + 1,5 per 1000; 2- = 5% + 10; claim = 100",
        "5%+10 1=20%+20+1.5‰ claim=50+0.5/1,000",
    ],
)
def test_costs_may_be_spelt_in_several_ways(run, typed):
    line = f"premium {BASIS} --term 20 --kind endowment --amount 100,000"
    assert run(f"{line} --expense {shlex.quote(typed)}").number() == approx(GROSS, abs=5e-4)


def test_a_count_may_have_a_thousands_mark(run):
    line = f"annuity {BASIS} --percentile 95% --policies"
    assert run(f"{line} 1,000").out == run(f"{line} 1000").out
    assert run(f"annuity {BASIS} --count 1,200").number() == approx(
        1200 * z.annuity("sult", 40, 0.05)
    )


def test_the_heading_says_what_was_priced(run):
    shown = run(f"premium {BASIS} {ENDOWMENT} --lapse 1=10%,2-=4% --format table").out
    for words in (
        "Gross annual premium for the 20-year endowment",
        "For a sum of £100,000",
        "25% of the premium + £30 + 1.5 per 1000 in the first year",
        "5% of the premium + £10 in each later premium year; £100 with the claim",
        "Lapses at the end of a year: 10% in year 1, 4% from year 2",
    ):
        assert words in " ".join(shown.split())
    assert "0.006559" in run(f"premium {BASIS} --amount 1 --format table").out


def test_the_expense_part_is_the_result_less_the_net_one(run):
    net = z.premium("sult", 40, 0.05, kind="endowment", term=20, amount=1e5)
    found = run(f"premium {BASIS} {ENDOWMENT}")
    assert found.number("expense_part") == approx(GROSS - net, abs=5e-4)
    assert list(found.rows[0]) == ["age", "rate", "value", "expense_part"]
    line = f"premium {BASIS} --amount 1000 --percentile 90%"
    found = run(f"{line} --expense 10%")
    assert found.number("expense_part") == approx(run(line).number() / 9)
    moved = run(f"premium {BASIS} --expense 10% --from 4% --method poukka,taylor-2,exact")
    assert moved.numbers("expense_part") == approx([x / 10 for x in moved.numbers("value")])


def test_each_command_values_a_policy_at_a_given_premium_alike(run):
    policy = f"{BASIS} {ENDOWMENT} --premium 3000 --return-premiums"
    at_issue = run(f"reserve {policy}").numbers("value")[0]
    assert [run(f"{c} {policy}").number() for c in ("premium", "insurance")] == approx(
        [at_issue] * 2
    )


def test_a_quoted_premium_gives_its_rate_and_its_spread(run):
    cover = "--table sult --age 40 --term 10 --amount 100k --expense first=300"
    line = f"invert-rate --table sult --age 40 {ENDOWMENT} --premium {GROSS}"
    assert run(line).number("rate") == approx(0.05, abs=1e-7)
    assert run(f"{line} --curve 1y=3%,30y=3%").number("spread") == approx(0.02, abs=1e-7)
    (moved,) = run(f"{line} --from 4%").rows
    assert float(moved["rate"]) == approx(0.05, abs=1e-5) and "no bounds: " in moved["note"]
    assert "at each of them the policy needs more" in run(line.replace(str(GROSS), "20")).err
    twice = run(f"invert-rate {cover} --premium 108")
    assert "also given by a rate of about -6.9%" in twice.err
    high, low = (run(f"premium {cover} --rate {rate}").number() for rate in ("-6.95%", "-6.85%"))
    assert high > 108 > low


def test_a_gross_value_gives_its_rate_within_bounds(run):
    policy = "--table sult --age 40 --kind term --term 20 --amount 1-10=100k,11-=50k --expense 9"
    value = run(f"insurance {policy} --rate 5%").number()
    found = run(f"invert-rate {policy} --value {value} --from 4%")
    assert found.number("exact") == approx(0.05) and found.number("value") == approx(value)
    assert found.number("lower") < 0.05 < found.number("upper")


@pytest.mark.parametrize(
    "known, value, amount",
    [
        ("3%=22.775 --known 5%=16.454", "22775", "1000"),
        ("3%=22.775 --known 5%=16.454", "22,775", "1000"),
        ("3%=22,775 --known 5%=16,454", "273300", "12k"),
        ("3%=22.775 --known 5%=16.454", "£273,300", "£12,000"),
    ],
)
def test_known_factors_stay_factors_beside_a_value_in_money(run, known, value, amount):
    line = f"invert-rate --known {known} --value {value} --amount {amount}"
    found = run(line)
    assert found.numbers("rate") == approx([0.03]) and "for an amount of 1" in found.err
    assert " a year\n" in run(f"{line} --format table").out


@pytest.mark.parametrize("value, amount", [("120,000", "12,000"), ("10,000", "1k")])
def test_a_value_beside_an_amount_has_thousands_as_money_does(run, value, amount):
    found = run(f"invert-rate --certain --term 10 --value {value} --amount {amount}")
    assert found.numbers("rate") == approx([0], abs=1e-12)


def test_a_file_gives_the_worked_answers_row_by_row(run):
    found = run(f"premium {FILE}", BOOK)
    assert found.numbers("value") == approx(WORKED, rel=3e-7) and not found.err
    assert found.rows[1]["lapse"] == "1=10%,2-=4%" and found.rows[2]["expense_part"] == "0.0"
    assert run(f"premium {FILE} --total", BOOK).number() == approx(sum(WORKED), rel=3e-7)
    back = run("invert-rate --table sult --input - --map value=premium", found.out)
    assert back.numbers("rate") == approx([0.05] * 5)
    assert ";1=10%,2-=4%;" in run(f"premium {FILE} --european", BOOK).out


def test_a_file_of_reserves_has_a_row_for_each_year(run):
    book = "id,age,amount,premium\na,45,100000,1100\nb,45,50000,\n"
    found = run(f"reserve {FILE} --expense first=60%+500 --expense renewal=2%+50", book)
    by_year = {(row["id"], row["year"]): float(row["value"]) for row in found.rows}
    assert by_year["a", "5"] == approx(1429.564, abs=5e-4) and by_year["b", "0"] == 0
    assert len(by_year) == 2 * len(z.load_table("sult").qx[45 - 20 :])
    same = run(f"reserve {BASIS} --term 1 --input -", "id\na\nb\n").rows
    assert [row["id"] + row["year"] for row in same] == ["a0", "a1", "b0", "b1"]


def test_a_bad_schedule_names_its_line_and_its_year(run):
    book = 'age,term,amount\n65,3,1-3=5\n65,3,"1=5,3-=1"\n65,2,1-3=5\n'
    found = run(f"premium {FILE} --skip-bad-rows", book)
    assert "line 3, column amount: --amount leaves year 2" in found.err
    assert "line 4, column amount: --amount 1-3 is past the term of 2 years" in found.err
    assert found.code == 1 and len(found.out.splitlines()) == 2


def test_one_basis_of_lapses_serves_policies_of_many_terms(run):
    found = run(f"premium {FILE} --lapse 1=10%,2-5=5%,6-=2%", "age,term\n65,3\n40,30\n")
    assert found.numbers("value")[0] == approx(
        z.premium("sult", 65, 0.05, term=3, lapse="1=10%,2-=5%")
    )
    assert "take only their own years" in found.err


@pytest.mark.parametrize("more", ["", "--map auto", "--premium-term 20"])
def test_columns_that_a_released_call_passed_through_still_are(run, more):
    book = "age,term,amount,expense,lapse,premium,count\n40,20,1000,5%+10,0.04,12,2\n"
    found = run(f"premium {FILE} {more}", book)
    assert found.number() == approx(1000 * z.premium("sult", 40, 0.05, term=20))
    assert "--map expense=expense" in found.err and "--map lapse=lapse" in found.err
    gross = z.premium("sult", 40, 0.05, term=20, amount=1000, expense="5%+10", lapse=0.04, count=2)
    assert run(f"premium {FILE} --map expense=expense", book).number() == approx(gross)


def test_a_header_in_percent_makes_costs_shares_of_the_premium(run):
    found = run(f"premium {FILE} --map 'Commission (%)=expense'", "age,Commission (%)\n40,20\n")
    assert found.number() == approx(z.premium("sult", 40, 0.05) / 0.8)


def test_a_premium_that_a_reserve_passes_over_gets_a_warning(run):
    book = "age,amount,Annual premium\n40,1000,9\n"
    assert '--map "Annual premium=premium"' in run(f"reserve {FILE} --term 2", book).err
    assert "Warning" not in run(f"premium {FILE} --term 2", book).err


def test_a_title_about_policies_is_no_header(run):
    found = run(f"premium {FILE}", "Policies,Premium\n\nid,age\na,40\n")
    assert found.number() == approx(z.premium("sult", 40, 0.05))


def test_percentiles_by_row_are_not_added_up(run):
    line, book = (
        "annuity --table ilt --rate 6% --timing due --input - --percentile 95%",
        "age,amount,policies\n40,10,100\n",
    )
    assert run(line, book).number("percentile") == approx(15253.53, abs=0.005)
    assert "do not add up" in run(f"{line} --total", book).err


def test_the_plot_has_a_line_for_each_rate(run, monkeypatch):
    from matplotlib.figure import Figure

    drawn = []
    monkeypatch.setattr(
        Figure, "savefig", lambda figure, *_, **__: drawn.extend(figure.axes[0].lines)
    )
    found = run(f"reserve --table sult --age 40 --rate 2%,6% {ENDOWMENT} --plot r.png")
    lines = {line.get_label(): line.get_ydata().tolist() for line in drawn[:2]}
    assert lines == {"rate 2%": found.numbers("value")[:21], "rate 6%": found.numbers("value")[21:]}
