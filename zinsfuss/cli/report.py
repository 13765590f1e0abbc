"""Results as columns, and their plain formats: CSV, JSON and Markdown."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO, Any

import click
import numpy as np

from zinsfuss.arrays import Floats
from zinsfuss.cli import streams
from zinsfuss.cli.options import Options
from zinsfuss.errors import ZinsfussError
from zinsfuss.limits import MAX_ROWS

Columns = dict[str, Any]  # of numpy arrays or lists; NaN and None are empty cells
COUNTS = {"age", "year", "order", "degree", "power", "cases", "failed"}
_FORMULA = re.compile(r"(?![+-]?(\d[\d.,' ]*|[.,]\d+)([eE][+-]?\d+)? ?%?$|-$)[=+\-@\t\r]")
_SUFFIXES = {".json": "json", ".md": "markdown", ".toml": "toml"}
_MANY = 2000


@dataclass(eq=False, repr=False)
class Report:
    heading: list[str]
    columns: Columns
    keys: Sequence[str] = ("age", "rate", "method")  # what a row is about; never rounded
    percents: Sequence[str] = ("rate",)
    scientific: Sequence[str] = ()
    basis: list[str] = field(default_factory=list)  # part of the heading that a pipe needs too
    grid: tuple[str, str] | None = None  # on a terminal: this key across, this figure inside
    implied: Sequence[str] = ()  # on a terminal: keys that the heading gives, dropped for room
    sections: Sequence[str] = ()  # on a terminal: keys that become subheadings


def check_row_count(*lengths: int) -> None:
    if math.prod(lengths) > MAX_ROWS:
        raise ZinsfussError(
            f"{math.prod(lengths):,} result rows are past the limit of {MAX_ROWS:,}; use --input"
        )


def rounded(name: str, numbers: Floats, digits: int | None) -> Floats:
    """Bounds are rounded outwards, so that they still hold."""
    if digits is None:
        return numbers
    with np.errstate(all="ignore"):
        step = {"lower": np.floor, "upper": np.ceil}.get(name.rstrip("_0123456789"), np.rint)
        scaled = numbers * 10.0**digits
        return np.where(np.abs(scaled) < 2**52, step(scaled) / 10.0**digits + 0.0, numbers)


def is_numeric(column: Any) -> bool:
    return isinstance(column, np.ndarray) and column.dtype.kind in "fiu"


def format_of(options: Options) -> str:
    path = options["output"] if options["output"] != "-" else None
    implied = next((f for suffix, f in _SUFFIXES.items() if (path or "").endswith(suffix)), "csv")
    on_screen = not (path or options["european"]) and sys.stdout.isatty()
    chosen: str = options["format"] or ("table" if on_screen else implied)
    if options["european"] and chosen != "csv":
        raise click.UsageError("--european goes with CSV.")
    return chosen


def emit(report: Report, options: Options) -> None:
    form = format_of(options)
    if form == "table":
        from zinsfuss.cli.terminal import show

        with streams.destination(options["output"], for_people=True) as file:
            show(report, options["digits"], file)
        return
    for line in report.basis:
        streams.tell(f"Note: {line}")
    with writing(options, list(report.columns)) as writer:
        writer.write(
            [
                writer.cells(name, column, name not in report.keys)
                for name, column in report.columns.items()
            ]
        )


@contextmanager
def writing(options: Options, names: Sequence[str]) -> Iterator[Writer]:
    form = format_of(options)
    with streams.destination(options["output"], for_people=form == "markdown") as file:
        writer = {"json": JsonWriter, "markdown": MarkdownWriter}.get(form, Writer)(
            file, names, options
        )
        writer.start()
        yield writer
        writer.finish()


class Writer:
    """CSV. The other formats differ in how they write a cell and join a row."""

    empty = ""

    def __init__(self, file: IO[str], names: Sequence[str], options: Mapping[str, Any]) -> None:
        self.file, self.names, self.digits = file, names, options["digits"]
        self.european: bool = options["european"]
        self.separator = ";" if self.european else ","
        self.neutralises = not options.get("keep_formulas")
        self.on_screen = file.isatty()

    def start(self) -> None:
        self.file.write("\ufeff" * self.european)
        self.write([[self.text(name)] for name in self.names])

    def finish(self) -> None:
        pass

    def write(self, cells: Sequence[Sequence[str]]) -> None:
        """Columns of cells that are already in this format."""
        count, stride = len(cells[0]), 2 * len(cells)
        pieces = [self.separator] * (count * stride)
        for place, column in enumerate(cells):
            pieces[2 * place :: stride] = column
        pieces[stride - 1 :: stride] = ["\n"] * count
        self.file.write("".join(pieces))

    def cells(self, name: str, column: Any, is_result: bool = True) -> list[str]:
        if not is_numeric(column):
            return self.texts(column.tolist() if isinstance(column, np.ndarray) else column)
        numbers = rounded(name, column.astype(float), self.digits if is_result else None)
        if len(numbers) > _MANY and name not in COUNTS:
            from zinsfuss.cli.digits import shortest

            cells = shortest(numbers)
        else:
            cells = [repr(n).removesuffix(".0" * (name in COUNTS)) for n in numbers.tolist()]
        for row in np.flatnonzero(~np.isfinite(numbers)):
            cells[row] = self.empty
        return "\n".join(cells).replace(".", ",").split("\n") if self.european and cells else cells

    def texts(self, column: Iterable[str | None]) -> list[str]:
        column = list(column)
        written = {text: self.empty if text is None else self.text(text) for text in set(column)}
        return [written[text] for text in column]

    def text(self, text: str) -> str:
        text = streams.printable(text) if self.on_screen else text
        text = f"'{text}" if self.neutralises and _FORMULA.match(text) else text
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
    def start(self) -> None:
        self.write([[self.text(name), "---"] for name in self.names])

    def write(self, cells: Sequence[Sequence[str]]) -> None:
        self.file.writelines(f"| {' | '.join(row)} |\n" for row in zip(*cells, strict=True))

    def text(self, text: str) -> str:
        line = " ".join(streams.printable(text).split())
        return re.sub(r"[\\|*`<>\[\]&~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", line)
