"""Reports for people: aligned decimals, within the terminal's width, no number cut short."""

from collections import deque
from collections.abc import Collection, Mapping, Sequence
from typing import IO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from zinsfuss.output.error_tables import error_table
from zinsfuss.output.figures import Texts, formatted
from zinsfuss.output.fitting import FIGURE, GAP, NARROWEST_TEXT, fitted, room_for, widths_of
from zinsfuss.output.ranges import LIKELY_RANGE, with_ranges
from zinsfuss.output.streams import printable, spelt_for
from zinsfuss.output.writers import is_numeric
from zinsfuss.results.answers import Results, Title
from zinsfuss.results.columns import CAVEATS, METHOD, NOTE, Column, Columns, Kind
from zinsfuss.results.headings import capitalised

Cells = Mapping[Column, Sequence[str | Text]]
_MANY_ROWS = 5000  # Rich would lay out all of these before it showed the first.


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
    console, of, whole = console_on(file), report.estimates, report
    remarks = _caveats_by_plan(report)
    if of and report.inputs:
        report = error_table(report, of, digits)
    elif of and of.likely[0] in report.columns:
        report = with_ranges(report, of, digits)
    for place, line in enumerate([*report.heading, *report.basis]):
        say(console, line, "" if place else "bold")
    late_keys = {c: report.columns[c] for c in report.columns if c.comes_last and c in report.keys}
    columns = late_keys | report.columns  # For a reader, they belong in front.
    columns = {column: columns[column] for column in report.shown or columns}
    notes = columns.pop(NOTE, None) if METHOD in columns else None

    def texts_of(fewer: int) -> Texts:
        shown = report
        if fewer and of and LIKELY_RANGE in columns:
            shown = with_ranges(whole, of, digits, is_brief=True)
        texts = {column: formatted(column, shown, digits, fewer) for column in columns}
        if console.encoding.startswith("utf"):
            return texts
        return {c: spelt_for(file, cells) for c, cells in texts.items()}  # GBP is longer than £.

    texts, above, below, _ = fitted(report, texts_of, console.width)
    if above:
        say(console, above)
    _print_columns(console, texts, report)
    if notes is not None:
        remarks = list(dict.fromkeys(zip(columns[METHOD], notes, strict=True)))
    for place, (name, note) in enumerate(pair for pair in remarks if pair[1]):
        say(console, "\n" * (place == 0) + f"{name.strip()}: {note}", "dim")
    for remark in filter(None, [below, *report.remarks]):
        say(console, f"\n{remark}")


def _caveats_by_plan(report: Results) -> list[tuple[str, str]]:
    """The notes on standard error do not say which plan they are about."""
    first = next(iter(report.columns))
    if first.kind is not Kind.TEXT or CAVEATS not in report.columns:
        return []
    return [
        (printable(name), said)
        for name, said in zip(report.columns[first], report.columns[CAVEATS], strict=True)
        if said and capitalised(said) not in report.heading
    ]


def _print_columns(console: Console, texts: Texts, report: Results) -> None:
    numeric = {FIGURE, *report.figures, *(c for c, x in report.columns.items() if is_numeric(x))}
    is_long = len(next(iter(texts.values()))) > _MANY_ROWS and not report.sections
    if report.titles or is_long:
        _print_under_titles(console, texts, numeric, report.titles)
    else:
        _print_sections(console, texts, numeric, report)


def _print_under_titles(
    console: Console, texts: Texts, numeric: set[Column], titles: Sequence[Title]
) -> None:
    widths, waiting = widths_of(texts), deque(titles)

    def print_row(row: Sequence[str], style: str = "") -> None:
        padded = (
            text.rjust(width) if column in numeric else text.ljust(width)
            for text, (column, width) in zip(row, widths.items(), strict=True)
        )
        console.print(Text((" " * GAP).join(padded).rstrip(), style), soft_wrap=True)

    console.print()
    print_row([column.title for column in texts], "bold")
    console.print("─" * min(room_for(widths.values()), console.width))
    for place, row in enumerate(zip(*texts.values(), strict=True)):
        while waiting and waiting[0].before_row == place:
            _, text, is_major = waiting.popleft()
            say(console, "\n" * (is_major and place > 0) + text, "bold" if is_major else "italic")
        print_row(row)


def _print_sections(console: Console, texts: Texts, numeric: set[Column], report: Results) -> None:
    titles = list(zip(*(texts.pop(column) for column in report.sections), strict=True))
    for title in dict.fromkeys(titles) or [()]:
        rows = [row for row, of_row in enumerate(titles) if of_row == title]
        section = (
            {c: [cells[row] for row in rows] for c, cells in texts.items()} if titles else texts
        )
        keys = [column for column in section if column in report.keys]
        console.print()
        if title:
            pairs = zip(report.sections, title, strict=True)
            say(console, ", ".join(f"{key.title} {text.strip()}" for key, text in pairs), "bold")
        print_table(console, section, keys, numeric)


def print_table(
    console: Console, cells: Cells, keys: Sequence[Column], numeric: Collection[Column]
) -> None:
    """Columns that do not fit go into further tables below, each with the keys again."""
    widths, usual_width = widths_of(cells), console.width
    may_fold = [c for c in cells if c not in (*numeric, *keys) and widths[c] > NARROWEST_TEXT]
    widths |= dict.fromkeys(may_fold, NARROWEST_TEXT)
    for place, panel in enumerate(_panels(widths, keys, usual_width)):
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
        for column in panel:
            table.add_column(
                Text(printable(column.title)),
                justify="right" if column in numeric else "left",
                no_wrap=column not in may_fold,
                overflow="fold",
            )
        for row in zip(*(cells[column] for column in panel), strict=True):
            table.add_row(*(cell if isinstance(cell, Text) else Text(cell) for cell in row))
        if place:
            console.print()
        console.width = max(usual_width, room_for([widths[column] for column in panel]))
        console.print(table)
        console.width = usual_width


def _panels(widths: dict[Column, int], keys: Sequence[Column], room: int) -> list[list[Column]]:
    panels: list[list[Column]] = [[]]
    for column in (column for column in widths if column not in keys):
        if panels[-1] and room_for([widths[c] for c in (*keys, *panels[-1], column)]) > room:
            panels.append([])
        panels[-1].append(column)
    return [[column for column in widths if column in (*keys, *panel)] for panel in panels]


def show_as_pages(columns: Columns, file: IO[str]) -> None:
    """Each row stands under its first cell: the last as its text, the others with their names."""
    console = console_on(file)
    for name, *details, text in zip(*columns.values(), strict=True):
        say(console, name, "bold")
        say(console, f"{text}\n")
        for column, detail in zip(list(columns)[1:], details, strict=False):
            if detail:
                say(console, f"{column.title.capitalize()}: {detail}")
