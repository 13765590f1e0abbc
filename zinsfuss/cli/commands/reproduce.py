from collections import Counter
from typing import IO

import click
import numpy as np

from zinsfuss.cli import options as shared
from zinsfuss.cli import params, streams
from zinsfuss.cli.build import BASIS_NAMES, table_of
from zinsfuss.cli.options import Options, command_with, option, refuse
from zinsfuss.cli.report import Columns, Report, emit, format_of
from zinsfuss.errors import ZinsfussError
from zinsfuss.papers.printed import MARKS, STATUSES, Cell, PrintedTable
from zinsfuss.papers.reproduce import PAPERS, Reproduction, reproduce

_MARK_OF = {status: mark for mark, status in MARKS.items()}
_STYLES = {"input": "dim", "close": "cyan", "misprint": "yellow", "unexplained": "red"}


def _columns(papers: list[Reproduction]) -> Columns:
    cells = [
        cell._replace(table=f"{paper.paper} {cell.table}") if len(papers) > 1 else cell
        for paper in papers
        for cell in paper.cells
    ]
    columns: Columns = {name: [getattr(c, name) for c in cells] for name in Cell._fields[:-1]}
    columns["printed"] = [text or None for text in columns["printed"]]
    return columns | {"computed": np.array(columns["computed"], dtype=float)}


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


def _aligned(cells: list[Cell | None]) -> list[object]:
    from rich.text import Text

    parts = [_parts(cell) if cell else ("", "") for cell in cells]
    left, right = (max(map(len, side)) for side in zip(*parts, strict=True))
    return [
        Text(
            printed.rjust(left) + ours.rjust(right),
            _STYLES.get(cell.status, "") if cell else "",
            justify="left",
        )
        for cell, (printed, ours) in zip(cells, parts, strict=True)
    ]


def _grid(table: PrintedTable, cells: list[Cell]) -> dict[str, list[object]]:
    found = {(cell.row, cell.column): cell for cell in cells}
    if len(table.rows) == 1 and len(table.columns) > 4:  # a worked example reads best downwards
        (row,) = table.rows
        return {"": [*table.columns], row: _aligned([found.get((row, c)) for c in table.columns])}
    by_column = {c: _aligned([found.get((row, c)) for row in table.rows]) for c in table.columns}
    return {"": [*table.rows], **by_column}


def _counts(cells: list[Cell]) -> str:
    counts = Counter(cell.status for cell in cells)
    return ", ".join(f"{counts[status]} {status}" for status in STATUSES if counts[status])


def _show(papers: list[Reproduction], file: IO[str]) -> None:
    from zinsfuss.cli.terminal import console_on, print_table, say

    console = console_on(file)
    for paper in papers:
        say(console, paper.citation, "bold")
        say(console, paper.basis)
        for table, cells in paper.tables:
            say(console, f"\n{table.name}: {table.title}", "bold")
            grid = _grid(table, cells)
            print_table(console, grid, [""], set(grid) - {""})
            reasons = ((c.status, c.note.split(". ", c.status == "misprint")[-1]) for c in cells)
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


@command_with(
    (
        "Options",
        [
            click.Argument(
                ["paper"],
                type=click.Choice([*PAPERS, "all"], case_sensitive=False),
                metavar="PAPER",
            ),
            click.Argument(["only"], required=False, metavar="[NAME]"),
            option("--table", "Recompute from your copy of the paper's life table.", params.TABLE),
        ],
    ),
    shared.BASIS,
    shared.OUTPUT,
)
def command(options: Options) -> None:
    """Recompute a paper's tables beside the printed ones.

    PAPER is christen1930, jecklin, lah1951, lah1952, lah1953 or all; NAME picks one of its tables.
    Without --table, the exit code is 1 if a cell's status is not the recorded one.

    \b
    Examples:
      zinsfuss reproduce lah1952
      zinsfuss reproduce christen1930 VIII
      zinsfuss reproduce lah1953 --table hm
    """
    if options["paper"] == "all" and (options["only"] or options["table"]):
        raise click.UsageError("NAME and --table go with one paper, not with all.")
    if options["table"] is None:
        refuse(options, "needs --table", *BASIS_NAMES)
    table = table_of(options) if options["table"] else None
    names = PAPERS if options["paper"] == "all" else [options["paper"]]
    papers = [reproduce(name, options["only"], table) for name in names]
    if format_of(options) == "table":
        with streams.destination(options["output"], for_people=True) as file:
            _show(papers, file)
    else:
        basis = [f"{paper.paper}: {paper.basis}" for paper in papers]
        emit(Report([], _columns(papers), basis=basis), options)
    changed = [
        f"{paper.paper} {c.table}, row {c.row}, column {c.column}: {c.recorded} is now {c.status}"
        for paper in papers
        for c in paper.cells
        if c.status != c.recorded and table is None
    ]
    if changed:
        raise ZinsfussError("\n".join(["the status of some cells has changed:", *changed]))
