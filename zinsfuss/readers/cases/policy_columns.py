"""The columns that price a policy, and the signs that a file means them to be read."""

import re
from collections.abc import Collection, Mapping, Sequence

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
