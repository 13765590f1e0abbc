"""Where results go, and in which format."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import IO, TYPE_CHECKING, Any

from zinsfuss import __version__
from zinsfuss.errors import UsageError, note
from zinsfuss.numerics.arrays import batches
from zinsfuss.output import streams
from zinsfuss.output.file_kinds import WORKBOOK, check_fit, implied_format
from zinsfuss.output.progress import ProgressReport
from zinsfuss.output.transcript import TRANSCRIPT
from zinsfuss.output.writers import JsonWriter, MarkdownWriter, Writer
from zinsfuss.readers import parsers
from zinsfuss.readers.fields import Field, FieldGroup, MaybeFlag, MaybeText, MaybeWhole
from zinsfuss.results.answers import Results, Section

if TYPE_CHECKING:
    from zinsfuss.output.workbook import WorkbookWriter

FORMATS = ("table", "csv", "json", "markdown")
_READINGS_SHOWN, _CELLS_AT_ONCE = 4, 2**18


class Plot(FieldGroup):
    title = "Output"

    plot: MaybeText = Field(parsers.PATH, "Also draw a PNG, SVG or PDF.", writes=True)


class Explanation(FieldGroup):
    title = "Output"

    explain: MaybeFlag = Field(parsers.FLAG, "Show the working, as text or with --format markdown.")


class Output(FieldGroup):
    title = "Output"

    format: MaybeText = Field(parsers.choice(*FORMATS), "A table on a terminal, otherwise CSV.")
    digits: MaybeWhole = Field(parsers.whole(0, 17), "Round results to so many decimals.")
    european: Field[bool, bool] = Field(
        parsers.FLAG, "CSV with semicolons, decimal commas and a byte-order mark.", False
    )
    output: MaybeText = Field(
        parsers.PATH, "Write here, on success only. A name in .xlsx gives a workbook.", writes=True
    )
    quiet: MaybeFlag = Field(parsers.FLAG, "Leave out the notes, but not the warnings.")

    def __post_init__(self) -> None:
        self._readings: list[str] = []  # These are kept for the heading.
        self._held: list[Results] | None = None
        self.progress = ProgressReport(bool(self.quiet))
        self.basis: list[str] = []  # A workbook states these lines on its second sheet.
        if self.output not in (None, "-"):
            check_fit(str(self.output), self.format or ("csv" if self.european else None))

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
        path = self.output if self.output and self.output != "-" else ""
        on_screen = not (path or self.european) and sys.stdout.isatty()
        chosen = self.format or ("table" if on_screen else implied_format(path))
        if self.european and chosen != "csv":
            raise UsageError("--european goes with CSV")
        return chosen

    def opened(self) -> AbstractContextManager[IO[str]]:
        return streams.destination(self.output, for_people=self.chosen_format == "table")

    @contextmanager
    def held_back(self) -> Iterator[list[Results]]:
        """Results are gathered in the list, and not written."""
        self._held = []
        try:
            yield self._held
        finally:
            self._held = None

    def show(self, *parts: Results) -> None:
        """On a terminal, several results may follow each other."""
        with ExitStack() as outputs:
            self._show(parts, outputs)

    def write(self, results: Results, outputs: ExitStack | None = None) -> None:
        """With `outputs`, the file is whole only once that is closed."""
        if self._held is not None:
            self._held.append(results)
        elif outputs is None:
            with ExitStack() as stack:
                self.write(results, stack)
        elif self.chosen_format == "table":
            self._show([results], outputs)
        else:
            for line in () if self.quiet else results.basis:
                streams.tell(f"Note: {line}")
            self.basis += [*results.heading, *results.basis]
            writer: Any = outputs.enter_context(self.writing([c.name for c in results.columns]))
            columns, count = results.columns.items(), max(map(len, results.columns.values()))
            for rows in batches(count, _CELLS_AT_ONCE // len(columns) + 1):
                writer.write([writer.cells(c, v[rows], c not in results.keys) for c, v in columns])

    def summarise(self, summary: Results, results: Results) -> None:
        """People get the summary. Data gets what that assumes and warns of as notes."""
        said = [*summary.heading[1:], *summary.basis, *summary.remarks[-2:]]
        if self.chosen_format == "table":
            self.write(summary)
        else:
            self.write(results._replace(basis=list(filter(None, said))))

    def explain(self, sections: Sequence[Section], results: Results) -> None:
        """Data that was asked for stays data, and the sentences then go beside it."""
        from zinsfuss.output import memo

        is_data = self.format or self.european or str(self.output).lower().endswith(".csv")
        if self.chosen_format == "markdown":
            with self.opened() as file:
                file.write(memo.in_markdown(sections, self.digits))
        elif self.chosen_format == "table" or (self.chosen_format == "csv" and not is_data):
            with streams.destination(self.output, for_people=True) as file:
                memo.show(sections, self.digits, file)
        else:
            self.write(results._replace(basis=memo.as_lines(sections)))

    def _show(self, parts: Sequence[Results], outputs: ExitStack) -> None:
        from zinsfuss.output.terminal import show

        file = outputs.enter_context(self.opened())
        for place, part in enumerate(parts):
            file.write("\n" * bool(place))
            show(part._replace(basis=[*self.readings(), *part.basis]), self.digits, file)

    @contextmanager
    def writing(
        self, names: Sequence[str], neutralises: bool = True
    ) -> Iterator["Writer | WorkbookWriter"]:
        if self.chosen_format == WORKBOOK:
            with self._workbook(names) as sheet:
                yield sheet
            return
        kind = {"json": JsonWriter, "markdown": MarkdownWriter}.get(self.chosen_format, Writer)
        with self.opened() as file:
            if file.isatty():
                self.progress.make_way()
            writer = kind(file, names, self.digits, self.european, neutralises)
            writer.start()
            yield writer
            writer.finish()

    @contextmanager
    def _workbook(self, names: Sequence[str]) -> Iterator["WorkbookWriter"]:
        from zinsfuss.output.drafts import replaced
        from zinsfuss.output.workbook import WorkbookWriter, new_workbook

        with replaced(str(self.output)) as file, new_workbook(file) as book:
            writer = WorkbookWriter(book, names, self.digits)
            yield writer
            transcript = TRANSCRIPT.get()
            lines = [("Basis", line) for line in dict.fromkeys(self.basis)]
            made_by = ("Command", transcript.command), ("Version", f"zinsfuss {__version__}")
            writer.state([*lines, *transcript.said, *made_by])
