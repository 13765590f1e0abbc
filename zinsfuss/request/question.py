"""A job with its request. A command, a file of cases and a Python call each become one."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from zinsfuss.base.arrays import Ints, Rows, common_shape, flattened
from zinsfuss.base.errors import TableError, UsageError, ZinsfussError
from zinsfuss.base.limits import check_row_count
from zinsfuss.request.fields import AnyField, FieldGroup

T = TypeVar("T")
G = TypeVar("G", bound=FieldGroup)
P = ParamSpec("P")


class Question(Generic[T]):
    """The first group of fields holds the cases: their ages, and their rates or values."""

    def __init__(self, job: Callable[P, T], *groups: P.args, **_: P.kwargs) -> None:
        self._job: Callable[..., T] = job
        self.groups = [group for group in groups if isinstance(group, FieldGroup)]

    def answer(self) -> T:
        return self._job(*self.groups)

    def asking(self, job: Callable[[Question[T]], T]) -> Question[T]:
        """The same request, for a job that puts the question as often as it likes."""
        return Question(lambda *groups: job(Question(self._job, *groups)), *self.groups)

    def within(self, job: Callable[[Question[T], G], T], group: G) -> Question[T]:
        """The request with one more group, for a job that has the question and that group."""

        def run(*groups: Any) -> T:
            return job(Question(self._job, *groups[:-1]), groups[-1])

        return Question(run, *self.groups, group)

    def fields(self) -> dict[str, AnyField]:
        return {name: field for group in self.groups for name, field in group.fields.items()}

    def given(self) -> dict[str, Any]:
        return {name: value for group in self.groups for name, value in group.given().items()}

    def changed(self, **values: object) -> Question[T]:
        return Question(self._job, *(group.changed(**values) for group in self.groups))

    def without(self, *names: str) -> Question[T]:
        return Question(
            self._job, *(group.with_values(dict.fromkeys(names)) for group in self.groups)
        )

    def rows(self, rows: Rows) -> Question[T]:
        return Question(self._job, *(group.rows(rows) for group in self.groups))

    def on_grid(self) -> Question[T]:
        """Pairs each age with each rate or value, and each spread. A single age stays single."""
        cases, *others = self.groups
        ages = cases.given().get("age", np.zeros(1))
        lists = [type(cases)().with_values({n: x}) for n, x in cases.given().items() if n != "age"]
        sizes = [max((array.size for array in one.arrays()), default=1) for one in lists]
        check_row_count(len(ages), *sizes)
        of_age, *places = np.indices((len(ages), *sizes)).reshape(len(sizes) + 1, -1)
        for one, rows in zip(lists, places, strict=True):
            cases = cases.with_values(one.rows(rows).given())
        if "age" in cases.given():
            cases = cases.changed(age=ages[of_age] if len(ages) > 1 else ages[0])
        return Question(self._job, cases, *others)

    def shape(self) -> tuple[int, ...]:
        return common_shape(array for group in self.groups for array in group.arrays())

    def flat(self, shape: tuple[int, ...] | None = None) -> Question[T]:
        """Gives each case a row. Outside the first group, a single value stays single."""
        whole = self.shape() if shape is None else shape
        if not math.prod(whole):
            raise ZinsfussError("there are no cases: an array is empty")
        cases, *others = self.groups
        cases = cases.mapped(lambda array: np.broadcast_to(array, whole).ravel())
        others = [group.mapped(lambda array: flattened(array, whole)) for group in others]
        return Question(self._job, cases, *others)

    def outcomes(self, rows: Ints) -> Iterator[tuple[Ints, T | ZinsfussError]]:
        """Answers a flat question. If it is refused, halving finds the rows at fault, in order."""
        try:
            outcome: T | ZinsfussError = self.answer()
        except ZinsfussError as error:
            outcome = error
        # A shared table, or fields that do not go together, are at fault for all the rows.
        shares_a_table = not any(group.per_row() for group in self.groups)
        blames_all = isinstance(outcome, (UsageError, TableError) if shares_a_table else UsageError)
        if blames_all or len(rows) == 1 or not isinstance(outcome, ZinsfussError):
            yield rows, outcome
            return
        for half in slice(len(rows) // 2), slice(len(rows) // 2, None):
            yield from self.rows(half).outcomes(rows[half])
