"""Array types, and the few array idioms that every package needs."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zinsfuss.errors import ZinsfussError

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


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


def part(values: NDArray[Any], rows: Any) -> NDArray[Any]:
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
