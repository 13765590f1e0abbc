"""Printed figures as data, and the verdict on each recomputed one.

Each paper has a file in printed_tables/. A row is `label | cell | cell`, and a cell is the
printed figure with a mark for its recorded status: none for match, or one from MARKS. `_` stands
for a figure that the paper has but our copy lacks. `close`, `misprints` and `notes` are keyed by
"row, column", by column, or by "all"; a misprint counts only if the corrected figure is computed.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import tomli

from zinsfuss.readers.notation import parse_typed

MARKS = {"=": "input", "~": "close", "!": "misprint", "?": "unexplained", "#": "needs-table"}
STATUSES = ("input", "match", "close", "misprint", "unexplained", "needs-table")
_SIGNS = {"positive": 1, "negative": -1}

Computed = Mapping[str, Sequence[Any]]
"""By row label, a figure (or None) for each column."""


class Cell(NamedTuple):
    table: str
    row: str
    column: str
    printed: str
    computed: float | None
    status: str
    note: str
    recorded: str


class PrintedTable:
    def __init__(self, data: dict[str, Any], reasons: dict[str, str]) -> None:
        self._reasons = reasons
        self.name: str = data["name"]
        self.title: str = data["title"]
        self.columns: list[str] = data["columns"]
        self._data = data
        lines = (
            [cell.strip() for cell in line.split("|")] for line in data["rows"].strip().split("\n")
        )
        self.rows = {label: cells for label, *cells in lines}

    def given(self, row: str, column: int = 0) -> float:
        """Only a figure that is marked as an input can be had, so none can prove itself."""
        text = self.rows[row][column]
        if not text.endswith("="):
            raise LookupError(f"{self.name}, {row}: not an input")
        return float(text[:-1])

    def judge(self, computed: Computed, own_table: bool) -> list[Cell]:
        return [
            self._cell(row, column, text, figure, own_table)
            for row, texts in self.rows.items()
            for column, text, figure in zip(
                self.columns, texts, computed.get(row, [None] * len(texts)), strict=True
            )
            if text
        ]

    def _cell(self, row: str, column: str, text: str, figure: Any, own_table: bool) -> Cell:
        recorded = MARKS.get(text[-1], "match")
        printed = text.rstrip("".join(MARKS)).strip("_")
        value = None if figure is None or (recorded == "input" and not own_table) else float(figure)
        remark = self._about("notes", row, column) or ""
        if value is None or not printed:
            status, note = "input" if recorded == "input" else "needs-table", ""
        else:
            status, note = self._verdict(row, column, printed, value, own_table)
        return Cell(self.name, row, column, printed, value, status, note or remark, recorded)

    def _verdict(
        self, row: str, column: str, printed: str, value: float, own_table: bool
    ) -> tuple[str, str]:
        if printed in _SIGNS:
            return "match" if value * _SIGNS[printed] > 0 else "unexplained", ""
        if _agrees(printed, value):
            return "match", ""
        allowance = (own_table and self._about("close_on_table", row, column)) or self._about(
            "close", row, column
        )
        tolerance = (
            allowance["within"] * (abs(value) if "relative" in allowance else 1) if allowance else 0
        )
        misprint = self._about("misprints", row, column)
        if misprint and _agrees(misprint["reads"], value, tolerance):
            evidence = self._reasons[misprint["because"]]
            return "misprint", f"Should read {misprint['reads']}. {evidence}"
        if _agrees(printed, value, tolerance):
            within = f"Within {allowance['within']:g}{' of itself' * ('relative' in allowance)}"
            return "close", f"{within}. {self._reasons[allowance['because']]}"
        return "unexplained", ""

    def _about(self, section: str, row: str, column: str) -> Any:
        """An entry for this cell, or failing that for its column, or for the whole table."""
        entries = self._data.get(section, {})
        return entries.get(f"{row}, {column}") or entries.get(column) or entries.get("all")


def _agrees(printed: str, value: float, tolerance: float = 0) -> bool:
    figure, half = parse_typed(printed)
    return abs(value - figure) <= max(2 * half, tolerance) * (1 + 1e-9)


def printed_tables(paper: str) -> tuple[str, dict[str, PrintedTable]]:
    """The paper's citation, and its tables by name."""
    text = (Path(__file__).parent / "printed_tables" / f"{paper}.toml").read_text(encoding="utf-8")
    document = tomli.loads(text)
    return document["citation"], {
        data["name"]: PrintedTable(data, document.get("reasons", {})) for data in document["table"]
    }
