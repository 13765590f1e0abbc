"""Rows by what their cells say: those that --keep takes, and the groups that --by makes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import compress
from unicodedata import normalize

import numpy as np

from zinsfuss.base.arrays import Flags, Ints
from zinsfuss.base.errors import UsageError, ZinsfussError, note, warn
from zinsfuss.base.limits import MAX_ROWS
from zinsfuss.base.per_row import PerRow
from zinsfuss.files.rows.records import Chunk, Records
from zinsfuss.text.words import column_key

_CELLS_SHOWN = 8


def column_kept(condition: str) -> str:
    return _parts_of(condition)[0]


def _parts_of(condition: str) -> tuple[str, bool, str]:
    """The column, whether the rows that match are left out, and the value."""
    found = re.fullmatch(r"(?s)([^=]*[^=!<>])(!?)=(?!=)(.*)", condition)
    if not found:
        raise UsageError(f"--keep takes COLUMN=VALUE or COLUMN!=VALUE, not {condition!r}", "keep")
    return found[1].strip(), bool(found[2]), found[3]


def _place_of(name: str, records: Records, option: str) -> int:
    places = [
        n for n, header in enumerate(records.header) if column_key(header) == column_key(name)
    ]
    if len(places) > 1:
        raise ZinsfussError(f"{records.name} has two columns named {name}")
    if not places:
        headers = ", ".join(records.header)
        raise UsageError(
            f"{records.name} has no column {name} for --{option}, but {headers}", option
        )
    return places[0]


def plain_cell(cell: str) -> str:
    """Case and spaces make no difference, and nor do the zeros of 65.0."""
    return re.sub(r"^(-?\d+)[.,]00?$", r"\1", " ".join(normalize("NFKC", cell).casefold().split()))


def _listed(value: str) -> list[str]:
    """A comma with no space after it may part a list, or be in one cell's text."""
    return re.split(r",(?! )", value)


@dataclass
class _Test:
    """A cell passes if it is one of the `values`, or with `is_negated` if it is none of them."""

    place: int
    is_negated: bool
    values: list[str] = field(default_factory=list)
    _met: set[str] = field(default_factory=set)
    _examples: dict[str, None] = field(default_factory=dict)

    def passes(self, chunk: Chunk) -> Flags:
        cells = PerRow.of(chunk.columns[self.place])
        plain = list(map(plain_cell, cells.values))
        wanted = {plain_cell(piece) for value in self.values for piece in (value, *_listed(value))}
        self._met |= wanted.intersection(plain)
        if len(self._examples) <= _CELLS_SHOWN:
            self._examples |= dict.fromkeys(cell.strip() for cell in cells.values)
        return np.array([(cell in wanted) != self.is_negated for cell in plain], bool).take(
            cells.which
        )

    def warnings(self, header: str) -> Iterator[str]:
        for value in (value for value in self.values if plain_cell(value) in self._met):
            pieces = [piece for piece in _listed(value) if plain_cell(piece) in self._met]
            if pieces and pieces != [value]:
                yield f"{value} is a list too, and so also matches {pieces[0]!r} under {header}"

    def misses(self, header: str) -> list[str]:
        """A value that no row has may be misspelt."""
        lists = (_listed(value) for value in self.values if plain_cell(value) not in self._met)
        unmet = [
            repr(piece)
            for pieces in lists
            for piece in pieces
            if plain_cell(piece) not in self._met
        ]
        shown = ", ".join(repr(cell[:40]) for cell in list(self._examples)[:_CELLS_SHOWN])
        more = " and others" if len(self._examples) > _CELLS_SHOWN else ""
        if unmet:
            return [f"no row has {' or '.join(unmet)} under {header}, but {shown}{more}"]
        return []


class RowFilter:
    """Values for one column are alternatives, and the conditions on several must all hold."""

    def __init__(self, records: Records, conditions: Sequence[str]) -> None:
        self._records, self._tests = records, dict[tuple[int, bool], _Test]()
        for name, is_negated, value in map(_parts_of, conditions):
            key = _place_of(name, records, "keep"), is_negated
            self._tests.setdefault(key, _Test(*key)).values.append(value)

    def applied(self, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
        read = kept = 0
        for chunk in chunks:
            if self._tests:
                read += len(chunk.lines)
                chunk = _rows_of(chunk, np.all([t.passes(chunk) for t in self._tests.values()], 0))
                kept += len(chunk.lines)
            if chunk.lines or chunk.bad or not self._tests:
                yield chunk
        if read:
            self._tell(kept, read)

    def _tell(self, kept: int, read: int) -> None:
        name, header = self._records.name, self._records.header
        misses = [miss for test in self._tests.values() for miss in test.misses(header[test.place])]
        if not kept:
            raise ZinsfussError(": ".join([f"--keep leaves no row of {name}", *misses[:1]]), "keep")
        warnings = [
            said for test in self._tests.values() for said in test.warnings(header[test.place])
        ]
        for said in (*misses, *warnings):
            warn(f"in {name}, {said}")
        note(f"{name}: --keep leaves {kept:,} of {read:,} rows")


def _rows_of(chunk: Chunk, flags: Flags) -> Chunk:
    kept = flags.tolist()
    text = chunk.text and "\n".join(compress(chunk.text.split("\n"), kept))
    columns = [list(compress(cells, kept)) for cells in chunk.columns]
    return Chunk(list(compress(chunk.lines, kept)), columns, text or None, chunk.bad)


class Grouping:
    """Numbers the groups as they turn up. Each is labelled with the cells of its first row."""

    def __init__(self, records: Records, names: Sequence[str]) -> None:
        self._places = list(dict.fromkeys(_place_of(name, records, "by") for name in names))
        self.headers = [records.header[place].strip() for place in self._places]
        self.labels: list[tuple[str, ...]] = []
        self._numbers: dict[tuple[str, ...], int] = {}

    def of(self, chunk: Chunk, rows: Ints) -> Ints:
        columns = (map(chunk.columns[place].__getitem__, rows.tolist()) for place in self._places)
        cells = PerRow.of(zip(*columns, strict=True))
        return np.array(list(map(self._number, cells.values)), np.intp).take(cells.which)

    def order(self) -> Ints:
        """Figures go by size and words by the alphabet, so the order of the rows does not count."""
        keys = [tuple(map(_sorting_key, plain)) for plain in self._numbers]
        last = range(len(keys), len(self.labels))
        return np.array([*sorted(range(len(keys)), key=keys.__getitem__), *last], np.intp)

    def add_last(self, label: str) -> int:
        """The number of a further group, which no row belongs to."""
        self.labels.append((label,) * len(self._places))
        return len(self.labels) - 1

    def _number(self, cells: tuple[str, ...]) -> int:
        number = self._numbers.setdefault(tuple(map(plain_cell, cells)), len(self._numbers))
        if number == len(self.labels):
            self.labels.append(tuple(cell.strip() for cell in cells))
        if number >= MAX_ROWS:
            raise ZinsfussError(f"--by makes more than {MAX_ROWS:,} groups", "by")
        return number


def _sorting_key(cell: str) -> tuple[bool, float, str]:
    with suppress(ValueError):
        number = float(cell.replace(",", "."))
        if np.isfinite(number):
            return False, number, cell
    return not cell, np.inf, cell
