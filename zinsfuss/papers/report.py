"""A paper's printed figures beside the computed ones, on a terminal."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import IO

from zinsfuss.output.terminal import StyledText, console_on, print_table, say
from zinsfuss.papers.printed import COUNTED, EXPLAINED, MARKS, STATUSES, Cell, PrintedTable
from zinsfuss.papers.reproduce import Reproduction
from zinsfuss.results.columns import Column

_MARK_OF = {status: mark for mark, status in MARKS.items()}
_STYLES = {
    "input": "dim",
    "close": "cyan",
    "misprint": "yellow",
    "fitted": "magenta",
    "unexplained": "red",
}


def _parts(cell: Cell) -> tuple[str, str]:
    """The printed figure with its mark, and the computed one in brackets."""
    printed = cell.printed + _MARK_OF.get(cell.status, " ")
    if cell.computed is None:
        return printed, ""
    if not cell.printed:
        return "", f"{cell.computed:.4f}"
    if cell.printed.isalpha():
        return printed, f"({cell.computed:+.1e})"
    places = len(cell.printed.partition(".")[2]) + (cell.status != "match")
    return printed, f"({round(cell.computed, places) + 0.0:.{places}f})"


def _aligned(cells: list[Cell | None]) -> list[StyledText]:
    parts = [_parts(cell) if cell else ("", "") for cell in cells]
    left, right = (max(map(len, side)) for side in zip(*parts, strict=True))
    return [
        StyledText(
            printed.rjust(left) + ours.rjust(right),
            _STYLES.get(cell.status, "") if cell else "",
            justify="left",
        )
        for cell, (printed, ours) in zip(cells, parts, strict=True)
    ]


def _grid(table: PrintedTable, cells: list[Cell]) -> dict[str, Sequence[str | StyledText]]:
    found = {(cell.row, cell.column): cell for cell in cells}
    if len(table.rows) == 1 and len(table.columns) > 4:  # A worked example reads best downwards.
        (row,) = table.rows
        return {"": [*table.columns], row: _aligned([found.get((row, c)) for c in table.columns])}
    by_column = {c: _aligned([found.get((row, c)) for row in table.rows]) for c in table.columns}
    return {"": [*table.rows], **by_column}


def _counts(cells: list[Cell]) -> str:
    counts = Counter(cell.status for cell in cells)
    explained, counted = (
        sum(counts[status] for status in statuses) for statuses in (EXPLAINED, COUNTED)
    )
    listed = ", ".join(f"{counts[status]} {status}" for status in STATUSES if counts[status])
    if not counted:
        return listed
    share = f"{explained / counted:.1%}"
    return f"{explained} of {counted} printed results explained ({share}); {listed}"


def show_papers(papers: list[Reproduction], file: IO[str]) -> None:
    console = console_on(file)
    for paper in papers:
        say(console, paper.citation, "bold")
        say(console, paper.basis)
        for table, cells in paper.tables:
            say(console, f"\n{table.name}: {table.title}", "bold")
            grid = {Column(title): texts for title, texts in _grid(table, cells).items()}
            row_titles, *figures = grid
            print_table(console, grid, [row_titles], figures)
            reasons = ((c.status, re.sub(r"^Should read \S+ ", "", c.note)) for c in cells)
            for status, reason in dict.fromkeys(pair for pair in reasons if pair[1]):
                say(console, f"{_MARK_OF.get(status, '')} {reason}".strip(), "dim")
        say(console, f"\n{paper.paper}: {_counts(paper.cells)}\n", "bold")
    if len(papers) > 1:
        say(console, f"In all: {_counts([c for paper in papers for c in paper.cells])}", "bold")
    legend = "  ".join(f"{mark} {status}" for mark, status in MARKS.items())
    say(
        console,
        f"Each figure is as printed, then (as computed). Unmarked ones match.\n{legend}",
        "dim",
    )
