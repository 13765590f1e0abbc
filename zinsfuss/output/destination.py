"""Where results go, and in which format."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from itertools import chain
from typing import IO, TYPE_CHECKING, Any, TypeVar

from zinsfuss.base import __version__
from zinsfuss.base.arrays import batches
from zinsfuss.base.errors import UsageError, note
from zinsfuss.base.wording import Restated
from zinsfuss.files.encodings import EUROPEAN, Dialect
from zinsfuss.output import streams
from zinsfuss.output.progress import ProgressReport
from zinsfuss.output.transcript import TRANSCRIPT, Transcript
from zinsfuss.output.writers import JsonWriter, MarkdownWriter, Writer
from zinsfuss.request import parsers
from zinsfuss.request.fields import Field, FieldGroup, MaybeFlag, MaybeText, MaybeWhole
from zinsfuss.results.answers import Results, Section, joined

if TYPE_CHECKING:
    from zinsfuss.output.charts.canvas import Chart
    from zinsfuss.output.workbook import WorkbookWriter
    from zinsfuss.request.question import Question


T = TypeVar("T")
FORMATS = ("table", "csv", "json", "markdown")
_READINGS_SHOWN, _CELLS_AT_ONCE = 4, 2**18
WORKBOOK = "xlsx"
_FORMATS = {".json": "json", ".md": "markdown", ".toml": "toml", ".xlsx": WORKBOOK}


class Plot(FieldGroup):
    title = "Output"

    plot: MaybeText = Field(parsers.PATH, "Draw a chart in this PNG, SVG or PDF file.", writes=True)

    def draw(self, chart: "Chart[T]", question: "Question[T]", answer: T) -> None:
        if self.plot:
            from zinsfuss.output.charts.canvas import draw

            draw(chart, question, answer, self.plot)


class Explanation(FieldGroup):
    title = "Output"

    explain: MaybeFlag = Field(parsers.FLAG, "Show the working, in sentences fit for a memo.")


class Output(FieldGroup):
    title = "Output"

    format: MaybeText = Field(
        parsers.choice(*FORMATS),
        "Format: table (the default on a terminal), csv (the default in a pipe), json or markdown.",
    )
    digits: MaybeWhole = Field(parsers.whole(0, 17), "Round the results to this many decimals.")
    european: Field[bool, bool] = Field(
        parsers.FLAG, "Write CSV with semicolons, decimal commas and a byte-order mark.", False
    )
    output: MaybeText = Field(
        parsers.PATH,
        "File for the results. A name that ends in .xlsx gives a workbook.",
        writes=True,
    )
    heading: MaybeFlag = Field(
        parsers.FLAG, "Write Markdown, below the lines that say what was valued."
    )
    wide: MaybeFlag = Field(parsers.FLAG, "Only a `GridOutput` offers this.", is_option=False)
    quiet: MaybeFlag = Field(parsers.FLAG, "Leave out notes, but not warnings.")

    def __post_init__(self) -> None:
        self._readings: list[str] = []  # These are kept for the heading.
        self._held: list[Results] | None = None
        self.dialect: Dialect | None = None  # A file that is written over its input keeps this.
        self.progress = ProgressReport(bool(self.quiet))
        self.basis: list[str] = []  # A workbook or a heading states these lines.
        if self.output not in (None, "-"):
            from zinsfuss.output.file_names import check_fit

            path = str(self.output)
            check_fit(path, implied_format(path) == WORKBOOK, self._asked_format)
        if self.heading and self.chosen_format not in ("markdown", "table"):
            raise UsageError("--heading goes with Markdown, and not with CSV, JSON or a workbook")

    def tell_reading(self, line: str, inferred: bool) -> None:
        """What was read from a file of tables. Beside data, only a guess is worth a note."""
        if self.chosen_format == "table" or self.heading:
            if len(self._readings) < _READINGS_SHOWN:
                self._readings.append(line)
        elif inferred:
            note(line)
        else:
            self.basis.append(line)

    def readings(self) -> list[str]:
        """Those that have not been shown yet."""
        lines, self._readings = self._readings, []
        return lines

    @property
    def _asked_format(self) -> str | None:
        names_data = str(self.output).lower().endswith((".csv", ".json", ".xlsx"))
        implied = "markdown" if self.heading and not names_data else None
        return self.format or ("csv" if self.european else implied)

    @property
    def chosen_format(self) -> str:
        path = self.output if self.output and self.output != "-" else ""
        on_screen = not path and sys.stdout.isatty()
        chosen = self._asked_format or ("table" if on_screen else implied_format(path))
        if self.european and chosen != "csv":
            raise UsageError("--european goes with CSV")
        return chosen

    def opened(self) -> AbstractContextManager[IO[str]]:
        encoding = self.dialect.encoding if self.dialect else None
        return streams.destination(self.output, self.chosen_format == "table", encoding)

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
            results = self._arranged(results)
            for line in () if self.quiet or self.heading else results.basis:
                if not isinstance(line, Restated):
                    streams.tell(f"Note: {line}")
            self.basis += [*results.heading, *results.basis]
            _write_rows(outputs.enter_context(self.writing(_names(results))), [results])

    def write_sheets(self, sheets: Mapping[str, Iterable[Results]]) -> None:
        """Each comes in parts with the same columns. Only people and workbooks take several."""
        if self.chosen_format == "table":
            wholes = ([*parts] for parts in sheets.values())
            self.show(*(p[0]._replace(columns=joined([x.columns for x in p])) for p in wholes))
            return
        with ExitStack() as outputs:
            writer: Any = None
            for title, parts in sheets.items():
                first = next(parts := iter(parts))
                self.basis += [*first.heading[bool(writer) :], *first.remarks]
                if writer is None:
                    writer = outputs.enter_context(self.writing(_names(first), title=title))
                else:
                    writer = writer.beside(_names(first), title)
                _write_rows(writer, chain([first], parts))

    def summarise(self, summary: Results, results: Results, cautions: Sequence[str]) -> None:
        """People get the summary. Data gets what that assumes and warns of as notes."""
        if self.wide:
            self.write(results._replace(basis=[*results.basis, *cautions]))
        elif self.chosen_format == "table":
            # The table follows the answer at once, so all else goes below it.
            below = [*summary.remarks[:-1], *self.readings(), *results.basis, summary.remarks[-1]]
            self.write(summary._replace(remarks=["\n".join(below)]))
        else:
            said = [*summary.heading, *summary.remarks, *results.basis]
            self.write(results._replace(basis=said))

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

    def _arranged(self, results: Results) -> Results:
        if not (self.wide or (results.is_grid and self.chosen_format == "table")):
            return results
        from zinsfuss.output.grids import as_grid, widened

        return widened(results, "," if self.european else ".") if self.wide else as_grid(results)

    def _show(self, parts: Sequence[Results], outputs: ExitStack) -> None:
        from zinsfuss.output.terminal import show

        file = outputs.enter_context(self.opened())
        for place, part in enumerate(map(self._arranged, parts)):
            if place:
                file.write("\n")
            show(part._replace(basis=[*self.readings(), *part.basis]), self.digits, file)

    @contextmanager
    def writing(
        self, names: Sequence[str], neutralises: bool = True, title: str = "Results"
    ) -> Iterator["Writer | WorkbookWriter"]:
        if self.chosen_format == WORKBOOK:
            with self._workbook(names, title) as sheet:
                yield sheet
            return
        if self.chosen_format == "toml":
            raise UsageError(f"{self.output} names TOML, which only `zinsfuss tables` writes")
        kind = {"json": JsonWriter, "markdown": MarkdownWriter}.get(self.chosen_format, Writer)
        with self.opened() as file:
            if file.isatty():
                self.progress.make_way()
            dialect = self.dialect or (EUROPEAN if self.european else Dialect())
            writer = kind(file, names, self.digits, dialect, neutralises)
            if isinstance(writer, MarkdownWriter):
                writer.keeps_zeros = bool(self.heading or self.wide)  # Release 1.1.0 dropped them.
                if self.heading:
                    writer.introduce(list(dict.fromkeys([*self.basis, *self.readings()])))
            writer.start()
            yield writer
            writer.finish()

    @contextmanager
    def _workbook(self, names: Sequence[str], title: str) -> Iterator["WorkbookWriter"]:
        from zinsfuss.output.drafts import replaced
        from zinsfuss.output.workbook import WorkbookWriter, new_workbook

        with replaced(str(self.output)) as file, new_workbook(file) as book:
            writer = WorkbookWriter(book, names, self.digits, title)
            yield writer
            transcript = TRANSCRIPT.get(Transcript())
            lines = [("Basis", line) for line in dict.fromkeys(self.basis)]
            made_by = ("Command", transcript.command), ("Version", f"zinsfuss {__version__}")
            writer.state([*lines, *transcript.said, *made_by])


class GridOutput(Output):
    """For a command whose cases make a grid, as ages and rates do."""

    wide: MaybeFlag = Field(parsers.FLAG, "Put ages down the page, and rates across it.")


def payments_output(path: str | None) -> Output:
    """The payments go out as CSV, unless the file's name ends in .xlsx, .json or .md."""
    if not path or path == "-":
        return Output(format="csv")
    output = Output(output=path)
    if output.chosen_format == "toml":
        raise UsageError("--payments writes CSV, a workbook, JSON or Markdown, but not TOML")
    return output


def implied_format(path: str) -> str:
    path = path.lower()
    return next((name for ending, name in _FORMATS.items() if path.endswith(ending)), "csv")


def _names(results: Results) -> list[str]:
    return [column.name for column in results.columns]


def _write_rows(writer: Any, parts: Iterable[Results]) -> None:
    for part in parts:
        columns, count = part.columns.items(), max(map(len, part.columns.values()))
        for rows in batches(count, _CELLS_AT_ONCE // len(columns) + 1):
            writer.write([writer.cells(c, cells[rows], c not in part.keys) for c, cells in columns])
