"""Array types, and the few array idioms that every package needs."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zinsfuss.errors import ZinsfussError

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
_PEELED = 24


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def scalar_or_array(values: ArrayLike) -> Floats:
    """As numpy's own functions answer: a float for a single case."""
    single_or_many: Floats = floats(values)[()]
    return single_or_many


def require(good: ArrayLike, values: ArrayLike, why: Callable[[float], str], field: str) -> None:
    """Refuse the first of `values` that is not `good`."""
    if not np.all(good):
        flags, numbers = np.broadcast_arrays(good, values)
        raise ZinsfussError(why(float(numbers[~flags][0])), field)


def batches(count: int, size: int) -> Iterator[slice]:
    return (slice(start, start + size) for start in range(0, count, size))


def take_rows(values: NDArray[Any], rows: Any) -> NDArray[Any]:
    """Some rows of a column, which may be one value that stands for all rows."""
    return values[rows] if values.ndim else values


def flattened(values: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    """As a column for the cases of this shape; one value stays one."""
    return np.broadcast_to(values, shape).ravel() if values.ndim else values


def groups(*columns: NDArray[Any]) -> Iterator[Ints]:
    """The rows of each distinct combination of the columns, in their original order."""
    order = np.lexsort(columns)
    changes = np.zeros(max(len(order) - 1, 0), dtype=bool)
    for column in columns:
        ranked = column[order]
        changes |= ranked[1:] != ranked[:-1]
    return iter(np.split(order, np.flatnonzero(changes) + 1) if len(order) else [])


def few_groups(columns: list[NDArray[Any]], count: int) -> Iterator[slice | Ints]:
    """As `groups`, but quicker where there are only a handful, which are peeled off."""
    if not (varying := [column for column in columns if column.ndim]):
        yield slice(None)
        return
    waiting = np.ones(count, dtype=bool)
    for _ in range(_PEELED):
        first, same = waiting.argmax(), waiting.copy()
        for column in varying:
            same &= column == column[first]
        same[first] = True
        waiting ^= same
        yield slice(None) if same.all() else np.flatnonzero(same)
        if not waiting.any():
            return
    left = np.flatnonzero(waiting)
    yield from (left[rows] for rows in groups(*(column[left] for column in varying)))


def collapsed(column: NDArray[Any]) -> NDArray[Any]:
    """One value, if the rows all have the same."""
    is_same = column.ndim and column[0] == column[-1] and (column == column[0]).all()
    return column[0, ...] if is_same else column


def powers(base: Floats, count: int) -> Floats:
    """(count, cases), by doubling: a product is several times cheaper than an exponential."""
    table, known = np.empty((count, base.size)), 1
    table[:1] = 1
    while known < count:
        more = min(known, count - known)
        np.multiply(table[:more], base, out=table[known : known + more])
        base, known = base * base, 2 * known
    return table
