"""A bundled projection: chances of death by age and by calendar year.

Its file has a line for the source and one for the caveats, then the years, and a row for each age
from 0.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from zinsfuss.base.arrays import Floats, Ints
from zinsfuss.base.errors import TableError, note
from zinsfuss.base.wording import option
from zinsfuss.files.tables import catalogue
from zinsfuss.lives.table import LifeTable


class Projection(NamedTuple):
    name: str
    source: str
    caveats: str
    years: range
    qx: Floats  # The ages run down, and the years across.

    def table(self, year: str | None, birth_year: int | None) -> LifeTable:
        """That of one calendar year, or of those born in one. The last year's rates go on."""
        ages, first, last = np.arange(len(self.qx)), self.years[0], self.years[-1]
        if year and birth_year is not None:
            raise TableError(
                f"for {self.name}, give either {option('year')} or {option('birth_year')}", "year"
            )
        if birth_year is None:
            if not year:
                year = str(catalogue.base_year(self.name))
                note(
                    f"of {self.name}, the rates of {year} are taken; {option('year')} picks "
                    f"another year, and {option('birth_year')} a generation"
                )
            if not (year.isdecimal() and int(year) in self.years):
                raise TableError(f"{self.name} has the single years {first} to {last}", "year")
            table = self._along(ages, np.full(len(ages), int(year)), year)
            table.base_year = int(year)
            return table
        if not first - 100 <= birth_year <= last:
            raise TableError(f"{self.name} has no rates for those born in {birth_year}")
        ages = ages[birth_year + ages >= first]
        table = self._along(ages, np.minimum(birth_year + ages, last), f"born {birth_year}")
        table.is_projected = True
        return table

    def _along(self, ages: Ints, years: Ints, label: str) -> LifeTable:
        qx = self.qx[ages, years - self.years[0]]
        qx = qx[: np.argmax(np.append(qx, 1) == 1) + 1]  # Nobody outlives a q of 1.
        table = LifeTable(qx, int(ages[0]), name=f"{self.name}, {label}", source=self.source)
        table.remarks = [self.caveats]
        return table


@cache
def projection(name: str) -> Projection:
    lines = Path(catalogue.bundled()[name]).read_text(encoding="utf-8").splitlines()
    source, caveats = (line.removeprefix("# ") for line in lines[:2])
    _, first, *_, last = lines[2].split(",")
    qx = np.loadtxt(lines[3:], delimiter=",")[:, 1:]
    return Projection(name, source, caveats, range(int(first), int(last) + 1), qx)
