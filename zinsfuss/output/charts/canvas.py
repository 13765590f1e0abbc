"""What all charts share: the figure, its panels, and how amounts and rates stand on an axis."""

import textwrap
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from zinsfuss.base.arrays import Floats, Ints, groups
from zinsfuss.base.errors import Note, UsageError, missing_extra
from zinsfuss.base.per_row import PerRow
from zinsfuss.interest.rates import percent
from zinsfuss.output import streams
from zinsfuss.output.drafts import replaced
from zinsfuss.request.question import Question
from zinsfuss.results.columns import Column, Columns, Kind
from zinsfuss.text.money import MoneyStyle

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

T = TypeVar("T")
Chart = Callable[["Figure", Question[T], T], None]  # It draws a question's answer.
MOST_LABELS = 16
POINTS = 161  # A smooth line has so many.
_LONG_FIGURE = 10_000
ROW = Column("row")


def draw(chart: Chart[T], question: Question[T], answer: T, path: str | None) -> "Axes":
    """With no path, the figure is pyplot's, so that a notebook or `show` displays it."""
    ending = Path(path or "").suffix.lower()[1:]
    if path is not None and ending not in ("png", "svg", "pdf"):
        raise UsageError("a chart needs a file ending in .png, .svg or .pdf")
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise missing_extra("plot", "a chart") from None
    if path is None:
        from matplotlib import pyplot

        figure = pyplot.figure(layout="constrained")
        chart(figure, question, answer)
        return figure.axes[0]
    figure = Figure(layout="constrained")
    chart(figure, question, answer)
    with replaced(path) as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A table's name may hold letters that the font lacks.
        figure.savefig(file, format=ending, dpi=110 if figure.get_figheight() <= 4 else 160)
    return figure.axes[0]


@contextmanager
def panels_for(
    figure: "Figure", title: str, count: int = 1, height_ratios: tuple[int, ...] = (1,)
) -> Iterator[list["Axes"]]:
    """There are `count` side by side, in rows of these heights. They come row by row."""
    rows = len(height_ratios)
    figure.set_size_inches(2 + 4.5 * count + 1.5 * (rows > 1), 2.8 + 1.2 * rows)
    # Matplotlib's own wrapping would take dollar signs for mathematics.
    figure.suptitle(textwrap.fill(streams.printable(title), 20 + 48 * count), parse_math=False)
    heights = {"height_ratios": height_ratios}
    panels = [*figure.subplots(rows, count, sharex="col", squeeze=False, gridspec_kw=heights).flat]
    yield panels
    for panel in panels:
        _write_out_figures(panel)
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
        if 0 < len(panel.get_legend_handles_labels()[0]) <= MOST_LABELS:
            panel.legend(frameon=False, fontsize="small")


def _write_out_figures(panel: "Axes") -> None:
    """Matplotlib would put a factor such as 1e7 in a corner, where it is easily missed."""
    from matplotlib.ticker import ScalarFormatter

    if not isinstance(panel.yaxis.get_major_formatter(), ScalarFormatter):
        return
    if max(map(abs, panel.get_ylim())) >= _LONG_FIGURE:
        money_ticks(panel, MoneyStyle())
    else:
        panel.ticklabel_format(axis="y", style="plain", useOffset=False)


def asked_again(question: Question[T]) -> T:
    """The answer that was asked for has had its notes already."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Note)
        return question.answer()


def first_alike(question: Question[T], *names: str) -> Ints:
    """For each case, the row of the first that differs from it in no more than these fields."""
    question = question.flat()
    arrays = (a for group in question.without(*names).groups for a in group.arrays() if a.ndim)
    firsts = np.zeros(question.shape(), np.intp).ravel()
    for rows in groups(firsts, *(PerRow.of(array).which for array in arrays)):
        firsts[rows] = rows[0]
    return firsts


def row_key(question: Question[T], *names: str) -> Columns:
    """If Python's cases have their own tables or terms, a chart tells them apart by their rows."""
    firsts = first_alike(question, "age", "birth_date", "rate", "spread", *names)
    return {ROW: firsts} if firsts.any() else {}


def money_ticks(panel: "Axes", money: MoneyStyle) -> None:
    """A long figure in plain units gets a scale."""

    def tick(figure: float, _: object) -> str:
        figure, style = float(f"{figure:.10g}"), money
        for power, scale in ((6, "m"), (9, "bn")) if not money.power else ():
            if abs(figure) >= 10**power:
                style = money._replace(after=scale + money.after, power=power)
        return literal(style.text(figure))

    panel.yaxis.set_major_formatter(tick)


def literal(text: str) -> str:
    """Matplotlib takes dollar signs for mathematics."""
    return text.replace("$", r"\$")


def on_axis(column: Column, values: Floats) -> Floats:
    return values * (100 if column.kind is Kind.RATE else 1)


def axis_label(column: Column) -> str:
    if column.kind is Kind.RATE:
        return f"{column.title} (%)"
    return column.title


def case_label(keys: Columns, row: int) -> str:
    """It names a line or a panel, as "age 65, rate 4%" does."""
    return ", ".join(key_label(key, cells[row]) for key, cells in keys.items())


def key_label(key: Column, value: Any) -> str:
    if key.kind is Kind.TEXT:
        return str(value)
    return f"{key.title} {percent(value) if key.kind is Kind.RATE else format(value, 'g')}"
