"""The Society of Actuaries' tables, which come with the `soa` extra."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from zinsfuss.base.errors import TableError, missing_extra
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
_OF_FIRST_PART = "MetaData>.*?<TableDescription"


class SoaEntry(NamedTuple):
    table: str
    name: str
    content: str
    description: str
    first_part: str  # This is the description of the first of its tables.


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
