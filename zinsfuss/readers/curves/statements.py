"""What a file states of a series, and whether an option overrules it."""

from collections.abc import Callable
from typing import TypeVar

from zinsfuss.errors import TableError, warn
from zinsfuss.readers.curves.series import Series

T = TypeVar("T")


def stated(series: Series, read: Callable[[str, bool], set[T]]) -> set[T]:
    """By the nearest words that speak of it. Titles that say several things say nothing."""
    if found := {meaning for text in series.headers for meaning in read(text, True)}:
        return found
    for cells in series.labels:  # A remark on only some rows is not about the curve.
        if cells and all(read(cell, True) for cell in cells):
            return {meaning for cell in cells for meaning in read(cell, True)}
    for texts in series.captions:
        if found := {meaning for text in texts for meaning in read(text, False)}:
            return found if len(found) == 1 else set()
    return set()


def settled(
    file: str, option: str, told: T | None, said: set[T], word: Callable[[T], str]
) -> T | None:
    says = f"{file} says {' and '.join(sorted(map(word, said)))}"
    if told is None and len(said) > 1:
        raise TableError(f"{says} of one curve; give {option}", "curve")
    if told is not None and said and told not in said:
        warn(f"{says}, but it is read as {word(told)}, as {option} asks")
    return told or next(iter(said), None)
