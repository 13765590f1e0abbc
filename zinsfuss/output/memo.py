"""An answer's working, as plain text or as Markdown."""

import io
from collections.abc import Sequence
from typing import IO

from zinsfuss.files.encodings import Dialect
from zinsfuss.output.figures import formatted
from zinsfuss.output.ranges import with_ranges
from zinsfuss.output.writers import MarkdownWriter, is_numeric
from zinsfuss.results.answers import Results, Section


def in_markdown(sections: Sequence[Section], digits: int | None = None) -> str:
    blocks, escape = [], MarkdownWriter(io.StringIO(), [], None, Dialect(), False).text
    for place, (title, paragraphs, tables) in enumerate(sections):
        blocks.append(f"{'##' if place else '#'} {escape(title)}")
        blocks += [block for table in tables for block in _markdown_table(table, digits)]
        blocks += [escape(_sentence(paragraph)) for paragraph in paragraphs]
    return "\n\n".join(blocks) + "\n"


def show(sections: Sequence[Section], digits: int | None, file: IO[str]) -> None:
    from zinsfuss.output import terminal

    console = terminal.console_on(file)
    for place, (title, paragraphs, tables) in enumerate(sections):
        if place:
            console.print()
        terminal.say(console, title, "bold")
        for table in tables:
            terminal.show(table, digits, file)
        for paragraph in paragraphs:
            terminal.say(console, f"\n{_sentence(paragraph)}")


def as_lines(sections: Sequence[Section]) -> list[str]:
    """The sentences alone, to go beside data."""
    return [_sentence(paragraph) for section in sections for paragraph in section.paragraphs]


def _sentence(text: str) -> str:
    return text if text.endswith(".") else f"{text}."


def _markdown_table(table: Results, digits: int | None) -> list[str]:
    if table.estimates and table.estimates.likely[0] in table.columns:
        table = with_ranges(table, table.estimates, digits)
    columns = list(table.shown or table.columns)
    file = io.StringIO()
    writer = MarkdownWriter(file, [], None, Dialect(), False)
    are_figures = (is_numeric(table.columns[c]) or c in table.figures for c in columns)
    writer.write(
        [
            [
                writer.text(c.title),
                "---:" if is_figure else "---",
                *writer.texts(formatted(c, table, digits)),
            ]
            for c, is_figure in zip(columns, are_figures, strict=True)
        ]
    )
    return [*map(writer.text, table.heading), file.getvalue().rstrip()]
