"""Timing, in turns with a baseline."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

COMMAND = str(Path(sys.executable).with_name("zinsfuss"))
COPY = [sys.executable, str(Path(__file__).with_name("copy_csv.py"))]
_PEAK = [sys.executable, str(Path(__file__).with_name("peak_memory.py"))]

# Unbuffered output would slow the baseline, and uncached byte code our start.
for _name in "PYTHONUNBUFFERED", "PYTHONDONTWRITEBYTECODE":
    os.environ.pop(_name, None)


class Line(NamedTuple):
    work: str
    ours: str
    against: str
    ratio: str


def line(work: str, ours: float, against: str, theirs: float) -> Line:
    return Line(work, f"{ours:.3g} s", against, f"{ours / theirs:.3g}× its time")


def best_times(*jobs: Callable[[], object], repeats: int = 5) -> list[float]:
    """The jobs take turns, so that a busy moment hurts them alike."""
    times = np.empty((repeats, len(jobs)))
    for repeat, place in np.ndindex(times.shape):
        start = time.perf_counter()
        jobs[place]()
        times[repeat, place] = time.perf_counter() - start
    return times.min(axis=0).tolist()


def process(*arguments: object, output: Path = Path(os.devnull)) -> Callable[[], None]:
    def run() -> None:
        with output.open("wb") as file:
            subprocess.run(
                list(map(str, arguments)), stdout=file, stderr=subprocess.PIPE, check=True
            )

    return run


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
    return line(work, ours, "csv module copy", copy), rows


def peak(*arguments: object) -> float:
    """The command's peak memory in MB."""
    return float(subprocess.check_output([*_PEAK, COMMAND, *map(str, arguments)]))


def memory(work: str, source: Path, *arguments: str) -> Line:
    """At ten times the file."""
    header, _, body = source.read_text().partition("\n")
    source.with_name("many.csv").write_text(f"{header}\n{body * 10}")
    small, large = (
        peak(*arguments, "--input", path) for path in (source, source.with_name("many.csv"))
    )
    return Line(work, f"{large:.0f} MB", "a tenth of it", f"{large / small:.2f}× as much")
