"""The columns that price a policy: when they are read, and how rows with schedules are grouped."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from zinsfuss.numerics.arrays import Ints, floats
from zinsfuss.numerics.per_row import PerRow
from zinsfuss.readers.parsers import PolicyFigures

# Release 1.1.0 passed these through, and gave net values that a program may rely on.
OF_PRICING = "expense", "lapse", "premium", "return_premiums", "preliminary_term", "percentile"
OF_PREMIUMS = "premium_term", "premium_frequency", "return_premiums"  # These need a premium.
# No file that was written for that release has such a cell in such a column.
_TELLING_CELLS = {
    **dict.fromkeys(["amount", "expense", "lapse"], r"(\d-?|first|renewal|claim|maturity) *="),
    "kind": r"^ *annuity *$",
    "premium_frequency": "continuous",
    "return_premiums": "",
    "preliminary_term": "",
}


def speaks_of_pricing(
    cells: Mapping[str, Sequence[str]], asked: Collection[str], is_about_premiums: bool
) -> bool:
    """`cells` has the first ones of each field, and `asked` the options and the mapped names."""
    names = _TELLING_CELLS.keys() if is_about_premiums else {"amount", "expense", "lapse"}
    return any(name in asked for name in (*OF_PRICING, "policies")) or any(
        re.search(_TELLING_CELLS[name], cell, re.IGNORECASE)
        for name in names & cells.keys()
        for cell in set(cells[name])
    )


def outlines(schedules: PerRow[Any]) -> Ints:
    """Rows whose schedules differ only in their figures have one number, and are valued at once."""
    entries = (tuple(entry for entry, _ in schedule or ()) for schedule in schedules.values)
    return np.asarray(PerRow.of(entries).which[schedules.which])


def figures_by_row(schedules: PerRow[Any]) -> PolicyFigures:
    """For rows of one outline."""
    used, which = np.unique(schedules.which, return_inverse=True)
    table = floats([[figure for _, figure in schedules.values[place]] for place in used])[which]
    return [(entry, table[:, n].copy()) for n, (entry, _) in enumerate(schedules.first)]
