"""A column that takes few distinct values, of any type."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from zinsfuss.base.arrays import Array, ArrayMap, Ints

T = TypeVar("T")
_FEW = 2**18  # So many combinations are cheaper to tick off than to sort.
_SAMPLE = 1000


class PerRow(Generic[T]):
    """`which` has, for each case, the place of its value; or one place for all the cases."""

    def __init__(self, values: Sequence[T], which: Ints | int = 0) -> None:
        self.values, self.which = values, np.asarray(which)

    @classmethod
    def of(cls, items: Iterable[Any]) -> PerRow[Any]:
        if isinstance(items, np.ndarray) and items.dtype.kind in "fiubM":
            values, which = np.unique(items, return_inverse=True)
            return cls(values.tolist(), which.reshape(items.shape))
        shape = items.shape if isinstance(items, np.ndarray) else (-1,)
        listed = items.ravel().tolist() if isinstance(items, np.ndarray) else list(items)
        places = {item: place for place, item in enumerate(dict.fromkeys(listed))}
        which = np.fromiter(map(places.__getitem__, listed), np.intp, len(listed))
        return cls(list(places), which.reshape(shape))

    @property
    def first(self) -> T:
        return self.values[int(self.which.item(0))]

    def mapped(self, change: ArrayMap) -> PerRow[T]:
        return PerRow(self.values, change(self.which))


def for_each_case(columns: Mapping[str, Any], make: Callable[[dict[str, Any]], T]) -> PerRow[T]:
    """Made once for each combination of those columns that are `PerRow`."""
    per_row = {name: column for name, column in columns.items() if isinstance(column, PerRow)}
    if not per_row:
        return PerRow([make(dict(columns))])
    wide = np.broadcast_arrays(*(column.which for column in per_row.values()))
    rows, which = combinations([which.ravel() for which in wide])
    values = (
        map(column.values.__getitem__, places.ravel()[rows].tolist())
        for column, places in zip(per_row.values(), wide, strict=True)
    )
    made = [
        make({**columns, **dict(zip(per_row, of_case, strict=True))})
        for of_case in zip(*values, strict=True)
    ]
    return PerRow(made, which.reshape(wide[0].shape) if len(made) > 1 else 0)


def combinations(columns: Sequence[Ints]) -> tuple[Ints, Ints]:
    """From flat columns of counts: one row for each combination, and each row's combination."""
    sizes = [int(column.max()) + 1 for column in columns]
    if math.prod(sizes) >= 2**62:
        return combinations([combinations(columns[:2])[1], *columns[2:]])
    keys = columns[0]
    for column, size in zip(columns[1:], sizes[1:], strict=True):
        keys = keys * size + column
    if math.prod(sizes) > min(_FEW, 32 * len(keys)):
        distinct, which = np.unique(keys, return_inverse=True)
        count = len(distinct)
    else:
        places = np.zeros(math.prod(sizes), np.intp)
        places[keys] = 1
        distinct = np.flatnonzero(places)
        count = len(distinct)
        places[distinct] = np.arange(count)
        which = places[keys]
    rows = np.empty(count, np.intp)
    rows[which] = np.arange(len(which))
    return rows, which


def alike_rows(columns: Iterable[Array]) -> tuple[Ints, Ints] | None:
    """As `combinations`, for any flat columns. It is None if one of them has many values."""
    codes = []
    for column in (column for column in columns if column.ndim):
        if len(np.unique(column[:_SAMPLE])) > _SAMPLE / 5:
            return None
        is_small = column.dtype.kind in "fib" and 0 <= column.min() <= column.max() < _SAMPLE
        counts = column.astype(np.intp, copy=False) if is_small else None
        if counts is None or (counts is not column and (counts != column).any()):
            counts = np.unique(column, return_inverse=True)[1]
        codes.append(counts)
    return combinations(codes) if codes else None
