"""Member files as schemes keep them: counts, filters, groups, and the wait until the start."""

import numpy as np
import pytest
from pytest import approx

import zinsfuss as z
from tests.pensions.plain_sums import Offer, flat

SULT, POPULATION = z.load_table("sult"), z.load_table("us-2010cm")
MEMBERS = """id,status,site,age,count,amount
A1,Deferred,north,38,12,2400
A2,deferred,south,52,5,7800
A3,retired ,north,70,8,5200
A4,retired,north,73,3,9600
A5,dead,south,,1,n/a
"""
ROWS = [(38, 12, 2400), (52, 5, 7800), (70, 8, 5200), (73, 3, 9600)]
TERMS = "annuity --table sult --start-age 65 --timing due --frequency 12"
LIVING = f"{TERMS} --input - --keep status!=dead"
pytestmark = pytest.mark.filterwarnings("ignore::zinsfuss.Note")


def worth(rows, discount=flat(0.04)):  # noqa: B008
    return sum(
        n * Offer(SULT, x, start_age=65).value(yearly / 12, discount) for x, n, yearly in rows
    )


def test_an_amount_gives_money(run):
    line = "annuity --table sult --age 65 --rate 5% --timing due"
    # Dickson, Hardy and Waters print 13.5498 for this annuity.
    assert run(f"{line} --amount £12,000").number() == approx(12_000 * 13.5498, abs=0.6)
    assert run(f"{line} --amount 1k --amount 2k --count 3").numbers("value") == approx(
        [3000 * 13.5498, 6000 * 13.5498], abs=0.3
    )
    shown = run(f"{line} --amount £12,000 --format table").out
    assert "For £12,000 a year" in shown and "£162,597." in shown
    assert z.annuity("sult", 65, 0.05, timing="due", amount="12,000", count=[1, 2]) == approx(
        [162_597.6, 325_195.2], abs=1.2
    )


def test_an_amount_scales_bounds_and_a_count_scales_a_variance_only_once(run):
    line = "annuity --table sult --age 65 --rate 5%"
    for column, option, times in ("lower", "--from 4%", 30), ("variance", "--variance", 300):
        unit, held = (run(f"{line} {option} {more}") for more in ("", "--amount 10 --count 3"))
        assert held.number(column) == approx(times * unit.number(column))


def test_an_amount_serves_the_rows_that_have_none(run):
    found = run(f"{TERMS} --rate 4% --amount 600 --input -", "age,amount\n70,1200\n70,\n")
    assert found.numbers("value") == approx([worth([(70, 1, 1200)]), worth([(70, 1, 600)])])


@pytest.mark.parametrize(
    "conditions, kept",
    [
        ("status=deferred", [0, 1]),
        ("Status=RETIRED", [2, 3]),
        ("status=deferred,retired", [0, 1, 2, 3]),
        ("status=deferred --keep status=retired --keep site=north", [0, 2, 3]),
        ("status!=dead --keep id!=A1", [1, 2, 3]),
        ("age=70.0", [2]),
    ],
)
def test_rows_that_are_not_kept_add_nothing_and_may_be_bad(run, conditions, kept):
    line = f"{TERMS} --rate 4% --input - --keep {conditions}"
    total = run(f"{line} --total", MEMBERS)
    assert total.number() == approx(worth(ROWS[n] for n in kept)) and "Warning" not in total.err
    assert [row["id"] for row in run(line, MEMBERS).rows] == [f"A{n + 1}" for n in kept]


@pytest.mark.parametrize(
    "options, code, said",
    [
        ("--keep status=retierd", 1, "no row has 'retierd' under status, but 'Deferred'"),
        ("--keep status=retired,defered", 0, "Warning: in standard input, no row has 'defered'"),
        ("--keep state=retired", 2, "no column state"),
        ("--keep age>=65", 2, "COLUMN=VALUE"),
        ("--by section", 2, "no column section"),
        ("--keep site=south", 1, "line 6"),
    ],
)
def test_a_slip_in_picking_rows_is_named(run, options, code, said):
    found = run(f"{TERMS} --rate 4% --input - --total {options}", MEMBERS)
    assert found.code == code and said in found.err


def test_a_comma_may_be_in_a_cell(run):
    line = "annuity --table sult --rate 4% --input - --keep"
    found = run(f"{line} 'unit=Sales, North'", "age;unit\n65;Sales, North\n66;Sales\n")
    assert found.numbers("age") == [65] and "Warning" not in found.err
    assert "also matches '65'" in run(f"{line} age=65,5", "age;id\n65;1\n65,5;2\n").err


@pytest.mark.parametrize("cell, is_doubted", [("annuitant", False), ("per year", True)])
def test_only_a_period_casts_doubt_on_monthly_amounts(run, cell, is_doubted):
    found = run(f"{TERMS} --rate 4% --input - --total", f"age,monthly_amount,x\n70,100,{cell}\n")
    assert ("another period" in found.err) == is_doubted


def test_a_total_that_reads_monthly_amounts_reads_their_counts(run):
    found = run(f"{TERMS} --rate 4% --input - --total", "age,count,monthly_amount\n70,2,100\n")
    assert found.number() == approx(worth([(70, 2, 1200)]))


def test_a_filtered_file_is_not_written_over_itself(run, save):
    path = save(MEMBERS, "members.csv")
    found = run(f"{TERMS} --rate 4% --input members.csv --keep status=retired --output members.csv")
    assert found.code == 2 and path.read_text() == MEMBERS


def test_each_group_has_its_count_amount_value_and_duration(run):
    rows = run(f"{LIVING} --rate 3%,4% --total --by status", MEMBERS).rows
    assert list(rows[0]) == ["status", "rate", "count", "amount", "value", "duration"]
    wanted = [(rate, some) for rate in (0.03, 0.04) for some in (ROWS[:2], ROWS[2:])]
    assert [row["status"] for row in rows] == ["Deferred", "retired"] * 2
    for row, (rate, some) in zip(rows, wanted, strict=True):
        value, weighted = worth(some, flat(rate)), worth(some, lambda t, i=rate: t * (1 + i) ** -t)
        sums = sum(n for _, n, _ in some), sum(n * yearly for _, n, yearly in some)
        figures = [float(cell) for cell in list(row.values())[1:]]
        assert figures == approx([rate, *sums, value, weighted / value])


def test_a_reader_gets_the_whole_beside_the_groups(run):
    shown = run(f"{LIVING} --rate 4% --by status --by site --format table", MEMBERS).out
    assert shown.startswith("Total of 4 rows")
    assert (
        shown.splitlines()[-1].split()[:6] == f"all all 4% 28 138,200.00 {worth(ROWS):,.2f}".split()
    )


@pytest.mark.parametrize(
    "interest", ["--rate 3%/4%/5%", "--rate 5% --from 4%", "--rate 4% --variance"]
)
def test_groups_add_up_to_the_total_over_many_chunks(run, interest):
    rows = (
        f"{n},{'=ab'[n % 3]}{n // 9000},{66 + n % 30},{n % 7},{100 + n % 11}" for n in range(30_000)
    )
    content = "id,part,age,count,amount\n" + "\n".join(rows)
    line = f"annuity --table sult {interest} --input - --total --keep part!=a1"
    whole, groups = run(line, content), run(f"{line} --by part", content)
    assert len(groups.rows) == 11 and groups.rows[0]["part"] == "'=0"
    for column in whole.rows[0].keys() & {"value", "lower", "variance"}:
        assert sum(groups.numbers(column)) == approx(whole.number(column))


def test_one_word_is_one_group_however_it_is_encoded(run):
    content = "age,état\n60,Retraite\u0301\n70,retraité\n80,ｒｅｔｒａｉｔé\n"
    found = run("annuity --table sult --rate 4% --input - --by état --keep état=retraité", content)
    assert found.number("count") == 3


def test_a_group_is_not_named_like_a_result(run):
    found = run("annuity --table sult --input - --by rate", "age,rate\n60,0.1\n60,0.04\n")
    assert [row["rate_2"] for row in found.rows] == ["0.04", "0.1"]


def test_a_count_is_read_unasked_only_beside_something_new(run):
    content, line = "age,count,amount\n70,8,5200\n", f"{TERMS} --rate 4% --input - --total"
    released = run(line, content)
    assert (
        released.number() == approx(worth([(70, 1, 5200)])) and "--map count=count" in released.err
    )
    for new in "--map count=count", "--count 1", "--by age", "--growth-before-start 0":
        assert run(f"{line} {new}", content).number() == approx(worth([(70, 8, 5200)]))


@pytest.mark.parametrize(
    "cell, said", [("-2", "cannot be -2"), ("", "is empty"), ("x", "not a number")]
)
def test_a_bad_count_is_refused(run, cell, said):
    found = run(f"{TERMS} --rate 4% --input - --map n=count", f"age,n\n70,2\n70,{cell}\n")
    assert found.code == 1 and "line 3, column n" in found.err and said in found.err


@pytest.mark.parametrize(
    "header, cell, options",
    [
        ("monthly_amount", 100, "--total"),
        ("Monthly amount", 100, "--keep age=70"),
        ("yearly_amount", 1200, "--total"),
        ("Pension pcm", 100, "--map 'Pension pcm=monthly_amount'"),
    ],
)
def test_a_column_says_by_its_name_what_the_amount_is_for(run, header, cell, options):
    found = run(f"{TERMS} --rate 4% --input - {options}", f"age,{header}\n70,{cell}\n")
    assert found.number() == approx(worth([(70, 1, 1200)])) and "Warning" not in found.err


@pytest.mark.parametrize("yearly", ["amount", "yearly_amount"])
def test_each_row_may_have_a_monthly_or_a_yearly_amount(run, yearly):
    line = f"{TERMS} --rate 4% --input - --by age"
    content = f"age,monthly_amount,{yearly}\n70,100,\n71,,600\n72,50,600\n"
    assert run(line, content).numbers("amount") == [1200, 600, 600]
    assert "line 5, column monthly_amount" in run(line, content + "73,50,50\n").err


def test_rows_keep_their_factors_beside_a_monthly_amount_as_released(run):
    found = run(f"{TERMS} --rate 4% --input -", "age,monthly_amount\n70,100\n")
    assert found.number() == approx(worth([(70, 1, 1)])) and "=monthly_amount" in found.err


def test_monthly_amounts_that_are_paid_yearly_get_a_warning(run):
    found = run("annuity --table sult --rate 4% --input - --total", "age,monthly_amount\n70,100\n")
    assert "--frequency 12" in found.err


def spliced(early, late, age):
    return z.LifeTable(
        np.append(early.qx[: age - early.first_age], late.qx[age - late.first_age :])
    )


@pytest.mark.parametrize("count", [1, 60])
@pytest.mark.parametrize("death", ["survivor", "nothing"])
def test_the_wait_until_the_start_against_plain_sums(count, death):
    random = np.random.default_rng(count)
    ages, spouses = random.uniform(25, [[64], [70]], (2, count)) + np.arange(count) % 3 * 9
    starts, growth = random.choice([60, 65], count), random.uniform(0, 0.04, count)
    found = z.annuity(
        SULT, ages, 0.04, timing="due", frequency=12, start_age=starts, growth=0.02, guarantee=5,
        also_age=spouses, reversion=0.6, table_before_start=POPULATION,
        growth_before_start=growth, death_before_start=death,
    )  # fmt: skip
    terms = {"cola": 0.02, "guarantee": 5, "survivor": 0.6, "death_before_start": death}
    for value, age, spouse, start, rise in zip(found, ages, spouses, starts, growth, strict=True):
        table = spliced(POPULATION, SULT, start)
        offer = Offer(table, age, start_age=start, cola_before_start=rise, **terms)
        offer.spouse = Offer(SULT, spouse).alive
        assert value == approx(offer.value(1 / 12, flat(0.04)), rel=1e-11)


def test_both_tables_go_by_sex_and_take_the_scale_and_the_loading(run):
    scales = "--improvement male=soa:2583 --improvement female=soa:2584 --base-year 2012"
    line = f"annuity --table iam-2012 {scales} --rate 4% --timing due --frequency 12 --input -"
    content = (
        "sex,age,start_age,birth_year,loading\nM,40,65,1986,1.1\nF,50,62,1976,1\nF,70,,1956,1\n"
    )
    right = []
    for sex, age, start, loading in (
        ("male", 40, 65, 1.1),
        ("female", 50, 62, 1),
        ("female", 70, 0, 1),
    ):
        basis = {"base_year": 2012, "birth_year": 2026 - age, "loading": loading, "sex": sex}
        scale = f"soa:{2583 + (sex == 'female')}"
        tables = (
            z.load_table(name, improvement=scale, **basis) for name in ("us-2000", "iam-2012")
        )
        right.append(Offer(spliced(*tables, start), age, start_age=start).value(1 / 12, flat(0.04)))
    for early in "us-2000", "male=us-2000-male --table-before-start female=us-2000-female":
        assert run(f"{line} --table-before-start {early}", content).numbers("value") == approx(
            right
        )


def test_the_later_table_need_not_cover_the_wait():
    early, late = z.LifeTable([0.1, 0.2], 60), z.LifeTable([0.5, 1], 62)
    terms = {"timing": "due", "table_before_start": early}
    assert z.annuity(late, 60, 0, start_age=62, **terms) == approx(0.9 * 0.8 * 1.5)
    for start, said in (61, "no rate at age 61, when"), (63, "no rate at age 62"):
        with pytest.raises(z.TableError, match=said):
            z.annuity(late, 60, 0, start_age=start, **terms)


@pytest.mark.parametrize(
    "options, said",
    [
        ("--table-before-start hm", "needs --start-age or --defer"),
        ("--growth-before-start 2%", "needs --start-age or --defer"),
        ("--defer 5 --death-before-start survivor", "needs --reversion"),
        ("--defer 5 --also 50 --status last-survivor --death-before-start nothing", "--reversion"),
        ("--keep a=b", "needs --input"),
        ("--by a", "needs --input"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(run, options, said):
    found = run(f"annuity --table sult --age 50 --rate 4% {options}")
    assert found.code == 2 and said in found.err


@pytest.mark.parametrize("count", [1, 12])
def test_the_variance_where_an_early_death_leaves_nothing(count):
    member, spouse = z.LifeTable([0.1, 0.2, 0.3, 0.5]), z.LifeTable([0.05, 0.1, 0.2, 0.4])
    chances = np.outer(*(-np.diff(np.append(t.lx, 0)) / t.lx[0] for t in (member, spouse)))
    x, y = np.indices(chances.shape)  # These are the whole years that each lives.
    values = sum(1.03**-t * ((x >= t) + 0.6 * (x >= 2) * (x < t) * (y >= t)) for t in (3, 4))
    terms = {"defer": 2, "also": [(spouse, 0)], "reversion": 0.6, "death_before_start": "nothing"}
    right = (chances * values**2).sum() - (chances * values).sum() ** 2
    assert z.variance(member, np.zeros(count), 0.03, **terms) == approx(right)


def test_the_new_terms_move_between_rates_within_their_bounds(run):
    terms = "--age 40,50 --growth-before-start 2% --table-before-start us-2010cm --also 45"
    line = f"{TERMS} {terms} --reversion 50% --death-before-start nothing --rate 4% --from 3%,5%"
    for bounds in "payments", "survival":
        for row in run(f"{line} --bounds {bounds}").rows:
            assert float(row["lower"]) < float(row["exact"]) < float(row["upper"])
            assert float(row["value"]) == approx(float(row["exact"]), rel=2e-3)
