"""Whether a field makes a difference. It is found by trying, so no list has to be kept in step."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TypeVar

import numpy as np

from zinsfuss.base.arrays import Array, ArrayMap, Ints
from zinsfuss.base.errors import UsageError, ZinsfussError, in_silence
from zinsfuss.base.per_row import PerRow
from zinsfuss.base.wording import option
from zinsfuss.request.fields import AnyField
from zinsfuss.request.question import Question
from zinsfuss.results.answers import Answer, Results
from zinsfuss.results.columns import Columns

T = TypeVar("T")

SAMPLE_ROWS = 12
_SAME = 1e-11  # Two engines may differ by this share on the same contract.
# One of these takes any sound figure to another that is sound: a rate, a count or an age.
_OTHER_FIGURES: list[ArrayMap] = [
    lambda figure: figure + 0.01,
    lambda figure: figure + 1,
    lambda figure: figure - 1,
    lambda figure: figure + 30,
]
_OTHER_TABLES = "hm", "sult"
_A_FINITE_TERM, _A_YEAR_AND_MORE = 10, np.timedelta64(400, "D")


def spread_over(count: int) -> Ints:
    """A few of so many rows, from the first to the last."""
    return np.unique(np.linspace(0, count - 1, SAMPLE_ROWS).astype(np.intp))


def refuse_idle(question: Question[T], names: Iterable[str]) -> None:
    """For a question with no file. Only the facts of a case are tried, and no settings."""
    fields, given, flat = question.fields(), question.given(), question.flat()
    for name in names:
        if name in given and fields[name].column and not can_change(flat, name):
            raise UsageError(f"{option(name)} cannot change this result; leave it out", name)


def can_change(question: Question[T], name: str) -> bool:
    """Whether a flat question has another answer without this field, or with another value."""
    sample = sample_of(question)
    with in_silence():
        if changes(sample, name, sample.answer()):
            return True
        return sample is not question and changes(question, name, question.answer())


def sample_of(question: Question[T]) -> Question[T]:
    (count,) = question.shape() or (1,)
    return question.rows(spread_over(count)) if count > SAMPLE_ROWS else question


def are_alike(one: object, other: object) -> bool:
    if isinstance(one, Answer) and isinstance(other, Answer):
        pairs = zip(one.methods, other.methods, strict=False)
        return len(one.methods) == len(other.methods) and all(_same_columns(*p) for p in pairs)
    if isinstance(one, Results) and isinstance(other, Results):
        return _same_columns(one.columns, other.columns)
    if isinstance(one, np.ndarray | float) and isinstance(other, np.ndarray | float):
        return _same_cells(np.asarray(one), np.asarray(other))
    return all(map(are_alike, vars(one).values(), vars(other).values()))  # These are cash flows.


def changes(question: Question[T], name: str, answer: T) -> bool:
    """The same, for a question whose `answer` is in hand."""
    others = variants(question, name)
    with in_silence():
        try:
            if not are_alike(answer, next(others).answer()):
                return True
        except ZinsfussError:  # The question needs it.
            return True
        for other in others:
            with suppress(ZinsfussError):
                if not are_alike(answer, other.answer()):
                    return True
    return False


def variants(question: Question[T], name: str) -> Iterator[Question[T]]:
    """The question without this field, and then with other values of it."""
    yield question.without(name)
    for other in _other_values(question.fields()[name], question.given()[name]):
        with suppress(ZinsfussError):
            yield question.changed(**{name: other})


def _other_values(field: AnyField, value: object) -> Iterator[object]:
    """The value has turned out to be the default, or to have no effect."""
    if isinstance(value, PerRow):
        value = value.first
    if field.parser.choices:
        yield from field.parser.choices
    elif field.parser.name == "flag":
        yield from (True, False)
    elif field.parser.name == "table":
        yield from _OTHER_TABLES
    elif field.parser.name == "date":
        yield np.asarray(value) - _A_YEAR_AND_MORE
    elif field.parser.cells == "rate":  # A rate of 100% more might change what is asked.
        yield _with_figures(value, _OTHER_FIGURES[0])
    elif not isinstance(value, str):
        yield from (_with_figures(value, change) for change in _OTHER_FIGURES)


def _with_figures(value: object, change: ArrayMap) -> object:
    if type(value) is list or type(value) is tuple:
        return type(value)(_with_figures(item, change) for item in value)
    if isinstance(value, np.ndarray | int | float) and np.asarray(value).dtype.kind in "fi":
        return change(np.nan_to_num(value, nan=np.nan, posinf=_A_FINITE_TERM))
    return value


def _same_columns(one: Columns, other: Columns) -> bool:
    if one.keys() != other.keys():
        return False
    return all(_same_cells(one[column], other[column]) for column in one)


def _same_cells(one: Array, other: Array) -> bool:
    if one.size != other.size and min(one.size, other.size) != 1:
        return False
    if one.dtype.kind != "f" or other.dtype.kind != "f":
        return bool(np.all(one == other))
    return bool(np.allclose(one.ravel(), other.ravel(), rtol=_SAME, atol=0, equal_nan=True))
