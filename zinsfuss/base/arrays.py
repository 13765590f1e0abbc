"""Array types, and the few array idioms that every package needs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from types import EllipsisType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zinsfuss.base.errors import ZinsfussError
from zinsfuss.base.progress import tracked

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Array = NDArray[Any]  # Its items may be numbers, flags, words or dates.
Numbers = float | Floats
Rows = Ints | Flags | slice | int | np.intp | EllipsisType
ArrayMap = Callable[[Array], Array]
_PEELED = 24


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def scalar_or_array(values: ArrayLike) -> Floats:
    """As numpy's own functions answer: a float for a single case."""
    single_or_many: Floats = floats(values)[()]
    return single_or_many


def require(good: ArrayLike, values: ArrayLike, why: Callable[[float], str], field: str) -> None:
    """Refuse the first of `values` that is not `good`."""
    if good is not True and not np.all(good):
        raise ZinsfussError(why(first_where(np.logical_not(good), values)), field)


def first_where(wrong: ArrayLike, values: ArrayLike) -> float:
    """The value of the first case at fault, for a message."""
    flags, numbers = np.broadcast_arrays(wrong, values)
    return float(numbers[flags][0])


def stacked(options: Sequence[Sequence[Floats]]) -> Floats:
    """An array of (options, parts, cases), from options whose parts broadcast together."""
    parts = np.broadcast_arrays(*(part for option in options for part in option))
    return floats(parts).reshape(len(options), -1, *parts[0].shape)


def common_shape(arrays: Iterable[Array]) -> tuple[int, ...]:
    shapes = [array.shape for array in arrays]
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = " and ".join(str(shape) for shape in dict.fromkeys(shapes) if shape)
        raise ZinsfussError(
            f"arrays of the shapes {listed} do not broadcast together; to pair each age with "
            "each rate, give one of them as a column, such as [[60], [65]]"
        ) from None


def batches(count: int, size: int) -> Iterator[slice]:
    return (slice(start, start + size) for start in tracked(range(0, count, size)))


def take_rows(values: Array, rows: Rows) -> Array:
    """Some rows of a column, which may be one value that stands for all rows."""
    return values[rows] if values.ndim else values


def flattened(values: Array, shape: tuple[int, ...]) -> Array:
    """As a column for the cases of this shape; one value stays one."""
    return np.broadcast_to(values, shape).ravel() if values.ndim else values


def groups(*columns: Array) -> Iterator[Ints]:
    """The rows of each distinct combination of the columns, in their original order."""
    order = np.lexsort(columns)
    changes = np.zeros(max(len(order) - 1, 0), dtype=bool)
    for column in columns:
        ranked = column[order]
        changes |= ranked[1:] != ranked[:-1]
    return iter(np.split(order, np.flatnonzero(changes) + 1) if len(order) else [])


def few_groups(columns: list[Array], count: int) -> Iterator[slice | Ints]:
    """As `groups`, but it peels off the first few, which is quicker than sorting."""
    varying = [column for column in columns if column.ndim]
    if not varying:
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


def collapsed(column: Array) -> Array:
    """A column whose rows are all the same becomes one value."""
    is_same = column.ndim and column[0] == column[-1] and (column == column[0]).all()
    return column[0, ...] if is_same else column


def decimals_of(figures: Floats, most: int = 12) -> Ints:
    """How many each figure has, without final zeros."""
    scaled = np.abs(figures)[..., None] * 10.0 ** np.arange(most)
    return np.asarray((np.abs(scaled - np.rint(scaled)) > 4e-16 * scaled).sum(axis=-1))


def powers(base: Floats, count: int) -> Floats:
    """An array of (exponents, cases). Doubling is several times cheaper than exponentials."""
    table, known = np.empty((count, base.size)), 1
    table[:1] = 1
    while known < count:
        more = min(known, count - known)
        np.multiply(table[:more], base, out=table[known : known + more])
        base, known = base * base, 2 * known
    return table
