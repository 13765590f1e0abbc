"""Real tables, written rightly and as look-alikes: python benchmarks/look_alikes.py [HLD.csv.gz]

The reader's limits were set on the other halves of these collections. The Human Life-Table Database
may not be passed on, so its part needs your own download.
"""

import csv
import gzip
import sys
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

import zinsfuss as z
from zinsfuss.base.errors import StrongWarning
from zinsfuss.files.tables.soa import soa_entries
from zinsfuss.lives.table import listed_qx

Rates = tuple[int, np.ndarray]  # The first age, and q from it on.
Form = tuple[str, str, int, np.ndarray, int]  # Its name, header, first age, figures and step.


def of_actuaries() -> Iterator[Rates]:
    """Tables with neighbouring numbers are of one family, so they are split in runs of twenty."""
    for entry in (entry for entry in soa_entries() if int(entry.table[4:]) // 20 % 2):
        with suppress(z.TableError):
            table = z.load_table(entry.table)
            yield table.first_age, listed_qx(table)


def of_populations(path: str) -> Iterator[Rates]:
    """Every fourth single-year table of every second country."""
    tables = defaultdict(list)
    with gzip.open(path, "rt") as file:
        for row in (row for row in csv.reader(file) if row[9] == "1"):
            with suppress(ValueError):
                tables[tuple(row[:11])].append((int(row[11]), float(row[14])))
    countries = sorted({key[0] for key in tables})[1::2]
    for key in sorted(key for key in tables if key[0] in countries)[::4]:
        ages, qx = np.transpose(tables[key])
        if len(ages) > 40 and (np.diff(ages) == 1).all() and (qx[:-1] < 1).all():
            yield int(ages[0]), qx[:-1]


def forms(first: int, qx: np.ndarray, in_all: bool) -> Iterator[Form]:
    living, skip = np.cumprod(np.append(1, 1 - qx)), -first % 5
    yield "Right: q", "qx", first, qx, 1
    yield "Right: l", "lx", first, 1e5 * living, 1
    if not in_all or first > 60 or first + len(qx) < 90:
        return
    fifths = np.trim_zeros(living[skip::5])
    yield "Right: q for groups of five years", "qx", first + skip, 1 - fifths[1:] / fifths[:-1], 5
    yield "One-year q at every fifth age", "qx", first + skip, qx[skip::5], 5
    yield "Years lived", "value", first, 1e5 * (living[1:] + living[:-1]) / 2, 1
    for start in first, 60:
        left = np.trim_zeros(living[start - first :] / living[start - first])
        yield "p under `survival`", "survival", start, 1 - qx[start - first :], 1
        yield "Cumulative deaths", "probability of death", start, 1 - left[1:], 1
        yield "Cumulative survival", "probability of surviving", start, left, 1
        yield "Five-year q at single ages, under `qx`", "qx", start, 1 - left[5:] / left[:-5], 1


def outcome(path: Path, header: str, first: int, figures: np.ndarray, step: int) -> str:
    rows = (f"{first + step * place},{figure:.6g}\n" for place, figure in enumerate(figures))
    path.write_text(f"age,{header}\n{''.join(rows)}")
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            z.load_table(path, expand=step > 1)
        except z.TableError:
            return "refused"
    return "warned" if any(note.category is StrongWarning for note in said) else "silent"


if __name__ == "__main__":
    warnings.simplefilter("ignore", z.Note)
    counts = defaultdict(Counter)
    every = [*of_actuaries(), *(table for path in sys.argv[1:] for table in of_populations(path))]
    with tempfile.TemporaryDirectory() as folder:
        for place, rates in enumerate(every):
            for name, *form in forms(*rates, in_all=place % 3 == 0):
                counts[name][outcome(Path(folder, "table.csv"), *form)] += 1
    print("| Written as | Files | Refused | Warned | Read in silence |\n|---|---|---|---|---|")
    for name, count in counts.items():
        cells = count.total(), count["refused"], count["warned"], count["silent"]
        print(f"| {name} | {' | '.join(f'{cell:,}' for cell in cells)} |")
