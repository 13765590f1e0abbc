"""One row for each plan and rate. The rows of a plan become one, so the file is held whole."""

import re
from collections.abc import Iterator

from zinsfuss.errors import UsageError, ZinsfussError, note, warn
from zinsfuss.readers.cases.naming import ColumnOptions
from zinsfuss.readers.cases.number_columns import under_header
from zinsfuss.readers.cases.plans.headers import names_a_date
from zinsfuss.readers.cases.plans.wide import PlanSheet, WideSheet
from zinsfuss.readers.cases.records import CHUNK_CHARACTERS, BadRow, Chunk, column_key

Cells = tuple[str, ...]
_SCENARIOS = "scenario|szenario|case|shift|sensitivity|change|label|description"


class LongSheet(PlanSheet):
    is_rearranged = True

    def __init__(self, sheet: WideSheet, options: ColumnOptions) -> None:
        super().__init__(sheet)
        if not (named := sheet.places_of("plan")):
            raise UsageError(
                f"{self.name} has one value to a row. If a plan has several rows, head its name "
                "Plan; or head the changes with their shifts, such as +0.5%",
                "input",
            )
        keys = [column_key(header) for header in sheet.header]
        names = ["" if key in options.passed else options.mapped.get(key, key) for key in keys]
        rate, value = names.index("rate0"), names.index("value0")
        others = [place for place in range(len(keys)) if place not in (rate, value)]
        self._lines: dict[int, list[int]] = {}  # A plan is known by the first of its lines.
        self._sheet = sheet
        self._bad: list[BadRow] = []
        # A plan may be listed for several years.
        plans = self._plans(sheet, [named[0], *(p for p in others if names_a_date(keys[p]))])
        self.header, self._columns = [], list[list[str]]()
        for place in others:
            distinct = [{row[place] for row in plan} - {""} for plan in plans]
            # A column that differs within a plan, such as the name of the scenario, is left out.
            if all(len(cells) < 2 for cells in distinct):
                self._add(sheet.header[place], ["".join(cells) for cells in distinct])
            elif names[place] in options.names and names[place] != "shift":
                raise ZinsfussError(f"{self.name}: {sheet.header[place]} differs within a plan")
            elif not re.search(_SCENARIOS, keys[place]):
                warn(
                    f"{self.name}: {sheet.header[place]} differs within a plan, and is left out; "
                    "its rows are taken for one liability at several rates"
                )
        for n in range(max(map(len, plans), default=1)):
            rates, values = (
                [p[n][at] if n < len(p) else "" for p in plans] for at in (rate, value)
            )
            self._add(f"rate{n}", under_header(rates, sheet.header[rate]))
            self._add(f"value{n}", values)
        for key in options.mapped.keys() - set(map(column_key, self.header)):
            del options.mapped[key]
        note(
            f"{self.name}: the rows of each {sheet.header[named[0]]} are taken together, with "
            f"{sheet.header[sheet.value]} known at {sheet.header[rate]}"
        )

    def chunks(self, characters: int = CHUNK_CHARACTERS) -> Iterator[Chunk]:
        yield Chunk(list(self._lines), self._columns, None, self._bad)

    def cell(self, line: int, place: int) -> str:
        if not (found := re.fullmatch(r"(rate|value)(\d+)", self.header[place])):
            return super().cell(line, place)
        column = self._sheet.rate if found[1] == "rate" else self._sheet.value
        return self._sheet.cell(self._lines[line][: int(found[2]) + 1][-1], column)

    def _add(self, header: str, cells: list[str]) -> None:
        self.header.append(header)
        self._columns.append(cells)

    def _plans(self, sheet: WideSheet, keys: list[int]) -> list[list[Cells]]:
        """A row with no name belongs to the plan above it."""
        plans: dict[Cells, list[Cells]] = {}
        lines: dict[Cells, list[int]] = {}
        key = ("",) * len(keys)
        for chunk in sheet.chunks():
            self._bad += chunk.bad
            for line, cells in zip(chunk.lines, zip(*chunk.columns, strict=True), strict=True):
                key = tuple(cells[p].strip() or above for p, above in zip(keys, key, strict=True))
                lines.setdefault(key, []).append(line)
                plans.setdefault(key, []).append(cells)
        self._lines = {of_plan[0]: of_plan for of_plan in lines.values()}
        return list(plans.values())
