"""What each column of a block holds."""

import re
from collections.abc import Callable
from typing import NamedTuple

from zinsfuss.base.errors import TableError
from zinsfuss.base.limits import MAX_AGE
from zinsfuss.files.cells import Row
from zinsfuss.files.tables.blocks import Block
from zinsfuss.text import table_headers
from zinsfuss.text.ages import parse_age
from zinsfuss.text.numbers import is_number
from zinsfuss.text.vocabulary import OTHER


class Column(NamedTuple):
    index: int  # type: ignore[assignment]
    # These are its header cells from the top, with those that span several columns.
    names: list[str]
    measure: str | None
    labels: dict[str, str]
    is_clear: bool

    @property
    def title(self) -> str:
        return " ".join(self.names) or f"column {self.index + 1}"


class Layout(NamedTuple):
    ages: list[int]
    figures: list[Column]
    keys: list[int]  # These columns may tell one table's rows from another's.


def layout_of(block: Block, where: str) -> Layout | None:
    width = max(len(row.cells) for row in block.rows)
    cells = [[text for row in block.rows if (text := row.cell(i))] for i in range(width)]
    ages = _age_columns(block, cells, where)
    if not ages:
        return None
    _check_overflow(block, where)
    numeric, keys = _figures_and_keys(block, cells, ages)
    if not numeric:  # Only then may figures with no telling header stand before the ages.
        numeric = [index for index in keys if _mostly(_has_decimals, cells[index])]
        keys = [index for index in keys if index not in numeric]
    _check_split(block, numeric, where)
    return Layout(ages, _figure_columns(block, numeric), keys)


def _figures_and_keys(
    block: Block, cells: list[list[str]], ages: list[int]
) -> tuple[list[int], list[int]]:
    numeric, keys = [], []
    for index, column in enumerate(cells):
        names = block.names(index)
        if (
            not column
            or index in ages
            or (any(map(table_headers.names_age, names)) and _holds_ages(column))
        ):
            continue
        named = any(map(table_headers.measure, names))
        figures = any(map(is_number, column)) if named else _mostly(is_number, column)
        if not named and (
            index < ages[0]
            or any(map(table_headers.key_kind, names))
            or not figures
            or _holds_codes(block, ages[0], index)
        ):
            keys.append(index)
        elif figures:
            numeric.append(index)
    return numeric, keys


def _mostly(test: Callable[[str], object], cells: list[str]) -> bool:
    sample = cells[:500]
    return 2 * sum(bool(test(cell)) for cell in sample) > len(sample)


def _has_decimals(cell: str) -> bool:
    return is_number(cell) and not parse_age(cell)


def _holds_ages(cells: list[str]) -> bool:
    """A column of rates may have "age" in its name, and many a 1."""
    figures = [cell for cell in dict.fromkeys(cells) if is_number(cell) or parse_age(cell)]
    return _mostly(parse_age, figures)


def _holds_codes(block: Block, ages: int, index: int) -> bool:
    """A few whole numbers that tell the rows of one age apart."""
    rows = block.rows[:2000]
    codes, pairs = {r.cell(index) for r in rows}, {(r.cell(ages), r.cell(index)) for r in rows}
    count = len({age for age, _ in pairs})
    return (
        all(map(str.isdigit, codes))
        and len(codes) < 20
        and len(pairs) >= 0.8 * count * len(codes) > count
    )


def _age_columns(block: Block, cells: list[list[str]], where: str) -> list[int]:
    named = [
        index
        for index, column in enumerate(cells)
        if any(map(table_headers.names_age, block.names(index)))
        and not any(map(table_headers.measure, block.names(index)))
        and _holds_ages(column)
    ]
    if named:
        return [index for index in named if index - 1 not in named]
    likely = [
        index
        for index, column in enumerate(cells)
        if _mostly(lambda cell: (age := parse_age(cell)) and age.years <= MAX_AGE, column)
        and len(set(column)) > 1
        and not any(
            table_headers.measure(n) or table_headers.key_kind(n) for n in block.names(index)
        )
    ]
    counting = [index for index in likely if _counts_up(cells[index])] or likely[:1]
    if any(index - 1 in counting for index in counting):
        raise TableError(f"{where}: two columns could be the ages; head the right one 'age'")
    return counting


def _counts_up(cells: list[str]) -> bool:
    years = [age.years for cell in cells[:20] if (age := parse_age(cell))]
    return len(years) > 2 and years == list(range(years[0], years[0] + len(years)))


def _check_overflow(block: Block, where: str) -> None:
    """A figure beyond the header is the mark of a decimal comma or thousands mark, split."""
    if not any(table_headers.measure(cell) for row in block.header for cell in row.cells):
        return
    padded = max(len(row.cells) for row in block.header)
    width = max(index + 1 for index in range(padded) if block.names(index))
    for row in block.rows:
        split = row.cell(width - 1) == "0" and row.cell(width).isdigit()
        if split or any(is_number(cell.strip()) for cell in row.cells[padded:]):
            raise TableError(
                f"{where}, line {row.line}: {len(row.cells)} cells under a header of {width}; "
                "if a number holds the separator, quote it or use semicolons"
            )


def _check_split(block: Block, numeric: list[int], where: str) -> None:
    """Three digits with a leading zero, after three at most, are the rest of a number."""
    for index in (index for index in numeric if index - 1 in numeric):
        pairs = [(row, f"{row.cell(index - 1)} {row.cell(index)}") for row in block.rows[:20]]
        if all(re.fullmatch(r"\d{1,3} \d{3}([.,]\d+)?", pair) for _, pair in pairs):
            for row, pair in (found for found in pairs if " 0" in found[1]):
                raise TableError(
                    f"{where}, line {row.line}: {pair} looks like one number, split at the "
                    "space or mark between its thousands; part the columns by tabs or semicolons"
                )


def _figure_columns(block: Block, numeric: list[int]) -> list[Column]:
    spans = [_spanned(row, block, numeric) for row in block.header]
    symbols = {table_headers.symbol(name) for index in numeric for name in block.names(index)}
    columns = []
    for index in numeric:
        names = [text for span in spans if (text := span.get(index, ""))]
        directly_above = block.names(index)
        labels = table_headers.labels(names, terse=True)
        # A measure may span columns only if those are headed by a sex or a year.
        borrows = any(
            table_headers.sex(n, terse=True) or table_headers.year(n) for n in directly_above
        )
        named = [
            n for n in [*(names if borrows else []), *directly_above] if table_headers.measure(n)
        ]
        best = next(
            (n for n in reversed(named) if table_headers.symbol(n)), named[-1] if named else ""
        )
        is_clear = any(map(table_headers.is_clear, named))
        columns.append(Column(index, names, measure_among(best, symbols), labels, is_clear))
    return columns


def measure_among(name: str, symbols: set[str | None]) -> str | None:
    """L, D and M are other functions than l, d and m, unless the whole header is in capitals."""
    letter = table_headers.symbol(name)
    if letter in ("L", "D", "M") and (
        symbols & {*table_headers.MEASURES, "N"} or ("T" in symbols and "x" in name)
    ):
        return OTHER
    return table_headers.measure(name)


def _spanned(row: Row, block: Block, numeric: list[int]) -> dict[int, str]:
    """A header row's text over each column; a merged cell stands only over its first."""
    if row is block.header[-1]:
        return {index: row.cell(index) for index in numeric}
    labels = [
        (index, text)
        for index in range(len(row.cells))
        if (text := row.cell(index)) and not table_headers.names_age(text)
    ]
    runs: list[dict[str, int]] = [{}]
    for index in numeric:
        below = block.header[block.header.index(row) + 1 :]
        name = next((text for lower in below[::-1] if (text := lower.cell(index))), str(index))
        runs += [{}] if name in runs[-1] else []
        runs[-1][name] = index
    # Labels that are centred, one over each repeat of the columns below.
    if len(runs) > 1 and len(labels) == len(runs):
        return {i: text for (_, text), run in zip(labels, runs, strict=True) for i in run.values()}
    return {i: next((text for at, text in reversed(labels) if at <= i), "") for i in numeric}
