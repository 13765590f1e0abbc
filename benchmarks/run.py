"""Speed and memory, as ratios to the strongest peer or baseline in the same run.

pip install '.[soa,excel]' -r benchmarks/requirements.txt && python benchmarks/run.py [PART ...]
"""

import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import compiled
import numpy as np
import peers
import xlsxwriter
from accuracy import pension_schemes
from measuring import (
    COMMAND,
    Line,
    against_copy,
    best_times,
    line,
    memory,
    peak,
    process,
    write_csv,
)
from policies import policies
from pricing import pricing
from scheme import scheme
from valuation import valuation

import zinsfuss

ROWS = 1_000_000
TABLE = "us-2000-male"


def cases(count: int) -> tuple[np.ndarray, np.ndarray]:
    generator = np.random.default_rng(1930)
    return generator.integers(20, 91, count), generator.uniform(0.001, 0.08, count).round(6)


def fresh() -> zinsfuss.LifeTable:
    """So that whatever is built for a table is counted each time."""
    return zinsfuss.LifeTable(_QX)


_QX = zinsfuss.load_table(TABLE).qx[:-1]


def rivals(_: Path) -> Iterator[Line]:
    table, (ages, rates) = fresh(), cases(ROWS)
    values, px, lx = zinsfuss.annuity(table, ages, rates), 1 - table.qx, table.lx
    on_arrays = {
        "numba, in vector lanes": lambda: compiled.whole_life_in_lanes(lx, ages, rates),
        "numba, row by row": lambda: compiled.whole_life_by_row(px, ages, rates),
        "seven lines of numpy": lambda: compiled.whole_life_in_numpy(px, ages, rates),
        "heavylight": lambda: peers.in_heavylight(px, ages, rates),
    }
    work, pairs = "A million whole-life annuities, each at its own rate", {}
    for name, rival in on_arrays.items():
        np.testing.assert_allclose(rival(), values, rtol=1e-12, err_msg=name)
        pairs[name] = best_times(lambda: zinsfuss.annuity(fresh(), ages, rates), rival, repeats=15)
    ours = min(mine for mine, _ in pairs.values())
    sample = ages[:400].tolist(), rates[:400].tolist()
    for name, peer in peers.at_own_rates(table.qx.tolist()).items():
        np.testing.assert_allclose(list(map(peer, *sample)), values[:400], rtol=1e-6, err_msg=name)
        (theirs,) = best_times(lambda peer=peer: list(map(peer, *sample)))
        pairs[name] = [ours, theirs * ROWS / 400]
    for name, (mine, theirs) in sorted(pairs.items(), key=lambda pair: pair[1][1]):
        yield line(work, mine, name, theirs)

    pyliferisk, age_list = peers.at_one_rate(table.qx.tolist(), 0.04), ages.tolist()
    at_one_rate = {
        "numba": lambda: compiled.look_up(compiled.column_at(lx, 0.04), ages),
        "numpy": lambda: compiled.column_at(lx, 0.04).take(ages),
        "pyliferisk, columns built once": lambda: pyliferisk(age_list),
    }
    for name, rival in at_one_rate.items():
        np.testing.assert_allclose(rival(), zinsfuss.annuity(table, ages, 0.04), rtol=1e-9)
        ours, theirs = best_times(lambda: zinsfuss.annuity(table, ages, 0.04), rival, repeats=15)
        yield line("The same at one rate", ours, name, theirs)


def library(_: Path) -> Iterator[Line]:
    table, (ages, rates), generator = fresh(), cases(ROWS), np.random.default_rng(1951)
    values, exact_ages = zinsfuss.annuity(table, ages, rates), ages + generator.random(ROWS)
    np.testing.assert_allclose(zinsfuss.annuity_rate(table, ages, values), rates, atol=1e-12)
    mixed = {
        "term": generator.choice([np.inf, 5, 10, 20, 30], ROWS),
        "defer": generator.choice([0, 0, 5, 10], ROWS),
        "frequency": generator.choice([1, 12], ROWS),
    }
    jobs = {"A million exact inversions": lambda: zinsfuss.annuity_rate(fresh(), ages, values)}
    for work, terms in {
        "A million with mixed terms, deferrals and frequencies": {"age": ages, **mixed},
        "A million with fractional ages, monthly": {"age": exact_ages, "frequency": 12},
        "A million with fractional ages, increasing": {"age": exact_ages, "increasing": True},
    }.items():
        jobs[work] = lambda terms=terms: zinsfuss.annuity(fresh(), rate=rates, **terms)
        rows = ({n: np.broadcast_to(t, ROWS)[row] for n, t in terms.items()} for row in range(200))
        alone = [
            zinsfuss.payments(table, **row).value(rate)
            for row, rate in zip(rows, rates, strict=False)
        ]
        np.testing.assert_allclose(jobs[work]()[:200], alone, rtol=1e-12)
    level, *times = best_times(lambda: zinsfuss.annuity(fresh(), ages, rates), *jobs.values())
    for work, ours in zip(jobs, times, strict=True):
        yield line(work, ours, "our million whole-life annuities", level)

    loop, whole = peers.plain_loop(table.qx.tolist()), (ages[:5000].tolist(), rates[:5000].tolist())
    for kind, its_ages in ("whole", ages), ("fractional", exact_ages):
        some = its_ages[:5000].tolist(), rates[:5000].tolist()
        ours, plain = best_times(
            lambda some=some: [zinsfuss.annuity(table, *case) for case in zip(*some, strict=True)],
            lambda: list(map(loop, *whole)),
        )
        yield line(
            f"One call in a loop, {kind} ages", ours / 5000, "a plain Python loop", plain / 5000
        )


def pipelines(folder: Path) -> Iterator[Line]:
    table, (ages, rates), valuing = fresh(), cases(ROWS), ["annuity", "--table", TABLE]
    exact = zinsfuss.annuity(table, ages, rates)[:100_000]
    members = write_csv(folder / "policies.csv", "age,rate", "{},{}", ages, rates)
    found, rows = against_copy("`annuity --input`, a million rows", members, *valuing)
    np.testing.assert_allclose(rows["value"], exact, rtol=1e-13)
    yield found

    terms = np.where(ages % 3, (ages % 30 + 1).astype(str), "")
    columns = ages, rates, terms, ages // 7 % 3 * 5, np.where(rates > 0.04, 12, 1)
    header = "age,rate,term,defer,frequency"
    mixed = write_csv(folder / "mixed.csv", header, "{},{},{},{},{}", *columns)
    runs = (process(COMMAND, *valuing, "--input", path) for path in (mixed, members))
    ours, plain = best_times(*runs, repeats=3)
    yield line("The same with mixed terms", ours, "the line above", plain)

    exact_ages = (ages + np.random.default_rng(1953).random(ROWS)).round(4)
    files = (
        write_csv(folder / f"{name}.csv", "age,rate", "{},{}", column[:100_000], rates[:100_000])
        for name, column in [("exact", exact_ages), ("whole", ages)]
    )
    runs = (process(COMMAND, *valuing, "--from", "3%,5%", "--input", path) for path in files)
    ours, plain = best_times(*runs, repeats=2)
    yield line("`--from 3%,5%`, 100,000 fractional ages", ours, "the same with whole ages", plain)

    for known in [0.03, 0.05], [0.035, 0.04, 0.045]:
        header = ",".join(f"rate{n},value{n}" for n in range(len(known))) + ",rate"
        form = ",".join(f"{rate},{{:.3f}}" for rate in known) + ",{}"
        values = [zinsfuss.annuity(table, ages[:100_000], rate) for rate in known]
        source = write_csv(folder / "known.csv", header, form, *values, rates[:100_000])
        work = f"`interpolate --input`, 100,000 rows of {len(known)} values"
        found, rows = against_copy(work, source, "interpolate")
        assert ((rows["lower"] <= exact) & (exact <= rows["upper"])).all()
        yield found

    one = process(COMMAND, "annuity", "--table", "hm-textbook", "--age", 20, "--rate", "4%")
    ours, bare = best_times(one, process(sys.executable, "-c", "import numpy, click"), repeats=30)
    yield line("One value, whole process", ours, "`import numpy, click`", bare)
    yield memory("Peak memory, ten million rows", members, *valuing)


def workbooks(folder: Path) -> Iterator[Line]:
    """A member file as a spreadsheet program saves it, with text, dates and formatted numbers."""
    count, path, result = 200_000, folder / "members.xlsx", folder / "members.out"
    ages, rates = cases(count)
    amounts = np.random.default_rng(1954).uniform(1000, 40_000, count).round(2)
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        share, money, day = (
            book.add_format({"num_format": code}) for code in ("0.00%", "#,##0.00", "yyyy-mm-dd")
        )
        sheet.write_row(0, 0, ["id", "joined", "age", "rate", "amount"])
        sheet.write_column(1, 0, [f"M{row:06}" for row in range(count)])
        sheet.write_column(1, 1, (30_000 + np.arange(count) % 9000).tolist(), day)
        for place, (column, style) in enumerate(
            [(ages, None), (rates, share), (amounts, money)], 2
        ):
            sheet.write_column(1, place, column.tolist(), style)
    reading = (
        "import sys, python_calamine as c; "
        "c.CalamineWorkbook.from_path(sys.argv[1]).get_sheet_by_index(0).to_python()"
    )
    ours, alone = best_times(
        process(COMMAND, "annuity", "--table", TABLE, "--input", path, output=result),
        process(sys.executable, "-c", reading, path),
    )
    values = np.genfromtxt(result, delimiter=",", names=True)["value"]
    np.testing.assert_allclose(values, amounts * zinsfuss.annuity(TABLE, ages, rates), rtol=1e-12)
    yield line("`annuity --input`, 200,000 rows of xlsx", ours, "calamine reading them", alone)


def liabilities(folder: Path) -> Iterator[Line]:
    """Each row has its own size, its own known rates and its own wanted rate."""
    generator, count = np.random.default_rng(1952), 100_000
    flows, (_, wanted) = pension_schemes(1000), cases(count)
    payments = flows.amounts[generator.integers(0, 1000, count)]
    payments *= generator.uniform(0.1, 10, (count, 1))
    rates = generator.integers(300, 750, count) / 1e4 + np.array([[-0.01], [0], [0.01]])
    *known, exact = ((payments * (1 + r[:, None]) ** -flows.times).sum(1) for r in (*rates, wanted))
    header = "rate0,rate1,rate2,value0,value1,value2,rate"
    form = "{:.4f}," * 3 + "{:.0f}," * 3 + "{}"
    source = write_csv(folder / "plans.csv", header, form, *rates, *known, wanted)
    for command in "liability", "interpolate --kind liability":
        work = f"`{command} --input`, 100,000 plans of 3 values"
        found, rows = against_copy(work, source, *command.split())
        assert ((rows["lower"] <= exact) & (exact <= rows["upper"])).all()
        yield found

    up, down = known[2] - known[1], known[0] - known[1]
    assets = known[1] * generator.uniform(0.6, 1.2, count)
    command, first = (
        ("liability", "--strict", "--pass-through", "id"),
        "rate0,value0,shift1,change1",
    )
    for words, header, form, more in [
        ("one change, with assets", "plan_assets", "{:.0f}", assets),
        ("two changes", "shift2,change2", "-1%,{:.0f}", down),
    ]:
        header, form = f"{first},{header},rate", "{:.4f},{:.0f},1%,{:.0f}," + form + ",{}"
        source = write_csv(folder / "more.csv", header, form, rates[1], known[1], up, more, wanted)
        yield against_copy(f"`liability --input`, 100,000 plans of {words}", source, *command)[0]

    runs = {"1": 0, "2": 1, "3": 2, "4": 3, "5": 4, "6_10": slice(5, 10)}
    paid = [payments[:1000, years].reshape(1000, -1).sum(axis=1) for years in runs.values()]
    header = f"{first},rate," + ",".join(f"expected_{run}" for run in runs)
    form, timed = "{:.4f},{:.0f},1%,{:.0f},{}" + ",{:.0f}" * len(runs), []
    for size in 1000, 1:
        columns = (column[:size] for column in (rates[1], known[1], up, wanted, *paid))
        source = write_csv(folder / f"{size}.csv", header, form, *columns)
        timed.append(process(COMMAND, *command, "--input", source))
    many, one = best_times(*timed)
    yield line("`liability --input`, 1,000 reports with expected payments", many, "one report", one)


def offers(folder: Path) -> Iterator[Line]:
    generator, count = np.random.default_rng(1953), 100_000
    ages, monthly = generator.uniform(50, 75, count), generator.uniform(200, 4000, count)
    columns = ages, monthly, monthly * generator.uniform(120, 220, count)
    source = write_csv(
        folder / "offers.csv", "age,monthly,lump_sum", "{:.2f},{:.2f},{:.0f}", *columns
    )
    work = "`pension --input`, 100,000 offers of a lump sum"
    found, rows = against_copy(work, source, "pension", "--table", TABLE)
    terms = {"timing": "due", "frequency": 12, "amount": 12 * rows["monthly"]}
    values = zinsfuss.annuity(TABLE, rows["age"], rows["break_even_rate"], **terms)
    np.testing.assert_allclose(values, rows["lump_sum"], rtol=1e-11)
    yield found

    rises, rates = generator.choice([0, 0.02, 0.03], count), generator.uniform(0.02, 0.06, count)
    header = "age,monthly,lump_sum,cola,spouse_age,rate,start_age,survivor"
    form = "{:.2f},{:.2f},{:.0f},{},{:.1f},{:.4f},65,0.5"
    couples = write_csv(folder / "couples.csv", header, form, *columns, rises, ages - 2.3, rates)
    command = "pension", "--table", TABLE
    yield against_copy("The same for couples, with rises and their own rates", couples, *command)[0]
    work = "100,000 offers of a lump sum, with a second choice"
    yield against_copy(work, source, *command, "--or", "--guarantee", "10")[0]
    pensions = write_csv(folder / "pensions.csv", "age,monthly", "{:.2f},{:.2f}", ages, monthly)
    with_cash = "--rate", "4%", "--or", "--cash", "3000"
    yield against_copy("100,000 pairs of pensions", pensions, *command, *with_cash)[0]


def grids(_: Path) -> Iterator[Line]:
    """Memory that grew with the square of the rows would take up to a hundred times as much."""
    at_ages = "--table sult --age 20:100:0.0{}1"
    for work in [
        f"annuity {at_ages} --rate 3%",
        f"annuity {at_ages} --rate 3% --from 4%",
        f"invert-rate {at_ages} --value 1.5",
        f"survival {at_ages} --term 10",
        "reserve --table sult --age 20:100:0.{}1 --rate 3%",
        "commutation --table sult --rate 0%:10%:0.0{}2%",
        "annuity --certain --term 10{}0 --frequency 366 --rate 3% --from 4%",
    ]:
        small, large = (peak(*work.format(zero).split()) for zero in ("", "0"))
        ratio = f"{large / small:.2f}× as much"
        yield Line(f"`{work.format('0')}`", f"{large:.0f} MB", "a tenth of it", ratio)


def main() -> None:
    warnings.simplefilter("ignore", zinsfuss.Note)
    every = rivals, library, policies, pricing, scheme, valuation, pipelines, liabilities, offers
    parts = {part.__name__: part for part in (*every, workbooks, grids)}
    print("| Work | zinsfuss | Against | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for found in (row for name in sys.argv[1:] or parts for row in parts[name](Path(folder))):
            print(f"| {' | '.join(found)} |", flush=True)


if __name__ == "__main__":
    main()
