"""Select rates with a row for each age and duration, laid out with a column for each duration."""

import re
from collections.abc import Iterator

from zinsfuss.errors import TableError
from zinsfuss.limits import MAX_AGE
from zinsfuss.readers.files import vocabulary
from zinsfuss.readers.files.cells import Row
from zinsfuss.readers.files.numbers import is_number, parse_age
from zinsfuss.readers.tables.blocks import Block

_ULTIMATE = re.compile(r"(?i)u|ult\w*\.?|\d+ ?\+|")


def widened(block: Block) -> Iterator[Block]:
    """A block for each column of rates, its last duration the ultimate; or the block itself."""
    header = block.header[-1].cells if block.header else []
    roles = {role: i for i, name in enumerate(header) if (role := vocabulary.select_role(name))}
    issue, duration = roles.get("issue"), roles.get("duration")
    age = roles.get("attained", roles.get("age"))
    timing = [index for index in (issue, duration, age) if index is not None]
    first = [row.cell(timing[0]) for row in block.rows] if timing else []
    varies = len(timing) > 1 and any(
        len({row.cell(i) for row in block.rows}) > 1 for i in timing if i != age
    )
    if not varies or len(set(first)) == len(first) or not block.complete:
        yield block
        return
    places = _places(block.rows, issue, duration, age)
    if not places:
        yield block
        return
    others = [i for i in range(len(header)) if i not in roles.values() and header[i].strip()]
    rates = [
        i
        for i in others
        if any("." in r.cell(i) or "," in r.cell(i) for r in block.rows if is_number(r.cell(i)))
    ]
    keys = [
        i
        for i in others
        if i not in rates and len({r.cell(i) for r in block.rows}) <= len(block.rows) / 4
    ]
    period = max(years for _, _, years in places)
    row_age = "issue age" if issue is not None else header[timing[-1]]
    for column in rates:
        wide: dict[tuple[str, ...], Row] = {}
        for row, start, years in places:
            key = (*(row.cell(i) for i in keys), str(start))
            cells = wide.setdefault(key, Row(row.line, [*key, *[""] * (period + 1)])).cells
            if cells[len(key) + years] not in ("", row.cell(column)):
                raise TableError(f"line {row.line}: a second rate for the same age and duration")
            cells[len(key) + years] = row.cell(column)
        durations = [*map(str, range(period)), "ultimate"]
        names = Row(block.header[-1].line, [*(header[i] for i in keys), row_age, *durations])
        over = Row(names.line - 1, [""] * (len(keys) + 1) + [header[column]])
        yield Block(
            [*block.titles, header[column]], block.metadata, [over, names], list(wide.values())
        )


def _places(
    rows: list[Row], issue: int | None, duration: int | None, age: int | None
) -> list[tuple[Row, int, int]]:
    """Each row with the age that it is filed under, and its years since selection."""

    def whole(row: Row, index: int | None) -> int | None:
        found = None if index is None else parse_age(row.cell(index))
        return found.years if found and not found.open_ended and found.years <= MAX_AGE else None

    least = min((d for row in rows if (d := whole(row, duration)) is not None), default=0)
    select, ultimate = [], []
    for row in rows:
        start, now, years = whole(row, issue), whole(row, age), whole(row, duration)
        if start is not None and now is not None and now >= start:
            select.append((row, start, now - start))
        elif years is not None and (filed := now if issue is None else start) is not None:
            select.append((row, filed, years - least))
        elif (start, now) != (None, None) and _ULTIMATE.fullmatch(
            row.cell(issue or 0 if duration is None else duration)
        ):
            ultimate.append((row, start, now))
        else:
            return []
    period = max((years for _, _, years in select), default=0) + bool(ultimate)
    back = period * (issue is not None)
    late = [(row, start if now is None else now - back, period) for row, start, now in ultimate]
    return (
        select
        + [(row, start, years) for row, start, years in late if start is not None and start >= 0]
        if period
        else []
    )
