"""Columns that Python holds, read by the same rule as a file's: a dict of them, or a data frame."""

import datetime
from collections.abc import Iterator
from typing import Any

import numpy as np

from zinsfuss.base.arrays import Array
from zinsfuss.base.errors import ZinsfussError
from zinsfuss.files.rows.records import CHUNK_CHARACTERS, USUAL_LINE, Chunk, Records
from zinsfuss.text.numbers import Unambiguous


class HeldColumns(Records):
    """Its lines count as a file's would, so the first row is on line 2."""

    name = "the data"

    def __init__(self, columns: Any) -> None:
        names = list(columns.columns if hasattr(columns, "columns") else columns)
        self.header = list(map(str, names))
        self._columns = [_as_array(columns[name]) for name in names]
        shapes = {column.shape for column in self._columns}
        if len(shapes) != 1 or len(shapes.pop()) != 1:
            raise ZinsfussError(
                "the data needs columns of one length, each with its own name", "input"
            )

    def without_header(self) -> None:
        raise ZinsfussError(f"{self.name} needs a header")

    def chunks(self, characters: int = CHUNK_CHARACTERS) -> Iterator[Chunk]:
        size = characters // USUAL_LINE
        for start in range(0, len(self._columns[0]), size):
            cells = [_cells(column[start : start + size]) for column in self._columns]
            yield Chunk(range(start + 2, start + 2 + len(cells[0])), cells, None, [])


def _as_array(column: Any) -> Array:
    array = np.array(column, object) if isinstance(column, list | tuple) else np.asarray(column)
    return array.astype("datetime64[D]") if array.dtype.kind == "M" else array


def _cells(column: Array) -> list[str]:
    items: list[Any] = column.tolist()
    return items if column.dtype.kind == "U" else list(map(_cell, items))


def _cell(item: object) -> str:
    if isinstance(item, str):
        return item
    text = str(item.date() if isinstance(item, datetime.datetime) else item)
    if text in ("None", "nan", "NaT", "<NA>"):
        return ""
    # A number such as 1.125 is no text, and so has only one reading.
    return Unambiguous(text.removesuffix(".0")) if isinstance(item, float) else text
