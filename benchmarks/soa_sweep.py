"""Loads every table of the `soa` extra, and counts the outcomes: python benchmarks/soa_sweep.py"""

import re
import warnings
from collections import Counter

import zinsfuss as z
from zinsfuss.files.tables.soa import soa_entries

REFUSALS = {
    "is not a life table": "Refused: not mortality (lapses, claims, improvement scales, factors)",
    "abridged|no ultimate": "Refused: abridged or grouped ages",
    r"line \d+.*:": "Refused: a figure that no life table can hold, with its line",
}


def outcome(name: str, **pick: object) -> str:
    try:
        table = z.load_table(name, **pick)
    except z.TableError as error:
        settings = dict(error.choices[0].settings) if error.choices and not pick else {}
        if "year" in settings:
            return outcome(name, year=settings["year"])
        if "where" in settings:
            return outcome(name, where=dict([settings["where"].split("=", 1)]))
        return next(words for form, words in REFUSALS.items() if re.search(form, str(error)))
    assert abs(z.insurance(table, table.first_age, 0) - 1) < 1e-12, name
    return "Loads once `--year` or `--where table=N` picks a part" if pick else "Loads"


if __name__ == "__main__":
    warnings.simplefilter("ignore", z.Note)
    counts = Counter(outcome(entry.table) for entry in soa_entries())
    for words, count in [*sorted(counts.items()), ("All", counts.total())]:
        print(f"| {words} | {count:,} |")
