"""The ways to pick one of several tables. Each is a line of options that leads to just one."""

import shlex
from collections.abc import Iterable, Mapping, Sequence

from zinsfuss.readers.tables.candidates import Candidate

_LINES_SHOWN = _VALUES_SHOWN = 12
_COLUMN = " column"  # No label has this name, as cells are stripped.


def ways_to_pick(candidates: Sequence[Candidate], across_years: bool = False) -> list[str]:
    """The command line puts the rest of the command before each line that begins with options."""
    picks = [dict(candidate.labels) for candidate in candidates]
    for pick, column in zip(picks, _column_picks(candidates), strict=True):
        # All the years of a scale are read, so neither a year nor its column picks one.
        if not (across_years and pick.pop("year", "")):
            pick[_COLUMN] = column
    keys = _telling(picks, list(dict.fromkeys(key for pick in picks for key in pick)))
    by_line = {_options(pick, keys): c for pick, c in zip(picks, candidates, strict=True)}
    if "" in by_line and across_years:  # The years alone differ, and do not make a scale.
        return ways_to_pick(candidates)
    lines = [f"  {line}{_remark(line, candidate)}" for line, candidate in by_line.items()]
    if len(lines) <= _LINES_SHOWN:
        return lines
    # The latest years are the ones that most people want.
    years = [candidate.labels.get("year", "") for candidate in by_line.values()]
    latest = sorted(range(len(lines)), key=years.__getitem__, reverse=True)[: _LINES_SHOWN // 2]
    values = {key: list(dict.fromkeys(pick[key] for pick in picks if key in pick)) for key in keys}
    ranges = [f"{_option(key)}{some(texts)}" for key, texts in values.items()]
    return [*(lines[place] for place in latest), f"or with others of {'; '.join(ranges)}"]


def _telling(picks: list[dict[str, str]], keys: list[str]) -> list[str]:
    """The fewest keys that tell as many of the picks apart as all of them do."""

    def count(some: list[str]) -> int:
        alone = (pick for pick in picks if all(key in pick for key in some) or _COLUMN in some)
        return len({tuple(map(pick.get, some)) for pick in alone})

    for key in sorted(keys, key=lambda key: (key in ("sex", "year"), -keys.index(key))):
        if (fewer := [other for other in keys if other != key]) and count(fewer) >= count(keys):
            keys = fewer
    return keys


def _options(pick: Mapping[str, str], keys: list[str]) -> str:
    return " ".join(f"{_option(key)}{shlex.quote(pick[key])}" for key in keys if key in pick)


def _option(key: str) -> str:
    is_own = key in ("sex", "year", "sheet", _COLUMN)
    return f"--{key.strip()} " if is_own else f"--where {shlex.quote(key)}="


def _remark(options: str, candidate: Candidate) -> str:
    if "--where table=" not in options:
        return ""
    title = " ".join(candidate.title[:60].replace("--", "-").split())
    return f"  # from line {candidate.pieces[0].rows[0].line}{f': {title}' * bool(title)}"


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
    shown = [shlex.quote(value) for value in values]
    if len(shown) > _VALUES_SHOWN:
        shown = [*shown[: _VALUES_SHOWN - 2], "...", shown[-1]]
    return " | ".join(shown)
