"""A job with its facts. A command, a file of cases and a Python call each become one."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from zinsfuss.errors import TableError, UsageError, ZinsfussError
from zinsfuss.jobs.answers import check_row_count
from zinsfuss.numerics.arrays import Ints
from zinsfuss.readers.fields import Field, FieldGroup

T = TypeVar("T")
P = ParamSpec("P")


class Question(Generic[T]):
    """The first part holds the cases: their ages, and their rates or values."""

    def __init__(self, job: Callable[P, T], *parts: P.args, **_: P.kwargs) -> None:
        self._job: Callable[..., T] = job
        self.parts = [part for part in parts if isinstance(part, FieldGroup)]

    def answer(self) -> T:
        return self._job(*self.parts)

    def asking(self, job: Callable[[Question[T]], T]) -> Question[T]:
        """The same facts, for a job that puts the question as often as it likes."""
        return Question(lambda *parts: job(Question(self._job, *parts)), *self.parts)

    def without(self, name: str) -> Question[T]:
        return Question(self._job, *(part.holding({name: None}) for part in self.parts))

    def fields(self) -> dict[str, Field[Any]]:
        return {name: field for part in self.parts for name, field in part.fields.items()}

    def given(self) -> dict[str, Any]:
        return {name: value for part in self.parts for name, value in part.given().items()}

    def changed(self, **values: Any) -> Question[T]:
        return Question(self._job, *(part.changed(**values) for part in self.parts))

    def rows(self, rows: Any) -> Question[T]:
        return Question(self._job, *(part.rows(rows) for part in self.parts))

    def on_grid(self) -> Question[T]:
        """Each age with each rate or value, from lists of them. A single age stays single."""
        cases, *others = self.parts
        ages = cases.given().get("age", np.zeros(1))
        count = max((a.size for a in cases.arrays() if a is not ages), default=1)
        check_row_count(len(ages), count)
        paired = cases.mapped(lambda array: np.tile(array, len(ages)))
        if "age" in cases.given():
            paired = paired.changed(age=np.repeat(ages, count) if len(ages) > 1 else ages[0])
        return Question(self._job, paired, *others)

    def shape(self) -> tuple[int, ...]:
        try:
            return np.broadcast_shapes(*(a.shape for part in self.parts for a in part.arrays()))
        except ValueError as error:
            raise ZinsfussError(f"the arrays do not broadcast together: {error}") from None

    def flat(self, shape: tuple[int, ...] | None = None) -> Question[T]:
        """One row for each case: the cases' own facts are columns, and the others may be."""
        whole = self.shape() if shape is None else shape
        if not math.prod(whole):
            raise ZinsfussError("there are no cases: an array is empty")
        cases, *others = self.parts
        return Question(
            self._job,
            cases.mapped(lambda a: np.broadcast_to(a, whole).ravel()),
            *(
                p.mapped(lambda a: np.broadcast_to(a, whole).ravel() if a.ndim else a)
                for p in others
            ),
        )

    def outcomes(self, rows: Ints) -> Iterator[tuple[Ints, T | ZinsfussError]]:
        """Of a flat question, in order. If the rows are refused, halving finds those at fault."""
        try:
            outcome: T | ZinsfussError = self.answer()
        except ZinsfussError as error:
            outcome = error
        # A table, or facts that do not go together, are at fault for all the rows.
        shares_a_table = not any(part.per_row() for part in self.parts)
        blames_all = isinstance(outcome, UsageError) or (
            isinstance(outcome, TableError) and shares_a_table
        )
        if blames_all or len(rows) == 1 or not isinstance(outcome, ZinsfussError):
            yield rows, outcome
            return
        for half in slice(len(rows) // 2), slice(len(rows) // 2, None):
            yield from self.rows(half).outcomes(rows[half])
