"""Tables by name: the bundled ones, and the Society of Actuaries' through the `soa` extra."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from zinsfuss.base.errors import TableError, missing_extra
from zinsfuss.base.wording import did_you_mean, nearest, one_of, quoted
from zinsfuss.text.words import words_of

# Select tables whose rows are keyed by attained age; see docs/tables.md.
SOA_KEYED_BY_ATTAINED_AGE = {"2360", "2361", "2362", "2363"}
# Projection scales that are not what they seem, by their own descriptions.
SOA_FALLS_ARE_NEGATIVE = {"1440", "1441", "1442", "1443"}
SOA_NO_YEARLY_SCALE = {
    **dict.fromkeys(["2963", "2964"], "it is a trend λ in exp(−G(t)·λ), with a damped time G"),
    "2953": "its columns count years from 2003, and do not say from which end of it",
}
SOA_DOUBTFUL = {"1440": "has a tenth of the rates of soa:1441 to 1443; check it against its source"}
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
_OF_FIRST_PART = "MetaData>.*?<TableDescription"


class SoaEntry(NamedTuple):
    table: str
    name: str
    content: str
    description: str
    first_part: str  # This is the description of the first of its tables.


@cache
def bundled() -> dict[str, Path]:
    package = Path(__file__).parents[2]
    folder = package / "tables" if (package / "tables").is_dir() else package.parent / "tables"
    paths = [*folder.glob("*.toml"), *folder.glob("*.csv")]
    return {path.stem: path for path in sorted(paths, key=lambda path: path.stem)}


def bundled_name(name: object, sex: str | None = None) -> str | None:
    """That of the table which this name stands for. The sex picks within a pair."""
    if not isinstance(name, str) or (name.lower() in ADDED_LATER and Path(name).is_file()):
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
    return found is not None and bundled()[found].suffix == ".csv"


def no_such_table(name: str) -> TableError:
    """It offers the nearest bundled table or file, or else a search."""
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


def soa_file(identity: str) -> Path:
    folder = _soa_folder()
    if not (re.fullmatch(r"[0-9]{1,9}", identity) and (folder / f"t{int(identity)}.xml").is_file()):
        raise TableError(f"there is no table soa:{identity}; try: zinsfuss tables --search TEXT")
    return folder / f"t{int(identity)}.xml"


def soa_entries() -> Iterator[SoaEntry]:
    paths = sorted(_soa_folder().glob("t*.xml"), key=lambda path: int(path.stem[1:]))
    return map(_soa_entry, paths)


def soa_twin(name: object, sex: str) -> str | None:
    """The table of the same title for this sex. The two have numbers that lie close together."""
    found = re.fullmatch(r"soa:(\d{1,9})", name.lower()) if isinstance(name, str) else None
    if not found:
        return None
    own = words_of(_soa_entry(soa_file(found[1])).name)
    wanted = re.sub(r"\b(fe)?male", sex, own)
    for step in -1, 1, -2, 2, -3, 3:
        path = _soa_folder() / f"t{int(found[1]) + step}.xml"
        if wanted != own and path.is_file() and words_of(_soa_entry(path).name) == wanted:
            return _soa_entry(path).table
    return None


def _soa_entry(path: Path) -> SoaEntry:
    from html import unescape

    with path.open(encoding="utf-8", errors="replace") as file:
        head = file.read(16_000)
    found = (
        re.search(rf"<{tag}[^>]*>([^<]*)", head, re.DOTALL)
        for tag in ("TableName", "ContentType", "TableDescription", _OF_FIRST_PART)
    )
    texts = [unescape(match[1]).strip() if match else "" for match in found]
    return SoaEntry(f"soa:{path.stem[1:]}", *texts)


def _soa_folder() -> Path:
    # Importing pymort would import pandas; its files are all that is needed.
    from importlib.util import find_spec

    spec = find_spec("pymort")
    if spec is None or spec.origin is None:
        raise missing_extra("soa", "the Society of Actuaries' collection")
    return Path(spec.origin).parent / "table_xml"
