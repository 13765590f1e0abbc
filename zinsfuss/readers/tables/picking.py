"""Picking one table out of a file. Where several remain, the choices are listed."""

import re
import shlex

from zinsfuss.errors import TableError, note
from zinsfuss.limits import MAX_CELLS
from zinsfuss.readers.files import vocabulary
from zinsfuss.readers.files.numbers import folded
from zinsfuss.readers.tables.blocks import Block, RowFilter
from zinsfuss.readers.tables.candidates import Candidate
from zinsfuss.readers.tables.choice import TableChoice
from zinsfuss.readers.tables.choices import column_names, some, ways_to_pick
from zinsfuss.readers.tables.entries import is_abridged


def _same(text: str, wanted: str) -> bool:
    return folded(text).lower() == folded(wanted).lower()


def column_named(block: Block, name: str) -> int | None:
    width = max((len(row.cells) for row in block.header), default=0)
    return next((i for i in range(width) if any(_same(n, name) for n in block.names(i))), None)


def row_filter(pick: TableChoice, block: Block, narrowest: bool) -> RowFilter | None:
    """By --where. Years may run along with the ages, so only a huge file is cut by --year."""
    tests = [
        (index, value.strip().lower())
        for name, value in (pick.where)
        if (index := column_named(block, name)) is not None
    ]
    if narrowest and pick.year is not None:
        names = [
            name
            for row in block.header
            for name in row.cells
            if vocabulary.key_kind(name) == "year"
        ]
        tests += [
            (index, str(pick.year))
            for name in names[:1]
            if (index := column_named(block, name)) is not None
        ]
    latest = dict.fromkeys((index for index, _ in tests), "")

    def keep(cells: list[str]) -> bool:
        passes = True
        for index, value in tests:
            # A key that is written once stands for the rows below it.
            if index < len(cells) and cells[index]:
                latest[index] = cells[index].strip().lower()
            passes = passes and latest[index] == value
        return passes

    return keep if tests else None


def too_many(block: Block, where: str) -> TableError:
    width = len(block.rows[0].cells)
    distinct = {i: list(dict.fromkeys(row.cell(i) for row in block.rows)) for i in range(width)}
    lines = [
        f"--where {shlex.quote(block.names(i)[-1])}={some(values)}"
        for i, values in distinct.items()
        if block.names(i)
        and len(values) > 1
        and not any(vocabulary.measure(n) or vocabulary.names_age(n) for n in block.names(i))
    ]
    return TableError(
        "\n".join(
            [
                f"{where} holds over {MAX_CELLS:,} cells; narrow it down. Its first rows offer:",
                *lines,
            ]
        )
    )


def matching(candidates: list[Candidate], pick: TableChoice, name: str) -> list[Candidate]:
    """Those that the options ask for."""
    for key, wanted in [("sex", pick.sex), ("year", pick.year), *(pick.where)]:
        if wanted is not None:
            candidates = _with_label(candidates, key, str(wanted), name)
    if pick.column is not None:
        candidates = _with_column(candidates, str(pick.column), name)
    return candidates


def only_one(
    candidates: list[Candidate], pick: TableChoice, name: str, across_years: bool = False
) -> Candidate:
    single = [c for c in candidates if not is_abridged(sorted(c.ages()))]
    if len(single) == 1 < len(candidates) and not pick.expand:
        twins = [c for c in candidates if c not in single]
        if all(_differ_only_in_kind(c, single[0]) for c in twins):
            note(f"{name} also holds this table abridged; the single-year one is used")
            return single[0]
    # If all are abridged, the first is refused as such.
    if len(candidates) == 1 or not (single or pick.expand):
        return candidates[0]
    lines = ways_to_pick(candidates, across_years)
    raise TableError("\n".join([f"{name} holds {len(candidates)} tables; pick one with", *lines]))


def identity(candidate: Candidate) -> object:
    return frozenset(candidate.labels.items())


def _differ_only_in_kind(first: Candidate, second: Candidate) -> bool:
    differing = {key for key, _ in first.labels.items() ^ second.labels.items()}
    return differing <= {"TypeLT"}


def numbered(candidates: list[Candidate]) -> list[Candidate]:
    """Stacked tables that nothing else tells apart are told apart by number."""
    starts: dict[object, dict[int, int]] = {}
    for candidate in candidates:
        lines = starts.setdefault(identity(candidate), {})
        lines.setdefault(candidate.origin, len(lines) + 1)
    if any(len(lines) > 1 for lines in starts.values()):
        order: dict[int, int] = {}
        for candidate in candidates:
            number = order.setdefault(candidate.origin, len(order) + 1)
            candidate.labels = candidate.labels | {"table": str(number)}
    return candidates


def _with_label(candidates: list[Candidate], key: str, wanted: str, name: str) -> list[Candidate]:
    is_optional = key in ("sex", "year")
    if not is_optional:  # `row_filter` has picked the rows of any block that has such a column.
        filtered = [c for c in candidates if column_named(c.block, key) is not None]
        if filtered:
            return filtered
    offered = list(dict.fromkeys(text for c in candidates if (text := _label(c, key)) is not None))
    if not offered and is_optional:
        note(f"{name} does not say which {key} it is for, so the {key} picks nothing")
        return candidates
    if not offered:
        raise TableError(f"{name} has no column {key!r}", "where")
    wanted = (vocabulary.year(wanted) or wanted) if key == "year" else wanted
    if found := _labelled(candidates, key, wanted):
        return found
    raise TableError(f"{name} has no table with {key} {wanted}; it has {some(offered)}", key)


def _label(candidate: Candidate, key: str) -> str | None:
    return next((text for name, text in candidate.labels.items() if _same(name, key)), None)


def _labelled(candidates: list[Candidate], key: str, wanted: str) -> list[Candidate]:
    """Failing the very label, a year picks its period, and a table is picked by its title."""
    found = [c for c in candidates if _same(_label(c, key) or "", wanted)]
    if not found and key == "year":
        return [c for c in candidates if _within(wanted, _label(c, key) or "")]
    if not found and key == "table":
        return [c for c in candidates if wanted.lower() in c.title.lower()]
    return found


def _within(year: str, period: str) -> bool:
    ends = period.split("-")
    return bool(re.fullmatch(r"\d{4}", year)) and len(ends) == 2 and ends[0] <= year <= ends[1]


def _with_column(candidates: list[Candidate], wanted: str, name: str) -> list[Candidate]:
    for found in (
        [c for c in candidates if wanted in (c.column.title, *c.column.names)],
        [c for c in candidates if any(_same(n, wanted) for n in (c.column.title, *c.column.names))],
        [c for c in candidates if wanted == str(c.column.index + 1)],
        [
            c
            for c in candidates
            if wanted.lower() in c.column.title.lower() and not wanted.isdigit()
        ],
    ):
        if found:
            return found
    raise TableError(
        f"{name} has no column of figures {wanted!r}; it has {some(column_names(candidates))}",
        "column",
    )
