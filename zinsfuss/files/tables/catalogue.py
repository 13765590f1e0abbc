"""The bundled tables, by name."""

import os
from contextlib import suppress
from functools import cache
from itertools import chain, islice

from zinsfuss.base.errors import TableError
from zinsfuss.base.wording import did_you_mean, nearest, one_of, quoted

# These are the latest tables of whole populations. Each is a pair, with one table for each sex.
NATIONAL = {
    "Australia": ["au-2021-2023"],
    "Canada": ["ca-2022-2024"],
    "France": ["fr-2017-2019"],
    "Germany": ["de-2022-2024"],
    "United Kingdom": ["uk-2022-2024", "uk-projection-2024"],
    "United States": ["us-2023"],
}
# Release 1.1.0 lacked these. So a file of such a name wins, and `compare` takes them only by name.
ADDED_LATER = {
    name + ending
    for name in chain(["iam-2012"], *NATIONAL.values())
    for ending in ("", "-male", "-female")
}
# Improvement counts from the middle of a table's years, or from when a historical one appeared.
_BASE_YEARS = {
    "af": 1895, "af-makeham": 1895, "au-2021-2023": 2022, "ca-2022-2024": 2023,
    "de-2022-2024": 2023, "fr-2017-2019": 2018, "hm": 1869, "hm-textbook": 1869, "iam-2012": 2012,
    "rf": 1895, "rf-makeham": 1895, "seventeen-offices": 1843, "uk-2022-2024": 2023,
    "uk-projection-2024": 2024, "us-2000": 2000, "us-2010cm": 2010, "us-2023": 2023,
}  # fmt: skip


@cache
def bundled() -> dict[str, str]:
    """Their paths. They lie within an installed package, and beside it in a checkout."""
    package = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    folder = os.path.join(package, "tables")
    if not os.path.isdir(folder):
        folder = os.path.join(os.path.dirname(package), "tables")
    files = sorted(map(os.path.splitext, os.listdir(folder)))
    return {
        name: os.path.join(folder, name + ending)
        for name, ending in files
        if ending in (".toml", ".csv")
    }


def bundled_name(name: object, sex: str | None = None) -> str | None:
    """That of the table which this name stands for. The sex picks within a pair."""
    if not isinstance(name, str) or (name.lower() in ADDED_LATER and os.path.isfile(name)):
        return None
    tables = bundled()
    return next((n for n in (f"{name}-{sex}".lower(), name.lower()) if n in tables), None)


def pair_name(name: str) -> str:
    """A bundled table's name without its sex."""
    return name.removesuffix("-male").removesuffix("-female")


def pair_names() -> list[str]:
    return list(dict.fromkeys(map(pair_name, bundled())))


def base_year(name: object) -> int | None:
    """The calendar year of a bundled table's rates. A teaching table has none."""
    return _BASE_YEARS.get(pair_name(bundled_name(name, "male") or ""))


def is_projection(name: object) -> bool:
    """It is a bundled table by age and calendar year, or a pair of them."""
    found = bundled_name(name, "male")
    return found is not None and bundled()[found].endswith(".csv")


def no_such_table(name: str) -> TableError:
    """It offers the nearest bundled table or file, or else a search."""
    from pathlib import Path

    pairs = pair_names()
    files: list[str] = []
    with suppress(OSError, ValueError):
        files = [str(path) for path in islice(Path(name).parent.iterdir(), 2000) if path.is_file()]
    if name.isdigit():
        advice = f"; did you mean soa:{name}?"
    elif Path(name).suffix or len(Path(name).parts) > 1:
        by_name = {Path(file).name: file for file in files}
        close = [by_name[near] for near in nearest(Path(name).name, by_name)]
        advice = f"; did you mean {one_of(close)}?" if close else ""
    else:
        advice = did_you_mean(name, [*pairs, *bundled(), *files]) or (
            f". The bundled ones are {', '.join(pairs)}. To look among those of the Society "
            f"of Actuaries, run: zinsfuss tables --search {quoted(name)}"
        )
    return TableError(f"{name!r} is neither a file nor a bundled table{advice}", "table")
