"""A file of cases, one a row, read in chunks so that its length does not matter."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, count
from typing import NamedTuple

from zinsfuss.base.errors import note
from zinsfuss.files.cells import DAY_ZERO
from zinsfuss.text.case_headers import is_of_the_other
from zinsfuss.text.words import column_key

CHUNK_CHARACTERS = 2**18
USUAL_LINE = 32  # Where rows are not text, each counts as so many characters of a chunk.
TITLE_LINES = 20  # The header is sought among these.
_LONGEST_NAME = 200

Knows = Callable[[str], object]  # It says whether the caller can use a column with this header.


class BadRow(NamedTuple):
    line: int
    column: str | None
    reason: str

    def message(self, records: "Records") -> str:
        if self.column and records.header.count(self.column) == 1:
            return f"{records.cell(self.line, records.header.index(self.column))}: {self.reason}"
        column = f", column {self.column}" if self.column else ""
        return f"{records.name}, line {self.line}{column}: {self.reason}"


class Chunk(NamedTuple):
    lines: Sequence[int]
    columns: list[list[str]]
    text: str | None  # These are the rows as they came, if they hold no quotes or odd line ends.
    bad: list[BadRow]

    def rows(self, rows: Sequence[int]) -> "Chunk":
        columns = [[cells[row] for row in rows] for cells in self.columns]
        return Chunk([self.lines[row] for row in rows], columns, None, [])


def free_name(name: str, headers: Sequence[str]) -> str:
    """The name itself, or else the first of name_2, name_3 and so on that no header has."""
    taken = set(map(column_key, headers))
    tries = chain([name], (f"{name}_{number}" for number in count(2)))
    return next(tried for tried in tries if column_key(tried) not in taken)


def count_known(cells: list[str], knows: Knows) -> int:
    return sum(bool(knows(cell)) for cell in cells if len(cell) < _LONGEST_NAME)


class Records(ABC):
    name: str
    header: list[str]
    separator = ","
    titles: Sequence[str] = ()  # These lines above the header are left out.
    is_sheet = False
    is_rearranged = False  # If so, several rows have become one.
    day_zero = DAY_ZERO

    @abstractmethod
    def without_header(self) -> None:
        """The first line turned out to be data."""

    @abstractmethod
    def chunks(self, characters: int = CHUNK_CHARACTERS) -> Iterator[Chunk]: ...

    def cell(self, line: int, place: int) -> str:
        """Where a cell is, in words."""
        return f"{self.name}, line {line}, column {self.header[place]}"

    def share_read(self) -> float | None:
        """It is known only where the whole file has been read ahead."""
        return None

    def check_merges(self, used: Mapping[str, int]) -> None:  # noqa: B027 - text has none
        """`used` has the place of each column that is read, by its field."""

    def _leave_out_title(self, above: list[list[str]], header_line: int, knows: Knows) -> None:
        """A heading such as Spouse holds until the next one, and joins the names below it."""
        self.titles = [" ".join(filter(None, cells)) for cells in above]
        note(f"{self.name}: the lines above the header on line {header_line} are left out")
        heading, headings = "", above[-1] if any(above[-1][1:]) else []
        for place, name in enumerate(self.header):
            heading = "".join(headings[place : place + 1]).strip() or heading
            is_others = len(heading.split()) < 4 and is_of_the_other(heading)
            if (
                is_others
                and not is_of_the_other(name)
                and (knows(name) or knows(f"{heading} {name}"))
            ):
                self.header[place] = f"{heading} {name}"
