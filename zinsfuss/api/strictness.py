"""`strict=True`. Python has keywords where a file has columns, and the same rule holds for them."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar, cast

import numpy as np

from zinsfuss.base.arrays import Array
from zinsfuss.request.fields import AnyField
from zinsfuss.request.question import Question
from zinsfuss.text.numbers import TwoReadings, amount_of

T = TypeVar("T")

_KEYWORDS: ContextVar[Collection[str] | None] = ContextVar("strict keywords", default=None)


@contextmanager
def strictly(keywords: Mapping[str, object], fields: Mapping[str, AnyField]) -> Iterator[None]:
    """Within the block, each question is checked for those of these keywords that are idle."""
    for name, value in keywords.items():
        if name == "alternatives" or (name in fields and fields[name].parser.has_thousands):
            _refuse_two_readings(name, value)
    token = _KEYWORDS.set([name for name, value in keywords.items() if value is not None])
    try:
        yield
    finally:
        _KEYWORDS.reset(token)


def is_strict() -> bool:
    return _KEYWORDS.get() is not None


def check(asked: Question[T]) -> None:
    names = _KEYWORDS.get()
    if names:
        from zinsfuss.cases.trials import refuse_idle

        refuse_idle(asked, names)


def _refuse_two_readings(name: str, value: object) -> None:
    if isinstance(value, str):
        for piece in re.split(r"[=;+]|, ", value):
            if amount_of(piece.strip()).is_open:
                error = TwoReadings(piece.strip())
                error.field, error.advice = name, "give a number in its place"
                raise error
    elif isinstance(value, Mapping):
        _refuse_two_readings(name, list(value.values()))
    elif isinstance(value, list | tuple) or (
        np.ndim(cast(Array, value)) and np.asarray(value).dtype.kind in "OU"
    ):
        for item in cast(Iterable[object], value):
            _refuse_two_readings(name, item)
