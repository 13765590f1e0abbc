"""Speed and memory, as ratios to a peer or baseline in the same run.

pip install . -r benchmarks/requirements.txt && python benchmarks/run.py
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import peers

import zinsfuss

ROWS = 1_000_000
TABLE = "us-2000-male"
COMMAND = str(Path(sys.executable).with_name("zinsfuss"))
COPY = [sys.executable, str(Path(__file__).with_name("copy_csv.py"))]
PEAK = [sys.executable, str(Path(__file__).with_name("peak_memory.py"))]


# Unbuffered output would slow the baseline, and uncached byte code our start.
for _name in "PYTHONUNBUFFERED", "PYTHONDONTWRITEBYTECODE":
    os.environ.pop(_name, None)


class Line(NamedTuple):
    work: str
    ours: str
    against: str
    ratio: str


def best_times(*jobs: Callable[[], object], repeats: int = 5) -> list[float]:
    """The jobs take turns, so that a busy moment hurts them alike."""
    times = np.empty((repeats, len(jobs)))
    for repeat, place in np.ndindex(times.shape):
        start = time.perf_counter()
        jobs[place]()
        times[repeat, place] = time.perf_counter() - start
    return times.min(axis=0).tolist()


def cases(count: int) -> tuple[np.ndarray, np.ndarray]:
    generator = np.random.default_rng(1930)
    return generator.integers(20, 91, count), generator.uniform(0.001, 0.08, count).round(6)


def process(*arguments: object, output: Path = Path(os.devnull)) -> Callable[[], None]:
    def run() -> None:
        with output.open("wb") as file:
            subprocess.run(
                list(map(str, arguments)), stdout=file, stderr=subprocess.PIPE, check=True
            )

    return run


def library() -> Iterator[Line]:
    table, (ages, rates) = zinsfuss.load_table(TABLE), cases(ROWS)
    values = zinsfuss.annuity(table, ages, rates)
    sample, paces = (ages[:400].tolist(), rates[:400].tolist()), {}
    for name, peer in peers.at_own_rates(table.qx.tolist()).items():
        np.testing.assert_allclose(list(map(peer, *sample)), values[:400], rtol=1e-6, err_msg=name)
        paces[name] = 400 / best_times(lambda peer=peer: list(map(peer, *sample)), repeats=3)[0]
    print("Peers, values a second:", ", ".join(f"{n} {pace:,.0f}" for n, pace in paces.items()))

    # A fresh table each time, so that building the lattice of rates is counted.
    def fresh() -> zinsfuss.LifeTable:
        return zinsfuss.LifeTable(table.qx[:-1])

    generator = np.random.default_rng(1951)
    mixed = {
        "term": generator.choice([np.inf, 5, 10, 20, 30], ROWS),
        "defer": generator.choice([0, 0, 5, 10], ROWS),
        "frequency": generator.choice([1, 12], ROWS),
    }
    some = zinsfuss.annuity(table, ages, rates, **mixed)[:200]
    alone = [
        zinsfuss.annuity(table, ages[i], rates[i], **{k: v[i] for k, v in mixed.items()})
        for i in range(200)
    ]
    np.testing.assert_allclose(some, alone, rtol=1e-12)
    np.testing.assert_allclose(zinsfuss.annuity_rate(table, ages, values), rates, atol=1e-12)
    plain, inverse, mix = best_times(
        lambda: zinsfuss.annuity(fresh(), ages, rates),
        lambda: zinsfuss.annuity_rate(fresh(), ages, values),
        lambda: zinsfuss.annuity(fresh(), ages, rates, **mixed),
        repeats=9,
    )
    fastest = max(paces, key=paces.__getitem__)
    pace = ROWS / plain / paces[fastest]
    yield Line(
        "A million annuities, each with its own age and rate",
        f"{plain:.3f} s",
        fastest,
        f"{pace:,.0f}× as fast",
    )
    peer, age_list = peers.at_one_rate(table.qx.tolist(), 0.04), ages.tolist()
    np.testing.assert_allclose(peer(age_list), zinsfuss.annuity(table, ages, 0.04), rtol=1e-9)
    ours, theirs = best_times(lambda: zinsfuss.annuity(table, ages, 0.04), lambda: peer(age_list))
    yield Line(
        "The same at one rate",
        f"{ours:.4f} s",
        "pyliferisk, columns built once",
        f"{theirs / ours:.0f}× as fast",
    )
    yield Line(
        "A million exact inversions",
        f"{inverse:.3f} s",
        "the first line",
        f"{inverse / plain:.1f}× the time",
    )
    yield Line(
        "A million with mixed terms, deferrals, monthly payments",
        f"{mix:.3f} s",
        "the first line",
        f"{mix / plain:.1f}× the time",
    )


def write_csv(path: Path, header: str, form: str, *columns: np.ndarray) -> Path:
    with path.open("w") as file:
        file.write(f"id,{header}\n")
        rows = enumerate(zip(*(column.tolist() for column in columns), strict=True))
        file.writelines(f"{index},{form.format(*row)}\n" for index, row in rows)
    return path


def against_copy(work: str, source: Path, *arguments: str) -> tuple[Line, np.ndarray]:
    result = source.with_suffix(".out")
    ours, copy = best_times(
        process(COMMAND, *arguments, "--input", source, output=result),
        process(*COPY, source, output=source.with_suffix(".copy")),
    )
    rows = np.genfromtxt(result, delimiter=",", names=True, max_rows=100_000)
    return Line(work, f"{ours:.2f} s", "csv module copy", f"{ours / copy:.2f}× the time"), rows


def pipelines(folder: Path) -> Iterator[Line]:
    table, (ages, rates) = zinsfuss.load_table(TABLE), cases(ROWS)
    exact = zinsfuss.annuity(table, ages, rates)[:100_000]
    policies = write_csv(folder / "policies.csv", "age,rate", "{},{}", ages, rates)
    line, rows = against_copy(
        "`annuity --input`, a million rows", policies, "annuity", "--table", TABLE
    )
    np.testing.assert_allclose(rows["value"], exact, rtol=1e-13)
    yield line

    terms = np.where(ages % 3, (ages % 30 + 1).astype(str), "")
    columns = ages, rates, terms, ages // 7 % 3 * 5, np.where(rates > 0.04, 12, 1)
    mixed = write_csv(
        folder / "mixed.csv", "age,rate,term,defer,frequency", "{},{},{},{},{}", *columns
    )
    valuing = [
        process(COMMAND, "annuity", "--table", TABLE, "--input", path) for path in (mixed, policies)
    ]
    ours, plain = best_times(*valuing, repeats=3)
    yield Line(
        "The same with mixed terms",
        f"{ours:.2f} s",
        "the line above",
        f"{ours / plain:.1f}× the time",
    )

    for known in [0.03, 0.05], [0.035, 0.04, 0.045]:
        header = ",".join(f"rate{n},value{n}" for n in range(len(known))) + ",rate"
        form = ",".join(f"{rate},{{:.3f}}" for rate in known) + ",{}"
        values = [zinsfuss.annuity(table, ages[:100_000], rate) for rate in known]
        source = write_csv(folder / "known.csv", header, form, *values, rates[:100_000])
        work = f"`interpolate --input`, 100,000 rows of {len(known)} values"
        line, rows = against_copy(work, source, "interpolate")
        assert ((rows["lower"] <= exact) & (exact <= rows["upper"])).all()
        yield line

    one = process(COMMAND, "annuity", "--table", "hm-textbook", "--age", 20, "--rate", "4%")
    ours, bare = best_times(one, process(sys.executable, "-c", "import numpy, click"), repeats=30)
    yield Line(
        "One value, whole process",
        f"{ours:.3f} s",
        "`import numpy, click`",
        f"{ours / bare:.2f}× the time",
    )

    header, _, body = policies.read_text().partition("\n")
    (folder / "many.csv").write_text(f"{header}\n{body * 10}")
    small, large = (
        float(
            subprocess.check_output(
                [*PEAK, COMMAND, "annuity", "--table", TABLE, "--input", str(path)]
            )
        )
        for path in (policies, folder / "many.csv")
    )
    yield Line(
        "Peak memory, ten million rows",
        f"{large:.0f} MB",
        "one million rows",
        f"{large / small:.2f}× as much",
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        lines = [*library(), *pipelines(Path(folder))]
    for line in [("Work", "zinsfuss", "Against", "Ratio"), ["---"] * 4, *lines]:
        print(f"| {' | '.join(line)} |")


if __name__ == "__main__":
    main()
