"""What calamine does not report of a sheet: its errors, its percent formats, and its extent."""

import re
from dataclasses import dataclass, field

Place = tuple[int, int]  # The row and the column count from 0.
_BUILT_IN_PERCENTS = (9, 10)
NEVER_CALCULATED = "=formula with no stored result"


@dataclass
class Survey:
    errors: dict[Place, str] = field(default_factory=dict)
    percents: set[Place] = field(default_factory=set)
    height: int = 0
    width: int = 0

    def reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)


def is_percent(number: int, formats: dict[int, str]) -> bool:
    """A % in quotes or after a backslash is only a letter, and scales nothing."""
    if number not in formats:
        return number in _BUILT_IN_PERCENTS
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*\]', "", formats[number])
