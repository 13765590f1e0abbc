"""The members of a scheme, as they are held once their file has been read."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from zinsfuss.base import calendar
from zinsfuss.base.arrays import Ints, Rows, take_rows
from zinsfuss.base.calendar import Dates
from zinsfuss.jobs.schemes.settings import Case
from zinsfuss.request.fields import mapped_value
from zinsfuss.text.money import MoneyStyle
from zinsfuss.text.words import column_key

# A life's date of birth gives its age, and either of those its year of birth.
LIVES = ("birth_date", "age", "born"), ("also_birth_date", "also_age", "also_born")


def tranche(header: str) -> str:
    """The name under which a case holds the cells of an `amount_column`."""
    return f"tranche[{column_key(header)}]"


def rows_of(case: Case, rows: Rows) -> Case:
    return {
        name: mapped_value(value, lambda array: np.asarray(take_rows(array, rows)))
        for name, value in case.items()
    }


@dataclass(eq=False)
class Block:
    """Members of one group, whose rows have the same words and fill the same cells."""

    group: str
    rows: Ints  # These count among all the rows of the file.
    cells: Case
    _facts: dict[str, Case] = field(default_factory=dict)

    def part(self, rows: Rows) -> "Block":
        return Block(self.group, self.rows[rows], rows_of(self.cells, rows))

    def facts(self, today: Dates | None) -> Case:
        """The cells, with ages, service and years of birth in place of dates."""
        if today is None:
            return self.cells
        if str(today) not in self._facts:
            facts = self._facts[str(today)] = dict(self.cells)
            for birth_date, age, born in LIVES:
                if birth_date in facts:
                    facts[born] = calendar.year_of(facts[birth_date])
                    facts[age] = calendar.exact_ages(facts.pop(birth_date), today)
                elif age in facts:
                    facts[born] = calendar.years_of_birth(facts[age], today)
            if "hire_date" in facts:
                facts.setdefault("service", calendar.exact_ages(facts.pop("hire_date"), today))
        return self._facts[str(today)]


class CopiedColumns:
    """Each chunk's cells are packed into one text, as a million short ones would fill memory."""

    def __init__(self, headers: Sequence[str]) -> None:
        self.headers = list(headers)
        self._chunks: list[tuple[slice, list[str]]] = []

    def add(self, rows: slice, columns: Sequence[list[str]]) -> None:
        self._chunks.append((rows, [json.dumps(cells, ensure_ascii=False) for cells in columns]))

    def chunks(self, *headers: str) -> Iterator[tuple[slice, list[list[str]]]]:
        """The rows of each chunk, and its cells under these headers, or else under all."""
        places = [self.headers.index(header) for header in headers] or range(len(self.headers))
        for rows, packed in self._chunks:
            yield rows, [json.loads(packed[place]) for place in places]


@dataclass
class Members:
    name: str
    columns: dict[str, str]  # These are the headers, by the fields that they give.
    copied: CopiedColumns
    blocks: list[Block]
    lines: Ints
    currency: MoneyStyle

    @property
    def skipped(self) -> int:
        return len(self.lines) - sum(len(block.rows) for block in self.blocks)
