"""Where results go, and in which format."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from zinsfuss.errors import UsageError, note
from zinsfuss.numerics.arrays import batches
from zinsfuss.output import streams
from zinsfuss.output.progress import ProgressReport
from zinsfuss.output.writers import JsonWriter, MarkdownWriter, Writer
from zinsfuss.readers import parsers
from zinsfuss.readers.fields import Field, FieldGroup, MaybeFlag, MaybeText, MaybeWhole
from zinsfuss.readers.files.source import OLD_EXCEL, ZIP
from zinsfuss.results.answers import Results

FORMATS = ("table", "csv", "json", "markdown")
_READINGS_SHOWN, _CELLS_AT_ONCE = 4, 2**18
_SUFFIXES = {".json": "json", ".md": "markdown", ".toml": "toml"}
_WORKBOOKS = ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"


class Plot(FieldGroup):
    title = "Output"

    plot: MaybeText = Field(parsers.PATH, "Also draw a PNG, SVG or PDF.", writes=True)


class Output(FieldGroup):
    title = "Output"

    format: MaybeText = Field(parsers.choice(*FORMATS), "A table on a terminal, otherwise CSV.")
    digits: MaybeWhole = Field(parsers.whole(0, 17), "Round results to so many decimals.")
    european: Field[bool, bool] = Field(
        parsers.FLAG, "CSV with semicolons, decimal commas and a byte-order mark.", False
    )
    output: MaybeText = Field(
        parsers.PATH, "Write here; the file is replaced only on success.", writes=True
    )
    quiet: MaybeFlag = Field(parsers.FLAG, "Leave out the notes, but not the warnings.")

    def __post_init__(self) -> None:
        self._readings: list[str] = []  # These are kept for the heading.
        self.progress = ProgressReport(bool(self.quiet))
        if self.output and _is_workbook(Path(self.output)):
            raise UsageError(
                f"{self.output} names a workbook or an archive, but results are written as text; "
                "give a name that ends in .csv, .json or .md"
            )

    def tell_reading(self, line: str, inferred: bool) -> None:
        """What was read from a file of tables."""
        if self.chosen_format != "table":
            note(line)
        elif len(self._readings) < _READINGS_SHOWN:
            self._readings.append(line)

    def readings(self) -> list[str]:
        """Those that have not been shown yet."""
        lines, self._readings = self._readings, []
        return lines

    @property
    def chosen_format(self) -> str:
        path = self.output if self.output not in (None, "-") else ""
        implied = next((f for end, f in _SUFFIXES.items() if str(path).endswith(end)), "csv")
        on_screen = not (path or self.european) and sys.stdout.isatty()
        chosen = self.format or ("table" if on_screen else implied)
        if self.european and chosen != "csv":
            raise UsageError("--european goes with CSV")
        return chosen

    def opened(self) -> AbstractContextManager[IO[str]]:
        return streams.destination(self.output, for_people=self.chosen_format == "table")

    def write(self, results: Results, outputs: ExitStack | None = None) -> None:
        """With `outputs`, the file is whole only once that is closed."""
        if outputs is None:
            with ExitStack() as stack:
                self.write(results, stack)
        elif self.chosen_format == "table":
            from zinsfuss.output.terminal import show

            file = outputs.enter_context(self.opened())
            show(results._replace(basis=[*self.readings(), *results.basis]), self.digits, file)
        else:
            for line in () if self.quiet else results.basis:
                streams.tell(f"Note: {line}")
            writer = outputs.enter_context(self.writing([c.name for c in results.columns]))
            columns, count = results.columns.items(), max(map(len, results.columns.values()))
            for rows in batches(count, _CELLS_AT_ONCE // len(columns) + 1):
                writer.write([writer.cells(c, v[rows], c not in results.keys) for c, v in columns])

    @contextmanager
    def writing(self, names: Sequence[str], neutralises: bool = True) -> Iterator[Writer]:
        kind = {"json": JsonWriter, "markdown": MarkdownWriter}.get(self.chosen_format, Writer)
        with self.opened() as file:
            if file.isatty():
                self.progress.make_way()
            writer = kind(file, names, self.digits, self.european, neutralises)
            writer.start()
            yield writer
            writer.finish()


def _is_workbook(path: Path) -> bool:
    """By its name or, if the file exists, by its first bytes."""
    if path.suffix.lower() in _WORKBOOKS:
        return True
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(4) in (ZIP, OLD_EXCEL)
    return False
