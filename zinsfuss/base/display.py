"""How a Python object shows its figures: as plain text, or as HTML in a notebook."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

_MOST_ROWS, _FIRST_ROWS, _LAST_ROWS = 30, 15, 5


class Display(NamedTuple):
    """The cells are those of `rows_shown`, out of so many rows in all."""

    heading: Sequence[str]
    cells: Mapping[str, Sequence[str]]
    length: int
    remarks: Sequence[str] = ()

    def as_text(self) -> str:
        from textwrap import fill

        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ("  ".join(map(str.rjust, row, widths)).rstrip() for row in rows)
        above, below = ([fill(line, 80) for line in x] for x in (self.heading, self._below()))
        return "\n".join([*above, *lines, *below])

    def as_html(self) -> str:
        from html import escape

        def tagged(tag: str, texts: Iterable[str], style: str = "") -> str:
            # A notebook takes what stands between two dollar signs for mathematics.
            safe = (escape(text).replace("$", "<span>$</span>") for text in texts)
            return "".join(f"<{tag}{style}>{text}</{tag}>" for text in safe)

        (names, *rows), right = self._rows(), ' style="text-align: right; white-space: pre"'
        body = "".join(f"<tr>{tagged('td', row, right)}</tr>" for row in rows)
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"{tagged('strong', self.heading[:1])}{tagged('div', self.heading[1:])}"
            f"<table><thead><tr>{tagged('th', names, right)}</tr></thead>"
            f"<tbody>{body}</tbody></table>{tagged('p', self._below())}</div>"
        )

    def _rows(self) -> list[Sequence[str]]:
        rows: list[Sequence[str]] = [list(self.cells), *zip(*self.cells.values(), strict=True)]
        if self.length > _MOST_ROWS:
            rows.insert(1 + _FIRST_ROWS, ["..."] * len(self.cells))
        return rows

    def _below(self) -> list[str]:
        if self.length > _MOST_ROWS:
            return [f"[{self.length:,} rows]", *self.remarks]
        return list(self.remarks)


def rows_shown(count: int) -> list[int]:
    """A long table shows its first rows and its last."""
    is_long = count > _MOST_ROWS
    return [*range(_FIRST_ROWS), *range(count - _LAST_ROWS, count)] if is_long else [*range(count)]


def figures_as_html(owner: object, **columns: Any) -> str:
    """An object's columns of numbers, under its repr."""
    count = len(next(iter(columns.values())))
    cells = {name: [f"{x[row]:.8g}" for row in rows_shown(count)] for name, x in columns.items()}
    return Display([repr(owner)[1:-1]], cells, count).as_html()
