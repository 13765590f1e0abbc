"""Picking one table out of a file. Where several remain, the choices are listed."""

import re
from collections.abc import Iterable, Mapping, Sequence

from zinsfuss.base.errors import TableError, note
from zinsfuss.base.limits import MAX_CELLS
from zinsfuss.base.wording import Choice, Setting, choice_of, option, quoted
from zinsfuss.files.choices import TableChoice
from zinsfuss.files.tables.blocks import Block, RowFilter
from zinsfuss.files.tables.candidates import Candidate, joined
from zinsfuss.files.tables.entries import is_abridged
from zinsfuss.text import table_headers
from zinsfuss.text.words import folded

_LINES_SHOWN = _VALUES_SHOWN = 12
_COLUMN = " column"  # No label has this name, as cells are stripped.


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
            if table_headers.key_kind(name) == "year"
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
        f"{option('where')} {quoted(block.names(i)[-1])}={some(values)}"
        for i, values in distinct.items()
        if block.names(i)
        and len(values) > 1
        and not any(table_headers.measure(n) or table_headers.names_age(n) for n in block.names(i))
    ]
    message = f"{where} holds over {MAX_CELLS:,} cells"
    advice = "narrow it down. Its first rows offer:"
    return TableError(message, advice=advice, postscript="\n".join(lines))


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
    choices, others = _ways_to_pick(candidates, across_years)
    message = f"{name} holds {len(candidates)} tables"
    raise TableError(message, advice="pick one with", choices=choices, postscript=others)


def identity(candidate: Candidate) -> object:
    return frozenset(candidate.labels.items())


def _differ_only_in_kind(first: Candidate, second: Candidate) -> bool:
    differing = {key for key, _ in first.labels.items() ^ second.labels.items()}
    return differing <= {"TypeLT"}


def whole_tables(candidates: list[Candidate]) -> list[Candidate]:
    """Stacked tables that nothing else tells apart are told apart by number.

    The pages are numbered before they are joined, so that a number keeps its released meaning.
    """
    pages = joined(candidates, across_pages=False)
    order: dict[int, int] = {}
    for page in pages if _need_numbers(pages) else ():
        page.pages = (str(order.setdefault(page.origin, len(order) + 1)),)
    tables = joined(pages, across_pages=True)
    first_pages = {later: table.origin for table in tables for later in table.later_origins}
    for table in tables:  # A column that begins on a later page belongs to the same table.
        table.origin = first_pages.get(table.origin, table.origin)
    if order and _need_numbers(tables):
        for table in tables:
            table.labels = table.labels | {"table": table.pages[0]}
    return tables


def _need_numbers(candidates: list[Candidate]) -> bool:
    origins: dict[object, set[int]] = {}
    for candidate in candidates:
        origins.setdefault(identity(candidate), set()).add(candidate.origin)
    return any(len(some) > 1 for some in origins.values())


def _with_label(candidates: list[Candidate], key: str, wanted: str, name: str) -> list[Candidate]:
    is_optional = key in ("sex", "year")
    if not is_optional:  # `row_filter` has picked the rows of any block that has such a column.
        filtered = [c for c in candidates if column_named(c.block, key) is not None]
        if filtered:
            return filtered
    by_page = [candidate for candidate in candidates if wanted in candidate.pages]
    if by_page and _same(key, "table"):
        return by_page
    offered = list(dict.fromkeys(text for c in candidates if (text := _label(c, key)) is not None))
    if not offered and is_optional:
        note(f"{name} does not say which {key} it is for, so the {key} picks nothing")
        return candidates
    if not offered:
        raise TableError(f"{name} has no column {key!r}", "where")
    if key == "year":
        wanted = table_headers.year(wanted) or wanted
    found = _labelled(candidates, key, wanted)
    if found:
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


def _ways_to_pick(
    candidates: Sequence[Candidate], across_years: bool = False
) -> tuple[list[Choice], str]:
    """Each leads to just one table. If they are many, some words say what else there is."""
    picks = [dict(candidate.labels) for candidate in candidates]
    for pick, column in zip(picks, _column_picks(candidates), strict=True):
        # All the years of a scale are read, so neither a year nor its column picks one.
        if not (across_years and pick.pop("year", "")):
            pick[_COLUMN] = column
    keys = _telling(picks, list(dict.fromkeys(key for pick in picks for key in pick)))
    by_settings = {_settings(pick, keys): c for pick, c in zip(picks, candidates, strict=True)}
    if () in by_settings and across_years:  # The years alone differ, and do not make a scale.
        return _ways_to_pick(candidates)
    choices = [
        choice_of(*settings, remark=_place(candidate) if "table" in keys else "")
        for settings, candidate in by_settings.items()
    ]
    if len(choices) <= _LINES_SHOWN:
        return choices, ""
    # The latest years are the ones that most people want.
    years = [candidate.labels.get("year", "") for candidate in by_settings.values()]
    latest = sorted(range(len(choices)), key=years.__getitem__, reverse=True)[: _LINES_SHOWN // 2]
    ranges = []
    for key in keys:
        field, before = _setting(key, "")
        values = list(dict.fromkeys(pick[key] for pick in picks if key in pick))
        ranges.append(f"{option(field)} {before}{some(values)}")
    return [choices[place] for place in latest], f"or with others of {'; '.join(ranges)}"


def _telling(picks: list[dict[str, str]], keys: list[str]) -> list[str]:
    """The fewest keys that tell as many of the picks apart as all of them do."""

    def count(some: list[str]) -> int:
        alone = (pick for pick in picks if all(key in pick for key in some) or _COLUMN in some)
        return len({tuple(map(pick.get, some)) for pick in alone})

    for key in sorted(keys, key=lambda key: (key in ("sex", "year"), -keys.index(key))):
        fewer = [other for other in keys if other != key]
        if fewer and count(fewer) >= count(keys):
            keys = fewer
    return keys


def _settings(pick: Mapping[str, str], keys: list[str]) -> tuple[Setting, ...]:
    return tuple(_setting(key, pick[key]) for key in keys if key in pick)


def _setting(key: str, value: str) -> Setting:
    if key in ("sex", "year", "sheet", _COLUMN):
        return key.strip(), value
    return "where", f"{key}={value}"


def _place(candidate: Candidate) -> str:
    place = f"from line {candidate.pieces[0].rows[0].line}"
    title = " ".join(candidate.title[:60].split())
    return f"{place}: {title}" if title else place


def _column_picks(candidates: Iterable[Candidate]) -> list[str]:
    """Headers where they tell the columns apart, and positions where they do not."""
    columns = [candidate.column for candidate in candidates]
    places: dict[str, set[int]] = {}
    for column in columns:
        places.setdefault(column.title, set()).add(column.index)
    return [
        column.title if column.names and len(places[column.title]) == 1 else str(column.index + 1)
        for column in columns
    ]


def column_names(candidates: Iterable[Candidate]) -> list[str]:
    return list(dict.fromkeys(_column_picks(candidates)))


def some(values: list[str]) -> str:
    shown = [quoted(value) for value in values]
    if len(shown) > _VALUES_SHOWN:
        shown = [*shown[: _VALUES_SHOWN - 2], "...", shown[-1]]
    return " | ".join(shown)
