"""Printed figures as data, and the verdict on each recomputed one.

Each paper has a file in printed_tables/. A row is `label | cell | cell`, and a cell is the
printed figure with a mark for its recorded status: none for match, or one from MARKS. `_` stands
for a figure that our copy does not print.

`close`, `misprints`, `retraced` and `notes` are keyed by "row, column", by row, by column, or by
"all". A misprint counts only if the corrected figure is computed, and a retraced cell only if the
printed one comes out when it is computed the author's way.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import tomli

from zinsfuss.text.notation import parse_typed

MARKS = {
    "~": "close",
    "!": "misprint",
    "^": "fitted",
    "?": "unexplained",
    "=": "input",
    "#": "needs-table",
    "*": "extra",
}
STATUSES = ("match", *MARKS.values())
EXPLAINED = STATUSES[:3]
COUNTED = STATUSES[:5]  # These count as printed results.
_SIGNS = {"positive": 1, "negative": -1}
_TOO_SMALL = "The gap is within the table's tolerance, but that is as large as the figure itself."

Computed = Mapping[str, Sequence[Any]]
"""By row label, a figure (or None, or a `Retraced`) for each column."""


class Retraced(NamedTuple):
    """A figure that comes out otherwise if it is computed the author's way."""

    right: Any
    his: Any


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

    def stated(self) -> list[float]:
        """Its first column as printed, for a later table that the author worked from it."""
        return [float(cells[0].rstrip("".join(MARKS))) for cells in self.rows.values()]

    def judge(self, computed: Computed, has_table: bool) -> list[Cell]:
        return [
            self._cell(row, column, text, figure, has_table)
            for row, texts in self.rows.items()
            for column, text, figure in zip(
                self.columns, texts, computed.get(row, [None] * len(texts)), strict=True
            )
            if text
        ]

    def _cell(self, row: str, column: str, text: str, figure: Any, has_table: bool) -> Cell:
        recorded = MARKS.get(text[-1], "match")
        printed = text.rstrip("".join(MARKS)).strip("_")
        figure, his = figure if isinstance(figure, Retraced) else (figure, None)
        value = None if figure is None or (recorded == "input" and not has_table) else float(figure)
        if value is None:
            status, note = recorded if recorded in ("input", "extra") else "needs-table", ""
        elif recorded == "extra":
            status, note = "extra" if _holds(printed, value) else "unexplained", ""
        else:
            status, note = self._verdict(row, column, printed, value, has_table)
        if status == "unexplained" and his is not None and _agrees(printed, his):
            retraced = self._about("retraced", row, column)
            status, note = retraced["as"], self._reasons[retraced["because"]]
        remark = self._about("notes", row, column) or ""
        return Cell(self.name, row, column, printed, value, status, note or remark, recorded)

    def _verdict(
        self, row: str, column: str, printed: str, value: float, has_table: bool
    ) -> tuple[str, str]:
        if _agrees(printed, value):
            return "match", ""
        allowance = (has_table and self._about("close_on_table", row, column)) or self._about(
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
            within = f"Within {allowance['within']:g}"
            if "relative" in allowance:
                within += " of itself"
            return "close", f"{within}. {self._reasons[allowance['because']]}"
        return "unexplained", _TOO_SMALL * (abs(value - float(printed)) <= tolerance)

    def _about(self, section: str, row: str, column: str) -> Any:
        entries = self._data.get(section, {})
        keys = f"{row}, {column}", row, column, "all"
        return next((entries[key] for key in keys if key in entries), None)


def _agrees(printed: str, value: float, tolerance: float = 0) -> bool:
    """A tolerance as large as the figure would prove nothing, not even its sign."""
    figure, half = parse_typed(printed)
    allowed = max(2 * half, tolerance if tolerance < abs(figure) else 0)
    return abs(value - figure) <= allowed * (1 + 1e-9)


def _holds(claim: str, value: float) -> bool:
    return value * _SIGNS[claim] > 0 if claim in _SIGNS else not claim or _agrees(claim, value)


def printed_tables(paper: str) -> tuple[str, dict[str, PrintedTable]]:
    """The paper's citation, and its tables by name."""
    text = (Path(__file__).parent / "printed_tables" / f"{paper}.toml").read_text(encoding="utf-8")
    document = tomli.loads(text)
    return document["citation"], {
        data["name"]: PrintedTable(data, document.get("reasons", {})) for data in document["table"]
    }
