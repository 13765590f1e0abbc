"""What a workbook shows of a sheet, or hides, beyond the values of its cells."""

import datetime
from dataclasses import dataclass, field
from typing import NamedTuple

DAY_ZERO, DAY_ZERO_1904 = datetime.date(1899, 12, 30), datetime.date(1904, 1, 1)


def address(line: int, column: int) -> str:
    """As a spreadsheet names a cell. Lines count from 1, and columns from 0."""
    higher, last = divmod(column, 26)
    letters = address(line, higher - 1).removesuffix(str(line)) if higher else ""
    return f"{letters}{chr(ord('A') + last)}{line}"


class Merge(NamedTuple):
    lines: range
    columns: range

    def __str__(self) -> str:
        return ":".join(address(self.lines[end], self.columns[end]) for end in (0, -1))


@dataclass
class Appearance:
    is_hidden: bool = False
    hidden_lines: list[range] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    day_zero: datetime.date = DAY_ZERO  # A date is stored as a count of days from this one.
