"""Reports for people: aligned decimals, within the terminal's width, no number cut short."""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence, Sized
from functools import cache
from itertools import product
from typing import IO, NamedTuple

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from zinsfuss.output.error_tables import error_table
from zinsfuss.output.figures import Texts, formatted
from zinsfuss.output.ranges import LIKELY_RANGE, with_ranges
from zinsfuss.output.streams import printable, spelt_for
from zinsfuss.output.writers import is_numeric
from zinsfuss.results.answers import Results, Title
from zinsfuss.results.columns import CAVEATS, METHOD, NOTE, Column, Columns, Kind
from zinsfuss.results.headings import capitalised

Cells = Mapping[Column, Sequence[str | Text]]
_MANY_ROWS = 5000  # Rich would lay out all of these before it showed the first.
GAP = 2
NARROWEST_TEXT = 16  # A longer text may run over several lines.
_FEW_DECIMALS, _MANY_DECIMALS = (0, 1, 2), (3, 4)  # A figure may give up so many.
NAME, FIGURE = Column("result", Kind.TEXT), Column("")


class _QuietConsole(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError


def console_on(file: IO[str]) -> Console:
    return _QuietConsole(file=file, markup=False, emoji=False, highlight=False)


StyledText = Text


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
        if place == 0:
            console.print()
        say(console, f"{name.strip()}: {note}", "dim")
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
            if is_major and place > 0:
                console.print()
            say(console, text, "bold" if is_major else "italic")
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


class Fitted(NamedTuple):
    texts: Texts
    above: str = ""  # This line gives the keys that all rows share.
    below: str = ""  # This one names the columns that were left out.
    fewer: int = 0  # The figures have given up so many decimals.


def fitted(report: Results, texts_of: Callable[[int], Texts], room: int) -> Fitted:
    """`texts_of` gives the cells, with so many decimals fewer. If nothing helps, all are kept."""
    texts_of = cache(texts_of)
    widths_with = cache(lambda fewer: widths_of(texts_of(fewer)))  # A table may be very long.
    for attempt in _attempts(report, texts_of):
        measured = widths_of(attempt.texts) if NAME in attempt.texts else widths_with(attempt.fewer)
        widths = {c: measured[c] for c in attempt.texts if c not in report.sections}
        foldable = (c for c in widths if c.kind is Kind.TEXT and c not in report.figures)
        widths |= {c: min(widths[c], NARROWEST_TEXT) for c in foldable if c not in report.keys}
        if room_for(widths.values()) <= room:
            return attempt
    return Fitted(_without(texts_of(0), report.implied))


def _attempts(report: Results, texts_of: Callable[[int], Texts]) -> Iterator[Fitted]:
    texts = texts_of(0)
    yield Fitted(texts)
    texts = _without(texts, report.implied)
    yield Fitted(texts)
    if report.titles:
        return
    keys = [c for c in texts if c in report.keys and c not in report.sections]
    shared = [k for k in keys if len(set(texts[k])) == 1 and (k is METHOD or k.kind != Kind.TEXT)]
    said = ", ".join(f"{key.title} {texts[key][0].strip()}" for key in shared)
    texts = _without(texts, shared)
    above = f"For {said}" if said else ""
    yield Fitted(texts, above)
    if len(next(iter(texts.values()))) == 1 and not report.sections:
        figures = [cell.strip() for (cell,) in texts.values()]
        yield Fitted({NAME: [column.title for column in texts], FIGURE: figures}, above)
    counts = range(len(report.spare) + 1)
    for count, fewer in (*product(counts, _FEW_DECIMALS), *product(counts, _MANY_DECIMALS)):
        left_out = report.spare[len(report.spare) - count :]
        below = f"There is no room for {', '.join(c.title for c in left_out)}; CSV has them all."
        kept = {c: x for c, x in texts_of(fewer).items() if c in texts and c not in left_out}
        yield Fitted(kept, above, below * bool(count), fewer)


def _without(texts: Texts, left_out: Collection[Column]) -> Texts:
    return {column: cells for column, cells in texts.items() if column not in left_out}


def widths_of(cells: Mapping[Column, Sequence[Sized]]) -> dict[Column, int]:
    return {column: max(map(len, [column.title, *texts])) for column, texts in cells.items()}


def room_for(widths: Collection[int]) -> int:
    return sum(widths) + GAP * (len(widths) - 1)
