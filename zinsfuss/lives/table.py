"""The life table."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zinsfuss.base.arrays import Floats, floats, require
from zinsfuss.base.errors import TableError, note, warn
from zinsfuss.base.limits import MAX_YEARS
from zinsfuss.lives.laws import Law

_OLDEST = 150  # A higher label is the number of a row.
_AGE = r"\s*(\d+)(\.0*)?\s*\+?\s*"
_LIKE_AGE = r"\s*\d{1,3}(?!\d)"  # It may be a group of ages, or have a fraction.
_AGE_HEADER = r"(?i)x|.*(\bage|\balter|\bâge).*"
_ADVICE = "to ignore the index, pass .to_numpy() and first_age"
ByAge = ArrayLike | Mapping[int, float]
RADIX = 100_000
# A law with no stated end is cut off here, where one life in 10^26 is left.
_NEGLIGIBLE_HAZARD = 60


def with_first_age(figures: Any, first_age: int | None) -> tuple[Any, int]:
    """The figures, and the age of the first. A `first_age` that is given always holds."""
    if isinstance(figures, Mapping):
        return list(figures.values()), _first_age(list(figures), True, first_age)
    if hasattr(figures, "columns") and np.ndim(figures) > 1:
        raise TableError('pass one column with its ages, such as frame.set_index("age")["qx"]')
    if not (hasattr(figures, "iloc") and figures.ndim == 1 and len(figures)):
        return figures, first_age or 0
    names = [n for n in figures.index.names if re.fullmatch(_AGE_HEADER, str(n).replace("_", " "))]
    labels = figures.index.get_level_values(names[0]) if names else figures.index
    return figures, _first_age(list(labels), bool(names), first_age)


def _first_age(labels: Sequence[object], is_named: bool, given: int | None) -> int:
    ages = list(map(_whole_age, labels)) or [0]
    first, breaks = ages[0], [n for n in range(1, len(ages)) if ages[n] != ages[0] + n]
    could_be_ages = is_named or _look_like_ages(labels, max(ages))
    # Rows are often numbered from 0 or from 1, whatever their ages.
    counts_rows = not is_named and not breaks and first in (0, 1)
    if given is not None:
        if could_be_ages and not counts_rows and (breaks or first != given):
            warn(f"the ages run from first_age, {given}, though the index has others; {_ADVICE}")
        return given
    if counts_rows and first == 0:
        return 0
    if counts_rows or not could_be_ages:
        warn(
            "the index is taken to number the rows, so the ages run from 0; give first_age, or "
            'name the index "age"'
        )
        return 0
    if first < 0:
        raise _not_ages(f"it starts with {labels[0]}")
    if breaks:
        raise _not_ages(f"{labels[breaks[0]]} follows {labels[breaks[0] - 1]}")
    if not is_named:
        note(f"the ages are taken from the index, {first} to {ages[-1]}; {_ADVICE}")
    return first


def _whole_age(label: object) -> int:
    """It is -1 for a label that is no age."""
    found = re.fullmatch(_AGE, str(label))
    return int(found[1]) if found else -1


def _look_like_ages(labels: Sequence[object], highest: int) -> bool:
    return highest <= _OLDEST and all(re.match(_LIKE_AGE, str(label)) for label in labels)


def _not_ages(fault: str) -> TableError:
    return TableError(
        f"the index must hold whole ages that rise a year at a time, but {fault}; {_ADVICE}"
    )


class ImpossibleFigure(TableError):
    """A figure that no life table can hold; `index` lets a reader name its line."""

    def __init__(self, message: str, index: int) -> None:
        super().__init__(message, "table")
        self.index = index


class LifeTable:
    """Probabilities of death q_x for consecutive ages.

    Whoever is alive after the last figure dies within the next year, so `qx` always ends in 1.

    Parameters
    ----------
    qx
        These are the chances of dying within a year. The index of a pandas series gives their ages,
        and so do the keys of a dict.
    first_age
        This is the age of the first figure. Without it, a plain list starts at 0.
    name, source
        Headings and messages call the table by this name. The source is any text.

    Examples
    --------
    >>> table = LifeTable([0.1, 0.2, 0.5], first_age=90)
    >>> print(table.qx, table.last_age)
    [0.1 0.2 0.5 1. ] 93
    """

    def __init__(
        self, qx: ByAge, first_age: int | None = None, *, name: str = "table", source: str = ""
    ) -> None:
        qx, first_age = with_first_age(qx, first_age)
        listed = _column(qx, first_age)
        for index in np.flatnonzero(~((listed >= 0) & (listed <= 1)))[:1]:
            raise ImpossibleFigure(
                f"q at age {first_age + index} is {listed[index]:g}, outside 0..1", index
            )
        end = int(np.argmax(np.append(listed, 1) == 1))
        for index in end + np.flatnonzero((listed[end:] > 0) & (listed[end:] < 1))[:1]:
            raise ImpossibleFigure(
                f"q is 1 at age {first_age + end}, so nobody reaches age {first_age + index}, "
                f"where it is {listed[index]:g}",
                index,
            )
        self.qx: Floats = np.append(listed[:end], 1.0)
        self.qx.flags.writeable = False
        self.first_age = int(first_age)
        self.name = name
        self.source = source
        # If so, the closing 1 is ours and not the publisher's.
        self.open_ended = end == len(listed)
        self.radix = float(RADIX)
        self.law: Law | None = None
        self.remarks: Sequence[str] = ()
        self.base_year: int | None = None  # Its rates are those of this calendar year.
        self.is_projected = False  # If so, it follows one generation through the years.

    @classmethod
    def from_lx(
        cls, lx: ByAge, first_age: int | None = None, *, name: str = "table", source: str = ""
    ) -> LifeTable:
        """A table from the numbers living, `lx`. The other parameters are those of `LifeTable`.

        >>> LifeTable.from_lx({98: 100, 99: 60, 100: 15}).qx
        array([0.4 , 0.75, 1.  ])
        """
        lx, first_age = with_first_age(lx, first_age)
        living = _column(lx, first_age)
        for index in np.flatnonzero(~((living >= 0) & (living < np.inf)))[:1]:
            raise ImpossibleFigure(f"l at age {first_age + index} is {living[index]:g}", index)
        for index in np.flatnonzero(np.diff(living) > 0)[:1] + 1:
            raise ImpossibleFigure(
                f"l rises from {living[index - 1]:.10g} to {living[index]:.10g} "
                f"at age {first_age + index}",
                index,
            )
        if living[0] == 0:
            raise ImpossibleFigure(f"nobody is alive at the first age, {first_age}", 0)
        alive = living[living > 0]
        table = cls(-np.diff(alive, append=0) / alive, first_age, name=name, source=source)
        table.open_ended, table.radix = bool(living[-1] > 0), float(living[0])
        return table

    @property
    def last_age(self) -> int:
        """The age in whose year the last life dies."""
        return self.first_age + len(self.qx) - 1

    @property
    def ages(self) -> Floats:
        return np.arange(self.first_age, self.last_age + 1, dtype=float)

    @property
    def lx(self) -> Floats:
        return floats(np.cumprod(np.append(self.radix, 1 - self.qx[:-1])))

    @cached_property
    def share_left(self) -> float:
        """Of all lives, those who outlive the last figure."""
        return float(np.prod(1 - self.qx[:-1])) * self.open_ended

    def __repr__(self) -> str:
        return f"<LifeTable {self.name!r}, ages {self.first_age} to {self.last_age}>"

    def _repr_html_(self) -> str:
        from zinsfuss.base.display import figures_as_html

        return figures_as_html(self, age=self.ages, qx=self.qx, lx=self.lx)


def tabulate(law: Law, first_age: int, last_age: int | None, name: str) -> LifeTable:
    """The law's q_x up to `last_age`, or for as long as anyone lives."""
    stop = math.ceil(min(law.end, first_age + MAX_YEARS if last_age is None else last_age + 1))
    hazards = law.hazard(np.arange(first_age, stop), 1)
    if last_age is None:
        hazards = hazards[np.append(0, np.cumsum(hazards))[:-1] < _NEGLIGIBLE_HAZARD]
    table = LifeTable(-np.expm1(-hazards), first_age, name=name)
    table.law = law
    return table


def listed_qx(table: LifeTable) -> Floats:
    """The figures without a closing 1 that we added."""
    return table.qx[:-1] if table.open_ended else table.qx


def derived(table: LifeTable, qx: Floats, first_age: int, change: str) -> LifeTable:
    """Other figures under the same title. They end at the first certain death."""
    certain = np.flatnonzero(qx >= 1)
    figures = np.append(qx[: certain[0]], 1) if len(certain) else qx
    changed = LifeTable(figures, first_age, name=f"{table.name}, {change}", source=table.source)
    changed.remarks, changed.radix = table.remarks, table.radix
    changed.base_year, changed.is_projected = table.base_year, table.is_projected
    return changed


def check_ages(table: LifeTable, ages: ArrayLike) -> None:
    if isinstance(ages, float | int) and table.first_age <= ages < table.last_age + 1:
        return  # A call in a loop need not make an array of one age.
    values = np.asarray(ages)
    if values.size and not (values.min() >= table.first_age and values.max() < table.last_age + 1):
        require(
            (values >= table.first_age) & (values < table.last_age + 1),
            values,
            lambda bad: (
                f"age {bad:g} is outside {table.name}, which covers ages "
                f"{table.first_age} to {table.last_age}"
            ),
            "age",
        )


def _column(figures: Any, first_age: int) -> Floats:
    column = floats(figures)
    if column.ndim != 1 or not len(column):
        raise TableError("a life table needs a list of at least one figure")
    if first_age < 0 or first_age != int(first_age):
        raise TableError(f"the first age must be a whole number from 0 up, not {first_age}")
    return column
