"""The columns that tell a block's tables apart: a sex, a year, a country or an indicator."""

from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import NamedTuple

from zinsfuss.files.cells import Row
from zinsfuss.files.tables.blocks import Block
from zinsfuss.files.tables.headers import Layout
from zinsfuss.lives.statuses import OTHER_SEX
from zinsfuss.text import table_headers
from zinsfuss.text.ages import parse_age

# These are the codes of ISO 5218, which the Human Life-Table Database uses.
_SEX_CODES = {"1": "male", "2": "female"}


class KeyedTable(NamedTuple):
    rows: list[Row]
    labels: dict[str, str]
    titles: list[str]


class _Key(NamedTuple):
    """A column that may tell one table's rows from another's."""

    column: int
    name: str
    values: set[str]
    kind: str | None

    def labels(self, text: str) -> dict[str, str]:
        if self.kind == "sex":
            coded = None if "0" in self.values else _SEX_CODES.get(text)
            return {"sex": table_headers.sex(text, terse=True) or coded or text}
        if self.kind == "year":
            return {"year": table_headers.year(text) or text}
        labels = {self.name or f"column {self.column + 1}": text}
        if self.values <= {"0", "1"} and (named := table_headers.sex(self.name)):
            labels["sex"] = named if text == "1" else OTHER_SEX[named]
        return labels


def tables_by_keys(block: Block, layout: Layout) -> list[KeyedTable]:
    """Each table that is stacked or interleaved in the block."""
    keys, tables = _telling_keys(block, layout), list[KeyedTable]()
    open_tables: dict[tuple[str, ...], tuple[list[Row], dict[int, None]]] = {}
    for texts, row in block.keyed_rows([key.column for key in keys]):
        rows, ages_seen = open_tables.get(texts, ([], {}))
        age = parse_age(row.cell(layout.ages[0]))
        if not rows or (age and _starts_again(block, layout, row, age.years, ages_seen)):
            rows, ages_seen = open_tables[texts] = [], {}
            labels = [key.labels(text) for key, text in zip(keys, texts, strict=True)]
            tables.append(KeyedTable(rows, reduce(or_, labels, {}), block.breaks.get(row.line, [])))
        rows.append(row)
        if age:
            ages_seen[age.years] = None
    return tables


def indicator_keys(tables: list[KeyedTable]) -> list[str]:
    """In a long export, these say what a row's figure is. Each value then heads a column."""
    keys = [key for key in tables[0].labels if key not in ("sex", "year")]
    named = [key for key in keys if _names_measures(t.labels[key] for t in tables)]
    varying = [key for key in named if len({table.labels[key] for table in tables}) > 1]
    return varying or named


def _telling_keys(block: Block, layout: Layout) -> list[_Key]:
    """A sex or a constant always counts. Years, and then other keys, count if ages still repeat."""
    age_column = layout.ages[0]
    aged = [row for row in block.rows if parse_age(row.cell(age_column))]
    every = [_key(block, aged, column) for column in layout.keys]
    keys = [key for key in every if key.kind == "sex" or (key.name and len(key.values) == 1)]
    few_valued = [key for key in every if 1 < len(key.values) <= len(aged) / 2]
    years = [key for key in few_valued if key.kind == "year"]
    others = [key for key in few_valued if not key.kind and (key.name or key.column < age_column)]
    for more in years, others:
        if _repeats(aged, [age_column, *(key.column for key in keys)]):
            keys += more
    return _needed(block, age_column, keys, others)


def _needed(block: Block, age_column: int, keys: list[_Key], doubtful: list[_Key]) -> list[_Key]:
    """A flag, or a code beside its label, adds nothing to the others, and would split a table."""
    spare = [key for key in keys[::-1] if key in doubtful and not _names_measures(key.values)]
    count = _count_of_cells(block, age_column, keys) if spare else 0
    for key in spare:
        fewer = [other for other in keys if other is not key]
        if _count_of_cells(block, age_column, fewer) == count:
            keys = fewer
    return keys


def _names_measures(texts: Iterable[str]) -> bool:
    """A lone e or p is more likely a flag, for estimated or provisional."""
    return any(table_headers.measure(text) for text in texts if len(text) > 1 or text in ("q", "l"))


def _count_of_cells(block: Block, age_column: int, keys: list[_Key]) -> int:
    keyed = block.keyed_rows([key.column for key in keys])
    return len({(texts, row.cell(age_column)) for texts, row in keyed})


def _key(block: Block, rows: list[Row], column: int) -> _Key:
    name, values = " ".join(block.names(column)), {row.cell(column) for row in rows}
    return _Key(column, name, values, _key_kind(name, values))


def _repeats(rows: list[Row], columns: list[int]) -> bool:
    return len({tuple(map(row.cell, columns)) for row in rows}) < len(rows)


def _starts_again(block: Block, layout: Layout, row: Row, age: int, seen: dict[int, None]) -> bool:
    """A known age with figures opens a new table after a line of text, or if it was the first."""
    return (
        age in seen
        and any(row.cell(column.index)[-1:].isdigit() for column in layout.figures)
        and (row.line in block.breaks or (len(seen) > 4 and age == next(iter(seen))))
    )


def _key_kind(name: str, values: set[str]) -> str | None:
    texts = values - {""}
    kind = table_headers.key_kind(name)
    if kind:
        return kind
    if texts and all(table_headers.sex(text, terse=len(texts) > 1) for text in texts):
        return "sex"
    return "year" if not name and texts and all(map(table_headers.year, texts)) else None
