"""The plain formats: CSV, JSON and Markdown."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import IO, cast

import numpy as np

from zinsfuss.base.arrays import Array, Floats
from zinsfuss.files.encodings import Dialect
from zinsfuss.output import streams
from zinsfuss.results.columns import Column, Kind

# Some spreadsheets strip the spaces before a cell, and then run it.
_FORMULA = r"[\t\r]|\s*(?![+-]?(\d[\d.,' ]*|[.,]\d+)([eE][+-]?\d+)? ?%?$|-$)[=+\-@]"
_MANY = 2000


def rounded(column: Column, numbers: Floats, digits: int | None) -> Floats:
    """Bounds are rounded outwards, so that they still hold."""
    if digits is None:
        return numbers
    with np.errstate(all="ignore"):
        step = {-1: np.floor, 0: np.rint, 1: np.ceil}[column.outwards]
        scaled = numbers * 10.0**digits
        return np.where(np.abs(scaled) < 2**52, step(scaled) / 10.0**digits + 0.0, numbers)


def is_numeric(cells: Array) -> bool:
    return cells.dtype.kind in "fiu"


class Writer:
    """CSV. The other formats differ in how they write a cell and join a row."""

    empty = ""

    def __init__(
        self,
        file: IO[str],
        names: Sequence[str],
        digits: int | None,
        dialect: Dialect,
        neutralises: bool,
    ) -> None:
        self.file, self.names, self.digits = file, names, digits
        self.dialect, self.neutralises, self.separator = dialect, neutralises, dialect.separator
        self.on_screen = file.isatty()

    def start(self) -> None:
        if self.dialect.has_byte_order_mark:
            self.file.write("\ufeff")
        self.write([[self.text(name)] for name in self.names])

    def finish(self) -> None:
        pass

    def write(self, cells: Sequence[Sequence[str]]) -> None:
        """Writes columns of cells that are already in this format."""
        count, stride = len(cells[0]), 2 * len(cells)
        pieces = [self.separator] * (count * stride)
        for place, column in enumerate(cells):
            pieces[2 * place :: stride] = column
        pieces[stride - 1 :: stride] = [self.dialect.line_end] * count
        self.file.write("".join(pieces))

    def cells(self, column: Column, values: Array, is_result: bool = True) -> list[str]:
        if not is_numeric(values):
            return self.texts(values.tolist())
        numbers = rounded(column, values.astype(float), self.digits if is_result else None)
        if len(numbers) > _MANY and column.kind is not Kind.AGE:
            from zinsfuss.output.digits import shortest

            cells = shortest(numbers)
        else:
            ending = ".0" if column.kind is Kind.AGE else ""
            cells = [repr(n).removesuffix(ending) for n in numbers.tolist()]
        for row in np.flatnonzero(~np.isfinite(numbers)):
            cells[row] = self.empty
        if cells and self.dialect.decimal_mark == ",":
            cells = "\n".join(cells).replace(".", ",").split("\n")
            if self.separator == ",":
                return [f'"{cell}"' for cell in cells]
        return cells

    def texts(self, column: Iterable[str | None]) -> list[str]:
        column = list(column)
        if type(self) is Writer and not self.on_screen:
            with suppress(TypeError):  # A cell that is None must be written by itself.
                if self._are_plain(cast(list[str], column)):
                    return cast(list[str], column)
        written = {text: self.empty if text is None else self.text(text) for text in set(column)}
        return [written[text] for text in column]

    def _are_plain(self, cells: list[str]) -> bool:
        """One look at a whole column shows that no cell needs quotes, or may be a formula."""
        lines = "\n".join(["", *cells])
        if any(mark in lines for mark in (self.separator, '"', "\r", "\t")):
            return False
        if lines.count("\n") != len(cells):
            return False
        has_signs = any(sign in lines for sign in "=+-@")
        return not (has_signs and re.search(r"\n[^\S\n]*[=+\-@]", lines))

    def text(self, text: str) -> str:
        if self.on_screen:
            text = streams.printable(text)
        if self.neutralises and not text[:1].isalnum() and re.match(_FORMULA, text):
            text = f"'{text}"
        if self.separator in text or '"' in text or "\n" in text or "\r" in text:
            return '"' + text.replace('"', '""') + '"'
        return text


class JsonWriter(Writer):
    empty = "null"

    def start(self) -> None:
        self.file.write("[")
        self._before = "\n"

    def finish(self) -> None:
        self.file.write("\n]\n")

    def write(self, cells: Sequence[Sequence[str]]) -> None:
        keys = [f"{self.text(name)}: " for name in self.names]
        for row in zip(*cells, strict=True):
            self.file.write(f"{self._before}  {{{', '.join(map(str.__add__, keys, row))}}}")
            self._before = ",\n"

    def text(self, text: str) -> str:
        import json

        return json.dumps(text)


class MarkdownWriter(Writer):
    keeps_zeros = False  # If so, all the rounded figures show the same number of decimals.

    def cells(self, column: Column, values: Array, is_result: bool = True) -> list[str]:
        cells = super().cells(column, values, is_result)
        is_figure = is_result and is_numeric(values) and column.kind is not Kind.AGE
        if not (self.keeps_zeros and is_figure) or self.digits is None:
            return cells
        return [cell and f"{float(cell):.{self.digits}f}" for cell in cells]

    def introduce(self, lines: Sequence[str]) -> None:
        """The first line is the title, and the others are a list below it."""
        if lines:
            listed = "".join(f"- {self.text(line)}\n" for line in lines[1:])
            self.file.write(f"**{self.text(lines[0])}**\n\n{listed}")
            if listed:
                self.file.write("\n")

    def start(self) -> None:
        self.write([[self.text(name), "---"] for name in self.names])

    def write(self, cells: Sequence[Sequence[str]]) -> None:
        self.file.writelines(f"| {' | '.join(row)} |\n" for row in zip(*cells, strict=True))

    def text(self, text: str) -> str:
        line = " ".join(streams.printable(text).split())
        return re.sub(r"[\\|*`<>\[\]&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", line)
