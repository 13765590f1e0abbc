"""The ages of figures that carry labels, as those of a pandas series or of a dict do."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from zinsfuss.errors import TableError, note, warn

_OLDEST = 150  # A higher label is the number of a row.
_AGE = re.compile(r"\s*(\d+)(\.0*)?\s*\+?\s*")
_LIKE_AGE = re.compile(r"\s*\d{1,3}(?!\d)")  # It may be a group of ages, or have a fraction.
_NAME_OF_AGES = re.compile(r"x|.*(\bage|\balter|\bâge).*", re.IGNORECASE)
_ADVICE = "to ignore the index, pass .to_numpy() and first_age"


def with_first_age(figures: Any, first_age: int | None) -> tuple[Any, int]:
    """The figures, and the age of the first. A `first_age` that is given always holds."""
    if isinstance(figures, Mapping):
        return list(figures.values()), _first_age(list(figures), True, first_age)
    if hasattr(figures, "columns") and np.ndim(figures) > 1:
        raise TableError('pass one column with its ages, such as frame.set_index("age")["qx"]')
    if not (hasattr(figures, "iloc") and figures.ndim == 1 and len(figures)):
        return figures, first_age or 0
    names = [n for n in figures.index.names if _NAME_OF_AGES.fullmatch(str(n).replace("_", " "))]
    labels = figures.index.get_level_values(names[0]) if names else figures.index
    return figures, _first_age(list(labels), bool(names), first_age)


def _first_age(labels: Sequence[object], is_named: bool, given: int | None) -> int:
    ages = [int(found[1]) if (found := _AGE.fullmatch(str(x))) else -1 for x in labels] or [0]
    first, breaks = ages[0], [n for n in range(1, len(ages)) if ages[n] != ages[0] + n]
    could_be_ages = is_named or (
        max(ages) <= _OLDEST and all(_LIKE_AGE.match(str(x)) for x in labels)
    )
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
    if first < 0 or breaks:
        at = 0 if first < 0 else breaks[0]
        fault = f"{labels[at]} follows {labels[at - 1]}" if at else f"it starts with {labels[0]}"
        raise TableError(
            f"the index must hold whole ages that rise a year at a time, but {fault}; {_ADVICE}"
        )
    if not is_named:
        note(f"the ages are taken from the index, {first} to {ages[-1]}; {_ADVICE}")
    return first
