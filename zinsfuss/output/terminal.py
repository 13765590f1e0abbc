"""Reports for people: aligned decimals, within the terminal's width, no number cut short."""

import re
from collections import deque
from collections.abc import Sequence
from typing import IO, Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from zinsfuss.jobs.answers import KEY_RATE, LIKELY, Results, Title
from zinsfuss.output.error_tables import error_table
from zinsfuss.output.figures import formatted
from zinsfuss.output.ranges import with_ranges
from zinsfuss.output.streams import printable
from zinsfuss.output.writers import is_numeric

Cells = dict[str, list[Any]]  # of str or Text
_SHORT_NAMES = {
    "predicted_error": "predicted",
    "modified_duration": "modified",
    "single_premium": "single",
}
_GAP = 2


class _QuietConsole(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError


def console_on(file: IO[str]) -> Console:
    return _QuietConsole(file=file, markup=False, emoji=False, highlight=False)


def say(console: Console, text: str, style: str = "") -> None:
    for line in Text(printable(text), style).wrap(console, console.width):
        line.rstrip()
        console.print(line)


def show(report: Results, digits: int | None, file: IO[str]) -> None:
    console = console_on(file)
    if report.inputs:
        report = error_table(report, digits)
    elif LIKELY[0] in report.columns and "method" in report.keys:
        report = with_ranges(report, digits)
    for place, line in enumerate([*report.heading, *report.basis]):
        say(console, line, "" if place else "bold")
    columns = dict(report.columns)
    notes = columns.pop("note", None) if "method" in columns else None
    cells = {name: formatted(name, report, digits) for name in columns}
    if sum(width + _GAP for width in _widths(cells).values()) > console.width + _GAP:
        cells = {name: column for name, column in cells.items() if name not in report.implied}
    numeric = {name for name, column in columns.items() if is_numeric(column)} | {*report.figures}
    if report.titles:
        _print_under_titles(console, cells, numeric, report.titles)
    else:
        _print_sections(console, cells, numeric, report)
    if notes is not None:
        remarks = dict.fromkeys(zip(columns["method"], notes, strict=True))
        for place, (method, note) in enumerate(pair for pair in remarks if pair[1]):
            say(console, "\n" * (place == 0) + f"{method.strip()}: {note}", "dim")


def _print_under_titles(
    console: Console, cells: Cells, numeric: set[str], titles: Sequence[Title]
) -> None:
    widths, waiting = _widths(cells), deque(titles)

    def print_row(row: Sequence[str], style: str = "") -> None:
        padded = (
            text.rjust(width) if name in numeric else text.ljust(width)
            for text, (name, width) in zip(row, widths.items(), strict=True)
        )
        console.print(Text((" " * _GAP).join(padded).rstrip(), style), soft_wrap=True)

    console.print()
    print_row(list(map(_title, cells)), "bold")
    console.print("─" * min(sum(widths.values()) + _GAP * (len(widths) - 1), console.width))
    for place, row in enumerate(zip(*cells.values(), strict=True)):
        while waiting and waiting[0].before_row == place:
            _, text, is_major = waiting.popleft()
            say(console, "\n" * (is_major and place > 0) + text, "bold" if is_major else "italic")
        print_row(row)


def _print_sections(console: Console, cells: Cells, numeric: set[str], report: Results) -> None:
    titles = list(zip(*(cells.pop(name) for name in report.sections), strict=True))
    for title in dict.fromkeys(titles) or [()]:
        rows = [row for row, own in enumerate(titles) if own == title]
        part = {name: [c[row] for row in rows] for name, c in cells.items()} if titles else cells
        keys = [name for name in part if name in report.keys]
        console.print()
        if title:
            pairs = zip(
                (name.replace("inputs", "From") for name in report.sections), title, strict=True
            )
            say(console, ", ".join(f"{name} {text.strip()}" for name, text in pairs), "bold")
        if report.grid:
            keys.remove(report.grid[0])
            part = _as_grid(part, keys, *report.grid)
        print_table(console, part, keys, set(part) if report.grid else numeric)


def print_table(console: Console, cells: Cells, keys: Sequence[str], numeric: set[str]) -> None:
    """Columns that do not fit go into further tables below, each with the keys again."""
    widths = _widths(cells)
    least = {
        name: w if name in numeric or name in keys else min(w, 16) for name, w in widths.items()
    }
    room = console.width + _GAP - sum(least[key] + _GAP for key in keys)
    panels: list[list[str]] = [[]]
    for name in (name for name in cells if name not in keys):
        if panels[-1] and sum(least[own] + _GAP for own in [*panels[-1], name]) > room:
            panels.append([])
        panels[-1].append(name)
    for place, panel in enumerate(panels):
        names = [name for name in cells if name in keys or name in panel]
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
        for name in names:
            table.add_column(
                Text(printable(_title(name))),
                justify="right" if name in numeric else "left",
                no_wrap=least[name] == widths[name],
                overflow="fold",
            )
        for row in zip(*(cells[name] for name in names), strict=True):
            table.add_row(*(cell if isinstance(cell, Text) else Text(cell) for cell in row))
        if place:
            console.print()
        needed = sum(least[name] + _GAP for name in names) - _GAP
        own_width = console.width
        console.width = max(own_width, needed)
        console.print(table)
        console.width = own_width


def _title(name: str) -> str:
    is_key_rate = re.fullmatch(rf"{KEY_RATE}[\d.]+", name)
    return f"{name.removeprefix(KEY_RATE)}y" if is_key_rate else _SHORT_NAMES.get(name, name)


def _widths(cells: Cells) -> dict[str, int]:
    return {name: max(map(len, [_title(name), *column])) for name, column in cells.items()}


def _as_grid(cells: Cells, keys: list[str], across: str, inside: str) -> Cells:
    labels = list(zip(*(cells[key] for key in keys), strict=True))
    rows = {label: row for row, label in enumerate(dict.fromkeys(labels))}
    grid: Cells = {key: [label[i] for label in rows] for i, key in enumerate(keys)}
    for label, heading, text in zip(labels, cells[across], cells[inside], strict=True):
        grid.setdefault(heading.strip(), [""] * len(rows))[rows[label]] = text
    return grid


def show_as_pages(columns: Cells, file: IO[str]) -> None:
    """Each row under its first cell: the last as its text, and the others with their names."""
    console = console_on(file)
    for name, *facts, text in zip(*columns.values(), strict=True):
        say(console, name, "bold")
        say(console, f"{text}\n")
        for label, fact in zip(list(columns)[1:], facts, strict=False):
            if fact:
                say(console, f"{label.capitalize()}: {fact}")
